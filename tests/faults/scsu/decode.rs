//! The hurried decoder and its tables.

use super::Bug::*;
use super::Hurried;

const INITIAL: [u32; 8] = [128, 192, 1024, 1536, 2304, 12352, 12448, 65280];

impl Hurried {
    fn offset(&self, index: u8) -> Option<u32> {
        let last = self.pick(LastIndexReserved, 166, self.pick(AcceptsIndexA8, 168, 167));
        let last = self.pick(HighIndexesUnbounded, 248, last);
        match u32::from(index) {
            0 if !self.has(AcceptsIndexZero) => None,
            249 if self.has(FirstScriptReserved) => None,
            255 if self.has(LastScriptReserved) => None,
            128.. if self.has(IndexIsSigned) => None,
            103 if self.has(GapStartsEarly) => Some(103 * 128 + 44032),
            1 if self.has(FirstIndexReserved) => None,
            low @ 1..=103 if self.has(LowIndexesCountFromOne) => Some((low - 1) * 128),
            low @ ..=103 if self.has(LowIndexOfSixBits) => Some((low & 63) * 128),
            low if low <= self.pick(GapStartsLate, 104, 103) => Some(low * 128),
            high if high <= last && self.has(HighIndexesCountFromZero) => {
                Some((high - 104) * 128 + 44032)
            }
            high if high <= last && self.has(GapLeftOut) => Some(high * 128),
            high if high <= last && self.has(GapJoinedByOr) => Some((high * 128) | 44032),
            high if high <= last => Some(high * 128 + self.pick(GapIsHangulSized, 0xA000, 44032)),
            script @ 249.. if self.has(ScriptsCountFromF8) => {
                self.script_offsets().get(script as usize - 248).copied()
            }
            script @ 249.. => Some(self.script_offsets()[script as usize - 249]),
            _ => None,
        }
    }

    fn script_offsets(&self) -> [u32; 7] {
        let greek = self.pick(GreekOffsetAligned, 896, 880);
        let armenian = self.pick(ScriptWindowTypo, 1382, 1328);
        let ipa = self.pick(IpaOffsetInDecimal, 250, 592);
        let mut offsets = [192, ipa, greek, armenian, 12352, 12448, 65376];
        offsets[6] = self.pick(HalfwidthOffsetAligned, 65280, offsets[6]);
        offsets.swap(4, self.pick(KanaOffsetsExchanged, 5, 4));
        offsets
    }

    fn static_windows(&self) -> [u32; 8] {
        let mut windows = [0, 128, 256, 768, 8192, 8320, 8448, 12288];
        windows[1] = self.pick(StaticLatinWindowTypo, 192, windows[1]);
        windows[2] = self.pick(StaticExtendedLatinInDecimal, 100, windows[2]);
        windows[3] = self.pick(StaticDiacriticsWindowTypo, 896, windows[3]);
        windows[4] = self.pick(StaticWindowInDecimal, 2000, windows[4]);
        windows[5] = self.pick(StaticWindowTypo, 8230, windows[5]);
        windows[6] = self.pick(StaticLetterlikeWindowTypo, 8484, windows[6]);
        windows[7] = self.pick(LastStaticWindowIsHiragana, 12352, windows[7]);
        windows.swap(2, self.pick(StaticWindowsExchanged, 3, 2));
        windows
    }

    fn initial_windows(&self) -> [u32; 8] {
        let mut windows = INITIAL;
        windows[1] = self.pick(InitialLatinWindowAligned, 256, windows[1]);
        windows[2] = self.pick(InitialCyrillicWindowTypo, 1040, windows[2]);
        windows[3] = self.pick(InitialArabicWindowTypo, 1632, windows[3]);
        windows[4] = self.pick(InitialDevanagariWindowTypo, 2432, windows[4]);
        windows[6] = self.pick(InitialWindowTypo, 12480, windows[6]);
        windows[7] = self.pick(InitialFullwidthWindowTypo, 65376, windows[7]);
        windows.swap(5, self.pick(InitialKanaWindowsExchanged, 6, 5));
        windows
    }

    /// The next byte of a tag or a unit.
    fn argument(&self, byte: Option<u8>) -> Option<u32> {
        match byte {
            Some(0) if self.has(ZeroArgumentIsEnd) => None,
            Some(255) if self.has(ArgumentFfIsEnd) => None,
            None if self.has(CutOffIsSilent) => Some(0x20),
            _ => byte.map(u32::from),
        }
    }

