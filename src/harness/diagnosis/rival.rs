//! Notices that a subject follows another known reading of a document.

use std::collections::BTreeMap;

use super::lab::Lab;
use super::{Cause, Diagnosis};
use crate::harness::exam::Outcome;
use crate::harness::problem::Problem;
use crate::harness::trial::Way;
use crate::harness::vectors::Level;
use crate::harness::{Answer, Direction, Verdict};
use crate::pipeline::examiner::Rival;

/// A reading must explain this many answers for each right one that it would have got wrong.
const EXPLAINED_PER_CONTRADICTION: usize = 10;
/// Rejections alone prove a reading only if it explains all of them, and at least this many.
const FEWEST_REJECTIONS: usize = 3;

/// A reading that a subject follows in one codec and direction.
pub(super) struct Followed {
    rival: &'static Rival,
    codec: &'static str,
    direction: Direction,
}

/// The output, or nothing for a rejection. A crash or a missing answer fits no reading.
fn given(outcome: &Outcome) -> Option<Option<&[u8]>> {
    match (&outcome.problem, &outcome.answer) {
        _ if outcome.trial.way() != Way::Whole => None,
        (Some(Problem::Crashed(_) | Problem::Overlong { .. }), _) | (None, None) => None,
        (Some(problem), _) => Some(problem.output()),
        (None, Some(Answer::Output(output))) => Some(Some(output)),
        (None, Some(_)) => Some(None),
    }
}

impl Followed {
    fn applies_to(&self, outcome: &Outcome) -> bool {
        outcome.job() == (self.codec, self.direction)
    }

    pub fn explains(&self, outcome: &Outcome) -> bool {
        self.applies_to(outcome)
            && given(outcome)
                .is_some_and(|given| (self.rival.could_give)(outcome.trial.request(), given))
    }

    /// By how much the evidence favours it, if it is enough.
    fn support<'a>(&self, evidence: impl Iterator<Item = &'a Outcome>) -> Option<usize> {
        let evidence: Vec<_> = evidence.filter(|one| self.applies_to(one)).collect();
        // A reader that fails on our input is a follower only if it reads the reading's own.
        let is_own = |one: &&&Outcome| {
            !one.trial.case.is_valid() && !(self.rival.could_give)(one.trial.request(), None)
        };
        let mut own = evidence.iter().filter(is_own).peekable();
        if self.direction == Direction::Decode
            && own.peek().is_some()
            && !own.any(|one| self.explains(one))
        {
            return None;
        }
        let answered = evidence.into_iter().filter(|one| given(one).is_some());
        let (right, other): (Vec<_>, Vec<_>) =
            answered.partition(|one| one.verdict == Verdict::Passed);
        // Where we leave the result open, any reading fits.
        let mut other = other;
        other.retain(|one| one.trial.case.is_valid() || one.verdict == Verdict::Failed);
        let explained: Vec<_> = other.iter().filter(|one| self.explains(one)).collect();
        let is_proof = explained.iter().any(|one| given(one).flatten().is_some())
            || (explained.len() == other.len() && explained.len() >= FEWEST_REJECTIONS);
        if !is_proof {
            return None;
        }
        let outputs = right.iter().filter(|one| given(one).flatten().is_some());
        let contradicted = outputs.filter(|one| !self.explains(one)).count();
        (contradicted * EXPLAINED_PER_CONTRADICTION < explained.len())
            .then(|| explained.len() - contradicted)
    }
}

/// Takes the outcomes that a reading explains out of `open`.
pub(super) fn find(
    lab: &mut Lab<'_>,
    outcomes: &mut [Outcome],
    probes: &[Outcome],
    open: &mut Vec<usize>,
    diagnosis: &mut Diagnosis,
) {
    let requests = open.iter().map(|&place| outcomes[place].trial.request());
    let jobs: BTreeMap<_, _> = requests.map(|one| (one.job(), one.codec)).collect();
    for ((_, direction), codec) in jobs {
        let rivals = codec.examiner.rivals(codec).iter();
        let followed = rivals.map(|rival| Followed { rival, codec: codec.id, direction });
        let supported =
            followed.filter_map(|one| Some((one.support(outcomes.iter().chain(probes))?, one)));
        // Among equals the first is the simplest.
        lab.rivals.extend(supported.rev().max_by_key(|(support, _)| *support).map(|(_, one)| one));
    }
    let mut explained: BTreeMap<_, (&Rival, Vec<usize>)> = BTreeMap::new();
    for followed in &lab.rivals {
        let places = open.extract_if(.., |place| followed.explains(&outcomes[*place]));
        let rival = followed.rival;
        explained.entry(rival.id).or_insert((rival, Vec::new())).1.extend(places);
    }
    for (rival, mut places) in explained.into_values().filter(|(_, places)| !places.is_empty()) {
        for &place in &places {
            let outcome = &mut outcomes[place];
            let clause = lab.exam.suite.clause(outcome.trial.case.family(), rival.clause);
            match clause.map(|clause| clause.level).unwrap_or_default() {
                _ if lab.exam.subject.follows_conventions() => {}
                Level::Convention => *outcome = Outcome::skipped(outcome.trial.clone()),
                Level::Recommended if outcome.problem.is_some() => {
                    outcome.verdict = Verdict::Lenient
                }
                _ => {}
            }
        }
        places.retain(|&place| lab.exam.fails(&outcomes[place]));
        match Cause::of(outcomes, places) {
            Some(cause) => diagnosis.causes.push(Cause {
                clauses: vec![rival.clause.to_owned()],
                rival: Some(rival),
                ..cause
            }),
            None => diagnosis.allowed_rivals.push(rival),
        }
    }
}
