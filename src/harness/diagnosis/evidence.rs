//! What one answer tells the diagnosis.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use crate::harness::exam::Outcome;
use crate::harness::problem::Problem;
use crate::harness::trial::{Precedent, Trial, Way};
use crate::harness::vectors::{Case, Expectation, Manner};
use crate::harness::{Answer, Direction, Suite};
use crate::pipeline::examiner::Difference;
use crate::pipeline::facts::{Fact, Facts};

/// Longer input is described by the clauses that its case names, since tracing is slow.
const LONGEST_TRACED: usize = 1 << 20;

/// No program is likely to read fewer bytes at a time.
pub(super) const SMALLEST_BUFFER: usize = 512;

/// A codec's id and a direction.
pub(super) type Job = (&'static str, Direction);

/// Inputs that are alike enough for their rates of failure to be compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Stratum {
    pub is_invalid: bool,
    pub way: Way,
    pub direction: Direction,
    pub codec: &'static str,
}

impl Stratum {
    pub fn of(trial: &Trial) -> Self {
        let request = trial.request();
        Self {
            is_invalid: !trial.case.is_valid(),
            way: trial.way(),
            direction: request.direction,
            codec: request.codec.id,
        }
    }

    /// Its codec, if that is a stage of a format, and so a piece of code by itself.
    pub fn stage(self) -> Option<&'static str> {
        Suite::shipped().is_stage(self.codec).then_some(self.codec)
    }
}

/// Gives each fact a number, from 0, in the order in which they are met.
#[derive(Default)]
pub(super) struct Numbering(HashMap<Fact, usize>);

impl Numbering {
    fn of(&mut self, fact: &Fact) -> usize {
        let next = self.0.len();
        self.0.get(fact).copied().unwrap_or_else(|| *self.0.entry(fact.clone()).or_insert(next))
    }
}

#[derive(Clone)]
pub(super) struct Observation {
    pub stratum: Stratum,
    pub case: Arc<Case>,
    pub facts: Arc<Facts>,
    /// The number of each fact, in their order. Numbers are far quicker to look up.
    pub numbers: Arc<[usize]>,
    /// The rule that a vector was written to test.
    pub purpose: Option<&'static str>,
    /// What the subject wrote, if that was right and short.
    pub output: Option<Arc<[u8]>>,
    pub failure: Option<Failure>,
    /// Its place among the run's own outcomes, unless it is an experiment.
    pub outcome: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub trial: Trial,
    pub problem: Problem,
    pub difference: Option<Difference>,
    /// The facts that can be blamed for it, where the answer itself rules the others out.
    pub suspects: Arc<Facts>,
}

/// Orders examples by how easy they are to read.
pub(super) fn rank(trial: &Trial) -> (bool, usize) {
    (!trial.case.is_valid(), trial.size())
}

/// A built-in clause's id, which lives as long as the program.
fn built_in(case: &Case, id: &str) -> Option<&'static str> {
    Suite::shipped().clause(case.family(), id).map(|clause| clause.id.as_str())
}

pub(super) fn facts(case: &Case) -> Arc<Facts> {
    let gather = || {
        let request = &case.request;
        let mut facts = Facts::new();
        if request.input.len() <= LONGEST_TRACED {
            facts = request.examiner().facts(request);
        }
        if facts.is_empty() {
            facts.extend(case.clauses.iter().filter_map(|id| built_in(case, id)).map(Fact::plain));
        }
        let broken = broken_clauses(case);
        if !facts.iter().any(|fact| broken.contains(&fact.clause)) {
            facts.extend(broken.first().copied().map(Fact::plain));
        }
        Arc::new(facts)
    };
    case.facts.get_or_init(gather).clone()
}

/// The clauses that can be the reason why an input is invalid, its own case's first.
fn broken_clauses(case: &Case) -> Vec<&'static str> {
    let Expectation::Reject(refusal) = &case.expectation else { return Vec::new() };
    let own = case.clauses.first().and_then(|id| built_in(case, id));
    let usual = Precedent::of(&case.request, &refusal.kind).map(|precedent| &precedent.clauses);
    own.into_iter().chain(usual.into_iter().flatten().copied()).collect()
}

