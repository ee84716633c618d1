//! Inputs for each stage alone.

use arbitrary::{Result, Unstructured};

use super::{any_header, builtin_mode, damaged, loose_octets, message, mode_under, tokens};
use crate::catalog::generate::rarely;
use crate::catalog::gsm0342::options::{CASE, CHARSET};
use crate::catalog::gsm0342::stages::Stage;
use crate::catalog::gsm0342::{notation, setup};
use crate::codec::gsm0342::bits::{BitReader, BitWriter};
use crate::codec::gsm0342::{Charset, Header, Processor};
use crate::codec::trace::Unobserved;
use crate::pipeline::{Direction, Options, Value};

pub(in crate::catalog::gsm0342) fn stage(
    u: &mut Unstructured<'_>,
    stage: Stage,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    let mode = mode_under(options, &stage.header(options).unwrap_or_default())?;
    match (stage, direction) {
        (Stage::Huffman, Direction::Encode) => {
            Ok(notation::join(tokens(u, &mode)?.iter().map(|token| token.0.symbol())))
        }
        (Stage::Huffman, Direction::Decode) => {
            let cut = if rarely(u, 4)? { u.int_in_range(1..=7)? } else { 0 };
            let (mut coder, mut data) = (mode.coder(&mut Unobserved), BitWriter::default());
            for (token, _) in tokens(u, &mode)? {
                coder.encode(token.symbol(), &mut data, &mut Unobserved);
            }
            let (length, octets) = (data.position().saturating_sub(cut), data.finish());
            Ok(notation::write_bits(BitReader::new(&octets, 0, length)))
        }
        (Stage::Punctuation, _) | (_, Direction::Encode) => message(u, &mode),
        (_, Direction::Decode) => Ok(notation::join(
            tokens(u, &mode)?.iter().map(|token| notation::write_token(token.0, &mode)),
        )),
    }
}

pub(in crate::catalog::gsm0342) fn header(
    u: &mut Unstructured<'_>,
    direction: Direction,
    _: &Options,
) -> Result<Vec<u8>> {
    let mut header = any_header(u)?;
    while u.arbitrary()? {
        let value = u.arbitrary::<u32>()? >> u.choose(&[28, 24, 20, 16, 28, 24, 20, 0])?;
        match u.choose(&[
            None,
            Some(Processor::Huffman),
            Some(Processor::Keywords),
            Some(Processor::Punctuation),
            Some(Processor::Groups),
        ])? {
            None => header.language = value,
            &Some(processor) => header = header.with_id(processor, value),
        }
    }
    match direction {
        Direction::Encode => Ok(notation::write_header(&header)),
        Direction::Decode => damaged(u, |u| loose_octets(u, &header)),
    }
}

pub(in crate::catalog::gsm0342) fn charset_options(
    u: &mut Unstructured<'_>,
    _: Direction,
) -> Result<Options> {
    let mut options = Options::default();
    if u.arbitrary()? {
        options = options.with(&CHARSET, Value::Text((*u.choose(&Charset::NAMES)?).to_owned()));
    }
    if rarely(u, 4)? {
        options = options.with(&CASE, Value::Text((*u.choose(&["lower", "upper"])?).to_owned()));
    }
    Ok(options)
}

pub(in crate::catalog::gsm0342) fn charset(
    u: &mut Unstructured<'_>,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    let charset = setup::charset(options).unwrap_or(Charset::Gsm);
    match direction {
        Direction::Encode => message(u, &builtin_mode(&Header::default().with_charset(charset))?),
        Direction::Decode => damaged(u, |u| {
            Ok(u.bytes(u.len() & !1)?
                .iter()
                .map(|&octet| octet & charset.highest() as u8)
                .collect())
        }),
    }
}

pub(in crate::catalog::gsm0342) fn footer(
    u: &mut Unstructured<'_>,
    direction: Direction,
    _: &Options,
) -> Result<Vec<u8>> {
    let length = u.int_in_range(0..=4)?.min(u.len());
    let octets = u.bytes(length)?;
    Ok(match direction {
        Direction::Encode => {
            notation::write_bits(BitReader::new(octets, 0, u.int_in_range(0..=length as u64 * 8)?))
        }
        Direction::Decode => octets.to_vec(),
    })
}
