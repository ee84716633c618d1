//! GSM 03.42 with the built-in sets, written in a hurry.

mod header;
mod stream;
mod tables;
mod text;
mod tree;

use textpress::harness::{Answer, Direction, Implementation, Reference, Request, Suite, Verdict};

use crate::planted::{Host, Set, bugs};
use Bug::*;

bugs! {
    // The header.
    HighNibbleFirst: "header-extensions",
    LastNibbleWins: "header-extensions",
    LanguageReplaced: "header-language",
    ValuesAreOctets: "header-extensions",
    RowAlwaysWins: "header-row",
    DictionaryOnByDefault: "parameter-sets",
    ReservedTypeSkipped: "header-reserved",
    ReservedCharsetAccepted: "header-reserved",
    UnknownLanguageAccepted: "parameter-sets header-reserved",
    UnknownIdAccepted: "header-reserved parameter-sets",
    SetsInAnyCharset: "parameter-sets",
    ExtensionValueOfThreeBits: "header-extensions",
    OneExtensionOnly: "header-extensions",
    CharsetAlwaysWins: "header-row",
    IdTypesExchanged: "header-ids",
    HuffmanIdIgnored: "header-ids",
    PunctuatorOffByDefault: "parameter-sets",
    NibblesNotShifted: "header-extensions header-language",
    CodePageNumbersExchanged: "header-charset",
    ZeroCharsetMeansDefault: "header-charset",
    // The footer, and the end of the data.
    NoFooterAfterFullOctet: "footer-own-octet",
    FiveTakesAnOctet: "footer-shared",
    FooterNotMasked: "footer-unused",
    HeaderAloneAccepted: "stream-structure",
    LoneCountAccepted: "footer-own-octet",
    CutCodeIgnored: "data-complete",
    FieldsPaddedWithZeros: "data-complete",
    SixSharesAnOctet: "footer-own-octet",
    CountOfTwoBits: "footer-shared footer-own-octet",
    UnusedBitsMustBeZero: "footer-unused",
    FooterAlwaysOwnOctet: "footer-shared",
    EmptyMessageRefused: "stream-structure footer-own-octet",
    // Character sets.
    PoundIsTwo: "charset-conversion",
    SmallCedilla: "charset-conversion",
    BetaForSharpS: "charset-conversion",
    Cp850Is437: "charset-conversion header-charset",
    EscapeIsACharacter: "charset-failure",
    QuestionMarkForUnknown: "charset-failure",
    FirstRowIgnored: "ucs2-first-row",
    RowNotCounted: "huffman-options",
    RowOfSevenBits: "ucs2-row-change",
    UnderscoreAtAsciiPlace: "charset-conversion",
    SlashedOCasesExchanged: "charset-conversion",
    Cp850HasEuro: "charset-conversion",
    TildeAndCaretExchanged: "gsm-extension",
    EscapeNotWritten: "gsm-extension",
    UnknownExtensionIsSpace: "gsm-escape-fallback",
    UnknownCharacterDropped: "charset-failure",
    AstralCutTo16Bits: "charset-failure",
    FirstRowAlwaysSent: "ucs2-first-row",
    RowJoinedByOr: "ucs2-row-change",
    LowOctetSigned: "ucs2-low-octets",
    // Huffman coding.
    BitsInverted: "huffman-code",
    KeywordLeafKept: "huffman-initial-leaves",
    OneFrequencyTable: "huffman-initial-leaves english-frequencies",
    TiesSortedByValue: "huffman-build english-frequencies",
    ParentBeforeEquals: "huffman-build",
    EscapeCounted: "huffman-new-character",
    ControlsNotCounted: "huffman-options",
    EightBitsFrom127: "huffman-new-character",
    WeightOfV: "english-frequencies",
    WeightOfE: "english-frequencies",
    CodeOf16Bits: "huffman-code",
    NoRescale: "huffman-rescale",
    RescaleEarly: "huffman-rescale",
    RescaleLate: "huffman-rescale",
    RescaleBeforeSplit: "huffman-rescale",
    RescaleOnce: "huffman-rescale",
    RescaleOnCharacters: "huffman-rescale",
    HalvedDown: "huffman-rescale",
    NewLeafAfterOld: "huffman-new-character",
    EightBitEscapeAddsNothing: "huffman-new-character",
    SwapsPastEquals: "huffman-update",
    SwapSearchOneShort: "huffman-update",
    PAndCExchanged: "english-frequencies",
    RowLeafKept: "huffman-initial-leaves",
    TransitionsNotCounted: "huffman-options",
    CodeWrittenFromLeaf: "huffman-code",
    // Keywords.
    IdsFromOne: "keywords-fields",
    CasesSwapped: "keywords-case",
    KeywordLosesSpace: "english-keywords",
    KeywordGapClosed: "english-keywords",
    PartialFromThreshold: "keywords-partial",
    PartialClamped: "keywords-partial",
    LongLengthOfFiveBits: "keywords-partial",
    PrefixUnused: "keywords-prefix",
    PrefixCountsToThreshold: "keywords-threshold",
    KeywordsOnlyAtWordStart: "keywords-choice",
    PartialNeverTried: "keywords-choice keywords-partial",
    PartialNeedsSeven: "keywords-threshold",
    PrefixNotConsumed: "keywords-prefix",
    LowerCaseOfTwoBits: "keywords-case keywords-fields",
    KeywordsOutOfOrder: "english-keywords",
    PartialBitBeforePrefix: "keywords-fields",
    DecoderDropsPrefix: "keywords-expansion keywords-prefix",
    // Character groups.
    TransitionsByName: "groups-symbols",
    FormFeedIsDollar: "english-groups",
    KeywordResetsGroup: "groups-keyword",
    NoLiterals: "groups-literal",
    SharedJoinsRun: "groups-change groups-literal",
    LastHeldIsLost: "groups-literal",
    ParenthesesExchanged: "english-groups",
    ChangeNeedsThree: "groups-change",
    LiteralFolded: "groups-literal",
    KeywordTextUnfolded: "groups-keyword",
    // Punctuation.
    SemicolonForgotten: "punctuation-implied-space",
    CarriageReturnForgotten: "punctuation-sentence-case",
    NineForgotten: "punctuation-no-separator",
    AsciiCaseOnly: "case-conversion",
    GermanRaisesI: "punctuation-word-case",
    StopNotDoubled: "punctuation-terminator",
    AllStopsStripped: "punctuation-terminator",
    CaseIgnoresCharset: "case-conversion",
    LeadingSpaceKept: "punctuation-spaces",
    TrailingSpaceKept: "punctuation-spaces",
    ColonEndsSentence: "punctuation-sentence-case",
    LineFeedWantsSpace: "punctuation-implied-space",
    LoneINotLowered: "punctuation-word-case",
    AnyLoneCapitalLowered: "punctuation-word-case",
    SpaceBeforeDigits: "punctuation-no-separator",
    LastMarkDropped: "punctuation-terminator",
    // Across the stages.
    RowNotRemembered: "ucs2-row-change",
    OnlyLeavesSwap: "huffman-update",
    PrefixAfterWord: "keywords-expansion keywords-prefix",
    ReturnNeedsTwo: "groups-return",
    BracketsSwapped: "gsm-extension",
    ColonForgotten: "punctuation-implied-space",
    FirstLetterNotRaised: "punctuation-sentence-case",
    ThresholdOfFive: "keywords-threshold",
    CapitalsNeverMatch: "keywords-case keywords-choice",
    GermanIsCp437: "parameter-sets",
    FlagsExchanged: "header-first-octet",
    LanguageOfThreeBits: "header-first-octet",
    EuroMisplaced: "gsm-extension",
    CountIsOfUnusedBits: "footer-shared footer-own-octet",
    IdOfEightBits: "keywords-fields",
    QuestionMarkEndsNothing: "punctuation-sentence-case punctuation-terminator",
    SpacesNotMerged: "punctuation-spaces",
    GroupLastsOneCharacter: "groups-change groups-fold",
    LiteralBitsReversed: "huffman-new-character",
    RowLastsOneCharacter: "ucs2-row-change ucs2-low-octets",
    PrefixBitInverted: "keywords-fields keywords-prefix",
    ShortLengthOfFourBits: "keywords-partial",
    CapitalizedReadAsLower: "keywords-case keywords-expansion",
    AtSignIsNul: "charset-conversion",
    NoStopAdded: "punctuation-terminator",
    EnglishUntrainedByDefault: "parameter-sets",
    KnownCharactersNotCounted: "huffman-options huffman-update",
    ExtensionTypeOfTwoBits: "header-extensions",
    GroupFlagIgnored: "header-first-octet",
    KeywordFlagAloneSuffices: "header-zero-id",
    FiveReadAsOwnOctet: "footer-shared",
    OwnOctetLacksCount: "footer-own-octet",
    CurrencySignIsDollar: "charset-conversion",
    CaretSeptetInDecimal: "gsm-extension",
    OldRowSent: "ucs2-row-change",
    NewLeafNotCounted: "huffman-new-character",
    SwapsWithNeighbourOnly: "huffman-update",
    CountedBeforeWritten: "huffman-update huffman-code",
    WeightOfD: "english-frequencies",
    GroupFrequenciesAlways: "huffman-initial-leaves",
    NoKeywordAfterKeyword: "keywords-choice",
    IdSentLowBitFirst: "keywords-fields",
    PartialLengthSentWhole: "keywords-partial",
    BusinessMisspelt: "english-keywords",
    LastCapitalStaysSmall: "keywords-case",
    TransitionsReadFromBase: "groups-symbols",
    GroupDigitsExchanged: "english-groups",
    LastPairStaysLiteral: "groups-change",
    CapitalWaitsForALetter: "punctuation-sentence-case",
    AnyFinalIRaised: "punctuation-word-case",
    StopAlwaysAdded: "punctuation-terminator",
    PunctuationFlagIgnored: "header-first-octet",
    RowOfOneNibble: "header-row header-extensions",
    ExtensionJoinedToDefault: "header-extensions",
    ZeroCountReadAsEight: "footer-own-octet",
    CutLiteralIgnored: "data-complete",
    PiAndPsiExchanged: "charset-conversion",
    BackslashSeptetIsAscii: "gsm-extension",
    TwoEscapesShowAnEscape: "gsm-escape-fallback",
    RowZeroNeverAnnounced: "ucs2-row-change",
    HalvedPlusOne: "huffman-rescale",
    NewParentHasNoWeight: "huffman-new-character",
    KeywordsNotCounted: "huffman-options",
    WeightOfT: "english-frequencies",
    UpdateFollowsOldParent: "huffman-update",
    CapitalizedNeverMatches: "keywords-case keywords-choice",
    PrefixTakesTheCapital: "keywords-expansion keywords-case",
    PartialKeepsWholeWord: "keywords-partial keywords-expansion",
    KeywordGainsSpace: "english-keywords",
    EncoderKeywordResetsGroup: "groups-keyword",
    ReturnNotRemembered: "groups-return",
    GroupSignsExchanged: "english-groups",
    ExclamationWantsNoSpace: "punctuation-implied-space",
    ZeroForgotten: "punctuation-no-separator",
    FirstLetterNotLowered: "punctuation-sentence-case",
    GroupIdIgnored: "header-ids",
    GroupsOffByDefault: "parameter-sets",
    CharsetThreeReserved: "header-charset header-reserved",
    OwnCountInHighBits: "footer-own-octet",
    SharedCountFollowsData: "footer-shared",
    Cp437AccentsExchanged: "charset-conversion",
    FormFeedExtensionMissing: "gsm-extension",
    LowOctetOfSevenBits: "ucs2-low-octets",
    RowReadLowBitFirst: "ucs2-row-change",
    RescaleAt0x4000: "huffman-rescale",
    EscapesExchanged: "huffman-new-character",
    ParentsAppended: "huffman-build",
    SwapsOnlyAtTheLeaf: "huffman-update",
    LeafOfKMissing: "english-frequencies",
    KeywordAtTheEndMissed: "keywords-choice",
    PartialNeedsFive: "keywords-threshold",
    PrefixRequired: "keywords-prefix",
    IdBeforeCase: "keywords-fields",
    FirstOfRunNotFolded: "groups-change groups-fold",
    LastColumnNotUnfolded: "groups-fold",
    AnyOtherGroupJoinsRun: "groups-change groups-literal",
    LineFeedEndsNothing: "punctuation-sentence-case punctuation-terminator",
    AnyLoneLetterRaised: "punctuation-word-case",
    LastStopKept: "punctuation-terminator",
}

