//! What the harness must know of this family to judge an answer and to explain it.

mod anatomy;
mod difference;
mod facts;
mod inputs;
mod model;
mod rivals;
mod verdict;

use crate::pipeline::examiner::{Departure, Difference, Examiner, Part, Rival, Standing};
use crate::pipeline::facts::Facts;
use crate::pipeline::model::{Clue, Replay};
use crate::pipeline::{Codec, Direction, Request};

pub(super) struct Gsm0342;

impl Examiner for Gsm0342 {
    fn standing(&self, request: &Request) -> Standing {
        verdict::standing(request)
    }

    fn values(&self, request: &Request, output: &[u8]) -> Option<Vec<u8>> {
        verdict::values(request, output)
    }

    fn departure(&self, request: &Request, output: &[u8]) -> Option<Departure> {
        verdict::departure(request, output)
    }

    fn facts(&self, request: &Request) -> Facts {
        facts::of(request, &request.trace())
    }

    fn twins(&self) -> &'static [[&'static str; 2]] {
        &[["footer-shared", "footer-own-octet"]]
    }

    fn parts(&self, request: &Request) -> Vec<Part> {
        inputs::parts(request).unwrap_or_default()
    }

    fn first_difference(&self, request: &Request, output: &[u8]) -> Option<Difference> {
        difference::first(request, output)
    }

    fn rivals(&self, codec: &Codec, _: Direction) -> &'static [Rival] {
        rivals::of(codec)
    }

    fn replay(&self, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
        model::replay(request, output)
    }

    fn clue(&self, request: &Request, output: &[u8]) -> Option<Clue> {
        model::clue(request, output)
    }

    fn short_inputs(&self, codec: &'static Codec, direction: Direction) -> Vec<Request> {
        inputs::short(codec, direction)
    }
}
