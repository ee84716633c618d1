//! DUDE, with a decoder that checks each rule as it reads.

use super::text::{Codec, DIGITS, HYPHEN, Outcome, Point, parse_point, scalar};
use crate::planted::Set;

crate::planted::bugs! {
    /// Both directions start from decimal 60.
    StartIsDecimal: "initial-value",
    /// The encoder makes a hyphen the previous value.
    HyphenBecomesPrevious: "hyphen",
    /// The decoder goes back to the initial value after a hyphen.
    HyphenRestarts: "hyphen",
    /// The encoder looks at the low byte alone to find a hyphen.
    HyphenByLowByte: "hyphen",
    /// The encoder keeps the difference as the previous value.
    DifferenceBecomesPrevious: "difference",
    /// The decoder keeps only 16 bits of the previous value.
    PreviousIsNarrow: "difference scalar-values",
    /// A difference of zero gets no digit.
    ZeroHasNoDigit: "nybbles",
    /// The digit count uses `>` for `>=`, so a power of 16 loses its top digit.
    PowerOfSixteenIsShort: "nybbles",
    /// The encoder's digit count stops at five.
    AtMostFiveDigits: "nybbles",
    /// The digits before the last are written lowest first.
    LeadingDigitsReversed: "nybbles",
    /// The encoder's alphabet has `l` where `m` belongs.
    AlphabetHasL: "alphabet",
    /// The decoder takes only 2 to 7 as numerals, as the usual base 32 does.
    NumeralsEndAtSeven: "alphabet",
    /// Plain text is put in lower case before it is encoded.
    TextIsLowered: "as-given",
    /// Plain text is read as UTF-16 units.
    TextIsUtf16: "scalar-values",
    /// The encoder puts the flag on a group's first digit.
    FlagOnFirstDigit: "flag",
    /// The decoder takes a capital anywhere in a group as the flag.
    AnyCapitalIsFlag: "flag",
    /// A decoded hyphen has the flag of the code point before it.
    HyphenInheritsFlag: "flag",
    /// The encoder silently cuts a label at 63 characters.
    LabelIsCut: "any-length",
    /// The decoder's letter ranges do not leave out `o`.
    LetterOIsDigit: "foreign-character",
    /// Case is folded by setting bit 5 of any byte.
    FoldsEveryByte: "foreign-character",
    /// A group still open at the end of the label is dropped.
    OpenGroupDropped: "whole-groups",
    /// A hyphen is accepted inside a group.
    HyphenInsideGroup: "whole-groups",
    /// Only the label's first group is checked for a leading zero.
    ZeroCheckedOnce: "unique-length",
    /// The leading-zero check looks at the nybble alone, and so refuses the group `a`.
    LoneZeroRefused: "unique-length",
    /// The check for a hyphen in digits looks at the difference.
    SpelledHyphenByDifference: "unique-hyphen",
    /// The decoder takes quintet 16 as the end of a group.
    SixteenEndsGroup: "nybbles",
    /// An exact comparison looks only at the first digit of each group.
    ExactOnFirstDigit: "case-sensitive",
    /// A group may have any length, and its top digits fall off.
    GroupWraps: "overflow",
    /// A number in a list is stored in 16 bits.
    ListIsNarrow: "scalar-values overflow",
    /// A list is split at spaces and line feeds only.
    ListSplitsAtSpaces: "code-point-list",
}

pub struct Dude(Set);

