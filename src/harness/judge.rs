//! Compares an answer with what a case expects.

use std::fmt;

use serde::Serialize;

use super::vectors::{Duty, Expectation, Refusal};
use super::{Answer, Rejection, Request};
use crate::catalog::Fault;

/// How much of a wrong answer is kept, beyond what the size of its case explains.
const KEPT_BYTES: usize = 8 * 1024;

/// How an implementation did on one case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// It did what the case expects.
    Passed,
    /// It did not.
    Failed,
    /// It accepted bad input whose treatment the document leaves open.
    Lenient,
    /// It failed, and is known to.
    Known,
    /// It could not be given the case.
    Skipped,
}

impl Verdict {
    pub(crate) const ALL: [Self; 5] =
        [Self::Passed, Self::Failed, Self::Lenient, Self::Known, Self::Skipped];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Lenient => "lenient",
            Self::Known => "known",
            Self::Skipped => "skipped",
        })
    }
}

/// Whether a lenient verdict fails a run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Strictness {
    #[default]
    Usual,
    Strict,
}

impl Strictness {
    pub fn fails(self, verdict: Verdict) -> bool {
        verdict == Verdict::Failed || (verdict == Verdict::Lenient && self == Self::Strict)
    }
}

/// What is wrong with an answer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Problem {
    WrongOutput(Vec<u8>),
    /// An encoder's output does not begin as it must.
    WrongStart(Vec<u8>),
    /// The reference cannot decode the output.
    Undecodable(Vec<u8>, Fault),
    DecodesWrongly {
        output: Vec<u8>,
        decoded: Vec<u8>,
    },
    /// A wrong output too long to keep, and the verdict that it has earned.
    Overlong {
        start: Vec<u8>,
        length: usize,
        verdict: Verdict,
    },
    Refused(Rejection),
    Accepted(Vec<u8>, Duty),
    /// A right rejection, but of another kind or at another place.
    Misdiagnosed(Rejection),
    Crashed(String),
    /// Nothing, although the case is listed as a known failure.
    NoLongerFails,
}

impl Problem {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Accepted(_, Duty::Open) => Verdict::Lenient,
            Self::Overlong { verdict, .. } => *verdict,
            _ => Verdict::Failed,
        }
    }

    /// The same with no part much longer than `most` bytes, since every problem is kept for the
    /// report and a subject may write megabytes for each case.
    fn bounded(mut self, most: usize) -> Self {
        if let Some(output) = self.output().filter(|output| output.len() > most) {
            return Self::Overlong {
                start: output[..most].to_vec(),
                length: output.len(),
                verdict: self.verdict(),
            };
        }
        match &mut self {
            Self::DecodesWrongly { output, decoded } if decoded.len() > most => {
                let message = format_args!("it decodes to {} bytes, far too many", decoded.len());
                return Self::Undecodable(
                    output.clone(),
                    Fault::invalid("overlong", None, message),
                );
            }
            Self::Refused(Rejection { message, .. })
            | Self::Misdiagnosed(Rejection { message, .. })
            | Self::Crashed(message) => {
                *message = message[..message.floor_char_boundary(most)].to_owned();
            }
            _ => {}
        }
        self
    }

    pub fn headline(&self) -> &'static str {
        match self {
            Self::WrongOutput(_) => "wrong output",
            Self::WrongStart(_) => "the output does not begin as it must",
            Self::Overlong { .. } => "the output is far too long",
            Self::Undecodable(..) => "the output is not valid",
            Self::DecodesWrongly { .. } => "the output decodes to something else",
            Self::Refused(_) => "valid input was rejected",
            Self::Accepted(_, Duty::Required) => "invalid input was accepted",
            Self::Accepted(_, Duty::Open) => "bad input was accepted, as the document allows",
            Self::Misdiagnosed(_) => "rejected with the wrong kind or offset",
            Self::Crashed(_) => "crashed",
            Self::NoLongerFails => "a known failure now passes; take it off the list",
        }
    }

    pub fn output(&self) -> Option<&[u8]> {
        match self {
            Self::WrongOutput(output)
            | Self::WrongStart(output)
            | Self::Overlong { start: output, .. }
            | Self::Undecodable(output, _)
            | Self::DecodesWrongly { output, .. }
            | Self::Accepted(output, _) => Some(output),
            _ => None,
        }
    }
}

pub(crate) enum Judgement {
    Right,
    Wrong(Problem),
    NotAsked,
}

pub(crate) fn judge(request: &Request, expectation: &Expectation, answer: Answer) -> Judgement {
    let problem = match (answer, expectation) {
        (Answer::Unsupported, _) => return Judgement::NotAsked,
        (Answer::Crashed(how), _) => Problem::Crashed(how),
        (Answer::Rejected(rejection), Expectation::Reject(refusal)) => {
            if diagnosis_agrees(&rejection, refusal) {
                return Judgement::Right;
            }
            Problem::Misdiagnosed(rejection)
        }
        (Answer::Rejected(rejection), _) => Problem::Refused(rejection),
        (Answer::Output(output), Expectation::Reject(refusal)) => {
            Problem::Accepted(output, refusal.duty)
        }
        (Answer::Output(output), Expectation::Output(expected)) => {
            if request.same_output(&output, expected) {
                return Judgement::Right;
            }
            Problem::WrongOutput(output)
        }
        (Answer::Output(output), Expectation::DecodesTo { start, .. })
            if !output.starts_with(start) =>
        {
            Problem::WrongStart(output)
        }
        (Answer::Output(output), Expectation::DecodesTo { decoded: expected, .. }) => {
            let back = request.reading_back(&output);
            match back.convert() {
                Ok(decoded) if back.same_output(&decoded, expected) => return Judgement::Right,
                Ok(decoded) => Problem::DecodesWrongly { output, decoded },
                Err(fault) => Problem::Undecodable(output, fault),
            }
        }
    };
    let expected = match expectation {
        Expectation::Output(bytes) | Expectation::DecodesTo { decoded: bytes, .. } => bytes.len(),
        Expectation::Reject(_) => 0,
    };
    Judgement::Wrong(problem.bounded(KEPT_BYTES + 8 * (request.input.len() + expected)))
}

fn diagnosis_agrees(rejection: &Rejection, refusal: &Refusal) -> bool {
    let kind = rejection.kind.as_ref().is_none_or(|kind| *kind == refusal.kind);
    kind && rejection.offset.zip(refusal.offset).is_none_or(|(given, expected)| given == expected)
}
