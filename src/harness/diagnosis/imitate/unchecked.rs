//! Finds the missing checks that another cause has taken for its own.
//!
//! A fault that misreads valid input also misreads damaged input, so facts put the two together. But
//! where a subject gives just what the model gives past a failed check, it has misread nothing.

use super::specimen::Specimen;
use crate::harness::diagnosis::evidence::Observation;
use crate::harness::diagnosis::fit::Group;

/// Makes a group of each such vector, under the rule that it was written for.
pub(super) fn set_apart(pool: &[Observation], mut groups: Vec<Group>) -> Vec<Group> {
    let mut found = Vec::new();
    for group in &mut groups {
        if group.members.iter().all(|&at| pool[at].stratum.is_invalid) {
            continue;
        }
        let Group { members, imitation, clauses, .. } = group;
        members.retain(|&at| {
            let one = &pool[at];
            let rule = one.purpose.filter(|rule| {
                one.stratum.is_invalid
                    && !clauses.contains(rule)
                    && Specimen::of(one, at).is_some_and(|it| it.lacks_only_a_check(&it.right))
                    && imitation.as_ref().is_none_or(|it| !it.explains(one))
            });
            let own = |rule| Group { clauses: vec![rule], members: vec![at], ..Group::default() };
            found.extend(rule.map(own));
            rule.is_none()
        });
    }
    groups.append(&mut found);
    Group::join_by_rule(pool, groups)
}
