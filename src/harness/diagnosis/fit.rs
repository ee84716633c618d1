//! Sorts failures into groups with one cause each, and names the rule behind each group.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::table::{COVER, Explanation, FactId, Table};
use crate::harness::trial::Way;
use crate::pipeline::examiner::Fact;

// These figures were chosen by trying values on the bugs in tests/faults.
/// Two clusters become one if a single rule keeps this share of their worth. The share rises to the
/// second figure as both clusters' facts come to fail every time, since each then needs no other.
const SHARE_TO_MERGE: (f64, f64) = (0.85, 0.97);
/// What a second cause must be worth to be believed.
const COST_OF_A_CAUSE: f64 = 2.5;
/// A cluster that is this certain keeps this share of its certainty in any merger.
const CERTAINTY_KEPT: f64 = 0.7;
/// A rule is no reason for a cluster unless this share of the answers leave it possible.
const LEAST_SUSPICION: f64 = 0.3;
/// How much it counts that the vectors written for a rule fail. It falls to the second figure as
/// some fact comes to predict failure every time.
const WEIGHT_OF_PURPOSE: (f64, f64) = (0.6, 0.02);
/// A second rule is named too if it is worth this share of the first.
const RUNNER_UP: f64 = 0.9;
/// At most so many failures, beside a cluster so many times as large, are taken for strays of it,
/// unless their facts are as certain as this on valid and on invalid input.
const STRAYS: usize = 3;
const FAILURES_PER_STRAY: usize = 24;
const CERTAINTY_OF_NO_STRAY: (f64, f64) = (0.6, 0.8);
/// No program is likely to read fewer bytes at a time.
const SMALLEST_BUFFER: usize = 512;

/// Failures with one cause.
#[derive(Debug, Clone)]
pub(super) struct Group {
    /// The facts that its members have, one or another. None may be known.
    pub atoms: Vec<Fact>,
    /// The rule most to blame first.
    pub clauses: Vec<&'static str>,
    /// Places in the pool.
    pub members: Vec<usize>,
}

/// A group in the making. Its members are places among the table's failures.
#[derive(Clone, Default)]
struct Cluster {
    atoms: Vec<FactId>,
    clauses: Vec<&'static str>,
    members: Vec<usize>,
}

impl Cluster {
    fn new(atoms: Vec<FactId>, members: Vec<usize>) -> Self {
        Self { atoms, clauses: Vec::new(), members }
    }
}

/// The largest group first.
pub(super) fn groups(table: &Table) -> Vec<Group> {
    let failing = 0..table.failures.len();
    let strata = failing.clone().map(|at| table.stratum(at));
    let long: BTreeSet<_> =
        strata.filter(|it| it.way == Way::Long).map(|it| it.direction).collect();
    // Where long input fails, a listed input that happens to be long is likely to fail alike.
    let is_long = |at: usize| {
        long.contains(&table.stratum(at).direction) && table.failures[at].size >= SMALLEST_BUFFER
    };
    let (whole, between_calls): (Vec<_>, Vec<_>) =
        failing.partition(|&at| table.stratum(at).way == Way::Whole && !is_long(at));
    let (invalid, valid): (Vec<_>, Vec<_>) =
        whole.into_iter().partition(|&at| table.stratum(at).is_invalid);

    let mut clusters = table.merge(table.cover(valid));
    let invalid = table.absorb(&mut clusters, invalid);
    clusters.extend(table.merge(table.cover(invalid)));
    let mut clusters = table.join_by_rule(table.gather_strays(clusters));
    clusters.extend(table.join_by_rule(table.by_way(between_calls)));
    clusters.sort_by_key(|cluster| Reverse(cluster.members.len()));
    let group = |Cluster { atoms, clauses, members }| Group {
        atoms: atoms.into_iter().map(|atom| table.facts[atom].clone()).collect(),
        clauses,
        members: members.into_iter().map(|at: usize| table.failures[at].place).collect(),
    };
    clusters.into_iter().map(group).collect()
}

fn between((from, to): (f64, f64), share: f64) -> f64 {
    from + (to - from) * share
}

