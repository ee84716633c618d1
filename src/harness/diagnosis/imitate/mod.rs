//! Finds a fault by planting it: searches for the slips with which the family's model gives the
//! subject's wrong answers and keeps its right ones.
//!
//! Facts only tell which inputs fail. Where the same inputs rest on two rules, or nearly all fail,
//! they cannot tell the rules apart. The wrong answers themselves can.
//!
//! The thresholds in this folder were chosen by trying values on the bugs in tests/faults.

mod belief;
mod fault;
mod imitation;
mod regroup;
mod search;
mod specimen;
#[cfg(test)]
mod tests;
mod unchecked;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use self::fault::{Fault, count};
pub(super) use self::imitation::Imitation;
use self::regroup::Findings;
use self::search::Search;
use super::evidence::{Job, Observation};
use super::fit::{self, Group};
use super::lab::Lab;

/// Makes a group of each fault that can be imitated, and sorts the other failures anew.
pub(super) fn regroup(lab: &Lab<'_>, mut groups: Vec<Group>) -> Vec<Group> {
    let (pool, Some(first)) = (&lab.pool, groups.first()) else { return groups };
    let twins = fit::twins(pool, first);
    let searches = searches(pool, &groups);
    let accounts = searches.values().flat_map(|search| search.accounts.clone());
    let faults = Fault::gather(accounts.collect(), &groups, twins);
    let replayed = BTreeSet::from_iter(searches.values().flat_map(|it| &it.replayed).copied());
    groups.iter_mut().for_each(|group| break_tie(group, &faults, &replayed));
    let faults = belief::believed(pool, faults, &groups, &replayed);
    if !faults.is_empty() {
        let planted = searches.iter().map(|(job, search)| (*job, search.planted())).collect();
        groups = Findings { pool, faults, replayed }.regroup(groups, planted);
    }
    let mut groups = unchecked::set_apart(pool, groups);
    groups.retain(|group| lab.concerns(group));
    groups
}

/// A search in each codec and direction that has failures.
fn searches<'a>(pool: &'a [Observation], groups: &[Group]) -> BTreeMap<Job, Search<'a>> {
    let members = BTreeSet::from_iter(groups.iter().flat_map(|group| &group.members).copied());
    let outputs = |job: Job| {
        let own = members.iter().map(|&at| &pool[at]).filter(|one| one.job() == job);
        own.flat_map(|one| &one.failure).filter(|it| it.problem.output().is_some()).count()
    };
    let mut jobs = Vec::from_iter(BTreeSet::from_iter(members.iter().map(|&at| pool[at].job())));
    jobs.sort_by_cached_key(|&job| Reverse(outputs(job)));
    let mut searches = BTreeMap::<Job, Search<'_>>::new();
    for job in jobs {
        let is_evidence = |at: &usize| {
            pool[*at].job() == job && (pool[*at].failure.is_none() || members.contains(at))
        };
        let mut search = Search::new(pool, (0..pool.len()).filter(is_evidence).collect());
        let earlier = searches.values().flat_map(|other| &other.accounts);
        earlier.for_each(|account| search.try_out(&account.slips));
        groups.iter().for_each(|group| search.explain(&group.members));
        searches.insert(job, search);
    }
    searches
}

/// Where the facts leave two rules nearly level, a slip that gives a quarter of the answers decides.
fn break_tie(group: &mut Group, faults: &[Fault], replayed: &BTreeSet<usize>) {
    let explained = |clause: &&str| {
        let own = faults.iter().filter(|it| it.is_of(clause)).map(|it| count(group, &it.explained));
        own.max().filter(|&explained| 4 * explained >= count(group, replayed))
    };
    if let [one, other] = &group.clauses[..]
        && explained(other) > explained(one)
    {
        group.clauses.reverse();
    }
}