/// An implementation with none of these is spared the long cases, which keeps the tests quick.
const NEED_A_LONG_CASE: [Bug; 10] = [
    CodeOf16Bits,
    NoRescale,
    RescaleEarly,
    RescaleLate,
    RescaleBeforeSplit,
    RescaleOnce,
    RescaleOnCharacters,
    HalvedDown,
    HalvedPlusOne,
    RescaleAt0x4000,
];

pub fn hosts() -> Vec<Host> {
    let build = |bugs: Vec<Bug>| Hurried::new(&bugs, None);
    vec![Host::new(&["gsm0342"], ALL, build)]
}

#[test]
fn a_sample_of_the_bugs_is_caught() {
    hosts().iter().for_each(Host::assert_sample_caught);
}

#[test]
fn a_rival_reading_is_named_and_not_failed() {
    for (rival, flag) in [
        (Rival::LoneLeafCostsABit, "(--tree-start zero-bit)"),
        (Rival::GsmKeepsEightBitEscape, "(--tree-start both-escapes)"),
        (Rival::NewCountedTwice, "(--new-weight 2)"),
    ] {
        let (suite, follower) =
            (Suite::built_in().select(["gsm0342"]).unwrap(), Hurried::new(&[], Some(rival)));
        for report in [suite.check(&follower), suite.diff("gsm0342", 1, 100, &follower).unwrap()] {
            assert!(report.passed() && report.to_string().contains(flag), "{rival:?}: {report}");
        }
    }
}