/// A stretched input that fails after a few repeats does not fail because it is long.
fn plain_if_short(trial: &Trial) -> Trial {
    match &trial.manner {
        Manner::Stretched(stretch) if stretch.input.len() * stretch.count < SMALLEST_BUFFER => {
            let case = Case { facts: OnceLock::new(), ..trial.case.stretched(stretch) };
            Trial { case: Arc::new(case), ..trial.in_manner(Manner::Whole) }
        }
        _ => trial.clone(),
    }
}

impl Observation {
    /// `fails` tells whether the outcome's problem, if it has one, counts.
    pub fn new(
        outcome: &Outcome,
        fails: bool,
        place: Option<usize>,
        numbering: &mut Numbering,
    ) -> Self {
        let trial = &plain_if_short(&outcome.trial);
        let (case, request) = (&trial.case, trial.request());
        let output = match (&outcome.problem, &outcome.answer) {
            (Some(problem), _) => problem.output(),
            (None, Some(Answer::Output(output))) => Some(&output[..]),
            _ => None,
        };
        let mut facts = facts(case);
        if let Some(output) = output.filter(|_| trial.way() != Way::Long) {
            let own = request.examiner().output_facts(request, output);
            if !own.is_empty() {
                Arc::make_mut(&mut facts).extend(own);
            }
        }
        let problem = outcome.problem.as_ref().filter(|_| fails);
        let failure = problem.map(|problem| Failure::new(trial, problem, &mut facts));
        let purpose = case.clauses.first().and_then(|id| built_in(case, id));
        let numbers = facts.iter().map(|fact| numbering.of(fact)).collect();
        Self {
            stratum: Stratum::of(trial),
            case: case.clone(),
            facts,
            numbers,
            purpose,
            output: output.filter(|_| failure.is_none()).map(Arc::from),
            failure,
            outcome: place,
        }
    }

    /// The same input, answered rightly in another way.
    pub fn right_in(&self, way: Way) -> Self {
        let stratum = Stratum { way, ..self.stratum };
        Self {
            stratum,
            case: self.case.clone(),
            facts: self.facts.clone(),
            numbers: self.numbers.clone(),
            purpose: self.purpose,
            output: None,
            failure: None,
            outcome: None,
        }
    }

    pub fn job(&self) -> Job {
        (self.stratum.codec, self.stratum.direction)
    }

    pub fn rank(&self) -> Option<(bool, usize)> {
        self.failure.as_ref().map(|failure| rank(&failure.trial))
    }
}

impl Failure {
    /// A clause that the answer itself shows to be broken is added to the facts.
    fn new(trial: &Trial, problem: &Problem, facts: &mut Arc<Facts>) -> Self {
        let (case, request) = (&trial.case, trial.request());
        let output = problem.output().filter(|_| case.is_valid() && trial.way() == Way::Whole);
        let (difference, shown) = match (problem, output) {
            (Problem::Departs(_, departure), _) => (None, Some(departure.clause)),
            (_, Some(output)) => {
                let difference = request.examiner().first_difference(request, output);
                let clause = difference.as_ref().and_then(|difference| difference.clause);
                (difference, clause)
            }
            _ => (None, None),
        };
        if let Some(clause) = shown {
            Arc::make_mut(facts).insert(Fact::plain(clause));
        }
        let broken = broken_clauses(case);
        let stage_of = |id| Suite::shipped().clause(case.family(), id)?.stage.as_deref();
        let is_suspect = |fact: &&Fact| match (shown, &difference) {
            (Some(clause), _) => fact.clause == clause,
            (_, Some(difference)) => stage_of(fact.clause).is_none_or(|it| it == difference.stage),
            _ if case.is_valid() => true,
            _ => broken.contains(&fact.clause),
        };
        let suspects = match facts.iter().all(|fact| is_suspect(&fact)) {
            true => facts.clone(),
            false => Arc::new(facts.iter().filter(is_suspect).cloned().collect()),
        };
        Self { trial: trial.clone(), problem: problem.clone(), difference, suspects }
    }

    /// Whether another failure could be this one's, on another input.
    pub fn resembles(&self, other: &Self) -> bool {
        let kind = |failure: &Self| match &failure.trial.case.expectation {
            Expectation::Reject(refusal) => Some(refusal.kind.clone()),
            _ => None,
        };
        let stage = |failure: &Self| failure.difference.as_ref().map(|difference| difference.stage);
        self.problem.symptom() == other.problem.symptom()
            && self.trial.way() == other.trial.way()
            && kind(self) == kind(other)
            && stage(self) == stage(other)
    }
}
