//! The hurried decoding procedure.

use super::{Flagged, Hurried};
use crate::ldude::ALL;
use crate::ldude::Bug::{self, *};
use crate::ldude::order::LETTER_PAIRS;

impl Hurried {
    fn quintet(&self, digit: char) -> Option<u128> {
        let folded = match digit {
            'A'..='Z' if self.has(RefusesCapitals) => digit,
            'z' | 'Z' if self.has(ZIsNoDigit) => return None,
            '2' if self.has(TwoIsNoDigit) => return None,
            '9' if self.has(NineIsNoDigit) => return None,
            'l' | 'L' if self.has(ReadsLAsDigit) => return Some(11),
            'o' | 'O' if self.has(ReadsOAsDigit) => return Some(13),
            '0' if self.has(ReadsZeroAsDigit) => return Some(22),
            '1' if self.has(ReadsOneAsDigit) => return Some(23),
            'p'..='z' | 'P'..='Z' if self.has(DecoderLeavesNoGapAtO) => {
                return Some(u128::from(digit.to_ascii_lowercase() as u8 - b'a') - 1);
            }
            '2'..='9' if self.has(NumeralsReadFrom26) => {
                return Some(u128::from(digit as u8 - b'2') + 26);
            }
            ..='\x7F' if self.has(FoldsBySettingABit) => char::from(digit as u8 | 0x20),
            _ if self.has(ReadsLowByteOfCharacter) => char::from(digit as u8).to_ascii_lowercase(),
            _ if self.has(FoldsByUnicode) => digit.to_lowercase().next()?,
            _ => digit.to_ascii_lowercase(),
        };
        self.alphabet.iter().position(|&known| char::from(known) == folded).map(|at| at as u128)
    }

    pub(super) fn decode(&self, label: &str, exact: bool) -> Option<Vec<Flagged>> {
        let (mut codes, previous) = (Vec::<Flagged>::new(), &mut self.start());
        if self.has(DecoderStartsAtZero) {
            *previous = 0;
        }
        if self.has(DecoderStartsAtLetterA) {
            *previous = 0x61;
        }
        if label.starts_with('-') && self.has(RefusesLeadingHyphen)
            || label.contains("--") && self.has(RefusesDoubleHyphen)
        {
            return None;
        }
        let as_read = |label: String, bug: &Bug| match bug {
            DoubleHyphenReadAsOne => label.replace("--", "-"),
            StopsAtDot => label.split('.').take(1).collect(),
            SkipsSpacesInLabel => label.replace(' ', ""),
            LabelLengthInAByte => label.chars().take(label.len() % 256).collect(),
            DecoderStopsAt63 => label.chars().take(63).collect(),
            _ => label,
        };
        let label = ALL
            .iter()
            .map(|(bug, _)| bug)
            .filter(|bug| self.has(**bug))
            .fold(label.to_owned(), as_read);
        let (mut difference, mut digits, mut capitals) = (0, 0, 0);
        let mut starts_with_capital = false;
        for (place, digit) in label.char_indices() {
            if label[..place].ends_with('-') && self.has(DecoderSkipsDigitAfterHyphen) {
                continue;
            }
            if place % 4096 == 0 && self.has(PreviousLostEvery4096Read) {
                *previous = self.start();
            }
            if digit == '-' && self.has(HyphenDiscardsGroup) {
                (difference, digits, capitals) = (0, 0, 0);
            }
            if digit == '-' && (digits == 0 || self.has(HyphenInterruptsGroup)) {
                let stuck = self.has(FlagSticksToHyphen) && codes.last().is_some_and(|last| last.1);
                let hyphen = if self.has(DecoderWritesHyphenAsHex45) { 0x45 } else { 0x2D };
                codes.extend((!self.has(DecoderDropsHyphens)).then_some((hyphen, stuck)));
                self.pass_hyphen(previous);
                if self.has(DecoderKeepsHyphenAsPrevious) {
                    *previous = 0x2D;
                } else if self.has(DecoderRestartsAtHyphen) {
                    *previous = 0x60;
                }
                continue;
            }
            let quintet = match self.quintet(digit) {
                None if self.has(SkipsForeignCharacters) => continue,
                None if self.has(ForeignCharacterIsZero) => 0,
                quintet => quintet?,
            };
            let is_capital = digit.is_ascii_uppercase();
            if digits == 0 {
                starts_with_capital = is_capital;
            }
            let pads = self.has(AcceptsLeadingZero)
                || self.has(ChecksOnlyFirstGroup) && !codes.is_empty()
                || self.has(FirstGroupUnchecked) && place == 0
                || self.has(LeadingZeroAllowedAfterHyphen) && label[..place].ends_with('-');
            let checks_case = exact && (digits == 0 || !self.has(CaseChecksOnlyFirstDigit));
            let checks_case = checks_case && (digits > 0 || !self.has(CaseSkipsFirstDigit));
            if quintet == 16 && (digits == 0 && !pads || self.has(RefusesInnerZero))
                || quintet == 0 && digits == 0 && self.has(RefusesZeroDifference)
                || digits == 3 && self.has(RefusesFourthDigit)
                || checks_case && is_capital && (quintet >= 16 || self.has(CaseRefusesFlags))
            {
                return None;
            }
            let mask = match quintet {
                16.. if self.has(LeadingDigitsLoseABit) => 7,
                _ if self.has(DecoderKeepsContinuationBit) => 31,
                _ => 15,
            };
            let shift = if self.has(DecoderShiftsByFive) { 5 } else { 4 };
            difference = match self.has(DecoderReadsLowestFirst) {
                true => difference | (quintet & mask) << (shift * digits).min(120),
                false => difference << shift | quintet & mask,
            };
            digits += 1;
            capitals += usize::from(is_capital);
            let continuing = if self.has(FifteenContinuesGroup) { 15 } else { 16 };
            if quintet < continuing || quintet == 16 && self.has(SixteenEndsGroup) {
                let flag = match () {
                    _ if self.has(FlagFromAnyDigit) => capitals > 0,
                    _ if self.has(FlagFromFirstDigit) => starts_with_capital,
                    _ => is_capital,
                };
                let code = self.apply(difference, previous)?;
                codes.extend(
                    (code != 0x2D || !self.has(SpelledHyphenDropped)).then_some((code, flag)),
                );
                let left = if self.has(DifferenceNeverCleared) { difference } else { 0 };
                (difference, digits, capitals) = (left, 0, 0);
            }
        }
        if digits > 0 && self.has(CutOffGroupCompleted) {
            codes.push((self.apply(difference, previous)?, false));
            return Some(codes);
        }
        if digits > 0 && self.has(CutOffGroupEndsInZero) {
            codes.push((self.apply(difference << 4, previous)?, false));
            return Some(codes);
        }
        let is_whole = digits <= usize::from(self.has(LoneCutOffDigitDropped));
        (is_whole || self.has(DropsCutOffGroup)).then_some(codes)
    }