#[test]
fn one_prefix_selects_the_cases_of_the_mandatory_mode() {
    let report = Suite::built_in().select(["gsm0342"]).unwrap().check(&MandatoryOnly);
    for (id, verdict) in report.verdicts() {
        assert_eq!(id.starts_with("gsm0342/mandatory/"), verdict == Verdict::Passed, "{id}");
    }
}

/// The least that the document asks of an implementation.
struct MandatoryOnly;

impl Implementation for MandatoryOnly {
    fn answer(&self, request: &Request) -> Answer {
        match (request.direction(), request.input()) {
            (Direction::Encode, _) | (_, [] | [0x78, ..]) => Reference.answer(request),
            _ => Answer::Unsupported,
        }
    }

    fn takes_option(&self, _: &str) -> bool {
        false
    }
}

/// The number of UCS2 among the character sets, which no header can give.
const UCS2: usize = usize::MAX - 1;

struct Mode {
    length: usize,
    language: usize,
    charset: usize,
    row: usize,
    trained: bool,
    keywords: bool,
    punctuation: bool,
    groups: bool,
}

/// Another defensible reading of the document, which is no bug.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rival {
    LoneLeafCostsABit,
    GsmKeepsEightBitEscape,
    NewCountedTwice,
}

#[derive(Clone, Copy)]
struct Hurried {
    bugs: Set,
    rival: Option<Rival>,
}

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        if request.input().len() > 2000 && !self.takes_long_cases() {
            return Answer::Unsupported;
        }
        let output = match request.direction() {
            Direction::Encode => {
                self.encode(request.option("header").unwrap_or("78"), request.input())
            }
            Direction::Decode => self.decode(request.input()),
        };
        output.ok_or("refused").into()
    }

    fn takes_option(&self, name: &str) -> bool {
        name == "header"
    }
}

