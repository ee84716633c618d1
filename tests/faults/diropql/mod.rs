//! diropql and diropqlz as a hurried implementer would write them.

mod language;
mod lapses;
mod reader;
mod shared;
mod stages;
mod writer;

use textpress::harness::{Answer, Request};

use self::Bug::*;
use self::shared::Hurried;
use crate::planted::{Host, bugs};

type Outcome = Result<Vec<u8>, &'static str>;

bugs! {
    // Misreadings of the file format, which are planted in the writer and in the reader in turn.
    AlphabetInNameOrder: "mtf-alphabet",
    PAndQSwapped: "mtf-alphabet",
    MtfSwaps: "mtf-encode mtf-decode",
    DigitsHighestFirst: "rle-run",
    FinalRunDropped: "rle-final-run",
    RunInAByte: "rle-run",
    RunIn16Bits: "rle-run",
    NineLengths: "header-codebook",
    ShiftsByOneAtMost: "huffman-canonical",
    CodesByFallingValue: "huffman-canonical",
    BitsLowestFirst: "payload-bits",
    IndexFromOne: "bwt-index header-index",
    IndexLittleEndian: "header-index",
    IndexIn16Bits: "header-index",
    LengthInAByte: "header-length",
    LengthCountsHeader: "header-length",
    PadCountsUsedBits: "header-pad",
    TwoCharactersSwapped: "base85-alphabet",
    WholeLastGroup: "base85-tail",
    LengthLittleEndian: "header-length",
    CodebookReversed: "header-codebook",
    GroupsLittleEndian: "base85-group",
    SmallLettersFirst: "base85-alphabet",
    SentinelLastInList: "mtf-alphabet",
    CodesInverted: "huffman-canonical",
    AlphabetInCommandOrder: "mtf-alphabet",
    MovesToTheBack: "mtf-decode",
    RunDigitsInverted: "rle-run",
    ShiftsBeforeAdding: "huffman-canonical",
    LastByteRightAligned: "header-pad payload-bits",
    MinusAndPlusSwapped: "base85-alphabet",
    // In the reader alone.
    BadCharactersAreZero: "white-space base85-alphabet",
    TailFilledWithZeros: "base85-tail",
    PadIgnored: "header-pad",
    LoneCodeRefused: "huffman-lengths",
    NineBitCodesRefused: "huffman-lengths any-codebook",
    LengthOfTwoRefused: "any-codebook",
    ZeroBytesTrimmed: "header-length",
    GroupsAreSigned: "base85-group",
    StopsAt1000Letters: "bwt-inverse",
    ProgramReversed: "bwt-inverse",
    SentinelBecomesO: "bwt-inverse",
    PadOfSevenRefused: "header-pad",
    ZeroPadDropsAByte: "header-pad",
    IndexInAByte: "header-index",
    SecondPlaceStays: "mtf-decode",
    LengthsInThreeBits: "header-codebook huffman-lengths",
    LastCodewordLost: "huffman-decode",
    RunsOneTooLong: "rle-run",
    RunsOfFourDigits: "rle-run",
    EmptyProgramRefused: "bwt-inverse",
    InverseSortUnstable: "bwt-inverse",
    LastLetterLost: "bwt-inverse",
    TailOfTwoRefused: "base85-tail",
    IndexReadAByteEarly: "header-index",
    PadInTwoBits: "header-pad",
    TailGivesAByteMore: "base85-tail",
    OffsetOfThree: "rle-offset",
    RunWeightNotReset: "rle-run",
    LetterTakenAfterMove: "mtf-decode",
    InverseStartsARowEarly: "bwt-inverse",
    OneBitCodesMissed: "huffman-decode",
    // In a stage that converts buffer by buffer.
    ListResetEvery4096: "mtf-encode mtf-decode",
    RunEndedEvery8192: "rle-run",
    GroupEndedEvery65536: "base85-group",
    // In the writer alone.
    SentinelSortsLast: "bwt",
    MovesOnePlaceOnly: "mtf",
    PadsWithOnes: "header",
    SortsByEightLetters: "bwt",
    IndexOfSentinelRow: "bwt",
    TakesFirstColumn: "bwt",
    ListNeverMoves: "mtf",
    RunKeepsTopDigit: "rle",
    OffsetOfOne: "rle",
    CodewordsReversed: "huffman",
    MergedWeightNotSummed: "huffman",
    PadAfterIndex: "header",
    PadOfEight: "header",
    TailKeepsLastDigits: "base85",
    GroupDigitsLowestFirst: "base85",
    SortsInCommandOrder: "bwt",
    IndexIsFirstSuffix: "bwt",
    MovesToSecondPlace: "mtf",
    RunNotIncremented: "rle",
    RunCountNotCleared: "rle",
    DepthCountsRoot: "huffman",
    SevenReservedBytes: "header",
    TailOneDigitShort: "base85",
    // More in the writer alone.
    FirstRowTakesLastCommand: "bwt",
    LastPlaceStays: "mtf",
    LoneZeroWrittenAsTwo: "rle",
    CapitalsStored: "diropqlz",
    TreesSortedOnce: "huffman",
    LengthInBits: "header",
    IndexAndLengthExchanged: "header",
    TailFilledWithOnes: "base85",
    // More in the reader alone.
    LastDigitUnknown: "base85-alphabet",
    PadCutFromTheStart: "header-pad payload-bits",
    FirstLengthsExchanged: "header-codebook",
    LastRowRefused: "bwt-index header-index",
    LongestCodesMissed: "huffman-decode",
    HighestRunDigitLost: "rle-run",
    ListResetAfterSentinel: "mtf-decode",
    RowsInAByte: "bwt-inverse",
    // More in the writer alone.
    SortsFromSecondLetter: "bwt",
    IAndLSwapped: "mtf",
    FinalRunOneShort: "rle",
    RunWrittenAfterValue: "rle",
    CodewordsLoseLeadingZeros: "huffman",
    LengthRoundedDown: "header",
    ReservedBytesFirst: "header",
    ZeroGroupIsZ: "base85",
    // More in the reader alone.
    TailFilledWithU: "base85-tail",
    BacktickIsApostrophe: "base85-alphabet",
    PadOfZeroRefused: "header-pad",
    PayloadBytesLoseLeadingZeros: "payload-bits",
    CodewordsComparedAsNumbers: "huffman-decode",
    RunWeightsGrowByOne: "rle-run",
    ShiftOverwritesList: "mtf-decode",
    FirstLetterLost: "bwt-inverse",
    // More in the writer alone.
    StoresFirstLineOnly: "diropqlz",
    TakesSecondColumn: "bwt",
    ListOfUsedLetters: "mtf",
    LoneZeroDropped: "rle",
    MergesHeaviestFirst: "huffman",
    LengthsCappedAtFour: "huffman",
    PadCountedAfterFilling: "header",
    UsedLengthsPackedTogether: "header",
    HeaderEncodedByItself: "base85",
    IndexOfSecondRotation: "bwt",
    // More in the reader alone.
    TailOfFourLosesAByte: "base85-tail",
    IndexBytesShiftedByFour: "header-index",
    PadCutTwice: "header-pad",
    UnusedSymbolsNotCounted: "huffman-lengths",
    CodewordsReadBackwards: "huffman-decode",
    FinalRunKeepsItsOne: "rle-final-run",
    SymbolNineRefused: "rle-offset",
    MovesTheLetterBefore: "mtf-decode",
    InverseReadsSortedColumn: "bwt-inverse",
    GroupsLoseTopBit: "base85-group",
    LengthOmitsPaddedByte: "header-length",
}

