//! Notices a subject that takes one byte of its input for another, or loses it, wherever it stands.
//!
//! That is what reading in text mode does. It breaks every rule in whose data the byte can occur, so
//! no fact explains it. It is believed only if the reference, given the input so changed, answers
//! just as the subject did.

use super::evidence::{Failure, Observation};
use super::fit::Group;
use crate::harness::trial::Way;
use crate::pipeline::examiner::Standing;

/// How many of a group's smallest failures must bear a misreading out.
const SAMPLE: usize = 12;
/// Larger failures are not converted again.
const LARGEST: usize = 4096;

#[derive(Clone, Copy)]
struct Misreading {
    byte: u8,
    /// None if it is lost.
    taken_for: Option<u8>,
}

impl Misreading {
    fn explains(self, failure: &Failure) -> bool {
        let (request, problem) = (failure.trial.request(), &failure.problem);
        let read = |&byte: &u8| if byte == self.byte { self.taken_for } else { Some(byte) };
        let misread = request.with_input(request.input.iter().filter_map(read).collect());
        // Where the document decides nothing, the input may be a program that never ends.
        (problem.output().is_some() || problem.rejection().is_some())
            && request.examiner().standing(&misread) != Standing::Convention
            && misread.could_give(problem.output())
    }

    fn words(self) -> String {
        let fate = self.taken_for.map_or("lost".to_owned(), |it| format!("taken for {it:02X}"));
        format!("the input has the byte {:02X}, which is {fate} wherever it stands", self.byte)
    }
}

/// Joins the groups that one misread byte explains. The group with the smallest failure names the rule.
pub(super) fn join(pool: &[Observation], mut groups: Vec<Group>) -> Vec<Group> {
    let Some((misreading, places)) = find(pool, &groups) else { return groups };
    let mut parts: Vec<_> = places.into_iter().rev().map(|place| groups.remove(place)).collect();
    parts.sort_by_key(|part| part.members.iter().map(|&member| pool[member].rank()).min());
    let joined = parts.into_iter().reduce(|mut joined, part| {
        joined.take_in(part);
        joined
    });
    groups.extend(joined.map(|group| Group { condition: Some(misreading.words()), ..group }));
    groups
}

/// A misreading, and the places of the two or more groups that it explains.
fn find(pool: &[Observation], groups: &[Group]) -> Option<(Misreading, Vec<usize>)> {
    let sample = |group: &Group| {
        let failures = group.members.iter().filter_map(|&member| pool[member].failure.as_ref());
        let mut failures: Vec<_> = failures
            .filter(|it| it.trial.way() == Way::Whole && it.trial.size() <= LARGEST)
            .collect();
        failures.sort_by_key(|failure| failure.trial.size());
        failures.truncate(SAMPLE);
        failures
    };
    let samples: Vec<_> = groups.iter().map(sample).collect();
    let all_of = |places: &[usize], holds: &dyn Fn(&Failure) -> bool| {
        let agrees =
            |&at: &usize| !samples[at].is_empty() && samples[at].iter().all(|it| holds(it));
        Some(Vec::from_iter(places.iter().copied().filter(agrees))).filter(|found| found.len() > 1)
    };
    let places = Vec::from_iter(0..groups.len());
    (0..=u8::MAX).find_map(|byte| {
        let holders = all_of(&places, &|failure| failure.trial.request().input.contains(&byte))?;
        // Any change may lead to a rejection, so only an output is proof.
        let outputs =
            holders.iter().flat_map(|&at| &samples[at]).filter(|it| it.problem.output().is_some());
        let proof = outputs.min_by_key(|failure| failure.trial.size())?;
        let others = (0..=u8::MAX).filter(|&other| other != byte).map(Some);
        let mut likely = [None]
            .into_iter()
            .chain(others)
            .map(|taken_for| Misreading { byte, taken_for })
            .filter(|misreading| misreading.explains(proof));
        likely.find_map(|one| Some((one, all_of(&holders, &|failure| one.explains(failure))?)))
    })
}
