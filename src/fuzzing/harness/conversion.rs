//! Fuzz properties of the conversion from file to file, as the command line runs it.

use arbitrary::Error::IncorrectFormat;
use arbitrary::{Arbitrary, Result, Unstructured};

use crate::catalog;
use crate::fuzzing::Data;
use crate::fuzzing::recipe::{Recipe, field, seed};
use crate::harness::Suite;
use crate::harness::implementation::InPieces;
use crate::input::{count, hex, text};
use crate::pipeline::{
    Blame, Codec, Conversion, Direction, OptionKind, Options, Request, RunError, Value,
};

/// Low enough for the fuzzer's budget of time and memory.
const HIGHEST_LIMIT: u64 = 100_000;
const ENCODINGS: [&str; 6] = ["utf-16", "utf-16be", "utf-32", "latin1", "shift_jis", "iso-2022-jp"];

/// One run of `textpress encode` or `decode`.
#[derive(Debug)]
pub struct Command {
    codec: &'static str,
    direction: Direction,
    options: Options,
    /// A generator made the options, so they are sound.
    is_generated: bool,
    piece: usize,
    input: Data,
}

impl Command {
    fn request(&self) -> Request {
        let codec = catalog::find(self.codec).unwrap();
        Request::new(codec, self.direction, self.options.clone(), self.input.to_vec())
    }

    fn run(&self, piece: usize) -> std::result::Result<Vec<u8>, RunError> {
        let (codec, mut output) = (catalog::find(self.codec)?, Vec::new());
        let mut conversion = Conversion::new(codec, self.direction, &self.options)?;
        conversion.run(&mut InPieces { bytes: &self.input, piece }, &mut output, &mut drop)?;
        Ok(output)
    }
}

impl Arbitrary<'_> for Command {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let codec = recipe.choose(&catalog::codecs().collect::<Vec<_>>())?;
        let (direction, piece) = (recipe.choose(Direction::BOTH)?, recipe.piece()?);
        let is_generated = recipe.is_generated;
        let mut options = match is_generated {
            true => (codec.generator.options)(&mut recipe.body, direction)?,
            false => read_options(&mut recipe, codec, direction)?,
        };
        let input = recipe.data(6 << 10, |u| (codec.generator.input)(u, direction, &options))?;
        let limits = codec.options.iter().filter(|spec| spec.name.starts_with("max-"));
        for limit in limits.filter(|spec| spec.directions.contains(&direction)) {
            let value = options.number(limit).unwrap_or(u64::MAX).min(HIGHEST_LIMIT);
            options.set(limit.name, Value::Text(value.to_string()));
        }
        Ok(Self { codec: codec.id, direction, options, is_generated, piece, input })
    }
}

/// Names and values, up to an empty name. A file is given by its content, never by a path.
fn read_options(recipe: &mut Recipe<'_>, codec: &Codec, direction: Direction) -> Result<Options> {
    let mut options = Options::default();
    while let name @ [_, ..] = recipe.field()? {
        let spec =
            codec.option(&String::from_utf8_lossy(name), direction).ok_or(IncorrectFormat)?;
        let value = match (spec.kind, recipe.field()?) {
            (OptionKind::Switch, _) => Value::On,
            (OptionKind::File(_), content) => Value::File(content.into()),
            (_, text) => Value::Text(String::from_utf8_lossy(text).into()),
        };
        options.set(spec.name, value);
    }
    Ok(options)
}

/// Every vector, with its options.
pub(super) fn vectors() -> Vec<Vec<u8>> {
    let as_seed = |request: &Request| {
        let option = |(name, _): (&str, _)| {
            let value = request.file(name).or(request.option(name).map(str::as_bytes));
            [field(name.as_bytes()), field(value.unwrap_or_default())].concat()
        };
        let options: Vec<u8> = request.options.iter().flat_map(option).collect();
        let place = catalog::codecs().position(|codec| codec.id == request.codec.id).unwrap();
        let body = [&options[..], &field(b""), &request.input].concat();
        seed(&[place as u8, request.direction as u8], &body)
    };
    Suite::built_in().cases.iter().map(|case| as_seed(&case.request)).collect()
}

/// With any codec, neither a trace nor the size of the reads changes the result, and a failure is
/// never the system's. Where encoders are judged by decoding, our own output decodes.
pub fn conversions_agree(command: &Command) {
    let request = command.request();
    let (result, explanation) = (request.convert(), request.explain(50));
    assert_eq!(explanation.error.map_or(Ok(explanation.output), Err), result);
    assert_eq!(command.run(command.piece).ok(), result.clone().ok());
    match result {
        Ok(output) if request.has_free_spelling() && command.is_generated => {
            let back = request.reading_back(&output).convert();
            assert!(back.as_ref().err().is_none_or(RunError::is_ours), "{back:?}");
        }
        Ok(_) => {}
        Err(error) if command.is_generated => assert_eq!(error.blame, Blame::Input, "{error}"),
        Err(error) => assert!(!matches!(error.blame, Blame::System(_)), "{error}"),
    }
}

/// A command for SCSU, with any of the options that say how its input and output are saved.
#[derive(Debug)]
pub struct Framed(Command);

impl Arbitrary<'_> for Framed {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let (direction, piece) = (recipe.choose(Direction::BOTH)?, recipe.piece()?);
        let mut options = Options::default();
        for switch in ["hex", "lines", "keep-going"] {
            if recipe.settings.arbitrary()? {
                options.set(switch, Value::On);
            }
        }
        if let Some(&name) =
            ENCODINGS.get(recipe.settings.int_in_range(0..=8_usize)?.wrapping_sub(1))
        {
            options.set("text-encoding", Value::Text(name.into()));
        }
        if let limit @ 1.. = recipe.settings.arbitrary::<u8>()? {
            options.set("max-line", Value::Text(limit.to_string()));
        }
        let codec = catalog::find("scsu").unwrap();
        let input = recipe.data(24 << 10, |u| (codec.generator.input)(u, direction, &options))?;
        Ok(Self(Command { codec: codec.id, direction, options, is_generated: false, piece, input }))
    }
}

/// How a file arrives does not change what it converts to.
pub fn arrival_changes_nothing(Framed(command): &Framed) {
    assert!(command.run(command.piece).ok() == command.run(usize::MAX).ok());
    let bytes = &command.input[..];
    assert!(hex::parse(&hex::to_string(bytes)).as_deref() == Ok(bytes));
    if let Ok(document) = text::document(bytes) {
        assert!(!document.contains('\r'));
        let has_digit = document.contains(|character: char| character.is_ascii_digit());
        assert!(count::parse(&document).is_none() || has_digit);
    }
}