/// The writer's bugs, each labelled with the stage that it lies in.
const IN_WRITER: &[(Bug, &str)] = &[
    (AlphabetInNameOrder, "mtf"),
    (PAndQSwapped, "mtf"),
    (MtfSwaps, "mtf"),
    (DigitsHighestFirst, "rle"),
    (FinalRunDropped, "rle"),
    (RunInAByte, "rle"),
    (RunIn16Bits, "rle"),
    (NineLengths, "header"),
    (ShiftsByOneAtMost, "huffman"),
    (CodesByFallingValue, "huffman"),
    (BitsLowestFirst, "header"),
    (IndexFromOne, "bwt"),
    (IndexLittleEndian, "header"),
    (IndexIn16Bits, "header"),
    (LengthInAByte, "header"),
    (LengthCountsHeader, "header"),
    (PadCountsUsedBits, "header"),
    (TwoCharactersSwapped, "base85"),
    (WholeLastGroup, "base85"),
    (SentinelSortsLast, "bwt"),
    (MovesOnePlaceOnly, "mtf"),
    (LengthLittleEndian, "header"),
    (CodebookReversed, "header"),
    (GroupsLittleEndian, "base85"),
    (SmallLettersFirst, "base85"),
    (SentinelLastInList, "mtf"),
    (CodesInverted, "huffman"),
    (PadsWithOnes, "header"),
    (AlphabetInCommandOrder, "mtf"),
    (MovesToTheBack, "mtf"),
    (RunDigitsInverted, "rle"),
    (ShiftsBeforeAdding, "huffman"),
    (LastByteRightAligned, "header"),
    (MinusAndPlusSwapped, "base85"),
    (SortsByEightLetters, "bwt"),
    (IndexOfSentinelRow, "bwt"),
    (TakesFirstColumn, "bwt"),
    (ListNeverMoves, "mtf"),
    (RunKeepsTopDigit, "rle"),
    (OffsetOfOne, "rle"),
    (CodewordsReversed, "huffman"),
    (MergedWeightNotSummed, "huffman"),
    (PadAfterIndex, "header"),
    (PadOfEight, "header"),
    (TailKeepsLastDigits, "base85"),
    (GroupDigitsLowestFirst, "base85"),
    (SortsInCommandOrder, "bwt"),
    (IndexIsFirstSuffix, "bwt"),
    (MovesToSecondPlace, "mtf"),
    (RunNotIncremented, "rle"),
    (RunCountNotCleared, "rle"),
    (DepthCountsRoot, "huffman"),
    (SevenReservedBytes, "header"),
    (TailOneDigitShort, "base85"),
    (FirstRowTakesLastCommand, "bwt"),
    (LastPlaceStays, "mtf"),
    (LoneZeroWrittenAsTwo, "rle"),
    (CapitalsStored, "diropqlz"),
    (TreesSortedOnce, "huffman"),
    (LengthInBits, "header"),
    (IndexAndLengthExchanged, "header"),
    (TailFilledWithOnes, "base85"),
    (SortsFromSecondLetter, "bwt"),
    (IAndLSwapped, "mtf"),
    (FinalRunOneShort, "rle"),
    (RunWrittenAfterValue, "rle"),
    (CodewordsLoseLeadingZeros, "huffman"),
    (LengthRoundedDown, "header"),
    (ReservedBytesFirst, "header"),
    (ZeroGroupIsZ, "base85"),
    (StoresFirstLineOnly, "diropqlz"),
    (TakesSecondColumn, "bwt"),
    (ListOfUsedLetters, "mtf"),
    (LoneZeroDropped, "rle"),
    (MergesHeaviestFirst, "huffman"),
    (LengthsCappedAtFour, "huffman"),
    (PadCountedAfterFilling, "header"),
    (UsedLengthsPackedTogether, "header"),
    (HeaderEncodedByItself, "base85"),
    (IndexOfSecondRotation, "bwt"),
];
const IN_READER: &[(Bug, &str)] = ALL.split_at(ListResetEvery4096 as usize).0;
const IN_STAGES: &[(Bug, &str)] =
    ALL.split_at(SentinelSortsLast as usize).0.split_at(IN_READER.len()).1;

