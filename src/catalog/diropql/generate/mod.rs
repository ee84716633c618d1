//! Inputs for `diff`: programs that end, files with any valid codebook, and near misses.

mod stages;

use std::iter::repeat_n;

use arbitrary::{Result, Unstructured};

pub(super) use self::stages::{base85, bwt, header, huffman, mtf, rle};
use super::programs;
use crate::catalog::generate::{near_miss, rarely};
use crate::codec::diropql::bwt::{self, Transformed};
use crate::codec::diropql::container::{self, Container, SYMBOLS};
use crate::codec::diropql::diropqlz::{self, Decoder, MAGIC};
use crate::codec::diropql::huffman::{Bits, Codebook};
use crate::codec::diropql::language::command::CELLS;
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{self, Error, base85, rle};
use crate::pipeline::{Direction, Options};

/// No input takes more steps than this or expands to more, so a slow subject keeps up.
const EFFORT: u64 = 100_000;
const LONGEST: usize = 2_000;
/// A course solution spends a hundred commands on a character, and then sorts whole rotations.
const LONGEST_TEXT: usize = 12;
/// Loops that an interpreter may fold. The last two divide, and take one cell from another.
const IDIOMS: [&str; 8] = [
    "pdq",
    "pdrilq",
    "priiildq",
    "pdrddrilidlq",
    "prq",
    "pdriilidq",
    "pdrdprirrqrpipdlirqrirrqlllllq",
    "prpdrqlldq",
];
const COMMENTS: [&str; 8] = [" ", "\n", "I", "O", "0", "+[-].", "# ", "é"];

pub(super) fn diropql(u: &mut Unstructured<'_>, way: Direction, with: &Options) -> Result<Vec<u8>> {
    if way == Direction::Encode {
        let longest = if rarely(u, 16)? { LONGEST } else { 2 * LONGEST_TEXT };
        let u = &mut Unstructured::new(u.bytes(u.len().min(longest))?);
        return if rarely(u, 3)? { bytes(u) } else { characters(u, longest) };
    }
    let mut program = program(u)?;
    let interpreter = programs::interpreter(with).max_steps(EFFORT);
    // Each endless loop is opened up in turn, from the last.
    while interpreter.run(&program, &mut Vec::new()).is_err() {
        let Some(open) = memchr::memrchr(b'p', &program) else { break };
        program.remove(open);
        memchr::memchr(b'q', &program[open..]).map(|close| program.remove(open + close));
    }
    Ok(program)
}

/// A program with matched loops, which need not end. It closes by printing the cells around it.
pub(crate) fn program(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let (mut program, mut depth) = (Vec::new(), 0);
    while !u.is_empty() && program.len() < LONGEST {
        match u.int_in_range(0..=15)? {
            0 => program.push(b'o'),
            1..=3 => program.extend(repeat_n(b'i', u.int_in_range(1..=9)?)),
            4 => program.extend(repeat_n(b'd', u.int_in_range(1..=3)?)),
            5 => program.push(b'r'),
            6 => program.push(b'l'),
            7 | 8 => {
                program.push(b'p');
                depth += 1;
            }
            9..=11 if depth > 0 => {
                program.extend(u.choose(&["dq", "ldq", "q", "ddq", "iq"])?.bytes());
                depth -= 1;
            }
            12 => {
                program.extend(u.choose(&IDIOMS)?.bytes());
            }
            13 => program.extend(repeat_n(*u.choose(b"id")?, u.int_in_range(126..=258)?)),
            14 if rarely(u, 8)? => {
                program.extend(repeat_n(*u.choose(b"rl")?, u.int_in_range(CELLS - 1..=CELLS)?));
            }
            _ => program.extend(u.choose(&COMMENTS)?.bytes()),
        }
    }
    program.extend(b"dq".repeat(depth));
    if !program.is_empty() {
        program.extend(b"orollo");
    }
    Ok(program)
}

pub(super) fn diropqlz(u: &mut Unstructured<'_>, way: Direction, _: &Options) -> Result<Vec<u8>> {
    let is_saved_by_an_editor = rarely(u, 16)?;
    let mut input = if way == Direction::Encode { runs(u, COMMANDS)? } else { file(u)? };
    input.extend(is_saved_by_an_editor.then_some(b'\n'));
    Ok(input)
}

pub(super) fn text(u: &mut Unstructured<'_>, way: Direction, with: &Options) -> Result<Vec<u8>> {
    if way == Direction::Encode {
        return characters(u, LONGEST_TEXT);
    }
    let program = match u.int_in_range(0..=2)? {
        0 => cell_by_cell(&characters(u, LONGEST_TEXT)?),
        1 => diropql::encode(&characters(u, LONGEST_TEXT)?).into_bytes(),
        _ => diropql(&mut Unstructured::new(u.bytes(u.len().min(2 * LONGEST_TEXT))?), way, with)?,
    };
    Ok(sound(diropqlz::encode(program))?.into_bytes())
}

/// The plainest program that prints `text`: each byte is counted up in a cell of its own.
pub(super) fn cell_by_cell(text: &[u8]) -> Vec<u8> {
    text.iter().flat_map(|&byte| repeat_n(b'i', byte.into()).chain(*b"or")).collect()
}

