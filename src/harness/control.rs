//! Keeps a program that rejects everything from passing the cases with invalid input.
//!
//! A subject's rejections count only if it accepts some valid input in the same codec and
//! direction. If the run has shown none, it is given a few plain built-in cases as *controls*.

use std::collections::BTreeSet;

use super::exam::{Exam, Outcome};
use super::problem::Problem;
use super::trial::{Trial, Way};
use super::{Direction, Suite, Verdict};

/// How many valid inputs a subject gets to show that it accepts one.
const CONTROLS: usize = 6;

fn accepts_valid_input(outcome: &Outcome) -> bool {
    let case = &outcome.trial.case;
    let is_answer = match &outcome.problem {
        Some(problem) => problem.output().is_some() || outcome.trial.way() != Way::Whole,
        None => outcome.verdict == Verdict::Passed && outcome.rejection().is_none(),
    };
    case.is_valid() && !case.request.input.is_empty() && is_answer
}

/// Fails the rejections of a subject that accepts no valid input in that codec and direction,
/// neither in this run nor among the plainest built-in cases.
pub(crate) fn void_blind_rejections(exam: Exam<'_>, outcomes: &mut [Outcome]) {
    let rejecting = outcomes.iter().filter(|one| one.rejection().is_some());
    let mut blind: BTreeSet<_> = rejecting.map(Outcome::job).collect();
    for outcome in outcomes.iter().filter(|one| accepts_valid_input(one)) {
        blind.remove(&outcome.job());
    }
    blind.retain(|&job| fails_the_controls(exam, job));
    for outcome in outcomes.iter_mut().filter(|one| blind.contains(&one.job())) {
        let is_judged = outcome.verdict == Verdict::Passed || outcome.problem.is_some();
        if let Some(rejection) = outcome.rejection().filter(|_| is_judged).cloned() {
            outcome.verdict = Verdict::Failed;
            outcome.problem = Some(Problem::Indiscriminate(rejection));
        }
    }
}

fn fails_the_controls(exam: Exam<'_>, job: (&str, Direction)) -> bool {
    let suite = Suite::shipped();
    let valid = suite.cases.iter().filter(|case| {
        case.request.job() == job && case.is_valid() && !case.request.input.is_empty()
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
