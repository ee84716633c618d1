//! `textpress diff`.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::codec_args::{self, CodecId, CodecOptions};
use super::files::Destination;
use super::subjects::{self, Subjects};
use super::{Status, interrupt, terminal};
use crate::harness::diff::{self, Plan};
use crate::harness::exam::Outcome;
use crate::harness::report::{Palette, Presentation, html, json, text};
use crate::harness::subject::Subject;
use crate::harness::vectors::{Case, Manner, save};
use crate::harness::{Report, Request, Suite, Verdict};
use crate::pipeline;
use crate::pipeline::{Codec, OptionKind, Options, RunError, Value, framing};

/// How long a run may go on before it says what it has found.
const NEWS_INTERVAL: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
pub(super) struct Args {
    /// The codec, in any letter case
    #[arg(value_parser = CodecId)]
    codec: &'static Codec,
    /// The same seed gives the same inputs
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many inputs to try
    #[arg(long, value_name = "N", default_value = "1000", value_parser = codec_args::count)]
    cases: u64,
    /// Save each cause as a vector file that `check --vectors DIR` runs
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    subjects: Subjects,
    #[command(flatten)]
    options: CodecOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let outside = args.subjects.outside()?;
    if outside.is_empty() {
        return Err(RunError::usage(
            "diff needs a subject: --encoder, --decoder, --server or --impl",
        ));
    }
    let plan = plan(args)?;
    let output = args.destination.open()?;
    let subjects: Vec<&dyn Subject> = outside.iter().map(|subject| subject as _).collect();
    interrupt::deferred(|| {
        let news = News::new(plan.cases.saturating_mul(subjects.len()));
        let settings = args.subjects.settings();
        let report = diff::diff(&plan, Suite::shipped(), &subjects, settings, &|one| news.add(one));
        drop(news);
        let status = subjects::status(&report, || {
            let idle = report
                .columns
                .iter()
                .filter(|column| column.ran_nothing() && !report.was_interrupted);
            idle.map(|column| {
                format!("nothing was compared: {} could be given no input", column.name)
            })
            .collect()
        });
        args.save.iter().try_for_each(|folder| save_causes(&report, folder))?;
        let presentation = presentation(args);
        let document = match args.format {
            Format::Text => text::report(&report, &presentation),
            Format::Json => format!("{:#}\n", json::report(&report, &presentation)),
            Format::Html => html::report(&report, &presentation)?,
        };
        if status != Status::Trouble || !output.replaces_a_file() {
            output.finish_with(document.as_bytes())?;
        }
        Ok(status)
    })
}

/// The generators know a codec's own options, and not how files are written down.
fn plan(args: &Args) -> Result<Plan, RunError> {
    let (codec, options) = (args.codec, &args.options.0);
    for (name, _) in options.iter() {
        if framing::OPTIONS.iter().any(|spec| spec.name == name)
            || codec.options.iter().all(|spec| spec.name != name)
        {
            return Err(RunError::usage(format_args!("diff {} takes no --{name}", codec.id)));
        }
    }
    Plan::new(codec, options.clone(), args.seed, usize::try_from(args.cases).unwrap_or(usize::MAX))
}

fn presentation(args: &Args) -> Presentation {
    let (seed, cases) = (args.seed.to_string(), args.cases.to_string());
    let run = ["textpress", "diff", args.codec.id, "--seed", &seed, "--cases", &cases];
    Presentation {
        palette: if args.format == Format::Text {
            args.destination.palette()
        } else {
            Palette::Plain
        },
        command: [run.map(str::to_owned).to_vec(), flags(&args.options.0)].concat(),
        vectors: args
            .save
            .as_ref()
            .map(|folder| vec!["--vectors".to_owned(), folder.display().to_string()]),
        ..Presentation::default()
    }
}

fn flags(options: &Options) -> Vec<String> {
    let flag = |(name, value): (&str, &Value)| match value {
        Value::Text(text) => format!("--{name}={text}"),
        Value::On | Value::File(_) => format!("--{name}"),
    };
    options.iter().map(flag).collect()
}

/// Shows progress, and now and then what a slow run has found so far.
struct News {
    bar: ProgressBar,
    /// When it last spoke, how many inputs have failed, and what was wrong with the first.
    found: Mutex<(Instant, usize, &'static str)>,
}

impl News {
    fn new(inputs: usize) -> Self {
        Self { bar: terminal::progress(inputs), found: Mutex::new((Instant::now(), 0, "")) }
    }

    fn add(&self, outcome: &Outcome) {
        self.bar.inc(1);
        let Ok(mut found) = self.found.lock() else { return };
        let (spoke, failed, first) = &mut *found;
        if let (Verdict::Failed, Some(problem)) = (outcome.verdict, &outcome.problem) {
            *first = if *failed == 0 { problem.headline() } else { first };
            *failed += 1;
        }
        if *failed > 0 && spoke.elapsed() > NEWS_INTERVAL {
            *spoke = Instant::now();
            let tried = self.bar.position();
            let words = format!(
                "{failed} of {tried} inputs disagree, the first with \"{first}\"; Ctrl-C stops and reports"
            );
            self.bar.suspend(|| terminal::remark("so far", words));
        }
    }
}

fn save_causes(report: &Report, folder: &Path) -> Result<(), RunError> {
    let cases = report
        .columns
        .iter()
        .flat_map(|column| column.diagnosis.causes.iter().map(|cause| cause.case(column)));
    for mut case in cases {
        std::fs::create_dir_all(folder).map_err(|error| {
            RunError::system(format_args!("create {}", folder.display()), &error)
        })?;
        let path = folder.join(case.id.replace('/', "-") + ".toml");
        // The name comes from the input, so a file that exists is this case, perhaps annotated since.
        if !path.exists() {
            carry_files(&mut case)?;
            Destination::file(path.clone()).print(save::write(&case))?;
        }
        terminal::remark("saved", path.display());
    }
    Ok(())
}

/// Puts the content of each file that an option names into the case, so that it works anywhere.
fn carry_files(case: &mut Case) -> Result<(), RunError> {
    let carry = |request: &mut Request| {
        for spec in
            request.codec.options.iter().filter(|spec| matches!(spec.kind, OptionKind::File(_)))
        {
            if let Some(path) =
                request.options.text(spec).map(Path::new).filter(|path| path.is_file())
            {
                request
                    .options
                    .set(spec.name, Value::File(pipeline::read_file(path, u64::MAX)?.into()));
            }
        }
        Ok(())
    };
    if let Manner::After(earlier) = &mut case.manner {
        earlier.iter_mut().try_for_each(|one| carry(&mut std::sync::Arc::make_mut(one).request))?;
    }
    carry(&mut case.request)
}