impl Dude {
    pub(super) fn new(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    fn start(&self) -> u32 {
        if self.has(Bug::StartIsDecimal) { 60 } else { 0x60 }
    }

    fn digit_count(&self, difference: u32) -> u32 {
        let most = if self.has(Bug::AtMostFiveDigits) { 5 } else { 6 };
        let least = u32::from(!self.has(Bug::ZeroHasNoDigit));
        let needs_more = |count: &u32| match self.has(Bug::PowerOfSixteenIsShort) {
            true => difference > 1 << (4 * count),
            false => difference >= 1 << (4 * count),
        };
        (least..most).find(|count| !needs_more(count)).unwrap_or(most)
    }

    fn write_group(&self, difference: u32, flag: bool, label: &mut Vec<u8>) {
        let count = self.digit_count(difference);
        for place in (0..count).rev() {
            let is_reversed = self.has(Bug::LeadingDigitsReversed) && place > 0;
            let shift = 4 * if is_reversed { count - place } else { place };
            let quintet = ((difference >> shift) & 0xF) | if place > 0 { 0x10 } else { 0 };
            let digit = match quintet {
                11 if self.has(Bug::AlphabetHasL) => b'l',
                _ => DIGITS[quintet as usize],
            };
            let flagged = if self.has(Bug::FlagOnFirstDigit) { count - 1 } else { 0 };
            label.push(if flag && place == flagged { digit.to_ascii_uppercase() } else { digit });
        }
    }

    fn quintet(&self, byte: u8) -> Outcome<u32> {
        let small =
            if self.has(Bug::FoldsEveryByte) { byte | 0x20 } else { byte.to_ascii_lowercase() };
        let last_numeral = if self.has(Bug::NumeralsEndAtSeven) { b'7' } else { b'9' };
        Ok(u32::from(match small {
            b'a'..=b'k' => small - b'a',
            b'm'..=b'n' => small - b'm' + 11,
            b'o' if self.has(Bug::LetterOIsDigit) => 13,
            b'p'..=b'z' => small - b'p' + 13,
            b'2'.. if small <= last_numeral => small - b'2' + 24,
            _ => return Err("not a base-32 digit"),
        }))
    }

    fn check_code(&self, code: u32, difference: u32) -> Outcome<()> {
        if HYPHEN == if self.has(Bug::SpelledHyphenByDifference) { difference } else { code } {
            return Err("a hyphen is written in digits");
        }
        scalar(code).map(drop)
    }
}

/// The digits read so far of one group.
#[derive(Default)]
struct Group {
    difference: u32,
    digits: usize,
    flag: bool,
}

impl Codec for Dude {
    fn encode(&self, points: &[Point]) -> Vec<u8> {
        let mut label = Vec::new();
        let mut previous = self.start();
        for &Point { code, flag } in points {
            if HYPHEN == if self.has(Bug::HyphenByLowByte) { code & 0xFF } else { code } {
                label.push(b'-');
                if self.has(Bug::HyphenBecomesPrevious) {
                    previous = code;
                }
                continue;
            }
            let difference = previous ^ code;
            self.write_group(difference, flag, &mut label);
            previous = if self.has(Bug::DifferenceBecomesPrevious) { difference } else { code };
        }
        if self.has(Bug::LabelIsCut) {
            label.truncate(63);
        }
        label
    }

    fn decode(&self, label: &[u8], exact: bool) -> Outcome<Vec<Point>> {
        let mut points: Vec<Point> = Vec::new();
        let mut previous = self.start();
        let mut group = Group::default();
        for (offset, &byte) in label.iter().enumerate() {
            if byte == b'-' {
                if group.digits > 0 && !self.has(Bug::HyphenInsideGroup) {
                    return Err("a hyphen inside a group");
                }
                if self.has(Bug::HyphenRestarts) {
                    previous = self.start();
                }
                let flag = self.has(Bug::HyphenInheritsFlag)
                    && points.last().is_some_and(|point| point.flag);
                points.push(Point { code: HYPHEN, flag });
                continue;
            }

            let quintet = self.quintet(byte)?;
            let nybble = quintet & 0xF;
            let is_last = quintet < 0x10 + u32::from(self.has(Bug::SixteenEndsGroup));
            let is_first = 0 == if self.has(Bug::ZeroCheckedOnce) { offset } else { group.digits };
            if is_first && nybble == 0 && (!is_last || self.has(Bug::LoneZeroRefused)) {
                return Err("a leading zero");
            }
            let is_capital = byte.is_ascii_uppercase();
            let is_compared = exact && (group.digits == 0 || !self.has(Bug::ExactOnFirstDigit));
            if is_compared && is_capital && !is_last {
                return Err("a capital that is no flag");
            }
            if group.digits == 8 && !self.has(Bug::GroupWraps) {
                return Err("a group is too long");
            }
            group.difference = (group.difference << 4) | nybble;
            group.digits += 1;
            group.flag = is_capital || (group.flag && self.has(Bug::AnyCapitalIsFlag));

            if is_last {
                let code = previous ^ group.difference;
                self.check_code(code, group.difference)?;
                points.push(Point { code, flag: group.flag });
                previous = if self.has(Bug::PreviousIsNarrow) { code & 0xFFFF } else { code };
                group = Group::default();
            }
        }
        if group.digits > 0 && !self.has(Bug::OpenGroupDropped) {
            return Err("the label ends inside a group");
        }
        Ok(points)
    }

    fn read_text(&self, line: &str) -> Vec<Point> {
        let mut points = Vec::new();
        for mut character in line.chars() {
            let flag = character.is_uppercase();
            if self.has(Bug::TextIsLowered) {
                character = character.to_lowercase().next().unwrap_or(character);
            }
            if self.has(Bug::TextIsUtf16) {
                let mut buffer = [0; 2];
                let units = character.encode_utf16(&mut buffer).iter();
                points.extend(units.map(|&unit| Point { code: unit.into(), flag }));
            } else {
                points.push(Point { code: character.into(), flag });
            }
        }
        points
    }

    fn read_list(&self, list: &str) -> Outcome<Vec<Point>> {
        let separates = |character: char| match self.has(Bug::ListSplitsAtSpaces) {
            true => matches!(character, ' ' | '\n'),
            false => character.is_ascii_whitespace(),
        };
        let mask = if self.has(Bug::ListIsNarrow) { 0xFFFF } else { u32::MAX };
        let read = |word| parse_point(word).map(|point| Point { code: point.code & mask, ..point });
        list.split(separates).filter(|word| !word.is_empty()).map(read).collect()
    }
}