/// Text in UTF-8 whose every character would also fit in one cell. Most is printable ASCII.
fn characters(u: &mut Unstructured<'_>, longest: usize) -> Result<Vec<u8>> {
    let range = if rarely(u, 4)? { 0..=255 } else { b' '..=b'~' };
    let mut text = String::new();
    while !u.is_empty() && text.len() < longest {
        let times = *u.choose(&[1, 1, 1, 2])?;
        text.extend(repeat_n(char::from(u.int_in_range(range.clone())?), times));
    }
    Ok(text.into_bytes())
}

/// A file with any codebook that fits, sometimes damaged at one of its stages.
pub(crate) fn file(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut damage = Damage::new(u, 5)?;
    let mut shape = Unstructured::new(u.bytes(u.len().min(SYMBOLS))?);
    let Transformed { mut text, index } = sound(bwt::encode(runs(u, COMMANDS)?))?;
    damage.stage(&mut text)?;
    text.iter_mut().filter(|byte| !COMMANDS.contains(byte)).for_each(|byte| *byte = 0);
    let symbols = rle::encode(&sound(mtf::encode(text, &Alphabet::diropqlz()))?);
    let codebook = any_codebook(&mut shape, &symbols)?;
    let mut payload = codebook.write(&symbols);
    damage.bits(&mut payload)?;
    let mut bytes = container::encode(&sound(Container::new(index, &codebook, payload))?);
    // Twice as likely, since the header has the most to check.
    damage.stage(&mut bytes)?;
    damage.stage(&mut bytes)?;
    let mut file = [MAGIC, &base85::encode(&bytes)].concat().into_bytes();
    damage.text(&mut file)?;
    match Decoder::new().max_commands(EFFORT).decode(&file) {
        Err(Error::CommandLimit { .. }) => Ok(MAGIC.into()),
        _ => Ok(file),
    }
}

/// A complete code for the symbols in use and perhaps an unused one, from a tree of any shape.
fn any_codebook(u: &mut Unstructured<'_>, symbols: &[u16]) -> Result<Codebook> {
    let mut used = symbols.to_vec();
    if rarely(u, 4)? {
        used.push(u.int_in_range(0..=SYMBOLS as u16 - 1)?);
    }
    used.sort_unstable();
    used.dedup();
    let mut depths = vec![1; used.len().min(2)];
    while depths.len() < used.len() {
        let shallow = (0..depths.len()).filter(|&leaf| depths[leaf] < 12).collect::<Vec<_>>();
        let depth = depths.remove(*u.choose(&shallow)?) + 1;
        depths.extend([depth; 2]);
    }
    let mut lengths = vec![0; used.last().map_or(0, |&highest| usize::from(highest) + 1)];
    used.iter().zip(depths).for_each(|(&symbol, depth)| lengths[usize::from(symbol)] = depth);
    sound(Codebook::from_lengths(&lengths))
}

/// Any bytes, with the ends of the range and their runs more likely.
fn bytes(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    if rarely(u, 3)? {
        return runs(u, &[0, 255, 1, 254, 127, 128, b'\n', b'e']);
    }
    Ok(u.bytes(u.len().min(LONGEST))?.to_vec())
}

/// Letters alone, in runs, and in repeats of what came before.
pub(crate) fn runs(u: &mut Unstructured<'_>, letters: &[u8]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    while !u.is_empty() && !letters.is_empty() && text.len() < LONGEST {
        match u.int_in_range(0..=9)? {
            0..=5 => text.push(*u.choose(letters)?),
            6 | 7 => text.extend(repeat_n(*u.choose(letters)?, u.int_in_range(2..=17)?)),
            8 => text.extend(repeat_n(*u.choose(letters)?, u.int_in_range(18..=270)?)),
            _ => text.extend_from_within(u.int_in_range(0..=text.len())?..),
        }
    }
    Ok(text)
}

/// A near miss at one of several stages, or at none.
struct Damage<'a> {
    stages_before: Option<u8>,
    entropy: Unstructured<'a>,
}

impl<'a> Damage<'a> {
    fn new(u: &mut Unstructured<'a>, stages: u8) -> Result<Self> {
        let stages_before = rarely(u, 3)?.then(|| u.int_in_range(0..=stages - 1)).transpose()?;
        let size = if stages_before.is_some() { u.len().min(4) } else { 0 };
        Ok(Self { stages_before, entropy: Unstructured::new(u.bytes(size)?) })
    }

    fn stage(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        let is_due = self.stages_before == Some(0);
        self.stages_before = self.stages_before.and_then(|before| before.checked_sub(1));
        if is_due { near_miss(&mut self.entropy, bytes) } else { Ok(()) }
    }

    /// We skip white space, but the document does not ask a reader to.
    fn text(&mut self, text: &mut Vec<u8>) -> Result<()> {
        self.stage(text)?;
        text.retain(|&byte| !base85::is_space(byte));
        Ok(())
    }

    fn bits(&mut self, bits: &mut Bits) -> Result<()> {
        let mut digits: Vec<u8> = bits.iter().map(u8::from).collect();
        self.stage(&mut digits)?;
        *bits = digits.iter().map(|digit| digit % 2 == 1).collect();
        Ok(())
    }
}

fn sound<T, E>(result: std::result::Result<T, E>) -> Result<T> {
    result.map_err(|_| arbitrary::Error::IncorrectFormat)
}
