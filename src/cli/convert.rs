//! `textpress encode` and `textpress decode`.

use super::codec_args::{CodecId, CodecOptions};
use super::files::{Destination, Source};
use super::{Status, terminal};
use crate::catalog::framing::Carrier;
use crate::catalog::{Codec, Conversion, Direction, Fault};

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

pub(super) fn run(args: &Args, direction: Direction) -> Result<Status, Fault> {
    let conversion = Conversion::new(args.codec, direction, &args.options.0)?;
    refuse_binary_on_a_terminal(&conversion, direction, &args.destination)?;
    transfer(conversion, &mut args.source.open()?, &args.destination)
}

/// Runs a conversion to its end, and keeps its output only if that is sound.
pub(super) fn transfer(
    mut conversion: Conversion,
    input: &mut dyn std::io::Read,
    destination: &Destination,
) -> Result<Status, Fault> {
    let mut output = destination.open()?;
    match conversion.run(input, &mut output, &mut terminal::notice) {
        Ok(()) => output.commit().map(|()| Status::Success),
        // The good lines are worth having, but not at the price of a file that exists.
        Err(fault) if fault.kind == Conversion::FAILED_LINES && output.replaces_a_file() => {
            Err(fault.hint("the output file was left as it was"))
        }
        Err(fault) if fault.kind == Conversion::FAILED_LINES => output.commit().and(Err(fault)),
        Err(fault) => Err(fault),
    }
}

fn refuse_binary_on_a_terminal(
    conversion: &Conversion,
    direction: Direction,
    destination: &Destination,
) -> Result<(), Fault> {
    let way_out = match (conversion.framing.output, direction) {
        (Carrier::Bytes, Direction::Encode) => "--hex",
        (carrier, _) if carrier.written_as().is_some_and(|encoding| encoding.is_wide()) => {
            "--text-encoding utf-8"
        }
        _ => return Ok(()),
    };
    destination.refuse_terminal(&format!("use {way_out}, -o FILE or a pipe"))
}
