//! The hurried program. It shares none of our conventions: it takes one label, applies the flags
//! in plain text, flags no capital there, and repairs the order in a way of its own.

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::ALL;
use super::Bug::{self, *};
use super::order::{LETTER_PAIRS, Order};
use crate::planted::Set;

pub struct Hurried {
    bugs: Set,
    order: Order,
    alphabet: [u8; 32],
    options: &'static [&'static str],
}

/// A code point and its upper-case flag.
type Flagged = (u32, bool);

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let Ok(input) = str::from_utf8(request.input()) else {
            return None::<String>.ok_or("not UTF-8").into();
        };
        let line = input.lines().next().unwrap_or_default();
        let exact = request.has_option("case-sensitive") && !self.has(CaseNeverCounts);
        let output = match (request.has_option("code-points"), request.direction()) {
            (true, Direction::Encode) => self.read_list(input).map(|list| self.encode(&list)),
            (true, Direction::Decode) => {
                let write = |&(code, flag): &Flagged| {
                    let letter = if flag { 'U' } else { 'u' };
                    let code = if self.has(ListWritesLow16Bits) { code & 0xFFFF } else { code };
                    match self.has(ListWrittenInDecimal) {
                        true => format!("{letter}+{code:04}\n"),
                        false => format!("{letter}+{code:04X}\n"),
                    }
                };
                let list = self.decode(line, exact);
                list.map(|list| list.iter().map(write).collect())
            }
            (false, Direction::Encode) => Some(self.encode(&self.read_text(line))),
            (false, Direction::Decode) => self.decode(line, exact).and_then(write_text),
        };
        output.ok_or("invalid input").into()
    }

    fn takes_option(&self, name: &str) -> bool {
        self.options.contains(&name)
    }
}

