//! SCSU as a hurried implementer would write it from the tables.

mod decode;
mod encode;

use textpress::harness::{Answer, Direction, Implementation, Rejection, Request};

use crate::planted::{Host, Set, bugs};

bugs! {
    StaticWindowTypo: "static-windows",
    InitialWindowTypo: "initial-windows",
    ScriptWindowTypo: "offset-scripts",
    GapStartsLate: "offset-high",
    GapIsHangulSized: "offset-high",
    LastIndexReserved: "offset-high",
    AcceptsIndexA8: "reserved-offset",
    QuoteSelects: "quote-dynamic quote-static",
    QuoteAlwaysStatic: "quote-dynamic",
    QuoteBoundaryOffByOne: "quote-dynamic",
    QuoteUsesInitialWindows: "quote-dynamic",
    DefineDoesNotSelect: "sdn udn",
    DefineMovesActiveWindow: "sdn udn",
    UdnStaysInUnicode: "udn",
    UcnKeepsOldWindow: "ucn",
    UquLeavesUnicode: "uqu",
    ScuForgetsWindows: "scu",
    SquLittleEndian: "squ",
    TabIsATag: "direct",
    NulEndsTheStream: "direct",
    F3IsReserved: "unicode-mode",
    ExtendedMaskTooNarrow: "extended-offset",
    ExtendedAlwaysWindowZero: "sdx udx",
    UdxStaysInUnicode: "udx",
    WindowsAreSixteenBits: "extended-offset",
    DropsSignature: "signature-kept",
    TagForgetsHighSurrogate: "surrogates",
    CutOffIsSilent: "cut-off",
    StandardResetsAtLineFeed: "no-reset",
    LinesResetOnByte0A: "lines-reset",
    LinesResetOnDirectOnly: "lines-reset",
    LinesKeepWindows: "lines-reset",
    LinesKeepMode: "lines-reset",
    EncoderLeavesFormFeedBare: "direct",
    EncoderForgetsUqu: "uqu",
    EncoderQuotesOnlyToF1: "uqu",
    EncoderUsesSdInUnicode: "udn udx",
    EncoderWindowsIdeographs: "offset-high",
    EncoderIgnoresGap: "offset-high",
    EncoderKeepsStateOverLines: "lines-reset",
    EncoderExtendsInLines: "lines-no-extended",
    EncoderStartsWithSelect: "latin-1",
    EncoderSelectsEarlyForMixedText: "latin-1",
    EncoderQuotesOnlyALoneSignature: "signature",
    SelectMasksTwoBits: "scn ucn",
    UnitsLittleEndian: "unicode-mode",
    FirstIndexReserved: "offset-low",
    DeleteIsWindowed: "direct",
    PairLostEvery8192Units: "arguments surrogates",
    CarriageReturnDropped: "direct",
    UquLittleEndian: "uqu",
    AcceptsByte0C: "reserved-byte",
    SquEntersUnicode: "squ",
    SelectResetsWindow: "scn ucn",
    StaticWindowsExchanged: "static-windows",
    LastScriptReserved: "offset-scripts",
    SquDropsTopBit: "squ",
    ExtendedBaseByOr: "extended-offset",
    Sq7IsABackspace: "quote-static quote-dynamic",
    RefusesNoncharacters: "noncharacters",
    StartsInWindowOne: "initial-state",
    RefusesEndInUnicode: "end-of-input",
    LoneSurrogateReplaced: "lone-surrogate",
    EncoderUnitsLittleEndian: "unicode-mode",
    WindowMasksSixBits: "active-window",
    UdnSelectsWindowZero: "udn",
    ExtendedLittleEndian: "sdx udx",
    F2IsAUnit: "reserved-byte",
    AcceptsIndexZero: "reserved-offset",
    QuoteAlwaysStaticZero: "quote-static",
    Uc7StaysInUnicode: "ucn",
    LinesResetOnCarriageReturn: "lines-reset",
    EncoderLosesTopPlanes: "extended-offset",
    EncoderForgetsUc0: "ucn unicode-mode",
    StaticWindowInDecimal: "static-windows",
    LastStaticWindowIsHiragana: "static-windows",
    InitialArabicWindowTypo: "initial-windows",
    InitialLatinWindowAligned: "initial-windows",
    GreekOffsetAligned: "offset-scripts",
    KanaOffsetsExchanged: "offset-scripts",
    GapStartsEarly: "offset-low",
    IndexIsSigned: "offset-high offset-scripts",
    ReservedIndexKeepsWindow: "reserved-offset",
    WindowJoinedByOr: "active-window",
    Byte80IsDirect: "active-window direct",
    SpaceIsATag: "direct",
    QuoteReadsActiveWindow: "quote-dynamic",
    QuoteKeepsTopBit: "quote-dynamic",
    QuoteAlwaysDynamic: "quote-static",
    QuoteWindowFromLowBits: "quote-static quote-dynamic",
    ZeroArgumentIsEnd: "arguments",
    ArgumentFfIsEnd: "arguments",
    SquLowByteSigned: "squ",
    UnitLowByteSignExtended: "unicode-mode",
    E0IsAUnit: "ucn unicode-mode",
    UquIsAUnit: "uqu",
    Sd7Refused: "sdn",
    SdnMasksTwoBits: "sdn",
    UdnOnlySelects: "udn",
    SdxDoesNotSelect: "sdx",
    ExtendedWindowFromTwoBits: "sdx udx",
    ExtendedBaseLeftOut: "extended-offset",
    PairKeepsPlaneOffset: "extended-offset surrogates",
    SquRefusesSurrogates: "surrogates squ",
    OddLastByteDropped: "cut-off",
    RefusesTrailingTag: "end-of-input",
    LastHighSurrogateDropped: "lone-surrogate",
    LinesKeepActiveWindow: "lines-reset",
    LinesWrittenBigEndian: "lines-output",
    LinesAcceptExtended: "lines-no-extended",
    DropsInnerFeff: "noncharacters signature-kept",
    WindowsResetAtNul: "no-reset",
    RefusesEmptyStream: "end-of-input",
    EncoderQuotesWithSq1: "quote-static",
    EncoderLeavesSd7Bare: "direct",
    EncoderQuotesTab: "latin-1",
    EncoderRepeatsScu: "scu unicode-mode",
    EncoderMissesModeChangeOfDefine: "udn udx",
    EncoderQuotesFromE100: "uqu",
    EncoderReturnsByUc1: "ucn",
    EncoderExtendedKeepsBase: "extended-offset",
    EncoderExtendedLowByteFirst: "sdx udx",
    EncoderGapStartsLate: "offset-high",
    EncoderDropsSignature: "signature-kept signature",
    EncoderStartsWithNoWindow: "latin-1",
    EncoderLosesLowSurrogate: "surrogates",
    EncoderWindowOneLong: "active-window",
    EncoderSkipsDefineAfterUnicode: "udn udx",
    InitialDevanagariWindowTypo: "initial-windows",
    StaticDiacriticsWindowTypo: "static-windows",
    IpaOffsetInDecimal: "offset-scripts",
    HighIndexesCountFromZero: "offset-high",
    QuoteArgumentSigned: "quote-dynamic",
    ScuTakesAnArgument: "scu",
    Sc0IsAControl: "scn",
    Ud7IsAUnit: "udn unicode-mode",
    DefineMovesStaticWindow: "static-windows sdn",
    UdxDoesNotSelect: "udx",
    ExtendedShiftsByEight: "extended-offset",
    LowSurrogateOfNineBits: "extended-offset surrogates",
    UnitsRefuseSurrogates: "surrogates unicode-mode",
    CutOffQuoteDropped: "cut-off",
    LinesWrittenWithMark: "lines-output",
    LinesResetOnlyWindowZero: "lines-reset",
    ByteFfEndsTheStream: "active-window",
    EncoderLeavesVerticalTabBare: "direct",
    EncoderWindowsHangul: "offset-low offset-high",
    EncoderOmitsTopBit: "active-window",
    EncoderSignatureLittleEndian: "signature squ",
    EncoderQuotesUnitsWithSqu: "uqu",
    EncoderForgetsScu: "scu unicode-mode",
    EncoderIndexShiftsByEight: "offset-low",
    StaticLatinWindowTypo: "static-windows",
    InitialCyrillicWindowTypo: "initial-windows",
    HalfwidthOffsetAligned: "offset-scripts",
    GapJoinedByOr: "offset-high",
    HighIndexesUnbounded: "reserved-offset",
    Quoted7fIsDynamic: "quote-static",
    Sq0TakesByteAsItIs: "quote-dynamic",
    SquShiftsBySeven: "squ",
    UcnStaysInUnicode: "ucn",
    SdnDoesNotSelect: "sdn",
    ExtendedMaskTooWide: "extended-offset",
    UdxIsReserved: "udx",
    UnitLowByteTestedForTags: "arguments unicode-mode",
    FirstAstralIsOneUnit: "extended-offset surrogates",
    CutOffDefineDropped: "cut-off",
    LinesKeepLastWindow: "lines-reset",
    DeleteIsATag: "direct",
    EncoderLeavesEscapeBare: "direct",
    EncoderQuotesOneShort: "uqu",
    EncoderForgetsMovedWindow: "sdn udn",
    EncoderExtendedLowByteOfSevenBits: "extended-offset",
    EncoderQuotesCarriageReturn: "latin-1",
    EncoderSdxTagTypo: "sdx",
    EncoderMissesModeChangeOfUc0: "ucn",
    StaticLetterlikeWindowTypo: "static-windows",
    InitialFullwidthWindowTypo: "initial-windows",
    FirstScriptReserved: "offset-scripts",
    LowIndexOfSixBits: "offset-low",
    Byte0CSkipped: "reserved-byte",
    QuoteJoinedByOr: "quote-dynamic",
    QuoteMasksTwoBits: "quote-static quote-dynamic",
    Sc7Refused: "scn",
    UdnMasksTwoBits: "udn",
    SdxTogglesMode: "sdx",
    ExtendedLowByteSigned: "sdx udx",
    UquOnlyBeforeTagBytes: "uqu",
    LinesSplitAtArgument0A: "arguments lines-reset",
    HighSurrogateOfEightBits: "extended-offset surrogates",
    LoneLowSurrogateDropped: "lone-surrogate",
    LinesResetToStaticWindows: "lines-reset",
    WindowAddsWholeByte: "active-window",
    EncoderLeavesSq0Bare: "direct",
    EncoderUdTagIsUc0: "udn",
    EncoderSurrogatesExchanged: "surrogates",
    EncoderGapTypo: "offset-high",
    EncoderResetsAtEveryLineFeed: "no-reset",
    Encoder80LacksTopBit: "active-window",
    EncoderSignatureInUnicodeMode: "signature",
    StaticExtendedLatinInDecimal: "static-windows",
    InitialKanaWindowsExchanged: "initial-windows",
    ScriptsCountFromF8: "offset-scripts",
    GapLeftOut: "offset-high",
    LowIndexesCountFromOne: "offset-low",
    StaticQuoteOfSixBits: "quote-static",
    DynamicQuoteIn16Bits: "quote-dynamic",
    SquAndScuExchanged: "squ scu",
    UquKeepsOnlyLowByte: "uqu",
    ScnCountsFromScu: "scn",
    Ud0IsUc0: "udn ucn",
    SdnSelectsWindowZero: "sdn",
    ExtendedWindowFromLowBits: "sdx udx",
    ExtendedBaseLacksAZero: "extended-offset",
    UnitHighByteOfSevenBits: "unicode-mode",
    NulMeansNoCharacter: "direct noncharacters",
    RefusesLastScalar: "noncharacters",
    CutOffUnitQuoteDropped: "cut-off",
    F2Skipped: "reserved-byte",
    LinesResetFromWindowOne: "lines-reset",
    LinesWrittenInUtf8: "lines-output",
    EncoderLeavesSquBare: "direct",
    EncoderQuotesNul: "latin-1",
    EncoderUquTagIsUdx: "uqu",
    EncoderDefinesWithSd1: "sdn",
    EncoderScuResetsWindow: "scu",
    EncoderExtendedShiftsBy16: "extended-offset",
    EncoderWindowTestOfEightBits: "active-window",
    EncoderSignatureLacksSqu: "signature squ",
    EncoderWindowsDelete: "direct",
}

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["scsu", "scsu-lines"], ALL, |bugs| {
        Hurried(Set::of(bugs.into_iter().map(|bug| bug as usize)))
    })]
}

