//! Messages that reach every processor, streams with every legal form of header, and near misses.

pub(super) mod stages;

use std::iter::repeat_n;

use arbitrary::{Result, Unstructured};

use super::options::{BEST, HEADER, MODE_OPTIONS};
use super::{doubts, notation, setup};
use crate::catalog::generate::{near_miss, rarely, text};
use crate::codec::gsm0342::alphabets::ESCAPE;
use crate::codec::gsm0342::bits::{BitReader, BitWriter, Bits};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::Token;
use crate::codec::gsm0342::tree::MAX_WEIGHT;
use crate::codec::gsm0342::{Charset, Header, Parameters, Processor, footer};
use crate::codec::trace::Unobserved;
use crate::input::hex;
use crate::pipeline::{Direction, Options, Value};

/// A header for each built-in mode, the simplest first.
const HEADERS: [&[u8]; 26] = [
    &[0x78],
    &[0x08],
    &[0x09],
    &[0x8A, 0x41],
    &[0x8B, 0x41],
    &[0x0C],
    &[0x0D],
    &[0x8E, 0x41],
    &[0x8F, 0x41],
    &[0xF8, 0x10],
    &[0xF8, 0x12],
    &[0xF8, 0x13],
    &[0xF8, 0x20],
    &[0xF8, 0x24],
    &[0xF8, 0xAE, 0x24],
    &[0x88, 0x30],
    &[0x89, 0x30],
    &[0x8A, 0xB0, 0x41],
    &[0x8B, 0xB0, 0x41],
    &[0x8C, 0x30],
    &[0x8D, 0x30],
    &[0x8E, 0xB0, 0x41],
    &[0x8F, 0xB0, 0x41],
    &[0x80, 0x30],
    &[0x84, 0xB0, 0x51],
    &[0x7F],
];

/// Runs that matter to the punctuation and group processors.
const FRAGMENTS: [&str; 20] = [
    "a", " ", "e", "A", "1", ". ", ", ", ".", "? ", " I ", " i ", "AB", "42", "  ", "\n", "!", ":",
    "\"", "'", "£",
];

pub(super) fn options(u: &mut Unstructured<'_>, direction: Direction) -> Result<Options> {
    let options = Options::default();
    Ok(match (direction, u.int_in_range(0..=7)?) {
        (Direction::Decode, _) | (_, 0..=2) => options,
        (_, 3) => options.with(&BEST, Value::On),
        _ => options.with(&HEADER, Value::Text(hex::to_string(u.choose(&HEADERS)?))),
    })
}

pub(super) fn input(
    u: &mut Unstructured<'_>,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    if direction == Direction::Decode {
        return damaged(u, |u| {
            let header = if u.arbitrary()? { any_header(u)? } else { Header::default() };
            let mode = mode_under(options, &header)?;
            let run = long_run(u, &mode)?;
            stream_in(u, &header, &mode, run)
        });
    }
    let english =
        Header::new(Header::ENGLISH).enable(Processor::Keywords).with_id(Processor::Keywords, 1);
    let mut mode = builtin_mode(&english)?;
    let exact = setup::exact_header(options).ok().flatten();
    mode.charset = match &exact {
        Some((_, header)) => builtin_mode(header).map_or(mode.charset, |named| named.charset),
        None if !MODE_OPTIONS.iter().any(|spec| options.has(spec)) => Charset::Gsm,
        None => {
            setup::charset(options).map_or_else(|| u.choose(&Charset::ALL[..4]).copied(), Ok)?
        }
    };
    let run = long_run(
        u,
        &builtin_mode(&exact.map_or_else(Header::default, |exact| exact.1)).unwrap_or(mode),
    )?;
    let mut bytes = message(u, &mode)?;
    let middle = str::from_utf8(&bytes).map_or(0, |text| text.floor_char_boundary(text.len() / 2));
    bytes.splice(middle..middle, repeat_n(b'e', run));
    if rarely(u, 16)? {
        bytes.extend_from_slice(text(u, 1)?.as_bytes());
    }
    Ok(bytes)
}

