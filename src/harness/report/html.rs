//! The report as one self-contained page: subjects against the rules that they break, each cause,
//! and then every case by format and clause.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::finding::Finding;
use super::{Palette, Presentation, inert, text};
use crate::catalog::FAMILIES;
use crate::harness::column::Column;
use crate::harness::problem::Problem;
use crate::harness::{Report, Verdict};
use crate::pipeline::{Family, RunError};

pub(crate) fn report(report: &Report, presentation: &Presentation) -> Result<String, RunError> {
    let families = FAMILIES.iter().filter(|_| report.plan.is_none());
    let context = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "plan": report.plan.as_ref().map(|plan| format!("{plan:?}")),
        "interrupted": report.was_interrupted,
        "style": include_str!("page.css"),
        "script": include_str!("page.js"),
        "verdicts": Verdict::ALL,
        "subjects": report.columns.iter().map(|column| subject(report, column, presentation)).collect::<Json>(),
        "matrix": matrix(report),
        "families": families.filter_map(|family| family_section(report, family, presentation)).collect::<Json>(),
    });
    // The template's name turns escaping on.
    let page = minijinja::Environment::new().render_named_str(
        "page.html",
        include_str!("page.html"),
        context,
    );
    page.map_err(|error| RunError::system("write the report", &std::io::Error::other(error)))
}

fn subject(report: &Report, column: &Column, presentation: &Presentation) -> Json {
    let causes = column.diagnosis.causes.iter().map(|cause| {
        let finding = Finding::of_cause(&report.suite, cause, column, Palette::Plain);
        let repeat = presentation.repeat_cause(cause, &cause.case(column).id, column);
        let heading = format!("{} ({})", text::headline(cause), text::extent(cause, column));
        shown(&heading, finding, repeat)
    });
    let all_inert = |lines: &[String]| lines.iter().map(|line| inert(line)).collect::<Json>();
    json!({
        "name": inert(&column.name),
        "counts": counts(report, |verdict| column.count(verdict)),
        "breakdown": text::breakdown_lines(report, column),
        "troubles": all_inert(&column.troubles),
        "notes": all_inert(&column.notes),
        "causes": causes.collect::<Json>(),
    })
}

fn shown(heading: &str, finding: Finding, repeat: Option<String>) -> Json {
    json!({ "heading": heading, "rows": finding.rows, "trace": finding.trace.join("\n"), "repeat": repeat })
}

fn counts(report: &Report, count: impl Fn(Verdict) -> usize) -> Json {
    let tallies = text::tallies(report, count).into_iter().filter(|(_, _, count)| *count > 0);
    tallies
        .map(|(verdict, name, count)| json!({ "verdict": verdict, "name": name, "count": count }))
        .collect()
}

/// What one subject does with one rule.
#[derive(Clone, Default, serde::Serialize)]
struct Cell {
    failed: usize,
    lenient: usize,
    known: usize,
    /// The number of the first cause that blames it.
    cause: Option<usize>,
}

/// One row for each rule that some subject departs from. A failure stands under the rule that its
/// cause blames, and not under those of the cases that it happens to spoil.
fn matrix(report: &Report) -> Json {
    let mut rows: BTreeMap<(&str, &str), Vec<Cell>> = BTreeMap::new();
    let empty = vec![Cell::default(); report.columns.len()];
    for (place, column) in report.columns.iter().enumerate() {
        for (number, cause) in (1..).zip(&column.diagnosis.causes) {
            let key = (cause.example.case.family(), cause.clauses().next().unwrap_or_default());
            let cell = &mut rows.entry(key).or_insert_with(|| empty.clone())[place];
            cell.failed += cause.outcomes.len().max(1);
            cell.cause.get_or_insert(number);
        }
        for outcome in column.outcomes.iter().filter(|one| !report.strictness.fails(one.verdict)) {
            let case = &outcome.trial.case;
            let rule = match (&outcome.problem, case.clauses.first()) {
                (Some(Problem::Departs(_, departure)), _) => departure.clause,
                (Some(_), Some(rule)) => rule,
                _ => continue,
            };
            let cell =
                &mut rows.entry((case.family(), rule)).or_insert_with(|| empty.clone())[place];
            *if outcome.verdict == Verdict::Known { &mut cell.known } else { &mut cell.lenient } +=
                1;
        }
    }
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_by_key(|(_, cells)| {
        std::cmp::Reverse(cells.iter().filter(|cell| cell.failed > 0).count())
    });
    let row = |((family, id), cells): ((&str, &str), Vec<Cell>)| {
        let clause = report.suite.clause(family, id);
        let text =
            clause.map_or("No single rule explains it.".to_owned(), |clause| inert(&clause.text));
        let level = clause.map(|clause| clause.level.name());
        json!({ "family": family, "id": inert(id), "level": level, "text": text, "cells": cells })
    };
    rows.into_iter().map(row).collect()
}

/// A case stands under each clause that it names.
fn family_section(report: &Report, family: &Family, presentation: &Presentation) -> Option<Json> {
    let suite = &report.suite;
    let own: Vec<_> = (0..suite.cases.len())
        .filter(|&place| suite.cases[place].family() == family.name)
        .collect();
    let tally = |places: &[usize]| {
        let of = |column: &Column| {
            counts(report, |verdict| {
                places.iter().filter(|&&at| column.outcomes[at].verdict == verdict).count()
            })
        };
        report.columns.iter().map(of).collect::<Json>()
    };
    let group = |id: &str, section: &str, text: &str, belongs: &dyn Fn(usize) -> bool| {
        let places: Vec<_> = own.iter().copied().filter(|&place| belongs(place)).collect();
        let cases: Json =
            places.iter().map(|&place| case_row(report, place, presentation)).collect();
        let [id, section, text] = [id, section, text].map(inert);
        (!places.is_empty()).then(|| json!({ "id": id, "section": section, "text": text, "counts": tally(&places), "cases": cases }))
    };
    let named = suite.clauses_of(family.name).filter_map(|clause| {
        group(&clause.id, &clause.section, &clause.text, &|place| {
            suite.cases[place].clauses.contains(&clause.id)
        })
    });
    let others = group("other", "", "Cases that name no known clause.", &|place| {
        suite.clauses(&suite.cases[place]).next().is_none()
    });
    let clauses: Json = named.chain(others).collect();
    (!own.is_empty())
        .then(|| json!({ "name": family.name, "title": family.title, "clauses": clauses }))
}

fn case_row(report: &Report, place: usize, presentation: &Presentation) -> Json {
    let case = &report.suite.cases[place];
    let failures = report.columns.iter().filter_map(|column| {
        let outcome = &column.outcomes[place];
        let heading = format!("{}: {}", inert(&column.name), outcome.problem.as_ref()?.headline());
        let finding = Finding::of_outcome(&report.suite, outcome, Palette::Plain);
        Some(shown(&heading, finding, presentation.repeat(outcome, column)))
    });
    let verdicts: Vec<_> =
        report.columns.iter().map(|column| column.outcomes[place].verdict).collect();
    json!({ "id": inert(&case.id), "why": inert(&case.why), "verdicts": verdicts, "failures": failures.collect::<Json>() })
}
