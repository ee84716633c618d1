//! Our own TOML files: read however they were saved, and checked for their version first.

use std::ops::Range;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::error::RunError;
use crate::input;

/// What parsing takes, at the most, for each byte and for each mark that begins a value. The lexer
/// alone reserves nearly 7 bytes for each, however few tokens the text has.
const MEMORY_PER_BYTE: usize = 8;
const MEMORY_PER_VALUE: usize = 300;

/// Parses a file whose `version` must be `version`.
pub(crate) fn parse_toml<T: DeserializeOwned>(bytes: &[u8], version: u32) -> Result<T, RunError> {
    let text = TomlText::new(bytes)?;
    text.parse(0..text.0.len(), Some(version))
}

/// Refuses a job that would abort for want of memory. `what` completes "to hold ...".
pub(crate) fn ensure_memory(bytes: usize, what: &str) -> Result<(), RunError> {
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(bytes);
    std::hint::black_box(&probe);
    reserved.map_err(|_| {
        RunError::beyond_us(
            "memory-limit",
            None,
            format!("there is not enough memory to hold {what}"),
        )
    })
}

fn invalid(message: String) -> RunError {
    RunError::invalid("malformed-file", None, message)
}

/// A file that can be parsed a part at a time, since parsing takes 30 times the size of the text.
pub(crate) struct TomlText(pub String);

impl TomlText {
    pub fn new(bytes: &[u8]) -> Result<Self, RunError> {
        ensure_memory(2 * bytes.len(), "the file")?;
        let text = input::text::document(bytes).map_err(|error| {
            let offset = crate::codec::Diagnostic::offset(&error).unwrap_or(0);
            invalid(format!(
                "byte {offset}: the file is neither UTF-8 nor marked UTF-16; save it as UTF-8"
            ))
        })?;
        Ok(Self(text))
    }

    /// Parses whole lines as a document, which must have `version` if one is given.
    pub fn parse<T: DeserializeOwned>(
        &self,
        part: Range<usize>,
        version: Option<u32>,
    ) -> Result<T, RunError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let text = &self.0[part.clone()];
        let values = text.bytes().filter(|byte| b"=,[{\n".contains(byte)).count();
        ensure_memory(MEMORY_PER_BYTE * text.len() + MEMORY_PER_VALUE * values, "the file")?;
        let located = |error: toml::de::Error| {
            let place = part.start + error.span().map_or(0, |span| span.start);
            let before = &self.0[..self.0.floor_char_boundary(place)];
            let line = before.matches('\n').count() + 1;
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            invalid(format!("line {line}, column {column}: {}", error.message().trim_end()))
        };
        let document = DeTable::parse(text).map_err(located)?;
        if let Some(version) = version {
            // A later version may have fields that this one would call unknown.
            let only_version =
                document.get_ref().iter().filter(|(key, _)| key.get_ref() == "version");
            let only_version =
                only_version.map(|(key, value)| (key.clone(), value.clone())).collect();
            let found =
                Versioned::deserialize(Deserializer::from(Spanned::new(0..0, only_version)))
                    .map_err(located)?
                    .version;
            if found != version {
                return Err(invalid(format!(
                    "the file has version {found}, and this textpress reads version {version}"
                )));
            }
        }
        T::deserialize(Deserializer::from(document)).map_err(located)
    }
}
