//! What each error says to a person.

use std::fmt;

use super::Error;
use crate::codec::diropql::excerpt::Escaped;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnmatchedP { line, column, .. } => {
                write!(f, "line {line}, column {column}: this p has no matching q")
            }
            Self::UnmatchedQ { line, column, .. } => {
                write!(f, "line {line}, column {column}: this q has no matching p")
            }
            Self::StepLimit { line, column, limit, .. } => write!(
                f,
                "line {line}, column {column}: the run does not end within the limit of {limit} steps"
            ),
            Self::OutputLimit { line, column, limit, .. } => write!(
                f,
                "line {line}, column {column}: the output passes the limit of {limit} bytes"
            ),
            Self::CommandLimit { limit } => {
                write!(f, "the program is longer than the limit of {limit} commands")
            }
            Self::TooLong { found, limit } => write!(
                f,
                "the input has {found} symbols, and the most that can be handled is {limit}"
            ),
            Self::OutOfMemory { purpose } => write!(f, "there is not enough memory for {purpose}"),
            Self::MissingMagic { offset } => {
                write!(f, "byte {offset}: a diropqlz file must start with DIROPQLZ")
            }
            Self::BadCharacter { offset, found } => {
                write!(f, "byte {offset}: '{}' is not a Base85 character", Escaped(*found))
            }
            Self::GroupOverflow { offset, found } => write!(
                f,
                "byte {offset}: this Base85 group is {found}, above the largest, 4294967295"
            ),
            Self::LoneCharacter { offset } => write!(
                f,
                "byte {offset}: the last Base85 group has one character, and a byte takes two"
            ),
            Self::NonCanonicalTail { offset, found, expected } => write!(
                f,
                "byte {offset}: the last Base85 group is {found}, but its bytes give {expected}"
            ),
            Self::ShortHeader { found } => {
                write!(f, "header: the file ends after {found} of its 33 bytes")
            }
            Self::ReservedByte { position, found } => {
                write!(f, "header byte {position}: it is reserved and must be 0, not {found}")
            }
            Self::WrongLength { found, expected } => write!(
                f,
                "header: the length field says {found} bytes, but the payload has {expected}"
            ),
            Self::PadTooLarge { found, limit } => {
                write!(f, "header: the pad field says {found} unused bits, but the most is {limit}")
            }
            Self::NonZeroPad { pad, found } => {
                write!(f, "payload: the {pad} unused bits of the last byte, {found:08b}, must be 0")
            }
            Self::Dialect { found } => write!(f, "the file is in a dialect: {found}"),
            Self::UnstoredAlphabet => write!(
                f,
                "the file is in a dialect that cannot be read: length-x64 (the length field is 64 times \
         the payload's size, and the move-to-front alphabet is not stored)"
            ),
            Self::EmptyCodebook => write!(f, "codebook: every length is 0"),
            Self::EmptyCodeword { symbol } => {
                write!(f, "codebook: the codeword of symbol {symbol} is empty")
            }
            Self::CodeTooLong { symbol, found, limit } => write!(
                f,
                "codebook: symbol {symbol} has a length of {found}, above the limit of {limit}"
            ),
            Self::OversubscribedCode { symbol } => write!(
                f,
                "codebook: the shorter codewords leave no room for that of symbol {symbol}"
            ),
            Self::IncompleteCode { unused } => {
                write!(f, "codebook: the code is incomplete, as no codeword starts with {unused}")
            }
            Self::RepeatedSymbol { symbol } => write!(f, "symbol {symbol} is listed twice"),
            Self::UnassignedCode { position } => {
                write!(f, "bit {position}: no codeword starts with this bit")
            }
            Self::LeftoverBits { position } => {
                write!(f, "bit {position}: the bits end within the codeword that starts here")
            }
            Self::SymbolTwo { position } => write!(
                f,
                "run-length symbol {position}: 2 is never written, as zeros are written as runs"
            ),
            Self::SymbolTooLarge { position, found } => {
                write!(f, "run-length symbol {position}: {found} is above the largest, 257")
            }
            Self::RunLimit { position, limit } => write!(
                f,
                "run-length symbol {position}: the output passes the limit of {limit} values"
            ),
            Self::NotInAlphabet { offset, found } => {
                write!(f, "byte {offset}: '{}' is not in the alphabet", Escaped(*found))
            }
            Self::PastAlphabet { position, found, size } => write!(
                f,
                "move-to-front index {position}: {found} is past an alphabet of {size} symbols"
            ),
            Self::SentinelCount { found } => {
                write!(f, "BWT: the text has {found} NULs, and must have exactly one")
            }
            Self::IndexOutOfRange { found, rows } => {
                write!(f, "BWT: the index is {found}, but the text has {rows} rows")
            }
            Self::WrongIndex { index, found } => write!(
                f,
                "BWT: the index is {index}, but that row ends in '{}', not NUL",
                Escaped(*found)
            ),
            Self::ShortCycle { found, rows } => {
                write!(f, "BWT: the inverse returns to its start after {found} of {rows} rows")
            }
            Self::NotAProgram => write!(
                f,
                "the input is a diropqlz file and not a plain program; decompress it first"
            ),
        }
    }
}
