//! Why a label is refused.

use std::fmt;

use crate::codec::Diagnostic;

/// Why a label cannot be decoded. An error about a whole group has the offset of its first digit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A byte is neither a digit nor a hyphen.
    NotBase32 {
        /// Where the byte is.
        offset: u64,
        /// The byte.
        found: u8,
    },

    /// A hyphen comes before the last digit of a group.
    HyphenInGroup {
        /// Where the hyphen is.
        offset: u64,
    },

    /// The label ends before the last digit of a group.
    CutOff {
        /// Where the group starts.
        offset: u64,
    },

    /// A group starts with `s`, the digit for a zero with more to follow.
    LeadingZero {
        /// Where the group starts.
        offset: u64,
    },

    /// A group has more digits than fit 32 bits.
    Overflow {
        /// Where the group starts.
        offset: u64,
    },

    /// A group gives a surrogate.
    Surrogate {
        /// Where the group starts.
        offset: u64,
        /// The surrogate.
        value: u32,
    },

    /// A group gives a value beyond Unicode.
    OutOfRange {
        /// Where the group starts.
        offset: u64,
        /// The value.
        value: u32,
    },

    /// A group gives a hyphen, whose only encoding is itself.
    SpelledHyphen {
        /// Where the group starts.
        offset: u64,
    },

    /// A group gives a value that the draft's order cannot restore.
    UnusedValue {
        /// Where the group starts.
        offset: u64,
        /// The reordered value.
        value: u32,
    },

    /// A digit other than the last of its group is a capital, and case counts.
    MisplacedCapital {
        /// Where the digit is.
        offset: u64,
        /// The digit.
        found: char,
    },
}

impl Error {
    fn place(&self) -> u64 {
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
        *offset
    }

    /// The id of the rule that the label breaks.
    pub(crate) fn clause(&self) -> &'static str {
        match self {
            Self::NotBase32 { .. } => "foreign-character",
            Self::HyphenInGroup { .. } | Self::CutOff { .. } => "whole-groups",
            Self::LeadingZero { .. } => "unique-length",
            Self::Overflow { .. } | Self::OutOfRange { .. } => "overflow",
            Self::Surrogate { .. } => "scalar-values",
            Self::SpelledHyphen { .. } => "unique-hyphen",
            Self::UnusedValue { .. } => "unique-value",
            Self::MisplacedCapital { .. } => "case-sensitive",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "byte {}: ", self.place())?;
        match self {
            Self::NotBase32 { found, .. } => write!(
                f,
                "'{}' is not a base-32 character (a-k, m, n, p-z, 2-9) or a hyphen",
                found.escape_ascii()
            ),
            Self::HyphenInGroup { .. } => {
                f.write_str("a hyphen cuts off a group, which must end in a letter from a to r")
            }
            Self::CutOff { .. } => {
                f.write_str("the last group is cut off: it must end in a letter from a to r")
            }
            Self::LeadingZero { .. } => {
                f.write_str("the group starts with 's', a needless leading zero")
            }
            Self::Overflow { .. } => {
                f.write_str("the group overflows 32 bits; no character needs more than 6 digits")
            }
            Self::Surrogate { value, .. } => {
                write!(f, "the group gives U+{value:04X}, a surrogate, which is no character")
            }
            Self::OutOfRange { value, .. } => {
                write!(f, "the group gives U+{value:04X}, which is above U+10FFFF")
            }
            Self::SpelledHyphen { .. } => {
                f.write_str("the group spells a hyphen, which must be written as '-'")
            }
            Self::UnusedValue { value, .. } => write!(
                f,
                "the draft's order restores the group's value, {value:04X}, \
                 to a character that is encoded otherwise"
            ),
            Self::MisplacedCapital { found, .. } => {
                write!(f, "{found:?} is a capital, which only the last digit of a group may be")
            }
        }
    }
}

impl std::error::Error for Error {}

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
        Some(self.place())
    }
}
