//! Finds the slips with which a model answers as a subject does, in one codec and direction.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::specimen::Specimen;
use crate::harness::diagnosis::evidence::Observation;
use crate::harness::exam::is_interrupted;
use crate::pipeline::model::{Clue, Fit, Slip, slips_at};

/// How many sites one search may pass in all. It is a count and not a time, so that a run repeats.
const BUDGET: u64 = 20_000_000;
/// The most failures and the most right answers that are replayed.
const FAILING: usize = 300;
const PASSING: usize = 400;
/// An input of more bytes than the first figure, or that passes more sites than the second, is large.
pub(super) const SMALL: (usize, u64) = (1000, 8000);
const LARGE: usize = 6;
/// How many failures a slip is first tried on, and how many right answers.
const SAMPLE: usize = 20;
const FIRST_PASSING: usize = 6;
/// Of so many right answers, one more may take the model too long to give.
const PASSING_PER_SLOW: usize = 10;
/// How many slips of one clause and one fit are tried on all the right answers, of those that explain as much.
const PER_CLAUSE: usize = 2;
/// Slips of more clauses than this that all explain as much show only that the answers tell little.
const MOST_TIED: usize = 3;
/// A slip that explains this much may spoil one right answer, which may be right by two wrongs.
const SCORE_TO_SPARE: usize = 12;
/// How many of a group's failures may be searched in vain, or with only a picked slip to show for it.
const SEEDS: usize = 3;

/// A slip that explains some failures, and those of other clauses that explain them as well.
#[derive(Debug, Clone)]
pub(super) struct Account {
    pub planted: Slip,
    /// One for each clause, the plainest first.
    pub slips: Vec<Slip>,
    /// The places in the pool of the failures that it explains, with the accounts before it.
    pub explained: BTreeSet<usize>,
    /// How many of those have an output. Many slips lead to a rejection, so only these are proof.
    pub outputs: usize,
    /// The failures whose result it changes, but not to the subject's.
    pub touched: BTreeSet<usize>,
}

impl Account {
    pub fn rests_on_outputs(&self) -> bool {
        2 * self.outputs >= self.explained.len()
    }
}

pub(super) struct Search<'a> {
    pool: &'a [Observation],
    /// Those that are not explained yet, the smallest first.
    failing: Vec<Specimen>,
    /// Failures that are too dear to search by. They are only replayed with the slips that are found.
    large: Vec<Specimen>,
    /// Those that have refuted a slip come first, as they are likely to refute the next.
    passing: Vec<Specimen>,
    /// The places of all the failures that are replayed.
    pub replayed: BTreeSet<usize>,
    pub accounts: Vec<Account>,
    work: u64,
}

/// At most `most` of the items: the first half of that number, and the others from all the rest.
fn spread<T>(mut items: Vec<T>, most: usize) -> Vec<T> {
    let rest = items.split_off(items.len().min(most / 2));
    let step = rest.len().div_ceil(most / 2).max(1);
    items.extend(rest.into_iter().step_by(step));
    items
}

/// Between rejections, so small a lead is chance.
fn is_near(score: usize, top: usize) -> bool {
    10 * score >= 9 * top
}

impl<'a> Search<'a> {
    /// `places` are those of the observations in one codec and direction.
    pub fn new(pool: &'a [Observation], mut places: Vec<usize>) -> Self {
        let size = |at: usize| pool[at].case.request.input.len();
        places.retain(|&at| Specimen::can_replay(&pool[at]));
        places.sort_by_key(|&at| size(at));
        let (mut failing, mut passing): (Vec<_>, Vec<_>) =
            places.into_iter().partition(|&at| pool[at].failure.is_some());
        let specimens = |places, most| {
            let chosen = spread(places, most).into_iter();
            Vec::from_iter(chosen.filter_map(|at| Specimen::of(&pool[at], at)))
        };
        let large = failing.extract_if(.., |at| size(*at) > SMALL.0);
        let mut large = specimens(large.filter(|&at| pool[at].outcome.is_some()).collect(), LARGE);
        let mut failing = specimens(failing, FAILING);
        large.extend(spread(failing.extract_if(.., |it| it.work > SMALL.1).collect(), LARGE));
        failing.sort_by_key(|it| (!it.is_valid, it.work));
        // A subject may refuse invalid input for a reason that the model lacks.
        passing.retain(|&at| {
            !failing.is_empty() && !pool[at].stratum.is_invalid && size(at) <= SMALL.0
        });
        let mut passing = specimens(passing, PASSING);
        passing.retain(|it| it.work <= SMALL.1);
        passing.sort_by_key(|it| it.work.abs_diff(2 * failing[0].work));
        let replayed = failing.iter().chain(&large).map(|it| it.place).collect();
        Self { pool, failing, large, passing, replayed, accounts: Vec::new(), work: 0 }
    }

