//! Keeps a program that rejects everything from passing the cases with invalid input.
//!
//! A subject's rejections count only if it accepts some valid input in the same codec and
//! direction. If the run has shown none, it is given a few plain built-in cases as *controls*.

use std::collections::BTreeMap;

use super::exam::{Exam, Outcome};
use super::problem::Problem;
use super::trial::{Trial, Way};
use super::{Answer, Direction, Suite, Verdict};

/// How many valid inputs a subject gets to show that it accepts one.
const CONTROLS: usize = 6;

fn job(outcome: &Outcome) -> (&'static str, Direction) {
    (outcome.trial.request().codec.id, outcome.trial.request().direction)
}

fn is_rejection(outcome: &Outcome) -> bool {
    matches!(outcome.answer, Some(Answer::Rejected(_)))
        || outcome.problem.as_ref().is_some_and(|problem| problem.rejection().is_some())
}

fn accepts_valid_input(outcome: &Outcome) -> bool {
    let case = &outcome.trial.case;
    let is_answer = match &outcome.problem {
        Some(problem) => problem.output().is_some() || outcome.trial.way() != Way::Whole,
        None => outcome.verdict == Verdict::Passed && !is_rejection(outcome),
    };
    case.is_valid() && !case.request.input.is_empty() && is_answer
}

/// Fails the rejections of a subject that accepts no valid input in that codec and direction,
/// neither in this run nor among the plainest built-in cases.
pub(crate) fn void_blind_rejections(exam: Exam<'_>, outcomes: &mut [Outcome]) {
    let mut is_blind = BTreeMap::new();
    outcomes
        .iter()
        .filter(|one| is_rejection(one))
        .for_each(|one| _ = is_blind.insert(job(one), true));
    outcomes
        .iter()
        .filter(|one| accepts_valid_input(one))
        .for_each(|one| _ = is_blind.remove(&job(one)));
    is_blind.retain(|&job, _| fails_the_controls(exam, job));
    for outcome in outcomes.iter_mut().filter(|one| is_blind.contains_key(&job(one))) {
        let rejection = match (&outcome.answer, &outcome.problem) {
            (Some(Answer::Rejected(rejection)), _) if outcome.verdict == Verdict::Passed => {
                Some(rejection)
            }
            (_, Some(problem)) => problem.rejection(),
            _ => None,
        };
        if let Some(rejection) = rejection.cloned() {
            outcome.verdict = Verdict::Failed;
            outcome.problem = Some(Problem::Indiscriminate(rejection));
        }
    }
}

fn fails_the_controls(exam: Exam<'_>, (codec, direction): (&str, Direction)) -> bool {
    let suite = Suite::shipped();
    let valid = suite.cases.iter().filter(|case| {
        let request = &case.request;
        (request.codec.id, request.direction) == (codec, direction)
            && case.is_valid()
            && !request.input.is_empty()
    });
    let mut trials: Vec<_> = valid.map(|case| Trial::listed(case, suite)).collect();
    trials
        .sort_by_key(|trial| (trial.case.may_reject, std::cmp::Reverse(trial.level), trial.size()));
    let mut sitting = exam.sitting();
    let answered = trials.iter().map(|trial| sitting.put(trial));
    let answered = answered.filter(|one| one.verdict != Verdict::Skipped);
    let mut controls = answered.take(CONTROLS).peekable();
    controls.peek().is_some() && !controls.any(|one| accepts_valid_input(&one))
}
