//! Decides whether some failures have one cause or two.

use std::cmp::Reverse;

use super::cluster::Cluster;
use crate::harness::diagnosis::table::{COVER, Explanation, FactId, Table};

/// Two clusters become one if a single rule keeps this share of their worth. The share rises to the
/// second figure as both clusters' facts come to fail every time, since each then needs no other.
const SHARE_TO_MERGE: (f64, f64) = (0.85, 0.97);
/// What a second cause must be worth to be believed.
const COST_OF_A_CAUSE: f64 = 2.5;
/// A rule is no reason for a cluster unless this share of the answers leave it possible.
const LEAST_SUSPICION: f64 = 0.3;
/// Whatever its worth, a second cause is believed if it takes away this much surprise. The second
/// figure is for a cause whose rule is the one that a failing vector was written to test.
const SURPRISE_OF_A_CAUSE: (f64, f64) = (4.0, 1.0);
/// It must take away this much more for each failure, as some fact always fits by chance.
const SURPRISE_PER_FAILURE: f64 = 0.5;
/// A cluster is split only if its parts leave no more than this share of its surprise.
const SHARE_TO_SPLIT: f64 = 0.9;
/// How many facts, of those that fewest passing inputs have, are tried for a split's second part.
const PARTNERS: usize = 2;
/// Failures are taken for strays only of a cluster that is so many times as large.
const FAILURES_PER_STRAY: usize = 24;

/// The share of its inputs that a smaller cause must fail, if all its failures rest on a larger one's
/// rule and none was written for its own. The second figure is for any on invalid input alone.
const LEAST_CERTAINTY: (f64, f64) = (0.7, 0.22);

pub(super) fn between((from, to): (f64, f64), share: f64) -> f64 {
    from + (to - from) * share
}

impl Table {
    fn best(&self, members: &[usize], all: &[usize]) -> Option<Explanation> {
        let explanations = self.explanations(members, all).into_iter();
        let likely = explanations.filter(|it| it.suspicion >= LEAST_SUSPICION);
        likely.max_by(|one, other| one.worth.total_cmp(&other.worth))
    }

    /// Joins clusters for as long as one rule explains two of them almost as well as their own do.
    pub(super) fn merge(&self, mut clusters: Vec<Cluster>) -> Vec<Cluster> {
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
        let explained = small.members.iter().filter(|&&at| self.has_any(at, &together.atoms));
        let is_one = margin > 0.0
            && explained.count() as f64 >= COVER * small.members.len() as f64
            && !self.stands_alone(small, large, &together.atoms);
        is_one.then(|| (margin, Cluster::new(together.atoms, members)))
    }

    /// Whether the smaller cluster's own facts account for it far better than `shared` ones do.
    fn stands_alone(&self, small: &Cluster, large: &Cluster, shared: &[FactId]) -> bool {
        let members = [&large.members[..], &small.members].concat();
        let together = self
            .surprise(&members, shared)
            .min(self.surprise(&members, &[&large.atoms, shared].concat()));
        let apart: f64 =
            [large, small].iter().map(|one| self.surprise(&one.members, &one.atoms)).sum();
        let purposes = small.members.iter().filter_map(|&at| self.failures[at].purpose);
        let is_tested = purposes.into_iter().any(|purpose| Some(purpose) == small.rule(self));
        let own = small.members.iter().filter(|&&at| !self.has_any(at, &large.atoms)).count();
        let cost = if is_tested { SURPRISE_OF_A_CAUSE.1 } else { SURPRISE_OF_A_CAUSE.0 };
        together - apart > cost + SURPRISE_PER_FAILURE * own as f64
    }

    /// A whole rule may be blamed only because two faults both need it. Every loop has a `p`, so the
    /// rule for `p` covers a fault in skipping a loop and one in repeating it. Then a case of that
    /// rule and a fact of another cover the same failures, with fewer inputs that pass.
    pub(super) fn split(&self, whole: Cluster) -> Vec<Cluster> {
        let rule = match whole.atoms[..] {
            [atom] if self.facts[atom].detail.is_none() => self.facts[atom].clause,
            _ => return vec![whole],
        };
        let suspected = self.holders(&whole.members, |failure| &failure.suspects);
        let surprise = |atoms: &[FactId]| self.surprise(&whole.members, atoms);
        let mut least = SHARE_TO_SPLIT * surprise(&whole.atoms) - SURPRISE_OF_A_CAUSE.0;
        let mut parts = vec![whole.clone()];
        let (cases, others): (Vec<_>, Vec<_>) =
            suspected.iter().partition(|(fact, _)| self.facts[**fact].clause == rule);
        for (&case, held) in cases {
            let mut rest = whole.members.clone();
            rest.retain(|at| !held.contains(at));
            let covers_rest = |(other, holders): &&(&FactId, &Vec<usize>)| {
                !rest.is_empty()
                    && holders.len() >= rest.len()
                    && rest
                        .iter()
                        .all(|&at| self.failures[at].suspects.binary_search(other).is_ok())
            };
            let mut others = Vec::from_iter(others.iter().filter(covers_rest).map(|it| *it.0));
            others.sort_by_key(|&other| self.passing_with(other));
            for other in others.into_iter().take(PARTNERS) {
                let left = surprise(&[case, other]).min(surprise(&[other, case]));
                if left < least {
                    least = left;
                    parts = vec![
                        Cluster::new(vec![case], held.clone()),
                        Cluster::new(vec![other], rest.clone()),
                    ];
                }
            }
        }
        parts
    }

    /// A common fault also spoils a few inputs whose facts do not show it. Experiment would have
    /// found more failures like those if they had a cause of their own.
    pub(super) fn gather_strays(&self, clusters: Vec<Cluster>) -> Vec<Cluster> {
        let mut kept: Vec<Cluster> = Vec::new();
        for cluster in clusters {
            let is_host = |large: &&mut Cluster| {
                large.members.len() >= FAILURES_PER_STRAY * cluster.members.len()
                    && large.shares_direction(self, cluster.members[0])
                    && !self.stands_alone(&cluster, large, &large.atoms)
            };
            match kept.iter_mut().find(is_host) {
                Some(large) => large.members.extend(cluster.members),
                None => kept.push(cluster),
            }
        }
        kept
    }

    /// Drops the causes that experiment has not borne out: many inputs with their facts pass, and a
    /// larger cause could have spoiled the others.
    pub(super) fn drop_doubtful(&self, mut clusters: Vec<Cluster>) -> Vec<Cluster> {
        clusters.sort_by_key(|cluster| Reverse(cluster.members.len()));
        let mut kept: Vec<Cluster> = Vec::new();
        for small in clusters {
            let (members, rule) = (&small.members, small.clauses.first().copied());
            let certainty = self.certainty(members, &small.atoms);
            let is_tested = members.iter().any(|&at| self.failures[at].purpose == rule);
            let is_invalid = members.iter().all(|&at| self.stratum(at).is_invalid);
            let is_host = |large: &&mut Cluster| {
                let rests_on_it = large
                    .clauses
                    .first()
                    .is_some_and(|&clause| members.iter().all(|&at| self.rests_on(at, clause)));
                let is_in_passing = is_invalid && !self.stratum(large.members[0]).is_invalid;
                large.shares_direction(self, members[0])
                    && ((rests_on_it && !is_tested && certainty < LEAST_CERTAINTY.0)
                        || (is_in_passing && certainty < LEAST_CERTAINTY.1))
            };
            match kept.iter_mut().find(is_host).filter(|_| !small.atoms.is_empty()) {
                Some(large) => large.members.extend(small.members),
                None => kept.push(small),
            }
        }
        kept
    }
}