pub(crate) fn any_header(u: &mut Unstructured<'_>) -> Result<Header> {
    Header::read_all(u.choose(&HEADERS)?, usize::MAX, &mut Unobserved)
        .map_err(|_| arbitrary::Error::IncorrectFormat)
}

fn builtin_mode(header: &Header) -> Result<Mode<'static>> {
    Mode::of(header, Parameters::builtin(), &mut Unobserved)
        .map_err(|_| arbitrary::Error::IncorrectFormat)
}

/// A built-in mode, under the reading that `options` choose.
fn mode_under(options: &Options, header: &Header) -> Result<Mode<'static>> {
    Ok(Mode { reading: setup::reading(options), ..builtin_mode(header)? })
}

/// Mostly 0, but now and then so many characters that the tree is rescaled among those after them.
fn long_run(u: &mut Unstructured<'_>, mode: &Mode<'_>) -> Result<usize> {
    if !rarely(u, 48)? {
        return Ok(0);
    }
    let weight: u16 = mode.huffman.leaves(mode.usage()).iter().map(|leaf| leaf.1).sum();
    let second = if rarely(u, 4)? { MAX_WEIGHT / 2 } else { 0 };
    Ok(usize::from(MAX_WEIGHT - weight + second) - u.len().min(2000) / 3)
}

