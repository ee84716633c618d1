//! `textpress run`.

use clap::{ArgMatches, Command, FromArgMatches};

use super::files::{Destination, Source};
use super::{Status, codec_args, convert};
use crate::catalog::diropql::{RUN_OPTIONS, runner};
use crate::pipeline::{OptionSpec, Options, RunError, framing};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    options: RunOptions,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let conversion = runner(&args.options.0)?;
    convert::transfer(conversion, &mut args.source.open()?, &args.destination)
}

/// The options of the interpreter and of the reader of files, as `decode` has them.
struct RunOptions(Options);

fn specs() -> impl Iterator<Item = &'static OptionSpec> {
    RUN_OPTIONS.iter().chain([&framing::MAX_INPUT])
}

impl clap::Args for RunOptions {
    fn augment_args(command: Command) -> Command {
        command.args(specs().map(codec_args::argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for RunOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(codec_args::given(specs(), matches)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}
