//! Finds the rule behind failures by writing one field of their inputs otherwise.
//!
//! A reader that wants a length little-endian rejects every file. So no fact tells failing inputs
//! from passing ones, and there is no wrong output to imitate. But with the bytes of that length
//! reversed, it reads each file rightly.

use std::sync::Arc;

use super::evidence::Stratum;
use super::fit::Group;
use super::lab::Lab;
use crate::harness::problem::Problem;
use crate::harness::trial::{Trial, Way};
use crate::harness::vectors::Case;
use crate::harness::{Request, Verdict};
use crate::pipeline::examiner::{Change, Respelling};

/// How many failing inputs a change is tried on, and how many must bear it out at the least.
const SAMPLE: usize = 6;
const FEWEST: usize = 3;
/// How many passing inputs are searched for some that the change should have spoiled, and how many
/// of those refute it.
const PASSING: usize = 60;
const REFUTING: usize = 3;
/// Larger inputs are not respelled.
const LARGEST: usize = 1024;

/// What a report says of a change that mends some failures.
pub(super) fn words(change: &Change) -> String {
    format!("a field is misread: it answers rightly once {}", change.words)
}

fn is_usable(trial: &Trial, problem: &Problem) -> bool {
    let is_answer = problem.output().is_some() || problem.rejection().is_some();
    is_answer && trial.way() == Way::Whole && trial.size() <= LARGEST && trial.case.is_valid()
}

struct Specimen {
    trial: Trial,
    respellings: Vec<Respelling>,
}

impl Specimen {
    fn of(trial: &Trial) -> Option<Self> {
        let respellings = trial.request().examiner().respellings(trial.request());
        (!respellings.is_empty()).then(|| Self { trial: trial.clone(), respellings })
    }

    fn is_mended(&self, change: &Change, lab: &mut Lab<'_>) -> bool {
        let found = self.respellings.iter().find(|one| one.change == *change);
        found.filter(|_| lab.has_budget()).is_some_and(|Respelling { request, .. }| {
            let case = Case::unlisted(request.clone(), self.trial.case.expectation.clone());
            lab.put(&Trial { case: Arc::new(case), ..self.trial.clone() }).verdict
                == Verdict::Passed
        })
    }
}

/// Failing inputs of several sizes, the largest first.
pub(super) struct Sample(Vec<Specimen>);

impl Sample {
    pub fn of<'a>(failures: impl Iterator<Item = (&'a Trial, &'a Problem)>) -> Self {
        let mut trials = Vec::from_iter(failures.filter(|it| is_usable(it.0, it.1)).map(|it| it.0));
        trials.sort_by_key(|trial| trial.size());
        // In the smallest many changes change nothing, and the largest may meet other faults too.
        let eighth = trials.len() / 8;
        let spread = trials.into_iter().skip(eighth).step_by(eighth.max(1)).take(SAMPLE);
        Self(spread.rev().filter_map(Specimen::of).collect())
    }

    /// The first change that mends these failures.
    pub fn remedy(&self, lab: &mut Lab<'_>) -> Option<Change> {
        let first = self.0.first().filter(|_| self.0.len() >= FEWEST)?;
        let mut changes = first.respellings.iter().map(|it| &it.change);
        lab.on_own_budget(|lab| {
            changes.find(|it| self.is_mended(it, lab) && !self.is_refuted(it, lab)).cloned()
        })
    }

    /// A subject that always misread the field would have failed wherever the change matters.
    fn is_refuted(&self, change: &Change, lab: &Lab<'_>) -> bool {
        let strata: Vec<_> = self.0.iter().map(|it| Stratum::of(&it.trial)).collect();
        let passing =
            lab.pool.iter().filter(|one| one.failure.is_none() && strata.contains(&one.stratum));
        let requests = passing.map(|one| &one.case.request).filter(|it| it.input.len() <= LARGEST);
        let requests: Vec<_> = requests.collect();
        let is_spoiled = |request: &&&Request| {
            let respellings = request.examiner().respellings(request);
            let found = respellings.iter().find(|one| one.change == *change);
            found.is_some_and(|one| one.request.convert().ok() != request.convert().ok())
        };
        let mut spoiled = requests.iter().step_by(requests.len() / PASSING + 1).filter(is_spoiled);
        spoiled.nth(REFUTING - 1).is_some()
    }

    /// Whether a change only makes another valid input, which does not rest on this rule.
    fn is_spared(&self, change: &Change, clause: &str) -> bool {
        let respellings = self.0.iter().take(1).flat_map(|it| &it.respellings);
        respellings.filter(|it| it.change == *change).any(|Respelling { request, .. }| {
            request.convert().is_ok()
                && request.examiner().facts(request).iter().all(|it| it.clause != clause)
        })
    }

    /// Beyond the fewest that are needed, one may have another fault.
    fn is_mended(&self, change: &Change, lab: &mut Lab<'_>) -> bool {
        let mut results = self.0.iter().map(|specimen| specimen.is_mended(change, lab));
        let spare = usize::from(self.0.len() > FEWEST);
        results.next() == Some(true) && results.filter(|&holds| !holds).nth(spare).is_none()
    }
}

/// Blames each group that a change mends on that change's rule, and joins those that then have the
/// same rule.
pub(super) fn join(lab: &mut Lab<'_>, mut groups: Vec<Group>) -> Vec<Group> {
    let sample = |group: &Group| {
        // Wrong outputs that a model gives too need no more proof.
        let is_open = group.imitation.as_ref().is_none_or(|it| !it.rests_on_outputs);
        let members = group.members.iter().filter(|_| is_open);
        let failures = members.filter_map(|&at| lab.pool[at].failure.as_ref());
        Sample::of(failures.map(|failure| (&failure.trial, &failure.problem)))
    };
    let samples: Vec<_> = groups.iter().map(sample).collect();
    // A group that is too small to establish a change may still bear out another's.
    let known: Vec<_> = samples.iter().filter_map(|sample| sample.remedy(lab)).collect();
    if known.is_empty() {
        return groups;
    }
    for (group, sample) in groups.iter_mut().zip(&samples) {
        if let Some(change) =
            lab.on_own_budget(|lab| known.iter().find(|it| sample.is_mended(it, lab)))
            && !group.clauses.first().is_some_and(|rule| sample.is_spared(change, rule))
        {
            group.imitation.take_if(|_| group.clauses.first() != Some(&change.clause));
            (group.clauses, group.condition) = (vec![change.clause], Some(words(change)));
        }
    }
    groups.sort_by_key(|group| group.condition.is_none());
    Group::join_by_rule(&lab.pool, groups)
}
