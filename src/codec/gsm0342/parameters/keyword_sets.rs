//! Keyword groups (6.4.2) in a parameter file, and the dictionaries that merge them.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::characters::Characters;
use super::table::{SetTable, require, table, words};
use super::{Language, Sets};
use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::dictionary::{Case, Dictionary, Rules};

/// Each dictionary has its own copy of its groups. Together they may have this many characters
/// more than their file has bytes, so that a small file cannot claim much time or memory.
pub(super) const MAX_SHARED_CHARACTERS: usize = 1 << 21;

/// Entries in ascending order. A lost one is empty, and keeps its place.
#[derive(Debug, Clone)]
pub(super) struct KeywordGroup(Vec<Vec<u16>>);

table! {
    KeywordGroupTable {
        id: u8,
        charset: Option<String> = None,
        entries: Option<Vec<Characters>> = None,
        lost: Vec<usize> = Vec::new(),
        recovered: Option<Vec<Characters>> = None,
    }
}

impl SetTable for KeywordGroupTable {
    type Set = KeywordGroup;
    const NAME: &str = "keyword-group";

    fn identity(&self) -> (u32, Option<&str>) {
        (self.id.into(), self.charset.as_deref())
    }

    fn build(&self, charset: Charset, earlier: Option<&Self::Set>) -> Result<Self::Set, String> {
        let read = |entries: &[Characters]| -> Result<Vec<_>, String> {
            let entries = entries.iter().map(|entry| string(entry, charset));
            let entries = entries.collect::<Result<Vec<_>, _>>()?;
            require!(!entries.iter().any(Vec::is_empty), "an entry is empty");
            Ok(entries)
        };
        let entries = match (&self.entries, &self.recovered) {
            (Some(entries), None) => read(entries)?,
            (None, Some(recovered)) if self.lost.is_empty() => {
                let KeywordGroup(earlier) = earlier.ok_or("there is no such group to complete")?;
                let mut entries = read(recovered)?;
                let (given, lost) =
                    (entries.len(), earlier.iter().filter(|e| e.is_empty()).count());
                require!(given == lost, "`recovered` has {given} entries, where {lost} are lost");
                entries.extend(earlier.iter().filter(|entry| !entry.is_empty()).cloned());
                entries.sort();
                entries
            }
            _ => return Err("it needs either `entries`, or `recovered` alone".to_owned()),
        };
        require!(!entries.is_empty(), "it has no entries");
        for [first, second] in entries.array_windows() {
            let quote = |entry| charset.quote(entry);
            require!(first != second, "{} is given twice", quote(first));
            require!(first < second, "{} must come before {}", quote(second), quote(first));
        }

        let lost = BTreeSet::from_iter(self.lost.iter().copied());
        let size = entries.len() + lost.len();
        require!(lost.last() < Some(&size), "a lost entry is past the last, {}", size - 1);
        let mut known = entries.into_iter();
        let entry = |id| if lost.contains(&id) { None } else { known.next() };
        Ok(KeywordGroup((0..size).map(entry).map(Option::unwrap_or_default).collect()))
    }
}

/// An entry, a prefix or a suffix, whose length the document holds in an octet.
fn string(characters: &Characters, charset: Charset) -> Result<Vec<u16>, String> {
    let values = characters.string(charset)?;
    require!(values.len() <= 255, "a string has {} characters, more than 255", values.len());
    Ok(values)
}

#[derive(Debug, Clone)]
pub(super) struct DictionarySet {
    rules: Rules,
    groups: Vec<u8>,
    merged: OnceLock<Dictionary>,
}

table! {
    DictionaryTable {
        id: u32,
        charset: Option<String> = None,
        r#match: Vec<MatchOption>,
        prefix: Characters = Characters::NONE,
        suffix: Characters = Characters::NONE,
        threshold: u8,
        max_partial: u8 = 0,
        keyword_groups: Vec<u8>,
    }
}

// Table 16.
words!(MatchOption { Exact, Lower, Upper, Capitalized, Prefix, Suffix, Partial });

