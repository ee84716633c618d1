//! The report for a terminal.

use super::finding::{Finding, Row};
use super::{BAD, CAUTION, GOOD, Palette, Presentation, QUIET, inert};
use crate::harness::run::{Column, Outcome};
use crate::harness::vectors::Case;
use crate::harness::{Report, Verdict};

/// How much of the trace a failure shows. `vectors show` has all of it.
pub(crate) const STEPS: usize = 24;

pub(crate) fn report(report: &Report, presentation: &Presentation) -> String {
    let palette = presentation.palette;
    let mut text = String::new();
    for column in &report.columns {
        let subject = if report.columns.len() > 1 {
            format!(" [{}]", inert(&column.name))
        } else {
            String::new()
        };
        let (mut shown, mut briefs) = (0, String::new());
        for (case, outcome) in report.suite.cases.iter().zip(&column.outcomes) {
            let Some(problem) = &outcome.problem else { continue };
            let fails = report.strictness.fails(outcome.verdict);
            let verdict = match fails {
                true => palette.paint(BAD, outcome.verdict.to_string().to_uppercase()),
                false => palette.paint(CAUTION, outcome.verdict),
            };
            let excuse = outcome.excuse.as_deref().filter(|_| !fails);
            let line = format!(
                "{verdict} {}{subject}: {}\n",
                inert(&case.id),
                inert(excuse.unwrap_or(problem.headline()))
            );
            if fails && shown < presentation.in_full {
                shown += 1;
                text += &(line + &details(report, column, case, outcome, presentation) + "\n");
            } else {
                briefs += &line;
            }
        }
        if !briefs.is_empty() {
            text += &(briefs + "\n");
        }
    }
    report.columns.iter().fold(text, |text, column| text + &summary(report, column, palette))
}

/// The lines under a failure's heading.
pub(crate) fn details(
    report: &Report,
    column: &Column,
    case: &Case,
    outcome: &Outcome,
    presentation: &Presentation,
) -> String {
    let mut found =
        Finding::new(&report.suite, case, outcome.problem.as_ref(), STEPS, presentation.palette);
    found.rows.extend(outcome.excuse.as_deref().map(|excuse| Row::words("listed as", excuse)));
    finding(&found, presentation.repeat(case, column), presentation.palette)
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
                lines.push(
                    " ".repeat(bytes.before.len()) + &palette.paint(BAD, "^^ first difference"),
                );
            }
        }
        lines.extend((!row.words.is_empty()).then(|| row.words.clone()));
        block(row.label, &lines);
    }
    block("trace", &finding.trace);
    block("repeat", repeat.as_deref().map(inert).as_slice());
    text
}

pub(crate) fn summary(report: &Report, column: &Column, palette: Palette) -> String {
    let count = |verdict| {
        let words = format!("{} {verdict}", column.count(verdict));
        match verdict {
            _ if column.count(verdict) == 0 => words,
            _ if report.strictness.fails(verdict) => palette.paint(BAD, words),
            Verdict::Passed => palette.paint(GOOD, words),
            _ => palette.paint(CAUTION, words),
        }
    };
    let name = if column.name.is_empty() { String::new() } else { inert(&column.name) + ": " };
    format!("{name}{}\n", Verdict::ALL.map(count).join(", "))
}
