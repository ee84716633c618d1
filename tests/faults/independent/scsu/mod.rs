//! A decoder and a compressing encoder for `scsu` and `scsu-lines`, with bugs that can be switched on.

mod decode;
mod encode;
mod format;

use textpress::harness::{Answer, Direction, Rejection, Request};

use crate::planted::{Host, Set};
use format::Dialect;

crate::planted::bugs! {
    /// The decoder starts dynamic window 6 at U+3080.
    InitialWindowTypo: "initial-windows",
    /// The decoder has static window 3 at U+0180.
    StaticWindowTypo: "static-windows",
    /// NUL is missing from the bytes that stand for themselves.
    NulNotDirect: "direct",
    /// The active window is taken to begin at the byte 7F.
    DeleteFromWindow: "direct active-window",
    /// The place is ORed into the active window's start, as if every window were aligned.
    PlaceOredIn: "active-window",
    /// The byte 80 after SQn goes to the static window.
    QuoteBoundary: "quote-static quote-dynamic",
    /// SQn quotes from the active window, and not from window n.
    QuoteFromActive: "quote-dynamic",
    /// A quote from a dynamic window leaves that window active.
    QuoteSelects: "quote-dynamic",
    /// A quote from a static window adds the place to the dynamic window's initial start.
    QuoteWrongTable: "quote-static",
    /// A character quoted from a dynamic window is cut to 16 bits.
    QuoteNarrowed: "quote-dynamic",
    /// The low byte after SQU is sign-extended.
    SquSignedByte: "squ",
    /// The range of the SCn tags stops before SC7.
    SelectRangeShort: "scn",
    /// SDn moves its window but does not select it.
    DefineDoesNotSelect: "sdn",
    /// Every first byte from F2 up is taken as reserved in Unicode mode.
    ReservedRangeOpen: "unicode-mode reserved-byte",
    /// UCn changes the mode but not the active window.
    UcnKeepsWindow: "ucn",
    /// UDn stays in Unicode mode.
    UdnKeepsMode: "udn",
    /// UQU leaves Unicode mode, as the other tags do.
    UquLeavesMode: "uqu",
    /// Index 68 is counted among the low indexes.
    LowIndexesLong: "offset-low offset-high",
    /// The gap below the high indexes is CA00, and not AC00.
    GapTypo: "offset-high",
    /// The high indexes stop before A7.
    HighIndexesShort: "offset-high",
    /// Index FF puts a window at U+FF00.
    HalfwidthOffsetTypo: "offset-scripts",
    /// An extended window's number is shifted down by one bit too few.
    ExtendedNumberShift: "sdx udx",
    /// UDX stays in Unicode mode.
    UdxKeepsMode: "udx",
    /// An extended window's place is masked to 12 bits.
    ExtendedMaskShort: "extended-offset",
    /// A high surrogate must be followed by its low one with no change of mode or window between.
    TagSplitsPair: "surrogates",
    /// 10000 is ORed into a joined pair, and not added.
    PairBaseOredIn: "surrogates",
    /// Nothing checks for a waiting high surrogate at the end.
    LastHighDropped: "lone-surrogate",
    /// A waiting high surrogate is overwritten by another.
    HighOverwritten: "lone-surrogate",
    /// U+FFFE and U+FFFF are refused.
    NoncharactersRefused: "noncharacters",
    /// An initial U+FEFF is dropped.
    SignatureStripped: "signature-kept",
    /// The byte 0C is read as a form feed.
    FormFeedRead: "reserved-byte",
    /// Index 00 puts a window at U+0000.
    IndexZeroAccepted: "reserved-offset",
    /// Half a unit at the end of Unicode mode is ignored.
    HalfUnitIgnored: "cut-off",
    /// The check for two bytes of arguments asks for a byte too many.
    ArgumentsCheckStrict: "end-of-input cut-off",
    /// The reset after a line feed leaves moved windows where they are.
    ResetKeepsWindows: "lines-reset",
    /// Only a plain byte 0A in single-byte mode resets the state.
    ResetOnPlainByteOnly: "lines-reset",
    /// The state is reset after a line feed in full SCSU too.
    ResetInBothDialects: "no-reset",
    /// UDX is read in `scsu-lines` too.
    LinesReadsUdx: "lines-no-extended",

    /// The encoder writes a form feed unquoted.
    FormFeedWritten: "direct",
    /// The encoder has static windows 5 and 6 in the wrong order.
    StaticWindowsSwapped: "static-windows",
    /// The active window is taken to hold 129 characters.
    ActiveWindowLong: "active-window",
    /// A quote from a dynamic window is written without the high bit.
    QuoteLacksHighBit: "quote-dynamic",
    /// The encoder takes a window for active once it has quoted from it.
    QuoteNotedAsActive: "quote-dynamic",
    /// The encoder writes SCn but does not note the new active window.
    ScnNotNoted: "scn",
    /// SDn names the window that was active, and not the one that the encoder moves.
    SdnNamesActive: "sdn",
    /// SDn is written in Unicode mode in place of UDn.
    SdnForUdn: "udn",
    /// The encoder writes UCn but takes itself to be still in Unicode mode.
    UcnModeNotNoted: "ucn",
    /// Units that begin with F2 get no UQU.
    UquRangeShort: "uqu",
    /// The unit after SQU is written low byte first.
    SquLittleEndian: "squ",
    /// The low indexes are taken to reach U+3FFF.
    LowWindowsTooFar: "offset-low",
    /// The index of a high window is worked out without taking off the gap.
    GapNotSubtracted: "offset-high",
    /// The indexes of the script windows are counted from FA.
    ScriptIndexBase: "offset-scripts",
    /// The window's number is left out of the argument of SDX and UDX.
    ExtendedNumberOmitted: "sdx udx",
    /// An extended window's place is worked out without taking off 10000.
    ExtendedBaseKept: "extended-offset",
    /// A low surrogate is made from 9 bits.
    LowSurrogateMask: "surrogates",
    /// An initial U+FEFF is encoded like any other character.
    SignatureNotSpecial: "signature",
    /// The active window gets no preference over a later window that also holds the character.
    ActiveNotPreferred: "latin-1",
    /// The encoder does not reset after a line feed that it writes in Unicode mode.
    NoResetInUnicodeMode: "lines-reset",
    /// The encoder defines extended windows in `scsu-lines` too.
    LinesWritesExtended: "lines-no-extended",
    /// The encoder writes SCU and goes on without writing the character that called for it.
    CharacterLostAtScu: "scu round-trip",
}

#[derive(Clone, Copy)]
struct Bugs(Set);

impl Bugs {
    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    /// `wrong` with the bug on, and `right` without it.
    fn pick<T>(&self, bug: Bug, wrong: T, right: T) -> T {
        if self.has(bug) { wrong } else { right }
    }
}

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["scsu", "scsu-lines"], ALL, |bugs| {
        let bugs = Bugs(Set::of(bugs.into_iter().map(|bug| bug as usize)));
        move |request: &Request| answer(request, bugs)
    })]
}

fn answer(request: &Request, bugs: Bugs) -> Answer {
    let dialect = match request.codec() {
        "scsu" => Dialect::Full,
        "scsu-lines" => Dialect::Lines,
        _ => return Answer::Unsupported,
    };
    let result = if request.direction() == Direction::Encode {
        str::from_utf8(request.input())
            .map(|text| encode::encode(text, dialect, bugs))
            .map_err(|_| "the text is not UTF-8")
    } else {
        decode::decode(request.input(), dialect, bugs).map(|text| match dialect {
            Dialect::Full => text.into_bytes(),
            Dialect::Lines => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        })
    };
    result.map_or_else(|message| Answer::Rejected(Rejection::new(message)), Answer::Output)
}
