//! Characters in a parameter file.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};

use super::file::require;
use crate::codec::gsm0342::Charset;

/// Characters, given as a string, as a value, or as a list of values.
pub(super) enum Characters {
    Text(String),
    Values(Vec<u16>),
}

impl Default for Characters {
    fn default() -> Self {
        Self::Values(Vec::new())
    }
}

impl Characters {
    /// As a run of text, in which a character of the GSM extension table is two values.
    pub fn string(&self, charset: Charset) -> Result<Vec<u16>, String> {
        match self {
            Self::Text(text) => charset
                .encode(text.as_bytes())
                .map_err(|_| format!("{text:?} cannot be written in {charset}")),
            Self::Values(values) => match values.iter().find(|&&value| value > charset.highest()) {
                Some(value) => Err(format!("{charset} has no value {value}")),
                None => Ok(values.clone()),
            },
        }
    }

    /// As separate characters, of one value each.
    pub fn each(&self, charset: Charset) -> Result<Vec<u16>, String> {
        let values = self.string(charset)?;
        if let Self::Text(text) = self {
            let is_one_each = text.chars().count() == values.len();
            require!(is_one_each, "a character of {text:?} takes more than one value in {charset}");
        }
        Ok(values)
    }

    pub fn single(&self, charset: Charset) -> Result<u16, String> {
        match self.each(charset)?[..] {
            [value] => Ok(value),
            ref values => Err(format!("{} is not one character", charset.quote(values))),
        }
    }
}

impl<'de> Deserialize<'de> for Characters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CharactersVisitor)
    }
}

struct CharactersVisitor;

impl<'de> Visitor<'de> for CharactersVisitor {
    type Value = Characters;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, a value from 0 to 65535, or a list of values")
    }

    fn visit_str<E>(self, text: &str) -> Result<Characters, E> {
        Ok(Characters::Text(text.to_owned()))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Characters, E> {
        let out_of_range = |_| E::invalid_value(de::Unexpected::Signed(value), &self);
        Ok(Characters::Values(vec![value.try_into().map_err(out_of_range)?]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Characters, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Characters::Values)
    }
}
