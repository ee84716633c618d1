//! Finds the missing checks that another cause has taken for its own.
//!
//! A fault that misreads valid input also misreads damaged input, so facts put the two together. But
//! where a subject gives just what the model gives past a failed check, it has misread nothing.
//! Nor is a fault that only ever rejects valid input likely to let invalid input through.

use std::collections::BTreeSet;

use super::specimen::Specimen;
use crate::harness::diagnosis::evidence::Observation;
use crate::harness::diagnosis::fit::{self, Group};

/// Makes a group of the invalid inputs that each missing check lets through.
pub(super) fn set_apart(pool: &[Observation], mut groups: Vec<Group>) -> Vec<Group> {
    let mut found = Vec::new();
    for host in &mut groups {
        if host.members.iter().all(|&at| pool[at].stratum.is_invalid) {
            found.extend(other_checks(pool, host));
            continue;
        }
        let is_open = |at: &usize| {
            let one = &pool[*at];
            one.stratum.is_invalid
                && one.failure.as_ref().is_some_and(|it| it.problem.rejection().is_none())
                && host.imitation.as_ref().is_none_or(|it| !it.explains(one))
        };
        let accepted = BTreeSet::from_iter(host.members.iter().copied().filter(is_open));
        for part in fit::groups_among(pool, &accepted, &BTreeSet::new()) {
            if is_a_missing_check(pool, &part, host) {
                host.members.retain(|at| !part.members.contains(at));
                found.push(part);
            }
        }
    }
    groups.append(&mut found);
    Group::join_by_rule(pool, groups)
}

/// Takes out each vector that passes just the check of its own rule, if the host's is passed so too.
/// Two missing checks look like one to the facts where nearly all invalid input rests on both rules.
fn other_checks(pool: &[Observation], host: &mut Group) -> Vec<Group> {
    let passed = |&at: &usize| {
        let specimen = Specimen::of(&pool[at], at).filter(|it| it.lacks_only_a_check(&it.right))?;
        Some((at, pool[at].purpose.filter(|&rule| specimen.right.objection == Some(rule))?))
    };
    let vectors = host.members.iter().filter(|&&at| pool[at].purpose.is_some());
    let (own, others): (Vec<_>, Vec<_>) =
        vectors.filter_map(passed).partition(|(_, rule)| host.clauses.first() == Some(rule));
    let others = if own.is_empty() { Vec::new() } else { others };
    host.members.retain(|at| others.iter().all(|(other, _)| other != at));
    let group = |(at, rule)| Group {
        clauses: vec![rule],
        members: vec![at],
        certainty: 1.0,
        ..Group::default()
    };
    others.into_iter().map(group).collect()
}

/// A vector must have been written for its rule, and the host's fault must not account for it.
fn is_a_missing_check(pool: &[Observation], part: &Group, host: &Group) -> bool {
    let rule = part.clauses.first().filter(|rule| !host.clauses.contains(rule));
    if rule.is_none_or(|&rule| part.members.iter().all(|&at| pool[at].purpose != Some(rule))) {
        return false;
    }
    let (mut unchecked, mut touched) = (0, 0);
    for &at in &part.members {
        let Some(specimen) = Specimen::of(&pool[at], at) else { continue };
        let slips = host.imitation.as_ref().and_then(|it| it.all.get(&pool[at].job()));
        let attempt = specimen.attempt(slips.map_or(&[], Vec::as_slice), &mut 0);
        unchecked += usize::from(specimen.lacks_only_a_check(&attempt));
        touched += usize::from(attempt != specimen.right);
    }
    let valid = host.members.iter().map(|&at| &pool[at]).filter(|one| !one.stratum.is_invalid);
    let only_rejects = valid.flat_map(|one| &one.failure).all(|it| it.problem.output().is_none());
    2 * unchecked > part.members.len() || (only_rejects && touched == 0)
}