impl Hurried {
    fn new(planted: &[Bug], rival: Option<Rival>) -> Self {
        Self { bugs: Set::of(planted.iter().map(|&bug| bug as usize)), rival }
    }

    fn has(self, bug: Bug) -> bool {
        self.bugs.has(bug as usize)
    }

    fn follows(self, rival: Rival) -> bool {
        self.rival == Some(rival)
    }

    fn takes_long_cases(self) -> bool {
        (self.bugs, self.rival) == (Set::default(), None)
            || NEED_A_LONG_CASE.into_iter().any(|bug| self.has(bug))
    }

    fn encode(self, header: &str, input: &[u8]) -> Option<Vec<u8>> {
        let octet = |at| u8::from_str_radix(&header[at..at + 2], 16).unwrap();
        let header: Vec<_> = (0..header.len()).step_by(2).map(octet).collect();
        let mode = self.header(&header)?;
        let values = match str::from_utf8(input) {
            _ if mode.charset == 0 => input.iter().map(|&byte| byte.into()).collect(),
            Ok(text) if mode.punctuation => self.values(&mode, &self.strip(&mode, text))?,
            text => self.values(&mode, text.ok()?)?,
        };
        Some([header, self.compress(&mode, &values)].concat())
    }

    fn decode(self, stream: &[u8]) -> Option<Vec<u8>> {
        let mode = self.header(stream)?;
        let values = self.decompress(&mode, &stream[mode.length..])?;
        if mode.charset == 0 {
            return Some(values.iter().map(|&value| value as u8).collect());
        }
        let text = self.text(&mode, &values)?;
        Some(if mode.punctuation { self.restore(&mode, &text) } else { text }.into_bytes())
    }
}
