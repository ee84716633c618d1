//! The Hangul reordering: syllables sorted by the frequency of their jamo, the trailing one first.

use std::ops::RangeInclusive;

use super::order::{Order, Reading};
use crate::codec::trace::Step;

pub(super) const RANGE: RangeInclusive<u16> = 0xAC00..=0xD7A3;

const BASE: u16 = *RANGE.start();
const LEADS: u16 = 19;
const VOWELS: u16 = 21;
const TRAILS: u16 = 28;
const SYLLABLES: u16 = LEADS * VOWELS * TRAILS;

/// Moves the most frequent syllables up to U+B000, where a page of 4,096 starts.
const ROTATION: u16 = 0x400;

// The frequency rank of each jamo, as the draft prints it.
pub(super) const LEAD_RANKS: [u16; LEADS as usize] =
    [1, 14, 9, 5, 15, 13, 7, 4, 16, 2, 17, 0, 3, 18, 8, 12, 11, 10, 6];
pub(super) const VOWEL_RANKS: [u16; VOWELS as usize] =
    [2, 7, 15, 20, 5, 1, 9, 13, 6, 10, 18, 16, 17, 8, 12, 19, 14, 11, 4, 19, 0];
pub(super) const TRAIL_RANKS: [u16; TRAILS as usize] = [
    0, 5, 15, 16, 1, 27, 17, 10, 3, 18, 19, 20, 21, 22, 23, 24, 4, 6, 25, 7, 26, 2, 11, 10, 8, 12,
    13, 9,
];

/// A jamo that the draft gives another's rank, and the rank that it leaves unused.
struct Slip {
    jamo: u16,
    free_rank: u16,
}

const VOWEL_SLIP: Slip = Slip { jamo: 15, free_rank: 3 };
const TRAIL_SLIP: Slip = Slip { jamo: 23, free_rank: 14 };

/// The three indices of a syllable, or their ranks.
#[derive(Clone, Copy)]
struct Jamo {
    lead: u16,
    vowel: u16,
    trail: u16,
}

impl Jamo {
    const fn of(syllable: u16) -> Self {
        let index = syllable - BASE;
        Self {
            lead: index / (VOWELS * TRAILS),
            vowel: index / TRAILS % VOWELS,
            trail: index % TRAILS,
        }
    }

    const fn has_slip(self) -> bool {
        self.vowel == VOWEL_SLIP.jamo || self.trail == TRAIL_SLIP.jamo
    }

    const fn ranks(self, reading: Reading) -> Self {
        let vowel = match reading {
            Reading::Repaired if self.vowel == VOWEL_SLIP.jamo => VOWEL_SLIP.free_rank,
            _ => VOWEL_RANKS[self.vowel as usize],
        };
        let trail = match reading {
            Reading::Repaired if self.trail == TRAIL_SLIP.jamo => TRAIL_SLIP.free_rank,
            _ => TRAIL_RANKS[self.trail as usize],
        };
        Self { lead: LEAD_RANKS[self.lead as usize], vowel, trail }
    }

    const fn value(self, reading: Reading) -> u16 {
        let Self { lead, vowel, trail } = self.ranks(reading);
        BASE + ((trail * VOWELS + vowel) * LEADS + lead + ROTATION) % SYLLABLES
    }
}

pub(super) const fn fill(order: &mut Order, reading: Reading) {
    let mut syllable = BASE;
    while syllable < BASE + SYLLABLES {
        let jamo = Jamo::of(syllable);
        let repaired = jamo.value(Reading::Repaired);
        if matches!(reading, Reading::Printed) && jamo.has_slip() {
            order.send(syllable, jamo.value(reading));
            order.vacate(repaired);
        } else {
            order.pair(syllable, repaired);
        }
        syllable += 1;
    }
}

/// Adds to `step` the jamo of `syllable` and their ranks.
pub(super) fn explain(step: Step, syllable: u16, reading: Reading) -> Step {
    let list = |Jamo { lead, vowel, trail }| format!("{lead} {vowel} {trail}");
    let jamo = Jamo::of(syllable);
    let step = step.field("L V T", list(jamo)).field("ranks", list(jamo.ranks(reading)));
    let step = match reading {
        _ if !jamo.has_slip() => step,
        Reading::Printed => step.under("draft-hangul"),
        Reading::Repaired => step.under("repair-hangul"),
    };
    step.under("hangul-ranks").under("hangul-rotation").under("hangul-range")
}
