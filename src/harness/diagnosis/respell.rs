//! Finds the rule behind failures by writing one field of their inputs otherwise.
//!
//! A reader that wants a length little-endian fails on every file, so no fact tells failing inputs
//! from passing ones. But with the bytes of that length reversed, it reads each of them rightly. A
//! reader that ignores a field cannot be helped so. But given the input without that field, the
//! reference answers just as the reader did.

use std::sync::Arc;

use super::evidence::{Observation, Stratum};
use super::fit::{self, Group};
use super::lab::Lab;
use super::table::Table;
use crate::harness::problem::Problem;
use crate::harness::trial::{Trial, Way};
use crate::harness::vectors::Case;
use crate::harness::{Answer, Request, Verdict};
use crate::pipeline::examiner::{Change, Respelling};

/// How many failing inputs a change is tried on, and how many must bear it out at the least.
const SAMPLE: usize = 6;
const FEWEST: usize = 3;
/// How many passing inputs are searched for some that the change should have spoiled, and how many
/// of those refute it.
const PASSING: usize = 60;
const REFUTING: usize = 3;
/// How many of a group's failures are each tested for a second fault.
const LOOKED_BEHIND: usize = 250;
/// Larger inputs are not respelled.
const LARGEST: usize = 1024;

/// A change that accounts for some failures.
#[derive(Clone)]
pub(super) struct Account {
    pub change: Change,
    effect: Effect,
}

/// The stronger evidence first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// With it, the subject gives the right answer.
    Mends,
    /// With it, the reference gives the subject's wrong answer.
    Mimics,
}

impl Account {
    pub fn words(&self) -> String {
        match self.effect {
            Effect::Mends => {
                format!("a field is misread: it answers rightly once {}", self.change.words)
            }
            Effect::Mimics => format!("a field is misread: it answers as if {}", self.change.words),
        }
    }
}

fn is_usable(trial: &Trial, problem: &Problem) -> bool {
    let is_answer = problem.output().is_some() || problem.rejection().is_some();
    is_answer && trial.way() == Way::Whole && trial.size() <= LARGEST
}

struct Specimen {
    trial: Trial,
    output: Option<Vec<u8>>,
    respellings: Vec<Respelling>,
}

impl Specimen {
    /// There is none of a crash, of a large input, or of one with nothing to respell.
    fn of(trial: &Trial, problem: &Problem) -> Option<Self> {
        let request = trial.request();
        let respellings =
            is_usable(trial, problem).then(|| request.examiner().respellings(request))?;
        let output = problem.output().map(Vec::from);
        (!respellings.is_empty()).then(|| Self { trial: trial.clone(), output, respellings })
    }

    fn bears_out(&self, account: &Account, lab: &mut Lab<'_>) -> bool {
        let found = self.respellings.iter().find(|one| one.change == account.change);
        found.is_some_and(|respelling| match account.effect {
            Effect::Mends => lab.has_budget() && self.is_mended(respelling, lab),
            Effect::Mimics => self.is_mimicked(respelling),
        })
    }

    fn is_mended(&self, respelling: &Respelling, lab: &mut Lab<'_>) -> bool {
        let case = Case::unlisted(respelling.request.clone(), self.trial.case.expectation.clone());
        let outcome = lab.put(&Trial { case: Arc::new(case), ..self.trial.clone() });
        let output = match (&outcome.problem, &outcome.answer) {
            (Some(problem), _) => problem.output(),
            (None, Some(Answer::Output(output))) => Some(&output[..]),
            (None, answer) => return answer.is_none() && outcome.verdict == Verdict::Passed,
        };
        let request = self.trial.request();
        let right = output.and_then(|_| request.convert().ok());
        output
            .zip(right)
            .is_some_and(|(it, right)| request.same_output(&respelling.unchanged(it), &right))
    }

    fn is_mimicked(&self, respelling: &Respelling) -> bool {
        let output = respelling.request.convert().ok().map(|it| respelling.unchanged(&it));
        match (output, &self.output) {
            (Some(ours), Some(theirs)) => self.trial.request().same_output(theirs, &ours),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        }
    }
}

/// Failing inputs of several sizes, the largest first.
pub(super) struct Sample(Vec<Specimen>);

