//! Fuzz properties of SCSU.

use std::io::{Read, Write};

use arbitrary::{Arbitrary, Result, Unstructured};
use charcode::{Bom, DecodeOptions, Malformed, SCSU};

use super::recipe::{Recipe, seed};
use super::{Data, Target, pieces, requests, watcher};
use crate::catalog::generate::text;
use crate::catalog::scsu::{dump, generate};
use crate::codec::scsu::{
    self, DecodeReader, Decoder, Dialect, Effort, EncodeWriter, Encoder, Error, Kernel, OnError,
    Padding,
};
use crate::codec::trace::{Observer, Unobserved};
use crate::harness::implementation::InPieces;
use crate::pipeline::Direction;

pub(super) const TARGETS: &[Target] = &[
    target!("scsu_encode", every_encoding_agrees_and_decodes, || seeds(Direction::Encode, "best")),
    target!("scsu_decode", every_decoding_agrees, || seeds(Direction::Decode, "lossy")),
];

const DIALECTS: [Dialect; 2] = [Dialect::Standard, Dialect::Lines];
/// More than two of the largest blocks that the codec works in.
const LONGEST: usize = 70 << 10;

/// The first setting is the dialect, the second `switch`, and the third the padding.
fn seeds(direction: Direction, switch: &str) -> Vec<Vec<u8>> {
    let of_dialect = |(dialect, codec)| {
        requests(codec, direction).map(move |request| {
            let [switch, padded] = [switch, "padded"].map(|name| request.has_option(name).into());
            seed(&[dialect, switch, padded], &request.input)
        })
    };
    (0..).zip(["scsu", "scsu-lines"]).flat_map(of_dialect).collect()
}

/// A text, and how to encode it.
#[derive(Debug)]
pub struct Encoding {
    dialect: Dialect,
    effort: Effort,
    piece: usize,
    /// Read as UTF-8, with U+FFFD for whatever is not.
    text: Data,
}

impl Arbitrary<'_> for Encoding {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        Ok(Self {
            dialect: recipe.choose(&DIALECTS)?,
            effort: recipe.choose(&[Effort::Fast, Effort::Best, Effort::Fast, Effort::Fast])?,
            piece: recipe.piece()?,
            text: recipe.data(LONGEST, |u| text(u, 2000).map(Vec::from))?,
        })
    }
}

/// The bytes are the same however the text arrives and whichever kernel runs. They keep to the
/// size bound, and both we and the `charcode` crate read the text back from them.
pub fn every_encoding_agrees_and_decodes(input: &Encoding) {
    let &Encoding { dialect, effort, piece, .. } = input;
    let text = &*String::from_utf8_lossy(&input.text);
    let encoder = || Encoder::new(dialect).effort(effort);
    let bytes = encode(encoder(), text, usize::MAX, &mut Unobserved);
    let decoded = decode(Decoder::new(dialect), &bytes, usize::MAX, &mut Unobserved);
    assert!(decoded == Decoded { text: text.into(), result: Ok(()), replaced: 0 });
    assert!(encode(encoder(), text, piece, &mut watcher()) == bytes);
    if dialect == Dialect::Standard {
        assert!(bytes.len() <= text.chars().map(|character| 2 + character.len_utf16()).sum());
        assert!(by_charcode(&bytes).as_deref() == Some(text));
    }
    // The search has no kernels, and is too slow to run for each way of handing it text.
    if effort == Effort::Best {
        return;
    }
    for kernel in Kernel::available() {
        assert!(encode(encoder().kernel(kernel), text, piece, &mut Unobserved) == bytes);
    }

    let mut writer = EncodeWriter::new(Vec::new(), encoder());
    let written = input.text.chunks(piece).try_for_each(|piece| writer.write_all(piece));
    let written = written.and_then(|()| writer.finish()).ok();
    assert!(written.as_ref() == str::from_utf8(&input.text).is_ok().then_some(&bytes));

    if dialect == Dialect::Standard {
        let units: Vec<_> = text.encode_utf16().collect();
        assert!(scsu::encode(text) == bytes);
        assert!(scsu::encode_utf16(&units).as_ref() == Ok(&bytes));
        assert!(scsu::decode_utf16(&bytes).as_ref() == Ok(&units));
        // Cutting the units short may part a surrogate pair.
        let start = &units[..units.len().min(piece)];
        assert_eq!(scsu::encode_utf16(start).is_ok(), String::from_utf16(start).is_ok());
        assert!(scsu::decode(&SCSU.encode(text).unwrap().0).as_deref() == Ok(text));
    }
}

