//! Moves failures from the groups that facts have made to those of the faults that are imitated.

use std::collections::{BTreeMap, BTreeSet};

use super::fault::{Fault, count};
use super::imitation::Imitation;
use crate::harness::diagnosis::evidence::{Job, Observation};
use crate::harness::diagnosis::fit::{self, Group};
use crate::pipeline::model::Slip;

/// What it takes for failures that no known slip changes to be a cause of their own.
struct Bar {
    failures: usize,
    /// How surely their facts predict failure.
    certainty: f64,
}

const MANY: Bar = Bar { failures: 10, certainty: 0.2 };
/// Beside an exact fault fewer will do. So will one input of so many bytes, as few are that large.
const FEW: Bar = Bar { failures: 3, certainty: 0.3 };
const LARGE: usize = 250;

pub(super) struct Findings<'a> {
    pub pool: &'a [Observation],
    pub faults: Vec<Fault>,
    /// The places of the failures that were put to the model.
    pub replayed: BTreeSet<usize>,
}

impl Findings<'_> {
    /// `planted` has the slips of every fault, believed or not.
    pub fn regroup(&self, groups: Vec<Group>, mut planted: BTreeMap<Job, Vec<Slip>>) -> Vec<Group> {
        let explained: BTreeSet<_> =
            self.faults.iter().flat_map(|fault| &fault.explained).copied().collect();
        let own_group = |fault: &Fault| {
            let clauses = fault.clauses();
            let own = fault.replant(clauses[0], &mut planted);
            let (rests_on_outputs, is_exact) = (fault.rests_on_outputs(), fault.is_exact());
            Group {
                clauses,
                members: fault.explained.iter().copied().collect(),
                imitation: Some(Imitation {
                    rests_on_outputs,
                    is_exact,
                    own,
                    all: planted.clone(),
                }),
                ..Group::default()
            }
        };
        let mut found = Vec::from_iter(self.faults.iter().map(own_group));
        let mut others = Vec::new();
        for mut group in groups {
            let heir = self.heir(&group).or_else(|| self.twin(&group, &found));
            let Some(heir) = heir.or_else(|| self.heir_of_long(&group, &found)) else {
                others.push(group);
                continue;
            };
            group.members.retain(|at| !explained.contains(at));
            let is_left =
                |at: &usize| self.replayed.contains(at) && !self.pool[*at].stratum.is_invalid;
            let left = BTreeSet::from_iter(group.members.iter().copied().filter(is_left));
            for part in fit::groups_among(self.pool, &left, &explained) {
                if self.stands_alone(&part, &self.faults[heir]) {
                    group.members.retain(|at| !part.members.contains(at));
                    others.push(part);
                }
            }
            found[heir].take_in(group);
        }
        found.append(&mut others);
        Group::join_by_rule(self.pool, found)
    }

    /// The fault that explains most of a group, if any explains some.
    fn heir(&self, group: &Group) -> Option<usize> {
        let shares = self.faults.iter().map(|fault| count(group, &fault.explained));
        shares.enumerate().max_by_key(|it| it.1).filter(|it| it.1 > 0).map(|(heir, _)| heir)
    }

    /// The fault whose rule is a twin of the group's.
    fn twin(&self, group: &Group, found: &[Group]) -> Option<usize> {
        let (rule, twins) = (group.clauses.first()?, fit::twins(self.pool, group));
        found.iter().position(|own| {
            own.clauses[0] != *rule && fit::are_one_rule(twins, own.clauses[0], rule)
        })
    }

    /// The fault that takes over a group of inputs which are all too long to replay.
    fn heir_of_long(&self, group: &Group, found: &[Group]) -> Option<usize> {
        self.faults.iter().zip(found).position(|(fault, own)| {
            let jobs = fault.jobs(self.pool);
            group.members.iter().all(|&at| {
                let one = &self.pool[at];
                !self.replayed.contains(&at)
                    && jobs.contains(&one.job())
                    && own.imitation.as_ref().is_some_and(|it| it.spoils_the_start(one))
            })
        })
    }

    /// Whether failures that `heir` leaves unexplained are a cause of their own.
    fn stands_alone(&self, part: &Group, heir: &Fault) -> bool {
        let members = || part.members.iter().map(|&at| &self.pool[at]);
        let is_touched = |at: &&usize| self.faults.iter().any(|fault| fault.touched.contains(at));
        let untouched = part.members.iter().filter(|at| !is_touched(at)).count();
        if 2 * untouched < part.members.len() || members().all(|one| one.outcome.is_none()) {
            return false;
        }
        let is_many = untouched >= MANY.failures && part.certainty >= MANY.certainty;
        let twins = fit::twins(self.pool, part);
        if part.clauses.first().is_some_and(|it| fit::are_one_rule(twins, it, heir.clauses()[0])) {
            // One piece of code may serve both twins, and both directions.
            let jobs = heir.jobs(self.pool);
            return is_many && heir.is_exact() && members().any(|one| jobs.contains(&one.job()));
        }
        let is_large = members().any(|one| one.case.request.input.len() >= LARGE);
        let is_few = (untouched >= FEW.failures || is_large) && part.certainty >= FEW.certainty;
        is_many || (is_few && heir.is_exact())
    }
}
