//! One answer of a subject, and whether a model with some slips gives it too.

use crate::harness::diagnosis::evidence::Observation;
use crate::harness::problem::Symptom;
use crate::harness::trial::Way;
use crate::pipeline::model::{Id, Log, Replay, Run, Slip, Units};

/// Larger inputs, and those that pass more sites, are not replayed.
const LARGEST: usize = 40_000;
pub(super) const MOST_WORK: u64 = 300_000;
/// A slip that makes a run so many times as long, and longer than the second figure, is a hang.
const HANG: (u64, u64) = (4, 3000);

/// What a run of a model gives.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Attempt {
    pub result: Option<Units>,
    objects: bool,
    pub objection: Option<Id>,
    /// Whether it was stopped for taking too long.
    pub is_cut_off: bool,
}

impl Attempt {
    fn of(replay: &Replay, run: &mut Run<'_>) -> Self {
        let result = (replay.program)(run);
        let is_cut_off = run.may_go_on().is_none();
        Self { result, objects: run.objects, objection: run.objection, is_cut_off }
    }
}

pub(super) struct Specimen {
    /// Its place in the pool.
    pub place: usize,
    pub is_valid: bool,
    pub fails: bool,
    pub replay: Replay,
    /// What the model gives with no slip, and how many sites it passes.
    pub right: Attempt,
    pub work: u64,
}

impl Specimen {
    pub fn can_replay(one: &Observation) -> bool {
        one.stratum.way == Way::Whole && one.case.request.input.len() <= LARGEST
    }

    /// There is none if the model cannot tell a right answer to this input from a wrong one.
    pub fn of(one: &Observation, place: usize) -> Option<Self> {
        let (request, is_valid) = (&one.case.request, !one.stratum.is_invalid);
        let output = match &one.failure {
            _ if !Self::can_replay(one) => return None,
            Some(failure) if failure.problem.symptom() == Symptom::Other => return None,
            Some(failure) => failure.problem.output(),
            None if is_valid => Some(&**one.output.as_ref()?),
            None => None,
        };
        let replay = request.examiner().replay(request, output)?;
        let mut run = Run::new(&[], MOST_WORK);
        let right = Attempt::of(&replay, &mut run);
        let fails = one.failure.is_some();
        let specimen = Self { place, is_valid, fails, replay, right, work: run.work };
        (specimen.work <= MOST_WORK && specimen.is_given(&specimen.right) != fails)
            .then_some(specimen)
    }

    pub fn has_output(&self) -> bool {
        self.replay.target.is_some()
    }

    fn most_work(&self) -> u64 {
        HANG.0 * self.work + HANG.1
    }

    /// Adds to `work` the sites that it passes.
    pub fn attempt(&self, slips: &[Slip], work: &mut u64) -> Attempt {
        let mut run = Run::new(slips, self.most_work());
        let attempt = Attempt::of(&self.replay, &mut run);
        *work += run.work.min(self.most_work());
        attempt
    }

    pub fn watch(&self, slips: &[Slip]) -> (Option<Units>, Log) {
        self.replay.watch(slips, self.most_work())
    }

    /// Whether the subject gave this result although a check forbids it.
    pub fn lacks_only_a_check(&self, attempt: &Attempt) -> bool {
        attempt.objects && self.has_output() && attempt.result == self.replay.target
    }

    /// Whether the subject answered so.
    pub fn is_given(&self, attempt: &Attempt) -> bool {
        match &self.replay.target {
            None => attempt.objects || attempt.result.is_none(),
            // A subject that misreads valid input need not have the checks that would notice.
            target => {
                *target == attempt.result && (!attempt.objects || (self.fails && self.is_valid))
            }
        }
    }
}
