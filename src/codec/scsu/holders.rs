//! Which windows hold a code point, answered without a search.

use super::window::{INITIAL, SCRIPTS, STATIC, Slot, Window};

/// A set of slots, one bit each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slots(u8);

impl Slots {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn with(self, slot: Slot) -> Self {
        Self(self.0 | 1 << slot.index())
    }

    #[inline(always)]
    pub fn has(self, slot: Slot) -> bool {
        self.0 >> slot.index() & 1 == 1
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub fn first(self) -> Option<Slot> {
        (self.0 != 0).then(|| Slot::new(self.0.trailing_zeros() as u8))
    }

    /// The slot of a set that has just one.
    #[inline(always)]
    pub fn only(self) -> Option<Slot> {
        self.first().filter(|_| self.0 & (self.0 - 1) == 0)
    }
}

impl Iterator for Slots {
    type Item = Slot;

    #[inline(always)]
    fn next(&mut self) -> Option<Slot> {
        let first = self.first()?;
        self.0 &= self.0 - 1;
        Some(first)
    }
}

/// An index of up to eight windows.
///
/// It cuts a code point into a *plane* of 65,536, a *page* of 1,024 within it, and a *row* of 16
/// within that. Every window is eight whole rows of one page. Each table has the slots whose
/// windows touch that plane, page or row, so a window holds the code point if it is in all three.
///
/// U+0434 is in plane 0, page 1 and row 3. Of the initial windows, plane 0 has all, page 1 has
/// windows 2 and 3 (U+0400 and U+0600), and row 3 has only window 2.
#[derive(Debug, Clone)]
pub struct Holders {
    rows: [u8; 64],
    pages: [u8; 64],
    planes: [u8; 32],
}

impl Holders {
    pub const INITIAL: Self = Self::of(&INITIAL);

    const fn of(windows: &[Window]) -> Self {
        let (mut holders, mut number) = (Self { rows: [0; _], pages: [0; _], planes: [0; _] }, 0);
        while number < windows.len() {
            holders.toggle(Slot::new(number as u8), windows[number]);
            number += 1;
        }
        holders
    }

    /// Enters the window of a slot that has none, or takes out the window that it has.
    #[inline(always)]
    pub const fn toggle(&mut self, slot: Slot, window: Window) {
        let (bit, [plane, page, row]) = (1 << slot.index(), cut(window.start()));
        self.planes[plane] ^= bit;
        self.pages[page] ^= bit;
        let rows = self.rows.split_at_mut(row).1.first_chunk_mut::<8>();
        let rows = rows.expect("no window crosses a page");
        *rows = (u64::from_ne_bytes(*rows) ^ u64::from_ne_bytes([bit; 8])).to_ne_bytes();
    }

    #[inline(always)]
    pub fn holding(&self, code: u32) -> Slots {
        let [plane, page, row] = cut(code);
        Slots(self.planes[plane] & self.pages[page] & self.rows[row])
    }
}

#[inline(always)]
const fn cut(code: u32) -> [usize; 3] {
    let code = code as usize;
    [(code >> 16) % 32, (code >> 10) % 64, (code >> 4) % 64]
}

/// The static window that holds the code point.
#[inline(always)]
pub fn static_holder(code: u32) -> Option<Slot> {
    static HOLDERS: Holders = Holders::of(&STATIC);
    HOLDERS.holding(code).first()
}

/// The windows for scripts, which are not at a multiple of 128, that hold the code point.
#[inline(always)]
pub fn script_windows(code: u32) -> impl Iterator<Item = Window> {
    static HOLDERS: Holders = Holders::of(&SCRIPTS);
    HOLDERS.holding(code).map(|slot| SCRIPTS[slot.index()])
}
