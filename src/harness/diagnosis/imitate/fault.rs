//! Gathers the accounts of one clause into a fault.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::search::Account;
use crate::harness::diagnosis::evidence::{Job, Observation};
use crate::harness::diagnosis::fit::{Group, are_one_rule};
use crate::pipeline::model::{Fit, Slip};

/// An exact fault gives so many answers for each that it only changes.
const EXPLAINED_PER_TOUCHED: usize = 20;
/// With so many outputs, a slip of its own is no chance imitation of its twin's fault.
const OUTPUTS_OF_A_TWIN: usize = 10;

#[derive(Default)]
pub(super) struct Fault {
    /// The best founded first: a plain slip counts for more than a picked one with as many outputs.
    accounts: Vec<Account>,
    pub explained: BTreeSet<usize>,
    pub touched: BTreeSet<usize>,
}

/// How many of the group's members are among `places`.
pub(super) fn count(group: &Group, places: &BTreeSet<usize>) -> usize {
    group.members.iter().filter(|at| places.contains(at)).count()
}

/// The place of the group that has most of `places`.
pub(super) fn origin(groups: &[Group], places: &BTreeSet<usize>) -> Option<usize> {
    (0..groups.len()).max_by_key(|&at| count(&groups[at], places))
}

/// Whether two accounts show two mistakes, although one rule or a pair of twins could hold both.
fn are_apart(one: &Account, other: &Account, groups: &[Group]) -> bool {
    let is_shared = |slip: &Slip| other.slips.iter().any(|it| it.is_like(slip));
    one.slips[0].site.clause != other.slips[0].site.clause
        && !one.slips.iter().any(is_shared)
        && (origin(groups, &one.explained) != origin(groups, &other.explained)
            || one.outputs.min(other.outputs) >= OUTPUTS_OF_A_TWIN)
}

impl Fault {
    /// Makes one fault of the accounts that are of one piece of code.
    pub fn gather(mut accounts: Vec<Account>, groups: &[Group], twins: &[[&str; 2]]) -> Vec<Self> {
        for account in &mut accounts {
            // Between slips that explain as much, plainness decides, and then the facts.
            let suspects = origin(groups, &account.explained).map(|at| &groups[at].suspects);
            let rank = |slip: &Slip| suspects?.iter().position(|&it| it == slip.site.clause);
            account.slips.sort_by_key(|slip| (slip.doubt(), rank(slip).unwrap_or(usize::MAX)));
        }
        accounts.sort_by_key(|it| Reverse(it.outputs * (3 - it.slips[0].fit as usize)));
        let mut faults: Vec<Self> = Vec::new();
        for account in accounts {
            let fits = |slip: &Slip| {
                account.slips.iter().any(|it| are_one_rule(twins, it.site.clause, slip.site.clause))
            };
            let is_host = |fault: &Self| {
                fault.first().slips.iter().any(fits) && !are_apart(fault.first(), &account, groups)
            };
            let place = faults.iter().position(is_host).unwrap_or(faults.len());
            faults.resize_with(faults.len().max(place + 1), Self::default);
            let fault = &mut faults[place];
            // A small account may fit by chance, so it rules no clause out.
            if let Some(first) = fault.accounts.first_mut() {
                first.slips.sort_by_key(|slip| (slip.doubt(), !fits(slip)));
                if 3 * account.explained.len() >= first.explained.len() {
                    first.slips.retain(fits);
                }
            }
            fault.explained.extend(&account.explained);
            fault.touched.extend(&account.touched);
            fault.accounts.push(account);
        }
        faults
    }

    pub fn first(&self) -> &Account {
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

    /// The inputs among `places` in its codecs and directions: the valid ones, if it explains any.
    pub fn within_reach(&self, pool: &[Observation], places: &BTreeSet<usize>) -> BTreeSet<usize> {
        let jobs = self.jobs(pool);
        let has_valid = self.explained.iter().any(|&at| !pool[at].stratum.is_invalid);
        let is_within = |at: &usize| {
            jobs.contains(&pool[*at].job()) && pool[*at].stratum.is_invalid != has_valid
        };
        places.iter().copied().filter(is_within).collect()
    }

    pub fn rests_on_outputs(&self) -> bool {
        self.first().rests_on_outputs()
    }

    /// Whether it gives nearly every answer that it changes, so that a failure which it does not
    /// give has another cause.
    pub fn is_exact(&self) -> bool {
        let touched = self.touched.difference(&self.explained).count();
        self.accounts.iter().all(|account| account.outputs > 0)
            && EXPLAINED_PER_TOUCHED * touched <= self.explained.len()
    }

    /// The rules to name.
    pub fn clauses(&self) -> Vec<&'static str> {
        let slips = &self.first().slips;
        let first = slips[0];
        let is_twin = |it: &&Account| it.slips.iter().all(|it| it.site.clause != first.site.clause);
        let twin = self.accounts.iter().find(is_twin).map(|account| &account.slips[0]);
        let second = twin.or(slips.get(1).filter(|it| it.doubt() <= first.doubt()));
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
