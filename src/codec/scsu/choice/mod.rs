//! How the fast encoder chooses a character's route from the few characters that follow it.

mod ahead;
mod hop;
mod recency;

pub use ahead::{Ahead, LOOK_AHEAD};
use recency::Recency;

use super::Dialect;
use super::holders::{Holders, script_windows, static_holder};
use super::reason::Reason;
use super::route::{Route, Written};
use super::tag::{collides, is_direct};
use super::window::{Mode, State, Window};

/// A longer run than this is no better reason to choose a window.
const LONGEST_RUN: usize = 4;

/// How a character has been written, and why.
pub struct Choice {
    pub route: Route,
    pub reason: Reason,
    pub written: Written,
}

/// The decoder's state as the bytes so far have left it, and what else the choices rest on.
#[derive(Debug, Clone)]
pub struct Chooser {
    pub dialect: Dialect,
    state: State,
    /// An index of `state.windows`.
    holders: Holders,
    recency: Recency,
}

impl Chooser {
    #[inline(always)]
    pub const fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            state: State::INITIAL,
            holders: Holders::INITIAL,
            recency: Recency::INITIAL,
        }
    }

    /// Returns to the initial state, by one copy of a constant.
    #[inline(always)]
    pub fn reset(&mut self) {
        let dialect = self.dialect;
        *self = const { Self::new(Dialect::Standard) };
        self.dialect = dialect;
    }

    #[inline(always)]
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Whether the plain route is the cheapest that there can be, so that there is no choice.
    #[inline(always)]
    pub fn is_plain(&self, code: u32) -> bool {
        match self.state.mode {
            Mode::SingleByte => is_direct(code) || self.state.active_window().holds(code),
            Mode::Unicode => Window::none_reaches(code),
        }
    }

    /// Writes the code point by a route that suits it, and remembers the effect.
    #[inline(always)]
    pub fn write(&mut self, route: Route, code: u32) -> Written {
        match route {
            Route::QuoteDynamic(slot) | Route::Select(slot) => self.recency.note_use(slot),
            Route::Define(slot, window) => {
                self.recency.note_definition(slot);
                self.holders.toggle(slot, self.state.window(slot));
                self.holders.toggle(slot, window);
            }
            _ => {}
        }
        route.write(code, &mut self.state)
    }

    /// Chooses a route for a code point that [is not plain](Self::is_plain), and writes it.
    #[inline(always)]
    pub fn choose(&mut self, code: u32, ahead: Ahead<'_>) -> Choice {
        match self.state.mode {
            Mode::SingleByte => self.in_single_byte_mode(code, ahead),
            Mode::Unicode => self.in_unicode_mode(code, ahead),
        }
    }

    #[inline(always)]
    fn in_single_byte_mode(&mut self, code: u32, ahead: Ahead<'_>) -> Choice {
        let holding = self.holders.holding(code);
        if let Some(slot) = holding.first() {
            // Selecting costs what quoting does, so it pays unless the old window is wanted first.
            let Some(next) = ahead.first_beyond_ascii() else {
                return self.take(code, Route::QuoteDynamic(slot), Reason::NothingAhead);
            };
            let wanted = self.holders.holding(next);
            return match holding.and(wanted).first() {
                Some(shared) => self.take(code, Route::Select(shared), Reason::HoldsNext),
                None if wanted.has(self.state.active) => {
                    self.take(code, Route::QuoteDynamic(slot), Reason::ActiveWantedNext)
                }
                None => self.take(code, Route::Select(slot), Reason::ActiveNotWanted),
            };
        }
        if self.is_wide(code) {
            return if code > 0xFFFF || ahead.first().is_some_and(|next| self.is_wide(next)) {
                self.take(code, Route::EnterUnicode, Reason::MoreUnits)
            } else {
                self.take(code, Route::QuoteUnits, Reason::LoneUnit)
            };
        }
        if let Some(slot) = static_holder(code) {
            if code < 0x80 {
                return self.take(code, Route::QuoteStatic(slot), Reason::Control);
            }
            let is_alone =
                ahead.first_beyond_ascii().is_none_or(|next| next.abs_diff(code) >= 0x80);
            if is_alone || !holds_next_two(best_window(code, ahead), ahead) {
                return self.take(code, Route::QuoteStatic(slot), Reason::TooFewToMove);
            }
        }
        self.take(code, self.define(best_window(code, ahead)), Reason::NoWindowHolds)
    }

    /// Leaving costs a byte, or two with a definition, and coming back costs another.
    #[inline(always)]
    fn in_unicode_mode(&mut self, code: u32, ahead: Ahead<'_>) -> Choice {
        let next = ahead.first().filter(|&next| !self.is_wide(next));
        let is_costly = code > 0xFFFF || collides(code);
        if (next.is_none() && !is_costly) || self.is_wide(code) || (code < 0x80 && !is_direct(code))
        {
            return self.take(code, Route::Plain, Reason::LeavingCostsMore);
        }
        if code < 0x80 {
            let wanted = self.holders.holding(ahead.first_beyond_ascii().unwrap_or(code));
            return self.take(
                code,
                Route::Select(wanted.first().unwrap_or(self.state.active)),
                Reason::LeavingPays,
            );
        }
        let holding = self.holders.holding(code);
        let shared = holding.and(self.holders.holding(next.unwrap_or(code)));
        if let Some(slot) = shared.first().or(holding.first()) {
            return self.take(code, Route::Select(slot), Reason::LeavingPays);
        }
        let window = best_window(code, ahead);
        let run = ahead.take(2).take_while(|&next| is_direct(next) || window.holds(next));
        if run.count() == 2 || (is_costly && next.is_some()) {
            self.take(code, self.define(window), Reason::LeavingPaysForMove)
        } else {
            self.take(code, Route::Plain, Reason::LeavingCostsMore)
        }
    }

    /// Each branch of a choice calls this itself, so that it is compiled for that route alone.
    #[inline(always)]
    fn take(&mut self, code: u32, route: Route, reason: Reason) -> Choice {
        Choice { route, reason, written: self.write(route, code) }
    }

    #[inline(always)]
    fn define(&self, window: Window) -> Route {
        Route::Define(self.recency.stalest(), window)
    }

    /// Whether the code point can only be written as UTF-16.
    #[inline(always)]
    fn is_wide(&self, code: u32) -> bool {
        Window::none_reaches(code) || (code > 0xFFFF && self.dialect == Dialect::Lines)
    }
}

/// The window for `code` that holds the longest run of the next characters beyond ASCII. A script's
/// window wins a tie.
#[inline(always)]
fn best_window(code: u32, ahead: Ahead<'_>) -> Window {
    let mut scripts = script_windows(code);
    let Some(first) = scripts.next() else { return Window::aligned(code) };
    // Only the two windows for kana overlap.
    let script = scripts.next().map_or(first, |second| better(first, second, ahead));
    better(script, Window::aligned(code), ahead)
}

/// The window with the longer run ahead, or the `first` if the runs are equal.
#[inline(always)]
fn better(first: Window, second: Window, mut ahead: Ahead<'_>) -> Window {
    for _ in 0..LONGEST_RUN {
        match ahead.next_beyond_ascii() {
            Some(next) if !second.holds(next) => break,
            Some(next) if !first.holds(next) => return second,
            Some(_) => {}
            None => break,
        }
    }
    first
}

/// Whether the window holds the next two characters beyond ASCII.
#[inline(always)]
fn holds_next_two(window: Window, mut ahead: Ahead<'_>) -> bool {
    (0..2).all(|_| ahead.next_beyond_ascii().is_some_and(|next| window.holds(next)))
}
