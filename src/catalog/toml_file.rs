//! Our own TOML files: read however they were saved, and checked for their version first.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::Fault;
use crate::input;

/// Parses a file whose `version` must be `version`.
pub(crate) fn parse_toml<T: DeserializeOwned>(bytes: &[u8], version: u32) -> Result<T, Fault> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }

    let invalid = |message: String| Fault::invalid("malformed-file", None, message);
    let text = input::text::document(bytes).map_err(|error| {
        let offset = crate::codec::Diagnostic::offset(&error).unwrap_or(0);
        invalid(format!(
            "byte {offset}: the file is neither UTF-8 nor marked UTF-16; save it as UTF-8"
        ))
    })?;
    let located = |error: toml::de::Error| {
        let before = &text[..text.floor_char_boundary(error.span().map_or(0, |span| span.start))];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        invalid(format!("line {line}, column {column}: {}", error.message().trim_end()))
    };
    // A later version may have fields that this one would call unknown.
    let document = DeTable::parse(&text).map_err(located)?;
    let only_version = document.get_ref().iter().filter(|(key, _)| key.get_ref() == "version");
    let only_version = only_version.map(|(key, value)| (key.clone(), value.clone())).collect();
    let found = Versioned::deserialize(Deserializer::from(Spanned::new(0..0, only_version)))
        .map_err(located)?
        .version;
    if found != version {
        return Err(invalid(format!(
            "the file has version {found}, and this textpress reads version {version}"
        )));
    }
    T::deserialize(Deserializer::from(document)).map_err(located)
}
