//! UTF-8 as the tuned loops read and write it.

use super::window::Window;

/// A word with 01 in each of its eight bytes. Times a byte, it has that byte in each.
pub const EACH_BYTE: u64 = u64::MAX / 0xFF;
/// The high bit of each byte of a word. ASCII is what has none of them.
pub const HIGH_BITS: u64 = 0x80 * EACH_BYTE;

/// The first code point of `text`, which is UTF-8, and the text after it.
#[inline(always)]
pub fn split_first(text: &[u8]) -> Option<(u32, &[u8])> {
    Some(match *text {
        [a, ref rest @ ..] if a < 0x80 => (a.into(), rest),
        [a, b, ref rest @ ..] if a < 0xE0 => (code([a, b]), rest),
        [a, b, c, ref rest @ ..] if a < 0xF0 => (code([a, b, c]), rest),
        [a, b, c, d, ref rest @ ..] => (code([a, b, c, d]), rest),
        _ => return None,
    })
}

/// As [`split_first`], if the first character takes `LENGTH` bytes, from 2 to 4.
#[inline(always)]
pub fn split_first_of<const LENGTH: usize>(text: &[u8]) -> Option<(u32, &[u8])> {
    let (&bytes, rest) = text.split_first_chunk::<LENGTH>()?;
    // A first byte is its mark, a zero bit, and bits of the code point.
    (bytes[0] & first_mark(LENGTH + 1) == first_mark(LENGTH)).then(|| (code(bytes), rest))
}

/// The high bits with which a sequence of this length begins: C0, E0 or F0.
#[inline(always)]
const fn first_mark(length: usize) -> u8 {
    !(u8::MAX >> length)
}

/// The code point of a sequence of two to four bytes.
///
/// Each byte is worth 64 times the next. The marks in the high bits are the same for all sequences
/// of one length, so they come off together: `D0 B4` less `C0 80` is `10 34`, which is U+0434.
#[inline(always)]
fn code<const LENGTH: usize>(bytes: [u8; LENGTH]) -> u32 {
    let mut marks = [0x80; LENGTH];
    marks[0] = first_mark(LENGTH);
    value(bytes) - value(marks)
}

#[inline(always)]
fn value<const LENGTH: usize>(bytes: [u8; LENGTH]) -> u32 {
    bytes.into_iter().fold(0, |sum, byte| (sum << 6) + u32::from(byte))
}

/// How many bytes each character of a dynamic window takes. None crosses a change in that number.
#[inline(always)]
pub fn length_in(window: Window) -> usize {
    match window.start() {
        ..0x800 => 2,
        0x800..0x1_0000 => 3,
        _ => 4,
    }
}

/// The UTF-8 of a code point that takes `LENGTH` bytes, from 2 to 4, with the first byte lowest.
#[inline(always)]
pub const fn sequence<const LENGTH: usize>(code: u32) -> u32 {
    let (last, middle, lead) = (code & 0x3F, code >> 6 & 0x3F, code >> 12 & 0x3F);
    match LENGTH {
        2 => u32::from_le_bytes([0xC0, 0x80, 0, 0]) | code >> 6 | last << 8,
        3 => u32::from_le_bytes([0xE0, 0x80, 0x80, 0]) | code >> 12 | middle << 8 | last << 16,
        _ => {
            let bits = code >> 18 | lead << 8 | middle << 16 | last << 24;
            u32::from_le_bytes([0xF0, 0x80, 0x80, 0x80]) | bits
        }
    }
}
