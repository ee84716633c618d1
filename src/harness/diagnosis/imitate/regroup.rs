//! Moves failures from the groups that facts have made to those of the faults that are imitated.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::fault::{Fault, LIKELY, count};
use super::imitation::Imitation;
use crate::harness::diagnosis::evidence::{Job, Observation};
use crate::harness::diagnosis::fit::{self, Group};
use crate::harness::diagnosis::table::Table;
use crate::pipeline::model::Slip;

/// What it takes for failures that an exact fault leaves unexplained to be a cause of their own.
struct Bar {
    certainty: f64,
    /// Few inputs are large, so this holds only for small ones.
    failures: usize,
}

/// Where no known fault changes their results, and where one does.
const UNTOUCHED: Bar = Bar { certainty: 0.3, failures: 3 };
const TOUCHED: Bar = Bar { certainty: 0.5, failures: 6 };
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
        let explained = self.faults.iter().flat_map(|fault| &fault.explained).copied().collect();
        let own_group = |fault: &Fault| {
            let clauses = fault.clauses(&groups);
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
            let heir = self.heir(&group, &explained);
            group.members.retain(|at| !explained.contains(at));
            let heir =
                heir.filter(|&heir| !self.is_beyond(&group, &self.faults[heir], &found[heir]));
            let Some(heir) = heir.or_else(|| self.heir_of_long(&group, &found)) else {
                others.extend(Some(group).filter(|it| !it.members.is_empty()));
                continue;
            };
            let mut hidden = self.hidden_by(&self.faults[heir], &group, &explained);
            hidden.extend(self.missing_checks(&self.faults[heir], &group, &explained));
            for hidden in hidden {
                group.members.retain(|at| !hidden.members.contains(at));
                others.push(hidden);
            }
            found[heir].take_in(group);
        }
        found.append(&mut others);
        Group::join_by_rule(self.pool, found)
    }

    /// The fault that takes the rest of a group over: most of the group is explained, or nearly all
    /// of it changed.
    fn heir(&self, group: &Group, explained: &BTreeSet<usize>) -> Option<usize> {
        let shares = self.faults.iter().map(|fault| count(group, &fault.explained));
        let (heir, _) = shares.enumerate().max_by_key(|it| it.1).filter(|it| it.1 > 0)?;
        let fault = &self.faults[heir];
        let tried = count(group, &fault.within_reach(self.pool, &self.replayed));
        let (known, touched) = (count(group, explained), count(group, &fault.touched));
        (2 * known >= tried || 10 * (known + touched) >= 9 * tried).then_some(heir)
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

    /// Whether a sure group of another rule also fails in a direction in which a fault has no slip.
    fn is_beyond(&self, rest: &Group, fault: &Fault, own: &Group) -> bool {
        let jobs = fault.jobs(self.pool);
        let is_elsewhere =
            |at: &&usize| self.replayed.contains(at) && !jobs.contains(&self.pool[**at].job());
        rest.clauses.first() != own.clauses.first()
            && rest.certainty >= LIKELY
            && rest.members.iter().filter(is_elsewhere).count() >= UNTOUCHED.failures
    }

    /// The other causes among what a fault leaves of a group.
    fn hidden_by(&self, fault: &Fault, rest: &Group, explained: &BTreeSet<usize>) -> Vec<Group> {
        let mut left = fault.within_reach(self.pool, &self.replayed);
        left.retain(|at| rest.members.contains(at));
        if left.is_empty() || !fault.is_exact() {
            return Vec::new();
        }
        let mut groups = self.groups_of(&left, explained);
        groups.retain(|group| self.is_a_cause(group));
        groups
    }

    /// The same for invalid input that is accepted. If no slip changes what the model makes of it,
    /// and a vector was written for the rule that the facts point to, that rule is not checked.
    fn missing_checks(
        &self,
        fault: &Fault,
        rest: &Group,
        explained: &BTreeSet<usize>,
    ) -> Vec<Group> {
        let is_accepted = |at: &usize| {
            let one = &self.pool[*at];
            one.stratum.is_invalid
                && one.failure.as_ref().is_some_and(|it| it.problem.output().is_some())
                && self.replayed.contains(at)
                && self.faults.iter().all(|fault| !fault.touched.contains(at))
        };
        let accepted = BTreeSet::from_iter(rest.members.iter().copied().filter(is_accepted));
        if accepted.is_empty() || !fault.is_proven() {
            return Vec::new();
        }
        let mut groups = self.groups_of(&accepted, explained);
        groups.retain(|group| {
            let is_for = |one: &Observation| {
                one.outcome.is_some()
                    && one.purpose.is_some_and(|it| group.clauses.first() == Some(&it))
            };
            group.members.iter().any(|&at| is_for(&self.pool[at]))
        });
        groups
    }

    /// The groups that facts make of the failures at `left` alone.
    fn groups_of(&self, left: &BTreeSet<usize>, explained: &BTreeSet<usize>) -> Vec<Group> {
        // A wrong output that is imitated shows no other fault, so it counts as passing. The other
        // failures tell nothing either way.
        let mut evidence = self.pool.to_vec();
        for (at, one) in evidence.iter_mut().enumerate().filter(|(at, _)| !left.contains(at)) {
            let Some(failure) = one.failure.take() else { continue };
            if !explained.contains(&at) || failure.problem.output().is_none() {
                one.numbers = Arc::default();
            }
        }
        fit::groups(&Table::new(&evidence))
    }

    fn is_a_cause(&self, group: &Group) -> bool {
        let is_touched = |fault: &Fault| 2 * count(group, &fault.touched) > group.members.len();
        let bar = if self.faults.iter().any(is_touched) { TOUCHED } else { UNTOUCHED };
        let members = || group.members.iter().map(|&at| &self.pool[at]);
        let has_large = members().any(|one| one.case.request.input.len() >= LARGE);
        members().any(|one| one.outcome.is_some())
            && group.certainty >= bar.certainty
            && (has_large || group.members.len() >= bar.failures)
    }
}
