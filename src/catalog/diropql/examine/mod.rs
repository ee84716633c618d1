//! What the harness must know of this family to judge an answer and to explain it.

mod anatomy;
mod breaches;
mod departure;
mod difference;
mod facts;
mod kind;
mod model;
mod probes;
mod respell;
mod rivals;
mod standing;
#[cfg(test)]
mod tests;
mod values;
mod walk;

use self::kind::Kind;
use super::{MAX_OUTPUT, MAX_STEPS};
use crate::codec::diropql::language::source;
use crate::pipeline::examiner::{
    Departure, Difference, Examiner, Part, Respelling, Rival, Standing,
};
use crate::pipeline::facts::{Facts, facts_of};
use crate::pipeline::model::Replay;
use crate::pipeline::{Codec, Direction, Options, Request, Value};

pub(super) struct Diropql;

impl Examiner for Diropql {
    fn budget(&self) -> Options {
        let count = |count: &str| Value::Text(count.to_owned());
        Options::default().with(&MAX_STEPS, count("1e8")).with(&MAX_OUTPUT, count("16MiB"))
    }

    fn standing(&self, request: &Request) -> Standing {
        Kind::of(request).map_or(Standing::Convention, |kind| standing::of(kind, request))
    }

    fn values(&self, request: &Request, output: &[u8]) -> Option<Vec<u8>> {
        values::of(Kind::of(request)?, request, output)
    }

    fn departure(&self, request: &Request, output: &[u8]) -> Option<Departure> {
        departure::of(Kind::of(request)?, request, output)
    }

    fn facts(&self, request: &Request) -> Facts {
        Kind::of(request)
            .and_then(|kind| facts::of(kind, request))
            .unwrap_or_else(|| facts_of(&request.trace()))
    }

    fn twins(&self) -> &'static [[&'static str; 2]] {
        &[["mtf-encode", "mtf-decode"]]
    }

    fn parts(&self, request: &Request) -> Vec<Part> {
        Kind::of(request).and_then(|kind| probes::parts(kind, request)).unwrap_or_default()
    }

    fn respellings(&self, request: &Request) -> Vec<Respelling> {
        let reads_a_file = matches!(Kind::of(request), Some(Kind::File | Kind::Text))
            && request.direction == Direction::Decode;
        reads_a_file.then(|| respell::of(request)).flatten().unwrap_or_default()
    }

    fn first_difference(&self, request: &Request, output: &[u8]) -> Option<Difference> {
        match (Kind::of(request)?, request.direction) {
            (Kind::File, Direction::Encode) => {
                difference::in_file(&source::commands(&request.input), output)
            }
            (Kind::Text, Direction::Encode) => difference::in_file_of_text(&request.input, output),
            (Kind::Header, Direction::Encode) => {
                difference::in_header_stage(&request.convert().ok()?, output)
            }
            _ => None,
        }
    }

    fn rivals(&self, codec: &Codec, direction: Direction) -> &'static [Rival] {
        rivals::of(Kind::of_codec(codec), direction)
    }

    fn replay(&self, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
        model::replay(Kind::of(request)?, request, output)
    }

    fn short_inputs(&self, codec: &'static Codec, direction: Direction) -> Vec<Request> {
        let request = |input| Request::new(codec, direction, Options::default(), input);
        probes::short_inputs(Kind::of_codec(codec), direction).into_iter().map(request).collect()
    }
}
