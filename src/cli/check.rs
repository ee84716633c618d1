//! `textpress check`.

use super::files::Destination;
use super::subjects::Subjects;
use super::vectors::Selection;
use super::{Status, terminal};
use crate::catalog::Fault;
use crate::harness::report::{Palette, Presentation, html, json, junit, text};
use crate::harness::run::{self, InProcess, Subject};
use crate::harness::{Reference, Report};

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
    output.finish_with(document.as_bytes())?;
    if args.destination.path().is_some() {
        for column in &report.columns {
            terminal::remark("checked", text::summary(&report, column, Palette::Plain).trim_end());
        }
    }
    Ok(status(&report))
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
