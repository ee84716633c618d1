//! The two places where the document gives Huffman coding more than one defensible reading.
//!
//! A stream does not say which reading wrote it, so both ends must be told the same one.

/// How the tree of a stream in the GSM alphabet starts.
///
/// Section 6.7.2 leaves the mandatory mode's tree with a single leaf, the symbol that introduces a
/// new character. The example in section 4.1 spends one bit on that symbol. No real stream has
/// shown which is meant. `docs/gsm0342.md` calls the default reading T3.
///
/// ```
/// use textpress::codec::gsm0342::{Header, Settings, TreeStart};
///
/// let stream = |start| Settings::default().tree_start(start).encode_with(&Header::default(), "AAA");
/// assert_eq!(stream(TreeStart::EmptyCode)?, [0x78, 0x82, 0x81]);
/// assert_eq!(stream(TreeStart::ZeroBit)?, [0x78, 0x41, 0x42]);
/// assert_eq!(stream(TreeStart::BothEscapes)?, [0x78, 0xC1, 0x83]);
/// # Ok::<(), textpress::codec::gsm0342::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TreeStart {
    /// The code of a single leaf has no bits.
    #[default]
    EmptyCode,
    /// The code of a single leaf is the bit 0.
    ZeroBit,
    /// The tree keeps the symbol that introduces a character from 128, so it has two leaves.
    BothEscapes,
}

/// The weight of a character's leaf after the character's first use.
///
/// Tables 28 and 29 update the tree after adding a leaf, although adding it has updated the tree
/// already. The example in section 4.1 has one update. `docs/gsm0342.md` calls that reading T1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NewWeight {
    /// The tree is updated once, as in the example.
    #[default]
    One,
    /// The tree is updated twice, as the tables have it.
    Two,
}

/// One choice for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    pub tree_start: TreeStart,
    pub new_weight: NewWeight,
}
