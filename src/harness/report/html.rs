//! The report as one self-contained page: subjects side by side, by format and clause.

use serde_json::{Value as Json, json};

use super::finding::{Finding, Row};
use super::{Palette, Presentation, inert};
use crate::catalog::{FAMILIES, Family, Fault};
use crate::harness::run::Column;
use crate::harness::{Report, Verdict};

const STEPS: usize = 100;

pub(crate) fn report(report: &Report, presentation: &Presentation) -> Result<String, Fault> {
    let everything: Vec<_> = (0..report.suite.cases.len()).collect();
    let subjects = report.columns.iter().map(|column| {
        let troubles: Vec<_> = column.troubles.iter().map(|trouble| inert(trouble)).collect();
        json!({ "name": inert(&column.name), "counts": counts(column, &everything), "troubles": troubles })
    });
    let context = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "style": include_str!("page.css"),
        "script": include_str!("page.js"),
        "verdicts": Verdict::ALL,
        "subjects": subjects.collect::<Json>(),
        "families": FAMILIES.iter().filter_map(|family| family_section(report, family, presentation)).collect::<Json>(),
    });
    // The template's name turns escaping on.
    let page = minijinja::Environment::new().render_named_str(
        "page.html",
        include_str!("page.html"),
        context,
    );
    page.map_err(|error| Fault::system("write the report", &std::io::Error::other(error)))
}

fn counts(column: &Column, places: &[usize]) -> Json {
    let count =
        |verdict| places.iter().filter(|&&place| column.outcomes[place].verdict == verdict).count();
    let counts = Verdict::ALL.into_iter().map(|verdict| (verdict, count(verdict)));
    counts
        .filter(|&(_, count)| count > 0)
        .map(|(verdict, count)| json!({ "verdict": verdict, "count": count }))
        .collect()
}

/// A case stands under each clause that it names.
fn family_section(report: &Report, family: &Family, presentation: &Presentation) -> Option<Json> {
    let suite = &report.suite;
    let own: Vec<_> = (0..suite.cases.len())
        .filter(|&place| suite.cases[place].family() == family.name)
        .collect();
    let tally = |places: &[usize]| {
        report.columns.iter().map(|column| counts(column, places)).collect::<Json>()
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
    (!own.is_empty()).then(|| json!({ "name": family.name, "title": family.title, "counts": tally(&own), "clauses": clauses }))
}

fn case_row(report: &Report, place: usize, presentation: &Presentation) -> Json {
    let case = &report.suite.cases[place];
    let failures = report.columns.iter().filter_map(|column| {
        let outcome = &column.outcomes[place];
        let problem = outcome.problem.as_ref()?;
        let mut finding = Finding::new(&report.suite, case, Some(problem), STEPS, Palette::Plain);
        finding
            .rows
            .extend(outcome.excuse.as_deref().map(|excuse| Row::words("listed as", excuse)));
        Some(json!({
            "subject": inert(&column.name),
            "headline": problem.headline(),
            "rows": finding.rows,
            "trace": finding.trace.join("\n"),
            "repeat": presentation.repeat(case, column).as_deref().map(inert),
        }))
    });
    let verdicts: Vec<_> =
        report.columns.iter().map(|column| column.outcomes[place].verdict).collect();
    json!({ "id": inert(&case.id), "why": inert(&case.why), "verdicts": verdicts, "failures": failures.collect::<Json>() })
}