impl SetTable for DictionaryTable {
    type Set = DictionarySet;
    const NAME: &str = "dictionary";

    fn identity(&self) -> (u32, Option<&str>) {
        (self.id, self.charset.as_deref())
    }

    fn build(&self, charset: Charset, _: Option<&Self::Set>) -> Result<Self::Set, String> {
        use MatchOption::{Capitalized, Exact, Lower, Partial, Prefix, Suffix, Upper};

        require!(self.id != 0, "ID 0 stands for no dictionary");
        let has = |option| self.r#match.contains(&option);
        let cases = Case::ALL.into_iter().zip([Exact, Lower, Upper, Capitalized]);
        let mut cases: Vec<_> = cases.filter(|pair| has(pair.1)).map(|pair| pair.0).collect();
        require!(!cases.is_empty(), "`match` needs one of exact, lower, upper and capitalized");
        if has(Exact) {
            cases.truncate(1);
        }
        let rules = Rules {
            cases,
            prefix: has(Prefix).then_some(string(&self.prefix, charset)?),
            suffix: has(Suffix).then_some(string(&self.suffix, charset)?),
            threshold: self.threshold.into(),
            max_partial: has(Partial).then_some(self.max_partial.into()),
        };
        let least = rules.min_partial();
        require!(
            rules.max_partial.is_none_or(|most| most >= least),
            "`max-partial` must be at least the threshold plus 2, which is {least}"
        );
        let groups = self.keyword_groups.clone();
        require!(!groups.is_empty(), "it has no keyword groups");
        require!(BTreeSet::from_iter(&groups).len() == groups.len(), "it lists a group twice");
        Ok(DictionarySet { rules, groups, merged: OnceLock::new() })
    }
}

impl DictionarySet {
    #[inline]
    pub fn dictionary(&self, charset: Charset, groups: &Sets<KeywordGroup>) -> &Dictionary {
        self.merged.get_or_init(|| {
            let entries = self.merge(charset, groups).expect("loading checked every merge");
            Dictionary::new(charset, self.rules.clone(), &entries)
        })
    }

    /// The entries of all its groups, in ascending order.
    fn merge<'a>(
        &self,
        charset: Charset,
        groups: &'a Sets<KeywordGroup>,
    ) -> Result<Vec<&'a [u16]>, String> {
        // A lost entry sorts with the one before it in its group.
        let mut merged = Vec::new();
        for &id in &self.groups {
            let KeywordGroup(entries) = (groups.get(&(charset, id.into())))
                .ok_or_else(|| format!("keyword-group {id} is missing in {charset}"))?;
            let mut key: &[u16] = &[];
            for entry in entries {
                if !entry.is_empty() {
                    key = entry;
                }
                merged.push((key, id, &entry[..]));
            }
        }
        merged.sort_by_key(|&(key, ..)| key);
        for &[(key, group, entry), (next_key, next_group, _)] in merged.array_windows() {
            let quoted = || charset.quote(next_key);
            require!(
                group == next_group || !entry.is_empty(),
                "{} cannot be ordered against the lost entries of keyword-group {group}",
                quoted()
            );
            require!(
                group == next_group || key != next_key,
                "{} is in both keyword-group {group} and {next_group}",
                quoted()
            );
        }
        Ok(merged.into_iter().map(|(_, _, entry)| entry).collect())
    }
}

impl Language {
    /// Any group may have changed, so every dictionary is checked and will be merged again.
    pub(super) fn check_dictionaries(&mut self, budget: &mut usize) -> Result<(), String> {
        for (&(charset, id), set) in &mut self.dictionaries {
            set.merged.take();
            let entries = (set.merge(charset, &self.keyword_groups))
                .map_err(|reason| format!("dictionary {id}: {reason}"))?;
            let size: usize = entries.iter().map(|entry| entry.len().max(1)).sum();
            require!(
                size <= *budget,
                "dictionary {id} passes the limit of {MAX_SHARED_CHARACTERS} characters that \
                 dictionaries repeat from shared groups"
            );
            *budget -= size;
        }
        Ok(())
    }
}
