//! SCSU as a hurried implementer would write it from the tables.

use textpress::harness::{Answer, Direction, Implementation, Rejection, Request};

use crate::planted::{Host, bugs};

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
}

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["scsu", "scsu-lines"], ALL, Hurried)]
}

#[test]
fn every_planted_bug_is_caught() {
    hosts().iter().for_each(Host::assert_all_caught);
}

struct Hurried(Vec<Bug>);

const INITIAL: [u32; 8] = [128, 192, 1024, 1536, 2304, 12352, 12448, 65280];

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let lines = request.codec() == "scsu-lines";
        if request.direction() == Direction::Encode {
            return Answer::Output(self.encode(str::from_utf8(request.input()).unwrap(), lines));
        }
        let mut units = self.decode(request.input(), lines);
        if self.has(Bug::LoneSurrogateReplaced) {
            units = units.map(|units| String::from_utf16_lossy(&units).encode_utf16().collect());
        }
        match units.as_deref().map(|units| (units, String::from_utf16(units))) {
            Some((units, Ok(_))) if lines => {
                Answer::Output(units.iter().flat_map(|unit| unit.to_le_bytes()).collect())
            }
            Some((_, Ok(text))) => Answer::Output(text.into()),
            _ => Answer::Rejected(Rejection::new("bad input")),
        }
    }
}

impl Hurried {
    fn has(&self, bug: Bug) -> bool {
        self.0.contains(&bug)
    }

    /// `wrong` if the bug is planted, and `right` otherwise.
    fn pick<T>(&self, bug: Bug, wrong: T, right: T) -> T {
        if self.has(bug) { wrong } else { right }
    }

    fn offset(&self, index: u8) -> Option<u32> {
        let last = self.pick(Bug::LastIndexReserved, 166, self.pick(Bug::AcceptsIndexA8, 168, 167));
        match u32::from(index) {
            0 if !self.has(Bug::AcceptsIndexZero) => None,
            255 if self.has(Bug::LastScriptReserved) => None,
            1 if self.has(Bug::FirstIndexReserved) => None,
            low if low <= self.pick(Bug::GapStartsLate, 104, 103) => Some(low * 128),
            high if high <= last => {
                Some(high * 128 + self.pick(Bug::GapIsHangulSized, 0xA000, 44032))
            }
            script @ 249.. => Some(
                [192, 592, 880, self.pick(Bug::ScriptWindowTypo, 1382, 1328), 12352, 12448, 65376]
                    [script as usize - 249],
            ),
            _ => None,
        }
    }

