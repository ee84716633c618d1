//! Characters in a parameter file.

use toml::de::DeValue;

use super::table::{Invalid, Read, Value, require};
use crate::codec::gsm0342::Charset;

/// Characters, given as a string, as a value, or as a list of values.
pub(super) enum Characters {
    Text(String),
    Values(Vec<u16>),
}

impl Characters {
    pub const NONE: Self = Self::Values(Vec::new());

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

impl Read for Characters {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        match value.get_ref() {
            DeValue::String(text) => Ok(Self::Text(text.to_string())),
            DeValue::Integer(_) => Ok(Self::Values(vec![Read::read(value)?])),
            DeValue::Array(_) => Read::read(value).map(Self::Values),
            _ => Err(Invalid::expected(
                value,
                "a string, a value from 0 to 65535, or a list of values",
            )),
        }
    }
}
