//! `textpress codecs`.

use super::Status;
use super::codec_args::{CodecId, value_name};
use super::files::Destination;
use crate::catalog;
use crate::harness::report::table::table;
use crate::pipeline::{Codec, OptionSpec, RunError};

#[derive(clap::Args)]
pub(super) struct Args {
    /// List this codec's options
    #[arg(value_parser = CodecId)]
    codec: Option<&'static Codec>,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let option = |spec: &OptionSpec| {
        let directions: Vec<_> = spec.directions.iter().map(ToString::to_string).collect();
        [
            format!("--{} {}", spec.name, value_name(spec).unwrap_or_default()),
            directions.join(", "),
            spec.help.to_owned(),
        ]
        .to_vec()
    };
    let (heading, rows): (&[&str], Vec<_>) = match args.codec {
        Some(codec) => (&["option", "with", "meaning"], codec.all_options().map(option).collect()),
        None => (
            &["codec", "what it is"],
            catalog::codecs().map(|codec| vec![codec.id.into(), codec.summary.into()]).collect(),
        ),
    };
    let destination = Destination::default();
    destination.print_lines(table(heading, &rows, destination.palette()))?;
    Ok(Status::Success)
}