impl Sample {
    pub fn of<'a>(failures: impl Iterator<Item = (&'a Trial, &'a Problem)>) -> Self {
        let mut failures: Vec<_> = failures.filter(|it| is_usable(it.0, it.1)).collect();
        if failures.iter().any(|(trial, _)| trial.case.is_valid()) {
            failures.retain(|(trial, _)| trial.case.is_valid());
        }
        failures.sort_by_key(|(trial, _)| trial.size());
        // In the smallest many changes change nothing, and the largest may meet other faults too.
        let eighth = failures.len() / 8;
        let spread = failures.iter().skip(eighth).step_by(eighth.max(1)).take(SAMPLE);
        let mut specimens: Vec<_> = spread.filter_map(|it| Specimen::of(it.0, it.1)).collect();
        specimens.reverse();
        Self(specimens)
    }

    /// The first change that accounts for these failures.
    pub fn account(&self, lab: &mut Lab<'_>) -> Option<Account> {
        let first =
            self.0.first().filter(|it| self.0.len() >= FEWEST && it.trial.case.is_valid())?;
        // Any change may lead to a rejection, so only outputs show that one is mimicked.
        let outputs = self.0.iter().filter(|it| it.output.is_some()).count();
        let effects = [Some(Effect::Mends), (outputs >= FEWEST).then_some(Effect::Mimics)];
        let mut accounts = effects.into_iter().flatten().flat_map(|effect| {
            first.respellings.iter().map(move |it| Account { change: it.change.clone(), effect })
        });
        lab.on_own_budget(|lab| {
            accounts.find(|it| self.bears_out(it, lab) && !self.is_refuted(it, lab))
        })
    }

    /// A subject that always misread the field would have failed wherever the change matters.
    fn is_refuted(&self, account: &Account, lab: &Lab<'_>) -> bool {
        let strata: Vec<_> = self.0.iter().map(|it| Stratum::of(&it.trial)).collect();
        let passing =
            lab.pool.iter().filter(|one| one.failure.is_none() && strata.contains(&one.stratum));
        let requests = passing.map(|one| &one.case.request).filter(|it| it.input.len() <= LARGEST);
        let requests: Vec<_> = requests.collect();
        let is_spoiled = |request: &&&Request| {
            let respellings = request.examiner().respellings(request);
            respellings.iter().find(|one| one.change == account.change).is_some_and(|one| {
                one.request.convert().ok().map(|it| one.unchanged(&it)) != request.convert().ok()
            })
        };
        let mut spoiled = requests.iter().step_by(requests.len() / PASSING + 1).filter(is_spoiled);
        spoiled.nth(REFUTING - 1).is_some()
    }

    /// Beyond the fewest that are needed, one may have another fault.
    fn bears_out(&self, account: &Account, lab: &mut Lab<'_>) -> bool {
        let mut results = self.0.iter().map(|specimen| specimen.bears_out(account, lab));
        let spare = usize::from(self.0.len() > FEWEST);
        results.next() == Some(true) && results.filter(|&holds| !holds).nth(spare).is_none()
    }
}

/// A fault that spoils most inputs hides the others. Takes from the group the failures that the
/// account does not explain, and sorts them anew, with those that it explains counted as passing.
fn look_behind(lab: &mut Lab<'_>, group: &mut Group, account: &Account) -> Vec<Group> {
    let mut valid = group.members.clone();
    valid.retain(|&at| !lab.pool[at].stratum.is_invalid);
    valid.sort_by_key(|&at| (lab.pool[at].outcome.is_none(), lab.pool[at].rank()));
    let mut evidence = Vec::from_iter(lab.pool.iter().map(Observation::clone));
    let (mut kept, mut unexplained) = (vec![false; evidence.len()], 0);
    lab.on_own_budget(|lab| {
        for &at in valid.iter().take(LOOKED_BEHIND) {
            let failure = lab.pool[at].failure.as_ref();
            if let Some(specimen) = failure.and_then(|it| Specimen::of(&it.trial, &it.problem)) {
                let is_explained = specimen.bears_out(account, lab);
                kept[at] = lab.has_budget();
                unexplained += usize::from(kept[at] && !is_explained);
                evidence[at].failure.take_if(|_| is_explained);
            }
        }
    });
    if unexplained == 0 {
        return Vec::new();
    }
    // The other failures tell nothing either way, so they get no facts and no say.
    for (one, _) in
        evidence.iter_mut().zip(kept).filter(|(one, kept)| !kept && one.failure.is_some())
    {
        (one.failure, one.numbers) = (None, Arc::default());
    }
    let mut found = fit::groups(&Table::new(&evidence));
    found.retain(|it| lab.concerns(it));
    group.members.retain(|at| found.iter().all(|other| !other.members.contains(at)));
    found
}

/// Blames each group that a change accounts for on that change's rule, and joins those that then
/// have the same rule.
pub(super) fn join(lab: &mut Lab<'_>, mut groups: Vec<Group>) -> Vec<Group> {
    let sample = |group: &Group| {
        let failures = group.members.iter().filter_map(|&at| lab.pool[at].failure.as_ref());
        Sample::of(failures.map(|failure| (&failure.trial, &failure.problem)))
    };
    let samples: Vec<_> = groups.iter().map(sample).collect();
    // A group that is too small to establish an account may still bear out another's.
    let mut known: Vec<_> = samples.iter().filter_map(|sample| sample.account(lab)).collect();
    known.sort_by_key(|account| account.effect);
    let mut hidden = Vec::new();
    for (group, sample) in groups.iter_mut().zip(&samples) {
        if let Some(account) =
            lab.on_own_budget(|lab| known.iter().find(|it| sample.bears_out(it, lab)))
        {
            (group.clauses, group.condition) = (vec![account.change.clause], Some(account.words()));
            hidden.extend(look_behind(lab, group, account));
        }
    }
    if known.is_empty() {
        return groups;
    }
    groups.sort_by_key(|group| group.condition.is_none());
    groups.append(&mut hidden);
    let mut joined: Vec<Group> = Vec::new();
    for group in groups {
        let is_host = |host: &&mut Group| {
            !host.clauses.is_empty() && host.clauses.first() == group.clauses.first()
        };
        match joined.iter_mut().find(is_host) {
            Some(host) => host.take_in(group),
            None => joined.push(group),
        }
    }
    // All of the run's own failures in a group may have turned out to have another cause.
    joined.retain(|group| lab.concerns(group));
    joined
}
