//! Punctuators, character groups and Huffman initializations in a parameter file.

use std::collections::{BTreeMap, BTreeSet};

use super::Language;
use super::characters::Characters;
use super::table::{SetTable, require, table, words};
use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::groups::{Groups, MAX_GROUPS};
use crate::codec::gsm0342::huffman::{Initialization, Updates};
use crate::codec::gsm0342::punctuation::{Attributes, Punctuator};
use crate::codec::gsm0342::token::{KEYWORD, NEW_7_BIT, NEW_8_BIT, NEW_ROW, TRANSITIONS};
use crate::codec::gsm0342::tree::MAX_WEIGHT;

table! {
    PunctuatorTable {
        id: u32,
        charset: Option<String> = None,
        separator: Characters,
        terminator: Characters,
        separator_follows: Characters = Characters::NONE,
        upper_case_follows: Characters = Characters::NONE,
        upper_case_word: Characters = Characters::NONE,
        no_separator: Characters = Characters::NONE,
    }
}

impl SetTable for PunctuatorTable {
    type Set = Punctuator;
    const NAME: &str = "punctuator";

    fn identity(&self) -> (u32, Option<&str>) {
        (self.id, self.charset.as_deref())
    }

    fn build(&self, charset: Charset, _: Option<&Punctuator>) -> Result<Punctuator, String> {
        require!(self.id != 0, "ID 0 stands for no punctuator");
        let mut attributes = BTreeMap::<u16, Attributes>::new();
        let mut give = |characters: &Characters, set: fn(&mut Attributes)| {
            let values = characters.each(charset)?;
            values.into_iter().for_each(|value| set(attributes.entry(value).or_default()));
            Ok::<_, String>(())
        };
        give(&self.separator_follows, |given| given.separator_follows = true)?;
        give(&self.upper_case_follows, |given| given.upper_case_follows = true)?;
        give(&self.upper_case_word, |given| given.upper_case_word = true)?;
        give(&self.no_separator, |given| given.no_separator = true)?;

        let separator = self.separator.single(charset)?;
        let terminator = self.terminator.single(charset)?;
        let is_alone = separator != terminator && !attributes.contains_key(&separator);
        require!(is_alone, "the separator can have no other attribute");
        let is_caseless = |value| charset.lower(value) == charset.upper(value);
        require!(
            is_caseless(separator) && is_caseless(terminator),
            "the separator and the terminator cannot be letters that have two cases"
        );
        Ok(Punctuator { charset, separator, terminator, attributes })
    }
}

table! {
    GroupsTable {
        id: u32,
        charset: Option<String> = None,
        transitions: Vec<Vec<u16>>,
        members: Vec<Characters>,
    }
}

impl SetTable for GroupsTable {
    type Set = Box<Groups>;
    const NAME: &str = "character-group";

    fn identity(&self) -> (u32, Option<&str>) {
        (self.id, self.charset.as_deref())
    }

    fn build(&self, charset: Charset, _: Option<&Self::Set>) -> Result<Self::Set, String> {
        require!(self.id != 0, "ID 0 stands for no character group");
        let count = self.members.len();
        require!((2..=MAX_GROUPS).contains(&count), "it needs 2 to 8 groups, not {count}");
        let mut members: Vec<Vec<u8>> = Vec::new();
        let mut columns = [None; 256];
        for (group, characters) in self.members.iter().enumerate() {
            let octets: Vec<_> = characters.each(charset)?.iter().map(|&low| low as u8).collect();
            let (size, base) = (octets.len(), members.first().unwrap_or(&octets).len());
            require!(size == base, "group {group} has {size} members, and group 0 has {base}");
            for (column, &octet) in octets.iter().enumerate() {
                let first = *columns[usize::from(octet)].get_or_insert(column);
                let shown = || charset.of_octets().show(octet.into());
                require!(first == column, "{} is at both position {first} and {column}", shown());
            }
            members.push(octets);
        }

        let is_square = self.transitions.len() == count
            && self.transitions.iter().all(|row| row.len() == count);
        require!(is_square, "`transitions` needs {count} rows of {count} symbols");
        let symbols = |row: &[u16]| -> BTreeSet<u16> {
            row.iter().copied().filter(|symbol| TRANSITIONS.contains(symbol)).collect()
        };
        for (group, row) in self.transitions.iter().enumerate() {
            require!(
                row[group] == 0 && symbols(row).len() == count - 1,
                "row {group} of `transitions` needs 0 for its own group, and a different symbol \
                 from 259 to 265 for each other group"
            );
            let is_same = symbols(row) == symbols(&self.transitions[0]);
            require!(is_same, "rows 0 and {group} of `transitions` use different symbols");
        }
        Ok(Groups::new(charset, &members, self.transitions.clone()).into())
    }
}