impl Table {
    /// Takes the fact of the most worth, sets its failures aside, and goes on with the rest.
    fn cover(&self, mut rest: Vec<usize>) -> Vec<Cluster> {
        let mut clusters: Vec<Cluster> = Vec::new();
        while !rest.is_empty() {
            let all = self.by_stratum(&rest);
            let weighed = self.holders(&rest, |failure| &failure.suspects).into_iter().map(
                |(fact, holders)| {
                    let (worth, certainty) = self.weigh(fact, &holders, &all);
                    // Sure facts come first, since clusters are merged later but never split.
                    (worth * if worth > 0.0 { certainty } else { 1.0 }, fact, holders)
                },
            );
            // Among equals, a plain fact comes before its narrowed ones.
            let (atoms, members) =
                match weighed.rev().max_by(|one, other| one.0.total_cmp(&other.0)) {
                    Some((_, fact, holders)) => (vec![fact], holders),
                    None => {
                        let key = |at: usize| (self.stratum(at).direction, self.failures[at].stage);
                        (
                            Vec::new(),
                            rest.iter().copied().filter(|&at| key(at) == key(rest[0])).collect(),
                        )
                    }
                };
            rest.retain(|at| members.binary_search(at).is_err());
            let clause = |atoms: &[FactId]| atoms.first().map(|&atom| self.facts[atom].clause);
            match clusters
                .iter_mut()
                .find(|known| !atoms.is_empty() && clause(&known.atoms) == clause(&atoms))
            {
                Some(known) => {
                    known.atoms.extend(atoms);
                    known.members.extend(members);
                }
                None => clusters.push(Cluster::new(atoms, members)),
            }
        }
        clusters
    }

    fn best(&self, members: &[usize], all: &[usize]) -> Option<Explanation> {
        let likely = self
            .explanations(members, all)
            .into_iter()
            .filter(|it| it.suspicion >= LEAST_SUSPICION);
        likely.max_by(|one, other| one.worth.total_cmp(&other.worth))
    }

    /// Joins clusters for as long as one rule explains two of them almost as well as their own do.
    fn merge(&self, mut clusters: Vec<Cluster>) -> Vec<Cluster> {
        clusters.sort_by_key(|cluster| Reverse(cluster.members.len()));
        loop {
            let before = clusters.len();
            let mut kept: Vec<Cluster> = Vec::new();
            for small in clusters {
                let joined = kept
                    .iter()
                    .enumerate()
                    .filter_map(|(at, large)| Some((self.joined(large, &small)?, at)));
                match joined.max_by(|one, other| one.0.0.total_cmp(&other.0.0)) {
                    Some(((_, cluster), at)) => kept[at] = cluster,
                    None => kept.push(small),
                }
            }
            if kept.len() == before {
                return kept;
            }
            clusters = kept;
        }
    }

    /// The two as one cluster, and by what margin that is the better account.
    fn joined(&self, large: &Cluster, small: &Cluster) -> Option<(f64, Cluster)> {
        let members = [&large.members[..], &small.members].concat();
        let all = self.by_stratum(&members);
        let together = self.best(&members, &all)?;
        let apart = [large, small].map(|cluster| self.best(&cluster.members, &all));
        let worth: f64 = apart.iter().flatten().map(|it| it.worth.max(0.0)).sum();
        let [of_large, of_small] = apart.map(|it| it.map_or(0.0, |it| it.certainty));
        let margin = together.worth - between(SHARE_TO_MERGE, of_large.min(of_small)) * worth
            + COST_OF_A_CAUSE;

        // The larger cluster must not outvote the smaller: the rule must explain that one too.
        let holders = self.holders(&members, |failure| &failure.facts);
        let certainty = |&at: &usize| {
            let atoms = together.atoms.iter().filter(|&&atom| self.has(at, atom));
            atoms.map(|atom| self.weigh(*atom, &holders[atom], &all).1).reduce(f64::max)
        };
        let under: Vec<_> =
            small.members.iter().filter(|_| margin > 0.0).filter_map(certainty).collect();
        let count = small.members.len() as f64;
        let stays_sure = of_small < CERTAINTY_KEPT
            || under.iter().sum::<f64>() >= CERTAINTY_KEPT * of_small * count;
        (under.len() as f64 >= COVER * count && stays_sure)
            .then(|| (margin, Cluster::new(together.atoms, members)))
    }

    /// A fault that misreads valid input misreads damaged input too. Gives the failures that are left.
    fn absorb(&self, clusters: &mut [Cluster], mut invalid: Vec<usize>) -> Vec<usize> {
        invalid.retain(|&at| {
            let explains = |cluster: &&mut Cluster| {
                self.shares_direction(cluster, at)
                    && (cluster.atoms.is_empty()
                        || cluster.atoms.iter().any(|&atom| self.has(at, atom)))
            };
            clusters.iter_mut().find(explains).map(|cluster| cluster.members.push(at)).is_none()
        });
        invalid
    }

