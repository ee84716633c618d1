//! The four parts of the algorithm that have parameter sets.

/// A processor whose parameter set a header chooses by ID.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Processor {
    /// Adaptive Huffman coding, which is always on.
    Huffman,
    /// References to a dictionary.
    Keywords,
    /// Dropping the spaces, capitals and full stop that a sentence implies. It is lossy.
    Punctuation,
    /// Folding capitals, digits and signs onto a base group of characters.
    Groups,
}

impl Processor {
    pub(crate) const ALL: [Self; 4] =
        [Self::Huffman, Self::Keywords, Self::Punctuation, Self::Groups];

    pub(crate) const fn set_name(self) -> &'static str {
        match self {
            Self::Huffman => "Huffman initialization",
            Self::Keywords => "keyword dictionary",
            Self::Punctuation => "punctuator",
            Self::Groups => "character group",
        }
    }

    /// Its bit in the first octet of a header.
    pub(super) const fn flag(self) -> u8 {
        match self {
            Self::Huffman => 0,
            Self::Groups => 1,
            Self::Keywords => 2,
            Self::Punctuation => 4,
        }
    }
}