    pub fn planted(&self) -> Vec<Slip> {
        self.accounts.iter().map(|account| account.planted).collect()
    }

    /// The slips that are planted, with one more.
    fn with(&self, slip: Slip) -> Vec<Slip> {
        [self.planted(), vec![slip]].concat()
    }

    fn has_budget(&self) -> bool {
        self.work < BUDGET && !is_interrupted()
    }

    /// Tries slips that explain failures in another codec or direction, as one table may serve both.
    pub fn try_out(&mut self, slips: &[Slip]) {
        if let Some(account) = self.best_of(slips.to_vec()) {
            self.plant(account);
        }
    }

    /// Searches from the smallest failures among `members`. Those with an output tell most.
    pub fn explain(&mut self, members: &[usize]) {
        let (mut tried, mut weak) = (Vec::new(), 0);
        let has_valid = members.iter().any(|&at| !self.pool[at].stratum.is_invalid);
        while weak < SEEDS && self.has_budget() {
            let is_open = |it: &Specimen| {
                // Invalid input may be accepted because it is misread as valid.
                let is_misread = !has_valid && it.has_output() && !it.lacks_only_a_check(&it.right);
                (it.is_valid || is_misread)
                    && members.contains(&it.place)
                    && !tried.contains(&it.place)
            };
            let open = (0..self.failing.len()).filter(|&at| is_open(&self.failing[at]));
            let (outputs, rejections): (Vec<_>, Vec<_>) =
                open.partition(|&at| self.failing[at].has_output());
            let is_last =
                outputs.is_empty() || (weak + 1 == SEEDS && rejections.len() > outputs.len());
            // The smallest may all be of one kind, which no slip explains.
            let seed = if is_last {
                rejections.first()
            } else {
                outputs.get(outputs.len() * weak / (2 * SEEDS))
            };
            let Some(&seed) = seed else { return };
            tried.push(self.failing[seed].place);
            let mut candidates = self.candidates(seed);
            candidates.retain(|it| !is_last || it.fit != Fit::PickedTwice);
            candidates.retain(|it| has_valid || (it.fit == Fit::Plain && it.is_common()));
            let account = self.best_of(candidates).filter(|it| it.explained.len() > 1);
            let account = account.filter(|it| 3 * it.explained.len() >= it.touched.len());
            weak += match &account {
                Some(found) if found.slips[0].fit == Fit::Plain && found.outputs > 1 => 0,
                _ if is_last => SEEDS,
                _ => 1,
            };
            account.into_iter().for_each(|account| self.plant(account));
        }
    }

    fn plant(&mut self, account: Account) {
        self.large.retain(|it| !account.explained.contains(&it.place));
        let explained = self.failing.extract_if(.., |it| account.explained.contains(&it.place));
        // No later slip may undo what this one explains.
        let explained = explained.filter(|it| it.is_valid && it.has_output()).collect();
        self.passing.extend(spread(explained, 4 * SAMPLE));
        self.accounts.push(account);
    }

    /// The slips that make the model give the subject's answer for one failure.
    fn candidates(&mut self, seed: usize) -> Vec<Slip> {
        let (mut slips, seed) = (self.planted(), &self.failing[seed]);
        let (result, log) = seed.watch(&slips);
        let one = &self.pool[seed.place];
        let request = &one.case.request;
        let output = one.failure.as_ref().and_then(|it| it.problem.output());
        let both = result.zip(seed.replay.target.as_ref());
        let mut clues =
            Vec::from_iter(both.and_then(|(ours, theirs)| Clue::between(&ours, theirs)));
        clues.extend(output.and_then(|it| request.examiner().clue(request, it)));
        let mut found = Vec::new();
        for alike in slips_at(&log.visits, &clues) {
            slips.push(alike[0]);
            if self.work < BUDGET && seed.is_given(&seed.attempt(&slips, &mut self.work)) {
                found.extend(alike);
            }
            slips.pop();
        }
        found
    }

