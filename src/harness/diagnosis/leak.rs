//! Finds state that leaks from one request to the next in a long-lived child.

use std::sync::Arc;

use super::lab::Lab;
use super::shrink::remove_stretches;
use super::{Cause, evidence};
use crate::harness::exam::Outcome;
use crate::harness::trial::Trial;
use crate::harness::vectors::{Manner, Question};

/// This many failures are always asked again in a new child. So is any other that gets another
/// answer when the failures are asked again in another order, and every one once a leak is known.
const ALWAYS_RETRIED: usize = 8;
const MOST_RETRIED: usize = 300;
/// How many of the leaked failures are replayed before they count as not repeatable.
const REPLAYED: usize = 4;
/// How many shorter inputs are tried for each request of the example.
const ATTEMPTS: usize = 24;

/// Takes the failures that a new child does not show out of `open`.
pub(super) fn find(
    lab: &mut Lab<'_>,
    outcomes: &mut [Outcome],
    open: &mut Vec<usize>,
) -> Option<Cause> {
    let exam = lab.exam;
    let mut suspects = open.clone();
    suspects.retain(|&at| exam.fails(&outcomes[at]) && !outcomes[at].history.is_empty());
    suspects.sort_by_key(|&at| evidence::rank(&outcomes[at].trial));
    // A hang costs a time-out each time, so only the first is asked again.
    let hangs = |at: usize| outcomes[at].problem.as_ref().is_some_and(|problem| problem.is_hang());
    let first_hang = suspects.iter().copied().find(|&at| hangs(at));
    suspects.retain(|&at| !hangs(at) || Some(at) == first_hang);

    let passes_alone =
        |at: &usize| exam.sitting().put(&outcomes[*at].trial).verdict != outcomes[*at].verdict;
    let (first, rest) = suspects.split_at(suspects.len().min(ALWAYS_RETRIED));
    let mut leaked: Vec<_> = first.iter().copied().filter(passes_alone).collect();
    let mut again = exam.sitting();
    let mut changes =
        |at: &&usize| again.put(&outcomes[**at].trial).problem != outcomes[**at].problem;
    if !leaked.is_empty()
        || rest.iter().rev().filter(&mut changes).take(ALWAYS_RETRIED).any(passes_alone)
    {
        let (retried, untried) = rest.split_at(rest.len().min(MOST_RETRIED));
        leaked.extend(retried.iter().copied().filter(passes_alone));
        if leaked.len() * 2 > first.len() + retried.len() {
            leaked.extend(untried);
        }
    }
    // A saved case may name its earlier requests itself.
    leaked.extend(outcomes.iter().enumerate().filter_map(|(at, outcome)| {
        (outcome.trial.manner.is_after() && open.contains(&at)).then_some(at)
    }));
    open.retain(|at| !leaked.contains(at));
    let mut cause = Cause::of(outcomes, leaked)?;
    lab.isolates = true;
    let replayed =
        cause.outcomes.iter().take(REPLAYED).find_map(|&at| shortest(lab, &outcomes[at]));
    match replayed {
        Some(Outcome { trial, problem: Some(problem), .. }) => {
            (cause.example, cause.problem) = (trial, problem);
            cause.condition =
                Some("it follows other requests in one process; alone it passes".into());
        }
        _ => cause.condition = Some("nothing that could be found: asked again, it passes".into()),
    }
    for &at in &cause.outcomes {
        let outcome = &mut outcomes[at];
        if !outcome.history.is_empty() {
            let manner = Manner::After(std::mem::take(&mut outcome.history));
            outcome.trial = Trial { case: outcome.trial.written_out(), manner, ..outcome.trial };
        }
    }
    Some(cause)
}

/// The failure with the fewest and shortest earlier requests that bring it back.
fn shortest(lab: &Lab<'_>, leaked: &Outcome) -> Option<Outcome> {
    let exam = lab.exam;
    let mut victim = Trial { case: leaked.trial.written_out(), ..leaked.trial.clone() };
    let after = |trial: &Trial, earlier: &[Arc<Question>]| {
        let outcome = exam.sitting().put(&trial.in_manner(Manner::After(earlier.to_vec())));
        exam.fails(&outcome).then_some(outcome)
    };
    let mut earlier = match &leaked.trial.manner {
        Manner::After(earlier) => earlier.clone(),
        _ => leaked.history.clone(),
    };
    let mut best = after(&victim, &earlier)?;
    let mut keep = |found: Option<Outcome>| found.map(|found| best = found).is_some();
    let mut attempts = 8 * ATTEMPTS;
    earlier = remove_stretches(earlier, |fewer| {
        !fewer.is_empty() && spend(&mut attempts) && keep(after(&victim, fewer))
    });
    let mut attempts = ATTEMPTS;
    remove_stretches(victim.request().input.clone(), |input| {
        let Some(shorter) = Trial::of(victim.request().with_input(input.to_vec())) else {
            return false;
        };
        let fails_only_after = shorter.case.is_valid() == victim.case.is_valid()
            && spend(&mut attempts)
            && keep(after(&shorter, &earlier).filter(|_| after(&shorter, &[]).is_none()));
        if fails_only_after {
            victim = shorter;
        }
        fails_only_after
    });
    if let [only] = &earlier[..] {
        let mut attempts = ATTEMPTS;
        let is_valid = only.request.convert().is_ok();
        remove_stretches(only.request.input.clone(), |input| {
            let request = only.request.with_input(input.to_vec());
            Trial::of(request.clone()).is_some_and(|trial| trial.case.is_valid() || !is_valid)
                && spend(&mut attempts)
                && keep(after(
                    &victim,
                    &[Arc::new(Question { request, delivery: only.delivery.clone() })],
                ))
        });
    }
    Some(best)
}

fn spend(attempts: &mut usize) -> bool {
    attempts.checked_sub(1).map(|left| *attempts = left).is_some()
}
