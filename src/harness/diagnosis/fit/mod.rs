//! Sorts failures into groups with one cause each, and names the rule behind each group.
//!
//! The thresholds here were chosen by trying values on the bugs in tests/faults.

mod blame;
mod cluster;
mod merge;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::cluster::Cluster;
use super::evidence::{Observation, SMALLEST_BUFFER};
use super::imitate::Imitation;
use super::table::Table;
use crate::harness::trial::Way;
use crate::pipeline::facts::Fact;

/// Failures with one cause.
#[derive(Debug, Clone, Default)]
pub(super) struct Group {
    /// The facts that its members have, one or another. None may be known.
    pub atoms: Vec<Fact>,
    /// The rule most to blame first.
    pub clauses: Vec<&'static str>,
    /// Places in the pool.
    pub members: Vec<usize>,
    /// What its failures depend on, in words, where that is known without experiment.
    pub condition: Option<String>,
    /// Every rule that could be to blame, the likeliest first.
    pub suspects: Vec<&'static str>,
    /// The share of the inputs with its facts that fail.
    pub certainty: f64,
    pub imitation: Option<Imitation>,
}

impl Group {
    /// Makes one group of all that name the same rule first, or its twin, and show in the same way.
    pub fn join_by_rule(pool: &[Observation], groups: Vec<Self>) -> Vec<Self> {
        let mut joined: Vec<Self> = Vec::new();
        for group in groups {
            let first = &pool[group.members[0]];
            let is_host = |host: &&mut Self| {
                // A fault that is imitated has taken what it can of its twin's failures.
                let are_told_apart = host.imitation.is_some() || group.imitation.is_some();
                let twins = if are_told_apart { &[] } else { twins(pool, &group) };
                let mut rules = host.clauses.first().into_iter().zip(group.clauses.first());
                rules.any(|(one, other)| are_one_rule(twins, one, other))
                    && in_one_call(pool[host.members[0]].stratum.way)
                        == in_one_call(first.stratum.way)
            };
            match joined.iter_mut().find(is_host) {
                Some(host) => host.take_in(group),
                None => joined.push(group),
            }
        }
        joined
    }

    /// Names this rule first, and after it the one that was first.
    pub fn blame_first(&mut self, rule: &'static str) {
        self.clauses.retain(|&known| known != rule);
        self.clauses.truncate(1);
        self.clauses.insert(0, rule);
    }

    pub fn take_in(&mut self, other: Self) {
        self.atoms.extend(other.atoms);
        self.members.extend(other.members);
    }
}

/// See [`Examiner::twins`](crate::pipeline::examiner::Examiner::twins).
pub(super) fn twins(pool: &[Observation], group: &Group) -> &'static [[&'static str; 2]] {
    pool[group.members[0]].case.request.examiner().twins()
}

pub(super) fn are_one_rule(twins: &[[&str; 2]], one: &str, other: &str) -> bool {
    one == other || twins.iter().any(|pair| pair.contains(&one) && pair.contains(&other))
}

/// Long input is given as short input is.
fn in_one_call(way: Way) -> Way {
    if way == Way::Long { Way::Whole } else { way }
}

/// The largest group first.
pub(super) fn groups(table: &Table) -> Vec<Group> {
    let Kinds { valid, invalid, long, mut between_calls } = Kinds::of(table);
    let merged = table.merge(table.cover(valid));
    let mut clusters: Vec<_> = merged.into_iter().flat_map(|one| table.split(one)).collect();
    between_calls.extend(table.absorb(&mut clusters, long));
    let invalid = table.absorb(&mut clusters, invalid);
    clusters.extend(table.merge(table.cover(invalid)));
    let mut clusters = table.gather_strays(clusters);
    clusters.extend(table.by_way(between_calls));
    let mut clusters = table.drop_doubtful(table.join_by_rule(clusters));
    clusters.sort_by_key(|cluster| Reverse(cluster.members.len()));
    table.groups(clusters)
}

/// The groups that facts make of the failures at `places` alone. A wrong output that is `imitated`
/// shows no other fault, so it counts as passing. The other failures tell nothing either way.
pub(super) fn groups_among(
    pool: &[Observation],
    places: &BTreeSet<usize>,
    imitated: &BTreeSet<usize>,
) -> Vec<Group> {
    if places.is_empty() {
        return Vec::new();
    }
    let mut evidence = pool.to_vec();
    for (at, one) in evidence.iter_mut().enumerate().filter(|(at, _)| !places.contains(at)) {
        let Some(failure) = one.failure.take() else { continue };
        if !imitated.contains(&at) || failure.problem.output().is_none() {
            one.numbers = Arc::default();
        }
    }
    groups(&Table::new(&evidence))
}

