//! The input layer: everything about how people save and type things, in one place.

pub mod count;
pub mod dump;
pub mod encoding;
pub mod hex;
pub mod text;

use std::fmt;

use crate::codec::Diagnostic;
use crate::codec::show;

/// Whether more of the input follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Within,
    Last,
}

/// Input that cannot be read as text or as hex, or text that cannot be written as asked.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(
        "byte {offset}: the text is not valid {encoding}; name its encoding with --text-encoding"
    )]
    Malformed { offset: u64, encoding: &'static str },
    #[error(
        "byte {offset}: the text looks like {encoding} with no byte-order mark; \
         say what it is with --text-encoding"
    )]
    Unmarked { offset: u64, encoding: &'static str },
    #[error("{} cannot be written in {encoding}; choose another --text-encoding", show::character(*found))]
    Unwritable { found: char, encoding: &'static str },
    #[error("byte {offset} of the hex: found {}, expected a hex digit", describe(*found))]
    NotHex { offset: u64, found: u8 },
    #[error("byte {offset} of the hex: this digit has no partner, and a byte takes two")]
    OddHex { offset: u64 },
    #[error(
        "byte {offset} of the hex: this looks like {layout}; \
         give the bytes alone, as `xxd -p` or `od -An -v -tx1` prints them"
    )]
    HexDump { offset: u64, layout: dump::Layout },
}

fn describe(byte: u8) -> String {
    if byte.is_ascii_graphic() {
        format!("'{}'", char::from(byte))
    } else {
        format!("byte {byte:02X}")
    }
}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::Malformed { .. } => "malformed-text",
            Self::Unmarked { .. } => "unmarked-text",
            Self::Unwritable { .. } => "unwritable-text",
            Self::NotHex { .. } | Self::OddHex { .. } | Self::HexDump { .. } => "malformed-hex",
        }
    }

    fn offset(&self) -> Option<u64> {
        match *self {
            Self::Malformed { offset, .. }
            | Self::Unmarked { offset, .. }
            | Self::NotHex { offset, .. }
            | Self::OddHex { offset }
            | Self::HexDump { offset, .. } => Some(offset),
            Self::Unwritable { .. } => None,
        }
    }

    /// No document says how a file is saved, so another program may read what we cannot.
    fn is_limit(&self) -> bool {
        matches!(self, Self::Malformed { .. } | Self::Unmarked { .. } | Self::Unwritable { .. })
    }
}

/// The nearest known name to a mistyped one. It prints as `; did you mean ...?`, or as nothing.
pub struct Suggestion(Option<String>);

impl Suggestion {
    pub fn among<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        // Comparing is quadratic, and no name is this long.
        let given: String = given.trim().to_lowercase().chars().take(100).collect();
        let distance = |name: &str| strsim::damerau_levenshtein(&given, &name.to_lowercase());
        let nearest =
            names.into_iter().map(|name| (distance(name), name)).min_by_key(|pair| pair.0);
        let close = nearest.filter(|&(distance, name)| {
            distance <= 1.max(name.len() / 3) || (given.len() >= 3 && name.starts_with(&given))
        });
        Self(close.map(|(_, name)| name.to_owned()))
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map_or(Ok(()), |name| write!(f, "; did you mean {name}?"))
    }
}
