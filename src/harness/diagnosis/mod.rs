//! Turns many failures into few causes, by experiment. `check` and `diff` share it.
//!
//! 1. Failures that do not depend on their own input are set apart: a subject that rejects
//!    everything, state that leaks from earlier requests, and another reading of the document.
//! 2. Every input is described by its facts: the rules that its conversion rests on. `fit` finds
//!    the few facts that tell the failing inputs from the passing ones.
//! 3. That is only a correlation. So failing inputs are shrunk and varied, the results join the
//!    evidence, and the fit is made again, until no group has a failure that is unlike those tried.
//! 4. `imitate` searches for the slips with which a model of the format gives the same wrong answers.
//!    Where it finds some, they decide the groups and their rules.

mod cause;
mod conclude;
mod evidence;
mod fit;
mod followed;
mod imitate;
mod lab;
mod leak;
mod misread;
mod respell;
mod rival;
mod shrink;
mod table;
mod vary;

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

pub use self::cause::Cause;
use self::evidence::{Observation, facts};
use self::fit::Group;
use self::lab::Lab;
use self::shrink::Guard;
use self::table::{Table, commonest};
use super::exam::{Exam, Outcome};
use super::problem::Problem;
use super::trial::{Way, random_options, with_random_input};
use super::{Request, Verdict};
use crate::pipeline::examiner::Rival;
use crate::pipeline::facts::Fact;

/// How many failing inputs are shrunk and varied, in all and for one group.
const WITNESSES: usize = 14;
const WITNESSES_PER_GROUP: usize = 3;
/// How many more inputs are generated to find some that avoid every known cause, and how many of
/// those are tried.
const DRAWN_TO_AVOID: u64 = 600;
const TRIED_TO_AVOID: usize = 150;

#[derive(Debug, Clone, Default)]
pub(crate) struct Diagnosis {
    /// The most important first.
    pub causes: Vec<Cause>,
    /// Readings that the subject follows and is free to follow.
    pub allowed_rivals: Vec<&'static Rival>,
}

/// Where a run's inputs come from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// Vectors. Only what explains one of them is a cause.
    Listed,
    Generated(&'a dyn Generator),
}

pub(crate) trait Generator {
    /// One more input. The same number gives the same one.
    fn draw(&self, number: u64) -> Option<Request>;

    /// Whether the run could have tried this input.
    fn covers(&self, request: &Request) -> bool;

    /// Whether the user has set this option, so that every input keeps it.
    fn fixes(&self, option: &str) -> bool;
}

/// It may change verdicts: those of a subject that follows a reading which the document allows.
pub(crate) fn diagnose(exam: Exam<'_>, outcomes: &mut [Outcome], source: Source<'_>) -> Diagnosis {
    let mut diagnosis = Diagnosis::default();
    let differs = |outcome: &Outcome| match outcome.verdict {
        Verdict::Passed | Verdict::Known => false,
        Verdict::Skipped => outcome.answer.is_some(),
        _ => outcome.problem != Some(Problem::NoLongerFails),
    };
    if !outcomes.iter().any(differs) {
        return diagnosis;
    }
    let mut open: Vec<_> = (0..outcomes.len()).filter(|&place| differs(&outcomes[place])).collect();
    let mut lab = Lab::new(exam, source);
    diagnosis.causes.extend(indiscriminate(&mut lab, outcomes, &mut open));
    diagnosis.causes.extend(leak::find(&mut lab, outcomes, &mut open));
    let probes = lab.probe(outcomes, &open);
    rival::find(&mut lab, outcomes, &probes, &mut open, &mut diagnosis);
    open.retain(|&place| exam.fails(&outcomes[place]));
    if !open.is_empty() {
        lab.take_in(outcomes, &open, &probes);
        if matches!(source, Source::Listed) {
            lab.try_short_inputs();
        }
        investigate(&mut lab);
        let mut causes = conclude::causes(&mut lab, outcomes);
        causes.sort_by_key(|cause| {
            let example = &cause.example;
            (!example.case.is_valid(), example.way() != Way::Whole, Reverse(cause.outcomes.len()))
        });
        diagnosis.causes.extend(causes);
    }
    diagnosis
}

