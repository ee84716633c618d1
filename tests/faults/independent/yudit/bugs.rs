//! The mistakes that can be switched on.

use crate::planted::Set;

#[derive(Clone, Copy)]
pub(super) struct Bugs(Set);

impl Bugs {
    pub fn of(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    pub fn on(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }
}

crate::planted::bugs! {
    /// The magic of a UMAP is spelt with one space.
    MagicOneSpace: "magic",
    /// A name that fills its field is refused for want of a NUL.
    NameNeedsNul: "name",
    /// SOFFSET is kept in a byte.
    SoffsetInAByte: "umap-header",
    /// The decode table is passed over by its number of cells, not of bytes.
    EncodeTableAtCellCount: "umap-layout",
    /// The high part of a word is masked to a byte before it meets the bounds.
    HighPartMasked: "umap-bounds",
    /// LOW_MAX is taken to lie outside the table.
    LowMaxExclusive: "umap-bounds",
    /// The high part is not compared with HIGH_MAX.
    HighMaxUnchecked: "umap-bounds",
    /// Rows are counted from 0, not from HIGH_MIN.
    HighMinNotSubtracted: "umap-index",
    /// The index of a cell lacks the + 1 in the length of a row.
    RowOneShort: "umap-index",
    /// A cell is read as a signed number.
    CellSignExtended: "umap-index",
    /// A cell of 0 is given as a result.
    ZeroCellIsResult: "umap-zero",
    /// The size of the file's comment is trusted.
    FileCommentUnchecked: "damaged nton-header",
    /// A map type above 3 is refused.
    UnknownTypeRefused: "other-types",
    /// A section is read from where the entries of the last one ended, not from its offset.
    SectionsBackToBack: "section-offsets",
    /// Sections are assumed to decode and encode by turns.
    DirectionByPlace: "direction",
    /// The size of a section's comment is read, but the comment is not passed over.
    SectionCommentNotSkipped: "section-header comments",
    /// Every size code above 0 gives results of 16-bit words.
    ResultWordsAtMost16Bits: "word-sizes",
    /// The offset of a state machine is counted from the start of the section.
    MachineFromSectionStart: "machine-place",
    /// Only the last offset of the entries is checked.
    EntryOffsetsUnchecked: "damaged entry-offsets",
    /// The loop over the entries stops one early.
    LastEntryDropped: "key-to-result entry-offsets",
    /// The first entry is assumed to open the data area.
    FirstEntryAtZero: "entry-offsets",
    /// The check of the order wants each key to be above the last.
    EqualKeysRefused: "equal-keys sorted-keys",
    /// SUB_SIZE is always read as one byte.
    SubSizeOneByte: "size-fields",
    /// RESULT_SIZE is read with the width of KEY_SIZE.
    ResultSizeByKeyCode: "size-fields",
    /// The comment of an entry must be UTF-8.
    CommentMustBeUtf8: "comments",
    /// SUB_SIZE is taken as a number of words.
    SubSizeAsWords: "entry-layout look-ahead",
    /// A size field of one byte is read as signed.
    SizeByteSigned: "size-fields",
    /// The upper half of a 32-bit word is shifted by 8.
    UpperHalfShiftedBy8: "word-sizes",
    /// The machine is fed the low nibble of each byte first.
    LowNibbleFirst: "machine-cells",
    /// A match by the machine consumes all that the walk read.
    WalkedWordsConsumed: "machine-match",
    /// What is held back at the end of a block is dropped when the next is read.
    HeldBackDropped: "any-length",
    /// A result is copied only up to its first 0.
    ResultEndsAtZero: "zero-words",
    /// An empty result writes nothing.
    EmptyResultIsNothing: "empty-result",
    /// A match that consumes nothing is written, and made to consume a word.
    NoProgressStillMatches: "no-progress",
    /// A later section that fails ends the chain with the sum so far.
    PartOfChainAccepted: "chain-order",
    /// The place in a chain is set to what a section consumed, not advanced by it.
    ChainPlaceAssigned: "chain-order",
    /// The terms of a chain are joined by OR.
    TermsJoinedByOr: "chain-sum",
    /// The sum of a chain is kept in 16 bits.
    SumIn16Bits: "chain-sum whole-words",
    /// A match consumes KEY_SIZE.
    WholeKeyConsumed: "look-ahead",
    /// An input word is cut to the width of the keys.
    InputCutToKeyWidth: "word-sizes",
    /// The empty key is never tried.
    EmptyKeyIgnored: "empty-key",
    /// The search fails if the input ends while a longer key is still possible.
    MatchLostAtEnd: "end-of-input",
    /// The last of equal keys is taken.
    LastEqualKeyWins: "equal-keys",
    /// The best match is overwritten even by a step that completes no key.
    ShorterMatchForgotten: "longest-match",
    /// The search stops at the first complete key.
    FirstMatchTaken: "longest-match",
    /// The search compares the bytes of keys as signed.
    KeyBytesSigned: "sorted-keys",
    /// The end of a block holds back one item too few.
    HeldBackOneShort: "any-length",
    /// A surrogate pair is joined without adding 0x10000.
    PairLacksBase: "surrogate-pairs",
    /// The range of low surrogates leaves out its last value.
    LastLowSurrogateLeftOut: "surrogate-pairs",
    /// U+0800 is written in two bytes.
    TwoByteLimitInclusive: "characters",
    /// A line feed that ends the text is trimmed before encoding.
    LastLineFeedTrimmed: "characters",
    /// The encoder writes only the first code of a result.
    OneCodeOfResult: "key-to-result",
    /// A result that is too wide for a code is cut to fit.
    WideResultCut: "whole-words",
    /// The low part is not compared with LOW_MAX, so it runs into the next row.
    LowMaxUnchecked: "umap-bounds",
    /// The four bounds are read as both minima, then both maxima.
    BoundsMinimaFirst: "umap-bounds",
    /// The file's comment is taken to be padded to a multiple of four bytes.
    FileCommentPadded: "nton-header comments",
    /// A section with no entries is refused.
    EmptySectionRefused: "section-header",
    /// The search takes a word of 0 for the end of the input.
    InputEndsAtZero: "zero-words",
    /// A chain adds the last word of each result.
    TermIsLastWord: "chain-sum",
    /// The largest word that a key can hold is taken to be too wide.
    LargestWordTooWide: "word-sizes",
}
