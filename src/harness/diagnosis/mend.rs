//! Names the rule behind a free encoder's failures by what it takes to mend its outputs.

use std::collections::BTreeMap;

use super::evidence::Observation;
use super::fit::Group;
use crate::harness::trial::Way;

/// How many of a group's smallest failures are mended, and what share of them one rule must mend.
const SAMPLE: usize = 40;
const SHARE: f64 = 0.7;

/// The rule that mends most of the group's outputs, unless the group's own does as well.
fn better_rule(pool: &[Observation], group: &Group) -> Option<&'static str> {
    let mut failures = Vec::from_iter(group.members.iter().flat_map(|&at| &pool[at].failure));
    failures.sort_by_key(|it| it.trial.size());
    failures.truncate(SAMPLE);
    let mut counts = BTreeMap::<_, usize>::new();
    for failure in &failures {
        let request = failure.trial.request();
        let rules = request.examiner().mending_rules(request, failure.problem.output()?);
        rules.into_iter().for_each(|rule| *counts.entry(rule).or_default() += 1);
    }
    let is_enough = |rule: &&str| {
        counts.get(rule).is_some_and(|&it| it as f64 >= SHARE * failures.len() as f64)
    };
    let best = group.suspects.iter().copied().find(is_enough);
    let best =
        best.or_else(|| counts.keys().copied().filter(is_enough).max_by_key(|it| counts[it]))?;
    Some(best).filter(|_| !group.clauses.first().is_some_and(is_enough))
}

pub(super) fn join(pool: &[Observation], mut groups: Vec<Group>) -> Vec<Group> {
    for group in groups.iter_mut().filter(|it| pool[it.members[0]].stratum.way == Way::Whole) {
        if let Some(rule) = better_rule(pool, group) {
            group.clauses = vec![rule];
        }
    }
    Group::join_by_rule(pool, groups)
}
