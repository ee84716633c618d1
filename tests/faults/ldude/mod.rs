//! DUDE and LDUDE as a hurried implementer would write them from the draft.

#[path = "../../../src/codec/ldude/han_frequency.rs"]
mod han_frequency;
mod order;
mod program;

use self::program::Hurried;
use crate::planted::{Host, bugs};

bugs! {
    // In the differences and their digits.
    StartsAtZero: "initial-value",
    AlphabetHasL: "alphabet",
    NumeralsStartAtOne: "alphabet",
    HyphenBecomesPrevious: "hyphen",
    HyphenResetsPrevious: "hyphen",
    HyphenByLowByte: "hyphen",
    ZeroHasNoDigit: "nybbles",
    SixteenIsOneDigit: "nybbles",
    AtMostFiveDigits: "nybbles",
    EncodesUtf16: "scalar-values",
    StopsAt256: "any-length",
    PreviousLostEvery4096Read: "any-length",
    DigitLostEvery8192Written: "any-length",
    LowerCasesText: "as-given",
    RefusesCapitals: "flag case-insensitive",
    FoldsBySettingABit: "foreign-character",
    FoldsByUnicode: "foreign-character",
    ReadsZeroAsDigit: "foreign-character",
    SkipsForeignCharacters: "foreign-character",
    DropsCutOffGroup: "whole-groups",
    HyphenInterruptsGroup: "whole-groups",
    AcceptsLeadingZero: "unique-length",
    ChecksOnlyFirstGroup: "unique-length",
    AcceptsSpelledHyphen: "unique-hyphen",
    WrapsAt32Bits: "overflow",
    MasksTo21Bits: "overflow",
    // In how a reordering is used, or in its tables.
    ReordersInitialValue: "initial-value",
    PreviousNotReordered: "difference",
    HyphenTestedAfterReordering: "hyphen",
    LatinRunOneShort: "latin-runs",
    LatinRunOneLong: "latin-runs unmoved",
    LatinSwapsOneWay: "latin-runs latin-letters",
    LatinOnlyAsInProse: "latin-runs",
    CapitalsNotSwapped: "latin-letters",
    NoRotation: "hangul-rotation",
    RotationOffByOne: "hangul-rotation",
    HangulEndsAsInProse: "hangul-range",
    HangulOneShort: "hangul-range",
    LeadRanksExchanged: "hangul-ranks",
    TrailRanksExchanged: "hangul-ranks",
    HanStartsLate: "han-list",
    HanListTypo: "han-list",
    HanListEndsAt2048: "han-list",
    HanLastSwapWins: "han-list han-displaced",
    HanPlacesStay: "han-displaced",
    // In ldude alone.
    HanNotRepaired: "restored",
    RepairIgnoresExamples: "restored",
    // In ldude-draft alone.
    MendsVowelRank: "draft-hangul",
    MendsTrailRank: "draft-hangul",
    HanRestoredByInverse: "draft-han",
    AcceptsUnusedValue: "unique-value",
    // Seen only with options.
    FlagOnFirstDigit: "flag",
    FlagOnEveryDigit: "flag",
    FlagFromAnyDigit: "flag",
    FlagSticksToHyphen: "flag",
    FlagChangesLetter: "flag",
    CaseNeverCounts: "case-sensitive",
    CaseRefusesFlags: "case-sensitive",
    CaseChecksOnlyFirstDigit: "case-sensitive",
    FlagNeverCleared: "flag",
    ListReadsFourDigits: "code-point-list",
    ListWrittenInDecimal: "code-point-list",
    RefusesNul: "scalar-values",
    ListNumberWraps: "overflow",
    FlagFromFirstDigit: "flag",
    ListSplitsOnSpacesOnly: "code-point-list",
    ListFlagsInverted: "code-point-list flag",
    // More in ldude.
    NybblesLowestFirst: "nybbles",
    PreviousSetOnlyOnce: "difference",
    TrailingHyphenDropped: "hyphen",
    HanPlacesStartLate: "han-list han-displaced",
    DecodesTo16Bits: "scalar-values",
    DifferenceBySubtraction: "difference",
    LeadingHyphenDropped: "hyphen",
    VowelRanksExchanged: "hangul-ranks",
    RotatesBy1000: "hangul-rotation",
    ContinuationBitInverted: "nybbles",
    UnderscoreIsAHyphen: "hyphen",
    AlphabetHasO: "alphabet",
    CombiningRunMissing: "latin-runs",
    LatinPairTypo: "latin-letters",
    HangulStridesExchanged: "hangul-ranks",
    RotatesBackwards: "hangul-rotation",
    DecoderNeverRestores: "restored difference",
    DecoderKeepsCodeAsPrevious: "difference",
    DoubleHyphenReadAsOne: "hyphen",
    DifferenceIn16Bits: "difference scalar-values",
    AtLeastTwoDigits: "nybbles",
    LeadingDigitsLoseABit: "nybbles",
    HanEntriesExchanged: "han-list han-displaced",
    HangulStartsLate: "hangul-range",
    LatinRunMisplaced: "latin-runs",
    DecoderStartsAtZero: "initial-value",
    DropsCombiningMarks: "as-given",
    LastTrailRankedFirst: "hangul-ranks",
    StartsAtDecimal60: "initial-value",
    EncoderStartsAtLetterA: "initial-value",
    DecoderKeepsHyphenAsPrevious: "hyphen",
    EncoderSpellsHyphen: "hyphen",
    DecoderDropsHyphens: "hyphen",
    RefusesLeadingHyphen: "hyphen",
    DecoderAddsDifference: "difference",
    EncoderKeepsDifferenceAsPrevious: "difference",
    DecoderNeverUpdatesPrevious: "difference",
    PreviousIn16Bits: "difference scalar-values",
    RefusesZeroDifference: "nybbles unique-length",
    RefusesInnerZero: "nybbles unique-length",
    FullByteTakesThreeDigits: "nybbles",
    OnlyFirstDigitContinues: "nybbles",
    InnerZerosSkipped: "nybbles",
    DecoderShiftsByFive: "nybbles",
    SixteenEndsGroup: "nybbles",
    AlphabetHasZBeforeY: "alphabet",
    NineIsNoDigit: "alphabet",
    ReadsLAsDigit: "foreign-character",
    StopsAtDot: "foreign-character",
    SkipsSpacesInLabel: "foreign-character",
    CutOffGroupCompleted: "whole-groups",
    DecoderStopsAt63: "any-length",
    EncodesUtf8Bytes: "scalar-values",
    DigitsCountedFromValue: "nybbles",
    SharpSSpelledOut: "as-given",
    HyphenDiscardsGroup: "whole-groups",
    KeepsSixDigits: "overflow",
    LastLatinRunMissing: "latin-runs",
    LatinRunTargetsExchanged: "latin-runs",
    FirstLatinRunOf32: "latin-runs",
    LatinRangeEndsAtFf: "latin-runs",
    LastCapitalPairMissing: "latin-letters",
    LetterTargetsExchanged: "latin-letters",
    AlsoSwapsVAndH: "unmoved latin-letters",
    HangulOneLong: "hangul-range unmoved",
    LeadRankTypo: "hangul-ranks",
    TrailStrideOf400: "hangul-ranks",
    TrailsNotRanked: "hangul-ranks",
    LeadRanksInverted: "hangul-ranks",
    RotationNeverWraps: "hangul-rotation",
    RotationModulusOneShort: "hangul-rotation",
    DecoderForgetsRotation: "hangul-rotation restored",
    HanPlacesStartAt4e00: "han-list han-displaced",
    HanEntryLeftOut: "han-list han-displaced",
    HanRangeEndsAt8fff: "han-list",
    HanFirstEntrySkipped: "han-list han-displaced",
    HanPlacesSpanOnly1024: "han-displaced",
    StartsAsPunycode: "initial-value",
    EncoderJoinsByOr: "difference",
    DecoderRestartsAtHyphen: "hyphen",
    NumeralsCopied: "difference hyphen",
    DifferenceNeverCleared: "nybbles difference",
    DecoderKeepsContinuationBit: "nybbles",
    FourDigitsStartLate: "nybbles",
    NumeralsReadFrom26: "alphabet",
    ReadsOneAsDigit: "foreign-character",
    SurrogateTestOnDifference: "scalar-values difference",
    HyphenTestOnDifference: "unique-hyphen",
    EncoderStopsAt63: "any-length",
    CombiningRunTargetTypo: "latin-runs",
    DecoderLeavesLettersSwapped: "latin-letters restored",
    CapitalPSwapsWithA: "latin-letters",
    VowelStrideOf21: "hangul-ranks",
    VowelRankTypo: "hangul-ranks",
    RotatesByDecimal400: "hangul-rotation",
    HanSwapsAccumulate: "han-list han-displaced",
    HanPlacesTakeNextEntry: "han-displaced",
    ReordersLow16Bits: "unmoved scalar-values",
    // More that are seen only with options.
    FlagOnlyOnLoneDigits: "flag",
    ListWritesLow16Bits: "code-point-list",
    // More in ldude.
    StartsAtOctal60: "initial-value",
    EncoderKeepsHyphenAsPrevious: "hyphen",
    RefusesDoubleHyphen: "hyphen",
    DecoderJoinsByOr: "difference",
    PreviousInAByte: "difference",
    ThreeDigitsStartLate: "nybbles",
    DecoderReadsLowestFirst: "nybbles",
    AlphabetHasNBeforeM: "alphabet",
    ReadsOAsDigit: "foreign-character",
    SpelledHyphenDropped: "unique-hyphen",
    LoneCutOffDigitDropped: "whole-groups",
    DropsSpaces: "as-given",
    ThirdLatinRunStartsLate: "latin-runs",
    ColonRunOfFive: "latin-runs",
    PairOfSMissing: "latin-letters",
    TrailRankTypo: "hangul-ranks",
    VowelsNotRanked: "hangul-ranks",
    RotatesBy40: "hangul-rotation",
    HangulStartsAtB000: "hangul-range",
    HanRowsExchanged: "han-list han-displaced",
    HanEntryDoubled: "han-list han-displaced",
    DecoderLeavesHanPlaces: "restored han-list",
    // More that are seen only with options.
    ListReadInDecimal: "code-point-list",
    FlagLagsBehind: "flag",
    // More in ldude.
    DecoderStartsAtLetterA: "initial-value",
    HyphenBySevenBits: "hyphen",
    DotsCopied: "difference hyphen",
    DecoderKeepsDifferenceAsPrevious: "difference",
    EncoderXorsCodeItself: "difference",
    ZeroNybbleEndsGroup: "nybbles",
    DigitsCountedOneBitEarly: "nybbles",
    FifteenContinuesGroup: "nybbles",
    ZIsNoDigit: "alphabet",
    ReadsLowByteOfCharacter: "foreign-character",
    LeadingZeroAllowedAfterHyphen: "unique-length",
    WrapsAt64Bits: "overflow",
    CombiningRunOf32: "latin-runs",
    BracketRunTargetTypo: "latin-runs",
    CapitalTargetsExchanged: "latin-letters",
    TrailRanksInverted: "hangul-ranks",
    TrailStrideOf380: "hangul-ranks",
    RotatesTwice: "hangul-rotation",
    HangulEndsAtCfff: "hangul-range",
    HanListSigned: "han-list han-displaced",
    HanFirstPlaceStays: "han-displaced",
    DecoderLeavesHangul: "restored hangul-range",
}

