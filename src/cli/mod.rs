//! The command line: one file for each subcommand.

mod check;
mod codec_args;
mod codecs;
mod convert;
mod diff;
mod explain;
mod files;
mod interrupt;
mod manual;
mod map;
mod run;
mod serve;
mod subjects;
mod terminal;
mod vectors;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::pipeline::{Blame, Direction, RunError};

/// Reference codecs and a conformance harness for SCSU, LDUDE, Yudit maps, diropqlz and GSM 03.42
#[derive(Parser)]
#[command(
    name = "textpress",
    version,
    max_term_width = 100,
    after_help = "Exit status: 0 on success; 1 for invalid input, a limit passed or a failed check; \
                  2 for wrong usage or an I/O error."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the conformance vectors on the reference, or on your implementation
    Check(check::Args),
    /// Compare an implementation with the reference on generated inputs
    Diff(diff::Args),
    /// Convert into a format
    Encode(convert::Args),
    /// Convert out of a format
    Decode(convert::Args),
    /// Show every step of a conversion
    Explain(explain::Args),
    /// Run a diropql program or a diropqlz file
    Run(run::Args),
    /// Describe, dump and compile Yudit maps
    Map(map::Args),
    /// List, show, export and check the vectors
    Vectors(vectors::Args),
    /// List the codecs, or the options of one
    Codecs(codecs::Args),
    /// Answer the long-lived protocol as the reference
    Serve(serve::Args),
    /// Print shell completions
    Completions(manual::CompletionsArgs),
    /// Print the manual page, in roff
    Man(manual::ManArgs),
}

/// How a command ended that has itself said all there is to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    Failure = 1,
    Trouble = 2,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TextOrJson {
    Text,
    Json,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(args) => check::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Encode(args) => convert::run(&args, Direction::Encode),
        Command::Decode(args) => convert::run(&args, Direction::Decode),
        Command::Explain(args) => explain::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Map(args) => map::run(&args),
        Command::Vectors(args) => vectors::run(&args),
        Command::Codecs(args) => codecs::run(&args),
        Command::Serve(args) => serve::run(&args),
        Command::Completions(args) => manual::completions(&args),
        Command::Man(args) => manual::man(&args),
    };
    ExitCode::from(result.unwrap_or_else(|error| report(&error)) as u8)
}

fn report(error: &RunError) -> Status {
    // The reader has all it wants, as with `| head`.
    if error.blame == Blame::System(ErrorKind::BrokenPipe) {
        return Status::Success;
    }
    terminal::error(error);
    if error.blame == Blame::Input { Status::Failure } else { Status::Trouble }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    /// Catches a codec's option that has the name of a subcommand's own.
    #[test]
    fn the_arguments_are_consistent() {
        super::Cli::command().debug_assert();
    }
}
