//! The loops for any processor. The vector loops must give the same results as these.

use std::hint::select_unpredictable;

use super::{Job, Loops, Output};
use crate::codec::scsu::tag::{SC0, SCU, SQ0, SQU, UC0, UC7, is_direct};
use crate::codec::scsu::utf8::{self, EACH_BYTE, HIGH_BITS, sequence};
use crate::codec::scsu::window::{Mode, Slot, State, Window};

/// One bit for each byte that is SQn, and one for each that is SCn.
const QUOTES: u32 = 0xFF << SQ0;
const SELECTS: u32 = 0xFF << SC0;

#[derive(Clone, Copy)]
pub struct Portable;

impl Portable {
    #[inline(never)]
    pub(super) fn run<J: Job>(self, job: J) -> J::Outcome {
        job.run(self)
    }
}

impl Loops for Portable {
    const PREFERS_LONG_RUNS: bool = false;

    type Windows = ();

    fn prepare(self, _: &[Window; 8]) {}

    fn redefine(self, (): &mut (), _: Slot, _: Window) {}

    #[inline(always)]
    fn expand_bytes(
        self,
        (): &(),
        state: &mut State,
        bytes: &[u8],
        utf8: &mut Output<'_>,
    ) -> usize {
        match utf8::length_in(state.active_window()) {
            2 => expand::<2>(state, bytes, utf8),
            3 => expand::<3>(state, bytes, utf8),
            _ => expand::<4>(state, bytes, utf8),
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
    fn pack_bytes(self, window: Window, text: &[u8], bytes: &mut Output<'_>) -> usize {
        let mut rest = text;
        while let Some((code, after)) = utf8::split_first(rest) {
            if code >= 0x80 {
                if !window.holds(code) {
                    break;
                }
                bytes.put([0x80 | window.place(code)], 1);
                rest = after;
            } else if is_direct(code) {
                bytes.put([code as u8], 1);
                rest = after;
                // A lone space between words of another script is not worth a look at eight bytes.
                while let Some(&eight @ [..0x80, ..]) = rest.first_chunk::<8>() {
                    let word = u64::from_le_bytes(eight);
                    let stops = controls(word) | word & HIGH_BITS;
                    if stops != 0 {
                        let length = stops.trailing_zeros() as usize / 8;
                        bytes.put(eight, length);
                        rest = &rest[length..];
                        break;
                    }
                    bytes.put(eight, 8);
                    rest = &rest[8..];
                }
            } else {
                break;
            }
        }
        text.len() - rest.len()
    }

    #[inline(always)]
    fn pack_units(self, text: &[u8], bytes: &mut Output<'_>) -> usize {
        let mut rest = text;
        while let Some((code, after)) = utf8::split_first(rest)
            && Window::none_reaches(code)
        {
            bytes.put((code as u16).to_be_bytes(), 2);
            rest = after;
        }
        text.len() - rest.len()
    }
}

/// Sets the high bit of the first byte of `word` that is below 20, and of none before it.
///
/// Taking 20 from such a byte turns its high bit on: `41 0A C1` becomes `21 EA A0`. Bytes that had
/// the bit already are masked out, which leaves `00 80 00`.
#[inline(always)]
fn controls(word: u64) -> u64 {
    word.wrapping_sub(0x20 * EACH_BYTE) & !word & HIGH_BITS
}

/// For each byte from 80 on, plus the low six bits of a window's start: what the character adds to
/// the last two bytes of UTF-8, first byte lowest.
///
/// The Katakana window begins at U+30A0. Without its low six bits, 20, that is `E3 82 80`. The byte
/// CC looks up `CC + 20`, which is `6C` past 80 and so has `01 2C`. The sum is `E3 83 AC`, U+30EC.
static TAILS: [u16; 0x140] = {
    let (mut tails, mut past) = ([0; _], 0);
    while past < 0xC0 {
        tails[0x80 + past] = u16::from_le_bytes([past as u8 / 64, past as u8 % 64]);
        past += 1;
    }
    tails
};

/// Decodes for as long as the characters of the active window take `LENGTH` bytes of UTF-8, up to
/// a tag that is not among the commonest.
#[inline(always)]
fn expand<const LENGTH: usize>(state: &mut State, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
    let mut rest = bytes;
    loop {
        let start = state.active_window().start();
        let (base, tails) = (sequence::<LENGTH>(start & !0x3F), &TAILS[start as usize & 0x3F..]);
        let put = |utf8: &mut Output<'_>, byte: u8| {
            // Spaces come too irregularly for a branch, so both readings are worked out.
            let windowed = base + (u32::from(tails[usize::from(byte)]) << (8 * (LENGTH - 2)));
            let sequence = select_unpredictable(byte < 0x80, byte.into(), windowed);
            utf8.put(sequence.to_le_bytes(), 1 + (LENGTH - 1) * usize::from(byte >> 7));
        };
        while let Some((eight, after)) = rest.split_first_chunk::<8>() {
            let word = u64::from_le_bytes(*eight);
            let (controls, high) = (controls(word), word & HIGH_BITS);
            if controls != 0 {
                // Latin text is mostly ASCII even between its tags.
                if high.trailing_zeros() > controls.trailing_zeros() {
                    let length = controls.trailing_zeros() as usize / 8;
                    utf8.put(*eight, length);
                    rest = &rest[length..];
                }
                break;
            }
            if high == 0 {
                utf8.put(*eight, 8);
            } else {
                eight.iter().for_each(|&byte| put(utf8, byte));
            }
            rest = after;
        }
        while let [byte @ 0x20..=0xFF, ref after @ ..] = *rest {
            put(utf8, byte);
            rest = after;
        }
        match *rest {
            // Quotes and selections alternate at random, so no branch tells them apart.
            [tag, byte @ 0x80..=0xFF, ref after @ ..]
                if (QUOTES | SELECTS) >> (tag % 32) & 1 == 1 =>
            {
                let is_quote = tag < SC0;
                let slot = Slot::new(tag - u8::from(is_quote) * SQ0);
                state.active = select_unpredictable(is_quote, state.active, slot);
                utf8.put_utf8(state.window(slot).code(byte));
                rest = after;
            }
            [SQU, high @ 0x08..0xD8, low, ref after @ ..] => {
                utf8.put_utf8(u16::from_be_bytes([high, low]).into());
                rest = after;
            }
            // Japanese goes to Unicode mode and back for nearly every word.
            [SCU, ref units @ ..] => {
                rest = &units[Portable.expand_units(units, utf8)..];
                let [tag @ UC0..=UC7, ref after @ ..] = *rest else {
                    state.mode = Mode::Unicode;
                    break;
                };
                (state.active, rest) = (Slot::new(tag), after);
            }
            [control, ref after @ ..] if is_direct(control.into()) => {
                utf8.put([control], 1);
                rest = after;
            }
            _ => break,
        }
        if utf8::length_in(state.active_window()) != LENGTH {
            break;
        }
    }
    bytes.len() - rest.len()
}
