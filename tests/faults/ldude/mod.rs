//! DUDE and LDUDE as a hurried implementer would write them from the draft.

#[path = "../../../src/codec/ldude/han_frequency.rs"]
mod han_frequency;
mod order;

use textpress::harness::{Answer, Direction, Implementation, Request};

use self::Fault::*;
use self::order::Order;
use crate::{assert_all_caught, faults};

faults! {
    // In any of the three codecs.
    StartsAtZero,
    AlphabetHasL,
    NumeralsStartAtOne,
    HyphenBecomesPrevious,
    HyphenResetsPrevious,
    HyphenByLowByte,
    ZeroHasNoDigit,
    SixteenIsOneDigit,
    AtMostFiveDigits,
    EncodesUtf16,
    StopsAt256,
    RefusesOver63,
    KeepsStateOverLines,
    SkipsEmptyLines,
    LowerCasesText,
    RefusesCapitals,
    OnlyLastDigitFolded,
    FoldsBySettingABit,
    FoldsByUnicode,
    ReadsZeroAsDigit,
    SkipsForeignCharacters,
    DropsCutOffGroup,
    HyphenInterruptsGroup,
    AcceptsLeadingZero,
    ChecksOnlyFirstGroup,
    AcceptsSpelledHyphen,
    WrapsAt32Bits,
    MasksTo21Bits,
    ReplacesNonScalars,
    LimitsTheDifference,
    RefusesLastPlane,
    // In a reordering.
    ReordersInitialValue,
    PreviousNotReordered,
    HyphenTestedAfterReordering,
    LatinRunOneShort,
    LatinRunOneLong,
    LatinSwapsOneWay,
    LatinOnlyAsInProse,
    CapitalsNotSwapped,
    NoRotation,
    RotationOffByOne,
    HangulEndsAsInProse,
    HangulOneShort,
    LeadRanksExchanged,
    TrailRanksExchanged,
    OtherVowelRank,
    OtherTrailRank,
    HanStartsLate,
    HanListTypo,
    HanListEndsAt2048,
    HanLastSwapWins,
    HanPlacesStay,
    // In ldude alone.
    HanNotRepaired,
    RepairIgnoresExamples,
    RepairKeepsLowest,
    RepairDescends,
    // In ldude-draft alone.
    AcceptsUnusedValue,
    // Seen only with options.
    FlagOnFirstDigit,
    FlagOnEveryDigit,
    FlagFromAnyDigit,
    FlagSticksToHyphen,
    FlagChangesLetter,
    CaseNeverCounts,
    CaseRefusesFlags,
    ListNumberWraps,
}

/// The faults from `first` to `last`.
fn span(first: Fault, last: Fault) -> &'static [Fault] {
    &ALL[first as usize..=last as usize]
}

/// A plain command is given no case with options, so those without must do.
fn assert_caught_without_options(codec: &'static str, faults: &[Fault]) {
    assert_all_caught(&[codec], faults, |fault| Hurried::new(codec, fault, &[]));
}

#[test]
fn every_planted_fault_of_dude_is_caught() {
    assert_caught_without_options("dude", span(StartsAtZero, RefusesLastPlane));
}

#[test]
fn every_planted_fault_of_ldude_is_caught() {
    assert_caught_without_options("ldude", span(StartsAtZero, RepairDescends));
}

#[test]
fn every_planted_fault_of_the_draft_is_caught() {
    let faults = [span(StartsAtZero, HanPlacesStay), &[AcceptsUnusedValue]].concat();
    assert_caught_without_options("ldude-draft", &faults);
}

#[test]
fn every_planted_fault_of_flags_and_lists_is_caught() {
    let faults = [span(FlagOnFirstDigit, ListNumberWraps), span(StartsAtZero, ZeroHasNoDigit)];
    assert_all_caught(
        &["dude/code-points/*", "dude/case/sensitive-*"],
        &faults.concat(),
        |fault| Hurried::new("dude", fault, &["code-points", "case-sensitive"]),
    );
}

struct Hurried {
    fault: Option<Fault>,
    order: Order,
    options: &'static [&'static str],
}

/// A code point and its upper-case flag.
type Flagged = (u32, bool);

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        let input = str::from_utf8(request.input()).unwrap();
        let exact = request.has_option("case-sensitive") && !self.has(CaseNeverCounts);
        let output = match (request.has_option("code-points"), request.direction()) {
            (true, Direction::Encode) => {
                self.read_list(input).and_then(|list| self.encode(&list, &mut self.start()))
            }
            (true, Direction::Decode) => {
                let write = |&(code, flag): &Flagged| {
                    format!("{}+{code:04X}\n", if flag { 'U' } else { 'u' })
                };
                let list = self.decode(input.trim_end(), exact, &mut self.start());
                list.map(|list| list.iter().map(write).collect())
            }
            (false, direction) => self.convert_lines(input, direction, exact),
        };
        output.ok_or("invalid input").into()
    }

    fn takes_option(&self, name: &str) -> bool {
        self.options.contains(&name)
    }
}