    fn decode(&self, bytes: &[u8], lines: bool) -> Option<Vec<u16>> {
        use Bug::*;
        let mut statics =
            [0, 128, 256, 768, 8192, self.pick(StaticWindowTypo, 8230, 8320), 8448, 12288];
        statics.swap(2, self.pick(StaticWindowsExchanged, 3, 2));
        let mut windows = INITIAL;
        windows[6] = self.pick(InitialWindowTypo, 12480, windows[6]);
        let (mut unicode, mut active, mut units) =
            (false, self.pick(StartsInWindowOne, 1, 0), Vec::<u16>::new());
        let mut rest = bytes.iter().copied();
        while let Some(byte) = rest.next() {
            let mut next =
                || rest.next().or(self.has(CutOffIsSilent).then_some(0x20)).map(u32::from);
            let window = usize::from(byte & 7);
            let code = match (unicode, byte) {
                (false, 0) if self.has(NulEndsTheStream) => break,
                (false, 127) if self.has(DeleteIsWindowed) => Some(windows[active] + 127),
                (false, 8) if self.has(Sq7IsABackspace) => Some(8),
                (false, 128..) if self.has(WindowMasksSixBits) => {
                    Some(windows[active] + u32::from(byte & 63))
                }
                (false, 9) if self.has(TabIsATag) => return None,
                (false, 12) if self.has(AcceptsByte0C) => Some(12),
                (false, 13) if self.has(CarriageReturnDropped) => None,
                (false, 0 | 9 | 10 | 13 | 32..=127) => Some(byte.into()),
                (false, 128..) => Some(windows[active] + u32::from(byte) - 128),
                (false, 1..=8) => {
                    let (window, value) = (usize::from(byte - 1), next()?);
                    active = self.pick(QuoteSelects, window, active);
                    Some(
                        match value < self.pick(QuoteBoundaryOffByOne, 129, 128)
                            || self.has(QuoteAlwaysStatic)
                        {
                            true => statics[self.pick(QuoteAlwaysStaticZero, 0, window)] + value,
                            false => {
                                self.pick(QuoteUsesInitialWindows, INITIAL, windows)[window] + value
                                    - 128
                            }
                        },
                    )
                }
                (false, 14) if self.has(SquLittleEndian) => Some(next()? | next()? << 8),
                (false, 14) if self.has(SquDropsTopBit) => Some((next()? & 127) << 8 | next()?),
                (true, 240) if self.has(UquLittleEndian) => Some(next()? | next()? << 8),
                (false, 14) | (true, 240) => {
                    unicode |= self.has(SquEntersUnicode);
                    unicode &= !self.has(UquLeavesUnicode);
                    Some(next()? << 8 | next()?)
                }
                (false, 15) => {
                    (unicode, windows) = (true, self.pick(ScuForgetsWindows, INITIAL, windows));
                    None
                }
                (false, 16..=23) | (true, 224..=231) => {
                    active = if unicode && self.has(UcnKeepsOldWindow) { active } else { window };
                    active &= self.pick(SelectMasksTwoBits, 3, 7);
                    windows[active] = self.pick(SelectResetsWindow, INITIAL, windows)[active];
                    unicode &= window == 7 && self.has(Uc7StaysInUnicode);
                    None
                }
                (false, 24..=31) | (true, 232..=239) => {
                    let window = self.pick(DefineMovesActiveWindow, active, window);
                    windows[window] = self.offset(next()? as u8)?;
                    active = self.pick(DefineDoesNotSelect, active, window);
                    active = if unicode && self.has(UdnSelectsWindowZero) { 0 } else { active };
                    unicode &= self.has(UdnStaysInUnicode);
                    None
                }
                (false, 11) | (true, 241) if !lines => {
                    let (high, low) = (next()?, next()?);
                    let argument =
                        self.pick(ExtendedLittleEndian, low << 8 | high, high << 8 | low);
                    active = self.pick(ExtendedAlwaysWindowZero, 0, argument as usize >> 13);
                    let above = 128 * (argument & self.pick(ExtendedMaskTooNarrow, 0xFFF, 0x1FFF));
                    windows[active] = self.pick(ExtendedBaseByOr, 0x10000 | above, 0x10000 + above);
                    windows[active] &= self.pick(WindowsAreSixteenBits, 0xFFFF, u32::MAX);
                    unicode &= self.has(UdxStaysInUnicode);
                    None
                }
                (true, 242) if self.has(F2IsAUnit) => Some(0xF200 | next()?),
                (false, _) | (true, 241 | 242) => return None,
                (true, 243) if self.has(F3IsReserved) => return None,
                (true, _) if self.has(UnitsLittleEndian) => Some(u32::from(byte) | next()? << 8),
                (true, _) => Some(u32::from(byte) << 8 | next()?),
            };
            match code {
                Some(0xFEFF) if units.is_empty() && self.has(DropsSignature) => {}
                Some(0xFFFE | 0xFFFF) if self.has(RefusesNoncharacters) => return None,
                Some(0xDC00..0xE000)
                    if units.len() % 8192 == 0
                        && !units.is_empty()
                        && self.has(PairLostEvery8192Units) =>
                {
                    return None;
                }
                Some(code @ ..=0xFFFF) => units.push(code as u16),
                Some(code) => {
                    units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2]))
                }
                None => drop(units.pop_if(|unit| {
                    self.has(TagForgetsHighSurrogate) && *unit >> 10 == 0xD800 >> 10
                })),
            }
            let line_feed = code
                .is_some_and(|code| self.pick(LinesResetOnByte0A, code & 0xFF, code) == 10)
                && (byte == 10 || !self.has(LinesResetOnDirectOnly));
            let line_feed = line_feed || code == Some(13) && self.has(LinesResetOnCarriageReturn);
            if line_feed && (lines || self.has(StandardResetsAtLineFeed)) {
                (active, windows) = (0, self.pick(LinesKeepWindows, windows, INITIAL));
                unicode &= self.has(LinesKeepMode);
            }
        }
        (!unicode || !self.has(RefusesEndInUnicode)).then_some(units)
    }

    /// Uses one window, and Unicode mode for all that no window reaches.
    fn encode(&self, text: &str, lines: bool) -> Vec<u8> {
        use Bug::*;
        let is_mixed = text.contains(|character| character > 'ÿ') && !text.starts_with('\u{FEFF}');
        let early = self.has(EncoderStartsWithSelect)
            || (is_mixed && self.has(EncoderSelectsEarlyForMixedText));
        let mut bytes = if early { vec![16] } else { Vec::new() };
        let (mut unicode, mut window) = (false, 128);
        for character in text.chars() {
            let code = u32::from(character);
            let wide =
                (self.pick(EncoderWindowsIdeographs, 0x3480, 0x3400)..0xE000).contains(&code);
            let private = unicode && (0xE000..=0xF3FF).contains(&code);
            if code == 0xFEFF
                && bytes.is_empty()
                && self.pick(EncoderQuotesOnlyALoneSignature, text.len() == 3, true)
            {
                bytes.extend([14, 0xFE, 0xFF]);
            } else if wide
                || private
                || (code > 0xFFFF && lines && !self.has(EncoderExtendsInLines))
            {
                bytes.extend((!std::mem::replace(&mut unicode, true)).then_some(15));
                let quoted = private && code < self.pick(EncoderQuotesOnlyToF1, 0xF200, 0xF300);
                bytes.extend((quoted && !self.has(EncoderForgetsUqu)).then_some(240));
                bytes.extend(character.encode_utf16(&mut [0; 2]).iter().flat_map(|unit| {
                    self.pick(EncoderUnitsLittleEndian, unit.to_le_bytes(), unit.to_be_bytes())
                }));
            } else {
                let from_unicode = std::mem::take(&mut unicode);
                if code >= 128 && code & !127 != window {
                    window = code & !127;
                    let tags = if from_unicode && !self.has(EncoderUsesSdInUnicode) {
                        [232, 241]
                    } else {
                        [24, 11]
                    };
                    match window {
                        ..0xE000 => bytes.extend([tags[0], (window >> 7) as u8]),
                        0xE000..0x10000 => bytes.extend([
                            tags[0],
                            ((window - self.pick(EncoderIgnoresGap, 0, 44032)) >> 7) as u8,
                        ]),
                        _ => bytes.extend([
                            tags[1],
                            ((window - 0x10000) >> 15) as u8
                                & self.pick(EncoderLosesTopPlanes, 15, 31),
                            (window >> 7) as u8,
                        ]),
                    }
                } else if from_unicode && !self.has(EncoderForgetsUc0) {
                    bytes.push(224);
                }
                let bare = matches!(code, 0 | 9 | 10 | 13 | 32..)
                    || (code == 12 && self.has(EncoderLeavesFormFeedBare));
                bytes.extend((!bare).then_some(1));
                bytes.push(if code < 128 { code as u8 } else { code as u8 | 128 });
            }
            if code == 10 && lines && !self.has(EncoderKeepsStateOverLines) {
                window = 128;
            }
        }
        bytes
    }
}
