//! Parameter sets: the built-in ones of the annexes, and those of a user's file.

mod characters;
mod file;
mod keyword_sets;
mod sets;
mod table;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::dictionary::Dictionary;
use super::error::describe;
use super::groups::Groups;
use super::huffman::Initialization;
use super::punctuation::Punctuator;
use super::{Charset, Error, Header, Processor};
use keyword_sets::{DictionarySet, KeywordGroup};
use table::Invalid;

/// Undefined numbers up to this are reserved, and higher ones are for private use (5.2.2.1).
const LAST_RESERVED: u32 = 255;

const BUILTIN: [&str; 4] = [
    include_str!("unspecified.toml"),
    include_str!("english.toml"),
    include_str!("german.toml"),
    include_str!("undefined.toml"),
];

/// The languages and parameter sets that a header can name.
///
/// ```
/// use textpress::codec::gsm0342::{Header, Parameters, Settings};
///
/// let parameters = Parameters::builtin().extended(
///     r#"
///     version = 1
///     [[language]]
///     id = 256
///     defaults = { charset = "gsm" }
///     [[language.huffman]]
///     id = 0
///     without-groups = [[266, 1], [258, 1], [257, 1], [256, 1], ["0", 8], ["1", 8]]
///     "#,
/// )?;
/// let settings = Settings::new(&parameters);
/// let stream = settings.encode_with(&Header::new(256), "0110100110010110")?;
/// assert_eq!(settings.decode(&stream)?.as_bytes(), b"0110100110010110");
/// # Ok::<(), textpress::codec::gsm0342::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Parameters {
    pub(crate) languages: BTreeMap<u32, Language>,
}

impl Parameters {
    /// Annex R, English, and what is known of German.
    pub fn builtin() -> &'static Self {
        static PARSED: LazyLock<Parameters> = LazyLock::new(|| {
            let mut parameters = Parameters { languages: BTreeMap::new() };
            for text in BUILTIN {
                parameters.load(text).expect("the built-in parameter files are valid");
            }
            parameters
        });
        &PARSED
    }

    /// These sets and those of a parameter file, whose format is in `docs/gsm0342-parameters.md`.
    ///
    /// A set of the file replaces one with the same language, character set and ID.
    pub fn extended(&self, toml: &str) -> Result<Self, Error> {
        let mut parameters = self.clone();
        parameters.load(toml).map_err(|Invalid { offset, reason }| {
            let line = 1 + toml.bytes().take(offset).filter(|&byte| byte == b'\n').count();
            Error::InvalidParameters { line, reason }
        })?;
        Ok(parameters)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = (&str, u32)> {
        let languages = self.languages.iter();
        languages.flat_map(|(&id, language)| language.names.iter().map(move |name| (&**name, id)))
    }

    fn name(&self, language: u32) -> Option<String> {
        self.languages.get(&language)?.names.first().cloned()
    }

    pub(crate) fn describe(&self, language: u32) -> String {
        describe(language, self.name(language).as_deref())
    }

    /// Why a language has no defaults: no annex gives any, or its number is reserved.
    #[cold]
    pub(super) fn lacks_language(&self, language: u32) -> Error {
        match self.languages.contains_key(&language) || language > LAST_RESERVED {
            true => Error::MissingLanguage { language, name: self.name(language) },
            false => Error::ReservedLanguage { language },
        }
    }

    /// Why a known language lacks a set. Annexes B and R list all the sets of their languages and
    /// reserve every other ID. Of other languages we cannot tell which sets exist.
    #[cold]
    pub(super) fn lacks_set(
        &self,
        language: u32,
        processor: Processor,
        (charset, id): (Charset, u32),
    ) -> Error {
        let name = self.name(language);
        let has_it =
            |charset| self.languages[&language].ids(processor, charset).any(|known| known == id);
        let is_reserved = matches!(language, Header::ENGLISH | Header::UNSPECIFIED)
            && id <= LAST_RESERVED
            && !Charset::ALL.into_iter().any(has_it);
        match is_reserved {
            true => Error::ReservedId { processor, id, language, name },
            false => Error::MissingSet { processor, id, language, name, charset },
        }
    }
}

/// An ID means something only within a character set.
type Sets<T> = BTreeMap<(Charset, u32), T>;

/// One compression language context.
#[derive(Debug, Clone, Default)]
pub(crate) struct Language {
    names: Vec<String>,
    pub defaults: Option<Defaults>,
    pub huffman: Sets<Box<Initialization>>,
    pub punctuators: Sets<Punctuator>,
    pub groups: Sets<Box<Groups>>,
    dictionaries: Sets<DictionarySet>,
    keyword_groups: Sets<KeywordGroup>,
}

impl Language {
    #[inline]
    pub fn dictionary(&self, key: (Charset, u32)) -> Option<&Dictionary> {
        Some(self.dictionaries.get(&key)?.dictionary(key.0, &self.keyword_groups))
    }

    /// The IDs of a processor's sets, ascending.
    pub fn ids(&self, processor: Processor, charset: Charset) -> impl Iterator<Item = u32> + use<> {
        fn of<T>(sets: &Sets<T>, charset: Charset) -> Vec<u32> {
            sets.range((charset, 0)..=(charset, u32::MAX)).map(|(key, _)| key.1).collect()
        }
        let ids = match processor {
            Processor::Huffman => of(&self.huffman, charset),
            Processor::Keywords => of(&self.dictionaries, charset),
            Processor::Punctuation => of(&self.punctuators, charset),
            Processor::Groups => of(&self.groups, charset),
        };
        ids.into_iter()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Defaults {
    pub charset: Charset,
    pub row: u8,
    /// In the order of `Processor::ALL`.
    pub ids: [u32; 4],
}

impl Defaults {
    /// Enables a processor with set `id`, which the header names only if it must.
    pub fn choose(&self, header: Header, processor: Processor, id: u32) -> Header {
        match header.id(processor).unwrap_or(self.ids[processor as usize]) == id {
            true => header.enable(processor),
            false => header.enable(processor).with_id(processor, id),
        }
    }
}
