//! `textpress diff`.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use super::codec_args::{self, CodecId, CodecOptions};
use super::files::Destination;
use super::subjects::Subjects;
use super::{Status, TextOrJson, terminal};
use crate::catalog::{Codec, Fault, Options, Value, framing};
use crate::harness::Suite;
use crate::harness::diff::{self, Cause, Findings, Plan};
use crate::harness::report::finding::Finding;
use crate::harness::report::{self, BAD, Palette, command_line, inert, text};
use crate::harness::run::Subject;
use crate::harness::vectors::file;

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
    format: TextOrJson,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    subjects: Subjects,
    #[command(flatten)]
    options: CodecOptions,
}

pub(super) fn run(args: &Args) -> Result<Status, Fault> {
    let subjects = args.subjects.outside()?;
    if subjects.is_empty() {
        return Err(Fault::usage("diff needs a subject: --encoder, --decoder, --server or --impl"));
    }
    let mut plan = Plan {
        codec: args.codec,
        options: args.options.0.clone(),
        generates_options: args.options.0.is_empty(),
        seed: args.seed,
        cases: usize::try_from(args.cases).unwrap_or(usize::MAX),
        strictness: args.subjects.strictness(),
        jobs: args.subjects.jobs(),
    };
    check_options(&mut plan)?;
    let output = args.destination.open()?;
    let (mut status, mut text, mut json) = (Status::Success, String::new(), Vec::new());
    for subject in &subjects {
        let bar = terminal::progress(plan.cases);
        let findings = diff::diff(&plan, subject, &|| bar.inc(1));
        drop(bar);
        if let Some(folder) = &args.save {
            findings.causes.iter().try_for_each(|cause| save(cause, folder))?;
        }
        text += &as_text(args, subject, &findings, args.destination.palette());
        json.push(as_json(subject, &findings));
        status = status.max(status_of(subject, &findings, plan.cases));
    }
    if args.format == TextOrJson::Json {
        text = format!(
            "{:#}\n",
            json!({ "codec": args.codec.id, "seed": args.seed, "subjects": json })
        );
    }
    if status != Status::Trouble || !output.replaces_a_file() {
        output.finish_with(text.as_bytes())?;
    }
    Ok(status)
}

/// The generators know a codec's own options, and not how files are written down.
fn check_options(plan: &mut Plan) -> Result<(), Fault> {
    for (name, _) in plan.options.iter() {
        if framing::OPTIONS.iter().any(|spec| spec.name == name)
            || plan.codec.options.iter().all(|spec| spec.name != name)
        {
            return Err(Fault::usage(format_args!("diff {} takes no --{name}", plan.codec.id)));
        }
    }
    plan.settle_options()
}

fn status_of(subject: &dyn Subject, findings: &Findings, cases: usize) -> Status {
    let mut troubles = subject.troubles();
    if troubles.is_empty() && findings.skipped == cases {
        troubles.push(format!("nothing was compared: {} could be given no input", subject.name()));
    }
    troubles.iter().for_each(terminal::error);
    match (troubles.is_empty(), findings.causes.is_empty()) {
        (false, _) => Status::Trouble,
        (true, false) => Status::Failure,
        (true, true) => Status::Success,
    }
}

fn save(cause: &Cause, folder: &Path) -> Result<(), Fault> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Fault::system(format_args!("create {}", folder.display()), &error))?;
    let path = folder.join(cause.case.id.replace('/', "-") + ".toml");
    // The name comes from the input, so a file that exists is this case, perhaps annotated since.
    if !path.exists() {
        Destination::file(path.clone()).print(file::write(&cause.case))?;
    }
    terminal::remark("saved", path.display());
    Ok(())
}

fn as_text(args: &Args, subject: &dyn Subject, findings: &Findings, palette: Palette) -> String {
    let mut text = String::new();
    for (number, cause) in (1..).zip(&findings.causes) {
        let heading = palette.paint(BAD, format_args!("CAUSE {number}"));
        let inputs =
            if cause.count == 1 { "1 input".to_owned() } else { format!("{} inputs", cause.count) };
        let mut finding = Finding::new(
            &Suite::built_in(),
            &cause.case,
            Some(&cause.problem),
            text::STEPS,
            palette,
        );
        finding.rows.retain(|row| row.label != "why");
        let repeat = command_line([repeat(args, cause), subject.arguments()].concat());
        text += &format!(
            "{heading} ({inputs}): {}\n{}\n",
            cause.problem.headline(),
            text::finding(&finding, Some(repeat), palette)
        );
    }
    let Findings { agreed, lenient, skipped, .. } = findings;
    let (name, disagreed) = (inert(subject.name()), findings.disagreed());
    text + &format!(
        "{name}: {agreed} agreed, {disagreed} disagreed, {lenient} lenient, {skipped} skipped (seed {})\n",
        args.seed
    )
}

fn repeat(args: &Args, cause: &Cause) -> Vec<String> {
    let words = match &args.save {
        Some(folder) => ["check", &cause.case.id, "--vectors", &folder.display().to_string()]
            .map(str::to_owned)
            .to_vec(),
        None => {
            let run = [
                "diff",
                args.codec.id,
                "--seed",
                &args.seed.to_string(),
                "--cases",
                &args.cases.to_string(),
            ]
            .map(str::to_owned);
            [run.to_vec(), flags(&args.options.0)].concat()
        }
    };
    [vec!["textpress".to_owned()], words].concat()
}

fn flags(options: &Options) -> Vec<String> {
    let flag = |(name, value): (&str, &Value)| match value {
        Value::Text(text) => format!("--{name}={text}"),
        Value::On | Value::File(_) => format!("--{name}"),
    };
    options.iter().map(flag).collect()
}

fn as_json(subject: &dyn Subject, findings: &Findings) -> Json {
    let cause = |cause: &Cause| json!({ "id": cause.case.id, "inputs": cause.count, "failure": report::json::failure(&cause.case, &cause.problem) });
    json!({
        "name": subject.name(),
        "summary": { "agreed": findings.agreed, "disagreed": findings.disagreed(), "lenient": findings.lenient, "skipped": findings.skipped },
        "causes": findings.causes.iter().map(cause).collect::<Json>(),
        "errors": subject.troubles(),
    })
}
