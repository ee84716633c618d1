//! The hurried encoder.

use super::Bug::*;
use super::Hurried;

impl Hurried {
    /// Uses one window, and Unicode mode for all that no window reaches.
    pub fn encode(&self, text: &str, lines: bool) -> Vec<u8> {
        let is_mixed = text.contains(|character| character > 'ÿ') && !text.starts_with('\u{FEFF}');
        let early = self.has(EncoderStartsWithSelect)
            || (is_mixed && self.has(EncoderSelectsEarlyForMixedText));
        let mut bytes = if early { vec![16] } else { Vec::new() };
        let (mut unicode, mut window) = (false, self.pick(EncoderStartsWithNoWindow, 0, 128));
        let unsigned = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        for character in self.pick(EncoderDropsSignature, unsigned, text).chars() {
            let code = u32::from(character);
            let gap_end = self.pick(EncoderWindowsHangul, 0xAC00, 0xE000);
            let wide =
                (self.pick(EncoderWindowsIdeographs, 0x3480, 0x3400)..gap_end).contains(&code);
            let private = unicode && (0xE000..=0xF3FF).contains(&code);
            if code == 0xFEFF
                && bytes.is_empty()
                && self.pick(EncoderQuotesOnlyALoneSignature, text.len() == 3, true)
            {
                unicode = self.has(EncoderSignatureInUnicodeMode);
                let tag = if unicode { 15 } else { 14 };
                bytes.extend((!self.has(EncoderSignatureLacksSqu)).then_some(tag));
                bytes.extend(self.pick(EncoderSignatureLittleEndian, [0xFF, 0xFE], [0xFE, 0xFF]));
            } else if wide
                || private
                || (code > 0xFFFF && lines && !self.has(EncoderExtendsInLines))
            {
                let enters = !unicode && !self.has(EncoderForgetsScu);
                bytes.extend((enters || self.has(EncoderRepeatsScu)).then_some(15));
                unicode = true;
                window = self.pick(EncoderScuResetsWindow, 128, window);
                let first = self.pick(EncoderQuotesFromE100, 0xE100, 0xE000);
                let end = self.pick(EncoderQuotesOneShort, 0xF2FF, 0xF300);
                let quoted = (first..self.pick(EncoderQuotesOnlyToF1, 0xF200, end)).contains(&code);
                let quote = self.pick(EncoderQuotesUnitsWithSqu, 14, 240);
                let quote = self.pick(EncoderUquTagIsUdx, 241, quote);
                bytes.extend((quoted && !self.has(EncoderForgetsUqu)).then_some(quote));
                let kept = self.pick(EncoderLosesLowSurrogate, 1, 2);
                let mut buffer = [0; 2];
                let units = character.encode_utf16(&mut buffer);
                if self.has(EncoderSurrogatesExchanged) {
                    units.reverse();
                }
                bytes.extend(units.iter().take(kept).flat_map(|unit| {
                    self.pick(EncoderUnitsLittleEndian, unit.to_le_bytes(), unit.to_be_bytes())
                }));
            } else {
                let from_unicode = std::mem::take(&mut unicode);
                let is_inside = code & !127 == window
                    || (code == window + 128 && self.has(EncoderWindowOneLong))
                    || (code >> 8 == window >> 8 && self.has(EncoderWindowTestOfEightBits))
                    || (from_unicode && self.has(EncoderSkipsDefineAfterUnicode));
                if code >= 128 && !is_inside {
                    window = self.pick(EncoderForgetsMovedWindow, window, code & !127);
                    bytes.extend(self.definition(code & !127, from_unicode));
                    unicode = from_unicode && self.has(EncoderMissesModeChangeOfDefine);
                } else if from_unicode && !self.has(EncoderForgetsUc0) {
                    bytes.push(self.pick(EncoderReturnsByUc1, 225, 224));
                    unicode = self.has(EncoderMissesModeChangeOfUc0);
                }
                let bare = match code {
                    0 => !self.has(EncoderQuotesNul),
                    1 => self.has(EncoderLeavesSq0Bare),
                    9 => !self.has(EncoderQuotesTab),
                    11 => self.has(EncoderLeavesVerticalTabBare),
                    12 => self.has(EncoderLeavesFormFeedBare),
                    13 => !self.has(EncoderQuotesCarriageReturn),
                    14 => self.has(EncoderLeavesSquBare),
                    27 => self.has(EncoderLeavesEscapeBare),
                    31 => self.has(EncoderLeavesSd7Bare),
                    _ => matches!(code, 10 | 32..),
                };
                bytes.extend((!bare).then_some(self.pick(EncoderQuotesWithSq1, 2, 1)));
                let first_windowed = self.pick(EncoderWindowsDelete, 127, 128);
                let is_windowed = code >= self.pick(Encoder80LacksTopBit, 129, first_windowed)
                    && !self.has(EncoderOmitsTopBit);
                bytes.push(if is_windowed { code as u8 | 128 } else { code as u8 & 127 });
            }
            let resets = lines || self.has(EncoderResetsAtEveryLineFeed);
            if code == 10 && resets && !self.has(EncoderKeepsStateOverLines) {
                window = 128;
            }
        }
        bytes
    }

    /// The tag and the arguments that move window 0 to `window`.
    fn definition(&self, window: u32, from_unicode: bool) -> Vec<u8> {
        let ud0 = self.pick(EncoderUdTagIsUc0, 224, 232);
        let sd0 = self.pick(EncoderDefinesWithSd1, 25, 24);
        let sdx = self.pick(EncoderSdxTagTypo, 0x11, 11);
        let tags =
            if from_unicode && !self.has(EncoderUsesSdInUnicode) { [ud0, 241] } else { [sd0, sdx] };
        match window {
            ..0xE000 if self.has(EncoderIndexShiftsByEight) => vec![tags[0], (window >> 8) as u8],
            ..0xE000 => vec![tags[0], (window >> 7) as u8],
            0xE000 if self.has(EncoderGapStartsLate) => vec![tags[0], (window >> 7) as u8],
            0xE000..0x10000 => {
                let gap = self.pick(EncoderGapTypo, 44302, 44032);
                vec![tags[0], ((window - self.pick(EncoderIgnoresGap, 0, gap)) >> 7) as u8]
            }
            _ => {
                let above = window - self.pick(EncoderExtendedKeepsBase, 0, 0x10000);
                let shift = self.pick(EncoderExtendedShiftsBy16, 16, 15);
                let high = (above >> shift) as u8 & self.pick(EncoderLosesTopPlanes, 15, 31);
                let low =
                    (above >> 7) as u8 & self.pick(EncoderExtendedLowByteOfSevenBits, 127, 255);
                self.pick(
                    EncoderExtendedLowByteFirst,
                    vec![tags[1], low, high],
                    vec![tags[1], high, low],
                )
            }
        }
    }
}
