//! How the fast encoder chooses a character's route from the few that follow it.

use std::hint::select_unpredictable;

use super::Dialect;
use super::kernel::{Loops, Output};
use super::reason::Reason;
use super::route::Route;
use super::tag::{SC0, SQ0, collides, is_direct};
use super::window::{STATIC, Slot, Slots, State, Window};

/// A character that cannot be written plainly at the least cost, and all that bears on it.
pub struct Choice<'a, L> {
    pub code: u32,
    pub ahead: &'a [u32],
    pub state: &'a State,
    pub recency: &'a Recency,
    pub dialect: Dialect,
    pub loops: L,
}

impl<L: Loops> Choice<'_, L> {
    #[inline(always)]
    pub fn in_single_byte_mode(&self) -> (Route, Reason) {
        let Self { code, state, loops, .. } = *self;
        if self.is_wide(code) {
            let more = code > 0xFFFF || self.ahead.first().is_some_and(|&next| self.is_wide(next));
            return if more {
                (Route::EnterUnicode, Reason::MoreUnits)
            } else {
                (Route::QuoteUnits, Reason::LoneUnit)
            };
        }
        let holding = loops.holding(&state.windows, code);
        if let Some(slot) = holding.first() {
            // Selecting costs what quoting does, so it pays unless the old window is wanted first.
            let Some(next) = loops.first_beyond_ascii(self.ahead) else {
                return (Route::QuoteDynamic(slot), Reason::NothingAhead);
            };
            return match holding.and(loops.holding(&state.windows, next)).first() {
                Some(shared) => (Route::Select(shared), Reason::HoldsNext),
                None if state.active_window().holds(next) => {
                    (Route::QuoteDynamic(slot), Reason::ActiveWantedNext)
                }
                None => (Route::Select(slot), Reason::ActiveNotWanted),
            };
        }
        let quote = loops.holding(&STATIC, code).first().map(Route::QuoteStatic);
        let is_alone =
            loops.first_beyond_ascii(self.ahead).is_none_or(|next| next.abs_diff(code) >= 0x80);
        match quote {
            Some(quote) if code < 0x80 => (quote, Reason::Control),
            Some(quote) if is_alone => (quote, Reason::TooFewToMove),
            _ => match (quote, best_window(code, self.ahead)) {
                (Some(quote), (_, ..2)) => (quote, Reason::TooFewToMove),
                (_, (window, _)) => {
                    (Route::Define(self.recency.stalest(state), window), Reason::NoWindowHolds)
                }
            },
        }
    }

    /// Leaving costs a byte, or two with a definition, and coming back costs another.
    #[inline(always)]
    pub fn in_unicode_mode(&self) -> (Route, Reason) {
        let Self { code, state, loops, .. } = *self;
        let next = self.ahead.first().copied().filter(|&next| !self.is_wide(next));
        let is_costly = code > 0xFFFF || collides(code);
        if (next.is_none() && !is_costly) || self.is_wide(code) || (code < 0x80 && !is_direct(code))
        {
            return (Route::Plain, Reason::LeavingCostsMore);
        }
        if code < 0x80 {
            let wanted = loops.first_beyond_ascii(self.ahead).unwrap_or(code);
            return (
                Route::Select(
                    loops.holding(&state.windows, wanted).first().unwrap_or(state.active),
                ),
                Reason::LeavingPays,
            );
        }
        let holding = loops.holding(&state.windows, code);
        let shared = holding.and(loops.holding(&state.windows, next.unwrap_or(code)));
        if let Some(slot) = shared.first().or(holding.first()) {
            return (Route::Select(slot), Reason::LeavingPays);
        }
        let (window, _) = best_window(code, self.ahead);
        let run =
            self.ahead.iter().take(2).take_while(|&&next| is_direct(next) || window.holds(next));
        if run.count() == 2 || (is_costly && next.is_some()) {
            (Route::Define(self.recency.stalest(state), window), Reason::LeavingPaysForMove)
        } else {
            (Route::Plain, Reason::LeavingCostsMore)
        }
    }

    /// Whether the code point can only be written as UTF-16.
    #[inline(always)]
    fn is_wide(&self, code: u32) -> bool {
        Window::none_reaches(code) || (code > 0xFFFF && self.dialect == Dialect::Lines)
    }
}