/// A subject that rejects all input has one fault, whichever cases show it.
fn indiscriminate(lab: &mut Lab<'_>, outcomes: &[Outcome], open: &mut Vec<usize>) -> Option<Cause> {
    let marked =
        outcomes.iter().filter(|one| matches!(one.problem, Some(Problem::Indiscriminate(_))));
    let jobs: BTreeSet<_> = marked.map(Outcome::job).collect();
    let places = open.extract_if(.., |place| jobs.contains(&outcomes[*place].job()));
    let failed = places.filter(|&place| outcomes[place].verdict == Verdict::Failed);
    let cause = Cause::of(outcomes, failed.collect())?;
    let failed = cause.outcomes.iter().map(|&at| &outcomes[at]);
    let sample =
        respell::Sample::of(failed.filter_map(|one| Some((&one.trial, one.problem.as_ref()?))));
    if let Some(change) = sample.remedy(lab) {
        let clauses = vec![change.clause.to_owned()];
        return Some(Cause { clauses, condition: Some(respell::words(&change)), ..cause });
    }
    // A reader that wants a field otherwise accepts only the damaged input that has it so.
    let accepts = |one: &&Outcome| {
        jobs.contains(&one.job()) && one.problem.as_ref().is_some_and(|it| it.output().is_some())
    };
    let accepted = outcomes.iter().filter(accepts).filter_map(|one| one.trial.case.clauses.first());
    Some(Cause { clauses: commonest(accepted).into_iter().cloned().collect(), ..cause })
}

/// Shrinks and varies failing inputs until each lead's are alike.
fn investigate(lab: &mut Lab<'_>) {
    let (mut witnesses, mut tried) = (Vec::new(), HashSet::new());
    let mut has_avoided = false;
    while witnesses.len() < WITNESSES && lab.has_budget() {
        let groups = fit::leads(&Table::new(&lab.pool));
        let open = groups.iter().filter(|group| lab.concerns(group));
        let open =
            open.filter_map(|group| Some((group, unlike_any(lab, group, &witnesses, &tried)?)));
        // Every lead gets a turn before any gets two. A large input may use the budget up.
        let next = open.min_by_key(|(group, member)| {
            let is_large = lab.pool[*member].rank().is_some_and(|(_, size)| size > vary::LARGEST);
            (is_large, witnesses.iter().filter(|one| group.members.contains(one)).count())
        });
        match next {
            Some((group, member)) => {
                let guard = Guard { keep: Vec::new(), avoid: atoms_beside(&groups, group) };
                let witness = shrink::shrink(lab, member, &guard);
                vary::condition(lab, witness, &guard);
                tried.insert(member);
                witnesses.push(witness);
            }
            None if has_avoided => break,
            None => {
                has_avoided = true;
                look_past(lab, &groups);
            }
        }
    }
}

/// The smallest member that lacks a rule of each of the group's witnesses.
fn unlike_any(
    lab: &Lab<'_>,
    group: &Group,
    witnesses: &[usize],
    tried: &HashSet<usize>,
) -> Option<usize> {
    let own: Vec<_> = witnesses.iter().filter(|witness| group.members.contains(witness)).collect();
    let is_like = |one: &Observation, witness: &Observation| {
        let mut plain = witness.facts.iter().filter(|fact| fact.detail.is_none());
        plain.all(|fact| one.facts.contains(fact))
    };
    let candidates = group.members.iter().copied().filter(|member| {
        own.len() < WITNESSES_PER_GROUP
            && !tried.contains(member)
            && !own.iter().any(|&&witness| is_like(&lab.pool[*member], &lab.pool[witness]))
    });
    candidates.min_by_key(|&member| lab.pool[member].rank())
}

fn atoms_beside(groups: &[Group], own: &Group) -> Vec<Fact> {
    let others = groups.iter().filter(|other| other.members != own.members);
    others.flat_map(|other| other.atoms.clone()).collect()
}

/// A common fault hides the others, so this tries inputs that have no known cause's facts.
fn look_past(lab: &mut Lab<'_>, groups: &[Group]) {
    let (source, subject, memo) = (lab.source, lab.exam.subject, &lab.exam.suite.memo);
    let models =
        if matches!(source, Source::Listed) { lab.smallest_failures() } else { Vec::new() };
    let draw = |number: u64| match source {
        Source::Generated(generator) => generator.draw(number),
        Source::Listed => {
            let mut random = fastrand::Rng::with_seed(number).fork();
            let model = random.choice(&models)?;
            // Few vectors have one option, such as a map, so what they share may be chance.
            let other = Request {
                options: random_options(model.codec, model.direction, &mut random),
                ..model.clone()
            };
            let is_varied = random.bool() && subject.could_take(&other);
            with_random_input(if is_varied { &other } else { model }, &mut random)
        }
    };
    let known: Vec<_> = groups.iter().flat_map(|group| &group.atoms).collect();
    let trials = (0..DRAWN_TO_AVOID).filter_map(|number| memo.trial(draw(number)?));
    let avoiding = trials.filter(|trial| {
        let facts = facts(&trial.case);
        !known.iter().any(|atom| facts.contains(atom))
    });
    for trial in avoiding.take(TRIED_TO_AVOID) {
        if !lab.has_budget() {
            break;
        }
        lab.run(trial);
    }
}
