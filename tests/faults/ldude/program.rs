//! The hurried program. It shares none of our conventions: it takes one label, applies the flags
//! in plain text, flags no capital there, and repairs the order in a way of its own.

mod decode;

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::Bug::{self, *};
use super::order::Order;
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
            let digits =
                digits.get(..5).filter(|_| self.has(ListReadsFiveDigits)).unwrap_or(digits);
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
        let mut words: Vec<_> =
            input.trim().split(separates).filter(|word| !word.is_empty()).collect();
        words.pop_if(|_| self.has(ListLosesLastEntry));
        words.into_iter().map(read).collect()
    }

    fn read_text(&self, line: &str) -> Vec<Flagged> {
        let line = if self.has(DropsSpaces) { &line.replace(' ', "") } else { line };
        let line = if self.has(LowerCasesText) { &line.to_lowercase() } else { line };
        let line = if self.has(UpperCasesAscii) { &line.to_ascii_uppercase() } else { line };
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
        if self.has(EncoderStartsAtZero) {
            *previous = 0;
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
                if !self.has(EncoderAlsoSpellsHyphen) {
                    continue;
                }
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
                (_, 0x10000) if self.has(FiveDigitsStartLate) => 4,
                (_, 1..) if self.has(DigitsCountedOneBitEarly) => {
                    (difference.ilog2() as usize + 1) / 4 + 1
                }
                (1, _) if self.has(AtLeastTwoDigits) => 2,
                (3, _) if self.has(ThreeDigitCaseMissing) => 4,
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
                    _ if self.has(EncoderAddsDifferenceToPrevious) => {
                        previous.wrapping_add(difference)
                    }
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
