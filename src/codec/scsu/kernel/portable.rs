//! The loops for any processor. They are also the twin of the vector ones.

use std::hint::select_unpredictable;

use super::{Loops, Output, sequence};
use crate::codec::scsu::tag::is_direct;
use crate::codec::scsu::window::{Slots, State, Window};

/// Loops over this many items with no early exit, which compilers turn into vector code.
const CHUNK: usize = 16;

#[derive(Clone, Copy)]
pub struct Portable;

impl Loops for Portable {
    #[inline(always)]
    fn expand_bytes(self, state: &mut State, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
        let window = state.active_window();
        // No window straddles a change in the length of UTF-8.
        match window.start() {
            ..0x800 => expand_window::<2>(window, bytes, utf8),
            0x800..0x1_0000 => expand_window::<3>(window, bytes, utf8),
            _ => expand_window::<4>(window, bytes, utf8),
        }
    }

    #[inline(always)]
    fn expand_units(self, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
        let mut rest = bytes;
        while let [high @ (0..=0xD7 | 0xF3..=0xFF), low, ref after @ ..] = *rest {
            utf8.put_utf8(u16::from_be_bytes([high, low]).into());
            rest = after;
        }
        bytes.len() - rest.len()
    }

    #[inline(always)]
    fn split(self, text: &str, codes: &mut [u32]) -> usize {
        let (mut rest, mut count) = (text, 0);
        while !rest.is_empty() {
            let (chunk, after) = rest.split_at(rest.ceil_char_boundary(CHUNK));
            match <[u8; CHUNK]>::try_from(chunk.as_bytes()) {
                Ok(ascii) if ascii.is_ascii() => {
                    *codes[count..].first_chunk_mut().expect("the buffer has slack") =
                        ascii.map(u32::from);
                    count += CHUNK;
                }
                _ => chunk.chars().for_each(|character| {
                    codes[count] = character.into();
                    count += 1;
                }),
            }
            rest = after;
        }
        count
    }

    #[inline(always)]
    fn pack_bytes(
        self,
        window: Window,
        codes: &[u32],
        count: usize,
        bytes: &mut Output<'_>,
    ) -> usize {
        let byte = |code: u32| {
            select_unpredictable(code < 0x80, code, code.wrapping_sub(window.start()) | 0x80) as u8
        };
        let is_usual = |code: u32| (code.wrapping_sub(0x20) < 0x60) | window.holds(code);
        let mut read = 0;
        while read < count {
            // A few one by one first, since a chunk is wasted on a short run.
            for &code in codes[read..count].iter().take(CHUNK) {
                if !is_usual(code) && !is_direct(code) {
                    return read;
                }
                bytes.put([byte(code)], 1);
                read += 1;
            }
            let (chunks, _) = codes[read..count].as_chunks::<CHUNK>();
            for chunk in chunks
                .iter()
                .take_while(|chunk| chunk.iter().fold(true, |all, &code| all & is_usual(code)))
            {
                bytes.put(chunk.map(byte), CHUNK);
                read += CHUNK;
            }
        }
        count
    }

    #[inline(always)]
    fn pack_units(self, codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize {
        for (read, &code) in codes[..count].iter().enumerate() {
            if !Window::none_reaches(code) {
                return read;
            }
            bytes.put((code as u16).to_be_bytes(), 2);
        }
        count
    }

    #[inline(always)]
    fn first_beyond_ascii(self, codes: &[u32]) -> Option<u32> {
        codes.iter().copied().find(|&code| code >= 0x80)
    }

    #[inline(always)]
    fn holding(self, windows: &[Window; 8], code: u32) -> Slots {
        Slots::of(windows, code)
    }
}

#[inline(always)]
fn expand_window<const LENGTH: usize>(
    window: Window,
    bytes: &[u8],
    utf8: &mut Output<'_>,
) -> usize {
    for (read, &byte) in bytes.iter().enumerate() {
        let code = u32::from(byte);
        if code < 0x20 && !is_direct(code) {
            return read;
        }
        // Spaces come too irregularly for a branch.
        let windowed = (sequence::<LENGTH>(window.code(byte)), LENGTH);
        let (sequence, length) = select_unpredictable(code < 0x80, (code, 1), windowed);
        utf8.put(sequence.to_le_bytes(), length);
    }
    bytes.len()
}
