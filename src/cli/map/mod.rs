//! `textpress map`: Yudit's `.my` files.

mod compile;
mod dump;
mod info;

use std::io;

use super::{Status, codec_args};
use crate::catalog::yudit::{self, DEFAULT_MAX_MAP, Loaded, locate};
use crate::codec::yudit::Map;
use crate::pipeline::RunError;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Describe a map, and point out duplicate keys and entries that do not come back
    Info(info::Args),
    /// Print every entry of a map, as .mys source or as JSON
    Dump(dump::Args),
    /// Make a map from a table, a charmap, a .kmap, a .mys or another map
    Compile(compile::Args),
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    match &args.command {
        Command::Info(args) => info::run(args),
        Command::Dump(args) => dump::run(args),
        Command::Compile(args) => compile::run(args),
    }
}

const STANDARD_INPUT: &str = "standard input";

#[derive(clap::Args)]
struct Limit {
    /// The most bytes of a map, read or written, or of its source
    #[arg(long, value_name = "N", value_parser = codec_args::limit, default_value_t = DEFAULT_MAX_MAP)]
    max_map: u64,
}

/// The map to look at.
#[derive(clap::Args)]
struct Inspected {
    /// A .my file, or the name of a map that Yudit has installed; standard input if absent or `-`
    #[arg(value_name = "FILE_OR_NAME", value_hint = clap::ValueHint::FilePath)]
    map: Option<String>,
    /// The same, as `encode` and `decode` take it
    #[arg(long = "map", hide = true, conflicts_with = "map")]
    flagged: Option<String>,
    #[command(flatten)]
    limit: Limit,
}

impl Inspected {
    /// The map, and what to call it.
    fn load(&self) -> Result<(Map, String), RunError> {
        let limit = self.limit.max_map;
        let (label, file) = match self.map.as_deref().or(self.flagged.as_deref()) {
            None | Some("-") => {
                (STANDARD_INPUT.to_owned(), yudit::read_within(io::stdin(), limit, STANDARD_INPUT)?)
            }
            Some(name) => locate::read(name, limit)?,
        };
        Ok((Loaded::parse(file, &label)?.map, label))
    }
}
