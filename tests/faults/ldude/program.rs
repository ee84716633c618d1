//! The hurried program. It shares none of our conventions: it takes one label, applies the flags
//! in plain text, flags no capital there, and repairs the order in a way of its own.

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::Bug::{self, *};
use super::order::Order;

pub struct Hurried {
    bugs: Vec<Bug>,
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
                    format!("{}+{code:04X}\n", if flag { 'U' } else { 'u' })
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
        if bugs.contains(&ContinuationBitInverted) {
            alphabet.rotate_left(16);
        }
        if bugs.contains(&NumeralsStartAtOne) {
            alphabet[24..].copy_from_slice(b"12345678");
        }
        Self { order: Order::new(codec, &bugs), alphabet, bugs, options }
    }

    fn has(&self, bug: Bug) -> bool {
        self.bugs.contains(&bug)
    }

    fn start(&self) -> u32 {
        let start = if self.has(StartsAtZero) { 0 } else { 0x60 };
        if self.has(ReordersInitialValue) { self.order.reorder(start) } else { start }
    }

    fn read_list(&self, input: &str) -> Option<Vec<Flagged>> {
        let read = |word: &str| {
            let number = u64::from_str_radix(word.strip_prefix(['u', 'U'])?.strip_prefix('+')?, 16);
            let number =
                number.ok().filter(|number| number >> 32 == 0 || self.has(ListNumberWraps));
            let (character, flag) = (char::from_u32(number? as u32)?, word.starts_with('U'));
            let raised = flag && self.has(FlagChangesLetter);
            Some((if raised { character.to_ascii_uppercase() } else { character }.into(), flag))
        };
        input.split_whitespace().map(read).collect()
    }

    fn read_text(&self, line: &str) -> Vec<Flagged> {
        let line = if self.has(LowerCasesText) { &line.to_lowercase() } else { line };
        let is_dropped = |c| ('\u{300}'..'\u{370}').contains(&c) && self.has(DropsCombiningMarks);
        let line = line.replace(is_dropped, "");
        match self.has(EncodesUtf16) {
            true => line.encode_utf16().map(|unit| (unit.into(), false)).collect(),
            false => line.chars().map(|character| (character.into(), false)).collect(),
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
        for &(code, flag) in codes.iter().take(if self.has(StopsAt256) { 256 } else { usize::MAX })
        {
            let value = self.order.reorder(code);
            let tested = if self.has(HyphenByLowByte) { code & 0xFF } else { code };
            if tested == 0x2D
                || code == 0x5F && self.has(UnderscoreIsAHyphen)
                || value == 0x2D && self.has(HyphenTestedAfterReordering)
            {
                label.push('-');
                self.pass_hyphen(previous);
                continue;
            }
            let difference = if self.has(DifferenceBySubtraction) {
                previous.abs_diff(value)
            } else if self.has(DifferenceIn16Bits) {
                (*previous ^ value) & 0xFFFF
            } else {
                *previous ^ value
            };
            let digits = match (format!("{difference:x}").len(), difference) {
                (_, 0) if self.has(ZeroHasNoDigit) => 0,
                (_, 16) if self.has(SixteenIsOneDigit) => 1,
                (1, _) if self.has(AtLeastTwoDigits) => 2,
                (6, _) if self.has(AtMostFiveDigits) => 5,
                (digits, _) => digits,
            };
            for place in (0..digits).rev() {
                let taken = if self.has(NybblesLowestFirst) { digits - 1 - place } else { place };
                let quintet = (difference as usize >> (4 * taken) & 15) + 16 * place.min(1);
                let digit = char::from(self.alphabet[quintet]);
                let flagged = if self.has(FlagOnFirstDigit) { digits - 1 } else { 0 };
                let raised = flag && (place == flagged || self.has(FlagOnEveryDigit));
                label.push(if raised { digit.to_ascii_uppercase() } else { digit });
            }
            if !self.has(PreviousSetOnlyOnce) || *previous == self.start() {
                *previous = if self.has(PreviousNotReordered) { code } else { value };
            }
        }
        if self.has(TrailingHyphenDropped) && label.ends_with('-') {
            label.pop();
        }
        if self.has(LeadingHyphenDropped) && label.starts_with('-') {
            label.remove(0);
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
            '0' if self.has(ReadsZeroAsDigit) => return Some(22),
            ..='\x7F' if self.has(FoldsBySettingABit) => char::from(digit as u8 | 0x20),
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
        let label = if self.has(DoubleHyphenReadAsOne) { &label.replace("--", "-") } else { label };
        let (mut difference, mut digits, mut capitals) = (0, 0, 0);
        for (place, digit) in label.char_indices() {
            if place % 4096 == 0 && self.has(PreviousLostEvery4096Read) {
                *previous = self.start();
            }
            if digit == '-' && (digits == 0 || self.has(HyphenInterruptsGroup)) {
                let stuck = self.has(FlagSticksToHyphen) && codes.last().is_some_and(|last| last.1);
                codes.push((0x2D, stuck));
                self.pass_hyphen(previous);
                continue;
            }
            let quintet = match self.quintet(digit) {
                None if self.has(SkipsForeignCharacters) => continue,
                quintet => quintet?,
            };
            let is_capital = digit.is_ascii_uppercase();
            let pads =
                self.has(AcceptsLeadingZero) || self.has(ChecksOnlyFirstGroup) && !codes.is_empty();
            if quintet == 16 && digits == 0 && !pads
                || exact && is_capital && (quintet >= 16 || self.has(CaseRefusesFlags))
            {
                return None;
            }
            let mask = if quintet >= 16 && self.has(LeadingDigitsLoseABit) { 7 } else { 15 };
            difference = difference << 4 | quintet & mask;
            digits += 1;
            capitals += usize::from(is_capital);
            if quintet < 16 {
                let flag = if self.has(FlagFromAnyDigit) { capitals > 0 } else { is_capital };
                codes.push((self.apply(difference, previous)?, flag));
                (difference, digits, capitals) = (0, 0, 0);
            }
        }
        (digits == 0 || self.has(DropsCutOffGroup)).then_some(codes)
    }

    /// The code point that a whole group gives.
    fn apply(&self, difference: u128, previous: &mut u32) -> Option<u32> {
        let wrapped = if self.has(WrapsAt32Bits) { difference & 0xFFFF_FFFF } else { difference };
        let mask = if self.has(MasksTo21Bits) { 0x1F_FFFF } else { u32::MAX };
        *previous ^= u32::try_from(wrapped).ok()? & mask;
        let code = self.order.restore(*previous);
        let refused = code == 0x2D && !self.has(AcceptsSpelledHyphen)
            || code == 0 && self.has(RefusesNul)
            || self.order.reorder(code) != *previous && !self.has(AcceptsUnusedValue);
        let code = if self.has(DecoderNeverRestores) { *previous } else { code };
        if self.has(DecoderKeepsCodeAsPrevious) {
            *previous = code;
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
