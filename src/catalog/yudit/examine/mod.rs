//! What the harness must know of Yudit maps to judge an answer and to explain a wrong one.

mod conversion;
mod departure;
mod facts;
mod fields;
mod layout;
mod model;
mod parts;
mod respell;
mod short;

use self::conversion::Conversion;
use super::UNMAPPED;
use crate::pipeline::examiner::{Departure, Examiner, Part, Respelling, Standing};
use crate::pipeline::facts::Facts;
use crate::pipeline::model::Replay;
use crate::pipeline::{Codec, Direction, Request, Value};

/// Clauses on which no other program is judged. The conventions for unmapped input and for writing
/// wide codes are not here, as [`departure`] can tell other choices from corruption.
const CONVENTIONS: [&str; 6] =
    ["wide-codes", "umap-from-zero", "direction-byte", "spare", "long-strings", "not-characters"];

/// The clauses that Yudit relies on and the document does not state.
const RECOMMENDATIONS: [&str; 9] = [
    "other-types",
    "equal-keys",
    "look-ahead",
    "empty-key",
    "empty-result",
    "no-progress",
    "chain-order",
    "chain-sum",
    "surrogate-pairs",
];

pub(super) struct Yudit;

impl Examiner for Yudit {
    fn standing(&self, request: &Request) -> Standing {
        let facts = facts::deciding(request);
        let rests_on = |clauses: &[&str]| facts.iter().any(|fact| clauses.contains(&fact.clause));
        if rests_on(&CONVENTIONS) {
            return Standing::Convention;
        }
        if rests_on(&RECOMMENDATIONS) {
            return Standing::Recommended;
        }
        // A program may go on after an unmapped word. `departure` allows for all that it may write
        // in the word's place, so an output that it does not excuse is corrupt.
        let mut going_on = request.clone();
        going_on.options.set(UNMAPPED.name, Value::Text("skip".to_owned()));
        let stops =
            request.convert().is_err_and(|error| matches!(error.kind, "unmapped" | "one-way"));
        match stops.then(|| going_on.convert()) {
            Some(Ok(output)) => Standing::Refusable(output),
            _ => Standing::Covered,
        }
    }

    fn departure(&self, request: &Request, output: &[u8]) -> Option<Departure> {
        if request.convert().is_ok_and(|ours| ours == output) {
            return None;
        }
        departure::find(&Conversion::of(request)?, output)
    }

    /// The trace is of no use here: it also shows the parts of the map that the input never meets.
    fn facts(&self, request: &Request) -> Facts {
        facts::of(request)
    }

    fn twins(&self) -> &'static [[&'static str; 2]] {
        &[["word-sizes", "size-fields"]]
    }

    fn sturdiness(&self) -> Option<&'static str> {
        Some("damaged")
    }

    fn parts(&self, request: &Request) -> Vec<Part> {
        Conversion::of(request).map_or(Vec::new(), |conversion| parts::of(request, &conversion))
    }

    fn respellings(&self, request: &Request) -> Vec<Respelling> {
        Conversion::of(request).map_or(Vec::new(), |conversion| respell::of(request, &conversion))
    }

    fn replay(&self, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
        model::replay(Conversion::of(request)?, &request.input, output)
    }

    fn short_inputs(&self, codec: &'static Codec, direction: Direction) -> Vec<Request> {
        short::inputs(codec, direction)
    }
}

#[cfg(test)]
mod tests;