    pub fn decode(&self, bytes: &[u8], lines: bool) -> Option<Vec<u16>> {
        if bytes.is_empty() && self.has(RefusesEmptyStream) {
            return None;
        }
        let (mut statics, mut windows) = (self.static_windows(), self.initial_windows());
        let (mut unicode, mut active, mut units) =
            (false, self.pick(StartsInWindowOne, 1, 0), Vec::<u16>::new());
        let mut rest = bytes.iter().copied();
        while let Some(byte) = rest.next() {
            let byte = match (unicode, byte) {
                (false, 14 | 15) if self.has(SquAndScuExchanged) => byte ^ 1,
                (true, 232) if self.has(Ud0IsUc0) => 224,
                _ => byte,
            };
            let is_last = rest.len() == 0;
            let ends_line = |byte| byte == 10 && lines && self.has(LinesSplitAtArgument0A);
            let lacks_a_unit = rest.len() < 2;
            let mut next = || self.argument(rest.next().filter(|&byte| !ends_line(byte)));
            let window = usize::from(byte & 7);
            let code = match (unicode, byte) {
                (false, 0) if self.has(NulEndsTheStream) => break,
                (false, 255) if self.has(ByteFfEndsTheStream) => break,
                (false, 16) if self.has(Sc0IsAControl) => Some(16),
                (false, 127) if self.has(DeleteIsWindowed) => Some(windows[active] + 127),
                (false, 127) if self.has(DeleteIsATag) => return None,
                (false, 8) if self.has(Sq7IsABackspace) => Some(8),
                (false, 32) if self.has(SpaceIsATag) => return None,
                (false, 128) if self.has(Byte80IsDirect) => Some(128),
                (false, 128..) if self.has(WindowJoinedByOr) => {
                    Some(windows[active] | u32::from(byte & 127))
                }
                (false, 128..) if self.has(WindowMasksSixBits) => {
                    Some(windows[active] + u32::from(byte & 63))
                }
                (false, 128..) if self.has(WindowAddsWholeByte) => {
                    Some(windows[active] + u32::from(byte))
                }
                (false, 9) if self.has(TabIsATag) => return None,
                (false, 12) if self.has(AcceptsByte0C) => Some(12),
                (false, 12) if self.has(Byte0CSkipped) => None,
                (false, 13) if self.has(CarriageReturnDropped) => None,
                (false, 0 | 9 | 10 | 13 | 32..=127) => Some(byte.into()),
                (false, 128..) => Some(windows[active] + u32::from(byte) - 128),
                (false, 1..=8) if is_last && self.has(CutOffQuoteDropped) => break,
                (false, 1..=8) => {
                    let window = self.pick(QuoteWindowFromLowBits, window, usize::from(byte - 1));
                    let window = window & self.pick(QuoteMasksTwoBits, 3, 7);
                    let value = next()?;
                    active = self.pick(QuoteSelects, window, active);
                    if value >= 128 && self.has(QuoteArgumentSigned) {
                        Some((statics[window] + value).wrapping_sub(256) & 0xFFFF)
                    } else if value == 127 && self.has(Quoted7fIsDynamic) {
                        Some(windows[window].checked_sub(1)?)
                    } else if byte == 1 && self.has(Sq0TakesByteAsItIs) {
                        Some(value)
                    } else if value < self.pick(QuoteBoundaryOffByOne, 129, 128)
                        || self.has(QuoteAlwaysStatic)
                    {
                        let starts = self.pick(QuoteAlwaysDynamic, windows, statics);
                        let value = self.pick(StaticQuoteOfSixBits, value & 63, value);
                        Some(starts[self.pick(QuoteAlwaysStaticZero, 0, window)] + value)
                    } else {
                        let starts = self.pick(QuoteUsesInitialWindows, INITIAL, windows);
                        let start = starts[self.pick(QuoteReadsActiveWindow, active, window)];
                        let sum = start + value - self.pick(QuoteKeepsTopBit, 0, 128);
                        let sum = self.pick(DynamicQuoteIn16Bits, sum & 0xFFFF, sum);
                        Some(self.pick(QuoteJoinedByOr, start | value & 127, sum))
                    }
                }
                (false, 14) | (true, 240) if lacks_a_unit && self.has(CutOffUnitQuoteDropped) => {
                    break;
                }
                (false, 14) if self.has(SquLittleEndian) => Some(next()? | next()? << 8),
                (false, 14) if self.has(SquDropsTopBit) => Some((next()? & 127) << 8 | next()?),
                (false, 14) if self.has(SquShiftsBySeven) => Some(next()? << 7 | next()?),
                (false, 14) if self.has(SquLowByteSigned) => {
                    Some((next()? << 8).wrapping_add(next()? as i8 as u32) & 0xFFFF)
                }
                (true, 240) if self.has(UquIsAUnit) => Some(0xF000 | next()?),
                (true, 240) if self.has(UquOnlyBeforeTagBytes) => {
                    Some(next().filter(|high| (224..=242).contains(high))? << 8 | next()?)
                }
                (true, 240) if self.has(UquKeepsOnlyLowByte) => {
                    Some((next()? << 8 | next()?) & 255)
                }
                (true, 240) if self.has(UquLittleEndian) => Some(next()? | next()? << 8),
                (false, 14) | (true, 240) => {
                    unicode |= self.has(SquEntersUnicode);
                    unicode &= !self.has(UquLeavesUnicode);
                    Some(next()? << 8 | next()?)
                }
                (false, 15) => {
                    if self.has(ScuTakesAnArgument) {
                        next()?;
                    }
                    (unicode, windows) = (true, self.pick(ScuForgetsWindows, INITIAL, windows));
                    None
                }
                (true, 224) if self.has(E0IsAUnit) => Some(0xE000 | next()?),
                (true, 239) if self.has(Ud7IsAUnit) => Some(0xEF00 | next()?),
                (false, 23) if self.has(Sc7Refused) => return None,
                (false, 16..=23) | (true, 224..=231) => {
                    let window = (window + usize::from(!unicode && self.has(ScnCountsFromScu))) & 7;
                    active = if unicode && self.has(UcnKeepsOldWindow) { active } else { window };
                    active &= self.pick(SelectMasksTwoBits, 3, 7);
                    windows[active] = self.pick(SelectResetsWindow, INITIAL, windows)[active];
                    unicode &=
                        window == 7 && self.has(Uc7StaysInUnicode) || self.has(UcnStaysInUnicode);
                    None
                }
                (false, 31) if self.has(Sd7Refused) => return None,
                (false, 24..=31) | (true, 232..=239)
                    if is_last && self.has(CutOffDefineDropped) =>
                {
                    break;
                }
                (false, 24..=31) | (true, 232..=239) => {
                    let window = self.pick(DefineMovesActiveWindow, active, window);
                    let masks_two_bits = if unicode { UdnMasksTwoBits } else { SdnMasksTwoBits };
                    let window = self.pick(masks_two_bits, window & 3, window);
                    let kept = self.has(ReservedIndexKeepsWindow).then_some(windows[window]);
                    let offset = self.offset(next()? as u8).or(kept)?;
                    if !(unicode && self.has(UdnOnlySelects)) {
                        windows[window] = offset;
                    }
                    statics[window] = self.pick(DefineMovesStaticWindow, offset, statics[window]);
                    if unicode || !self.has(SdnDoesNotSelect) {
                        active = self.pick(DefineDoesNotSelect, active, window);
                    }
                    active = if unicode && self.has(UdnSelectsWindowZero) { 0 } else { active };
                    active = if !unicode && self.has(SdnSelectsWindowZero) { 0 } else { active };
                    unicode &= self.has(UdnStaysInUnicode);
                    None
                }
                (true, 241) if self.has(UdxIsReserved) => return None,
                (false, 11) | (true, 241) if !lines || self.has(LinesAcceptExtended) => {
                    let (high, low) = (next()?, next()?);
                    let borrows = low >= 128 && self.has(ExtendedLowByteSigned);
                    let high = if borrows { (high + 255) & 255 } else { high };
                    let argument =
                        self.pick(ExtendedLittleEndian, low << 8 | high, high << 8 | low);
                    let window = argument as usize >> self.pick(ExtendedWindowFromTwoBits, 14, 13);
                    let window = self.pick(ExtendedWindowFromLowBits, high as usize & 7, window);
                    let window = self.pick(ExtendedAlwaysWindowZero, 0, window);
                    let step = self.pick(ExtendedShiftsByEight, 256, 128);
                    let mask = self.pick(ExtendedMaskTooWide, 0x3FFF, 0x1FFF);
                    let above = step * (argument & self.pick(ExtendedMaskTooNarrow, 0xFFF, mask));
                    let base = self.pick(ExtendedBaseLeftOut, 0, 0x10000);
                    let base = self.pick(ExtendedBaseLacksAZero, 0x1000, base);
                    windows[window] = self.pick(ExtendedBaseByOr, base | above, base + above);
                    windows[window] &= self.pick(WindowsAreSixteenBits, 0xFFFF, u32::MAX);
                    let keeps_active = if unicode { UdxDoesNotSelect } else { SdxDoesNotSelect };
                    active = self.pick(keeps_active, active, window);
                    unicode = self.has(if unicode { UdxStaysInUnicode } else { SdxTogglesMode });
                    None
                }
                (true, 242) if self.has(F2Skipped) => None,
                (true, 242) if self.has(F2IsAUnit) => Some(0xF200 | next()?),
                (false, _) | (true, 241 | 242) => return None,
                (true, 243) if self.has(F3IsReserved) => return None,
                (true, 0xD8..=0xDF) if self.has(UnitsRefuseSurrogates) => return None,
                (true, _) if is_last && self.has(OddLastByteDropped) => break,
                (true, _) if self.has(UnitLowByteSignExtended) => {
                    Some((u32::from(byte) << 8 | next()? as i8 as u32) & 0xFFFF)
                }
                (true, _) if self.has(UnitLowByteTestedForTags) => {
                    Some(u32::from(byte) << 8 | next().filter(|low| !(224..=242).contains(low))?)
                }
                (true, _) if self.has(UnitHighByteOfSevenBits) => {
                    Some(u32::from(byte & 127) << 8 | next()?)
                }
                (true, _) if self.has(UnitsLittleEndian) => Some(u32::from(byte) | next()? << 8),
                (true, _) => Some(u32::from(byte) << 8 | next()?),
            };
            match code {
                Some(0xFEFF) if units.is_empty() && self.has(DropsSignature) => {}
                Some(0) if self.has(NulMeansNoCharacter) => {}
                Some(0xFEFF) if self.has(DropsInnerFeff) => {}
                Some(0xD800..0xE000) if byte == 14 && self.has(SquRefusesSurrogates) => {
                    return None;
                }
                Some(0x10FFFF) if self.has(RefusesLastScalar) => return None,
                Some(0xFFFE | 0xFFFF) if self.has(RefusesNoncharacters) => return None,
                Some(0xDC00..0xE000)
                    if units.len() % 8192 == 0
                        && !units.is_empty()
                        && self.has(PairLostEvery8192Units) =>
                {
                    return None;
                }
                Some(0x10000) if self.has(FirstAstralIsOneUnit) => units.push(0),
                Some(code @ ..=0xFFFF) => units.push(code as u16),
                Some(code) if self.has(PairKeepsPlaneOffset) => {
                    units.extend([0xD800 + (code >> 10) as u16, 0xDC00 + (code & 0x3FF) as u16])
                }
                Some(code) => {
                    let code = self.pick(
                        HighSurrogateOfEightBits,
                        0x10000 + ((code - 0x10000) & 0x3FFFF),
                        code,
                    );
                    let code = self.pick(LowSurrogateOfNineBits, code & !0x200, code);
                    units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2]))
                }
                None if rest.len() == 0 && self.has(RefusesTrailingTag) => return None,
                None => drop(units.pop_if(|unit| {
                    self.has(TagForgetsHighSurrogate) && *unit >> 10 == 0xD800 >> 10
                })),
            }
            let line_feed = code
                .is_some_and(|code| self.pick(LinesResetOnByte0A, code & 0xFF, code) == 10)
                && (byte == 10 || !self.has(LinesResetOnDirectOnly));
            let line_feed = line_feed || code == Some(13) && self.has(LinesResetOnCarriageReturn);
            if line_feed && (lines || self.has(StandardResetsAtLineFeed)) {
                active = self.pick(LinesKeepActiveWindow, active, 0);
                let restored =
                    self.pick(LinesKeepWindows, 0, self.pick(LinesResetOnlyWindowZero, 1, 8));
                let restored = restored.min(self.pick(LinesKeepLastWindow, 7, 8));
                let initial = self.pick(LinesResetToStaticWindows, statics, INITIAL);
                let first = self.pick(LinesResetFromWindowOne, restored.min(1), 0);
                windows[first..restored].copy_from_slice(&initial[first..restored]);
                unicode &= self.has(LinesKeepMode);
            }
            if code == Some(0) && self.has(WindowsResetAtNul) {
                (active, windows) = (0, INITIAL);
            }
        }
        units.pop_if(|unit| self.has(LastHighSurrogateDropped) && (0xD800..0xDC00).contains(unit));
        (!unicode || !self.has(RefusesEndInUnicode)).then_some(units)
    }
}
