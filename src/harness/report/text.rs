//! The report for a terminal. It gives the causes of each subject's failures, then the remarks that
//! are not failures, and then the counts.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::finding::Finding;
use super::{BAD, CAUTION, GOOD, HEADING, Listing, Palette, Presentation, QUIET, counted, inert};
use crate::harness::column::{Column, EncodedSize, Validity};
use crate::harness::exam::Outcome;
use crate::harness::problem::Problem;
use crate::harness::{Cause, Report, Verdict};

pub(crate) fn report(report: &Report, presentation: &Presentation) -> String {
    let palette = presentation.palette;
    let mut text = String::new();
    for column in &report.columns {
        let subject = if report.columns.len() > 1 {
            format!(" [{}]", inert(&column.name))
        } else {
            String::new()
        };
        for (number, cause) in (1..).zip(&column.diagnosis.causes) {
            let case = cause.case(column);
            let heading = palette.paint(BAD, format_args!("CAUSE {number}"));
            text +=
                &format!("{heading} ({}){subject}: {}\n", extent(cause, column), headline(cause));
            if number <= presentation.in_full && cause.rival.is_none() {
                let found = Finding::of_cause(&report.suite, cause, column, palette);
                text +=
                    &finding(&found, presentation.repeat_cause(cause, &case.id, column), palette);
            }
            text += "\n";
        }
        let notes = column
            .notes
            .iter()
            .map(|note| format!("{}{subject}: {}\n", palette.paint(HEADING, "note"), inert(note)));
        let briefs: String =
            briefs(report, column, &subject, presentation).into_iter().chain(notes).collect();
        if !briefs.is_empty() {
            text += &(briefs + "\n");
        }
    }
    if report.was_interrupted {
        text += "The run was interrupted, so its examples may not be the smallest.\n";
    }
    for column in &report.columns {
        text += &(summary(report, column, palette) + &breakdown(report, column, palette));
    }
    text
}

/// How many cases or inputs a cause explains.
pub(super) fn extent(cause: &Cause, column: &Column) -> String {
    counted(cause.outcomes.len().max(1), if column.has_ids { "case" } else { "input" })
}

pub(super) fn headline(cause: &Cause) -> String {
    match cause.rival {
        Some(rival) => format!("it follows another reading: {}", rival.words),
        None => cause.problem.headline().to_owned(),
    }
}

/// One line for each kind of case that is neither passed, skipped nor explained by a cause.
fn briefs(
    report: &Report,
    column: &Column,
    subject: &str,
    presentation: &Presentation,
) -> Vec<String> {
    let mut is_explained = vec![false; column.outcomes.len()];
    let is_grouped = presentation.listing == Listing::OneOfEachKind;
    for cause in column.diagnosis.causes.iter().filter(|_| is_grouped) {
        cause.outcomes.iter().for_each(|&place| is_explained[place] = true);
    }
    let mut kinds: BTreeMap<_, Vec<&Outcome>> = BTreeMap::new();
    for (place, outcome) in column.outcomes.iter().enumerate().filter(|(at, _)| !is_explained[*at])
    {
        let Some(problem) = &outcome.problem else { continue };
        let stands_alone = !is_grouped || *problem == Problem::NoLongerFails;
        let words = match (&outcome.excuse, problem, outcome.trial.case.clauses.first()) {
            (Some(excuse), ..) if outcome.verdict == Verdict::Known => excuse.clone(),
            (_, Problem::Departs(_, departure), _) => {
                format!("it departs from the rule {}", departure.clause)
            }
            (_, _, Some(clause)) if !stands_alone => {
                format!("{} (rule {clause})", problem.headline())
            }
            _ => problem.headline().to_owned(),
        };
        let key = (outcome.verdict as u8, stands_alone.then_some(place), words);
        kinds.entry(key).or_default().push(outcome);
    }
    let line = |((_, _, words), outcomes): ((u8, Option<usize>, String), Vec<&Outcome>)| {
        let (first, palette) = (outcomes[0], presentation.palette);
        let verdict = match report.strictness.fails(first.verdict) {
            true => palette.paint(BAD, first.verdict.to_string().to_uppercase()),
            false => palette.paint(CAUTION, first.verdict),
        };
        let which = match (column.has_ids, outcomes.len()) {
            (false, count) => format!("on {}", counted(count, "input")),
            (true, 1) => inert(&first.trial.case.id),
            (true, count) => {
                format!("{} and {}", inert(&first.trial.case.id), counted(count - 1, "other"))
            }
        };
        format!("{verdict} {which}{subject}: {}\n", inert(&words))
    };
    kinds.into_iter().map(line).collect()
}

