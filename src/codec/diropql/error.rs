//! Everything that can be wrong with a program, a file or the input of a stage.

use super::diropqlz::Dialect;
use super::excerpt::Escaped;
use super::huffman::Codeword;
use crate::codec::Diagnostic;

/// Why a program did not run, or a file or the input of a stage was refused.
///
/// An `offset` counts bytes of the input and a `position` counts items of a list, both from 0.
/// Lines and columns count from 1, columns in characters.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A loop is never closed.
    #[error("line {line}, column {column}: this p has no matching q")]
    UnmatchedP { offset: usize, line: usize, column: usize },
    /// A loop is closed that was never opened.
    #[error("line {line}, column {column}: this q has no matching p")]
    UnmatchedQ { offset: usize, line: usize, column: usize },
    /// The program has not ended after the most steps allowed.
    #[error("line {line}, column {column}: still running after the limit of {limit} steps")]
    StepLimit { offset: usize, line: usize, column: usize, limit: u64 },
    /// The program prints more than is allowed.
    #[error("line {line}, column {column}: the output passes the limit of {limit} bytes")]
    OutputLimit { offset: usize, line: usize, column: usize, limit: u64 },
    /// The program has more commands than are allowed.
    #[error("the program is longer than the limit of {limit} commands")]
    CommandLimit { limit: u64 },
    /// The input is too long for positions to be counted in 31 bits.
    #[error("the input has {found} symbols, and the most that can be handled is {limit}")]
    TooLong { found: usize, limit: usize },
    /// The system refused memory for work that is within the limits.
    #[error("there is not enough memory for {purpose}")]
    OutOfMemory { purpose: &'static str },

    /// The file does not start with `DIROPQLZ`.
    #[error("byte {offset}: a diropqlz file must start with DIROPQLZ")]
    MissingMagic { offset: usize },
    /// A character is neither in the Base85 alphabet nor white space.
    #[error("byte {offset}: '{}' is not a Base85 character", Escaped(*found))]
    BadCharacter { offset: usize, found: u8 },
    /// Five characters stand for more than four bytes can hold.
    #[error("byte {offset}: this Base85 group is {found}, above the largest, 4294967295")]
    GroupOverflow { offset: usize, found: u64 },
    /// One character is left after the last whole group.
    #[error("byte {offset}: the last Base85 group has one character, and a byte takes two")]
    LoneCharacter { offset: usize },
    /// The last, short group is not what its bytes give when filled with zeros.
    #[error("byte {offset}: the last Base85 group is {found}, but its bytes give {expected}")]
    NonCanonicalTail { offset: usize, found: String, expected: String },

    /// The file ends within the header.
    #[error("header: the file ends after {found} of its 33 bytes")]
    ShortHeader { found: usize },
    /// One of the last six bytes of the header is not zero.
    #[error("header byte {position}: it is reserved and must be 0, not {found}")]
    ReservedByte { position: usize, found: u8 },
    /// The length field is not the size of the payload.
    #[error("header: the length field says {found} bytes, but the payload has {expected}")]
    WrongLength { found: u64, expected: u64 },
    /// The count of unused bits is above 7, or above the number of bits.
    #[error("header: the pad field says {found} unused bits, but the most is {limit}")]
    PadTooLarge { found: u8, limit: u8 },
    /// The unused bits are not zero.
    #[error("payload: the {pad} unused bits of the last byte, {found:08b}, must be 0")]
    NonZeroPad { pad: u8, found: u8 },
    /// The file is in a dialect that only a lenient reader takes.
    #[error("the file is in a dialect: {found}")]
    Dialect { found: Dialect },
    /// The file is in the dialect whose move-to-front alphabet would have to be guessed.
    #[error(
        "the file is in a dialect that cannot be read: length-x64 (the length field is 64 times \
         the payload's size, and the move-to-front alphabet is not stored)"
    )]
    UnstoredAlphabet,

    /// Every code length in the header is zero.
    #[error("codebook: every length is 0")]
    EmptyCodebook,
    /// A symbol is given a codeword of no bits.
    #[error("codebook: the codeword of symbol {symbol} is empty")]
    EmptyCodeword { symbol: u16 },
    /// A codeword is too long to be held.
    #[error("codebook: symbol {symbol} has a length of {found}, above the limit of {limit}")]
    CodeTooLong { symbol: u16, found: usize, limit: u8 },
    /// There are more codewords than their lengths have room for, or one starts another.
    #[error("codebook: the shorter codewords leave no room for that of symbol {symbol}")]
    OversubscribedCode { symbol: u16 },
    /// Some strings of bits start with no codeword.
    #[error("codebook: the code is incomplete, as no codeword starts with {unused}")]
    IncompleteCode { unused: Codeword },
    /// A symbol is given two codewords, or appears twice in an alphabet.
    #[error("symbol {symbol} is listed twice")]
    RepeatedSymbol { symbol: u16 },
    /// A bit is not the codeword of a codebook's only symbol.
    #[error("bit {position}: no codeword starts with this bit")]
    UnassignedCode { position: u64 },
    /// The bits end within a codeword.
    #[error("bit {position}: the bits end within the codeword that starts here")]
    LeftoverBits { position: u64 },

    /// The symbol 2 would stand for a zero, but zeros are written as runs.
    #[error("run-length symbol {position}: 2 is never written, as zeros are written as runs")]
    SymbolTwo { position: usize },
    /// A run-length symbol stands for more than a byte can hold.
    #[error("run-length symbol {position}: {found} is above the largest, 257")]
    SymbolTooLarge { position: usize, found: u16 },
    /// The runs add up to more values than are allowed.
    #[error("run-length symbol {position}: the output passes the limit of {limit} values")]
    RunLimit { position: usize, limit: u64 },

    /// A byte of the message is not in the move-to-front alphabet.
    #[error("byte {offset}: '{}' is not in the alphabet", Escaped(*found))]
    NotInAlphabet { offset: usize, found: u8 },
    /// A move-to-front index lies past the end of the alphabet.
    #[error("move-to-front index {position}: {found} is past an alphabet of {size} symbols")]
    PastAlphabet { position: usize, found: u8, size: usize },

    /// The transformed program does not have exactly one NUL.
    #[error("BWT: the text has {found} NULs, and must have exactly one")]
    SentinelCount { found: usize },
    /// The index is not a row.
    #[error("BWT: the index is {found}, but the text has {rows} rows")]
    IndexOutOfRange { found: u64, rows: usize },
    /// The row at the index does not end in the sentinel.
    #[error("BWT: the index is {index}, but that row ends in '{}', not NUL", Escaped(*found))]
    WrongIndex { index: usize, found: u8 },
    /// The text is not the transform of any message.
    #[error("BWT: the inverse returns to its start after {found} of {rows} rows")]
    ShortCycle { found: usize, rows: usize },
}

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
            Self::Dialect { found: Dialect::LengthInBits } => "dialect-length-in-bits",
            Self::Dialect { found: Dialect::PadOfEight } => "dialect-pad-8",
            Self::Dialect { found: Dialect::FinalTwo } => "dialect-final-2",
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
