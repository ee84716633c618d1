//! Why the encoder chose a route, and how a trace says so.

use super::route::Route;
use super::window::{Mode, State};
use crate::codec::show;
use crate::codec::trace::Step;

/// The reason for a choice. Only a trace reads it, so it compiles to nothing without one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Signature,
    Control,
    LoneUnit,
    MoreUnits,
    NothingAhead,
    HoldsNext,
    ActiveWantedNext,
    ActiveNotWanted,
    TooFewToMove,
    NoWindowHolds,
    LeavingCostsMore,
    LeavingPays,
    LeavingPaysForMove,
    Searched,
}

impl Reason {
    fn in_words(self) -> &'static str {
        match self {
            Self::Signature => "a reader can strip a leading U+FEFF that is written so",
            Self::Control => "its own byte would be read as a tag",
            Self::LoneUnit => "no window can hold it, but no such character comes next",
            Self::MoreUnits => "no window can hold it, nor the UTF-16 unit that comes next",
            Self::NothingAhead => "nothing beyond ASCII comes soon after it",
            Self::HoldsNext => "that window also holds the next character beyond ASCII",
            Self::ActiveWantedNext => "the next character beyond ASCII is in the active window",
            Self::ActiveNotWanted => "the next character beyond ASCII is not in the active window",
            Self::TooFewToMove => "too few of its neighbours follow to pay for moving a window",
            Self::NoWindowHolds => "no dynamic window holds it, and this one was idle longest",
            Self::LeavingCostsMore => "leaving Unicode mode here would save nothing",
            Self::LeavingPays => "it takes one byte in single-byte mode, which pays for the tag",
            Self::LeavingPaysForMove => "enough follows to pay for moving the window idle longest",
            Self::Searched => "the shortest output that the search found goes this way",
        }
    }
}

/// The step for `character`, which is at byte `offset` of the text. `state` is the one before it.
///
/// It names no clause, since the format leaves these choices to the encoder.
pub fn step(offset: u64, character: char, state: &State, route: Route, reason: Reason) -> Step {
    let leaving = if state.mode == Mode::Unicode { "leave Unicode mode, " } else { "" };
    let choice = match route {
        Route::Plain => "stay in Unicode mode".to_owned(),
        Route::QuoteStatic(slot) => format!("quote from static window {}", slot.number()),
        Route::QuoteDynamic(slot) => format!("quote from window {}", slot.number()),
        Route::QuoteUnits => "quote as UTF-16".to_owned(),
        Route::EnterUnicode => "enter Unicode mode".to_owned(),
        Route::Select(slot) => format!("{leaving}select window {}", slot.number()),
        Route::Define(slot, window) => {
            format!("{leaving}move window {} to {window}", slot.number())
        }
    };
    Step::new("scsu-choices")
        .field("offset", offset)
        .field("text", show::characters(character.encode_utf8(&mut [0; 4])))
        .field("choice", choice)
        .field("why", reason.in_words())
}
