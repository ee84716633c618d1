//! What can be wrong with SCSU, or with the text given to its encoder.

use std::fmt;

use crate::codec::Diagnostic;

/// An error, with the byte at which the tag or character at fault begins.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A byte that has no meaning in the current mode.
    ReservedByte {
        /// Where it is.
        offset: u64,
        /// The byte.
        found: u8,
    },
    /// A window definition whose index has no entry in the window offset table.
    ReservedOffset {
        /// Where its tag is.
        offset: u64,
        /// The index.
        found: u8,
    },
    /// The input ends inside a tag's arguments or inside a UTF-16 unit.
    CutOff {
        /// Where the tag or unit begins.
        offset: u64,
        /// How many of its bytes are there.
        found: usize,
        /// How many it has.
        expected: usize,
    },
    /// Half of a surrogate pair without the other half.
    LoneSurrogate {
        /// Where it begins. In UTF-16 given to the encoder, each unit counts as two bytes.
        offset: u64,
        /// The surrogate.
        found: u16,
    },
    /// Bytes written to an [`EncodeWriter`](super::EncodeWriter) that are not UTF-8.
    NotUtf8 {
        /// Where the malformed sequence begins.
        offset: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReservedByte { offset, found } => write!(
                f,
                "byte {offset}: {found:02X} is reserved, where a character or a tag was expected"
            ),
            Self::ReservedOffset { offset, found } => write!(
                f,
                "byte {offset}: window offset index {found:02X} is reserved; \
                 01..A7 or F9..FF was expected"
            ),
            Self::CutOff { offset, found, expected } => write!(
                f,
                "byte {offset}: the input ends after {found} of the {expected} bytes that begin here"
            ),
            Self::LoneSurrogate { offset, found } => {
                write!(f, "byte {offset}: surrogate U+{found:04X} is not part of a pair")
            }
            Self::NotUtf8 { offset } => write!(f, "byte {offset}: the text is not UTF-8"),
        }
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::ReservedByte { .. } => "reserved-byte",
            Self::ReservedOffset { .. } => "reserved-offset",
            Self::CutOff { .. } => "cut-off",
            Self::LoneSurrogate { .. } => "lone-surrogate",
            Self::NotUtf8 { .. } => "malformed-text",
        }
    }

    fn offset(&self) -> Option<u64> {
        let (Self::ReservedByte { offset, .. }
        | Self::ReservedOffset { offset, .. }
        | Self::CutOff { offset, .. }
        | Self::LoneSurrogate { offset, .. }
        | Self::NotUtf8 { offset }) = self;
        Some(*offset)
    }
}
