//! Weighs the evidence that a subject follows one other reading of a document.

use crate::harness::exam::Outcome;
use crate::harness::problem::Problem;
use crate::harness::trial::Way;
use crate::harness::{Answer, Direction, Verdict};
use crate::pipeline::examiner::Rival;

/// A reading must explain this many answers for each right one that it would have got wrong.
const EXPLAINED_PER_CONTRADICTION: usize = 10;
/// Rejections alone prove a reading only if it explains all of them, and at least this many.
const FEWEST_REJECTIONS: usize = 3;

/// It is given up if it explains none of so many small wrong answers, and as many of any size.
const SAMPLE: usize = 40;

/// A reading that a subject follows in one codec and direction.
pub(super) struct Followed {
    pub rival: &'static Rival,
    pub codec: &'static str,
    pub direction: Direction,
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
        // An output that is right but for another clause owes nothing to this reading.
        let departs_otherwise = matches!(&outcome.problem, Some(Problem::Departs(_, it)) if it.clause != self.rival.clause);
        self.applies_to(outcome)
            && !departs_otherwise
            && given(outcome)
                .is_some_and(|given| (self.rival.could_give)(outcome.trial.request(), given))
    }

    /// By how much the evidence favours it, if it is enough.
    pub fn support<'a>(&self, evidence: impl Iterator<Item = &'a Outcome>) -> Option<usize> {
        let evidence: Vec<_> = evidence.filter(|one| self.applies_to(one)).collect();
        // A reader that fails on our input is a follower only if it reads the reading's own.
        let is_own = |one: &&&Outcome| {
            let was_asked = one.verdict != Verdict::Skipped || one.answer.is_some();
            was_asked
                && !one.trial.case.is_valid()
                && !(self.rival.could_give)(one.trial.request(), None)
        };
        let mut own = evidence.iter().filter(is_own).peekable();
        if self.direction == Direction::Decode
            && own.peek().is_some()
            && !own.any(|one| self.explains(one))
        {
            return None;
        }
        let answered = evidence.into_iter().filter(|one| given(one).is_some());
        let (right, mut other): (Vec<_>, Vec<_>) =
            answered.partition(|one| one.verdict == Verdict::Passed);
        // Where we leave the result open, any reading fits.
        other.retain(|one| one.trial.case.is_valid() || one.verdict == Verdict::Failed);
        let outputs = right.iter().filter(|one| given(one).flatten().is_some());
        let too_many = other.len().div_ceil(EXPLAINED_PER_CONTRADICTION);
        let contradicted = outputs.filter(|one| !self.explains(one)).take(too_many).count();
        other.sort_by_key(|one| one.trial.size());
        let mut sample =
            other.iter().take(SAMPLE).chain(other.iter().step_by(other.len() / SAMPLE + 1));
        if contradicted == too_many || !sample.any(|one| self.explains(one)) {
            return None;
        }
        let explained: Vec<_> = other.iter().filter(|one| self.explains(one)).collect();
        let is_proof = explained.iter().any(|one| given(one).flatten().is_some())
            || (explained.len() == other.len() && explained.len() >= FEWEST_REJECTIONS);
        (is_proof && contradicted * EXPLAINED_PER_CONTRADICTION < explained.len())
            .then(|| explained.len() - contradicted)
    }
}
