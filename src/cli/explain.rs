//! `textpress explain`.

use serde_json::{Value as Json, json};

use super::codec_args::{self, CodecId, CodecOptions};
use super::files::{Destination, Source};
use super::{Status, TextOrJson, terminal};
use crate::codec::trace::Trace;
use crate::harness::Request;
use crate::harness::report::finding::Row;
use crate::harness::report::{HEADING, Palette, table};
use crate::input::hex;
use crate::pipeline::{Blame, Bounds, Codec, Direction, Explanation, RunError, framing};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The codec, in any letter case
    #[arg(value_parser = CodecId)]
    codec: &'static Codec,
    #[command(flatten)]
    source: Source,
    /// Explain decoding; without it, encoding
    #[arg(long)]
    decode: bool,
    /// The form of the explanation
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: TextOrJson,
    /// The most steps to show
    #[arg(long, value_name = "N", value_parser = codec_args::limit, default_value_t = Trace::DEFAULT_LIMIT as u64)]
    max_rows: u64,
    /// The most bytes of the steps' values to show, and the most bytes of the output
    #[arg(long, value_name = "N", value_parser = codec_args::limit, default_value = "16MiB")]
    max_shown: u64,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    options: CodecOptions,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let direction = if args.decode { Direction::Decode } else { Direction::Encode };
    let mut options = args.options.0.clone();
    args.codec.check_options(direction, &options)?;
    let input = args.source.read(framing::max_input(&options))?;
    if direction == Direction::Encode && !options.has(&framing::LINES) {
        // The output is shown in hex anyway.
        options.retain(|name| name != framing::HEX.name);
    }
    let request = Request { codec: args.codec, direction, options, input };
    let steps = usize::try_from(args.max_rows).unwrap_or(usize::MAX);
    let explanation = args.codec.explain_within(
        Bounds { steps, bytes: args.max_shown },
        direction,
        &request.options,
        &request.input,
        &mut terminal::notice,
    );
    if let Some(error) = explanation.error.as_ref().filter(|error| error.blame != Blame::Input) {
        return Err(error.clone());
    }
    match args.format {
        TextOrJson::Text => args.destination.print_lines(as_text(
            &request,
            &explanation,
            args.destination.palette(),
        ))?,
        TextOrJson::Json => {
            args.destination.print(format!("{:#}\n", as_json(&request, &explanation)))?
        }
    }
    if explanation.omitted_output > 0 {
        let (kept, omitted) = (explanation.output.len(), explanation.omitted_output);
        terminal::warning(format_args!(
            "only the first {kept} of the output's {} bytes were kept; --max-shown raises that",
            kept as u64 + omitted
        ));
    }
    explanation.error.map_or(Ok(Status::Success), Err)
}

fn as_text(request: &Request, explanation: &Explanation, palette: Palette) -> Vec<String> {
    let mut lines = table::trace(&explanation.trace, palette);
    if explanation.error.is_none() {
        let form = (request.codec.shape)(&request.options).output(request.direction);
        let Row { bytes, words, .. } = Row::bytes("", &explanation.output, form, None);
        lines.push(palette.paint(HEADING, "output"));
        let shown = bytes.map(|bytes| bytes.before + &bytes.after).into_iter().chain([words]);
        lines.extend(
            shown.filter(|line| !line.is_empty()).map(|line| format!("  {}", line.trim_end())),
        );
    }
    lines
}

fn as_json(request: &Request, explanation: &Explanation) -> Json {
    let steps = explanation.trace.steps().iter().map(|step| {
        json!({
            "stage": step.stage(),
            "clause": step.clause(),
            "clauses": step.clauses(),
            "fields": step.fields().collect::<Json>(),
        })
    });
    let error = |fault: &RunError| json!({ "kind": fault.kind, "offset": fault.offset, "message": fault.message });
    json!({
        "codec": request.codec.id,
        "direction": request.direction,
        "steps": steps.collect::<Json>(),
        "omitted": explanation.trace.omitted(),
        "output": hex::to_string(&explanation.output),
        "omitted_output": explanation.omitted_output,
        "error": explanation.error.as_ref().map(error),
    })
}
