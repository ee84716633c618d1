//! The slips that stand for one fault.

use std::collections::BTreeMap;

use super::search::SMALL;
use super::specimen::{MOST_WORK, Specimen};
use crate::harness::Suite;
use crate::harness::diagnosis::evidence::{Failure, Job, Observation};
use crate::pipeline::examiner::Difference;
use crate::pipeline::model::{Run, Slip};

const SHOWN: usize = 3;

#[derive(Debug, Clone)]
pub(in crate::harness::diagnosis) struct Imitation {
    /// Whether most of what it explains are outputs. Many slips lead to a rejection.
    pub rests_on_outputs: bool,
    /// Whether the model gives nearly every wrong answer whose result these slips change.
    pub(super) is_exact: bool,
    pub(super) own: Vec<Slip>,
    /// For each codec and direction, its own and those of the subject's other faults.
    pub(super) all: BTreeMap<Job, Vec<Slip>>,
}

impl Imitation {
    /// Each completes "it answers as if ".
    pub fn words(&self) -> impl Iterator<Item = String> {
        let doubt = if self.is_exact { "" } else { ", or nearly so" };
        self.own.iter().take(SHOWN).map(move |slip| format!("{slip}{doubt}"))
    }

    /// Whether the model gives the subject's answer, and needs this fault's slips for that.
    pub fn explains(&self, one: &Observation) -> bool {
        let found = self.all.get(&one.job()).zip(Specimen::of(one, 0));
        found.is_some_and(|(all, specimen)| {
            let others = Vec::from_iter(all.iter().copied().filter(|it| !self.own.contains(it)));
            let is_given = |slips: &[Slip]| specimen.is_given(&specimen.attempt(slips, &mut 0));
            is_given(all) && !is_given(&others)
        })
    }

    /// Whether its slips already change the result for the start of an input that is too long to replay.
    pub(super) fn spoils_the_start(&self, one: &Observation) -> bool {
        let request = &one.case.request;
        let end =
            str::from_utf8(&request.input).map_or(SMALL.0, |it| it.floor_char_boundary(SMALL.0));
        let start = request.input.get(..end).filter(|_| request.input.len() > SMALL.0);
        let replay =
            start.and_then(|it| request.examiner().replay(&request.with_input(it.to_vec()), None));
        replay.is_some_and(|replay| {
            let [right, slipped] =
                [&[], &self.own[..]].map(|slips| (replay.program)(&mut Run::new(slips, MOST_WORK)));
            right.is_some() && right != slipped
        })
    }

    /// The values of the stage of `clause`: as the output shows them, or else as the model has them.
    pub fn difference(&self, failure: &Failure, clause: &'static str) -> Option<Difference> {
        let (request, family) = (failure.trial.request(), failure.trial.case.family());
        let stage = Suite::shipped().clause(family, clause)?.stage.as_deref()?;
        let shown = failure.difference.clone().filter(|it| it.stage == stage);
        shown.or_else(|| {
            let replay = request.examiner().replay(request, failure.problem.output())?;
            let [expected, actual] = [&[], &self.own[..]].map(|slips| {
                let mut stages = replay.watch(slips, MOST_WORK).1.stages.into_iter();
                stages.find(|(own, _)| *own == stage).map(|(_, values)| values)
            });
            let (expected, actual) = expected.zip(actual).filter(|(one, other)| one != other)?;
            Some(Difference { stage, clause: Some(clause), expected, actual })
        })
    }
}
