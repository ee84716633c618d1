//! Inputs of the stages. Most are made from a program, so that a real file could hold them.

use arbitrary::{Result, Unstructured};

use super::{Damage, any_codebook, bytes, runs, sound};
use crate::catalog::diropql::ALPHABET;
use crate::catalog::diropql::notation::{self, line};
use crate::catalog::diropql::stages::{self, Plain};
use crate::catalog::generate::rarely;
use crate::codec::diropql::container::{self, Container, SYMBOLS};
use crate::codec::diropql::huffman::{self, Codes};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{base85, bwt, rle};
use crate::pipeline::{Direction, Options};

/// One input in so many goes beyond what a file holds, for `--wide`.
const WIDE: u8 = 8;

pub(crate) fn bwt(u: &mut Unstructured<'_>, way: Direction, _: &Options) -> Result<Vec<u8>> {
    let letters: &[u8] = if rarely(u, WIDE)? { b"abn$ \xff\x01" } else { COMMANDS };
    if way == Direction::Encode {
        return runs(u, letters);
    }
    let mut damage = Damage::new(u, 1)?;
    let mut transformed = sound(bwt::encode(runs(u, letters)?))?;
    damage.stage(&mut transformed.text)?;
    Ok(line(notation::transformed(&transformed)))
}

pub(crate) fn mtf(u: &mut Unstructured<'_>, way: Direction, with: &Options) -> Result<Vec<u8>> {
    let (message, alphabet) = if with.has(&ALPHABET) || rarely(u, WIDE)? {
        let alphabet = sound(stages::alphabet(with))?;
        (runs(u, alphabet.symbols())?, alphabet)
    } else {
        (transformed(u)?.text, Alphabet::diropqlz())
    };
    match way {
        Direction::Encode => Ok(message),
        Direction::Decode => Ok(line(notation::numbers(&sound(mtf::encode(message, &alphabet))?))),
    }
}

pub(crate) fn rle(u: &mut Unstructured<'_>, way: Direction, with: &Options) -> Result<Vec<u8>> {
    let values = if rarely(u, WIDE)? {
        runs(u, &[0, 1, 0, 2, 0, 7, 0, 253, 254, 255])?
    } else {
        indexes(u)?
    };
    match way {
        Direction::Encode => Ok(plain(&values, with)),
        Direction::Decode => Ok(line(notation::numbers(&rle::encode(&values)))),
    }
}

pub(crate) fn huffman(u: &mut Unstructured<'_>, way: Direction, with: &Options) -> Result<Vec<u8>> {
    let values = |u: &mut Unstructured<'_>| match u.int_in_range(1..=WIDE)? {
        WIDE => runs(u, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 128, 255]),
        1..=3 => Ok(rle::encode(&indexes(u)?).into_iter().map(|symbol| symbol as u8).collect()),
        // Runs give the skewed frequencies that make deep trees.
        _ => runs(u, &[0, 1, 3, 4, 5, 6, 7, 8, 9]),
    };
    if way == Direction::Encode {
        return Ok(plain(&values(u)?, with));
    }
    let mut damage = Damage::new(u, 1)?;
    let mut shape = Unstructured::new(u.bytes(u.len().min(SYMBOLS))?);
    let symbols: Vec<u16> = values(u)?.into_iter().map(u16::from).collect();
    let codebook = any_codebook(&mut shape, &symbols)?;
    let mut bits = codebook.write(&symbols);
    damage.bits(&mut bits)?;
    Ok(line(notation::coded(&codebook, Codes::Canonical, &bits)))
}

pub(crate) fn header(u: &mut Unstructured<'_>, way: Direction, _: &Options) -> Result<Vec<u8>> {
    let mut damage = Damage::new(u, 1)?;
    let highest = if rarely(u, WIDE)? { u64::MAX } else { *u.choose(&[0xFF, 0xFFFF, 0xFF_FFFF])? };
    let index = u.int_in_range(0..=highest)?;
    let (codebook, payload) = huffman::encode(&rle::encode(&indexes(u)?), Codes::Canonical);
    let contents = sound(Container::new(index, &codebook, payload))?;
    if way == Direction::Encode {
        return Ok(line(notation::contained(&contents)));
    }
    let mut bytes = container::encode(&contents);
    damage.stage(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn base85(u: &mut Unstructured<'_>, way: Direction, _: &Options) -> Result<Vec<u8>> {
    if way == Direction::Encode {
        return bytes(u);
    }
    let mut damage = Damage::new(u, 1)?;
    let mut text = base85::encode(&bytes(u)?).into_bytes();
    damage.text(&mut text)?;
    Ok(text)
}

fn transformed(u: &mut Unstructured<'_>) -> Result<bwt::Transformed> {
    sound(bwt::encode(runs(u, COMMANDS)?))
}

fn indexes(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    sound(mtf::encode(transformed(u)?.text, &Alphabet::diropqlz()))
}

fn plain(values: &[u8], options: &Options) -> Vec<u8> {
    match Plain::of(options) {
        Plain::Bytes => values.to_vec(),
        Plain::Numbers => line(notation::numbers(values)),
    }
}
