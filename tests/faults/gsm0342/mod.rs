//! GSM 03.42 with the built-in sets, written in a hurry.

mod stream;
mod tables;
mod text;
mod tree;

use textpress::harness::{Answer, Direction, Implementation, Reference, Request, Suite, Verdict};

use crate::{assert_all_caught, faults};
use Fault::*;

faults! {
    // The header.
    HighNibbleFirst,
    LastNibbleWins,
    LanguageReplaced,
    ValuesAreOctets,
    RowAlwaysWins,
    DictionaryOnByDefault,
    ReservedTypeSkipped,
    ReservedCharsetAccepted,
    UnknownLanguageAccepted,
    UnknownIdAccepted,
    SetsInAnyCharset,
    // The footer, and the end of the data.
    NoFooterAfterFullOctet,
    FiveTakesAnOctet,
    FooterNotMasked,
    HeaderAloneAccepted,
    LoneCountAccepted,
    CutCodeIgnored,
    FieldsPaddedWithZeros,
    // Character sets.
    PoundIsTwo,
    SmallCedilla,
    BetaForSharpS,
    Cp850Is437,
    NoExtensionTable,
    EscapeIsACharacter,
    QuestionMarkForUnknown,
    FirstRowIgnored,
    RowNotCounted,
    RowOfSevenBits,
    // Huffman coding.
    BitsInverted,
    LoneLeafCostsABit,
    GsmKeepsEightBitEscape,
    KeywordLeafKept,
    OneFrequencyTable,
    TiesSortedByValue,
    ParentBeforeEquals,
    NewCountedTwice,
    EscapeCounted,
    ControlsNotCounted,
    EightBitsFrom127,
    WeightOfV,
    WeightOfE,
    CodeOf16Bits,
    NoRescale,
    RescaleEarly,
    RescaleLate,
    RescaleBeforeSplit,
    RescaleOnce,
    RescaleOnCharacters,
    HalvedDown,
    // Keywords.
    IdsFromOne,
    CasesSwapped,
    KeywordLosesSpace,
    KeywordGapClosed,
    PartialFromThreshold,
    PartialClamped,
    LongLengthOfFiveBits,
    PrefixUnused,
    PrefixCountsToThreshold,
    WholeWinsAlways,
    // Character groups.
    TransitionsByName,
    FormFeedIsDollar,
    KeywordResetsGroup,
    NoLiterals,
    SharedJoinsRun,
    LastHeldIsLost,
    // Punctuation.
    SemicolonForgotten,
    CarriageReturnForgotten,
    NineForgotten,
    AsciiCaseOnly,
    WordNotRaised,
    GermanRaisesI,
    StopNotDoubled,
    StopAfterNothing,
    AllStopsStripped,
}

/// These are in the encoder of an optional mode. Cases without options must catch all the others.
const NEED_A_HEADER: [Fault; 8] = [
    EightBitsFrom127,
    PrefixUnused,
    PrefixCountsToThreshold,
    WholeWinsAlways,
    NoLiterals,
    SharedJoinsRun,
    LastHeldIsLost,
    AllStopsStripped,
];

/// The others are spared the long cases, which keeps the test quick.
const NEED_A_LONG_CASE: [Fault; 8] = [
    CodeOf16Bits,
    NoRescale,
    RescaleEarly,
    RescaleLate,
    RescaleBeforeSplit,
    RescaleOnce,
    RescaleOnCharacters,
    HalvedDown,
];

#[test]
fn every_fault_is_caught() {
    assert_all_caught(&["gsm0342"], ALL, Hurried);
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

#[derive(Clone, Copy)]
struct Hurried(Option<Fault>);

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        if request.input().len() > 200 && !self.is_sound_or(&NEED_A_LONG_CASE) {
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
        name == "header" && self.is_sound_or(&NEED_A_HEADER)
    }
}

impl Hurried {
    fn has(self, fault: Fault) -> bool {
        self.0 == Some(fault)
    }

    fn is_sound_or(self, faults: &[Fault]) -> bool {
        self.0.is_none_or(|fault| faults.contains(&fault))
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