    fn shares_direction(&self, cluster: &Cluster, failure: usize) -> bool {
        cluster
            .members
            .iter()
            .any(|&at| self.stratum(at).direction == self.stratum(failure).direction)
    }

    /// A common fault also spoils a few inputs whose facts do not show it. Experiment would have
    /// found more failures like those if they had a cause of their own.
    fn gather_strays(&self, clusters: Vec<Cluster>) -> Vec<Cluster> {
        let mut kept: Vec<Cluster> = Vec::new();
        for cluster in clusters {
            let (first, count) = (cluster.members[0], cluster.members.len());
            let enough = if self.stratum(first).is_invalid {
                CERTAINTY_OF_NO_STRAY.1
            } else {
                CERTAINTY_OF_NO_STRAY.0
            };
            let is_stray = count <= STRAYS
                && self
                    .best(&cluster.members, &self.by_stratum(&cluster.members))
                    .is_none_or(|it| it.certainty < enough);
            let is_host = |large: &&mut Cluster| {
                is_stray
                    && large.members.len() >= FAILURES_PER_STRAY * count
                    && self.shares_direction(large, first)
            };
            match kept.iter_mut().find(is_host) {
                Some(large) => large.members.extend(cluster.members),
                None => kept.push(cluster),
            }
        }
        kept
    }

    /// A fault in the handling of pieces or buffers breaks many rules alike, and is still one.
    fn by_way(&self, failing: Vec<usize>) -> Vec<Cluster> {
        let mut by_way: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for at in failing {
            let stratum = self.stratum(at);
            // A fault at the end of a buffer shows in pieces and in long input alike.
            let way = if matches!(stratum.way, Way::Long | Way::Whole) {
                Way::Pieces
            } else {
                stratum.way
            };
            by_way.entry((stratum.direction, way)).or_default().push(at);
        }
        by_way.into_values().map(|members| Cluster::new(Vec::new(), members)).collect()
    }

    /// Names each cluster's rules, and joins those that blame the same one.
    fn join_by_rule(&self, clusters: Vec<Cluster>) -> Vec<Cluster> {
        let mut joined: Vec<Cluster> = Vec::new();
        for mut cluster in clusters {
            cluster.clauses = self.rules(&cluster);
            let way = |cluster: &Cluster| self.stratum(cluster.members[0]).way;
            let same = |other: &&mut Cluster| {
                !cluster.clauses.is_empty()
                    && other.clauses.first() == cluster.clauses.first()
                    && way(other) == way(&cluster)
            };
            match joined.iter_mut().find(same) {
                Some(other) => {
                    other.atoms.extend(cluster.atoms);
                    other.members.extend(cluster.members);
                }
                None => joined.push(cluster),
            }
        }
        joined
    }

    fn rules(&self, cluster: &Cluster) -> Vec<&'static str> {
        let kind = |at: usize| (self.stratum(at).is_invalid, self.stratum(at).way);
        let first = cluster
            .members
            .iter()
            .copied()
            .min_by_key(|&at| (kind(at).0, self.failures[at].size))
            .map(kind);
        let members: Vec<_> =
            cluster.members.iter().copied().filter(|&at| Some(kind(at)) == first).collect();
        // A long input has the facts of a short one that passes, so only its purpose tells.
        let long = cluster.members.iter().filter(|&&at| {
            kind(at).1 == Way::Long && matches!(first, Some((_, Way::Long | Way::Whole)))
        });
        let purposes: Vec<_> = long.filter_map(|&at| self.failures[at].purpose).collect();
        if let Some(commonest) =
            purposes.iter().max_by_key(|id| purposes.iter().filter(|other| other == id).count())
        {
            return vec![commonest];
        }
        let explanations = self.explanations(&members, &self.by_stratum(&members));
        let certainty = explanations.iter().map(|it| it.certainty).fold(0.0, f64::max);
        let weight = between(WEIGHT_OF_PURPOSE, certainty);
        let score = |it: Explanation| {
            let worth = (it.worth.max(0.0) + 1.0) * it.cover.powi(5) * it.suspicion.sqrt();
            (worth * (1.0 + weight * self.purpose(it.clause, &cluster.members)), it.clause)
        };
        let mut ranked: Vec<_> = explanations.into_iter().map(score).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let close = ranked.iter().take(2).filter(|(score, _)| *score >= RUNNER_UP * ranked[0].0);
        let own = cluster
            .atoms
            .first()
            .filter(|_| ranked.is_empty())
            .map(|&atom| self.facts[atom].clause);
        close.map(|(_, clause)| *clause).chain(own).collect()
    }
}
