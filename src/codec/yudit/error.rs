//! Everything that can go wrong with a map, its source or a conversion.

use super::{Direction, Position, Width};
use crate::codec::Diagnostic;

/// Why a map could not be read, compiled, written or applied.
///
/// A `field` is named as in "Binary Map Formats". The `offset` of a damaged map counts from the
/// start of the map; that of a conversion, from the start of the input.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    /// The file starts with neither magic.
    #[error("byte 0: {}, expected \"YUDIT-UMAP  1.0\" or \"YUDIT-NtoN  1.0\"", magic(found))]
    BadMagic { found: Vec<u8> },

    /// A field does not fit in the file, or in the section or entry that it belongs to.
    #[error("byte {offset}: {field} needs {needed} bytes, but the {within} has {available} left")]
    Truncated {
        offset: u64,
        field: &'static str,
        within: &'static str,
        needed: u64,
        available: u64,
    },

    /// A size or a count claims more than the file, section or entry holds.
    #[error(
        "byte {offset}: {field} is {found}, which needs {needed} bytes, \
         but the {within} has {available} left"
    )]
    BadCount {
        offset: u64,
        field: &'static str,
        found: u64,
        within: &'static str,
        needed: u64,
        available: u64,
    },

    /// An offset points backwards or too far.
    #[error("byte {offset}: {field} is {found}, expected {min} to {max}")]
    BadOffset { offset: u64, field: &'static str, found: u64, min: u64, max: u64 },

    /// A bound of a UMAP table is above 255 or below its partner.
    #[error("byte {offset}: {field} is {found}, expected {min} to 255")]
    BadBound { offset: u64, field: &'static str, found: u16, min: u16 },

    /// Bytes are left over after the last field of a UMAP or of an entry.
    #[error("byte {offset}: {field} should end the {within}, which is longer by {found}")]
    TrailingBytes { offset: u64, field: &'static str, within: &'static str, found: u64 },

    /// An NtoN map has no sections.
    #[error("byte {offset}: MAP_SIZE is 0, expected at least one section")]
    NoSections { offset: u64 },

    /// A size code is above 2.
    #[error("byte {offset}: {field} is {found}, expected 0, 1 or 2 for 8, 16 or 32 bits")]
    BadSizeCode { offset: u64, field: &'static str, found: u8 },

    /// A size in an entry is not a whole number of words.
    #[error("byte {offset}: {field} is {found}, expected a whole number of {width} words")]
    SplitWord { offset: u64, field: &'static str, found: u32, width: Width },

    /// An entry consumes more than its key.
    #[error("byte {offset}: SUB_SIZE is {found}, expected at most the KEY_SIZE of {key_size}")]
    BadSubSize { offset: u64, found: u32, key_size: u32 },

    /// An entry is out of order.
    #[error("byte {offset}: the KEY of entry {entry} sorts before that of the entry above it")]
    Unsorted { offset: u64, entry: usize },

    /// A cell of a state machine has the unused tag, or names a state or entry that is not there.
    #[error("byte {offset}: a STATE_MACHINE cell is {found:#010x}, expected {expected}")]
    BadCell { offset: u64, found: u32, expected: String },

    /// A state machine has no states, loops, or shares its bytes with another.
    #[error("byte {offset}: the STATE_MACHINE {found}")]
    BadMachine { offset: u64, found: &'static str },

    /// No entry matches the input, or the one that does consumes nothing.
    #[error("byte {offset}: the map has no entry for {}", direction.show(*found))]
    Unmapped { offset: u64, direction: Direction, found: u32 },

    /// The map only converts the other way.
    #[error("byte {offset}: the map has no section to {direction} with")]
    OneWay { offset: u64, direction: Direction },

    /// The input ends inside a local code.
    #[error("byte {offset}: the input ends {} bits into a {width} code", found * 8)]
    TruncatedCode { offset: u64, found: usize, width: Width },

    /// A decoded word is a surrogate or above U+10FFFF.
    #[error("byte {offset}: the map gives {found:#06x}, which is not a Unicode character")]
    NotUnicode { offset: u64, found: u64 },

    /// An encoded word does not fit the map's local codes.
    #[error("byte {offset}: the map gives {found:#06x}, which does not fit its {width} codes")]
    CodeTooWide { offset: u64, found: u64, width: Width },

    /// One lookup could read or write more than [`Settings::max_match`](super::Settings).
    #[error("one lookup in this map can span {found} words, above the limit of {limit}")]
    MatchLimit { found: usize, limit: usize },

    /// The entries of a source need more than [`Settings::max_map`](super::Settings).
    #[error("{position}: the entries so far pass the limit of {limit} bytes for a map")]
    MapLimit { position: Position, limit: usize },

    /// The state machines would need more than [`Settings::max_map`](super::Settings).
    #[error("the state machines would pass the limit of {limit} bytes")]
    MachineLimit { limit: usize },

    /// A source does not follow its syntax.
    #[error("{position}: found {found}, expected {expected}")]
    Syntax { position: Position, found: String, expected: &'static str },

    /// The literal text of a result is not UTF-8.
    #[error("{position}: the text of a result is not UTF-8")]
    NotUtf8 { position: Position },

    /// A number in a source does not fit its word.
    #[error("{position}: {found} does not fit {width} words")]
    ValueTooWide { position: Position, found: String, width: Width },

    /// A source or a map holds something that a UMAP cannot.
    #[error("{place}: a UMAP cannot hold {found}")]
    NotUmap { place: String, found: &'static str },

    /// Something is too large for its field in the file.
    #[error("{field} would be {found}, but holds at most {max}")]
    FieldOverflow { field: &'static str, found: u64, max: u64 },
}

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
}
