//! The fast encoder's loops: from UTF-8 to SCSU, a vector at a time.
//!
//! Every lane works out a byte of output from its own byte and the one before. Masks then say which
//! lanes count, and where the first character is that the loop cannot write.

use super::bytes::{Bytes, Instructions, first_lanes};
use super::pattern::Pattern;
use crate::codec::scsu::kernel::Output;
use crate::codec::scsu::tag::{UC0, UNICODE_RESERVED};
use crate::codec::scsu::window::{UNREACHED, Window};

/// Encodes the characters that are their own byte or are in `window`, where each takes `LENGTH`
/// bytes of UTF-8.
///
/// The lane of a character's last byte undoes the arithmetic of [`Pattern`]. For "д é" in the
/// Cyrillic window, where `middle` is D0 and `low` is 0:
///
/// ```text
/// input    D0 B4 20 C3 A9
/// row       .  0  .  . F3    the byte before, less `middle`: a window spans rows 0 to 2
/// place     . 34  .  .  .    64 * row + the low six bits - `low`: it must be below 80
/// held      0  1  0  0  0
/// stops     0  0  0  1  0    so the output is B4 20
/// ```
#[inline(always)]
pub fn single_bytes<I: Instructions, const LENGTH: usize>(
    cpu: I,
    window: Window,
    utf8: &[u8],
    bytes: &mut Output<'_>,
) -> usize {
    let Pattern { prefix, middle, low } = Pattern::of(window);
    let mut rest = utf8;
    loop {
        let (block, present) = (Bytes::load(cpu, rest), rest.len().min(I::LANES));
        let (high, tag_like) = (block.high(), block.tag_like());
        let length = if high | tag_like == 0 {
            block.put(present, bytes);
            present
        } else {
            let row = block.previous() - middle;
            let place = (row << 6 | block & 0x3F) - low;
            let later_bytes = block.within(0x80, 0x40);
            let mut held = later_bytes & row.within(0, 3) & !place.high();
            for back in 2..LENGTH {
                held &= block.equal_to(prefix[3 - back]) << back;
            }
            let strangers = high & !later_bytes & !(held >> (LENGTH - 1));
            let length = (strangers | tag_like | !first_lanes(present)).trailing_zeros() as usize;
            block
                .if_high(place | 0x80, block)
                .put_masked((held | !high) & first_lanes(length), bytes);
            length
        };
        rest = &rest[length..];
        // A character that begins in the last three lanes may only have been cut off.
        if length + 4 <= I::LANES || rest.is_empty() {
            return utf8.len() - rest.len();
        }
    }
}

/// Encodes in Unicode mode the *wide* characters, which no window reaches. It also takes a lone
/// space or punctuation mark before a wide character, for which the encoder never leaves the mode.
///
/// Of three bytes of UTF-8, the lane of the second gives the unit's high byte, and that of the third
/// its low byte. That leaves the first lane free, so an ASCII character before it can spill there.
///
/// ```text
/// input    20 E4 B8 AD    1110_0100 10_111000 10_101101
/// output   00 20 4E 2D         0100    1110 00   101101
/// ```
#[inline(always)]
pub fn units<I: Instructions>(cpu: I, utf8: &[u8], bytes: &mut Output<'_>) -> usize {
    let (least, count) = ((UNREACHED.start >> 8) as u8, (UNREACHED.len() >> 8) as u8);
    let mut rest = utf8;
    loop {
        let block = Bytes::load(cpu, rest);
        let (before, bits) = (block.previous(), block & 0x3F);
        let (high, low) = (before << 4 | bits >> 2, before << 6 | bits);
        // Each of these masks marks the first byte of a character.
        let later_bytes = block.within(0x80, 0x40);
        let whole_triples = block.within(0xE0, 0x10) & later_bytes >> 2;
        let wide = whole_triples & high.within(least, count) >> 1;
        let tag_like = high.within(UC0, UNICODE_RESERVED + 1 - UC0) >> 1;
        let lone_marks = whole_triples & !tag_like & wide >> 3;
        let lone_ascii = !block.high() & wide >> 1;
        let length = (!(wide | lone_marks | lone_ascii | later_bytes)).trailing_zeros() as usize;

        // The second of three bytes is the one that follows a byte of the form 11xx_xxxx.
        let of_triples = (before << 1).if_high(high, low);
        let units = block.if_high(before.if_high(of_triples, before), 0);
        units.put_masked((later_bytes | lone_ascii | lone_ascii << 1) & first_lanes(length), bytes);
        rest = &rest[length..];
        // A lone mark and the character after it take six lanes.
        if length + 6 <= I::LANES || rest.is_empty() {
            return utf8.len() - rest.len();
        }
    }
}
