//! `textpress check`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::files::Destination;
use super::subjects::{self, Subjects};
use super::vectors::Selection;
use super::{Status, terminal};
use crate::harness::column::Column;
use crate::harness::exam::{Outcome, Reach};
use crate::harness::outside::{Outside, known};
use crate::harness::report::{Listing, Palette, Presentation, counted, html, json, junit, text};
use crate::harness::subject::{InProcess, Subject};
use crate::harness::{Reference, Report, Request, Suite, Verdict, check};
use crate::pipeline;
use crate::pipeline::RunError;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: Selection,
    /// Leave out the cases of this codec or glob; may be repeated
    #[arg(long, value_name = "FILTER")]
    exclude: Vec<String>,
    /// The form of the report
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// How many causes of each subject the text report shows in full
    #[arg(long, value_name = "N", default_value_t = Presentation::DEFAULT_IN_FULL)]
    show: usize,
    /// In the text report, also give each case that did not pass a line of its own
    #[arg(long)]
    list: bool,
    /// Write an --impl file that lists the present failures as known; it may be the subject's own
    #[arg(long, value_name = "FILE")]
    save_known: Option<PathBuf>,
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

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let suite = args.selection.suite()?.exclude(&args.exclude).map_err(|error| error.0)?;
    let outside = args.subjects.outside()?;
    if args.save_known.is_some() && outside.len() != 1 {
        return Err(RunError::usage("--save-known needs exactly one subject"));
    }
    ensure_memory(&suite, args.subjects.settings().jobs.get())?;
    let reference = InProcess { name: "textpress", implementation: &Reference };
    let mut subjects: Vec<&dyn Subject> = outside.iter().map(|subject| subject as _).collect();
    if subjects.is_empty() {
        subjects.push(&reference);
    }
    // Opened first, so that a wrong path does not cost a long run.
    let output = args.destination.open()?;
    let bar = terminal::progress(suite.cases.len() * subjects.len());
    let report = check::check(&suite, &subjects, args.subjects.settings(), &|| bar.inc(1));
    drop(bar);

    let palette =
        if args.format == Format::Text { args.destination.palette() } else { Palette::Plain };
    let vectors = args.selection.arguments();
    let excluded = args.exclude.iter().map(|filter| format!("--exclude={filter}")).collect();
    let start = ["textpress", "check"].map(str::to_owned).to_vec();
    let presentation = Presentation {
        palette,
        in_full: args.show,
        listing: if args.list { Listing::Every } else { Listing::OneOfEachKind },
        command: [start, args.selection.filters.clone(), excluded, vectors.clone()].concat(),
        vectors: Some(vectors),
    };
    let document = match args.format {
        Format::Text => text::report(&report, &presentation),
        Format::Json => format!("{:#}\n", json::report(&report, &presentation)),
        Format::Junit => junit::report(&report, &presentation)?,
        Format::Html => html::report(&report, &presentation)?,
    };
    let status = subjects::status(&report, || {
        let message = "nothing was checked: every case needs a codec, direction or option that the subject lacks, or tests only a convention of textpress";
        report
            .columns
            .iter()
            .all(Column::ran_nothing)
            .then(|| message.to_owned())
            .into_iter()
            .collect()
    });
    // A run that could not be made has no report worth an older one.
    if status == Status::Trouble && output.replaces_a_file() {
        return Ok(status);
    }
    output.finish_with(document.as_bytes())?;
    if status != Status::Trouble {
        advise(args, &report, &outside);
        args.save_known.iter().try_for_each(|path| save_known(path, &outside[0], &report))?;
    }
    if args.destination.path().is_some() {
        for column in &report.columns {
            terminal::remark("checked", text::summary(&report, column, Palette::Plain).trim_end());
        }
    }
    Ok(status)
}

/// Refuses to start if the largest cases, run at once, would abort for want of memory.
fn ensure_memory(suite: &Suite, jobs: usize) -> Result<(), RunError> {
    /// The output, the room that it grows into, and the copy that a report keeps.
    const COPIES: usize = 3;
    let mut cases: Vec<_> =
        suite.cases.iter().map(|case| (case.bytes_when_asked(), &case.id)).collect();
    cases.sort_unstable_by(|one, other| other.cmp(one));
    let Some((_, largest)) = cases.first() else { return Ok(()) };
    let bytes: usize = cases.iter().take(jobs).map(|(bytes, _)| bytes).sum();
    pipeline::ensure_memory(COPIES * bytes, &format!("the answer to the case {largest:?}"))
}

/// Points out what makes a run say less than it seems to.
fn advise(args: &Args, report: &Report, outside: &[Outside]) {
    let cases = &report.suite.cases;
    if args.subjects.assumes_one_codec()
        && cases.iter().any(|case| case.request.codec.id != cases[0].request.codec.id)
    {
        terminal::warning(
            "your command was run on the cases of several codecs; select the one that it implements, as in `check scsu`",
        );
    }
    for (subject, column) in outside.iter().zip(&report.columns) {
        let name = &column.name;
        if column.ran_nothing() {
            terminal::warning(format_args!("{name} could be given none of the cases"));
            continue;
        }
        let options = options_that_caused_skips(column);
        if !options.is_empty() {
            let flags = options.into_iter().collect::<Vec<_>>().join(", --");
            let advice = "see {options} and `implied` in docs/implementations.md";
            terminal::remark(
                "note",
                format_args!("{name} was not given the cases with --{flags}; {advice}"),
            );
        }
        let is_left_out = |one: &&Outcome| one.trial.case.wide && one.verdict == Verdict::Skipped;
        match column.outcomes.iter().filter(is_left_out).count() {
            count @ 1.. if args.subjects.settings().reach == Reach::Real => terminal::remark(
                "note",
                format_args!(
                    "{name} was not given {} that no real file holds; --wide adds them",
                    counted(count, "input")
                ),
            ),
            _ => {}
        }
        for pattern in subject.unused_excuses(&report.suite) {
            terminal::warning(format_args!(
                "the known failure {pattern:?} of {name} matches no case"
            ));
        }
    }
}

/// The options that no case was run with, in the codecs and directions that the subject has.
fn options_that_caused_skips<'a>(column: &'a Column) -> BTreeSet<&'a str> {
    let outcomes = column.outcomes.iter().map(|outcome| (outcome.trial.request(), outcome));
    let (skipped, ran): (Vec<_>, Vec<_>) =
        outcomes.partition(|(_, outcome)| outcome.verdict == Verdict::Skipped);
    let offered: BTreeSet<_> = ran.iter().map(|(request, _)| request.job()).collect();
    let names = |request: &'a Request| request.options.iter().map(|(name, _)| name);
    let taken: BTreeSet<_> = ran.iter().flat_map(|(request, _)| names(request)).collect();
    let missed = skipped.iter().filter(|(request, _)| offered.contains(&request.job()));
    missed.flat_map(|(request, _)| names(request)).filter(|name| !taken.contains(name)).collect()
}

/// Writes the subject's `--impl` file with the present failures as its known ones.
fn save_known(path: &Path, subject: &Outside, report: &Report) -> Result<(), RunError> {
    let file = known::updated_file(&subject.profile, report, &report.columns[0]);
    let folder = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    if file.contains("{here}") && path.parent().and_then(folder) != folder(&subject.profile.here) {
        terminal::warning(format_args!(
            "{} is in another folder, so {{here}} in its commands now points elsewhere",
            path.display()
        ));
    }
    Destination::file(path.to_owned()).print(file)?;
    terminal::remark("saved", path.display());
    Ok(())
}
