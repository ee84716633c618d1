//! What the harness must know of a family to judge an answer and to explain a wrong one.
//!
//! A *family* is all the codecs of one document, and a *subject* is an implementation under test. A
//! *clause* is one rule of the document, named by its id in the family's `clauses.toml`. A
//! conversion *rests on* a clause if breaking that clause could change its result.

use std::panic::RefUnwindSafe;

use super::direction::Direction;
use super::entry::Codec;
use super::facts::{Facts, facts_of};
use super::model::{Clue, Replay};
use super::options::Options;
use super::request::Request;

/// One family's knowledge. `check` and `diff` both use it, so they judge alike.
// A request holds one, and the public types that hold a request can be used across `catch_unwind`.
pub(crate) trait Examiner: Sync + RefUnwindSafe {
    /// How far the document speaks of a generated or shrunk input. A vector states that itself.
    fn standing(&self, _: &Request) -> Standing {
        Standing::Covered
    }

    /// Limits for the reference, where it runs on something that may never end.
    fn budget(&self) -> Options {
        Options::default()
    }

    /// An output in a notation, in the one spelling that all outputs with its values share.
    fn values(&self, _: &Request, _output: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// The one clause that an output departs from, if it is right in all else. That clause's level
    /// then decides the verdict. It is asked of every output, right or wrong, for valid and invalid input.
    fn departure(&self, _: &Request, _output: &[u8]) -> Option<Departure> {
        None
    }

    /// Everything that the conversion rests on. The diagnosis blames the clause whose facts best
    /// tell failing inputs from passing ones, so a clause belongs here exactly when breaking it
    /// could change the result for this input. For invalid input that includes the broken clause.
    fn facts(&self, request: &Request) -> Facts {
        facts_of(&request.trace())
    }

    /// Pairs of clauses that a program is likely to carry out in one piece of code, such as the same
    /// command in two modes. If both of a pair fail, that is one cause.
    fn twins(&self) -> &'static [[&'static str; 2]] {
        &[]
    }

    /// The clause that forbids a crash on invalid input, where the others leave the result open.
    fn sturdiness(&self) -> Option<&'static str> {
        None
    }

    /// What a free encoder's own choices rest on, beyond the facts of its input.
    fn output_facts(&self, _: &Request, _output: &[u8]) -> Facts {
        Facts::new()
    }

    /// A small failing input as a sentence of parts, each of which can be varied alone. With
    /// none, the diagnosis varies its bytes or characters.
    fn parts(&self, _: &Request) -> Vec<Part> {
        Vec::new()
    }

    /// The request as a program that misreads one rule would want it, for each rule and each way
    /// to misread it. The likelier changes come first.
    fn respellings(&self, _: &Request) -> Vec<Respelling> {
        Vec::new()
    }

    /// The family's model, set up to do as a subject did that gave this output, or else a rejection.
    fn replay(&self, _: &Request, _output: Option<&[u8]>) -> Option<Replay> {
        None
    }

    /// A number that a wrong output has otherwise, if the model's result does not show it in that form.
    fn clue(&self, _: &Request, _output: &[u8]) -> Option<Clue> {
        None
    }

    /// Takes a wrong output apart, and finds the first stage whose result is not the reference's.
    fn first_difference(&self, _: &Request, _output: &[u8]) -> Option<Difference> {
        None
    }

    /// The other known readings of the document. Two that go together are also listed as one.
    fn rivals(&self, _: &Codec, _: Direction) -> &'static [Rival] {
        &[]
    }

    /// What `diff` tries before its random inputs: short inputs over a few boundary values, above
    /// all those that grow when encoded. The most telling come first; about 250 are used.
    fn short_inputs(&self, _: &'static Codec, _: Direction) -> Vec<Request> {
        Vec::new()
    }
}

/// How far a document speaks of an input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The document decides the result. If the reference rejects the input, an outside subject
    /// must too only if every vector with that kind of rejection demands it.
    Covered,
    /// A subject may refuse it, but may not read it as anything other than this.
    Refusable(Vec<u8>),
    /// Its result rests on a recommendation, so any other answer is lenient.
    Recommended,
    /// It is a stage's input that no real file holds, so only `--wide` gives it to a subject.
    Wide,
    /// Its result rests on a convention of ours, so no outside subject is judged on it.
    Convention,
}

/// How an output that is otherwise right departs from one clause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Departure {
    pub clause: &'static str,
    /// Such as `it begins 19 A5 FF, not 0E FE FF`.
    pub words: String,
}

/// A request with one field of its input or its map written otherwise.
pub(crate) struct Respelling {
    pub change: Change,
    pub request: Request,
}

/// It is the same in every request to which it is made.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Change {
    /// The clause that says how the field is written.
    pub clause: &'static str,
    /// Completes "it answers rightly once ", as in `the length is little-endian`.
    pub words: String,
}

/// One part of an input. Three parts can give "any window" + " moved to index 68" + ", by SDn or
/// UDn", once experiment has shown which of their other values fail too.
pub(crate) struct Part {
    /// The words that lead to it, such as ` moved to `.
    pub lead: &'static str,
    /// Such as `index`. Leave it empty where the values name themselves, as `SDn` does.
    pub noun: &'static str,
    pub value: String,
    /// Up to about eight other values, each with the input that has it and is otherwise the same.
    pub others: Vec<(String, Request)>,
}

/// The first stage at which a subject's output is not the reference's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Difference {
    /// The stage's codec id, or `header`.
    pub stage: &'static str,
    /// The clause that it breaks, where the values show that.
    pub clause: Option<&'static str>,
    /// The stage's values in its own notation, with spaces between them.
    pub expected: String,
    pub actual: String,
}

/// Another reading of a document, which a subject may follow throughout.
#[derive(Debug)]
pub(crate) struct Rival {
    pub id: &'static str,
    /// Completes "it follows another reading: ", as in `cells wrap at 0 and 255 (--overflow wrap)`.
    pub words: &'static str,
    /// The clause that it reads otherwise.
    pub clause: &'static str,
    /// Whether a follower could answer so, on any input. No output stands for a rejection.
    /// [`Request::could_give`] tells that for a reading that an option selects.
    pub could_give: fn(&Request, Option<&[u8]>) -> bool,
}
