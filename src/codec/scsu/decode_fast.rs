//! Decodes the common tokens in bulk, and leaves anything unusual to the decoder's own steps.

use super::Dialect;
use super::kernel::{Job, Kernel, Loops, Output};
use super::tag::*;
use super::window::{Mode, Slot, State, Window};

/// The output is grown for this many input bytes at a time.
const LONGEST_BLOCK: usize = 4096;
/// The first block is short, so that input dense with errors costs no more than it gives.
const FIRST_BLOCK: usize = 64;

/// Vectors lose on text that leaves Unicode mode this often, in bytes, as Japanese does.
const CHOPPY: usize = 40;

/// Decodes as far as it can, and returns how many bytes it has read.
pub fn run(
    kernel: Kernel,
    state: &mut State,
    dialect: Dialect,
    bytes: &[u8],
    utf8: &mut Vec<u8>,
) -> usize {
    let mut read = 0;
    let mut size = FIRST_BLOCK;
    let mut mode_changes = 0;
    let mut chosen = kernel;
    loop {
        let mut block = &bytes[read..bytes.len().min(read + size)];
        if dialect == Dialect::Lines {
            // Every route of a line feed holds this byte.
            block = &block[..memchr::memchr(b'\n', block).unwrap_or(block.len())];
        }
        let taken =
            chosen.run(Block { state, bytes: block, utf8, mode_changes: &mut mode_changes });
        let is_choppy = std::mem::take(&mut mode_changes) * CHOPPY > taken;
        chosen = if is_choppy { Kernel::Portable } else { kernel };
        read += taken;
        // A block may end inside a surrogate pair, which has four bytes.
        if taken + 4 <= size {
            return read;
        }
        size = LONGEST_BLOCK.min(size * 8);
    }
}

pub fn join_surrogates(high: u32, low: u32) -> u32 {
    0x1_0000 + ((high & 0x3FF) << 10 | low & 0x3FF)
}

struct Block<'a> {
    state: &'a mut State,
    bytes: &'a [u8],
    utf8: &'a mut Vec<u8>,
    mode_changes: &'a mut usize,
}

impl Job for Block<'_> {
    #[inline(always)]
    fn run(self, loops: impl Loops) -> usize {
        let Self { state, bytes, utf8, mode_changes } = self;
        let mut output = Output::new(utf8, 4 * bytes.len());
        let mut rest = bytes;
        loop {
            let tag = match state.mode {
                Mode::SingleByte => {
                    rest = &rest[loops.expand_bytes(state, rest, &mut output)..];
                    single_byte_tag(state, rest, &mut output)
                }
                Mode::Unicode => {
                    rest = &rest[loops.expand_units(rest, &mut output)..];
                    *mode_changes += 1;
                    unicode_tag(state, rest, &mut output)
                }
            };
            let Some(length) = tag else { break };
            rest = &rest[length..];
        }
        let end = output.end();
        utf8.truncate(end);
        bytes.len() - rest.len()
    }
}

/// Carries out the tag that `rest` begins with, and returns its length.
#[inline(always)]
fn single_byte_tag(state: &mut State, rest: &[u8], output: &mut Output<'_>) -> Option<usize> {
    match *rest {
        [SCU, ..] => state.mode = Mode::Unicode,
        [SQU, high @ (0..=0xD7 | 0xE0..=0xFF), low, ..] => {
            output.put_utf8(unit(high, low));
            return Some(3);
        }
        [tag @ SQ0..=SQ7, byte, ..] => {
            output.put_utf8(state.quoted(Slot::new(tag - SQ0), byte));
            return Some(2);
        }
        [tag @ SC0..=SC7, ..] => state.select(Slot::new(tag)),
        [tag @ SD0..=SD7, index, ..] => return define(state, tag, index),
        _ => return None,
    }
    Some(1)
}

/// As [`single_byte_tag`]; a surrogate pair counts as a tag.
#[inline(always)]
fn unicode_tag(state: &mut State, rest: &[u8], output: &mut Output<'_>) -> Option<usize> {
    match *rest {
        [tag @ UC0..=UC7, ..] => {
            state.select(Slot::new(tag));
            Some(1)
        }
        [tag @ UD0..=UD7, index, ..] => define(state, tag, index),
        [UQU, high @ (0..=0xD7 | 0xE0..=0xFF), low, ..] => {
            output.put_utf8(unit(high, low));
            Some(3)
        }
        [a @ 0xD8..=0xDB, b, c @ 0xDC..=0xDF, d, ..] => {
            output.put_utf8(join_surrogates(unit(a, b), unit(c, d)));
            Some(4)
        }
        _ => None,
    }
}

#[inline(always)]
fn define(state: &mut State, tag: u8, index: u8) -> Option<usize> {
    state.define(Slot::new(tag), Window::from_index(index)?);
    Some(2)
}

#[inline(always)]
fn unit(high: u8, low: u8) -> u32 {
    u16::from_be_bytes([high, low]).into()
}
