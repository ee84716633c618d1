//! Yudit maps as a hurried implementer would read and apply them.

mod convert;
mod read;

use textpress::codec::Diagnostic;
use textpress::codec::yudit::Map;
use textpress::harness::{Answer, Direction, Implementation, Request};

use self::convert::Job;
use crate::planted::{Host, Set, bugs};

bugs! {
    OneSpaceMagic: "magic",
    VersionUnchecked: "magic",
    AnyOtherMagicIsNtoN: "magic",
    FreeAreaIgnored: "umap-header",
    EncodeTableAfterOneRow: "umap-layout",
    UmapInputCut: "umap-bounds",
    LowMinUnchecked: "umap-bounds",
    LowMaxOneTooFar: "umap-bounds",
    LowMaxExclusive: "umap-bounds",
    HighMinUnchecked: "umap-bounds",
    HighMaxOneTooFar: "umap-bounds",
    RowOneShort: "umap-index",
    ColumnsFirst: "umap-index",
    EncodeTableComputed: "umap-independent",
    ZeroCellIsNul: "umap-zero",
    CommentSizeIsAByte: "nton-header",
    OnlyDocumentedTypes: "other-types",
    SectionsBackToBack: "section-offsets",
    DirectionByPlace: "direction",
    SizeCodeMasked: "word-sizes size-fields",
    SizeCodePlusOne: "word-sizes size-fields",
    MachinesRefused: "machine-place",
    EntriesBackToBack: "entry-offsets",
    SubSizeIsAByte: "size-fields",
    OneSizeCodeForBoth: "size-fields",
    WideCommentSize: "entry-layout size-fields",
    SubSizeInWords: "entry-layout",
    TextAsUtf16: "characters",
    LastLineFeedTrimmed: "characters",
    ResultsCutTo16Bits: "whole-words",
    FirstSectionOnly: "chain-order",
    SectionsAreAlternatives: "chain-order",
    LookAheadConsumed: "look-ahead",
    FirstResultWordOnly: "key-to-result",
    EmptyResultWritesNothing: "empty-result",
    ZeroResultUnmapped: "zero-words",
    AlwaysAdvances: "no-progress",
    ChainStopsAtEnd: "end-of-input",
    PartialChainAccepted: "chain-order",
    ChainConsumesWholeKeys: "look-ahead chain-order",
    AllWordsSummed: "chain-sum",
    TermsJoinedByOr: "chain-sum",
    SumWrapsAt16Bits: "chain-sum whole-words",
    InputCutToKeyWidth: "word-sizes",
    ShortKeyBuffer: "size-fields",
    ZeroEndsKey: "zero-words",
    MatchLostAtEnd: "end-of-input",
    NeighbourOnly: "longest-match",
    EntryCountIsAByte: "key-to-result section-header",
    MostConsumedWins: "longest-match look-ahead",
    EmptyKeyIgnored: "empty-key",
    ShortestWins: "longest-match",
    GapEndsSearch: "longest-match",
    LastEqualKeyWins: "equal-keys",
    MatchesCutAtBufferEnd: "any-length",
    CharactersCutAtBufferEnd: "any-length",
    ResultsCutAtBufferEnd: "any-length",
    SectionCommentNotSkipped: "section-header",
    WideResultHalvesSwapped: "word-sizes",
    KeyBytesSigned: "key-to-result",
    LastEntryMissed: "key-to-result",
    HighMinNotSubtracted: "umap-index",
    CellsLittleEndian: "umap-index",
    TablesExchanged: "umap-layout",
    HighMaxExclusive: "umap-bounds",
    KeysLittleEndian: "word-sizes",
    EntryCommentSizeSigned: "entry-layout comments",
    FirstEntryMissed: "key-to-result",
    ChainReversed: "chain-order",
    ResultReversed: "key-to-result",
    DirectionInverted: "direction",
    LastWordsSummed: "chain-sum",
    LowMinNotSubtracted: "umap-index",
    LowMinExclusive: "umap-bounds",
    CellsSigned: "umap-index",
    LastSectionMissed: "section-offsets nton-header",
    KeySizeSigned: "size-fields",
    ConsumesOneWord: "look-ahead longest-match",
    KeysIgnoreCase: "key-to-result characters",
    ZeroEndsResult: "zero-words",
    TypeOneRefused: "map-type",
    SoffsetIsAByte: "umap-header",
    SoffsetCountsFromItsEnd: "umap-header",
    LowBoundsFirst: "umap-bounds",
    EncodeBoundsFirst: "umap-layout",
    DecodeTableSizeInCells: "umap-layout",
    HighMinExclusive: "umap-bounds",
    LowMaxUnchecked: "umap-bounds",
    RowOf256Cells: "umap-index",
    CellIndexNotDoubled: "umap-index",
    LowPartOfSevenBits: "umap-index umap-bounds",
    ZeroLowByteUnmapped: "umap-zero",
    DecodeTableComputed: "umap-independent",
    AsciiBypassesUmap: "characters umap-index",
    MagicInCapitals: "magic",
    NameNeedsNul: "name",
    CommentMustBeUtf8: "comments",
    CommentPaddedToFour: "nton-header",
    FontMapsReversed: "map-type",
    AtMostTwoSections: "nton-header section-offsets",
    SectionOffsetIn8Bits: "section-offsets",
    SectionCommentSizeIsAByte: "section-header comments",
    CountBeforeSpare: "section-header",
    WordSizesExchanged: "word-sizes",
    LengthCodesExchanged: "size-fields",
    WideKeysReadAsHalves: "word-sizes",
    SizeFieldsLittleEndian: "size-fields",
    ResultSizeSigned: "size-fields",
    ResultSizeInWords: "entry-layout",
    SubSizeComesFirst: "entry-layout",
    ResultsLittleEndian: "word-sizes",
    ResultWordsSigned: "word-sizes key-to-result",
    EntryOffsetIn8Bits: "entry-offsets",
    EmptyResultEntriesSkipped: "empty-result",
    EqualKeysRefused: "equal-keys",
    LastSectionOnly: "chain-order",
    LastKeyWordUnchecked: "key-to-result longest-match",
    KeyMustEndBeforeInput: "end-of-input",
    CutOffKeyMatches: "end-of-input",
    SearchComparesSignedBytes: "sorted-keys",
    LookAheadNotCompared: "look-ahead",
    LongestResultWins: "longest-match",
    EmptyKeyEndsSearch: "empty-key longest-match",
    AstralResultKeepsPlane: "characters whole-words",
    ResultsOfFourWords: "key-to-result",
    ChainSectionsStartTogether: "chain-order",
    ChainSkipsFailedSection: "chain-order",
    ChainTermsConcatenated: "chain-sum",
    ChainKeepsLastTerm: "chain-sum",
    SurrogatesInResultRefused: "surrogate-pairs",
    HighMaxUnchecked: "umap-bounds",
    NulEndsInput: "zero-words characters",
    WideCodeCutToFit: "whole-words",
    OnlyFirst1024WordsRead: "any-length",
    CarriageReturnsTrimmed: "characters",
    SoffsetLittleEndian: "umap-header",
    DecodeTableSizedByEncodeBounds: "umap-layout",
    BoundsAreSignedBytes: "umap-bounds",
    RowLengthFromHighBounds: "umap-index",
    BoundsJoinedByAnd: "umap-bounds",
    CellsLoseHighByte: "umap-index whole-words",
    MapTypeOfTwoBytes: "nton-header",
    SectionOffsetsFromArrayStart: "section-offsets",
    EntryOffsetsLackTheLast: "entry-offsets",
    CommentEndsAtNul: "comments",
    OtherDirectionEndsChain: "direction chain-order",
    SizeCodeTwoRefused: "word-sizes size-fields",
    KeySizeInWords: "entry-layout",
    KeyOf255BytesRefused: "size-fields",
    ResultLowByteSigned: "word-sizes key-to-result",
    LastResultWordOnly: "key-to-result",
    LookAheadEntriesSkipped: "look-ahead",
    NeverBacksOff: "longest-match",
    EmptyResultWritesKey: "empty-result",
    ChainConsumesLastMatchOnly: "chain-order",
    ChainRefusesEmptyTerm: "chain-sum empty-result",
    TextAsLatin1: "characters",
    WordLostEvery1024: "any-length",
    MiddleEqualKeyWins: "equal-keys",
    LowCheckedAgainstHighMin: "umap-bounds",
    RowOneLong: "umap-index",
    BoundsMinimaFirst: "umap-bounds",
    DecodeTableOneRowShort: "umap-layout",
    CellFfffUnmapped: "umap-zero",
    EmptyFreeAreaRefused: "umap-header",
    NameMustBeAscii: "name",
    TypeThreeRefused: "map-type",
    SectionCommentPaddedToEven: "section-header",
    ResultSizeIsAByte: "size-fields",
    KeyLowByteSigned: "word-sizes key-to-result",
    ResultsReadAtKeyWidth: "word-sizes",
    EntryOffsetsRoundedToEven: "entry-offsets",
    ResultSizeBeforeKey: "entry-layout",
    ZeroSubSizeMeansWholeKey: "look-ahead no-progress",
    ControlCharactersDropped: "characters",
    LookAheadOfOneWordAtMost: "look-ahead",
    EmptyResultUnmapped: "empty-result",
    ZerosDroppedFromResult: "zero-words",
    ChainOfTwoSectionsAtMost: "chain-order",
    SumSkipsFirstTerm: "chain-sum",
    SearchEndsAtFirstMiss: "longest-match",
    LastWordOfInputLost: "end-of-input",
    LastBufferNotFlushed: "any-length",
    HighCheckedAgainstLowMin: "umap-bounds",
    CellIndexInAByte: "umap-index",
    EncodeTakesDecodeLowBounds: "umap-layout umap-bounds",
    RowsCountedFromHighMax: "umap-index",
    DecodeTablePaddedToFour: "umap-layout",
    ZeroLowPartOutside: "umap-bounds",
    CommentSizeCountsItself: "nton-header",
    EmptySectionRefused: "section-header",
    SectionsKeyedByName: "name",
    ResultSizeOfSevenBits: "size-fields",
    WideKeyHalvesSwapped: "word-sizes",
    ResultBytesSigned: "word-sizes key-to-result",
    SubSizeDividedByResultWidth: "entry-layout look-ahead",
    SectionsWithMachineSkipped: "machine-place",
    EntryCommentSizeOfTwoBytes: "entry-layout",
    SpacesDropped: "characters",
    LookAheadLosesAWord: "look-ahead",
    EmptyResultWritesQuestionMark: "empty-result",
    ResultRepeatsFirstWord: "key-to-result",
    ChainRepeatsFirstSection: "chain-order",
    TermsJoinedByShift: "chain-sum",
    LookupSeesThreeWords: "longest-match",
    InputCutTo16Bits: "characters word-sizes",
    OutputBufferOverwritten: "any-length",
}

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["yudit"], ALL, |bugs| {
        Hurried(Set::of(bugs.into_iter().map(|bug| bug as usize)))
    })]
}

#[test]
fn a_sample_of_the_bugs_is_caught() {
    hosts().iter().for_each(Host::assert_sample_caught);
}

struct Hurried(Set);

impl Hurried {
    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    fn either<T>(&self, bug: Bug, wrong: T, right: T) -> T {
        if self.has(bug) { wrong } else { right }
    }
}

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let job = Job {
            file: request.file("map").unwrap(),
            encodes: request.direction() == Direction::Encode,
            passes: request.option("unmapped") == Some("pass"),
            input: request.input(),
        };
        // It borrows the checks of a map in which no bug is planted.
        let is_own_check = |kind| matches!(kind, "bad-magic" | "bad-size-code");
        let is_sound =
            Map::read(job.file).map_or_else(|error| is_own_check(error.kind()), |_| true);
        let is_wide = || self.open(&job).is_some_and(|(code_bytes, _)| code_bytes > 1);
        if request.has_option("unmapped") && (!job.passes || is_wide()) {
            return Answer::Unsupported;
        }
        is_sound.then(|| self.convert(&job)).flatten().ok_or("refused").into()
    }

    fn takes_option(&self, name: &str) -> bool {
        matches!(name, "map" | "unmapped")
    }
}
