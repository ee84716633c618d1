//! Reading a parameter file: its languages, and what all kinds of set have in common.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use serde::Deserialize;
use toml::Spanned;

use super::keyword_sets::{DictionaryTable, KeywordGroupTable, MAX_SHARED_CHARACTERS};
use super::sets::{GroupsTable, HuffmanTable, PunctuatorTable};
use super::{Defaults, Language, Parameters, Sets};
use crate::codec::gsm0342::Charset;

const VERSION: u32 = 1;

/// A fault in a file, at a byte.
#[derive(Debug)]
pub(super) struct Invalid {
    pub offset: usize,
    pub reason: String,
}

impl Invalid {
    fn at<T>(place: &Spanned<T>, reason: impl Display) -> Self {
        Self { offset: place.span().start, reason: reason.to_string() }
    }
}

impl From<toml::de::Error> for Invalid {
    fn from(error: toml::de::Error) -> Self {
        // The message may quote the file, control characters and all.
        let tame =
            |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
        let reason = error.message().chars().map(tame).collect();
        Self { offset: error.span().map_or(0, |span| span.start), reason }
    }
}

/// Refuses a set, with a reason that [`load_sets`] gives a place.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        match $condition {
            true => {}
            false => return Err(format!($($reason)+)),
        }
    };
}
pub(super) use require;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Spanned<u32>,
    #[serde(default)]
    language: Vec<Spanned<LanguageTable>>,
}

/// All that can be read of a file of another version.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct LanguageTable {
    id: u32,
    names: Option<Vec<String>>,
    defaults: Option<DefaultsTable>,
    #[serde(default)]
    punctuator: Vec<Spanned<PunctuatorTable>>,
    #[serde(default)]
    keyword_group: Vec<Spanned<KeywordGroupTable>>,
    #[serde(default)]
    dictionary: Vec<Spanned<DictionaryTable>>,
    #[serde(default)]
    character_group: Vec<Spanned<GroupsTable>>,
    #[serde(default)]
    huffman: Vec<Spanned<HuffmanTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct DefaultsTable {
    charset: String,
    #[serde(default)]
    row: u8,
    #[serde(default)]
    punctuator: u32,
    #[serde(default)]
    dictionary: u32,
    #[serde(default)]
    character_group: u32,
    #[serde(default)]
    huffman: u32,
}

/// One kind of set, as a file gives it.
pub(super) trait Table {
    type Set;
    /// Its key in a file.
    const NAME: &str;

    /// Its ID, and the name of its character set if that is not the language's default.
    fn identity(&self) -> (u32, Option<&str>);

    /// Checks the set, which replaces `earlier`.
    fn build(&self, charset: Charset, earlier: Option<&Self::Set>) -> Result<Self::Set, String>;
}

impl Parameters {
    pub(super) fn load(&mut self, text: &str) -> Result<(), Invalid> {
        let file = toml::from_str::<File>(text);
        let version = match &file {
            Ok(file) => file.version.clone(),
            Err(_) => toml::from_str::<Versioned>(text)?.version,
        };
        if *version.get_ref() != VERSION {
            let reason = format_args!("version {version} is not known, only {VERSION} is");
            return Err(Invalid::at(&version, reason));
        }
        let (mut seen, mut budget) = (BTreeSet::new(), MAX_SHARED_CHARACTERS + text.len());
        let mut owners: BTreeMap<_, _> =
            self.names().map(|(name, id)| (name.to_ascii_lowercase(), id)).collect();
        for table in &file?.language {
            let LanguageTable { id, names, .. } = table.get_ref();
            let invalid = |reason| Invalid::at(table, format_args!("language {id}: {reason}"));
            if !seen.insert(id) {
                return Err(invalid("it is given twice".to_owned()));
            }
            for name in names.iter().flatten() {
                let is_plain = |c: char| c.is_alphanumeric() || c == '-';
                if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_plain) {
                    return Err(invalid(format!(
                        "the name {name:?} is not a letter followed by letters, digits or hyphens"
                    )));
                }
                let owner = *owners.entry(name.to_ascii_lowercase()).or_insert(*id);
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

fn load_sets<T: Table>(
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
