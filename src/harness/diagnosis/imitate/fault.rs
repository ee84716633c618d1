//! Gathers the accounts of one clause into a fault, and decides whether to believe it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::search::Account;
use crate::harness::diagnosis::evidence::{Job, Observation};
use crate::harness::diagnosis::fit::{Group, are_one_rule};
use crate::pipeline::model::{Fit, Slip};

/// A slip that is not proven must explain this share of a group's failures.
const WHOLE: f64 = 0.8;
/// A slip that is picked twice does not overrule facts that predict failure so surely.
const SURE: f64 = 0.85;
/// Facts that predict failure less surely than this say little.
pub(super) const LIKELY: f64 = 0.7;
const REJECTIONS_THAT_TELL: usize = 8;
/// A fault may leave a remnant of one failure for so many that it explains.
const EXPLAINED_PER_REMNANT: usize = 5;
/// An exact fault gives so many answers for each that it only changes.
const EXPLAINED_PER_TOUCHED: usize = 20;

#[derive(Default)]
pub(super) struct Fault {
    /// The one with most outputs first.
    accounts: Vec<Account>,
    pub explained: BTreeSet<usize>,
    pub touched: BTreeSet<usize>,
}

/// How many of the group's members are among `places`.
pub(super) fn count(group: &Group, places: &BTreeSet<usize>) -> usize {
    group.members.iter().filter(|at| places.contains(at)).count()
}

impl Fault {
    /// Accounts are of one fault if one clause, or a pair of twins, has a slip in each.
    pub fn gather(mut accounts: Vec<Account>, twins: &[[&str; 2]]) -> Vec<Self> {
        accounts.sort_by_key(|account| Reverse(account.outputs));
        let mut faults: Vec<Self> = Vec::new();
        for account in accounts {
            let fits = |slip: &Slip| {
                account.slips.iter().any(|it| are_one_rule(twins, it.site.clause, slip.site.clause))
            };
            let known = faults.iter().position(|fault| fault.first().slips.iter().any(fits));
            let place = known.unwrap_or(faults.len());
            faults.resize_with(faults.len().max(place + 1), Self::default);
            let fault = &mut faults[place];
            // A small account may fit by chance, so it rules no clause out.
            if let Some(first) = fault.accounts.first_mut()
                && 3 * account.explained.len() >= first.explained.len()
            {
                first.slips.retain(fits);
            }
            fault.explained.extend(&account.explained);
            fault.touched.extend(&account.touched);
            fault.accounts.push(account);
        }
        faults
    }

    /// A slip that is nearly right changes a few answers without giving them, and some other slip
    /// will fit those few by chance.
    pub fn drop_remnants(faults: &mut Vec<Self>) {
        let all = Vec::from_iter(faults.iter().map(|it| (it.explained.len(), it.touched.clone())));
        faults.retain(|small| {
            let is_left_by = |(count, touched): &(usize, BTreeSet<usize>)| {
                *count >= EXPLAINED_PER_REMNANT * small.explained.len()
                    && small.explained.is_subset(touched)
            };
            small.is_proven() || !all.iter().any(is_left_by)
        });
    }

    fn first(&self) -> &Account {
        &self.accounts[0]
    }

    /// Whether it may be a fault of this clause, by a slip that was not picked twice.
    pub fn is_of(&self, clause: &str) -> bool {
        self.first().slips.iter().any(|it| it.site.clause == clause && it.fit != Fit::PickedTwice)
    }

    /// The codecs and directions in which it has a slip.
    pub fn jobs(&self, pool: &[Observation]) -> BTreeSet<Job> {
        self.explained.iter().map(|&at| pool[at].job()).collect()
    }

    /// The valid inputs among `places` in its codecs and directions.
    pub fn within_reach(&self, pool: &[Observation], places: &BTreeSet<usize>) -> BTreeSet<usize> {
        let jobs = self.jobs(pool);
        let is_within =
            |at: &usize| jobs.contains(&pool[*at].job()) && !pool[*at].stratum.is_invalid;
        places.iter().copied().filter(is_within).collect()
    }

