//! `textpress completions` and `textpress man`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::files::Destination;
use super::{Cli, Status};
use crate::pipeline::RunError;

#[derive(clap::Args)]
pub(super) struct CompletionsArgs {
    /// The shell to complete for
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub(super) struct ManArgs {
    /// Write a page for every subcommand into this folder
    #[arg(long, value_name = "DIR")]
    all: Option<PathBuf>,
}

pub(super) fn completions(args: &CompletionsArgs) -> Result<Status, RunError> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "textpress", &mut script);
    args.destination.print(script).map(|()| Status::Success)
}

pub(super) fn man(args: &ManArgs) -> Result<Status, RunError> {
    let unwritable = |error| RunError::system("write the manual", &error);
    if let Some(folder) = &args.all {
        std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
            .map_err(unwritable)?;
    } else {
        let mut page = Vec::new();
        clap_mangen::Man::new(Cli::command()).render(&mut page).map_err(unwritable)?;
        Destination::default().print(page)?;
    }
    Ok(Status::Success)
}
