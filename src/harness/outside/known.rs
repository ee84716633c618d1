//! Writes an `--impl` file whose known failures are those of a run.

use std::collections::BTreeSet;

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, value};
use wildmatch::WildMatch;

use super::profile::{Profile, VERSION};
use crate::harness::column::Column;
use crate::harness::problem::Problem;
use crate::harness::{Cause, Report, Suite};
use crate::pipeline::Direction;

const KEY: &str = "known-failure";

/// The subject's own file with its list made true, or a new file for a subject that has none.
/// Comments, reasons and the entries for cases that did not run all stay.
pub(crate) fn updated_file(profile: &Profile, report: &Report, column: &Column) -> String {
    let own = profile.source.as_ref().and_then(|source| source.parse().ok());
    let mut file = own.unwrap_or_else(|| new_file(profile, column));
    let id = |&place: &usize| column.outcomes[place].trial.case.id.as_str();
    let failing: Vec<_> = (0..column.outcomes.len())
        .filter(|&at| report.strictness.fails(column.outcomes[at].verdict))
        .collect();
    let (stale, mut unlisted): (Vec<_>, Vec<_>) = failing
        .into_iter()
        .partition(|&at| column.outcomes[at].problem == Some(Problem::NoLongerFails));
    let stale: BTreeSet<_> = stale.iter().map(id).collect();

    let mut list =
        file.remove(KEY).and_then(|item| item.into_array_of_tables().ok()).unwrap_or_default();
    let all: BTreeSet<_> = report.suite.ids().chain(Suite::shipped().ids()).collect();
    list.iter_mut().for_each(|entry| drop_stale(entry, &stale, &all));
    list.retain(|entry| {
        entry.get("cases").and_then(Item::as_array).is_some_and(|cases| !cases.is_empty())
    });
    for cause in &column.diagnosis.causes {
        add(&mut list, cause.outcomes.iter().map(id).collect(), &reason(cause));
        unlisted.retain(|place| !cause.outcomes.contains(place));
    }
    add(&mut list, unlisted.iter().map(id).collect(), "The cause is not known yet.");
    if !list.is_empty() {
        file.insert(KEY, Item::ArrayOfTables(list));
    }
    file.to_string()
}

fn new_file(profile: &Profile, column: &Column) -> DocumentMut {
    let mut file = DocumentMut::new();
    file["version"] = value(i64::from(VERSION));
    file["name"] = value(&profile.name);
    if let Some(serve) = &profile.serve {
        file["serve"] = value(serve.text());
    }
    let mut codecs = Table::new();
    codecs.set_implicit(true);
    for outcome in &column.outcomes {
        let codec = outcome.trial.request().codec;
        for &direction in Direction::BOTH {
            if let Some(template) = profile.commands(codec).and_then(|own| own.template(direction))
            {
                codecs.entry(codec.id).or_insert(toml_edit::table())[&direction.to_string()] =
                    value(template.text());
            }
        }
    }
    file["codec"] = Item::Table(codecs);
    file
}

/// A glob that covers a case which now passes is replaced by the other cases that it covers.
fn drop_stale(entry: &mut Table, stale: &BTreeSet<&str>, all: &BTreeSet<&str>) {
    let Some(cases) = entry.get_mut("cases").and_then(Item::as_array_mut) else { return };
    let globs: Vec<_> = cases.iter().filter_map(|glob| glob.as_str().map(WildMatch::new)).collect();
    let is_stale = |glob: &WildMatch| stale.iter().any(|id| glob.matches(id));
    if globs.iter().any(is_stale) {
        let kept = globs.iter().flat_map(|glob| match is_stale(glob) {
            true => all
                .difference(stale)
                .filter(|id| glob.matches(id))
                .map(ToString::to_string)
                .collect(),
            false => vec![glob.to_string()],
        });
        *cases = one_a_line(kept);
    }
}

fn add(list: &mut ArrayOfTables, ids: BTreeSet<&str>, reason: &str) {
    if !ids.is_empty() {
        let mut entry = Table::new();
        entry["reason"] = value(reason);
        entry["cases"] = value(one_a_line(ids.into_iter().map(str::to_owned)));
        list.push(entry);
    }
}

fn one_a_line(ids: impl Iterator<Item = String>) -> Array {
    let mut array: Array = ids.collect();
    array.iter_mut().for_each(|id| id.decor_mut().set_prefix("\n    "));
    array.set_trailing_comma(true);
    array.set_trailing("\n");
    array
}

fn reason(cause: &Cause) -> String {
    match (cause.rival, cause.clauses.first()) {
        (Some(rival), _) => format!("It follows another reading: {}.", rival.words),
        (None, Some(clause)) => format!("Rule {clause}: {}.", cause.problem.headline()),
        (None, None) => format!("In these cases {}.", cause.problem.headline()),
    }
}