impl Hurried {
    pub fn new(codec: &str, bugs: Vec<Bug>, options: &'static [&'static str]) -> Self {
        let mut alphabet = *b"abcdefghijkmnpqrstuvwxyz23456789";
        if bugs.contains(&AlphabetHasL) {
            alphabet[11] = b'l';
        }
        if bugs.contains(&AlphabetHasO) {
            alphabet[13] = b'o';
        }
        if bugs.contains(&AlphabetHasNBeforeM) {
            alphabet.swap(11, 12);
        }
        if bugs.contains(&AlphabetHasZBeforeY) {
            alphabet.swap(22, 23);
        }
        if bugs.contains(&ContinuationBitInverted) {
            alphabet.rotate_left(16);
        }
        if bugs.contains(&NumeralsStartAtOne) {
            alphabet[24..].copy_from_slice(b"12345678");
        }
        let order = Order::new(codec, &bugs);
        Self { order, alphabet, bugs: Set::of(bugs.into_iter().map(|bug| bug as usize)), options }
    }

    fn has(&self, bug: Bug) -> bool {
        self.bugs.has(bug as usize)
    }

    fn start(&self) -> u32 {
        let start = match () {
            _ if self.has(StartsAtZero) => 0,
            _ if self.has(StartsAtDecimal60) => 60,
            _ if self.has(StartsAsPunycode) => 0x80,
            _ if self.has(StartsAtOctal60) => 0o60,
            _ => 0x60,
        };
        if self.has(ReordersInitialValue) { self.order.reorder(start) } else { start }
    }

    fn read_list(&self, input: &str) -> Option<Vec<Flagged>> {
        let read = |word: &str| {
            let digits = word.strip_prefix(['u', 'U'])?.strip_prefix('+')?;
            let digits =
                digits.get(..4).filter(|_| self.has(ListReadsFourDigits)).unwrap_or(digits);
            let number =
                u64::from_str_radix(digits, if self.has(ListReadInDecimal) { 10 } else { 16 });
            let number =
                number.ok().filter(|number| number >> 32 == 0 || self.has(ListNumberWraps));
            let (character, flag) = (char::from_u32(number? as u32)?, word.starts_with('U'));
            let flag = flag != self.has(ListFlagsInverted);
            let raised = flag && self.has(FlagChangesLetter);
            Some((if raised { character.to_ascii_uppercase() } else { character }.into(), flag))
        };
        let separates =
            |c: char| c == ' ' || c.is_whitespace() && !self.has(ListSplitsOnSpacesOnly);
        input.trim().split(separates).filter(|word| !word.is_empty()).map(read).collect()
    }

    fn read_text(&self, line: &str) -> Vec<Flagged> {
        let line = if self.has(DropsSpaces) { &line.replace(' ', "") } else { line };
        let line = if self.has(LowerCasesText) { &line.to_lowercase() } else { line };
        let line = if self.has(SharpSSpelledOut) { &line.replace('ß', "ss") } else { line };
        let is_dropped = |c| ('\u{300}'..'\u{370}').contains(&c) && self.has(DropsCombiningMarks);
        let line = line.replace(is_dropped, "");
        match () {
            _ if self.has(EncodesUtf8Bytes) => {
                line.bytes().map(|byte| (byte.into(), false)).collect()
            }
            _ if self.has(EncodesUtf16) => {
                line.encode_utf16().map(|unit| (unit.into(), false)).collect()
            }
            _ => line.chars().map(|character| (character.into(), false)).collect(),
        }
    }

    fn pass_hyphen(&self, previous: &mut u32) {
        if self.has(HyphenBecomesPrevious) {
            *previous = 0x2D;
        } else if self.has(HyphenResetsPrevious) {
            *previous = 0x60;
        }
    }

    fn encode(&self, codes: &[Flagged]) -> String {
        let (mut label, previous) = (String::new(), &mut self.start());
        if self.has(EncoderStartsAtLetterA) {
            *previous = 0x61;
        }
        let mut was_flagged = false;
        for &(code, flag) in codes.iter().take(if self.has(StopsAt256) { 256 } else { usize::MAX })
        {
            let flag = flag || was_flagged && self.has(FlagNeverCleared);
            let earlier = std::mem::replace(&mut was_flagged, flag);
            let flag = if self.has(FlagLagsBehind) { earlier } else { flag };
            let value = self.order.reorder(code);
            let tested = if self.has(HyphenByLowByte) { code & 0xFF } else { code };
            let tested = if self.has(HyphenBySevenBits) { tested & 0x7F } else { tested };
            if tested == 0x2D && !self.has(EncoderSpellsHyphen)
                || code == 0x5F && self.has(UnderscoreIsAHyphen)
                || value == 0x2D && self.has(HyphenTestedAfterReordering)
            {
                label.push('-');
                self.pass_hyphen(previous);
                if self.has(EncoderKeepsHyphenAsPrevious) {
                    *previous = 0x2D;
                }
                continue;
            }
            if (0x30..=0x39).contains(&code) && self.has(NumeralsCopied)
                || code == 0x2E && self.has(DotsCopied)
            {
                label.push(char::from(code as u8));
                continue;
            }
            let difference = if self.has(DifferenceBySubtraction) {
                previous.abs_diff(value)
            } else if self.has(EncoderJoinsByOr) {
                *previous | value
            } else if self.has(EncoderXorsCodeItself) {
                *previous ^ code
            } else if self.has(DifferenceIn16Bits) {
                (*previous ^ value) & 0xFFFF
            } else {
                *previous ^ value
            };
            let counted = if self.has(DigitsCountedFromValue) { value } else { difference };
            let digits = match (format!("{counted:x}").len(), difference) {
                (_, 0) if self.has(ZeroHasNoDigit) => 0,
                (_, 16) if self.has(SixteenIsOneDigit) => 1,
                (_, 0xFF) if self.has(FullByteTakesThreeDigits) => 3,
                (_, 0x100) if self.has(ThreeDigitsStartLate) => 2,
                (_, 0x1000) if self.has(FourDigitsStartLate) => 3,
                (_, 1..) if self.has(DigitsCountedOneBitEarly) => {
                    (difference.ilog2() as usize + 1) / 4 + 1
                }
                (1, _) if self.has(AtLeastTwoDigits) => 2,
                (6, _) if self.has(AtMostFiveDigits) => 5,
                (digits, _) => digits,
            };
            for place in (0..digits).rev() {
                let taken = if self.has(NybblesLowestFirst) { digits - 1 - place } else { place };
                let nybble = difference as usize >> (4 * taken) & 15;
                if nybble == 0 && place > 0 && self.has(InnerZerosSkipped) {
                    continue;
                }
                let continues =
                    place > 0 && (place == digits - 1 || !self.has(OnlyFirstDigitContinues));
                let continues = continues && (nybble > 0 || !self.has(ZeroNybbleEndsGroup));
                let quintet = nybble + 16 * usize::from(continues);
                let digit = char::from(self.alphabet[quintet]);
                let flagged = if self.has(FlagOnFirstDigit) { digits - 1 } else { 0 };
                let flag = flag && (digits == 1 || !self.has(FlagOnlyOnLoneDigits));
                let raised = flag && (place == flagged || self.has(FlagOnEveryDigit));
                label.push(if raised { digit.to_ascii_uppercase() } else { digit });
            }
            if !self.has(PreviousSetOnlyOnce) || *previous == self.start() {
                *previous = match () {
                    _ if self.has(PreviousNotReordered) => code,
                    _ if self.has(EncoderKeepsDifferenceAsPrevious) => difference,
                    _ if self.has(PreviousIn16Bits) => value & 0xFFFF,
                    _ if self.has(PreviousInAByte) => value & 0xFF,
                    _ => value,
                };
            }
        }
        if self.has(TrailingHyphenDropped) && label.ends_with('-') {
            label.pop();
        }
        if self.has(LeadingHyphenDropped) && label.starts_with('-') {
            label.remove(0);
        }
        if self.has(EncoderStopsAt63) {
            label.truncate(63);
        }
        if self.has(DigitLostEvery8192Written) {
            let kept = label.char_indices().filter(|(place, _)| place % 8192 != 8191);
            label = kept.map(|(_, digit)| digit).collect();
        }
        label
    }

    fn quintet(&self, digit: char) -> Option<u128> {
        let folded = match digit {
            'A'..='Z' if self.has(RefusesCapitals) => digit,
            'z' | 'Z' if self.has(ZIsNoDigit) => return None,
            '9' if self.has(NineIsNoDigit) => return None,
            'l' | 'L' if self.has(ReadsLAsDigit) => return Some(11),
            'o' | 'O' if self.has(ReadsOAsDigit) => return Some(13),
            '0' if self.has(ReadsZeroAsDigit) => return Some(22),
            '1' if self.has(ReadsOneAsDigit) => return Some(23),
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

    fn decode(&self, label: &str, exact: bool) -> Option<Vec<Flagged>> {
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
            if place % 4096 == 0 && self.has(PreviousLostEvery4096Read) {
                *previous = self.start();
            }
            if digit == '-' && self.has(HyphenDiscardsGroup) {
                (difference, digits, capitals) = (0, 0, 0);
            }
            if digit == '-' && (digits == 0 || self.has(HyphenInterruptsGroup)) {
                let stuck = self.has(FlagSticksToHyphen) && codes.last().is_some_and(|last| last.1);
                codes.extend((!self.has(DecoderDropsHyphens)).then_some((0x2D, stuck)));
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
                quintet => quintet?,
            };
            let is_capital = digit.is_ascii_uppercase();
            if digits == 0 {
                starts_with_capital = is_capital;
            }
            let pads = self.has(AcceptsLeadingZero)
                || self.has(ChecksOnlyFirstGroup) && !codes.is_empty()
                || self.has(LeadingZeroAllowedAfterHyphen) && label[..place].ends_with('-');
            let checks_case = exact && (digits == 0 || !self.has(CaseChecksOnlyFirstDigit));
            if quintet == 16 && (digits == 0 && !pads || self.has(RefusesInnerZero))
                || quintet == 0 && digits == 0 && self.has(RefusesZeroDifference)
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
        let is_whole = digits <= usize::from(self.has(LoneCutOffDigitDropped));
        (is_whole || self.has(DropsCutOffGroup)).then_some(codes)
    }

    /// The code point that a whole group gives.
    fn apply(&self, difference: u128, previous: &mut u32) -> Option<u32> {
        let wrapped = if self.has(WrapsAt32Bits) { difference & 0xFFFF_FFFF } else { difference };
        let mask = if self.has(MasksTo21Bits) { 0x1F_FFFF } else { u32::MAX };
        let wrapped = if self.has(WrapsAt64Bits) { u128::from(wrapped as u64) } else { wrapped };
        let wrapped = if self.has(KeepsSixDigits) { wrapped & 0xFF_FFFF } else { wrapped };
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
            _ if self.has(DecoderNeverRestores) => value,
            ..0x80
                if self.has(DecoderLeavesLettersSwapped)
                    && LETTER_PAIRS.contains(value as u8 as char) =>
            {
                value
            }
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

fn write_text(codes: Vec<Flagged>) -> Option<String> {
    let in_its_case = |(code, flag)| {
        let character = char::from_u32(code)?;
        Some(if flag {
            character.to_uppercase().to_string()
        } else {
            character.to_lowercase().to_string()
        })
    };
    codes.into_iter().map(in_its_case).collect()
}
