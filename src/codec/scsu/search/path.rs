//! One way to have written the text so far, and how two such ways compare.

use super::outlook::{Known, Outlook};
use crate::codec::scsu::holders::Slots;
use crate::codec::scsu::route::Route;
use crate::codec::scsu::tag::is_direct;
use crate::codec::scsu::window::{Mode, Slot, State};

/// The mode, and in single-byte mode the active window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stance {
    Unicode,
    /// Unicode mode was left at this position, by a tag that may still name any window.
    Open {
        since: u32,
    },
    Active(Known),
}

#[derive(Clone, Copy)]
pub struct Path {
    /// How many bytes it has written.
    cost: u32,
    pub stance: Stance,
    slots: [Known; 8],
    /// The set of the windows in `slots`.
    windows: u64,
    /// The windows quoted while the stance has been open. The open tag must not move one of them.
    pinned: Slots,
    pub last_turn: Option<u32>,
}

impl Path {
    pub fn start(state: &State, outlook: &Outlook) -> Self {
        let slots = state.windows.map(|window| outlook.know(window));
        let stance = match state.mode {
            Mode::SingleByte => Stance::Active(slots[state.active.index()]),
            Mode::Unicode => Stance::Unicode,
        };
        let windows = slots.iter().fold(0, |set, known| set | known.bit());
        Self { cost: 0, stance, slots, windows, pinned: Slots::NONE, last_turn: None }
    }

    #[inline]
    pub fn takes_one_byte(&self, code: u32) -> bool {
        match self.stance {
            Stance::Unicode => false,
            Stance::Open { .. } => is_direct(code),
            Stance::Active(known) => is_direct(code) || known.window.holds(code),
        }
    }

    #[inline]
    pub fn window(&self, slot: Slot) -> Known {
        self.slots[slot.index()]
    }

    #[inline]
    pub fn slot_of(&self, known: Known) -> Option<Slot> {
        let index = self.slots.iter().position(|own| own.window == known.window)?;
        Some(Slot::new(index as u8))
    }

    /// The window to give up for a new one: that whose next use is furthest away.
    #[inline]
    pub fn victim(&self, outlook: &Outlook) -> Option<Slot> {
        let free = (0..8).map(Slot::new).filter(|&slot| !self.pinned.has(slot));
        free.max_by_key(|&slot| outlook.next_use(self.window(slot)))
    }

    /// This path, which has this index in the beam, before it takes a route.
    #[inline]
    pub fn candidate(&self, index: usize) -> Candidate {
        let Self { cost, stance, windows, .. } = *self;
        Candidate { parent: index as u8, route: Route::Plain, cost, stance, windows }
    }

    #[inline]
    pub fn followed_by(&self, candidate: &Candidate) -> Self {
        let Candidate { cost, stance, windows, route, .. } = *candidate;
        let mut path = Self { cost, stance, windows, ..*self };
        match (route, stance) {
            (Route::QuoteDynamic(slot), Stance::Open { .. }) => {
                path.pinned = self.pinned.with(slot)
            }
            (_, Stance::Open { .. }) => {}
            (Route::Define(slot, _), Stance::Active(known)) => {
                (path.slots[slot.index()], path.pinned) = (known, Slots::NONE);
            }
            _ => path.pinned = Slots::NONE,
        }
        path
    }
}

/// A path with one more route, in just enough detail to judge it.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// The path's index in the beam.
    pub parent: u8,
    pub route: Route,
    pub cost: u32,
    pub stance: Stance,
    pub windows: u64,
}

impl Candidate {
    #[inline]
    pub fn by(self, route: Route, bytes: u32) -> Self {
        Self { route, cost: self.cost + bytes, ..self }
    }

    #[inline]
    pub fn with_stance(self, stance: Stance) -> Self {
        Self { stance, ..self }
    }

    #[inline]
    pub fn with_active(self, known: Known) -> Self {
        self.with_stance(Stance::Active(known))
    }

    #[inline]
    pub fn replacing(self, old: Known, new: Known) -> Self {
        Self { windows: self.windows & !old.bit() | new.bit(), ..self }.with_active(new)
    }

    /// Whether this could buy all that `other` has, and has a use for, with the bytes it has saved.
    ///
    /// A change of stance costs one byte, and a window two or three. So 10 bytes in Unicode mode
    /// outdo 13 bytes that have moved a window to Greek and made it active, but not 12.
    #[inline]
    pub fn outdoes(&self, other: &Self, outlook: &Outlook) -> bool {
        let has_stance = match (self.stance, other.stance) {
            (Stance::Unicode, Stance::Unicode) => true,
            (Stance::Unicode, _) | (_, Stance::Unicode) => false,
            (Stance::Open { .. }, _) => true,
            (Stance::Active(own), Stance::Active(wanted)) => {
                own == wanted || wanted.bit() & outlook.useful == 0
            }
            (Stance::Active(_), Stance::Open { .. }) => false,
        };
        let mut price = self.cost + u32::from(!has_stance);
        let mut lacking = other.windows & !self.windows & outlook.useful;
        while lacking != 0 && price <= other.cost {
            price += 2 + (outlook.extended >> lacking.trailing_zeros() & 1) as u32;
            lacking &= lacking - 1;
        }
        price <= other.cost
    }
}
