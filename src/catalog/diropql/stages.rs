//! The converters of the stages.

use super::notation;
use super::programs::{Prepared, append, hinted, max_output, observed};
use super::spill::{Spill, spilling};
use super::words::{Number, Words, refuse_wide};
use super::{ALPHABET, CODES, NUMBERS};
use crate::codec::diropql::huffman::{self, Codes};
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{base85, bwt, container, rle};
use crate::codec::trace::Unobserved;
use crate::pipeline::{Direction, Options, RunError, whole_items};

pub(super) fn bwt(direction: Direction, _: &Options) -> Prepared {
    Ok(spilling(move |input, spill, remarks| {
        match direction {
            Direction::Encode => {
                let transformed = bwt::encode_observed(input, &mut remarks.trace)?;
                spill.line(notation::transformed(&transformed));
            }
            Direction::Decode => {
                let transformed = notation::read_transformed(input)?;
                append(bwt::decode_observed(transformed, &mut remarks.trace)?, spill.output);
            }
        }
        Ok(())
    }))
}

pub(super) fn mtf(direction: Direction, options: &Options) -> Prepared {
    let alphabet = alphabet(options)?;
    Ok(spilling(move |input, spill, remarks| {
        match direction {
            Direction::Encode => {
                let indexes = mtf::encode_observed(input, &alphabet, &mut remarks.trace)?;
                spill.line(notation::numbers(&indexes));
            }
            Direction::Decode => {
                let indexes: Vec<u8> = Words::of(input)?.numbers()?;
                append(mtf::decode_observed(indexes, &alphabet, &mut remarks.trace)?, spill.output);
            }
        }
        Ok(())
    }))
}

pub(super) fn alphabet(options: &Options) -> Result<Alphabet, RunError> {
    let Some(text) = options.text(&ALPHABET) else { return Ok(Alphabet::default()) };
    notation::unescape(text.as_bytes(), 0, |_| false)
        .and_then(|symbols| Ok(Alphabet::new(&symbols)?))
        .map_err(|error| RunError::usage(error).within("--alphabet"))
}

pub(super) fn rle(direction: Direction, options: &Options) -> Prepared {
    let (plain, limit) = (Plain::of(options), max_output(options));
    Ok(spilling(move |input, spill, remarks| {
        match direction {
            Direction::Encode => {
                let symbols = rle::encode_observed(&plain.read(input)?, &mut remarks.trace);
                spill.line(notation::numbers(&symbols));
            }
            Direction::Decode => {
                let symbols: Vec<u16> = Words::of(input)?.numbers()?;
                let values = observed!(remarks, |to| rle::decode_observed(&symbols, limit, to));
                plain.write(&values.map_err(hinted)?, spill)?;
            }
        }
        Ok(())
    }))
}

pub(super) fn huffman(direction: Direction, options: &Options) -> Prepared {
    let plain = Plain::of(options);
    let codes = if options.choice(&CODES) == Some("tree") { Codes::Tree } else { Codes::Canonical };
    Ok(spilling(move |input, spill, remarks| match direction {
        Direction::Encode => {
            let symbols = plain.read(input)?;
            let (codebook, bits) = huffman::encode_observed(&symbols, codes, &mut remarks.trace);
            spill.line(notation::coded(&codebook, codes, &bits));
            Ok(())
        }
        Direction::Decode => {
            let (codebook, bits) = notation::read_coded(input, &mut remarks.trace)?;
            plain.write(&huffman::decode_observed(&codebook, &bits, &mut remarks.trace)?, spill)
        }
    }))
}

pub(super) fn header(direction: Direction, _: &Options) -> Prepared {
    Ok(spilling(move |input, spill, remarks| {
        let trace = &mut remarks.trace;
        match direction {
            Direction::Encode => {
                let contents = notation::read_contained(input)?;
                append(container::encode_observed(&contents, trace), spill.output);
            }
            Direction::Decode => {
                spill.line(notation::contained(&container::decode_observed(input, trace)?));
            }
        }
        Ok(())
    }))
}

pub(super) fn base85(direction: Direction, _: &Options) -> Prepared {
    Ok(whole_items(move |piece, output, remarks| {
        let (input, trace) = (piece.bytes(), &mut remarks.trace);
        match direction {
            Direction::Encode => append(base85::encode_observed(input, trace), output),
            Direction::Decode => {
                refuse_wide(input)?;
                append(base85::decode_observed(input, trace).map_err(hinted)?, output);
            }
        }
        Ok(())
    }))
}

/// How the plain side of `rle` and `huffman` is written.
#[derive(Clone, Copy)]
pub(super) enum Plain {
    Bytes,
    Numbers,
}

impl Plain {
    pub fn of(options: &Options) -> Self {
        if options.has(&NUMBERS) { Self::Numbers } else { Self::Bytes }
    }

    pub fn read<T: From<u8> + Number>(self, input: &[u8]) -> Result<Vec<T>, RunError> {
        match self {
            Self::Bytes => Ok(input.iter().map(|&byte| byte.into()).collect()),
            Self::Numbers => Words::of(input)?.numbers(),
        }
    }

    fn write<T: Number>(self, values: &[T], spill: &mut Spill<'_>) -> Result<(), RunError> {
        let Self::Bytes = self else {
            spill.line(notation::numbers(values));
            return Ok(());
        };
        let numbers = values.iter().map(|&value| value.into());
        if let Some(found) = numbers.clone().find(|&number: &u64| number > 255) {
            let message = format!("the symbol {found} is not a byte");
            return Err(RunError::invalid("not-a-byte", None, message).hint("--numbers writes it"));
        }
        spill.output.extend(numbers.map(|number| number as u8));
        Ok(())
    }
}
