//! Tracks which windows have been used lately, so that the encoder knows which one to move.

use crate::codec::scsu::window::Slot;

/// Time is counted in definitions: a window that was selected or quoted since the last one is fresh.
#[derive(Debug, Clone)]
pub struct Recency {
    now: u32,
    /// For each window, eight times the time of its last use, plus 7 less its number. So the least
    /// of these belongs to the window that has been idle longest, and to the last of several such.
    ranks: [u32; 8],
}

impl Recency {
    /// Latin-1 and the kana are the likeliest of the initial windows to be wanted later.
    pub const INITIAL: Self = {
        let last_uses = [8, 4, 2, 1, 0, 6, 5, 3];
        let (mut ranks, mut number) = ([0; 8], 0);
        while number < 8 {
            ranks[number] = rank(last_uses[number], Slot::new(number as u8));
            number += 1;
        }
        Self { now: last_uses[0], ranks }
    };

    #[inline(always)]
    pub fn note_use(&mut self, slot: Slot) {
        self.ranks[slot.index()] = rank(self.now, slot);
    }

    #[inline(always)]
    pub fn note_definition(&mut self, slot: Slot) {
        // Starting again after half a billion definitions misleads only a few choices.
        if self.now == u32::MAX / 8 {
            *self = Self::INITIAL;
        }
        self.now += 1;
        self.note_use(slot);
    }

    #[inline(always)]
    pub fn stalest(&self) -> Slot {
        let [a, b, c, d, e, f, g, h] = self.ranks;
        let least = (a.min(b).min(c.min(d))).min(e.min(f).min(g.min(h)));
        Slot::new(!least as u8)
    }
}

#[inline(always)]
const fn rank(time: u32, slot: Slot) -> u32 {
    8 * time + (7 - slot.index() as u32)
}
