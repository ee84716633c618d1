//! Finds the few facts that tell failing inputs from passing ones, and the rule behind each.
//!
//! A fact is worth as much as it narrows the failures down. If 10 of 1,000 inputs fail, and the 20
//! with `offset-high` include all 10, that fact makes failure 50 times as likely and is worth
//! 10 × ln 50. `sdn`, which 400 inputs have, is worth 10 × ln 2.5 at the most.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::evidence::{Observation, Stratum};
use crate::harness::trial::Way;
use crate::pipeline::examiner::Fact;

/// Two groups become one if a single rule keeps this share of their worth. The share rises to the
/// second figure as both groups' facts come to fail every time, since each then needs no other.
const SHARE_TO_MERGE: (f64, f64) = (0.4, 0.85);
const DOUBT_TO_MERGE: f64 = 0.1;
/// A fact is sure if this share of the inputs that have it fail.
const SURE: f64 = 0.9;
/// What a second cause, and each further case of one rule, must be worth to be believed.
const COST_OF_A_CAUSE: f64 = 4.0;
const COST_OF_A_DETAIL: f64 = 1.5;
/// A rule can be a group's only if this share of its members rests on it.
const COVER: f64 = 0.85;
/// How much it counts that the vectors written for a rule fail. It falls to the second figure as
/// some fact comes to predict failure every time.
const WEIGHT_OF_PURPOSE: (f64, f64) = (0.6, 0.02);
/// A second rule is named too if it is worth this share of the first.
const RUNNER_UP: f64 = 0.9;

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

/// The pool, by fact.
struct Table<'a> {
    pool: &'a [Observation],
    /// The passing inputs that have each fact.
    passing: HashMap<&'a Fact, BTreeMap<Stratum, usize>>,
    passed: BTreeMap<Stratum, usize>,
}

/// Some cases of one rule, and what they explain.
struct Explanation {
    atoms: Vec<Fact>,
    worth: f64,
    /// The share of the inputs with these facts that fail.
    certainty: f64,
    covered: usize,
}

/// The largest group first.
pub(super) fn groups(pool: &[Observation]) -> Vec<Group> {
    let table = Table::new(pool);
    let failing = (0..pool.len()).filter(|&at| pool[at].failure.is_some());
    let long: BTreeSet<_> = failing
        .clone()
        .map(|at| pool[at].stratum)
        .filter(|it| it.way == Way::Long)
        .map(|it| it.direction)
        .collect();
    // Where long input fails, a listed input that happens to be long is likely to fail alike.
    let is_long = |one: &Observation| {
        long.contains(&one.stratum.direction)
            && one.rank().is_some_and(|(_, size)| size >= SMALLEST_BUFFER)
    };
    let (whole, between_calls): (Vec<_>, Vec<_>) =
        failing.partition(|&at| pool[at].stratum.way == Way::Whole && !is_long(&pool[at]));
    let (invalid, valid): (Vec<_>, Vec<_>) =
        whole.into_iter().partition(|&at| pool[at].stratum.is_invalid);
    let mut groups = table.merge(table.cover(valid));
    let invalid = table.absorb(&mut groups, invalid);
    groups.extend(table.merge(table.cover(invalid)));
    let mut groups = table.join_by_rule(groups);
    groups.extend(table.by_way(between_calls));
    groups.sort_by_key(|group| Reverse(group.members.len()));
    groups
}

fn between((from, to): (f64, f64), share: f64) -> f64 {
    from + (to - from) * share
}

impl Group {
    fn new(atoms: Vec<Fact>, members: Vec<usize>) -> Self {
        Self { atoms, clauses: Vec::new(), members }
    }
}

impl<'a> Table<'a> {
    fn new(pool: &'a [Observation]) -> Self {
        let failing: BTreeSet<_> =
            pool.iter().filter(|one| one.failure.is_some()).map(|one| one.stratum).collect();
        let mut table = Self { pool, passing: HashMap::new(), passed: BTreeMap::new() };
        for one in pool.iter().filter(|one| one.failure.is_none() && failing.contains(&one.stratum))
        {
            *table.passed.entry(one.stratum).or_default() += 1;
            for fact in one.facts.iter() {
                *table.passing.entry(fact).or_default().entry(one.stratum).or_default() += 1;
            }
        }
        table
    }

    fn suspects(&self, at: usize) -> impl Iterator<Item = &'a Fact> + use<'a> {
        self.pool[at].failure.iter().flat_map(|failure| failure.suspects.iter())
    }