/// The bugs from `first` to `last`.
fn span(first: Bug, last: Bug) -> &'static [(Bug, &'static str)] {
    &ALL[first as usize..=last as usize]
}

/// The bugs of several spans.
fn spans(ends: &[(Bug, Bug)]) -> &'static [(Bug, &'static str)] {
    ends.iter().flat_map(|&(first, last)| span(first, last)).copied().collect::<Vec<_>>().leak()
}

fn host(codec: &'static str, bugs: &'static [(Bug, &str)], options: &'static [&str]) -> Host {
    Host::new(&[codec], bugs, move |bugs| Hurried::new(codec, bugs, options))
}

/// A plain command is given no case with options, so for most bugs those without must do.
pub fn hosts() -> Vec<Host> {
    vec![
        host("ldude", span(Bug::StartsAtZero, Bug::RepairIgnoresExamples), &[]),
        host("ldude-draft", span(Bug::MendsVowelRank, Bug::AcceptsUnusedValue), &[]),
        host(
            "dude",
            spans(&[
                (Bug::FlagOnFirstDigit, Bug::ListFlagsInverted),
                (Bug::FlagOnlyOnLoneDigits, Bug::ListWritesLow16Bits),
                (Bug::ListReadInDecimal, Bug::FlagLagsBehind),
            ]),
            &["code-points", "case-sensitive"],
        ),
        host(
            "ldude",
            spans(&[
                (Bug::NybblesLowestFirst, Bug::ReordersLow16Bits),
                (Bug::StartsAtOctal60, Bug::DecoderLeavesHanPlaces),
                (Bug::DecoderStartsAtLetterA, Bug::DecoderLeavesHangul),
            ]),
            &[],
        ),
    ]
}

#[test]
fn a_sample_of_the_bugs_is_caught() {
    hosts().iter().for_each(Host::assert_sample_caught);
}

#[test]
fn the_vectors_of_each_codec_catch_the_bugs_that_it_shares() {
    host("dude", span(Bug::StartsAtZero, Bug::MasksTo21Bits), &[]).assert_caught(1);
    for shared in
        [span(Bug::StartsAtZero, Bug::StopsAt256), span(Bug::LowerCasesText, Bug::HanPlacesStay)]
    {
        host("ldude-draft", shared, &[]).assert_caught(1);
    }
}
