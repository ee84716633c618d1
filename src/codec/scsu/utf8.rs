//! UTF-8 as the tuned loops read and write it.

use super::window::Window;

/// A word with 01 in each of its eight bytes. Times a byte, it has that byte in each.
pub const EACH_BYTE: u64 = u64::MAX / 0xFF;
/// The high bit of each byte of a word. ASCII is what has none of them.
pub const HIGH_BITS: u64 = 0x80 * EACH_BYTE;

/// The first code point of `text`, which is UTF-8, and the text after it.
#[inline(always)]
pub fn split_first(text: &[u8]) -> Option<(u32, &[u8])> {
    // Each byte is worth 64 times the next. The marks in the high bits are the same for all
    // sequences of one length, so they come off together: `D0 B4` less `C0 80` is 16 * 64 + 52.
    #[inline(always)]
    fn value<const N: usize>(bytes: [u8; N]) -> u32 {
        bytes.into_iter().fold(0, |sum, byte| (sum << 6) + u32::from(byte))
    }
    Some(match *text {
        [a, ref rest @ ..] if a < 0x80 => (a.into(), rest),
        [a, b, ref rest @ ..] if a < 0xE0 => (value([a, b]) - value([0xC0, 0x80]), rest),
        [a, b, c, ref rest @ ..] if a < 0xF0 => {
            (value([a, b, c]) - value([0xE0, 0x80, 0x80]), rest)
        }
        [a, b, c, d, ref rest @ ..] => {
            (value([a, b, c, d]) - value([0xF0, 0x80, 0x80, 0x80]), rest)
        }
        _ => return None,
    })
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