    /// The code point that a whole group gives.
    fn apply(&self, difference: u128, previous: &mut u32) -> Option<u32> {
        let wrapped = if self.has(WrapsAt32Bits) { difference & 0xFFFF_FFFF } else { difference };
        let mask = if self.has(MasksTo21Bits) { 0x1F_FFFF } else { u32::MAX };
        let wrapped = if self.has(WrapsAt64Bits) { u128::from(wrapped as u64) } else { wrapped };
        let wrapped = if self.has(KeepsSixDigits) { wrapped & 0xFF_FFFF } else { wrapped };
        let wrapped = if self.has(MasksTo31Bits) { wrapped & 0x7FFF_FFFF } else { wrapped };
        let difference = u32::try_from(wrapped).ok()? & mask;
        let value = match self.has(DecoderAddsDifference) {
            true => previous.checked_add(difference)?,
            false if self.has(DecoderJoinsByOr) => *previous | difference,
            false => *previous ^ difference,
        };
        let code = self.order.restore(value);
        let tested = if self.has(HyphenTestOnDifference) { difference } else { code };
        let refused =
            tested == 0x2D && !self.has(AcceptsSpelledHyphen) && !self.has(SpelledHyphenDropped)
                || (0xD800..0xE000).contains(&difference) && self.has(SurrogateTestOnDifference)
                || code == 0 && self.has(RefusesNul)
                || self.order.reorder(code) != value && !self.has(AcceptsUnusedValue);
        let code = match value {
            _ if self.has(DecoderRestoresDifference) => *previous ^ self.order.restore(difference),
            _ if self.has(DecoderNeverRestores) => value,
            ..0x80
                if self.has(DecoderLeavesLettersSwapped)
                    && LETTER_PAIRS.contains(value as u8 as char) =>
            {
                value
            }
            _ if (0x100..0x330).contains(&code) && self.has(DecoderLeavesLatinRuns) => value,
            0x5000..0x5B00 if self.has(DecoderLeavesHanPlaces) => value,
            0xAC00..0xD7A4 if self.has(DecoderLeavesHangul) => value,
            0xAC00..0xD7A4 if self.has(DecoderForgetsRotation) => {
                self.order.restore(0xAC00 + (value - 0xAC00 + 0x400) % 11172)
            }
            _ => code,
        };
        if !self.has(DecoderNeverUpdatesPrevious) {
            *previous = match () {
                _ if self.has(DecoderKeepsCodeAsPrevious) => code,
                _ if self.has(DecoderKeepsDifferenceAsPrevious) => difference,
                _ => value,
            };
        }
        let kept = if self.has(DecodesTo16Bits) { 0xFFFF } else { u32::MAX };
        char::from_u32(code).filter(|_| !refused).map(|_| code & kept)
    }
}