    /// The failures among `members` that each fact can be blamed for.
    fn holders(&self, members: &[usize]) -> BTreeMap<&'a Fact, Vec<usize>> {
        let mut holders: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &at in members {
            self.suspects(at).for_each(|fact| holders.entry(fact).or_default().push(at));
        }
        holders
    }

    fn by_stratum(&self, places: &[usize]) -> BTreeMap<Stratum, usize> {
        let mut counts = BTreeMap::new();
        places.iter().for_each(|&at| *counts.entry(self.pool[at].stratum).or_default() += 1);
        counts
    }

    /// The worth and the certainty of blaming `fact` for its `holders`, among `all` failures.
    fn weigh(&self, fact: &Fact, holders: &[usize], all: &BTreeMap<Stratum, usize>) -> (f64, f64) {
        let rate = |failed: usize, passed: usize| failed as f64 / (failed + passed) as f64;
        let (mut worth, mut passed_in_all) = (0.0, 0);
        for (stratum, failed) in self.by_stratum(holders) {
            let passed = self
                .passing
                .get(fact)
                .and_then(|counts| counts.get(&stratum))
                .copied()
                .unwrap_or(0);
            // One pass is supposed, so that a stratum in which all fail still favours some facts.
            let usual = rate(all[&stratum], self.passed.get(&stratum).unwrap_or(&0) + 1);
            worth += failed as f64 * (rate(failed, passed) / usual).ln();
            passed_in_all += passed;
        }
        (worth, rate(holders.len(), passed_in_all + 1))
    }

    /// Takes the fact of the most worth, sets its failures aside, and goes on with the rest.
    fn cover(&self, mut rest: Vec<usize>) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        while !rest.is_empty() {
            let all = self.by_stratum(&rest);
            let weighed = self.holders(&rest).into_iter().map(|(fact, holders)| {
                let (worth, certainty) = self.weigh(fact, &holders, &all);
                // Sure facts come first, since groups are merged later but never split.
                (worth * if worth > 0.0 { certainty } else { 1.0 }, fact, holders)
            });
            // Among equals, a plain fact comes before its narrowed ones.
            let best = weighed.rev().max_by(|one, other| one.0.total_cmp(&other.0));
            let (atoms, members) = match best {
                Some((_, fact, holders)) => (vec![fact.clone()], holders),
                None => {
                    let key = |at: usize| (self.pool[at].stratum.direction, self.stage(at));
                    (
                        Vec::new(),
                        rest.iter().copied().filter(|&at| key(at) == key(rest[0])).collect(),
                    )
                }
            };
            rest.retain(|at| members.binary_search(at).is_err());
            let clause = |atoms: &[Fact]| atoms.first().map(|atom| atom.clause);
            match groups
                .iter_mut()
                .find(|group| !atoms.is_empty() && clause(&group.atoms) == clause(&atoms))
            {
                Some(group) => {
                    group.atoms.extend(atoms);
                    group.members.extend(members);
                }
                None => groups.push(Group::new(atoms, members)),
            }
        }
        groups
    }

    /// The stage at which an output was seen to go wrong.
    fn stage(&self, at: usize) -> Option<&'static str> {
        Some(self.pool[at].failure.as_ref()?.difference.as_ref()?.stage)
    }

    /// How well each rule explains `members`: as a whole, or by some of its cases.
    fn explanations(
        &self,
        members: &[usize],
        all: &BTreeMap<Stratum, usize>,
    ) -> BTreeMap<&'static str, Explanation> {
        let holders = self.holders(members);
        let mut explanations = BTreeMap::new();
        for (plain, covered) in holders.iter().filter(|(fact, _)| fact.detail.is_none()) {
            if (covered.len() as f64) < COVER * members.len() as f64 {
                continue;
            }
            let (worth, certainty) = self.weigh(plain, covered, all);
            let whole = Explanation {
                atoms: vec![(*plain).clone()],
                worth,
                certainty,
                covered: covered.len(),
            };
            let details = holders
                .iter()
                .filter(|(fact, _)| fact.clause == plain.clause && fact.detail.is_some());
            let narrowed = self.by_details(plain, covered.clone(), details.collect(), all);
            explanations
                .insert(plain.clause, if narrowed.worth > whole.worth { narrowed } else { whole });
        }
        explanations
    }

    /// Covers the failures with narrowed facts of one rule, and what is left with the rule itself.
    fn by_details(
        &self,
        plain: &Fact,
        mut rest: Vec<usize>,
        details: Vec<(&&Fact, &Vec<usize>)>,
        all: &BTreeMap<Stratum, usize>,
    ) -> Explanation {
        let covered = rest.len();
        let mut found = Explanation { atoms: Vec::new(), worth: 0.0, certainty: 0.0, covered };
        let (usual, certainty) = self.weigh(plain, &rest, all);
        let usual = usual / covered as f64;
        // What each of a fact's failures is worth beyond what the rule as a whole makes it.
        let details: Vec<_> = details
            .into_iter()
            .map(|(fact, holders)| {
                let (worth, certainty) = self.weigh(fact, holders, all);
                let holders: BTreeSet<_> = holders.iter().collect();
                (*fact, worth / holders.len() as f64, certainty, holders)
            })
            .collect();
        while !rest.is_empty() {
            let gains = details.iter().map(|detail| {
                let count = rest.iter().filter(|at| detail.3.contains(at)).count() as f64;
                (count * (detail.1 - usual), count, detail)
            });
            match gains.max_by(|one, other| one.0.total_cmp(&other.0)) {
                Some((gain, count, (fact, each, certainty, holders)))
                    if gain > COST_OF_A_DETAIL =>
                {
                    found.atoms.push((*fact).clone());
                    found.worth += count * each - COST_OF_A_DETAIL;
                    found.certainty += certainty * count / covered as f64;
                    rest.retain(|at| !holders.contains(at));
                }
                _ => break,
            }
        }
        if !rest.is_empty() {
            let (worth, _) = self.weigh(plain, &rest, all);
            found.atoms.push(plain.clone());
            found.worth += worth;
            found.certainty += certainty * rest.len() as f64 / covered as f64;
        }
        found
    }

    fn best(&self, members: &[usize], all: &BTreeMap<Stratum, usize>) -> Option<Explanation> {
        self.explanations(members, all)
            .into_values()
            .max_by(|one, other| one.worth.total_cmp(&other.worth))
    }

    /// Joins groups for as long as one rule explains two of them almost as well as their own do.
    fn merge(&self, mut groups: Vec<Group>) -> Vec<Group> {
        groups.sort_by_key(|group| Reverse(group.members.len()));
        let mut small = 1;
        while small < groups.len() {
            let joined = (0..small)
                .filter_map(|large| Some((self.joined(&groups[large], &groups[small])?, large)));
            match joined.max_by(|one, other| one.0.0.total_cmp(&other.0.0)) {
                Some(((_, group), large)) => {
                    groups[large] = group;
                    groups.remove(small);
                    small = 1;
                }
                None => small += 1,
            }
        }
        groups
    }

    /// Whether each of the other group's inputs has a fact with which the first fails every time.
    /// They would fail without a second fault, whatever their outputs seem to show.
    fn explains_away(&self, one: &Group, other: &Group) -> bool {
        let is_sure = |atom: &&Fact| {
            let failed =
                one.members.iter().filter(|&&at| self.pool[at].facts.contains(atom)).count();
            let passed: usize = self.passing.get(atom).map_or(0, |counts| counts.values().sum());
            failed as f64 >= SURE * (failed + passed + 1) as f64
        };
        let sure: Vec<_> = one.atoms.iter().filter(is_sure).collect();
        let strata = self.by_stratum(&one.members);
        let mut others = other.members.iter().map(|&at| &self.pool[at]);
        others.all(|it| {
            strata.contains_key(&it.stratum) && sure.iter().any(|atom| it.facts.contains(atom))
        })
    }

    /// The two as one group, and by what margin that is the better account.
    fn joined(&self, one: &Group, other: &Group) -> Option<(f64, Group)> {
        let members = [&one.members[..], &other.members].concat();
        let all = self.by_stratum(&members);
        if self.explains_away(one, other) {
            return Some((f64::MAX, Group::new(one.atoms.clone(), members)));
        }
        let stages: BTreeSet<_> = members.iter().map(|&at| self.stage(at)).collect();
        let together = self.best(&members, &all).filter(|together| {
            // The larger group must not outvote the smaller.
            let has = |at: &&usize| {
                self.suspects(**at).any(|fact| fact.clause == together.atoms[0].clause)
            };
            other.members.iter().filter(has).count() as f64 >= COVER * other.members.len() as f64
        });
        if stages.len() == 1 && !stages.contains(&None) {
            let atoms = together.map_or([&one.atoms[..], &other.atoms].concat(), |it| it.atoms);
            return Some((f64::INFINITY, Group::new(atoms, members)));
        }
        let together = together?;
        let apart = [one, other].map(|group| self.best(&group.members, &all));
        let worth: f64 = apart.iter().flatten().map(|it| it.worth.max(0.0)).sum();
        let certainty =
            apart.iter().map(|it| it.as_ref().map_or(0.0, |it| it.certainty)).fold(1.0, f64::min);
        let share = between(SHARE_TO_MERGE, certainty);
        let margin = together.worth - share * worth + COST_OF_A_CAUSE;
        // Facts that fail nearly every time are not given up for one that often passes.
        let stays_sure = together.certainty >= certainty.powi(3) - DOUBT_TO_MERGE;
        (margin > 0.0 && stays_sure).then(|| (margin, Group::new(together.atoms, members)))
    }

    /// A fault that misreads valid input misreads damaged input too. Gives the failures that are left.
    fn absorb(&self, groups: &mut [Group], mut invalid: Vec<usize>) -> Vec<usize> {
        invalid.retain(|&at| {
            let one = &self.pool[at];
            let explains = |group: &&mut Group| {
                group
                    .members
                    .iter()
                    .any(|&member| self.pool[member].stratum.direction == one.stratum.direction)
                    && (group.atoms.is_empty()
                        || group.atoms.iter().any(|atom| one.facts.contains(atom)))
            };
            groups.iter_mut().find(explains).map(|group| group.members.push(at)).is_none()
        });
        invalid
    }

    /// A fault in the handling of pieces or buffers breaks many rules alike, and is still one.
    fn by_way(&self, failing: Vec<usize>) -> Vec<Group> {
        let mut by_way: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for at in failing {
            let Stratum { direction, way, .. } = self.pool[at].stratum;
            // A fault at the end of a buffer shows in pieces and in long input alike.
            by_way
                .entry((
                    direction,
                    if matches!(way, Way::Long | Way::Whole) { Way::Pieces } else { way },
                ))
                .or_default()
                .push(at);
        }
        let mut groups: Vec<_> =
            by_way.into_values().map(|members| Group::new(Vec::new(), members)).collect();
        groups.iter_mut().for_each(|group| self.name(group));
        groups
    }

    /// Names each group's rules, and joins those that blame the same one.
    fn join_by_rule(&self, groups: Vec<Group>) -> Vec<Group> {
        let mut joined: Vec<Group> = Vec::new();
        for mut group in groups {
            self.name(&mut group);
            let same = |other: &&mut Group| {
                !group.clauses.is_empty() && other.clauses.first() == group.clauses.first()
            };
            match joined.iter_mut().find(same) {
                Some(other) => {
                    other.atoms.extend(group.atoms);
                    other.members.extend(group.members);
                }
                None => joined.push(group),
            }
        }
        joined
    }

    fn name(&self, group: &mut Group) {
        let kind = |at: usize| (self.pool[at].stratum.is_invalid, self.pool[at].stratum.way);
        let first = group.members.iter().copied().min_by_key(|&at| self.pool[at].rank()).map(kind);
        let is_like_first = |at: &usize| Some(kind(*at)) == first;
        let members: Vec<_> = group.members.iter().copied().filter(is_like_first).collect();
        let all = self.by_stratum(&members);
        // For each rule, the share of the vectors written for it that are in the group.
        let purpose = |clause: &str| {
            let is_for =
                |one: &&Observation| one.purpose == Some(clause) && all.contains_key(&one.stratum);
            let failed = members.iter().map(|&at| &self.pool[at]).filter(is_for).count();
            let passed =
                self.pool.iter().filter(|one| one.failure.is_none()).filter(is_for).count();
            failed as f64 / (failed + passed + 1) as f64
        };
        let explanations = self.explanations(&members, &all);
        let certainty = explanations.values().map(|it| it.certainty).fold(0.0, f64::max);
        let weight = between(WEIGHT_OF_PURPOSE, certainty);
        let score = |(clause, explanation): (&'static str, Explanation)| {
            let cover = explanation.covered as f64 / members.len() as f64;
            let worth = (explanation.worth.max(0.0) + 1.0) * cover.powi(3);
            (worth * (1.0 + weight * purpose(clause)), clause)
        };
        let mut ranked: Vec<_> = explanations.into_iter().map(score).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let close = ranked.iter().take(2).filter(|(score, _)| *score >= RUNNER_UP * ranked[0].0);
        group.clauses = close.map(|(_, clause)| *clause).collect();
        if group.clauses.is_empty() {
            group.clauses.extend(group.atoms.first().map(|atom| atom.clause));
        }
    }
}
