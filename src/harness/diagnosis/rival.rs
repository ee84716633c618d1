//! Reports in one line the failures that come from another known reading of a document.

use std::collections::BTreeMap;

use super::followed::Followed;
use super::lab::Lab;
use super::{Cause, Diagnosis};
use crate::harness::Verdict;
use crate::harness::exam::Outcome;
use crate::harness::vectors::Level;
use crate::pipeline::examiner::Rival;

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
        let rivals = codec.examiner.rivals(codec, direction).iter();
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
