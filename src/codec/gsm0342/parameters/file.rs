//! Reading a parameter file: its languages, and what all kinds of set have in common.

use std::collections::{BTreeMap, BTreeSet};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keyword_sets::{DictionaryTable, KeywordGroupTable, MAX_SHARED_CHARACTERS};
use super::sets::{GroupsTable, HuffmanTable, PunctuatorTable};
use super::table::{Invalid, Read, SetTable, require, table};
use super::{Defaults, Language, Parameters, Sets};
use crate::codec::gsm0342::Charset;

const VERSION: u32 = 1;

table! {
    File {
        version: Spanned<u32>,
        language: Vec<Spanned<LanguageTable>> = Vec::new(),
    }
}

table! {
    LanguageTable {
        id: u32,
        names: Option<Vec<String>> = None,
        defaults: Option<DefaultsTable> = None,
        punctuator: Vec<Spanned<PunctuatorTable>> = Vec::new(),
        keyword_group: Vec<Spanned<KeywordGroupTable>> = Vec::new(),
        dictionary: Vec<Spanned<DictionaryTable>> = Vec::new(),
        character_group: Vec<Spanned<GroupsTable>> = Vec::new(),
        huffman: Vec<Spanned<HuffmanTable>> = Vec::new(),
    }
}

table! {
    DefaultsTable {
        charset: String,
        row: u8 = 0,
        punctuator: u32 = 0,
        dictionary: u32 = 0,
        character_group: u32 = 0,
        huffman: u32 = 0,
    }
}

/// The languages of a file.
fn parse(text: &str) -> Result<Vec<Spanned<LanguageTable>>, Invalid> {
    let root = DeTable::parse(text)?;
    let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
    // A later version may have keys that this one would call unknown, so its version comes first.
    let (version, languages) = match (File::read(&root), root.get_ref().get("version")) {
        (Ok(file), _) => (file.version, Ok(file.language)),
        (Err(invalid), Some(version)) => (Read::read(version)?, Err(invalid)),
        (Err(invalid), None) => return Err(invalid),
    };
    if *version.get_ref() != VERSION {
        let reason = format_args!("version {version} is not known, only {VERSION} is");
        return Err(Invalid::at(&version, reason));
    }
    languages
}

impl Parameters {
    pub(super) fn load(&mut self, text: &str) -> Result<(), Invalid> {
        let (mut seen, mut budget) = (BTreeSet::new(), MAX_SHARED_CHARACTERS + text.len());
        // A language that has only a name gives that name up to one that can be used.
        let is_usable = |id| self.languages[&id].defaults.is_some();
        let (mut owners, mut yielding) = (BTreeMap::new(), BTreeMap::new());
        for (name, id) in self.names() {
            let names = if is_usable(id) { &mut owners } else { &mut yielding };
            names.insert(name.to_ascii_lowercase(), id);
        }
        for table in &parse(text)? {
            let LanguageTable { id, names, .. } = table.get_ref();
            let invalid = |reason| Invalid::at(table, format_args!("language {id}: {reason}"));
            if !seen.insert(*id) {
                return Err(invalid("it is given twice".to_owned()));
            }
            for name in names.iter().flatten() {
                let is_plain = |c: char| c.is_alphanumeric() || c == '-';
                if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_plain) {
                    return Err(invalid(format!(
                        "the name {name:?} is not a letter followed by letters, digits or hyphens"
                    )));
                }
                let key = name.to_ascii_lowercase();
                if let Some(other) =
                    yielding.remove(&key).and_then(|id| self.languages.get_mut(&id))
                {
                    other.names.retain(|known| !known.eq_ignore_ascii_case(name));
                }
                let owner = *owners.entry(key).or_insert(*id);
                if owner != *id {
                    return Err(invalid(format!("{name:?} names language {owner} already")));
                }
            }
            self.languages.entry(*id).or_default().load(table.get_ref(), &mut budget, invalid)?;
        }
        Ok(())
    }
}

impl Language {
    fn load(
        &mut self,
        table: &LanguageTable,
        budget: &mut usize,
        invalid: impl Fn(String) -> Invalid,
    ) -> Result<(), Invalid> {
        if let Some(names) = &table.names {
            self.names.clone_from(names);
        }
        if let Some(defaults) = &table.defaults {
            self.defaults = Some(defaults.build().map_err(&invalid)?);
        }
        let charset = self.defaults.as_ref().map(|defaults| defaults.charset);
        load_sets(&mut self.punctuators, &table.punctuator, charset)?;
        load_sets(&mut self.keyword_groups, &table.keyword_group, charset)?;
        load_sets(&mut self.dictionaries, &table.dictionary, charset)?;
        load_sets(&mut self.groups, &table.character_group, charset)?;
        load_sets(&mut self.huffman, &table.huffman, charset)?;
        self.check_dictionaries(budget).and_then(|()| self.check_transitions()).map_err(invalid)
    }
}

impl DefaultsTable {
    fn build(&self) -> Result<Defaults, String> {
        let charset = charset_named(&self.charset)?;
        require!(self.row == 0 || charset == Charset::Ucs2, "only UCS2 has a `row`");
        let ids = [self.huffman, self.dictionary, self.punctuator, self.character_group];
        Ok(Defaults { charset, row: self.row, ids })
    }
}

fn charset_named(name: &str) -> Result<Charset, String> {
    let names = || Charset::NAMES.join(", ");
    Charset::named(name).ok_or_else(|| format!("the character set {name:?} is none of {}", names()))
}

fn load_sets<T: SetTable>(
    sets: &mut Sets<T::Set>,
    tables: &[Spanned<T>],
    default: Option<Charset>,
) -> Result<(), Invalid> {
    let mut seen = BTreeSet::new();
    for table in tables {
        let (id, name) = table.get_ref().identity();
        let mut load = || {
            let default = default.ok_or("its language needs `defaults`")?;
            let charsets = match name {
                None => vec![default],
                Some(any) if any.eq_ignore_ascii_case("any") => Charset::ALL.to_vec(),
                Some(name) => vec![charset_named(name)?],
            };
            for charset in charsets {
                require!(seen.insert((charset, id)), "it is given twice");
                let set = table.get_ref().build(charset, sets.get(&(charset, id)))?;
                sets.insert((charset, id), set);
            }
            Ok(())
        };
        load().map_err(|reason| Invalid::at(table, format_args!("{} {id}: {reason}", T::NAME)))?;
    }
    Ok(())
}
