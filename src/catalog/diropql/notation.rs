//! How the results of the stages are written down, each on one line:
//!
//! | Stage | Example |
//! |---|---|
//! | `bwt` | `4 annb\0aa` |
//! | `mtf`, `rle` | `5 5 6 3` |
//! | `huffman` | `lengths 0 1 0 1 0 0 0 0 0 0; bits 011`, or `codes 1=0 3=1; bits 011` |
//! | `diropqlz-header`, its plain side | `index 1; lengths 0 0 0 1 1 0 0 0 0 0; bits 10` |

use std::fmt::{self, Display};

use super::words::{Number, Words, malformed, to_bits};
use crate::codec::diropql::bwt::Transformed;
use crate::codec::diropql::container::{Container, SYMBOLS};
use crate::codec::diropql::excerpt::Escaped;
use crate::codec::diropql::huffman::{Bits, Codebook, Codes};
use crate::codec::trace::Observer;
use crate::pipeline::RunError;

pub(super) fn numbers(numbers: &[impl Number]) -> impl Display {
    fmt::from_fn(move |f| {
        let Some((first, rest)) = numbers.split_first() else { return Ok(()) };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|number| write!(f, " {number}"))
    })
}

pub(super) fn transformed(Transformed { text, index }: &Transformed) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "{index} ")?;
        text.iter().try_for_each(|&byte| Escaped(byte).fmt(f))
    })
}

pub(super) fn coded(codebook: &Codebook, codes: Codes, bits: &Bits) -> impl Display {
    fmt::from_fn(move |f| {
        match codes {
            Codes::Canonical => {
                let mut lengths = codebook.lengths();
                lengths.resize(lengths.len().max(SYMBOLS), 0);
                write!(f, "lengths {}", numbers(&lengths))?;
            }
            Codes::Tree => {
                f.write_str("codes")?;
                for (symbol, codeword) in codebook.codewords() {
                    write!(f, " {symbol}={codeword}")?;
                }
            }
        }
        write_bits(bits, f)
    })
}

pub(super) fn contained(Container { index, lengths, payload }: &Container) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "index {index}; lengths {}", numbers(lengths))?;
        write_bits(payload, f)
    })
}

fn write_bits(bits: &Bits, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if bits.is_empty() { f.write_str("; bits") } else { write!(f, "; bits {bits}") }
}

/// A notation as a converter writes it, with its line end.
pub(super) fn line(notation: impl Display) -> Vec<u8> {
    format!("{notation}\n").into_bytes()
}

pub(super) fn read_transformed(input: &[u8]) -> Result<Transformed, RunError> {
    let mut words = Words::of(input)?;
    let index = words.number().map_err(|_| words.unexpected("the index, and then a space"))?;
    Ok(Transformed { index, text: unescape(input, words.offset, u8::is_ascii_whitespace)? })
}

pub(super) fn read_coded(
    input: &[u8],
    observer: &mut impl Observer,
) -> Result<(Codebook, Bits), RunError> {
    let mut words = Words::of(input)?;
    let codebook = if words.take("lengths") {
        let lengths: Vec<u8> = words.until_bits(Words::number)?;
        Codebook::from_lengths_observed(&lengths, observer)?
    } else if words.take("codes") {
        let entry = |words: &mut Words<'_>| Ok((words.number()?, to_bits(words.binary()?)));
        Codebook::from_codewords(words.until_bits(entry)?)?
    } else {
        return Err(words.unexpected("the word lengths or codes"));
    };
    Ok((codebook, words.bits()?))
}

/// Lengths that are left out at the end are 0.
pub(super) fn read_contained(input: &[u8]) -> Result<Container, RunError> {
    let mut words = Words::of(input)?;
    words.expect("index")?;
    let index = words.number()?;
    words.expect("lengths")?;
    let start = words.offset;
    let (given, mut lengths): (Vec<u8>, _) = (words.until_bits(Words::number)?, [0; SYMBOLS]);
    let too_many = || {
        malformed(
            start,
            format_args!("found {} lengths, but a header holds {SYMBOLS}", given.len()),
        )
    };
    lengths.get_mut(..given.len()).ok_or_else(too_many)?.copy_from_slice(&given);
    Ok(Container { index, lengths, payload: words.bits()? })
}

/// The bytes that `text` stands for from `offset` on, with `\0`, `\xNN` and `\\` read as one each.
pub(super) fn unescape(
    text: &[u8],
    mut offset: usize,
    is_skipped: impl Fn(&u8) -> bool,
) -> Result<Vec<u8>, RunError> {
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match text[offset..] {
            [] => return Ok(bytes),
            [b'\\', b'0', ..] => (Some(0), 2),
            [b'\\', b'\\', ..] => (Some(b'\\'), 2),
            [b'\\', b'x' | b'X', high, low, ..]
                if [high, low].iter().all(u8::is_ascii_hexdigit) =>
            {
                (Some(digit(high) << 4 | digit(low)), 4)
            }
            [b'\\', ..] => {
                return Err(malformed(offset, r"a backslash must start \0, \xNN or \\"));
            }
            [byte, ..] => (Some(byte).filter(|byte| !is_skipped(byte)), 1),
        };
        bytes.extend(byte);
        offset += length;
    }
}
