//! Yudit maps as a hurried implementer would read and apply them.

mod convert;
mod read;

use textpress::harness::{Answer, Direction, Implementation, Request, Suite, Verdict};

use self::convert::Job;
use crate::{assert_all_caught, faults};

faults! {
    OneSpaceMagic,
    VersionUnchecked,
    FreeAreaIgnored,
    EncodeTableAfterOneRow,
    UmapInputCut,
    LowMinUnchecked,
    LowMaxOneTooFar,
    LowMaxExclusive,
    HighMinUnchecked,
    HighMaxOneTooFar,
    ZeroNeverMappedFrom,
    RowOneShort,
    ColumnsFirst,
    CommentSizeIsAByte,
    OnlyDocumentedTypes,
    SectionsBackToBack,
    DirectionIsBitZero,
    DirectionByPlace,
    SizeCodeMasked,
    SizeCodePlusOne,
    MachinesRefused,
    SpareChecked,
    EntriesBackToBack,
    SubSizeIsAByte,
    OneSizeCodeForBoth,
    WideCommentSize,
    DocumentedLimit,
    SubSizeInWords,
    TextAsUtf16,
    OddByteDropped,
    LastLineFeedTrimmed,
    MatchesCutAtBufferEnd,
    ResultsCutTo16Bits,
    SmallCodesInOneByte,
    UnmappedPasses,
    AsciiPasses,
    UnmappedDropped,
    Latin1Escaped,
    LongEscapePadded,
    WidthFromHighMin,
    BytesNeverPaired,
    EncodeTableComputed,
    ZeroCellIsNul,
    AnyOtherMagicIsNtoN,
    FirstSectionOnly,
    SectionsAreAlternatives,
    LookAheadConsumed,
    FirstResultWordOnly,
    EmptyResultWritesNothing,
    ZeroResultUnmapped,
    AlwaysAdvances,
    ChainStopsAtEnd,
    PartialChainAccepted,
    ChainConsumesWholeKeys,
    AllWordsSummed,
    TermsJoinedByOr,
    SumWrapsAt16Bits,
    InputCutToKeyWidth,
    ShortKeyBuffer,
    ZeroEndsKey,
    MatchLostAtEnd,
    NeighbourOnly,
    EntryCountIsAByte,
    MostConsumedWins,
    EmptyKeyIgnored,
    ShortestWins,
    GapEndsSearch,
    LastEqualKeyWins,
}

/// Even with no fault it checks a map only as far as it must, so the cases that it is free to
/// accept are left out: they cannot be what catches a fault.
#[test]
fn every_planted_fault_is_caught() {
    let report = Suite::built_in().select(["yudit"]).unwrap().check(&Hurried(None));
    let binding = report.verdicts().filter(|(_, verdict)| *verdict != Verdict::Lenient);
    assert_all_caught(&binding.map(|(id, _)| id).collect::<Vec<_>>(), ALL, Hurried);
}

struct Hurried(Option<Fault>);

impl Hurried {
    fn has(&self, fault: Fault) -> bool {
        self.0 == Some(fault)
    }

    fn either<T>(&self, fault: Fault, wrong: T, right: T) -> T {
        if self.has(fault) { wrong } else { right }
    }
}

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let job = Job {
            file: request.file("map").unwrap(),
            encodes: request.direction() == Direction::Encode,
            unmapped: request.option("unmapped"),
            input: request.input(),
        };
        let is_plain = |(code_bytes, _)| code_bytes == 1;
        match job.unmapped {
            Some(mode) if mode != "pass" || !self.open(&job).is_some_and(is_plain) => {
                Answer::Unsupported
            }
            _ => self.convert(&job).ok_or("refused").into(),
        }
    }

    /// Every other fault must be caught by the cases that need nothing but a map.
    fn takes_option(&self, name: &str) -> bool {
        let about_passing =
            matches!(self.0, None | Some(Fault::Latin1Escaped | Fault::LongEscapePadded));
        name == "map" || (name == "unmapped" && about_passing)
    }
}