/// All that is known of one case's problem.
#[cfg(feature = "cli")]
pub(crate) fn details(
    report: &Report,
    column: &Column,
    outcome: &Outcome,
    presentation: &Presentation,
) -> String {
    let found = Finding::of_outcome(&report.suite, outcome, presentation.palette);
    finding(&found, presentation.repeat(outcome, column), presentation.palette)
}

pub(crate) fn finding(finding: &Finding, repeat: Option<String>, palette: Palette) -> String {
    let mut text = String::new();
    let mut block = |label: &str, lines: &[String]| {
        for (label, line) in [label].into_iter().chain(std::iter::repeat("")).zip(lines) {
            text += &format!(
                "  {} {}\n",
                palette.paint(QUIET, format_args!("{label:9}")),
                line.trim_end()
            );
        }
    };
    for row in &finding.rows {
        let mut lines = Vec::new();
        if let Some(bytes) = &row.bytes {
            let marked = if bytes.marked.is_empty() {
                String::new()
            } else {
                palette.paint(BAD, &bytes.marked)
            };
            lines.push(format!("{}{marked}{}", bytes.before, bytes.after));
            if !bytes.marked.is_empty() && row.label != "expected" {
                let place =
                    bytes.place.map(|place| format!(", at byte {place}")).unwrap_or_default();
                let pointer = palette.paint(BAD, format_args!("^^ first difference{place}"));
                lines.push(" ".repeat(bytes.before.width()) + &pointer);
            }
        }
        lines.extend((!row.words.is_empty()).then(|| row.words.clone()));
        block(row.label, &lines);
    }
    block("trace", &finding.trace);
    block("repeat", repeat.as_slice());
    text
}

/// The name and the count of each verdict, in the words of `check` or of `diff`.
pub(super) fn tallies(
    report: &Report,
    count: impl Fn(Verdict) -> usize,
) -> Vec<(Verdict, String, usize)> {
    if report.plan.is_none() {
        return Verdict::ALL.map(|verdict| (verdict, verdict.to_string(), count(verdict))).to_vec();
    }
    let failing = Verdict::ALL.into_iter().filter(|&verdict| report.strictness.fails(verdict));
    let lenient =
        if report.strictness.fails(Verdict::Lenient) { 0 } else { count(Verdict::Lenient) };
    vec![
        (Verdict::Passed, "agreed".to_owned(), count(Verdict::Passed)),
        (Verdict::Failed, "disagreed".to_owned(), failing.map(&count).sum()),
        (Verdict::Lenient, "lenient".to_owned(), lenient),
        (Verdict::Skipped, "skipped".to_owned(), count(Verdict::Skipped)),
    ]
}

pub(crate) fn summary(report: &Report, column: &Column, palette: Palette) -> String {
    let tally = |(verdict, name, count): (Verdict, String, usize)| {
        let words = format!("{count} {name}");
        match verdict {
            _ if count == 0 => words,
            _ if report.strictness.fails(verdict) => palette.paint(BAD, words),
            Verdict::Passed => palette.paint(GOOD, words),
            _ => palette.paint(CAUTION, words),
        }
    };
    let counts: Vec<_> =
        tallies(report, |verdict| column.count(verdict)).into_iter().map(tally).collect();
    let name = if column.name.is_empty() { String::new() } else { inert(&column.name) + ": " };
    let seed =
        report.plan.as_ref().map(|plan| format!(" (seed {})", plan.seed)).unwrap_or_default();
    format!("{name}{}{seed}\n", counts.join(", "))
}

/// Valid and invalid input apart, since rejecting is far easier than converting.
pub(super) fn breakdown_lines(report: &Report, column: &Column) -> Vec<(&'static str, String)> {
    let side = |(label, validity)| {
        let mut tallies = tallies(report, |verdict| column.count_on(validity, verdict));
        tallies.retain(|(verdict, _, count)| *count > 0 && *verdict != Verdict::Skipped);
        let counts: Vec<_> =
            tallies.iter().map(|(_, name, count)| format!("{count} {name}")).collect();
        (!counts.is_empty()).then(|| (label, counts.join(", ")))
    };
    let size = column.size.map(|EncodedSize { subject, reference }| {
        let ratio = subject as f64 / reference as f64;
        ("encoded size", format!("{subject} bytes, {ratio:.2} times the reference's {reference}"))
    });
    let sides = [("valid input", Validity::Valid), ("invalid input", Validity::Invalid)];
    sides.into_iter().filter_map(side).chain(size).collect()
}

fn breakdown(report: &Report, column: &Column, palette: Palette) -> String {
    let line = |(label, words)| {
        format!("  {} {words}\n", palette.paint(QUIET, format_args!("{label:14}")))
    };
    breakdown_lines(report, column).into_iter().map(line).collect()
}