/// The failures by the facts that predict them best, before any two sets are taken for one cause.
/// Each deserves an experiment, since a rare fault looks like a stray of a common one.
pub(super) fn leads(table: &Table) -> Vec<Group> {
    let Kinds { valid, invalid, long, between_calls } = Kinds::of(table);
    let mut clusters = table.cover(valid);
    let invalid = table.absorb(&mut clusters, invalid);
    clusters.extend(table.cover(invalid));
    clusters.extend(table.by_way([between_calls, long].concat()));
    table.groups(clusters)
}

/// The failures, by how each kind is explained.
#[derive(Default)]
struct Kinds {
    valid: Vec<usize>,
    invalid: Vec<usize>,
    /// Where stretched input fails, an input that happens to be long is likely to fail alike.
    long: Vec<usize>,
    between_calls: Vec<usize>,
}

impl Kinds {
    fn of(table: &Table) -> Self {
        let stretched = table.strata.iter().filter(|stratum| stratum.way == Way::Long);
        let directions: BTreeSet<_> = stretched.map(|stratum| stratum.direction).collect();
        let mut kinds = Self::default();
        for (at, failure) in table.failures.iter().enumerate() {
            let stratum = table.stratum(at);
            let kind = if stratum.way != Way::Whole {
                &mut kinds.between_calls
            } else if directions.contains(&stratum.direction) && failure.size >= SMALLEST_BUFFER {
                &mut kinds.long
            } else if stratum.is_invalid {
                &mut kinds.invalid
            } else {
                &mut kinds.valid
            };
            kind.push(at);
        }
        kinds
    }
}

impl Table {
    fn groups(&self, clusters: Vec<Cluster>) -> Vec<Group> {
        let group = |Cluster { atoms, clauses, suspects, members }| Group {
            certainty: self.certainty(&members, &atoms),
            suspects,
            imitation: None,
            atoms: atoms.into_iter().map(|atom| self.facts[atom].clone()).collect(),
            clauses,
            condition: None,
            members: members.into_iter().map(|at: usize| self.failures[at].place).collect(),
        };
        clusters.into_iter().map(group).collect()
    }

    /// Takes the fact of the most worth, sets its failures aside, and goes on with the rest.
    fn cover(&self, mut rest: Vec<usize>) -> Vec<Cluster> {
        let mut clusters: Vec<Cluster> = Vec::new();
        while !rest.is_empty() {
            let all = self.by_stratum(&rest);
            let weighed = self.holders(&rest, |failure| &failure.suspects).into_iter().map(
                |(fact, holders)| {
                    let (worth, certainty) = self.weigh(fact, &holders, &all);
                    // Sure facts come first, since merging is easier than splitting.
                    (worth * if worth > 0.0 { certainty } else { 1.0 }, fact, holders)
                },
            );
            // Among equals, a plain fact comes before its narrowed ones.
            let found = match weighed.rev().max_by(|one, other| one.0.total_cmp(&other.0)) {
                Some((_, fact, holders)) => Cluster::new(vec![fact], holders),
                None => {
                    let key = |at: usize| (self.stratum(at).direction, self.failures[at].stage);
                    let alike = rest.iter().copied().filter(|&at| key(at) == key(rest[0]));
                    Cluster::new(Vec::new(), alike.collect())
                }
            };
            rest.retain(|at| found.members.binary_search(at).is_err());
            let rule = found.rule(self);
            match clusters.iter_mut().find(|known| rule.is_some() && known.rule(self) == rule) {
                Some(known) => known.take_in(found),
                None => clusters.push(found),
            }
        }
        clusters
    }

    /// A fault that misreads short valid input misreads damaged and long input too. Gives the
    /// failures that are left.
    fn absorb(&self, clusters: &mut [Cluster], mut failing: Vec<usize>) -> Vec<usize> {
        failing.retain(|&at| {
            let explains = |cluster: &Cluster| {
                cluster.shares_direction(self, at)
                    && (cluster.atoms.is_empty() || self.has_any(at, &cluster.atoms))
            };
            let is_likely = |cluster: &Cluster| {
                cluster.shares_direction(self, at) && self.has_rare_rule(at, &cluster.atoms)
            };
            let host = clusters.iter().position(explains).or(clusters.iter().position(is_likely));
            host.map(|host| clusters[host].members.push(at)).is_none()
        });
        failing
    }

    /// A fault in the handling of pieces or buffers breaks many rules alike, and is still one.
    fn by_way(&self, failing: Vec<usize>) -> Vec<Cluster> {
        let mut by_way: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for at in failing {
            let stratum = self.stratum(at);
            // A fault at the end of a buffer shows in pieces and in long input alike.
            let way = match stratum.way {
                Way::Long | Way::Whole => Way::Pieces,
                way => way,
            };
            by_way.entry((stratum.direction, way, stratum.stage())).or_default().push(at);
        }
        by_way.into_values().map(|members| Cluster::new(Vec::new(), members)).collect()
    }
}
