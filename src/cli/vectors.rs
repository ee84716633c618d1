//! `textpress vectors`.

mod evidence;
mod review;

use std::collections::HashSet;
use std::path::PathBuf;

use self::review::Grounds;
use super::files::Destination;
use super::{Status, terminal};
use crate::harness::Suite;
use crate::harness::report::finding::{Finding, Row};
use crate::harness::report::table::table;
use crate::harness::report::{HEADING, Palette, inert, text};
use crate::harness::vectors::{Case, export, lint};
use crate::pipeline::RunError;

/// How much of a case's trace `show` prints.
const STEPS: usize = 1000;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// One line for each case
    List {
        #[command(flatten)]
        grounds: Grounds,
        #[command(flatten)]
        common: Common,
    },
    /// Cases in full, with their rules and the reference's trace
    Show(Common),
    /// The cases as plain JSON
    Export {
        /// Print the JSON Schema of the export instead
        #[arg(long)]
        schema: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Find duplicates, unknown clauses, missing reasons and needless options
    Lint(Common),
    /// Count the cases of each clause, and what the cases rest on; with no filter, exit 1 if a
    /// clause has none
    Coverage(Common),
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub(super) struct Selection {
    /// A codec id, or a glob over case ids
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Use the vector files in this folder, not the built-in ones
    #[arg(long, value_name = "DIR")]
    vectors: Option<PathBuf>,
}

impl Selection {
    pub fn suite(&self) -> Result<Suite, RunError> {
        let all = self.vectors.as_ref().map_or_else(|| Ok(Suite::built_in()), Suite::load);
        all.and_then(|suite| suite.select(&self.filters)).map_err(|error| error.0)
    }

    /// The arguments that name the same vectors.
    pub fn arguments(&self) -> Vec<String> {
        self.vectors
            .iter()
            .flat_map(|folder| ["--vectors".to_owned(), folder.display().to_string()])
            .collect()
    }
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    match &args.action {
        Action::List { grounds, common } => list(grounds, common)?,
        Action::Show(Common { selection, destination }) => {
            let suite = selection.suite()?;
            destination.print_lines(
                suite.cases.iter().map(|case| show(&suite, case, destination.palette())),
            )?;
        }
        Action::Export { schema: true, common } => common.destination.print(export::SCHEMA)?,
        Action::Export { schema: false, common } => {
            common
                .destination
                .print(format!("{:#}\n", export::export(&common.selection.suite()?)))?;
        }
        Action::Lint(common) => return lint(common),
        Action::Coverage(common) => return coverage(common),
    }
    Ok(Status::Success)
}

fn list(grounds: &Grounds, Common { selection, destination }: &Common) -> Result<(), RunError> {
    let suite = selection.suite()?;
    grounds.check(&suite)?;
    let cases = suite.cases.iter().filter(|case| grounds.is_empty() || grounds.are_named_by(case));
    let width = cases.clone().map(|case| case.id.len()).max().unwrap_or(0).min(60);
    let lines = cases.map(|case| inert(&format!("{:width$}  {}", case.id, case.why)));
    // Only built-in cases have snapshots.
    let reviewed =
        suite.cases.iter().filter(|_| !grounds.is_empty() && selection.vectors.is_none());
    destination.print_lines(lines.chain(reviewed.filter_map(|case| grounds.snapshot(case))))
}

fn show(suite: &Suite, case: &Case, palette: Palette) -> String {
    let mut finding = Finding::of_case(suite, case, STEPS, palette);
    let peer = case.peer.as_ref().map(|peer| format!(" ({peer})")).unwrap_or_default();
    finding.rows.insert(
        1,
        Row::words("origin", &format!("{}{peer}, in {}", case.origin.name(), case.file)),
    );
    format!(
        "{}\n{}",
        palette.paint(HEADING, inert(&case.id)),
        text::finding(&finding, None, palette)
    )
}

fn lint(Common { selection, destination }: &Common) -> Result<Status, RunError> {
    let all = selection
        .vectors
        .as_deref()
        .map_or_else(|| Ok(Suite::built_in()), Suite::load_with_repeats)?;
    let suite = all.select(&selection.filters).map_err(|error| error.0)?;
    let faults = lint::lint(&suite);
    destination.print_lines(faults.iter().map(|fault| inert(fault)))?;
    terminal::remark(
        "linted",
        format_args!("{} cases, {} faults", suite.cases.len(), faults.len()),
    );
    Ok(if faults.is_empty() { Status::Success } else { Status::Failure })
}

fn coverage(Common { selection, destination }: &Common) -> Result<Status, RunError> {
    let suite = selection.suite()?;
    let covered = lint::coverage(&suite);
    let row = |row: &lint::Covered<'_>| {
        vec![
            row.family.to_owned(),
            row.clause.id.clone(),
            row.cases.to_string(),
            row.clause.section.clone(),
        ]
    };
    let rows: Vec<_> = covered.iter().map(row).collect();
    // A user's case may have the id of a built-in one, but no peer test has seen it.
    let witnessed =
        if selection.vectors.is_none() { evidence::witnessed() } else { HashSet::new() };
    let palette = destination.palette();
    let tables = [
        table(&["family", "clause", "cases", "section"], &rows, palette),
        vec![String::new(), "What the expected values rest on:".to_owned()],
        table(&evidence::HEADINGS, &evidence::rows(&suite, &witnessed), palette),
    ];
    destination.print_lines(tables.concat())?;
    let bare = covered.iter().filter(|row| row.cases == 0).count();
    terminal::remark(
        "covered",
        format_args!("{} of {} clauses", covered.len() - bare, covered.len()),
    );
    // A filter leaves clauses out on purpose.
    Ok(if bare == 0 || !selection.filters.is_empty() { Status::Success } else { Status::Failure })
}
