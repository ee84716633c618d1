//! Compares an answer with what a case expects. Only what a document forbids fails.

use std::fmt;

use serde::Serialize;

use super::problem::Problem;
use super::vectors::{Case, Duty, Expectation, Level, Refusal};
use super::{Answer, Rejection, Request, Suite};

/// How much of a wrong answer is kept, beyond what the size of its case explains.
const KEPT_BYTES: usize = 8 * 1024;
/// A larger case is not converted again to look for a departure, and no multiple of it is kept.
const LARGE: usize = 16 << 20;

/// How an implementation did on one case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// It did what the case expects.
    Passed,
    /// It did not.
    Failed,
    /// It accepted bad input that the document does not tell it to refuse, or departed from what
    /// the document only recommends.
    Lenient,
    /// It failed, and is known to.
    Known,
    /// It could not be given the case, or the case rests on a convention of textpress that it does
    /// not share.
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

/// The rules that a subject is held to.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub suite: &'a Suite,
    /// The weakest level at which a difference is a failure.
    pub fails_from: Level,
}

impl Judge<'_> {
    /// `level` is that of the weakest clause that the case rests on.
    pub fn judge(self, case: &Case, level: Level, answer: &Answer) -> (Verdict, Option<Problem>) {
        let request = &case.request;
        let expected = case.expectation.bytes().len();
        let most = KEPT_BYTES + expected + 8 * LARGE.min(request.input.len() + expected);
        let departure = match answer {
            Answer::Unsupported => return (Verdict::Skipped, None),
            Answer::Output(output) if request.input.len() <= LARGE => {
                request.examiner().departure(request, output).map(|departure| (output, departure))
            }
            _ => None,
        };
        let (level, problem) = match (departure, problem(case, answer, most)) {
            (Some((output, departure)), _) => {
                let own = self.suite.clause(case.family(), departure.clause).map(|own| own.level);
                (own.unwrap_or_default().min(level), Problem::Departs(output.clone(), departure))
            }
            (None, None) => return (Verdict::Passed, None),
            (None, Some(Problem::Refused(_)))
                if case.may_reject && self.fails_from > Level::Convention =>
            {
                return (Verdict::Passed, None);
            }
            (None, Some(problem)) => (level_broken(case, level, &problem), problem),
        };
        let verdict = match level {
            _ if level >= self.fails_from => Verdict::Failed,
            Level::Convention => return (Verdict::Skipped, None),
            _ => Verdict::Lenient,
        };
        let mut problem = problem.bounded(most);
        if let (Problem::Overlong { length, .. }, Answer::Output(output)) = (&mut problem, answer) {
            *length = output.len();
        }
        (verdict, Some(problem))
    }
}

/// The level of what the problem breaks, in a case of this level.
fn level_broken(case: &Case, level: Level, problem: &Problem) -> Level {
    let request = &case.request;
    match (problem, &case.expectation) {
        (Problem::Misread(_), _) => Level::Required,
        _ if case.may_reject => Level::Required,
        _ if level == Level::Convention => level,
        (Problem::Accepted(_, Duty::Open), _) => Level::Recommended,
        // No recommendation excuses a crash, or an encoder that loses data.
        (Problem::Crashed(_) | Problem::Undecodable(..) | Problem::DecodesWrongly { .. }, _) => {
            Level::Required
        }
        (Problem::Refused(_), _) if request.has_free_spelling() => Level::Required,
        (Problem::WrongOutput(output), Expectation::Output(expected))
            if request.has_free_spelling() =>
        {
            let [theirs, ours] = [output, expected].map(|one| request.reading_back(one).convert());
            if theirs.is_ok() && theirs == ours { level } else { Level::Required }
        }
        _ => level,
    }
}

/// Of an output longer than `most`, it copies only enough to show that.
fn problem(case: &Case, answer: &Answer, most: usize) -> Option<Problem> {
    let request = &case.request;
    let kept = |output: &[u8]| output[..output.len().min(most + 1)].to_vec();
    match (answer, &case.expectation) {
        (Answer::Unsupported, _) => None,
        (Answer::Crashed(how), _) => Some(Problem::Crashed(how.clone())),
        (Answer::Rejected(rejection), Expectation::Reject(refusal)) => {
            (!diagnosis_agrees(rejection, refusal))
                .then(|| Problem::Misdiagnosed(rejection.clone()))
        }
        (Answer::Rejected(rejection), _) => Some(Problem::Refused(rejection.clone())),
        (Answer::Output(output), Expectation::Reject(refusal)) => Some(match &refusal.meaning {
            Some(meaning) if !means(request, output, meaning) => Problem::Misread(kept(output)),
            _ => Problem::Accepted(kept(output), refusal.duty),
        }),
        (Answer::Output(output), Expectation::Output(expected)) => {
            (!request.same_output(output, expected)).then(|| Problem::WrongOutput(kept(output)))
        }
        (Answer::Output(output), Expectation::DecodesTo { decoded: expected, start }) => {
            let back = request.reading_back(output);
            match back.convert() {
                Ok(decoded) if !back.same_output(&decoded, expected) => {
                    Some(Problem::DecodesWrongly { output: kept(output), decoded })
                }
                Ok(_) => (!output.starts_with(start)).then(|| Problem::WrongStart(kept(output))),
                Err(error) => {
                    Some(Problem::Undecodable(kept(output), error.without_hints().to_owned()))
                }
            }
        }
    }
}

/// Whether an output is the plain meaning, in any spelling that an encoder is free to choose.
fn means(request: &Request, output: &[u8], meaning: &[u8]) -> bool {
    let decoded = |encoded| request.reading_back(encoded).convert().ok();
    request.same_output(output, meaning)
        || (request.has_free_spelling()
            && decoded(output).is_some_and(|theirs| Some(theirs) == decoded(meaning)))
}

fn diagnosis_agrees(rejection: &Rejection, refusal: &Refusal) -> bool {
    let kind = rejection.kind.as_ref().is_none_or(|kind| *kind == refusal.kind);
    kind && rejection.offset.zip(refusal.offset).is_none_or(|(given, expected)| given == expected)
}
