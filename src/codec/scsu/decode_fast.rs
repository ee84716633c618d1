//! Decodes the common tokens in bulk, and leaves anything unusual to the decoder's own steps.

use super::Dialect;
use super::tag::*;
use super::window::{Mode, Slot, State, Window};

/// The output is grown for this many input bytes at a time.
const LONGEST_BLOCK: usize = 2048;
/// The first block is short, so that input dense with errors costs no more than it gives.
const FIRST_BLOCK: usize = 64;

/// Decodes as far as it can, and returns how many bytes it has read.
pub fn run(state: &mut State, dialect: Dialect, bytes: &[u8], utf8: &mut Vec<u8>) -> usize {
    let mut read = 0;
    let mut size = FIRST_BLOCK;
    loop {
        let mut block = &bytes[read..bytes.len().min(read + size)];
        if dialect == Dialect::Lines {
            // Every spelling of a line feed holds this byte.
            block = &block[..memchr::memchr(b'\n', block).unwrap_or(block.len())];
        }
        let start = utf8.len();
        utf8.resize(start + 4 * block.len(), 0);
        let mut output = Output { bytes: &mut utf8[start..], length: 0 };
        let taken = decode_block(state, block, &mut output);
        let end = start + output.length;
        utf8.truncate(end);
        read += taken;
        // A block may end inside a surrogate pair, which has four bytes.
        if taken + 4 <= size {
            return read;
        }
        size = LONGEST_BLOCK.min(size * 4);
    }
}

pub fn join_surrogates(high: u32, low: u32) -> u32 {
    0x1_0000 + ((high & 0x3FF) << 10 | low & 0x3FF)
}

/// Has room for four bytes for each byte of input.
struct Output<'a> {
    bytes: &'a mut [u8],
    length: usize,
}

impl Output<'_> {
    #[inline(always)]
    fn put(&mut self, sequence: u32, length: usize) {
        self.bytes[self.length..self.length + 4].copy_from_slice(&sequence.to_le_bytes());
        self.length += length;
    }

    #[inline(always)]
    fn put_code(&mut self, code: u32) {
        match code {
            ..0x80 => self.put(code, 1),
            0x80..0x800 => self.put(sequence::<2>(code), 2),
            0x800..0x1_0000 => self.put(sequence::<3>(code), 3),
            _ => self.put(sequence::<4>(code), 4),
        }
    }
}

/// The UTF-8 of a code point that takes `LENGTH` bytes, first byte lowest.
#[inline(always)]
fn sequence<const LENGTH: usize>(code: u32) -> u32 {
    match LENGTH {
        2 => 0x80C0 | code >> 6 | (code & 0x3F) << 8,
        3 => 0x80_80E0 | code >> 12 | (code << 2 & 0x3F00) | (code & 0x3F) << 16,
        _ => {
            0x8080_80F0
                | code >> 18
                | (code >> 4 & 0x3F00)
                | (code << 10 & 0x3F_0000)
                | (code & 0x3F) << 24
        }
    }
}

#[inline(always)]
fn is_surrogate(unit: u32) -> bool {
    unit >> 11 == 0xD800 >> 11
}

fn decode_block(state: &mut State, block: &[u8], output: &mut Output<'_>) -> usize {
    let mut rest = block;
    loop {
        let after_tag = match state.mode {
            Mode::SingleByte => {
                let window = state.active_window();
                // No window straddles a change in the length of UTF-8.
                rest = match window.start() {
                    ..0x800 => window_run::<2>(window, rest, output),
                    0x800..0x1_0000 => window_run::<3>(window, rest, output),
                    _ => window_run::<4>(window, rest, output),
                };
                single_byte_tag(state, rest, output)
            }
            Mode::Unicode => {
                rest = unicode_run(rest, output);
                unicode_tag(state, rest, output)
            }
        };
        match after_tag {
            Some(after) => rest = after,
            None => return block.len() - rest.len(),
        }
    }
}

#[inline(always)]
fn window_run<'a, const LENGTH: usize>(
    window: Window,
    mut rest: &'a [u8],
    output: &mut Output<'_>,
) -> &'a [u8] {
    while let [byte, after @ ..] = rest {
        let code = u32::from(*byte);
        if code < 0x20 && !is_direct(code) {
            break;
        }
        // Spaces come too irregularly for a branch.
        let windowed = (sequence::<LENGTH>(window.code(*byte)), LENGTH);
        let (sequence, length) = std::hint::select_unpredictable(code < 0x80, (code, 1), windowed);
        output.put(sequence, length);
        rest = after;
    }
    rest
}

#[inline(always)]
fn single_byte_tag<'a>(
    state: &mut State,
    rest: &'a [u8],
    output: &mut Output<'_>,
) -> Option<&'a [u8]> {
    match *rest {
        [tag @ SQ0..=SQ7, byte, ref after @ ..] => {
            output.put_code(state.quoted(Slot::new(tag - SQ0), byte));
            Some(after)
        }
        [tag @ SC0..=SC7, ref after @ ..] => {
            state.select(Slot::new(tag));
            Some(after)
        }
        [tag @ SD0..=SD7, index, ref after @ ..] => {
            state.define(Slot::new(tag), Window::from_index(index)?);
            Some(after)
        }
        [SQU, high, low, ref after @ ..] => quoted_unit(high, low, output).map(|()| after),
        [SCU, ref after @ ..] => {
            state.mode = Mode::Unicode;
            Some(after)
        }
        _ => None,
    }
}

#[inline(always)]
fn quoted_unit(high: u8, low: u8, output: &mut Output<'_>) -> Option<()> {
    let unit = u32::from(u16::from_be_bytes([high, low]));
    (!is_surrogate(unit)).then(|| output.put_code(unit))
}

#[inline(always)]
fn unicode_run<'a>(mut rest: &'a [u8], output: &mut Output<'_>) -> &'a [u8] {
    while let [high @ (0..=0xD7 | 0xF3..=0xFF), low, ref after @ ..] = *rest {
        output.put_code(u16::from_be_bytes([high, low]).into());
        rest = after;
    }
    rest
}

#[inline(always)]
fn unicode_tag<'a>(state: &mut State, rest: &'a [u8], output: &mut Output<'_>) -> Option<&'a [u8]> {
    match *rest {
        [tag @ UC0..=UC7, ref after @ ..] => {
            state.select(Slot::new(tag));
            Some(after)
        }
        [tag @ UD0..=UD7, index, ref after @ ..] => {
            state.define(Slot::new(tag), Window::from_index(index)?);
            Some(after)
        }
        [UQU, high, low, ref after @ ..] => quoted_unit(high, low, output).map(|()| after),
        [a @ 0xD8..=0xDB, b, c @ 0xDC..=0xDF, d, ref after @ ..] => {
            let [high, low] = [[a, b], [c, d]].map(|unit| u32::from(u16::from_be_bytes(unit)));
            output.put_code(join_surrogates(high, low));
            Some(after)
        }
        _ => None,
    }
}
