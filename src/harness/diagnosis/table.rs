//! The evidence by fact, and how well a rule explains some of the failures.
//!
//! A fact is worth as much as it narrows the failures down. If 10 of 1,000 inputs fail, and the 20
//! with `offset-high` include all 10, that fact makes failure 50 times as likely and is worth
//! 10 × ln 50. `sdn`, which 400 inputs have, is worth 10 × ln 2.5 at the most.
//!
//! *Surprise* looks at the inputs that pass as well. If the failures are put down to `offset-high`,
//! each of its 20 inputs was the toss of a coin, and the surprise is about 20 × ln 2. A fact that
//! only those 10 have would leave almost none.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;
use std::sync::Arc;

use super::evidence::{Observation, Stratum};
use crate::pipeline::facts::Fact;

/// What each further case of one rule must be worth to be believed.
const COST_OF_A_DETAIL: f64 = 2.0;
/// The surprise that it costs to call on one more fact, since some fact always fits by chance.
const SURPRISE_OF_A_FACT: f64 = 3.0;
/// A rule can explain some failures only if this share of them rests on it.
pub(super) const COVER: f64 = 0.85;

/// A place in [`Table::facts`].
pub(super) type FactId = usize;

/// Only the facts and strata of failures are kept, since nothing else can be blamed.
pub(super) struct Table {
    /// In order, so that a rule's narrowed facts follow its plain one.
    pub facts: Vec<Fact>,
    pub strata: Vec<Stratum>,
    pub failures: Vec<Failed>,
    /// See [`Examiner::twins`](crate::pipeline::examiner::Examiner::twins).
    pub twins: &'static [[&'static str; 2]],
    /// For each stratum.
    passed: Vec<Passed>,
}

/// The inputs of one stratum that pass, numbered from 0.
#[derive(Clone)]
struct Passed {
    count: usize,
    /// For each fact, those that have it.
    with: Vec<Vec<usize>>,
    /// For each rule, how many are vectors written for it.
    written_for: HashMap<&'static str, usize>,
}

pub(super) struct Failed {
    /// Its place in the pool.
    pub place: usize,
    pub stratum: usize,
    pub facts: Vec<FactId>,
    pub suspects: Vec<FactId>,
    pub stage: Option<&'static str>,
    pub purpose: Option<&'static str>,
    pub size: usize,
}

/// A rule, or some of its cases, as the reason for some failures.
#[derive(Clone)]
pub(super) struct Explanation {
    pub clause: &'static str,
    pub atoms: Vec<FactId>,
    pub worth: f64,
    /// The share of the inputs with these facts that fail.
    pub certainty: f64,
    /// The share of the failures that rest on the rule.
    pub cover: f64,
    /// The share whose answers do not rule it out.
    pub suspicion: f64,
}

/// Among equals, the last.
pub(super) fn commonest<T: PartialEq>(items: impl Iterator<Item = T> + Clone) -> Option<T> {
    items.clone().max_by_key(|item| items.clone().filter(|other| other == item).count())
}

impl Table {
    pub fn new(pool: &[Observation]) -> Self {
        let failing = || {
            pool.iter().enumerate().filter_map(|(at, one)| Some((at, one, one.failure.as_ref()?)))
        };
        let count =
            pool.iter().filter_map(|one| one.numbers.iter().max()).max().map_or(0, |it| it + 1);
        let mut by_number = vec![None; count];
        for (_, one, _) in failing() {
            one.facts
                .iter()
                .zip(&*one.numbers)
                .for_each(|(fact, &at)| by_number[at] = Some((fact, at)));
        }
        let mut facts: Vec<_> = by_number.into_iter().flatten().collect();
        facts.sort_unstable();
        let mut ids = vec![None; count];
        facts.iter().enumerate().for_each(|(id, &(_, number))| ids[number] = Some(id));
        let strata =
            Vec::from_iter(failing().map(|(_, one, _)| one.stratum).collect::<BTreeSet<_>>());
        let twins = failing().next().map(|(_, _, one)| one.trial.request().examiner().twins());
        let none =
            Passed { count: 0, with: vec![Vec::new(); facts.len()], written_for: HashMap::new() };
        let mut table = Self {
            failures: Vec::new(),
            twins: twins.unwrap_or_default(),
            passed: vec![none; strata.len()],
            facts: facts.into_iter().map(|(fact, _)| fact.clone()).collect(),
            strata,
        };
        for (place, one) in pool.iter().enumerate() {
            let Ok(stratum) = table.strata.binary_search(&one.stratum) else { continue };
            let facts = one.numbers.iter().filter_map(|&number| ids[number]);
            match &one.failure {
                Some(failure) => table.failures.push(Failed {
                    place,
                    stratum,
                    facts: facts.clone().collect(),
                    suspects: match Arc::ptr_eq(&failure.suspects, &one.facts) {
                        true => facts.collect(),
                        false => failure
                            .suspects
                            .iter()
                            .filter_map(|it| table.facts.binary_search(it).ok())
                            .collect(),
                    },
                    stage: failure.difference.as_ref().map(|difference| difference.stage),
                    purpose: one.purpose,
                    size: failure.trial.size(),
                }),
                None => {
                    let passed = &mut table.passed[stratum];
                    facts.for_each(|fact| passed.with[fact].push(passed.count));
                    passed.count += 1;
                    if let Some(rule) = one.purpose {
                        *passed.written_for.entry(rule).or_default() += 1;
                    }
                }
            }
        }
        table
    }

