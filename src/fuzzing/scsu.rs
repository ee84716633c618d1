//! Fuzz properties of SCSU.

use arbitrary::{Result, Unstructured};
use charcode::{Bom, DecodeOptions, Malformed, SCSU};

use super::{Target, inputs, rest};
use crate::catalog::Direction;
use crate::catalog::generate::text;
use crate::catalog::scsu::{dump, generate};
use crate::codec::scsu::{self, Decoder, Dialect, Effort, Encoder, Error, OnError};
use crate::codec::trace::Trace;

pub(super) const TARGETS: &[Target] = &[
    Target { name: "scsu_round_trip", check: round_trip, seeds: texts },
    Target { name: "scsu_decode", check: decode_any_bytes, seeds: streams },
    Target { name: "scsu_chunked", check: chunked_equals_one_shot, seeds: streams },
    Target { name: "scsu_charcode", check: agrees_with_charcode, seeds: streams },
];

const DIALECTS: [Dialect; 2] = [Dialect::Standard, Dialect::Lines];

fn texts() -> Vec<Vec<u8>> {
    inputs("scsu", Direction::Encode)
}

fn streams() -> Vec<Vec<u8>> {
    [inputs("scsu", Direction::Decode), inputs("scsu-lines", Direction::Decode)].concat()
}

/// The bytes themselves if they are text, and text made from them otherwise.
fn any_text(bytes: &[u8]) -> Result<String> {
    String::from_utf8(bytes.to_vec()).or_else(|_| text(&mut Unstructured::new(bytes), 2000))
}

fn encode<'a>(mut encoder: Encoder, pieces: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let mut bytes = Vec::new();
    pieces.into_iter().for_each(|piece| encoder.push(piece, &mut bytes));
    encoder.finish(&mut bytes).unwrap();
    bytes
}

type Decoded = (String, std::result::Result<(), Error>, u64);

/// With a trace, the decoder takes one token at a time: that is the twin.
fn decode<'a>(
    mut decoder: Decoder,
    pieces: impl IntoIterator<Item = &'a [u8]>,
    mut trace: Option<Trace>,
) -> Decoded {
    let mut text = String::new();
    let pushed = pieces
        .into_iter()
        .try_for_each(|piece| decoder.push_observed(piece, &mut text, &mut trace));
    let result = pushed.and_then(|()| decoder.finish(&mut text));
    (text, result, decoder.replaced())
}

fn round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let text = any_text(rest(u))?;
    let bound: usize = text.chars().map(|character| 2 + character.len_utf16()).sum();
    for (dialect, effort) in
        DIALECTS.into_iter().flat_map(|dialect| [(dialect, Effort::Fast), (dialect, Effort::Best)])
    {
        let bytes = encode(Encoder::new(dialect).effort(effort), [text.as_str()]);
        assert_eq!(decode(Decoder::new(dialect), [&bytes[..]], None), (text.clone(), Ok(()), 0));
        assert!(dialect == Dialect::Lines || bytes.len() <= bound);
    }
    assert_eq!(encode(Encoder::default().portable(), [text.as_str()]), scsu::encode(&text));
    let units: Vec<_> = text.encode_utf16().collect();
    assert_eq!(scsu::encode_utf16(&units), Ok(scsu::encode(&text)));
    assert_eq!(scsu::decode_utf16(&scsu::encode(&text)), Ok(units));
    Ok(())
}

fn decode_any_bytes(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    for dialect in DIALECTS {
        let [strict, lossy] = [OnError::Stop, OnError::Replace].map(|on_error| {
            let decoder = Decoder::new(dialect).on_error(on_error);
            let fast = decode(decoder.clone(), [bytes], None);
            assert_eq!(fast, decode(decoder.clone().portable(), [bytes], None));
            assert_eq!(fast, decode(decoder, [bytes], Some(Trace::with_limit(0))));
            fast
        });
        assert!(lossy.1.is_ok() && lossy.0.starts_with(&strict.0));
        assert_eq!(strict.1.is_ok(), lossy.2 == 0);
        let valid = generate::stream(&mut Unstructured::new(bytes), dialect)?;
        let fast = decode(Decoder::new(dialect), [&valid[..]], None);
        assert_eq!(fast, decode(Decoder::new(dialect).portable(), [&valid[..]], None));
        assert_eq!(fast, decode(Decoder::new(dialect), [&valid[..]], Some(Trace::with_limit(0))));
    }
    if let Ok(dumped) = dump::read(bytes, 1 << 16) {
        assert_eq!(dump::read(dump::write(&dumped).as_bytes(), 0), Ok(dumped));
    }
    Ok(())
}

fn chunked_equals_one_shot(u: &mut Unstructured<'_>) -> Result<()> {
    let (size, dialect) = (u.int_in_range(1..=130)?, *u.choose(&DIALECTS)?);
    let bytes = rest(u);
    for on_error in [OnError::Stop, OnError::Replace] {
        let decoder = Decoder::new(dialect).on_error(on_error);
        assert_eq!(
            decode(decoder.clone(), bytes.chunks(size), None),
            decode(decoder, [bytes], None)
        );
    }
    let text = any_text(bytes)?;
    let characters: Vec<char> = text.chars().collect();
    let pieces: Vec<String> = characters.chunks(size).map(String::from_iter).collect();
    let whole = encode(Encoder::new(dialect), [text.as_str()]);
    assert_eq!(encode(Encoder::new(dialect), pieces.iter().map(String::as_str)), whole);
    Ok(())
}

fn agrees_with_charcode(u: &mut Unstructured<'_>) -> Result<()> {
    let strict = DecodeOptions::new().bom(Bom::Ignore).malformed(Malformed::Fail);
    let theirs = |bytes: &[u8]| Some(SCSU.try_decode(bytes, strict).ok()?.0.into_owned());
    let bytes = rest(u);
    let valid = generate::stream(&mut Unstructured::new(bytes), Dialect::Standard)?;
    for stream in [bytes, &valid] {
        assert_eq!(scsu::decode(stream).ok(), theirs(stream), "{stream:02x?}");
    }
    let text = any_text(bytes)?;
    assert_eq!(theirs(&scsu::encode(&text)).as_ref(), Some(&text));
    assert_eq!(scsu::decode(&SCSU.encode(&text).unwrap().0), Ok(text));
    Ok(())
}