#[test]
fn a_sample_of_the_bugs_is_caught() {
    hosts().iter().for_each(Host::assert_sample_caught);
}

struct Hurried(Set);

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let lines = request.codec() == "scsu-lines";
        if request.direction() == Direction::Encode {
            return Answer::Output(self.encode(str::from_utf8(request.input()).unwrap(), lines));
        }
        let mut units = self.decode(request.input(), lines);
        if self.has(Bug::LoneLowSurrogateDropped)
            && let Some(units) = &mut units
        {
            let mut last = 0;
            units.retain(|&unit| {
                std::mem::replace(&mut last, unit) >> 10 == 0xD800 >> 10
                    || unit >> 10 != 0xDC00 >> 10
            });
        }
        if self.has(Bug::LoneSurrogateReplaced) {
            units = units.map(|units| String::from_utf16_lossy(&units).encode_utf16().collect());
        }
        match units.as_deref().map(|units| (units, String::from_utf16(units))) {
            Some((units, Ok(_))) if lines && !self.has(Bug::LinesWrittenInUtf8) => {
                let bytes = |unit: &u16| {
                    self.pick(Bug::LinesWrittenBigEndian, unit.to_be_bytes(), unit.to_le_bytes())
                };
                let mark = self.has(Bug::LinesWrittenWithMark).then_some(&0xFEFF);
                Answer::Output(mark.into_iter().chain(units).flat_map(bytes).collect())
            }
            Some((_, Ok(text))) => Answer::Output(text.into()),
            _ => Answer::Rejected(Rejection::new("bad input")),
        }
    }
}

impl Hurried {
    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    /// `wrong` if the bug is planted, and `right` otherwise.
    fn pick<T>(&self, bug: Bug, wrong: T, right: T) -> T {
        if self.has(bug) { wrong } else { right }
    }
}