/// The window for `code` that holds the longest run of the next characters beyond ASCII, and the
/// length of that run.
fn best_window(code: u32, ahead: &[u32]) -> (Window, usize) {
    let beyond_ascii = ahead.iter().filter(|&&next| next >= 0x80).take(4);
    Window::around(code)
        .map(|window| {
            (window, beyond_ascii.clone().take_while(|&&next| window.holds(next)).count())
        })
        .reduce(|best, other| if other.1 > best.1 { other } else { best })
        .expect("a window reaches every code point that is neither ASCII nor wide")
}

/// Makes the choices of `Choice` among dynamic windows, with no branch on them: a script that
/// spans several windows changes between them at random. It stops where it would need more.
#[inline(always)]
pub fn hop(
    loops: impl Loops,
    codes: &[u32],
    state: &mut State,
    recency: &mut Recency,
    output: &mut Output<'_>,
) -> usize {
    let windows = state.windows;
    let (mut read, mut active, mut used) = (0, Slots::from(state.active), recency.used);
    while let [code, first, second, ..] = codes[read..] {
        let next = select_unpredictable(first < 0x80, second, first);
        let (holding, wanted) = (loops.holding(&windows, code), loops.holding(&windows, next));
        let keeping = select_unpredictable(code.wrapping_sub(0x20) < 0x60, Slots::ALL, holding);
        if (keeping == Slots::NONE) | (next < 0x80) {
            break;
        }
        let shared = holding.and(wanted);
        let other = select_unpredictable(shared == Slots::NONE, holding, shared).lowest();
        let quoting = select_unpredictable(shared == Slots::NONE, wanted, Slots::NONE);
        let is_plain = keeping.and(active) != Slots::NONE;
        let is_kept = keeping.or(quoting).and(active) != Slots::NONE;
        let slot = select_unpredictable(is_plain, active.lowest(), other);
        let tag = select_unpredictable(is_kept, SQ0, SC0) + other.number();
        let windowed = code.wrapping_sub(windows[slot.index()].start()) | 0x80;
        let byte = select_unpredictable(code < 0x80, code, windowed) as u8;
        output.put([select_unpredictable(is_plain, byte, tag), byte], 2 - usize::from(is_plain));
        used = used.or(select_unpredictable(is_plain, Slots::NONE, other.into()));
        active = select_unpredictable(is_kept, active, other.into());
        read += 1;
    }
    (state.active, recency.used) = (active.lowest(), used);
    read
}

/// Which windows have been wanted lately, to know which one to give up.
#[derive(Debug, Clone)]
pub struct Recency {
    /// The windows selected or quoted since the last definition.
    used: Slots,
    /// For each window, how many definitions have passed without it.
    idle: [u8; 8],
}

impl Default for Recency {
    fn default() -> Self {
        // Latin-1 and the kana are the likeliest of the initial windows to be wanted later.
        Self { used: Slots::NONE, idle: [0, 3, 5, 6, 7, 1, 2, 4] }
    }
}

impl Recency {
    #[inline(always)]
    pub fn note(&mut self, route: Route) {
        match route {
            Route::QuoteDynamic(slot) | Route::Select(slot) => {
                self.used = self.used.or(slot.into())
            }
            Route::Define(slot, _) => {
                self.idle = std::array::from_fn(|index| self.idleness(Slot::new(index as u8)));
                self.used = slot.into();
            }
            _ => {}
        }
    }

    fn idleness(&self, slot: Slot) -> u8 {
        if self.used.has(slot) { 0 } else { self.idle[slot.index()].saturating_add(1) }
    }

    pub fn stalest(&self, state: &State) -> Slot {
        let others = Slot::all().filter(|&slot| slot != state.active);
        others.max_by_key(|&slot| self.idleness(slot)).unwrap_or(Slot::FIRST)
    }
}
