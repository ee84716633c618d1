//! Turns the evidence into causes, each with its rule and its smallest example.

use super::evidence::{self, Observation};
use super::fit::{self, Group};
use super::lab::Lab;
use super::shrink::{self, Guard};
use super::table::Table;
use super::{Cause, atoms_beside, imitate, misread, respell, vary};
use crate::harness::exam::Outcome;
use crate::harness::problem::{Problem, Symptom};
use crate::harness::trial::Way;
use crate::pipeline::examiner::Departure;

/// With more failures than this for each input that passes, the report warns of its own rule.
const FAILURES_PER_PASS: usize = 20;
/// Facts that predict failure less surely than this say less than the purpose of a vector does.
const VAGUE: f64 = 0.3;
const A_GUESS: &str = "nearly any input, so the rule above is only a guess";

pub(super) fn causes(lab: &mut Lab<'_>, outcomes: &[Outcome]) -> Vec<Cause> {
    let fitted = fit::groups(&Table::new(&lab.pool)).into_iter();
    let (named, others): (Vec<_>, Vec<_>) = fitted.partition(|group| lab.concerns(group));
    let named = imitate::regroup(lab, named);
    let named = respell::join(lab, named);
    let mut named = misread::join(&lab.pool, named);
    for group in &mut named {
        let rule = crash_rule(&lab.pool, group).or_else(|| tested_rule(&lab.pool, group));
        rule.into_iter().for_each(|rule| group.blame_first(rule));
    }
    let named = Group::join_by_rule(&lab.pool, named);
    let groups = [&named[..], &others].concat();
    named.iter().filter_map(|group| cause(lab, outcomes, group, &groups)).collect()
}

fn cause(lab: &mut Lab<'_>, outcomes: &[Outcome], group: &Group, all: &[Group]) -> Option<Cause> {
    let mut places = Vec::from_iter(group.members.iter().filter_map(|&at| lab.pool[at].outcome));
    places.sort_by_key(|&place| evidence::rank(&outcomes[place].trial));
    let smallest = smallest(&lab.pool, group, places.iter().map(|&at| &outcomes[at]))?;
    let guard = Guard { keep: group.atoms.clone(), avoid: atoms_beside(all, group) };
    lab.grant_final_budget();
    let polished = shrink::polish(lab, smallest, &guard);
    let has_slid =
        is_imitated(group, &lab.pool[smallest]) && !is_imitated(group, &lab.pool[polished]);
    let example = if has_slid { smallest } else { polished };
    let guess = is_a_guess(&lab.pool, group, example).then(|| A_GUESS.to_owned());
    // Any slip that stops the model fits a subject that refuses everything.
    let slips =
        group.imitation.iter().filter(|_| guess.is_none()).flat_map(|it| it.words()).collect();
    let condition = group.condition.clone().or(guess);
    let condition = condition.or_else(|| vary::condition(lab, example, &guard));
    let failure = lab.pool[example].failure.clone()?;
    let mut clauses = Vec::from_iter(group.clauses.iter().map(|id| id.to_string()));
    if clauses.is_empty() {
        clauses
            .extend(places.iter().take(1).flat_map(|&at| outcomes[at].trial.case.clauses.clone()));
    }
    // The rule that the answer itself departs from decides the verdict, whatever has led to that.
    if let Problem::Departs(_, Departure { clause, .. }) = failure.problem
        && !clauses.iter().any(|known| known == clause)
    {
        clauses.push(clause.to_owned());
    }
    let difference = match &group.imitation {
        Some(imitation) => imitation.difference(&failure, group.clauses[0]),
        None => failure.difference,
    };
    Some(Cause {
        example: failure.trial,
        problem: failure.problem,
        clauses,
        difference,
        condition,
        slips,
        rival: None,
        outcomes: places,
    })
}

/// Where a document leaves the result for invalid input open, a crash breaks only its rule against that.
fn crash_rule(pool: &[Observation], group: &Group) -> Option<&'static str> {
    let members = || group.members.iter().map(|&at| &pool[at]);
    let mut failures = members().filter_map(|one| one.failure.as_ref());
    let crash = failures.find(|failure| failure.problem.symptom() == Symptom::Crash)?;
    let rule = crash.trial.request().examiner().sturdiness()?;
    members().all(|one| one.stratum.is_invalid).then_some(rule)
}

/// The rule that every failing vector was written to test, where nothing else tells more.
fn tested_rule(pool: &[Observation], group: &Group) -> Option<&'static str> {
    let is_vague =
        group.imitation.is_none() && group.condition.is_none() && group.certainty < VAGUE;
    let members = group.members.iter().map(|&at| &pool[at]);
    // Faults between calls and in long input are not blamed by their facts.
    let mut purposes =
        members.filter(|one| one.stratum.way == Way::Whole).filter_map(|one| one.purpose);
    purposes.next().filter(|&first| is_vague && purposes.all(|other| other == first))
}

/// Whether the group's slips, if it has any, give this answer.
fn is_imitated(group: &Group, one: &Observation) -> bool {
    group.imitation.as_ref().is_none_or(|imitation| imitation.explains(one))
}

/// The member that makes the best example. `own` are the run's own failures among them.
fn smallest<'a>(
    pool: &[Observation],
    group: &Group,
    own: impl Iterator<Item = &'a Outcome>,
) -> Option<usize> {
    // An experiment that fails in another way would not explain the run's own failures.
    let symptoms = Vec::from_iter(own.flat_map(|one| &one.problem).map(Problem::symptom));
    let is_alike = |&at: &usize| {
        let mut failure = pool[at].failure.iter();
        symptoms.is_empty() || failure.any(|it| symptoms.contains(&it.problem.symptom()))
    };
    // The example must itself bear out the rule that is named.
    let is_doubtful = |one: &Observation| {
        let mut suspects = one.failure.iter().flat_map(|failure| failure.suspects.iter());
        group.imitation.is_none() && !suspects.any(|it| Some(&it.clause) == group.clauses.first())
    };
    let mut alike = Vec::from_iter(group.members.iter().copied().filter(is_alike));
    alike.sort_by_cached_key(|&at| {
        (pool[at].stratum.is_invalid, is_doubtful(&pool[at]), pool[at].rank())
    });
    alike.iter().find(|&&at| is_imitated(group, &pool[at])).or(alike.first()).copied()
}

/// Whether too few inputs pass to tell one rule from another, and no wrong output does.
fn is_a_guess(pool: &[Observation], group: &Group, example: usize) -> bool {
    let Observation { stratum, failure, .. } = &pool[example];
    let alike = |one: &&Observation| one.stratum == *stratum;
    let passed = pool.iter().filter(alike).filter(|one| one.failure.is_none()).count();
    let failed = group.members.iter().map(|&member| &pool[member]).filter(alike).count();
    let is_shown = failure.as_ref().is_some_and(|it| it.difference.is_some())
        || group.imitation.as_ref().is_some_and(|it| it.rests_on_outputs);
    !is_shown && stratum.way == Way::Whole && failed > FAILURES_PER_PASS * (passed + 1)
}
