//! When to use the vector loops, and when the portable ones. This affects only the speed.
//!
//! A vector loop does the work for a whole vector however short its run is. So it loses on text
//! that changes mode every few characters, as Japanese does.

use super::{Loops, Portable};

/// The length of run, in bytes, at which both kinds of loop are about equally fast.
const PRICE: usize = 12;
/// How many runs the portable loops take before the vector loops get another try.
const RELIEF: usize = if cfg!(fuzzing) { 4 } else { 256 };

/// Work that goes in rounds, each of which ends in one run.
pub trait Rounds {
    /// Works until it is done, or until `pace` says to stop.
    fn rounds(&mut self, loops: impl Loops, pace: impl Pace) -> Stop;
}

#[derive(PartialEq, Eq)]
pub enum Stop {
    Done,
    /// The other kind of loop should go on.
    Handover,
}

pub trait Pace {
    /// Counts a run of this many bytes, and says whether the same loops should take the next.
    fn goes_on(&mut self, run: usize) -> bool;
}

/// Does all the work, with `loops` wherever they pay.
#[inline(always)]
pub fn alternate<L: Loops>(work: &mut impl Rounds, loops: L) {
    if !L::PREFERS_LONG_RUNS {
        work.rounds(loops, Endless);
        return;
    }
    while work.rounds(loops, Savings(2 * PRICE)) == Stop::Handover
        && work.rounds(Portable, Countdown(RELIEF)) == Stop::Handover
    {}
}

struct Endless;

impl Pace for Endless {
    #[inline(always)]
    fn goes_on(&mut self, _: usize) -> bool {
        true
    }
}

/// Each run earns its length and pays [`PRICE`]. From savings of 24, runs of 3 and 6 bytes leave 15
/// and 9, and then a run of 2 cannot pay. There is a cap, so that a change is noticed soon.
struct Savings(usize);

impl Pace for Savings {
    #[inline(always)]
    fn goes_on(&mut self, run: usize) -> bool {
        let Some(left) = (self.0 + run).checked_sub(PRICE) else { return false };
        self.0 = left.min(16 * PRICE);
        true
    }
}

struct Countdown(usize);

impl Pace for Countdown {
    #[inline(always)]
    fn goes_on(&mut self, _: usize) -> bool {
        self.0 -= 1;
        self.0 > 0
    }
}
