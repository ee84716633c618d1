//! `textpress check`.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::files::Destination;
use super::subjects::Subjects;
use super::vectors::Selection;
use super::{Status, terminal};
use crate::catalog::Fault;
use crate::harness::outside::Outside;
use crate::harness::report::{Palette, Presentation, html, json, junit, text};
use crate::harness::run::{self, Column, InProcess, Subject};
use crate::harness::vectors::Case;
use crate::harness::{Reference, Report, Request, Verdict};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: Selection,
    /// The form of the report
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// How many failures of each subject the text report shows in full
    #[arg(long, value_name = "N", default_value_t = Presentation::DEFAULT_IN_FULL)]
    show: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    subjects: Subjects,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    Html,
}

pub(super) fn run(args: &Args) -> Result<Status, Fault> {
    let suite = args.selection.suite()?;
    let outside = args.subjects.outside()?;
    let reference = InProcess { name: "textpress", implementation: &Reference };
    let mut subjects: Vec<&dyn Subject> = outside.iter().map(|subject| subject as _).collect();
    if subjects.is_empty() {
        subjects.push(&reference);
    }
    // Opened first, so that a wrong path does not cost a long run.
    let output = args.destination.open()?;
    let bar = terminal::progress(suite.cases.len() * subjects.len());
    let mut report = run::check(&suite, &subjects, args.subjects.jobs(), &|| bar.inc(1));
    drop(bar);
    report.strictness = args.subjects.strictness();

    let palette =
        if args.format == Format::Text { args.destination.palette() } else { Palette::Plain };
    let presentation =
        Presentation { palette, in_full: args.show, arguments: args.selection.arguments() };
    let document = match args.format {
        Format::Text => text::report(&report, &presentation),
        Format::Json => format!("{:#}\n", json::report(&report, &presentation)),
        Format::Junit => junit::report(&report, &presentation)?,
        Format::Html => html::report(&report, &presentation)?,
    };
    let status = status(&report);
    // A run that could not be made has no report worth an older one.
    if status == Status::Trouble && output.replaces_a_file() {
        return Ok(status);
    }
    output.finish_with(document.as_bytes())?;
    if status != Status::Trouble {
        advise(args, &report, &outside);
    }
    if args.destination.path().is_some() {
        for column in &report.columns {
            terminal::remark("checked", text::summary(&report, column, Palette::Plain).trim_end());
        }
    }
    Ok(status)
}

/// Points out what makes a run say less than it seems to.
fn advise(args: &Args, report: &Report, outside: &[Outside]) {
    let cases = &report.suite.cases;
    if args.subjects.assumes_one_codec()
        && cases.iter().any(|case| case.request.codec.id != cases[0].request.codec.id)
    {
        terminal::warning(
            "one command was given the cases of several codecs; name its own, as in `check scsu`",
        );
    }
    for (subject, column) in outside.iter().zip(&report.columns) {
        let name = &column.name;
        if column.ran_nothing() {
            terminal::warning(format_args!("{name} could be given none of the cases"));
            continue;
        }
        let options = options_that_caused_skips(cases, column);
        if !options.is_empty() {
            let flags = options.into_iter().collect::<Vec<_>>().join(", --");
            let advice = "see {options} and `implied` in docs/implementations.md";
            terminal::remark(
                "note",
                format_args!("{name} was not given the cases with --{flags}; {advice}"),
            );
        }
        for pattern in subject.unused_excuses(&report.suite) {
            terminal::warning(format_args!(
                "the known failure {pattern:?} of {name} matches no case"
            ));
        }
    }
}

/// The options that no case was run with, in the codecs and directions that the subject has.
fn options_that_caused_skips<'a>(cases: &'a [Arc<Case>], column: &Column) -> BTreeSet<&'a str> {
    let outcomes = cases.iter().map(|case| &case.request).zip(&column.outcomes);
    let (skipped, ran): (Vec<_>, Vec<_>) =
        outcomes.partition(|(_, outcome)| outcome.verdict == Verdict::Skipped);
    let offered: BTreeSet<_> =
        ran.iter().map(|(request, _)| (request.codec.id, request.direction)).collect();
    let names = |request: &'a Request| request.options.iter().map(|(name, _)| name);
    let taken: BTreeSet<_> = ran.iter().flat_map(|(request, _)| names(request)).collect();
    let missed = skipped
        .iter()
        .filter(|(request, _)| offered.contains(&(request.codec.id, request.direction)));
    missed.flat_map(|(request, _)| names(request)).filter(|name| !taken.contains(name)).collect()
}

fn status(report: &Report) -> Status {
    let troubles: Vec<_> = report.columns.iter().flat_map(|column| &column.troubles).collect();
    troubles.iter().for_each(terminal::error);
    if !troubles.is_empty() {
        Status::Trouble
    } else if report.columns.iter().all(|column| column.ran_nothing()) {
        terminal::error(
            "nothing was checked: every case has a codec, direction or option that the subject cannot be given",
        );
        Status::Trouble
    } else if report.passed() {
        Status::Success
    } else {
        Status::Failure
    }
}