impl Hurried {
    fn new(codec: &str, fault: Option<Fault>, options: &'static [&'static str]) -> Self {
        Self { fault, order: Order::new(codec, fault), options }
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    fn start(&self) -> u32 {
        match self.fault {
            Some(StartsAtZero) => 0,
            Some(ReordersInitialValue) => self.order.reorder(0x60),
            _ => 0x60,
        }
    }

    fn alphabet(&self) -> &'static [u8; 32] {
        match self.fault {
            Some(AlphabetHasL) => b"abcdefghijklnpqrstuvwxyz23456789",
            Some(NumeralsStartAtOne) => b"abcdefghijkmnpqrstuvwxyz12345678",
            _ => b"abcdefghijkmnpqrstuvwxyz23456789",
        }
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

    fn convert_lines(&self, input: &str, direction: Direction, exact: bool) -> Option<String> {
        let (mut output, mut previous) = (String::new(), self.start());
        for line in input.lines().filter(|line| !(line.is_empty() && self.has(SkipsEmptyLines))) {
            if !self.has(KeepsStateOverLines) {
                previous = self.start();
            }
            if direction == Direction::Encode {
                let line = if self.has(LowerCasesText) { &line.to_lowercase() } else { line };
                let codes: Vec<Flagged> = match self.has(EncodesUtf16) {
                    true => line.encode_utf16().map(|unit| (unit.into(), false)).collect(),
                    false => line.chars().map(|character| (character.into(), false)).collect(),
                };
                output += &self.encode(&codes, &mut previous)?;
            } else {
                let codes = self.decode(line, exact, &mut previous)?;
                output.extend(codes.into_iter().filter_map(|(code, _)| char::from_u32(code)));
            }
            output.push('\n');
        }
        Some(output)
    }

    fn pass_hyphen(&self, previous: &mut u32) {
        match self.fault {
            Some(HyphenBecomesPrevious) => *previous = 0x2D,
            Some(HyphenResetsPrevious) => *previous = 0x60,
            _ => {}
        }
    }

    fn encode(&self, codes: &[Flagged], previous: &mut u32) -> Option<String> {
        let mut label = String::new();
        for &(code, flag) in codes.iter().take(if self.has(StopsAt256) { 256 } else { usize::MAX })
        {
            let value = self.order.reorder(code);
            let tested = match self.fault {
                Some(HyphenByLowByte) => code & 0xFF,
                Some(HyphenTestedAfterReordering) if value == 0x2D => value,
                _ => code,
            };
            if tested == 0x2D {
                label.push('-');
                self.pass_hyphen(previous);
                continue;
            }
            let difference = *previous ^ value;
            let digits = match (format!("{difference:x}").len(), difference) {
                (_, 0) if self.has(ZeroHasNoDigit) => 0,
                (_, 16) if self.has(SixteenIsOneDigit) => 1,
                (6, _) if self.has(AtMostFiveDigits) => 5,
                (digits, _) => digits,
            };
            for place in (0..digits).rev() {
                let quintet = (difference as usize >> (4 * place) & 15) + 16 * place.min(1);
                let digit = char::from(self.alphabet()[quintet]);
                let flagged = if self.has(FlagOnFirstDigit) { digits - 1 } else { 0 };
                let raised = flag && (place == flagged || self.has(FlagOnEveryDigit));
                label.push(if raised { digit.to_ascii_uppercase() } else { digit });
            }
            *previous = if self.has(PreviousNotReordered) { code } else { value };
        }
        (label.len() <= 63 || !self.has(RefusesOver63)).then_some(label)
    }

    fn quintet(&self, digit: char) -> Option<u128> {
        let folded = match self.fault {
            Some(RefusesCapitals) => digit,
            Some(OnlyLastDigitFolded) if digit > 'R' => digit,
            Some(FoldsBySettingABit) => char::from_u32(u32::from(digit) | 0x20)?,
            Some(FoldsByUnicode) => digit.to_lowercase().next()?,
            Some(ReadsZeroAsDigit) if digit == '0' => return Some(22),
            _ => digit.to_ascii_lowercase(),
        };
        self.alphabet().iter().position(|&known| char::from(known) == folded).map(|at| at as u128)
    }

    fn decode(&self, label: &str, exact: bool, previous: &mut u32) -> Option<Vec<Flagged>> {
        let mut codes: Vec<Flagged> = Vec::new();
        let (mut difference, mut digits, mut capitals) = (0, 0, 0);
        for digit in label.chars() {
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
            difference = difference << 4 | quintet & 15;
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
        *previous ^= match self.fault {
            Some(WrapsAt32Bits) => difference as u32,
            Some(MasksTo21Bits) => u32::try_from(difference).ok()? & 0x1F_FFFF,
            Some(LimitsTheDifference) if difference > 0x10_FFFF => return None,
            _ => u32::try_from(difference).ok()?,
        };
        let code = self.order.restore(*previous);
        let refused = code == 0x2D && !self.has(AcceptsSpelledHyphen)
            || self.order.reorder(code) != *previous && !self.has(AcceptsUnusedValue)
            || code >= 0x10_0000 && self.has(RefusesLastPlane);
        match char::from_u32(code) {
            None if self.has(ReplacesNonScalars) => Some(0xFFFD),
            character => character.filter(|_| !refused).map(u32::from),
        }
    }
}
