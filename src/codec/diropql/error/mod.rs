//! Everything that can be wrong with a program, a file or the input of a stage.

mod messages;

use super::dialect::FileDialect;
use super::huffman::Codeword;
use crate::codec::Diagnostic;

/// Why a program did not run, or a file or the input of a stage was refused.
///
/// An `offset` counts bytes of the input and a `position` counts items of a list, both from 0.
/// Lines and columns count from 1, columns in characters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A loop is never closed.
    UnmatchedP { offset: usize, line: usize, column: usize },
    /// A loop is closed that was never opened.
    UnmatchedQ { offset: usize, line: usize, column: usize },
    /// The program does not end within the most steps allowed, and perhaps never does.
    StepLimit { offset: usize, line: usize, column: usize, limit: u64 },
    /// The program prints more than is allowed.
    OutputLimit { offset: usize, line: usize, column: usize, limit: u64 },
    /// The program has more commands than are allowed.
    CommandLimit { limit: u64 },
    /// The input is too long for positions to be counted in 31 bits.
    TooLong { found: usize, limit: usize },
    /// The system refused memory for work that is within the limits.
    OutOfMemory { purpose: &'static str },

    /// The file does not start with `DIROPQLZ`.
    MissingMagic { offset: usize },
    /// A character is neither in the Base85 alphabet nor white space.
    BadCharacter { offset: usize, found: u8 },
    /// Five characters stand for more than four bytes can hold.
    GroupOverflow { offset: usize, found: u64 },
    /// One character is left after the last whole group.
    LoneCharacter { offset: usize },
    /// The last, short group is not what its bytes give when filled with zeros.
    NonCanonicalTail { offset: usize, found: String, expected: String },

    /// The file ends within the header.
    ShortHeader { found: usize },
    /// One of the last six bytes of the header is not zero.
    ReservedByte { position: usize, found: u8 },
    /// The length field is not the size of the payload.
    WrongLength { found: u64, expected: u64 },
    /// The count of unused bits is above 7, or above the number of bits.
    PadTooLarge { found: u8, limit: u8 },
    /// The unused bits are not zero.
    NonZeroPad { pad: u8, found: u8 },
    /// The file is in a dialect that only a lenient reader takes.
    Dialect { found: FileDialect },
    /// The file is in the dialect whose move-to-front alphabet would have to be guessed.
    UnstoredAlphabet,

    /// Every code length in the header is zero.
    EmptyCodebook,
    /// A symbol is given a codeword of no bits.
    EmptyCodeword { symbol: u16 },
    /// A codeword is too long to be held.
    CodeTooLong { symbol: u16, found: usize, limit: u8 },
    /// There are more codewords than their lengths have room for, or one starts another.
    OversubscribedCode { symbol: u16 },
    /// Some strings of bits start with no codeword.
    IncompleteCode { unused: Codeword },
    /// A symbol is given two codewords, or appears twice in an alphabet.
    RepeatedSymbol { symbol: u16 },
    /// A bit is not the codeword of a codebook's only symbol.
    UnassignedCode { position: u64 },
    /// The bits end within a codeword.
    LeftoverBits { position: u64 },

    /// The symbol 2 would stand for a zero, but zeros are written as runs.
    SymbolTwo { position: usize },
    /// A run-length symbol stands for more than a byte can hold.
    SymbolTooLarge { position: usize, found: u16 },
    /// The runs add up to more values than are allowed.
    RunLimit { position: usize, limit: u64 },

    /// A byte of the message is not in the move-to-front alphabet.
    NotInAlphabet { offset: usize, found: u8 },
    /// A move-to-front index lies past the end of the alphabet.
    PastAlphabet { position: usize, found: u8, size: usize },

    /// The transformed program does not have exactly one NUL.
    SentinelCount { found: usize },
    /// The index is not a row.
    IndexOutOfRange { found: u64, rows: usize },
    /// The row at the index does not end in the sentinel.
    WrongIndex { index: usize, found: u8 },
    /// The text is not the transform of any message.
    ShortCycle { found: usize, rows: usize },

    /// What was given as a program is a diropqlz file, or holds one.
    NotAProgram,
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::UnmatchedP { .. } => "unmatched-p",
            Self::UnmatchedQ { .. } => "unmatched-q",
            Self::StepLimit { .. } => "step-limit",
            Self::OutputLimit { .. } => "output-limit",
            Self::CommandLimit { .. } => "command-limit",
            Self::TooLong { .. } => "size-limit",
            Self::OutOfMemory { .. } => "memory-limit",
            Self::MissingMagic { .. } => "missing-magic",
            Self::BadCharacter { .. } => "bad-character",
            Self::GroupOverflow { .. } => "group-overflow",
            Self::LoneCharacter { .. } => "lone-character",
            Self::NonCanonicalTail { .. } => "non-canonical-tail",
            Self::ShortHeader { .. } => "short-header",
            Self::ReservedByte { .. } => "reserved-byte",
            Self::WrongLength { .. } => "wrong-length",
            Self::PadTooLarge { .. } => "pad-too-large",
            Self::NonZeroPad { .. } => "non-zero-pad",
            Self::Dialect { found: FileDialect::LengthInBits } => "dialect-length-in-bits",
            Self::Dialect { found: FileDialect::PadOfEight } => "dialect-pad-8",
            Self::Dialect { found: FileDialect::FinalTwo } => "dialect-final-2",
            Self::UnstoredAlphabet => "dialect-length-x64",
            Self::EmptyCodebook => "empty-codebook",
            Self::EmptyCodeword { .. } => "empty-codeword",
            Self::CodeTooLong { .. } => "code-too-long",
            Self::OversubscribedCode { .. } => "oversubscribed-code",
            Self::IncompleteCode { .. } => "incomplete-code",
            Self::RepeatedSymbol { .. } => "repeated-symbol",
            Self::UnassignedCode { .. } => "unassigned-code",
            Self::LeftoverBits { .. } => "leftover-bits",
            Self::SymbolTwo { .. } => "symbol-2",
            Self::SymbolTooLarge { .. } => "symbol-too-large",
            Self::RunLimit { .. } => "run-limit",
            Self::NotInAlphabet { .. } => "not-in-alphabet",
            Self::PastAlphabet { .. } => "past-alphabet",
            Self::SentinelCount { .. } => "sentinel-count",
            Self::IndexOutOfRange { .. } => "index-out-of-range",
            Self::WrongIndex { .. } => "wrong-index",
            Self::ShortCycle { .. } => "short-cycle",
            Self::NotAProgram => "not-a-program",
        }
    }

    fn offset(&self) -> Option<u64> {
        match *self {
            Self::UnmatchedP { offset, .. }
            | Self::UnmatchedQ { offset, .. }
            | Self::StepLimit { offset, .. }
            | Self::OutputLimit { offset, .. }
            | Self::MissingMagic { offset }
            | Self::BadCharacter { offset, .. }
            | Self::GroupOverflow { offset, .. }
            | Self::LoneCharacter { offset }
            | Self::NonCanonicalTail { offset, .. }
            | Self::NotInAlphabet { offset, .. } => Some(offset as u64),
            _ => None,
        }
    }

    fn is_limit(&self) -> bool {
        matches!(
            self,
            Self::StepLimit { .. }
                | Self::OutputLimit { .. }
                | Self::CommandLimit { .. }
                | Self::TooLong { .. }
                | Self::OutOfMemory { .. }
                | Self::RunLimit { .. }
        )
    }
}

/// The longest input whose positions, and one more for a sentinel, fit in an `i32`.
pub(super) const MOST_SYMBOLS: usize = i32::MAX as usize - 1;

pub(super) fn check_length(found: usize) -> Result<(), Error> {
    if found > MOST_SYMBOLS { Err(Error::TooLong { found, limit: MOST_SYMBOLS }) } else { Ok(()) }
}

/// `length` zeros, for a length that a small input can make large.
pub(super) fn zeros<T: Clone + Default>(
    length: usize,
    purpose: &'static str,
) -> Result<Vec<T>, Error> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(length).map_err(|_| Error::OutOfMemory { purpose })?;
    zeros.resize(length, T::default());
    Ok(zeros)
}
