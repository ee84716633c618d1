//! Why a label is refused.

use crate::codec::Diagnostic;

/// Why a label cannot be decoded. An error about a whole group has the offset of its first digit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A byte is neither a digit nor a hyphen.
    #[error(
        "byte {offset}: '{}' is not a base-32 character (a-k, m, n, p-z, 2-9) or a hyphen",
        found.escape_ascii()
    )]
    NotBase32 {
        /// Where the byte is.
        offset: u64,
        /// The byte.
        found: u8,
    },

    /// A hyphen comes before the last digit of a group.
    #[error("byte {offset}: a hyphen cuts off a group, which must end in a letter from a to r")]
    HyphenInGroup {
        /// Where the hyphen is.
        offset: u64,
    },

    /// The label ends before the last digit of a group.
    #[error("byte {offset}: the last group is cut off: it must end in a letter from a to r")]
    CutOff {
        /// Where the group starts.
        offset: u64,
    },

    /// A group starts with `s`, the digit for a zero with more to follow.
    #[error("byte {offset}: the group starts with 's', a needless leading zero")]
    LeadingZero {
        /// Where the group starts.
        offset: u64,
    },

    /// A group has more digits than fit 32 bits.
    #[error("byte {offset}: the group overflows 32 bits; no character needs more than 6 digits")]
    Overflow {
        /// Where the group starts.
        offset: u64,
    },

    /// A group gives a surrogate.
    #[error("byte {offset}: the group gives U+{value:04X}, a surrogate, which is no character")]
    Surrogate {
        /// Where the group starts.
        offset: u64,
        /// The surrogate.
        value: u32,
    },

    /// A group gives a value beyond Unicode.
    #[error("byte {offset}: the group gives U+{value:04X}, which is above U+10FFFF")]
    OutOfRange {
        /// Where the group starts.
        offset: u64,
        /// The value.
        value: u32,
    },

    /// A group gives a hyphen, whose only encoding is itself.
    #[error("byte {offset}: the group spells a hyphen, which must be written as '-'")]
    SpelledHyphen {
        /// Where the group starts.
        offset: u64,
    },

    /// A group gives a value that the draft's order cannot restore.
    #[error(
        "byte {offset}: the draft's order restores the group's value, {value:04X}, \
         to a character that is encoded otherwise"
    )]
    UnusedValue {
        /// Where the group starts.
        offset: u64,
        /// The reordered value.
        value: u32,
    },

    /// A digit other than the last of its group is a capital, and case counts.
    #[error("byte {offset}: {found:?} is a capital, which only the last digit of a group may be")]
    MisplacedCapital {
        /// Where the digit is.
        offset: u64,
        /// The digit.
        found: char,
    },
}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::NotBase32 { .. } => "not-base-32",
            Self::HyphenInGroup { .. } => "hyphen-in-group",
            Self::CutOff { .. } => "cut-off",
            Self::LeadingZero { .. } => "leading-zero",
            Self::Overflow { .. } => "overflow",
            Self::Surrogate { .. } => "surrogate",
            Self::OutOfRange { .. } => "out-of-range",
            Self::SpelledHyphen { .. } => "spelled-hyphen",
            Self::UnusedValue { .. } => "unused-value",
            Self::MisplacedCapital { .. } => "misplaced-capital",
        }
    }

    fn offset(&self) -> Option<u64> {
        let (Self::NotBase32 { offset, .. }
        | Self::HyphenInGroup { offset }
        | Self::CutOff { offset }
        | Self::LeadingZero { offset }
        | Self::Overflow { offset }
        | Self::Surrogate { offset, .. }
        | Self::OutOfRange { offset, .. }
        | Self::SpelledHyphen { offset }
        | Self::UnusedValue { offset, .. }
        | Self::MisplacedCapital { offset, .. }) = self;
        Some(*offset)
    }
}
