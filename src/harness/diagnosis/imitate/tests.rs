//! Holds each model to the vectors, and to its promise never to panic or run on.

use std::collections::BTreeMap;

use crate::harness::Suite;
use crate::harness::vectors::{Case, Expectation};
use crate::pipeline::model::{Clue, Replay, Run, slips_at};

const MOST_WORK: u64 = 20_000;
const ROUNDS: usize = 100;

/// The model of each short vector that has one, set up for the right answer.
fn replays() -> impl Iterator<Item = (&'static Case, Replay)> {
    let short = Suite::shipped().cases.iter().filter(|case| case.request.input.len() < 300);
    short.filter_map(|case| {
        let output = match &case.expectation {
            Expectation::Output(output) => Some(output.clone()),
            Expectation::Reject(_) => None,
            Expectation::DecodesTo { .. } => Some(case.request.convert().ok()?),
        };
        Some((&**case, case.request.examiner().replay(&case.request, output.as_deref())?))
    })
}

#[test]
fn with_no_slip_a_model_gives_the_vectors_results() {
    let (mut counts, mut wrong) = (BTreeMap::<_, usize>::new(), Vec::new());
    for (case, replay) in replays().filter(|(case, _)| case.is_valid()) {
        let mut run = Run::new(&[], MOST_WORK);
        let result = (replay.program)(&mut run);
        if run.may_go_on().is_some() && (result != replay.target || run.objects) {
            wrong.push(&case.id);
        }
        *counts.entry(case.family()).or_default() += 1;
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(counts.len() == 5 && counts.values().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn any_slips_at_once_end_without_a_panic_and_name_real_clauses() {
    let mut random = fastrand::Rng::with_seed(1);
    for (case, replay) in replays().step_by(3) {
        let (_, log) = replay.watch(&[], MOST_WORK);
        let clues = [Clue { ours: 0, theirs: random.i64(..) }, Clue { ours: 1, theirs: i64::MIN }];
        let slips = slips_at(&log.visits, &clues).concat();
        for visit in log.visits {
            let clause = visit.site.clause;
            assert!(Suite::shipped().clause(case.family(), clause).is_some(), "{clause}");
        }
        for count in (1..=4).cycle().take(ROUNDS) {
            let chosen = Vec::from_iter((0..count).filter_map(|_| random.choice(&slips).copied()));
            let mut run = Run::new(&chosen, MOST_WORK);
            let length = (replay.program)(&mut run).map_or(0, |result| result.len());
            assert!(length < 1 << 20, "{}: {chosen:?}", case.id);
        }
    }
}
