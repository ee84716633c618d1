//! Names the rule behind each cluster.

use super::cluster::Cluster;
use super::merge::between;
use super::{are_one_rule, in_one_call};
use crate::harness::diagnosis::evidence::SMALLEST_BUFFER;
use crate::harness::diagnosis::table::{Explanation, Table, commonest};
use crate::harness::trial::Way;
use crate::pipeline::facts::Detail;

/// How much it counts that the vectors written for a rule fail. It falls to the second figure as
/// some fact comes to predict failure every time.
const WEIGHT_OF_PURPOSE: (f64, f64) = (0.6, 0.02);
/// Between rules of like worth, it counts that one's facts fail more surely, that it needs fewer of
/// them, and that its family describes the case in words, since some class of values always fits.
const WEIGHT_OF_CERTAINTY: f64 = 0.6;
const WEIGHT_OF_BREVITY: f64 = 0.05;
const DESCRIBED: f64 = 1.03;
/// A second rule is named too if it is worth this share of the first.
const RUNNER_UP: f64 = 0.9;

impl Table {
    /// Names each cluster's rules, and joins those that blame the same one or its twin.
    pub(super) fn join_by_rule(&self, clusters: Vec<Cluster>) -> Vec<Cluster> {
        let way = |cluster: &Cluster| in_one_call(self.stratum(cluster.members[0]).way);
        let mut joined: Vec<Cluster> = Vec::new();
        for mut cluster in clusters {
            (cluster.clauses, cluster.suspects) = self.rules(&cluster);
            let is_same = |known: &&mut Cluster| match (&known.clauses[..], &cluster.clauses[..]) {
                ([one, ..], [other, ..]) if way(known) == way(&cluster) => {
                    are_one_rule(self.twins, one, other)
                }
                _ => false,
            };
            match joined.iter_mut().find(is_same) {
                Some(known) => {
                    if known.clauses[0] != cluster.clauses[0] {
                        known.clauses = vec![known.clauses[0], cluster.clauses[0]];
                    }
                    known.take_in(cluster);
                }
                None => joined.push(cluster),
            }
        }
        joined
    }

    /// The rules to name, and all that could be to blame.
    fn rules(&self, cluster: &Cluster) -> (Vec<&'static str>, Vec<&'static str>) {
        let kind = |at: usize| (self.stratum(at).is_invalid, self.stratum(at).way);
        let all = cluster.members.iter().copied();
        let first = all.clone().min_by_key(|&at| (kind(at).0, self.failures[at].size)).map(kind);
        let members: Vec<_> = all.clone().filter(|&at| Some(kind(at)) == first).collect();
        // A long input has the facts of a short one that passes, so only its purpose tells.
        let is_long = members.iter().all(|&at| self.failures[at].size >= SMALLEST_BUFFER);
        let long = all.filter(|&at| {
            kind(at).1 == Way::Long
                && first.is_some_and(|(_, way)| way == Way::Long || way == Way::Whole && is_long)
        });
        if let Some(purpose) = commonest(long.filter_map(|at| self.failures[at].purpose)) {
            return (vec![purpose], vec![purpose]);
        }
        let explanations = self.explanations(&members, &self.by_stratum(&members));
        let certainty = explanations.iter().map(|it| it.certainty).fold(0.0, f64::max);
        let weight = between(WEIGHT_OF_PURPOSE, certainty);
        let score = |it: Explanation| {
            let worth = (it.worth.max(0.0) + 1.0) * it.cover.powi(5) * it.suspicion.sqrt();
            let is_described = matches!(self.facts[it.atoms[0]].detail, Some(Detail::Words(_)));
            let simplicity = (it.atoms.len() as f64).powf(-WEIGHT_OF_BREVITY)
                * if is_described { DESCRIBED } else { 1.0 };
            let worth = worth * simplicity * (WEIGHT_OF_CERTAINTY * it.certainty).exp();
            (worth * (1.0 + weight * self.purpose(it.clause, &cluster.members)), it.clause)
        };
        let mut ranked: Vec<_> = explanations.into_iter().map(score).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let close = ranked.iter().take(2).filter(|(score, _)| *score >= RUNNER_UP * ranked[0].0);
        let own = cluster.rule(self).filter(|_| ranked.is_empty());
        let named = close.map(|(_, clause)| *clause).chain(own).collect();
        (named, ranked.into_iter().map(|(_, clause)| clause).collect())
    }
}