    /// How many of the first `count` right answers it spoils, unless that is more than `spare`.
    fn spoiled(&mut self, slip: Slip, count: usize, spare: usize) -> Option<usize> {
        let (slips, mut spoiled, mut cut_off) = (self.with(slip), 0, 0);
        for place in 0..self.passing.len().min(count) {
            let attempt = self.passing[place].attempt(&slips, &mut self.work);
            // A run that is cut off may only be slow, unless many are.
            cut_off += usize::from(attempt.is_cut_off);
            let is_excused = attempt.is_cut_off && PASSING_PER_SLOW * (cut_off - 1) <= place;
            if !is_excused && !self.passing[place].is_given(&attempt) {
                self.passing[..=place].rotate_right(1);
                spoiled = Some(spoiled + 1).filter(|&spoiled| spoiled <= spare)?;
            }
        }
        Some(spoiled)
    }

    /// How much it explains of at most `count` failures. An output counts twice.
    fn score(&mut self, slip: Slip, count: usize) -> usize {
        let (slips, sample) = (self.with(slip), spread(self.failing.iter().collect(), count));
        let given =
            sample.into_iter().filter(|it| it.is_given(&it.attempt(&slips, &mut self.work)));
        given.map(|it| 1 + usize::from(it.has_output())).sum()
    }

    /// The slips that explain most and spoil no right answer.
    fn best_of(&mut self, candidates: Vec<Slip>) -> Option<Account> {
        let mut scored = Vec::new();
        for slip in candidates {
            let spare = usize::from(slip.fit == Fit::Plain);
            if self.has_budget() && self.spoiled(slip, FIRST_PASSING, spare).is_some() {
                scored.push((self.score(slip, SAMPLE), slip));
            }
        }
        scored.sort_by_key(|(score, slip)| (Reverse(*score), slip.doubt()));
        let (mut best, mut top) = (Vec::<(usize, Slip)>::new(), 0);
        for (score, slip) in scored {
            let alike = best
                .iter()
                .filter(|(_, it)| (it.site.clause, it.fit) == (slip.site.clause, slip.fit))
                .count();
            let spare = usize::from(slip.fit == Fit::Plain && score >= SCORE_TO_SPARE);
            if is_near(score, top)
                && alike < PER_CLAUSE
                && best.len() <= PER_CLAUSE * (MOST_TIED + 1)
            {
                self.has_budget().then_some(())?;
                if let Some(spoiled) = self.spoiled(slip, usize::MAX, spare) {
                    best.push((spoiled, slip));
                    top = top.max(score);
                }
            }
        }
        let count = if best.len() > 1 { FAILING } else { SAMPLE };
        let weighed =
            best.into_iter().map(|(spoiled, slip)| (self.score(slip, count), spoiled, slip));
        let mut best = Vec::from_iter(weighed);
        best.sort_by_key(|&(score, spoiled, slip)| (Reverse(score), spoiled, slip.doubt()));
        let &(top, least_spoiled, first) = best.first()?;
        let mut account = self.account_of(first);
        for (score, spoiled, slip) in best {
            let is_tied = (score, spoiled) == (top, least_spoiled)
                || (!account.rests_on_outputs() && is_near(score, top));
            if is_tied && account.slips.iter().all(|it| it.site.clause != slip.site.clause) {
                account.slips.push(slip);
            }
        }
        Some(account).filter(|it| !it.explained.is_empty() && it.slips.len() <= MOST_TIED)
    }

    fn account_of(&mut self, planted: Slip) -> Account {
        let (before, after) = (self.planted(), self.with(planted));
        let mut account = Account {
            planted,
            slips: vec![planted],
            explained: BTreeSet::new(),
            outputs: 0,
            touched: BTreeSet::new(),
        };
        for one in self.failing.iter().chain(&self.large) {
            let attempt = one.attempt(&after, &mut self.work);
            if one.is_given(&attempt) {
                account.explained.insert(one.place);
                account.outputs += usize::from(one.has_output());
            } else if !one.lacks_only_a_check(&attempt)
                && attempt != one.attempt(&before, &mut self.work)
            {
                account.touched.insert(one.place);
            }
        }
        account
    }
}
