//! `textpress encode` and `textpress decode`.

use super::codec_args::{CodecId, CodecOptions};
use super::files::{Destination, Source};
use super::{Status, terminal};
use crate::pipeline::framing::Carrier;
use crate::pipeline::{Codec, Conversion, Direction, RunError};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The codec, in any letter case
    #[arg(value_parser = CodecId)]
    codec: &'static Codec,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    options: CodecOptions,
}

pub(super) fn run(args: &Args, direction: Direction) -> Result<Status, RunError> {
    let conversion = Conversion::new(args.codec, direction, &args.options.0)?;
    refuse_binary_on_a_terminal(&conversion, direction, &args.destination)?;
    transfer(conversion, &mut args.source.open()?, &args.destination)
}

/// Runs a conversion to its end, and keeps its output only if that is sound.
pub(super) fn transfer(
    mut conversion: Conversion,
    input: &mut dyn std::io::Read,
    destination: &Destination,
) -> Result<Status, RunError> {
    let mut output = destination.open()?;
    match conversion.run(input, &mut output, &mut terminal::notice) {
        Ok(()) => output.commit().map(|()| Status::Success),
        // The good lines are worth having, but not at the price of a file that exists.
        Err(error) if error.kind == Conversion::FAILED_LINES && output.replaces_a_file() => {
            Err(error.hint("the output file was left as it was"))
        }
        Err(error) if error.kind == Conversion::FAILED_LINES => output.commit().and(Err(error)),
        Err(error) => Err(error),
    }
}

fn refuse_binary_on_a_terminal(
    conversion: &Conversion,
    direction: Direction,
    destination: &Destination,
) -> Result<(), RunError> {
    let way_out = match (conversion.framing.output, direction) {
        (Carrier::Bytes, Direction::Encode) => "--hex",
        (carrier, _) if carrier.written_as().is_some_and(|encoding| encoding.is_wide()) => {
            "--text-encoding utf-8"
        }
        _ => return Ok(()),
    };
    destination.refuse_terminal(&format!("use {way_out}, -o FILE or a pipe"))
}
