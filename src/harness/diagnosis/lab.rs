//! Runs experiments on a subject, and keeps what they show.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Source;
use super::evidence::{Numbering, Observation, Stratum, facts};
use super::fit::Group;
use super::followed::Followed;
use crate::harness::exam::{Exam, Outcome, Sitting, is_interrupted};
use crate::harness::problem::Problem;
use crate::harness::trial::{Trial, Way};
use crate::harness::vectors::Manner;
use crate::harness::{Delivery, Direction, Request, Suite, Verdict};
use crate::pipeline::Options;

/// What the experiments may cost, counted in answers of a long-lived child. It is a count and not
/// a time, so that a run repeats exactly.
const BUDGET: usize = 6000;
/// What each cause gets beyond that, to finish its example.
const FINAL_BUDGET: usize = 600;
const COST_OF_A_PROCESS: usize = 4;
const COST_OF_A_NEW_CHILD: usize = 16;
/// A large input costs one more for so many of its bytes and its result's.
const BYTES_PER_COST: usize = 1024;
/// Each costs a whole time-out.
const COST_OF_A_HANG: usize = 1500;
/// The most built-in vectors, the most short inputs, and the most respellings of one cause that are run.
const PROBES: usize = 800;

type Key = (&'static str, Direction, Options, Vec<u8>, Option<Delivery>);

pub(super) struct Lab<'a> {
    pub exam: Exam<'a>,
    pub source: Source<'a>,
    pub pool: Vec<Observation>,
    pub rivals: Vec<Followed>,
    /// Whether state is known to leak, so that each experiment needs a new child.
    pub isolates: bool,
    sitting: Sitting<'a>,
    /// The place in the pool of each question that was asked, if its answer was evidence.
    asked: HashMap<Key, Option<usize>>,
    numbering: Numbering,
    budget: usize,
}

fn key(trial: &Trial) -> Key {
    let Request { codec, direction, options, input } = trial.request().clone();
    let delivery = match &trial.manner {
        Manner::Delivered(delivery) => Some(delivery.clone()),
        _ => None,
    };
    (codec.id, direction, options, input, delivery)
}

impl<'a> Lab<'a> {
    pub fn new(exam: Exam<'a>, source: Source<'a>) -> Self {
        Self {
            exam,
            source,
            pool: Vec::new(),
            rivals: Vec::new(),
            isolates: false,
            sitting: exam.sitting(),
            asked: HashMap::new(),
            numbering: Numbering::default(),
            budget: BUDGET,
        }
    }

    pub fn has_budget(&self) -> bool {
        self.budget > 0 && !is_interrupted()
    }

    pub fn grant_final_budget(&mut self) {
        let hangs = |one: &Observation| one.failure.as_ref().is_some_and(|it| it.problem.is_hang());
        if !self.pool.iter().any(hangs) {
            self.budget = self.budget.max(FINAL_BUDGET);
        }
    }

    /// Whether a group is a finding of this run.
    pub fn concerns(&self, group: &Group) -> bool {
        matches!(self.source, Source::Generated(_))
            || group.members.iter().any(|&member| self.pool[member].outcome.is_some())
    }

    fn cost(&self, trial: &Trial) -> usize {
        let asking = match self.exam.subject.lifetime(trial.request()) {
            lifetime if lifetime.is_costly() => COST_OF_A_PROCESS,
            _ if self.isolates || trial.way() == Way::After => COST_OF_A_NEW_CHILD,
            _ => 1,
        };
        asking + (trial.size() + trial.case.expectation.bytes().len()) / BYTES_PER_COST
    }

    /// Describing a large input costs time, whether or not the subject is then asked.
    pub fn pay_for_bytes(&mut self, bytes: usize) {
        self.budget = self.budget.saturating_sub(4 * bytes / BYTES_PER_COST);
    }

    /// Puts a trial, and pays for it.
    pub fn put(&mut self, trial: &Trial) -> Outcome {
        if self.isolates {
            self.sitting = self.exam.sitting();
        }
        let outcome = self.sitting.put(trial);
        let hung = outcome.problem.as_ref().is_some_and(Problem::is_hang);
        self.budget =
            self.budget.saturating_sub(if hung { COST_OF_A_HANG } else { self.cost(trial) });
        outcome
    }

    /// Runs the built-in vectors that the run has left out, in the codecs and directions of the
    /// `open` outcomes. They were written to tell one rule from another.
    pub fn probe(&mut self, outcomes: &[Outcome], open: &[usize]) -> Vec<Outcome> {
        let is_telling = |outcome: &&Outcome| {
            let request = outcome.trial.request();
            self.exam.fails(outcome)
                || !request.examiner().rivals(request.codec, request.direction).is_empty()
        };
        let telling: Vec<_> =
            open.iter().map(|&place| &outcomes[place]).filter(is_telling).collect();
        let jobs: BTreeSet<_> = telling.iter().map(|one| one.job()).collect();
        if jobs.is_empty() {
            return Vec::new();
        }
        let ran: HashSet<_> = outcomes.iter().map(|outcome| &outcome.trial.case.id).collect();
        let suite = Suite::shipped();
        let wanted = suite.cases.iter().filter(|case| {
            jobs.contains(&case.request.job())
                && !ran.contains(&case.id)
                && self.exam.excuse(&case.id).is_none()
                && match self.source {
                    Source::Listed => true,
                    Source::Generated(generator) => generator.covers(&case.request),
                }
        });
        let small = wanted.filter(|case| {
            case.request.input.len() + case.expectation.bytes().len() < 4 * BYTES_PER_COST
        });
        let mut trials: Vec<_> = small.map(|case| Trial::listed(case, suite)).collect();
        // Those that are most like the smallest failure come first.
        let smallest = telling.iter().map(|outcome| &outcome.trial).min_by_key(|one| one.size());
        let like = smallest.map(|trial| facts(&trial.case)).unwrap_or_default();
        trials.sort_by_cached_key(|trial| facts(&trial.case).symmetric_difference(&like).count());
        self.put_on_own_budget(trials.into_iter())
    }