fn damaged(
    u: &mut Unstructured<'_>,
    valid: impl FnOnce(&mut Unstructured<'_>) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let damage = if rarely(u, 4)? { Some(u.bytes(u.len().min(4))?) } else { None };
    let mut bytes = valid(u)?;
    if let Some(entropy) = damage {
        near_miss(&mut Unstructured::new(entropy), &mut bytes)?;
    }
    Ok(bytes)
}

/// Most inputs keep to what every implementation of their mode must read alike.
fn is_plain(u: &mut Unstructured<'_>) -> Result<bool> {
    Ok(!rarely(u, 5)?)
}

fn is_unusual(mode: &Mode<'_>, value: u16) -> bool {
    (mode.charset, value) == (Charset::Gsm, ESCAPE)
        || (mode.punctuator.is_some() && doubts::of_case(mode.charset, value))
}

/// A message that the mode's character set can hold.
pub(crate) fn message(u: &mut Unstructured<'_>, mode: &Mode<'_>) -> Result<Vec<u8>> {
    let (mut message, is_plain) = (Vec::new(), is_plain(u)?);
    while !u.is_empty() {
        let values = match (u.int_in_range(0..=7)?, mode.dictionary) {
            (0..=2, _) => mode.charset.encode(u.choose(&FRAGMENTS)?.as_bytes()),
            (3 | 4, Some(dictionary)) => {
                let entry = u.int_in_range(0..=dictionary.last_entry())? as u32;
                let is_avoided = is_plain && doubts::of_entry(dictionary, entry);
                let entry = if is_avoided { entry % doubts::ENTRIES.start } else { entry };
                let word = dictionary.variant(entry, *u.choose(&dictionary.rules.cases)?);
                let cut = if u.arbitrary()? { u.int_in_range(0..=word.len())? } else { 0 };
                Ok(word[..word.len() - cut].to_vec())
            }
            (5, _) if mode.charset == Charset::Ucs2 => mode.charset.encode(text(u, 3)?.as_bytes()),
            (5, _) if mode.charset == Charset::Gsm => mode.charset.encode(
                u.choose(&["€", "[", "]", "{", "}", "\\", "^", "~", "|", "\x0C"])?.as_bytes(),
            ),
            (6, _) => Ok(vec![u.int_in_range(0x61..=0x7A)?; u.int_in_range(1..=4)?]),
            _ => Ok(vec![u.int_in_range(1..=mode.charset.of_octets().highest())?]),
        };
        if let Ok(values) = values
            && !(is_plain && values.iter().any(|&value| is_unusual(mode, value)))
            && let Ok(piece) = mode.charset.decode(&values)
        {
            message.extend_from_slice(piece.as_bytes());
        }
    }
    Ok(message)
}

/// Any tokens that a decoder must take, whether or not an encoder would choose them, with fields.
fn tokens(u: &mut Unstructured<'_>, mode: &Mode<'_>) -> Result<Vec<(Token, Bits)>> {
    let controls = notation::controls(mode);
    let (mut tokens, is_plain) = (Vec::new(), is_plain(u)?);
    while !u.is_empty() {
        let symbol = match u.int_in_range(0..=7)? {
            0..=3 => u16::from(*u.choose(b"aet onisqz.,?I1\"")?),
            4 | 5 if !controls.is_empty() => *u.choose(&controls)?,
            _ => u.int_in_range(0..=mode.charset.of_octets().highest())?,
        };
        let octets: [u8; 4] = if controls.contains(&symbol) { u.arbitrary()? } else { [0; 4] };
        let mut data = BitReader::new(&octets, 0, 32);
        match mode.token(symbol, &mut data) {
            Ok(Token::Row(0xD8..=0xDF)) | Err(_) => {}
            Ok(Token::Keyword(found))
                if is_plain
                    && mode.dictionary.is_some_and(|set| doubts::of_entry(set, found.entry)) => {}
            Ok(Token::Character(value)) if is_plain && is_unusual(mode, value) => {}
            Ok(token @ Token::Character(ESCAPE)) if mode.charset == Charset::Gsm => {
                let septet = Token::Character(*u.choose(&[
                    0x65, 0x0A, 0x14, 0x28, 0x29, 0x2F, 0x3C, 0x3D, 0x3E, 0x40, 0x41, 0x1B,
                ])?);
                tokens.extend([(token, Bits::default()), (septet, Bits::default())]);
            }
            Ok(token) => {
                let width = data.position() as u32;
                tokens.push((
                    token,
                    Bits::new(u32::from_be_bytes(octets).unbounded_shr(32 - width), width),
                ));
            }
        }
    }
    Ok(tokens)
}

/// A header's octets, with needless zeros and with its extensions in any order.
fn loose_octets(u: &mut Unstructured<'_>, header: &Header) -> Result<Vec<u8>> {
    let mut octets: Vec<_> = header.to_bytes().iter().map(|octet| octet & 0x7F).collect();
    let kind = |octet: &u8| octet >> 4;
    while rarely(u, 6)? {
        let repeated = if octets.len() > 1 { kind(u.choose(&octets[1..])?) } else { 0 };
        octets.push(repeated << 4);
    }
    let shuffle = u.int_in_range(0..=7)?;
    octets[1..].sort_by_key(|octet| kind(octet) ^ shuffle);
    octets.iter_mut().rev().skip(1).for_each(|octet| *octet |= 0x80);
    Ok(octets)
}

/// A valid stream under the default reading.
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) fn stream(
    u: &mut Unstructured<'_>,
    header: &Header,
    parameters: &Parameters,
) -> Result<Vec<u8>> {
    let mode = Mode::of(header, parameters, &mut Unobserved)
        .map_err(|_| arbitrary::Error::IncorrectFormat)?;
    stream_in(u, header, &mode, 0)
}

/// A valid stream with `run` equal characters in its middle. Its footer may have unused bits set.
fn stream_in(
    u: &mut Unstructured<'_>,
    header: &Header,
    mode: &Mode<'_>,
    run: usize,
) -> Result<Vec<u8>> {
    let octets = loose_octets(u, header)?;
    let noise: u16 = if rarely(u, 4)? { u.arbitrary()? } else { 0 };
    let (start, mut data) = (octets.len(), BitWriter::after(octets));
    let mut coder = mode.coder(&mut Unobserved);
    let mut tokens = tokens(u, mode)?;
    let middle = tokens.len() / 2;
    tokens.splice(middle..middle, repeat_n((Token::Character(b'e'.into()), Bits::default()), run));
    for (token, field) in tokens {
        coder.encode(token.symbol(), &mut data, &mut Unobserved);
        data.write(field);
    }
    let end = data.position() as usize;
    let mut stream = footer::write(data, start, &mut Unobserved);
    for (shift, bit) in (end..stream.len() * 8 - 3).enumerate() {
        stream[bit / 8] |= (noise >> shift & 1) as u8 * (0x80 >> (bit % 8));
    }
    Ok(stream)
}