    pub fn stratum(&self, failure: usize) -> Stratum {
        self.strata[self.failures[failure].stratum]
    }

    pub fn has(&self, failure: usize, fact: FactId) -> bool {
        self.failures[failure].facts.binary_search(&fact).is_ok()
    }

    pub fn has_any(&self, failure: usize, facts: &[FactId]) -> bool {
        facts.iter().any(|&fact| self.has(failure, fact))
    }

    pub fn rests_on(&self, failure: usize, clause: &'static str) -> bool {
        self.facts.binary_search(&Fact::plain(clause)).is_ok_and(|plain| self.has(failure, plain))
    }

    /// How many inputs with this fact pass.
    pub fn passing_with(&self, fact: FactId) -> usize {
        self.passed.iter().map(|passed| passed.with[fact].len()).sum()
    }

    /// The share of `members` among themselves and the passing inputs like them with any of `facts`.
    pub fn certainty(&self, members: &[usize], facts: &[FactId]) -> f64 {
        let strata = self.by_stratum(members).into_iter().zip(&self.passed).filter(|it| it.0 > 0);
        let with_any = |(_, passed): (usize, &Passed)| {
            BTreeSet::from_iter(facts.iter().flat_map(|&fact| &passed.with[fact])).len()
        };
        members.len() as f64 / (members.len() + strata.map(with_any).sum::<usize>() + 1) as f64
    }

    /// Whether a failure rests on the rule of one of these facts, as few of its like do that pass.
    pub fn has_rare_rule(&self, failure: usize, facts: &[FactId]) -> bool {
        let passed = &self.passed[self.failures[failure].stratum];
        facts.iter().any(|&fact| {
            let plain = self.facts.partition_point(|it| *it < Fact::plain(self.facts[fact].clause));
            self.has(failure, plain) && 3 * passed.with[plain].len() < passed.count
        })
    }

    /// The failures among `members` under each of the facts that `of` gives for them.
    pub fn holders(
        &self,
        members: &[usize],
        of: impl Fn(&Failed) -> &[FactId],
    ) -> BTreeMap<FactId, Vec<usize>> {
        let mut holders = vec![Vec::new(); self.facts.len()];
        for &at in members {
            of(&self.failures[at]).iter().for_each(|&fact| holders[fact].push(at));
        }
        holders.into_iter().enumerate().filter(|(_, holders)| !holders.is_empty()).collect()
    }

