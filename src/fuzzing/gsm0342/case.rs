//! The inputs of the GSM 03.42 targets, and the vectors as seeds for them.

use std::borrow::Cow;
use std::fmt;

use arbitrary::Error::IncorrectFormat;
use arbitrary::{Arbitrary, Result, Unstructured};

use super::parameters;
use crate::catalog::gsm0342::generate;
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::{Header, Parameters};
use crate::codec::trace::Unobserved;
use crate::fuzzing::recipe::{Recipe, field, seed};
use crate::fuzzing::{Data, requests};
use crate::input::hex;
use crate::pipeline::{Direction, Request};

/// Past the 32,768 symbols after which the Huffman weights are first scaled down.
const LONGEST: usize = 36 << 10;

/// The built-in parameter sets, and those of a parameter file. It prints as that file.
pub(super) struct Sets {
    file: String,
    pub parameters: Cow<'static, Parameters>,
}

impl Sets {
    fn with(file: String) -> std::result::Result<Self, String> {
        let mut parameters = Cow::Borrowed(Parameters::builtin());
        if !file.is_empty() {
            let extended = parameters.extended(&file).map_err(|error| format!("{error}\n{file}"));
            parameters = Cow::Owned(extended?);
        }
        Ok(Self { file, parameters })
    }

    fn read(recipe: &mut Recipe<'_>) -> Result<Self> {
        Self::with(String::from_utf8_lossy(recipe.field()?).into()).map_err(|_| IncorrectFormat)
    }

    /// Also gives a header that uses the sets.
    fn generate(u: &mut Unstructured<'_>) -> Result<(Self, Header)> {
        let (file, header) = if u.arbitrary()? {
            (String::new(), generate::any_header(u)?)
        } else {
            // Half the entropy is kept for the message.
            parameters::generate(&mut Unstructured::new(u.bytes(u.len().min(200) / 2)?))?
        };
        Ok((Self::with(file).unwrap_or_else(|error| panic!("{error}")), header))
    }
}

impl fmt::Debug for Sets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "built in{}{}", if self.file.is_empty() { "" } else { ", and\n" }, self.file)
    }
}

/// A message, and a mode to compress it in.
pub struct Compression {
    pub(super) sets: Sets,
    pub(super) header: Header,
    pub(super) message: Data,
}

impl Compression {
    pub(super) fn mode(&self) -> Mode<'_> {
        Mode::of(&self.header, &self.sets.parameters, &mut Unobserved).unwrap()
    }

    /// The message in the mode's character set, if that holds it.
    pub(super) fn values(&self) -> Option<Vec<u16>> {
        self.mode().charset.encode(&self.message).ok()
    }
}

impl Arbitrary<'_> for Compression {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let (sets, header) = if recipe.is_generated {
            Sets::generate(&mut recipe.body)?
        } else {
            let header = Header::read_all(recipe.field()?, 64, &mut Unobserved);
            (Sets::read(&mut recipe)?, header.map_err(|_| IncorrectFormat)?)
        };
        let mode = Mode::of(&header, &sets.parameters, &mut Unobserved);
        let mode = mode.map_err(|_| IncorrectFormat)?;
        let message = recipe.data(LONGEST, |u| {
            generate::message(&mut Unstructured::new(u.bytes(u.len().min(600))?), &mode)
        })?;
        Ok(Self { sets, header, message })
    }
}

impl fmt::Debug for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compression")
            .field("sets", &self.sets)
            .field("header", &hex::to_string(&self.header.to_bytes()))
            .field("message", &self.message)
            .finish()
    }
}

/// Any bytes, to be decompressed.
#[derive(Debug)]
pub struct Decompression {
    pub(super) sets: Sets,
    /// A generator made the stream by the document's rules.
    pub(super) is_valid: bool,
    pub(super) stream: Data,
}

impl Arbitrary<'_> for Decompression {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        if !recipe.is_generated {
            let sets = Sets::read(&mut recipe)?;
            return Ok(Self { sets, is_valid: false, stream: recipe.plain_data(LONGEST / 4)? });
        }
        let is_valid = recipe.choose(&[true, false])?;
        let (sets, header) = Sets::generate(&mut recipe.body)?;
        let stream = recipe.data(0, |u| match is_valid {
            true => generate::stream(u, &header, &sets.parameters),
            false => Ok([&header.to_bytes(), u.bytes(u.len())?].concat()),
        })?;
        Ok(Self { sets, is_valid, stream })
    }
}

fn parameter_file(request: &Request) -> &[u8] {
    request.file("parameters").unwrap_or_default()
}

fn compression(request: &Request, header: &[u8], message: &[u8]) -> Vec<u8> {
    seed(&[], &[&field(header), &field(parameter_file(request)), message].concat())
}

/// The messages of the whole codec's vectors, each under the header that it is compressed with.
pub(super) fn messages() -> Vec<Vec<u8>> {
    let as_seed = |request: Request| {
        let stream = request.convert().ok()?;
        let (_, length) = Header::read(&stream, 64, &mut Unobserved).ok()?;
        Some(compression(&request, &stream[..length], &request.input))
    };
    let short = requests("gsm0342", Direction::Encode).filter(|request| request.input.len() < 4096);
    short.filter_map(as_seed).collect()
}

/// Those, and the messages of one stage's vectors. `header` is for the cases that name none.
pub(super) fn stage_messages(codec: &str, header: &str) -> Vec<Vec<u8>> {
    let as_seed = |request: Request| {
        let header = hex::parse(request.option("header").unwrap_or(header)).ok()?;
        if codec != "gsm0342-huffman" {
            return Some(compression(&request, &header, &request.input));
        }
        let symbols = str::from_utf8(&request.input).ok()?.split_whitespace().map(str::parse::<u8>);
        Some(compression(&request, &header, &symbols.flatten().collect::<Vec<_>>()))
    };
    requests(codec, Direction::Encode).filter_map(as_seed).chain(messages()).collect()
}

pub(super) fn streams() -> Vec<Vec<u8>> {
    let as_seed = |request| seed(&[], &[field(parameter_file(&request)), request.input].concat());
    requests("gsm0342", Direction::Decode).map(as_seed).collect()
}

/// The files that the vectors carry, and generated ones.
pub(super) fn parameter_files() -> Vec<Vec<u8>> {
    let carried = crate::harness::Suite::built_in().cases.into_iter();
    let carried = carried.map(|case| seed(&[], parameter_file(&case.request)));
    let generated = (0..8).map(|byte| {
        let (file, _) = parameters::generate(&mut Unstructured::new(&[31 * byte; 100])).unwrap();
        seed(&[], file.as_bytes())
    });
    carried.chain(generated).collect()
}