fn encode(mut encoder: Encoder, text: &str, size: usize, observer: &mut impl Observer) -> Vec<u8> {
    let mut bytes = Vec::new();
    pieces(text, size).for_each(|piece| encoder.push_observed(piece, &mut bytes, observer));
    encoder.finish_observed(&mut bytes, observer).unwrap();
    bytes
}

/// Any bytes, and how to decode them.
#[derive(Debug)]
pub struct Decoding {
    dialect: Dialect,
    on_error: OnError,
    padding: Padding,
    piece: usize,
    stream: Data,
}

impl Arbitrary<'_> for Decoding {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let dialect = recipe.choose(&DIALECTS)?;
        Ok(Self {
            dialect,
            on_error: recipe.choose(&[OnError::Stop, OnError::Replace])?,
            padding: recipe.choose(&[Padding::None, Padding::SqlServer])?,
            piece: recipe.piece()?,
            stream: recipe.data(LONGEST, |u| generate::stream(u, dialect))?,
        })
    }
}

/// Every kernel, the `Read` adapter and the `charcode` crate give what the twin gives, however the
/// stream arrives. Replacing bad input changes nothing before the first error.
pub fn every_decoding_agrees(input: &Decoding) {
    let &Decoding { dialect, on_error, padding, piece, ref stream } = input;
    let decoder = || Decoder::new(dialect).on_error(on_error).padding(padding);
    // Pieces of one byte keep the twin clear of the code that divides a stream into blocks.
    let expected = decode(decoder(), stream, 1, &mut watcher());
    for kernel in Kernel::available() {
        for piece in [usize::MAX, piece] {
            assert!(decode(decoder().kernel(kernel), stream, piece, &mut Unobserved) == expected);
        }
    }

    let mut utf8 = Vec::new();
    let read =
        DecodeReader::new(InPieces { bytes: stream, piece }, decoder()).read_to_end(&mut utf8);
    assert_eq!(read.map(drop).map_err(|error| error.downcast().unwrap()), expected.result);
    assert!(utf8 == expected.text.as_bytes());

    if on_error == OnError::Replace {
        let strict = decode(decoder().on_error(OnError::Stop), stream, piece, &mut Unobserved);
        assert!(expected.result.is_ok() && expected.text.starts_with(&strict.text));
        assert_eq!(strict.result.is_ok(), expected.replaced == 0);
    } else if (dialect, padding) == (Dialect::Standard, Padding::None) {
        let whole = expected.result.map(|()| expected.text);
        assert!(scsu::decode(stream) == whole);
        assert!(by_charcode(stream) == whole.ok());
    }
    if let Ok(dumped) = dump::read(stream, 1 << 16) {
        assert_eq!(dump::read(dump::write(&dumped).as_bytes(), 0), Ok(dumped));
    }
}

#[derive(PartialEq)]
struct Decoded {
    text: String,
    result: std::result::Result<(), Error>,
    replaced: u64,
}

fn decode(
    mut decoder: Decoder,
    bytes: &[u8],
    size: usize,
    observer: &mut impl Observer,
) -> Decoded {
    let mut text = String::new();
    let pushed =
        bytes.chunks(size).try_for_each(|piece| decoder.push_observed(piece, &mut text, observer));
    let result = pushed.and_then(|()| decoder.finish(&mut text));
    Decoded { text, result, replaced: decoder.replaced() }
}

fn by_charcode(bytes: &[u8]) -> Option<String> {
    let strict = DecodeOptions::new().bom(Bom::Ignore).malformed(Malformed::Fail);
    Some(SCSU.try_decode(bytes, strict).ok()?.0.into_owned())
}