    fn put_on_own_budget(&mut self, trials: impl Iterator<Item = Trial>) -> Vec<Outcome> {
        self.on_own_budget(|lab| {
            trials.map_while(|one| lab.has_budget().then(|| lab.put(&one))).collect()
        })
    }

    /// Does work that neither uses up the experiments' budget nor depends on what is left of it.
    pub fn on_own_budget<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let rest = std::mem::replace(&mut self.budget, PROBES);
        let result = work(self);
        self.budget = rest;
        result
    }

    /// For each codec and direction, the smallest valid input that fails.
    pub fn smallest_failures(&self) -> Vec<Request> {
        let failed = self.pool.iter().filter_map(|one| Some(&one.failure.as_ref()?.trial));
        let mut failed: Vec<_> =
            failed.filter(|one| one.case.is_valid() && one.way() == Way::Whole).collect();
        failed.sort_by_key(|one| (one.request().job(), one.size()));
        failed.dedup_by_key(|one| one.request().job());
        failed.into_iter().map(|one| one.request().clone()).collect()
    }

    /// Runs the short valid inputs that `diff` begins with. Each uses few rules, so some pass even
    /// where nearly every vector fails.
    pub fn try_short_inputs(&mut self) {
        let models = self.smallest_failures();
        let mut requests: Vec<_> = models
            .iter()
            .flat_map(|&Request { codec, direction, .. }| {
                codec.examiner.short_inputs(codec, direction).into_iter().enumerate()
            })
            .filter(|(_, request)| self.exam.subject.could_take(request))
            .collect();
        requests.sort_by_key(|(place, _)| *place);
        let mut trials: Vec<_> = requests
            .into_iter()
            .take(PROBES)
            .filter_map(|(_, one)| self.exam.suite.memo.trial(one))
            .collect();
        trials.retain(|trial| trial.case.is_valid() && !self.asked.contains_key(&key(trial)));
        for outcome in self.put_on_own_budget(trials.into_iter()) {
            self.record(&outcome, None);
        }
    }

    /// Starts the pool with a run's own outcomes. Only the `open` ones count as failures.
    pub fn take_in(&mut self, outcomes: &[Outcome], open: &[usize], probes: &[Outcome]) {
        let jobs: BTreeSet<_> = open.iter().map(|&at| outcomes[at].job()).collect();
        let ways: BTreeSet<_> = open.iter().map(|&at| outcomes[at].trial.way()).collect();
        let own = outcomes.iter().enumerate().map(|(place, outcome)| (Some(place), outcome));
        for (place, outcome) in own.chain(probes.iter().map(|probe| (None, probe))) {
            let is_open = place.is_none_or(|place| open.binary_search(&place).is_ok());
            if jobs.contains(&outcome.job())
                && (is_open || outcome.verdict == Verdict::Passed)
                && let Some(at) = self.record(outcome, place)
            {
                let mut right_in = outcome.right_in.clone();
                right_in.retain(|way| ways.contains(way));
                right_in.extend((self.pool[at].stratum.way != Way::Whole).then_some(Way::Whole));
                for way in right_in {
                    self.pool.push(self.pool[at].right_in(way));
                }
            }
        }
    }

    fn record(&mut self, outcome: &Outcome, place: Option<usize>) -> Option<usize> {
        let fails = self.exam.fails(outcome);
        let is_evidence = match fails {
            true => place.is_some() || !self.rivals.iter().any(|rival| rival.explains(outcome)),
            // A refusal that is allowed says nothing of the rules behind it.
            false => outcome.verdict == Verdict::Passed && !outcome.is_allowed_refusal(),
        };
        let at = is_evidence.then(|| {
            self.pool.push(Observation::new(outcome, fails, place, &mut self.numbering));
            self.pool.len() - 1
        });
        if outcome.trial.way() != Way::Long && outcome.trial.request().input.len() < 1 << 16 {
            self.asked.insert(key(&outcome.trial), at);
        }
        at
    }

    /// The place in the pool of the trial's result. A trial that is delivered in a special way has
    /// one only if it passes when it is not.
    pub fn run(&mut self, trial: Trial) -> Option<usize> {
        if trial.way() != Way::Whole {
            let plain = self.run(trial.in_manner(Manner::Whole))?;
            if self.pool[plain].failure.is_some() {
                return None;
            }
        }
        if let Some(&known) = self.asked.get(&key(&trial)) {
            return known.filter(|&at| self.pool[at].stratum == Stratum::of(&trial));
        }
        let outcome = self.has_budget().then(|| self.put(&trial))?;
        self.record(&outcome, None)
    }
}