table! {
    HuffmanTable {
        id: u32,
        charset: Option<String> = None,
        update: Vec<Update> = vec![Update::Characters, Update::Controls],
        character_group: u32 = 0,
        without_groups: Vec<(Characters, u16)>,
        with_groups: Vec<(Characters, u16)> = Vec::new(),
    }
}

words!(Update { Characters, Controls });

impl SetTable for HuffmanTable {
    type Set = Box<Initialization>;
    const NAME: &str = "huffman";

    fn identity(&self) -> (u32, Option<&str>) {
        (self.id, self.charset.as_deref())
    }

    fn build(&self, charset: Charset, _: Option<&Self::Set>) -> Result<Self::Set, String> {
        let group = self.character_group;
        let is_paired = (group == 0) == self.with_groups.is_empty();
        require!(is_paired, "`with-groups` and `character-group` need each other");
        let list =
            |name, rows| leaves(rows, charset).map_err(|reason| format!("`{name}`: {reason}"));
        let without_groups = list("without-groups", &self.without_groups)?;
        let with_groups =
            if group == 0 { Vec::new() } else { list("with-groups", &self.with_groups)? };
        require!(
            transitions(&without_groups).is_empty(),
            "`without-groups` has a transition symbol"
        );
        let has = |update| self.update.contains(&update);
        let updates =
            Updates { characters: has(Update::Characters), controls: has(Update::Controls) };
        let trees = Default::default();
        Ok(Initialization { updates, group, without_groups, with_groups, trees }.into())
    }
}

/// The leaves, lightest first. Those of equal weight stay in the file's order.
fn leaves(rows: &[(Characters, u16)], charset: Charset) -> Result<Vec<(u16, u16)>, String> {
    let (mut leaves, mut seen) = (Vec::new(), BTreeSet::new());
    for (symbol, weight) in rows {
        let symbol = match symbol {
            Characters::Values(values) if matches!(values[..], [NEW_7_BIT..=NEW_ROW]) => values[0],
            Characters::Values(_) => symbol.single(charset.of_octets())?,
            Characters::Text(_) => symbol.single(charset)? & 0xFF,
        };
        require!(*weight > 0, "symbol {symbol} has no weight");
        require!(seen.insert(symbol), "symbol {symbol} is given twice");
        leaves.push((symbol, *weight));
    }
    for control in [NEW_7_BIT, NEW_8_BIT, KEYWORD, NEW_ROW] {
        require!(seen.contains(&control), "control symbol {control} is missing");
    }
    let total: u32 = leaves.iter().map(|leaf| u32::from(leaf.1)).sum();
    require!(total <= MAX_WEIGHT.into(), "the weights add up to {total}, more than {MAX_WEIGHT}");
    leaves.sort_by_key(|leaf| leaf.1);
    Ok(leaves)
}

fn transitions(leaves: &[(u16, u16)]) -> BTreeSet<u16> {
    leaves.iter().map(|leaf| leaf.0).filter(|symbol| TRANSITIONS.contains(symbol)).collect()
}

impl Language {
    /// Each tree must have the transition symbols of its character group, and no others.
    pub(super) fn check_transitions(&self) -> Result<(), String> {
        for (&(charset, id), huffman) in &self.huffman {
            let Some(groups) = self.groups.get(&(charset, huffman.group)) else { continue };
            let (found, needed) =
                (transitions(&huffman.with_groups), groups.symbols().iter().copied().collect());
            require!(
                found == needed,
                "huffman {id} has the transition symbols {found:?}, but character-group {} uses \
                 {needed:?}",
                huffman.group
            );
        }
        Ok(())
    }
}
