//! The ways in which the files of known writers differ from the annexes.

use std::fmt;

/// A departure from the format that other writers make, and that can be read without a guess.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileDialect {
    /// The length field counts bits when there is no padding.
    LengthInBits,
    /// A payload that fills its last byte is followed by a whole byte of padding.
    PadOfEight,
    /// A zero at the very end is written as the symbol 2.
    FinalTwo,
}

impl fmt::Display for FileDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LengthInBits => "length-in-bits (the length field counts bits, not bytes)",
            Self::PadOfEight => "pad-8 (the payload ends in a whole byte of padding)",
            Self::FinalTwo => "final-2 (the last zero is written as the symbol 2)",
        })
    }
}

/// What a [`Decoder`](super::diropqlz::Decoder) does on meeting a [`FileDialect`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tolerance {
    /// It refuses the file, naming the dialect.
    #[default]
    Strict,
    /// It reads the file, and lists the dialect in its [`Decoded`](super::diropqlz::Decoded).
    Lenient,
}
