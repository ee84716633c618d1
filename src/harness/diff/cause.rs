//! Groups disagreements by cause, and names the rules most likely to be broken.

use super::shrink::{shrink, simplify};
use super::trial::{Clauses, Disagreement, Trials};
use crate::harness::Suite;
use crate::harness::judge::Problem;
use crate::harness::vectors::{Case, Expectation, Origin};

/// How many disagreements are shrunk at most, and how many of those that a cause already found
/// would explain. The second guards against a cause hiding behind another.
const SHRINKS: usize = 16;
const SHRINKS_PER_CAUSE: usize = 3;
const SUSPECTS: usize = 2;

pub(crate) struct Cause {
    /// Its smallest example.
    pub case: Case,
    pub problem: Problem,
    pub count: usize,
}

struct Group {
    smallest: Disagreement,
    /// The clauses of each member before it was shrunk.
    members: Vec<Clauses>,
    shrunk: usize,
}

/// One disagreement explains another that has its symptom and exercises all its clauses.
fn explains(small: &Disagreement, large: &Disagreement) -> bool {
    small.symptom() == large.symptom() && small.clauses.is_subset(&large.clauses)
}

pub(super) fn group(
    trials: &Trials<'_>,
    mut disagreements: Vec<Disagreement>,
    agreed: &[Clauses],
) -> Vec<Cause> {
    disagreements.sort_by_key(|found| found.request.input.len());
    let mut groups: Vec<Group> = Vec::new();
    let mut shrinks = 0;
    for mut found in disagreements {
        let clauses = found.clauses.clone();
        let settled = groups
            .iter()
            .any(|group| group.shrunk >= SHRINKS_PER_CAUSE && explains(&group.smallest, &found));
        let new_symptom = groups.iter().all(|group| group.smallest.symptom() != found.symptom());
        let shrinking = new_symptom || (!settled && shrinks < SHRINKS);
        if shrinking {
            shrinks += 1;
            found = shrink(trials, found);
        }
        let akin = |group: &Group| related(&group.smallest, &found);
        let alike = |group: &Group| !shrinking && group.smallest.symptom() == found.symptom();
        match groups.iter().position(akin).or(groups.iter().position(alike)) {
            Some(place) => {
                let group = &mut groups[place];
                group.members.push(clauses);
                group.shrunk += usize::from(shrinking);
                if found.request.input.len() < group.smallest.request.input.len() {
                    group.smallest = found;
                }
            }
            None => groups.push(Group { smallest: found, members: vec![clauses], shrunk: 1 }),
        }
    }
    let mut groups = simplified(trials, groups);
    groups.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    groups.into_iter().map(|group| group.into_cause(agreed)).collect()
}

/// Simplifying may show that two groups have one cause after all.
fn simplified(trials: &Trials<'_>, groups: Vec<Group>) -> Vec<Group> {
    let simpler = |group: Group| Group { smallest: simplify(trials, group.smallest), ..group };
    let mut groups: Vec<_> = groups.into_iter().map(simpler).collect();
    groups.sort_by_key(|group| group.smallest.request.input.len());
    let mut merged: Vec<Group> = Vec::new();
    for group in groups {
        match merged.iter_mut().find(|smaller| related(&smaller.smallest, &group.smallest)) {
            Some(smaller) => smaller.members.extend(group.members),
            None => merged.push(group),
        }
    }
    merged
}

fn related(one: &Disagreement, other: &Disagreement) -> bool {
    explains(one, other) || explains(other, one)
}

impl Group {
    /// The clauses that most set this group's inputs apart from those the subject got right.
    fn suspects(&self, agreed: &[Clauses]) -> Vec<String> {
        let suspicion = |clause: &str| {
            let using = |runs: &[Clauses]| {
                runs.iter().filter(|clauses| clauses.contains(clause)).count() as f64
            };
            let failing = using(&self.members);
            failing / (failing + using(agreed)).max(1.0).sqrt()
        };
        let mut ranked: Vec<_> =
            self.smallest.clauses.iter().map(|clause| (suspicion(clause), *clause)).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let top = ranked.first().map_or(0.0, |(suspicion, _)| *suspicion);
        let close =
            ranked.into_iter().take(SUSPECTS).filter(|(suspicion, _)| *suspicion >= 0.8 * top);
        close.map(|(_, clause)| clause.to_owned()).collect()
    }

    /// For a rejection, the clause that the first vector with the same kind of rejection names.
    fn clause_of_rejection(&self) -> Option<String> {
        let Expectation::Reject(ours) = &self.smallest.expectation else { return None };
        let suite = Suite::built_in();
        let alike = suite.cases.iter().find(|case| {
            case.family() == self.smallest.request.codec.family().name
                && matches!(&case.expectation, Expectation::Reject(theirs) if theirs.kind == ours.kind)
        });
        alike?.clauses.first().cloned()
    }

    fn into_cause(self, agreed: &[Clauses]) -> Cause {
        let clauses =
            self.clause_of_rejection().map_or_else(|| self.suspects(agreed), |clause| vec![clause]);
        let Disagreement { request, expectation, problem, .. } = self.smallest;
        let options = format!("{:?}", request.options);
        let id = format!(
            "{}/diff/{}-{:08x}",
            request.codec.id,
            request.direction,
            fingerprint(options.bytes().chain(request.input.iter().copied()))
        );
        let case = Case {
            id,
            why: format!(
                "Differential testing found this input, on which {}.",
                what_happened(&problem)
            ),
            clauses,
            readings: Vec::new(),
            origin: Origin::Regression,
            peer: None,
            note: None,
            request,
            expectation,
            may_reject: false,
            wide: false,
            file: String::new(),
        };
        Cause { case, problem, count: self.members.len() }
    }
}

fn what_happened(problem: &Problem) -> &'static str {
    match problem {
        Problem::Crashed(_) => "an implementation crashed",
        _ => "an implementation and the reference disagree",
    }
}

/// FNV-1a: the same input must get the same id on every machine.
fn fingerprint(bytes: impl Iterator<Item = u8>) -> u32 {
    bytes.fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