    pub fn by_stratum(&self, members: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; self.strata.len()];
        members.iter().for_each(|&at| counts[self.failures[at].stratum] += 1);
        counts
    }

    /// The worth and the certainty of blaming `fact` for its `holders`, among `all` failures.
    pub fn weigh(&self, fact: FactId, holders: &[usize], all: &[usize]) -> (f64, f64) {
        let rate = |failed: usize, passed: usize| failed as f64 / (failed + passed) as f64;
        let (mut worth, mut passed_in_all) = (0.0, 0);
        for (stratum, failed) in
            self.by_stratum(holders).into_iter().enumerate().filter(|(_, failed)| *failed > 0)
        {
            let passed = self.passed[stratum].with[fact].len();
            // One pass is supposed, so that a stratum in which all fail still favours some facts.
            let usual = rate(all[stratum], self.passed[stratum].count + 1);
            worth += failed as f64 * (rate(failed, passed) / usual).ln();
            passed_in_all += passed;
        }
        (worth, rate(holders.len(), passed_in_all + 1))
    }

    /// How surprising it is that just these `members` fail, if each input is put down to the first of
    /// the `atoms` that it has, and those with none to chance.
    pub fn surprise(&self, members: &[usize], atoms: &[FactId]) -> f64 {
        let mut rest = members.to_vec();
        let mut is_left: Vec<_> = self.passed.iter().map(|all| vec![true; all.count]).collect();
        let mut surprise = 0.0;
        for atom in atoms.iter().copied().map(Some).chain([None]) {
            let holds = |at: &mut usize| atom.is_none_or(|atom| self.has(*at, atom));
            let taken: Vec<_> = rest.extract_if(.., holds).collect();
            surprise += if taken.is_empty() { 0.0 } else { SURPRISE_OF_A_FACT };
            let strata = self.by_stratum(&taken).into_iter().zip(&self.passed).zip(&mut is_left);
            for ((failed, passed), is_left) in strata.filter(|((failed, _), _)| *failed > 0) {
                let passed = match atom {
                    Some(atom) => {
                        passed.with[atom].iter().filter(|&&at| mem::take(&mut is_left[at])).count()
                    }
                    None => is_left.iter().filter(|&&is_left| is_left).count(),
                };
                // One more pass is supposed, so that no fact is certain.
                let rate = failed as f64 / (failed + passed + 1) as f64;
                surprise -= failed as f64 * rate.ln() + passed as f64 * (1.0 - rate).ln();
            }
        }
        surprise
    }

    /// How well each rule explains `members`: as a whole, or by some of its cases.
    pub fn explanations(&self, members: &[usize], all: &[usize]) -> Vec<Explanation> {
        let holders = self.holders(members, |failure| &failure.facts);
        let suspected = self.holders(members, |failure| &failure.suspects);
        let share = |count: usize| count as f64 / members.len() as f64;
        let rules = holders.iter().filter(|(fact, held)| {
            self.facts[**fact].detail.is_none() && share(held.len()) >= COVER
        });
        let explanation = |(&plain, held): (&FactId, &Vec<usize>)| {
            let (clause, (worth, certainty)) =
                (self.facts[plain].clause, self.weigh(plain, held, all));
            let (cover, suspicion) = (share(held.len()), share(suspected.get(&plain)?.len()));
            let whole =
                Explanation { clause, atoms: vec![plain], worth, certainty, cover, suspicion };
            let details = holders
                .range(plain + 1..)
                .take_while(|(fact, _)| self.facts[**fact].clause == clause);
            let narrowed = self.by_details(&whole, held, details, all);
            Some(if narrowed.worth > whole.worth { narrowed } else { whole })
        };
        rules.filter_map(explanation).collect()
    }

    /// Covers the failures with narrowed facts of one rule, and what is left with the rule itself.
    fn by_details<'a>(
        &self,
        whole: &Explanation,
        held: &[usize],
        details: impl Iterator<Item = (&'a FactId, &'a Vec<usize>)>,
        all: &[usize],
    ) -> Explanation {
        let mut found = Explanation { atoms: Vec::new(), worth: 0.0, certainty: 0.0, ..*whole };
        let (count, mut rest) = (held.len() as f64, held.to_vec());
        let weighed = details.map(|(&fact, holders)| {
            let (worth, certainty) = self.weigh(fact, holders, all);
            (fact, worth / holders.len() as f64, certainty)
        });
        let mut details: Vec<_> =
            weighed.filter(|(_, each, _)| *each > whole.worth / count).collect();
        loop {
            // What a fact's failures are worth beyond what the rule as a whole makes them.
            let gain = |&(fact, each, _): &(FactId, f64, f64)| {
                rest.iter().filter(|&&at| self.has(at, fact)).count() as f64
                    * (each - whole.worth / count)
            };
            let mut gains: Vec<_> = details.iter().map(|detail| (gain(detail), *detail)).collect();
            gains.retain(|(gain, _)| *gain > COST_OF_A_DETAIL);
            let Some(&(_, (fact, each, certainty))) =
                gains.iter().max_by(|one, other| one.0.total_cmp(&other.0))
            else {
                break;
            };
            let taken = rest.extract_if(.., |at| self.has(*at, fact)).count() as f64;
            found.atoms.push(fact);
            found.worth += taken * each - COST_OF_A_DETAIL;
            found.certainty += certainty * taken / count;
            details = gains.into_iter().map(|(_, detail)| detail).collect();
        }
        if !rest.is_empty() {
            found.atoms.extend(&whole.atoms);
            found.worth += self.weigh(whole.atoms[0], &rest, all).0;
            found.certainty += whole.certainty * rest.len() as f64 / count;
        }
        found
    }

    /// For one rule, the share of the vectors written for it that are among `members`.
    pub fn purpose(&self, clause: &str, members: &[usize]) -> f64 {
        let failed =
            members.iter().filter(|&&at| self.failures[at].purpose == Some(clause)).count();
        let strata = self
            .by_stratum(members)
            .into_iter()
            .zip(&self.passed)
            .filter(|(failed, _)| *failed > 0);
        let passed: usize = strata.filter_map(|(_, passed)| passed.written_for.get(clause)).sum();
        failed as f64 / (failed + passed + 1) as f64
    }
}
