//! LDUDE, with a decoder that checks a label by encoding its text again.

use super::order::Order;
use super::text::{Codec, DIGITS, HYPHEN, Outcome, Point, scalar};
use crate::planted::Set;

crate::planted::bugs! {
    /// Only the small letters change places.
    CapitalsStay: "latin-letters",
    /// The partners of `t` and `u` are exchanged.
    PartnersCrossed: "latin-letters",
    /// The test for the upper run of a pair includes the code point after it.
    RunEndIncluded: "latin-runs",
    /// The run at U+0150 has a length of one.
    RunOfOne: "latin-runs",
    /// The last row of the table of runs is never reached.
    LastRunSkipped: "latin-runs",
    /// The run at U+0166 is paired with U+005C.
    RunStartMistyped: "latin-runs",
    /// The Latin range ends with Latin Extended-A, before the combining marks.
    LatinEndsEarly: "latin-runs",
    /// The Hangul range ends at U+BD7F.
    HangulEndsEarly: "hangul-range",
    /// The Hangul range leaves out its last syllable.
    LastSyllableLeftOut: "hangul-range",
    /// The index is not rotated, in either direction.
    NoRotation: "hangul-rotation",
    /// The rotation wraps only above the number of syllables, not at it.
    RotationWrapsLate: "hangul-rotation",
    /// The rotation is undone by an unsigned subtraction that can wrap before the remainder.
    UnrotationUnderflows: "hangul-rotation",
    /// Two neighbours in the ranks of leading consonants are exchanged.
    LeadRanksExchanged: "hangul-ranks",
    /// The encoder multiplies the vowel's rank by the number of vowels.
    VowelStride: "hangul-ranks",
    /// The encoder looks up a trailing consonant in the inverse table.
    TrailTableInverted: "hangul-ranks",
    /// The decoder takes the vowel's rank without first dividing by the number of leads.
    VowelRankNotDivided: "hangul-ranks",
    /// A listed character's place is counted from one.
    PlacesFromOne: "han-list",
    /// The list ends after the 2,048 traditional entries.
    ListEndsEarly: "han-list han-displaced",
    /// One entry of the list has two hex digits transposed.
    EntryMistyped: "han-list han-displaced",
    /// The Han range leaves out U+4E00.
    FirstHanLeftOut: "han-list",
    /// A listed character moves, but the one whose place it takes does not.
    DisplacedStay: "han-displaced",
    /// The test for a displaced character leaves out U+5000.
    FirstPlaceLeftOut: "han-displaced",
    /// A Han value is restored by the swaps alone, as though they undid themselves.
    RestoredBySwaps: "restored",
    /// The range is chosen from the low 16 bits, so higher planes are reordered too.
    PlaneIgnored: "unmoved",
    /// The encoder keeps the code point, not its value, as the previous value.
    EncoderKeepsCodePoint: "difference",
    /// The decoder keeps the restored code point as the previous value.
    DecoderKeepsCodePoint: "difference",
    /// The encoder writes a hyphen for a code point whose value is 0x2D, too.
    HyphenAfterReordering: "hyphen",
    /// The initial value is itself reordered.
    StartIsReordered: "initial-value",
    /// The comparison with the new encoding always ignores case.
    NeverExact: "case-sensitive",
    /// The decoder counts every byte below `a` as a flag, and so a hyphen too.
    FlagBelowSmallA: "flag",
}

#[derive(Clone, Copy)]
pub struct Bugs(Set);

impl Bugs {
    pub(super) fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }
}

pub struct Ldude {
    bugs: Bugs,
    order: Order,
}

impl Ldude {
    pub(super) fn new(bugs: &[Bug]) -> Self {
        let bugs = Bugs(Set::of(bugs.iter().map(|&bug| bug as usize)));
        Self { bugs, order: Order::new(bugs) }
    }

    fn start(&self) -> u32 {
        if self.bugs.has(Bug::StartIsReordered) { self.order.value(0x60) } else { 0x60 }
    }

    fn is_flag(&self, byte: u8) -> bool {
        if self.bugs.has(Bug::FlagBelowSmallA) { byte < b'a' } else { byte.is_ascii_uppercase() }
    }
}

fn write_group(difference: u32, flag: bool, label: &mut Vec<u8>) {
    let nybble = |place: u32| (difference >> (4 * place)) as usize & 0xF;
    let top = (difference | 1).ilog2() / 4;
    label.extend((1..=top).rev().map(|place| DIGITS[0x10 | nybble(place)]));
    let last = DIGITS[nybble(0)];
    label.push(if flag { last.to_ascii_uppercase() } else { last });
}

/// Takes one group off the front, and gives its difference and its last digit. Bits that fall off
/// a long group need no check here, because its text then has a shorter encoding.
fn read_group(rest: &mut &[u8]) -> Outcome<(u32, u8)> {
    let mut difference = 0;
    while let Some((&byte, tail)) = rest.split_first() {
        *rest = tail;
        let small = byte.to_ascii_lowercase();
        let quintet = DIGITS.iter().position(|&digit| digit == small).ok_or("not a digit")?;
        difference = (difference << 4) | (quintet as u32 & 0xF);
        if quintet < 0x10 {
            return Ok((difference, byte));
        }
    }
    Err("the label ends inside a group")
}

impl Codec for Ldude {
    fn encode(&self, points: &[Point]) -> Vec<u8> {
        let mut label = Vec::new();
        let mut previous = self.start();
        for &Point { code, flag } in points {
            let value = self.order.value(code);
            if code == HYPHEN || (value == HYPHEN && self.bugs.has(Bug::HyphenAfterReordering)) {
                label.push(b'-');
                continue;
            }
            write_group(previous ^ value, flag, &mut label);
            previous = if self.bugs.has(Bug::EncoderKeepsCodePoint) { code } else { value };
        }
        label
    }

    fn decode(&self, label: &[u8], exact: bool) -> Outcome<Vec<Point>> {
        let mut points = Vec::new();
        let mut previous = self.start();
        let mut rest = label;
        while !rest.is_empty() {
            let (code, last) = if let Some(tail) = rest.strip_prefix(b"-") {
                rest = tail;
                (HYPHEN, b'-')
            } else {
                let (difference, last) = read_group(&mut rest)?;
                let value = previous ^ difference;
                let code = self.order.code_point(value);
                scalar(code)?;
                previous = if self.bugs.has(Bug::DecoderKeepsCodePoint) { code } else { value };
                (code, last)
            };
            points.push(Point { code, flag: self.is_flag(last) });
        }
        let again = self.encode(&points);
        let is_same = match exact && !self.bugs.has(Bug::NeverExact) {
            true => again == label,
            false => again.eq_ignore_ascii_case(label),
        };
        if is_same { Ok(points) } else { Err("the label is not the encoding of its text") }
    }
}