    /// The group that most of its failures were in.
    fn origin<'a>(&self, groups: &'a [Group]) -> Option<&'a Group> {
        groups.iter().max_by_key(|group| count(group, &self.explained))
    }

    pub fn rests_on_outputs(&self) -> bool {
        self.first().rests_on_outputs()
    }

    /// Whether it gives so many outputs exactly that it is believed whatever else fails. It takes more
    /// if its slip was picked, or often changes an answer but not to the subject's.
    pub fn is_proven(&self) -> bool {
        let Account { planted, outputs, explained, touched, .. } = self.first();
        let is_rough = explained.len() < 4 * touched.len();
        let needed = match (planted.fit, is_rough) {
            (Fit::Plain, false) => 5,
            (Fit::Picked, false) => 10,
            (Fit::Plain, true) => 20,
            _ => return false,
        };
        explained.len() >= touched.len() && *outputs >= needed
    }

    /// Whether it gives nearly every answer that it changes, so that a failure which it does not
    /// give has another cause.
    pub fn is_exact(&self) -> bool {
        let touched = self.touched.difference(&self.explained).count();
        self.accounts.iter().all(|account| account.outputs > 0)
            && EXPLAINED_PER_TOUCHED * touched <= self.explained.len()
    }

    /// `open` are the failures that it could have explained.
    pub fn is_believed(&self, groups: &[Group], open: &BTreeSet<usize>) -> bool {
        let Account { planted, slips, outputs, .. } = self.first();
        let is_whole = |group: &Group| {
            let has_rule = slips.iter().any(|it| group.clauses.first() == Some(&it.site.clause));
            let is_overruled =
                planted.fit == Fit::PickedTwice && group.certainty >= SURE && !has_rule;
            let credit = count(group, &self.explained) + count(group, &self.touched) / 4;
            !is_overruled && credit as f64 >= WHOLE * count(group, open) as f64
        };
        let is_telling = *outputs > 1 || (slips.len() == 1 && planted.fit == Fit::Plain);
        // To say just which inputs are refused is telling too, where the facts cannot.
        let is_surer = planted.fit != Fit::PickedTwice
            && self.explained.len() >= REJECTIONS_THAT_TELL
            && self.origin(groups).is_some_and(|it| it.certainty < LIKELY);
        let is_telling = is_telling || is_surer;
        self.is_proven() || (is_telling && self.origin(groups).is_some_and(is_whole))
    }

    /// The rules to name. Between those that explain as much, plainness decides, and then the facts.
    pub fn clauses(&self, groups: &[Group]) -> Vec<&'static str> {
        let suspects = self.origin(groups).map_or(&[][..], |group| &group.suspects);
        let mut slips = self.first().slips.clone();
        slips.sort_by_key(|slip| {
            let rank = suspects.iter().position(|&it| it == slip.site.clause).unwrap_or(usize::MAX);
            (slip.fit, rank)
        });
        let first = slips[0];
        let is_twin = |it: &&Account| it.slips.iter().all(|it| it.site.clause != first.site.clause);
        let twin = self.accounts.iter().find(is_twin).map(|account| &account.slips[0]);
        let second = twin.or(slips.get(1).filter(|it| it.fit <= first.fit));
        [&first].into_iter().chain(second).map(|slip| slip.site.clause).collect()
    }

    /// Gives its slips of `clause`, and puts them in the place of those that were planted for it.
    pub fn replant(&self, clause: &str, all: &mut BTreeMap<Job, Vec<Slip>>) -> Vec<Slip> {
        let mut own = Vec::new();
        for Account { planted, slips, .. } in &self.accounts {
            let slip = *slips.iter().find(|it| it.site.clause == clause).unwrap_or(&slips[0]);
            all.values_mut().flatten().filter(|it| *it == planted).for_each(|it| *it = slip);
            own.extend((!own.contains(&slip)).then_some(slip));
        }
        own
    }
}