/// The reader's bugs: those of `IN_READER`, and the later ones that are not the writer's.
fn in_reader() -> &'static [(Bug, &'static str)] {
    let later = ALL[SentinelSortsLast as usize..].iter();
    let later = later.filter(|(bug, _)| IN_WRITER.iter().all(|(known, _)| known != bug));
    IN_READER.iter().chain(later).copied().collect::<Vec<_>>().leak()
}

const READING: &[&str] = &["diropqlz/decode/*", "diropqlz/damaged/*", "diropqlz/dialects/*"];

pub fn hosts() -> Vec<Host> {
    let writer = Host::new(&["diropqlz/encode/*"], IN_WRITER, |bugs| {
        let hurried = Hurried::with(bugs);
        move |request: &Request| Answer::Output(hurried.write(request.input()))
    });
    let reader = Host::new(READING, in_reader(), |bugs| reader_of(Hurried::with(bugs)));
    let stages = Host::new(&["mtf", "rle", "base85"], IN_STAGES, |bugs| {
        let hurried = Hurried::with(bugs);
        move |request: &Request| hurried.stage(request)
    });
    vec![language::host(), writer, reader, stages]
}

fn reader_of(hurried: Hurried) -> impl Fn(&Request) -> Answer + Sync {
    move |request: &Request| Answer::from(hurried.read(request.input()))
}

#[test]
fn every_planted_bug_is_caught() {
    hosts().iter().for_each(|host| host.assert_caught(1));
}
