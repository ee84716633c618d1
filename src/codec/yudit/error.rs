//! Everything that can go wrong with a map, its source or a conversion.

use std::fmt;

use super::{Direction, Position, Width};
use crate::codec::Diagnostic;

/// Why a map could not be read, compiled, written or applied.
///
/// A `field` is named as in "Binary Map Formats". The `offset` of a damaged map counts from the
/// start of the map; that of a conversion, from the start of the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    /// The file starts with neither magic.
    BadMagic { found: Vec<u8> },

    /// A field does not fit in the file, or in the section or entry that it belongs to.
    Truncated {
        offset: u64,
        field: &'static str,
        within: &'static str,
        needed: u64,
        available: u64,
    },

    /// A size or a count claims more than the file, section or entry holds.
    BadCount {
        offset: u64,
        field: &'static str,
        found: u64,
        within: &'static str,
        needed: u64,
        available: u64,
    },

    /// An offset points backwards or too far.
    BadOffset { offset: u64, field: &'static str, found: u64, min: u64, max: u64 },

    /// A bound of a UMAP table is above 255 or below its partner.
    BadBound { offset: u64, field: &'static str, found: u16, min: u16 },

    /// Bytes are left over after the last field of a UMAP or of an entry.
    TrailingBytes { offset: u64, field: &'static str, within: &'static str, found: u64 },

    /// An NtoN map has no sections.
    NoSections { offset: u64 },

    /// A size code is above 2.
    BadSizeCode { offset: u64, field: &'static str, found: u8 },

    /// A size in an entry is not a whole number of words.
    SplitWord { offset: u64, field: &'static str, found: u32, width: Width },

    /// An entry consumes more than its key.
    BadSubSize { offset: u64, found: u32, key_size: u32 },

    /// An entry is out of order.
    Unsorted { offset: u64, entry: usize },

    /// A cell of a state machine has the unused tag, or names a state or entry that is not there.
    BadCell { offset: u64, found: u32, expected: String },

    /// A state machine has no states, loops, or shares its bytes with another.
    BadMachine { offset: u64, found: &'static str },

    /// No entry matches the input, or the one that does consumes nothing.
    Unmapped { offset: u64, direction: Direction, found: u32 },

    /// The map only converts the other way.
    OneWay { offset: u64, direction: Direction },

    /// The input ends inside a local code.
    TruncatedCode { offset: u64, found: usize, width: Width },

    /// A decoded word is a surrogate or above U+10FFFF.
    NotUnicode { offset: u64, found: u64 },

    /// An encoded word does not fit the map's local codes.
    CodeTooWide { offset: u64, found: u64, width: Width },

    /// One lookup could read or write more than [`Settings::max_match`](super::Settings).
    MatchLimit { found: usize, limit: usize },

    /// The entries of a source need more than [`Settings::max_map`](super::Settings).
    MapLimit { position: Position, limit: usize },

    /// The state machines would need more than [`Settings::max_map`](super::Settings).
    MachineLimit { limit: usize },

    /// A source does not follow its syntax.
    Syntax { position: Position, found: String, expected: &'static str },

    /// The literal text of a result is not UTF-8.
    NotUtf8 { position: Position },

    /// A number in a source does not fit its word.
    ValueTooWide { position: Position, found: String, width: Width },

    /// A source or a map holds something that a UMAP cannot.
    NotUmap { place: String, found: &'static str },

    /// Something is too large for its field in the file.
    FieldOverflow { field: &'static str, found: u64, max: u64 },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadMagic { found } => write!(
                f,
                "byte 0: {}, expected \"YUDIT-UMAP  1.0\" or \"YUDIT-NtoN  1.0\"",
                magic(found)
            ),
            Self::Truncated { offset, field, within, needed, available } => write!(
                f,
                "byte {offset}: {field} needs {needed} bytes, but the {within} has {available} left"
            ),
            Self::BadCount { offset, field, found, within, needed, available } => write!(
                f,
                "byte {offset}: {field} is {found}, which needs {needed} bytes, \
                 but the {within} has {available} left"
            ),
            Self::BadOffset { offset, field, found, min, max } => {
                write!(f, "byte {offset}: {field} is {found}, expected {min} to {max}")
            }
            Self::BadBound { offset, field, found, min } => {
                write!(f, "byte {offset}: {field} is {found}, expected {min} to 255")
            }
            Self::TrailingBytes { offset, field, within, found } => write!(
                f,
                "byte {offset}: {field} should be the last field of the {within}, but {found} more bytes follow"
            ),
            Self::NoSections { offset } => {
                write!(f, "byte {offset}: MAP_SIZE is 0, expected at least one section")
            }
            Self::BadSizeCode { offset, field, found } => write!(
                f,
                "byte {offset}: {field} is {found}, expected 0, 1 or 2 for 8, 16 or 32 bits"
            ),
            Self::SplitWord { offset, field, found, width } => write!(
                f,
                "byte {offset}: {field} is {found}, expected a whole number of {width} words"
            ),
            Self::BadSubSize { offset, found, key_size } => write!(
                f,
                "byte {offset}: SUB_SIZE is {found}, expected at most the KEY_SIZE of {key_size}"
            ),
            Self::Unsorted { offset, entry } => write!(
                f,
                "byte {offset}: the KEY of entry {entry} sorts before that of the entry above it"
            ),
            Self::BadCell { offset, found, expected } => write!(
                f,
                "byte {offset}: a STATE_MACHINE cell is {found:#010x}, expected {expected}"
            ),
            Self::BadMachine { offset, found } => {
                write!(f, "byte {offset}: the STATE_MACHINE {found}")
            }
            Self::Unmapped { offset, direction, found } => {
                write!(f, "byte {offset}: the map has no entry for {}", direction.show(*found))
            }
            Self::OneWay { offset, direction } => {
                write!(f, "byte {offset}: the map has no section to {direction} with")
            }
            Self::TruncatedCode { offset, found, width } => {
                write!(f, "byte {offset}: the input ends {} bits into a {width} code", found * 8)
            }
            Self::NotUnicode { offset, found } => write!(
                f,
                "byte {offset}: the map gives {found:#06x}, which is not a Unicode character"
            ),
            Self::CodeTooWide { offset, found, width } => write!(
                f,
                "byte {offset}: the map gives {found:#06x}, which does not fit its {width} codes"
            ),
            Self::MatchLimit { found, limit } => write!(
                f,
                "one lookup in this map can span {found} words, above the limit of {limit}"
            ),
            Self::MapLimit { position, limit } => write!(
                f,
                "{position}: the entries so far pass the limit of {limit} bytes for a map"
            ),
            Self::MachineLimit { limit } => {
                write!(f, "the state machines would pass the limit of {limit} bytes")
            }
            Self::Syntax { position, found, expected } => {
                write!(f, "{position}: found {found}, expected {expected}")
            }
            Self::NotUtf8 { position } => {
                write!(f, "{position}: the text of a result is not UTF-8")
            }
            Self::ValueTooWide { position, found, width } => {
                write!(f, "{position}: {found} does not fit {width} words")
            }
            Self::NotUmap { place, found } => write!(f, "{place}: a UMAP cannot hold {found}"),
            Self::FieldOverflow { field, found, max } => {
                write!(f, "{field} would be {found}, but holds at most {max}")
            }
        }
    }
}

impl std::error::Error for Error {}

fn magic(found: &[u8]) -> String {
    match found {
        [] => "the file is empty".to_owned(),
        _ => format!("the magic is \"{}\"", found.escape_ascii()),
    }
}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::BadMagic { .. } => "bad-magic",
            Self::Truncated { .. } => "truncated",
            Self::BadCount { .. } => "bad-count",
            Self::BadOffset { .. } => "bad-offset",
            Self::BadBound { .. } => "bad-bound",
            Self::TrailingBytes { .. } => "trailing-bytes",
            Self::NoSections { .. } => "no-sections",
            Self::BadSizeCode { .. } => "bad-size-code",
            Self::SplitWord { .. } => "split-word",
            Self::BadSubSize { .. } => "bad-sub-size",
            Self::Unsorted { .. } => "unsorted",
            Self::BadCell { .. } => "bad-cell",
            Self::BadMachine { .. } => "bad-machine",
            Self::Unmapped { .. } => "unmapped",
            Self::OneWay { .. } => "one-way",
            Self::TruncatedCode { .. } => "truncated-code",
            Self::NotUnicode { .. } => "not-unicode",
            Self::CodeTooWide { .. } => "code-too-wide",
            Self::MatchLimit { .. } => "match-limit",
            Self::MapLimit { .. } => "map-limit",
            Self::MachineLimit { .. } => "machine-limit",
            Self::Syntax { .. } => "syntax",
            Self::NotUtf8 { .. } => "not-utf-8",
            Self::ValueTooWide { .. } => "value-too-wide",
            Self::NotUmap { .. } => "not-umap",
            Self::FieldOverflow { .. } => "field-overflow",
        }
    }

    fn offset(&self) -> Option<u64> {
        match *self {
            Self::BadMagic { .. } => Some(0),
            Self::Truncated { offset, .. }
            | Self::BadCount { offset, .. }
            | Self::BadOffset { offset, .. }
            | Self::BadBound { offset, .. }
            | Self::TrailingBytes { offset, .. }
            | Self::NoSections { offset }
            | Self::BadSizeCode { offset, .. }
            | Self::SplitWord { offset, .. }
            | Self::BadSubSize { offset, .. }
            | Self::Unsorted { offset, .. }
            | Self::BadCell { offset, .. }
            | Self::BadMachine { offset, .. }
            | Self::Unmapped { offset, .. }
            | Self::OneWay { offset, .. }
            | Self::TruncatedCode { offset, .. }
            | Self::NotUnicode { offset, .. }
            | Self::CodeTooWide { offset, .. } => Some(offset),
            Self::Syntax { position, .. }
            | Self::MapLimit { position, .. }
            | Self::NotUtf8 { position }
            | Self::ValueTooWide { position, .. } => Some(position.offset as u64),
            Self::MatchLimit { .. }
            | Self::MachineLimit { .. }
            | Self::NotUmap { .. }
            | Self::FieldOverflow { .. } => None,
        }
    }

    fn is_limit(&self) -> bool {
        matches!(self, Self::MatchLimit { .. } | Self::MapLimit { .. } | Self::MachineLimit { .. })
    }
}
