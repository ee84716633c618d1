//! Windows in terms of UTF-8, so that the vector loops never need whole code points.

use crate::codec::scsu::utf8::sequence;
use crate::codec::scsu::window::{INITIAL, STATIC, Slot, Window};

/// Stands for a byte that a short sequence does not have. UTF-8 never holds it.
pub const ABSENT: u8 = 0xFF;

/// The UTF-8 of all the characters of one window.
///
/// No window crosses U+0080, U+0800 or a multiple of 4096. So its characters have sequences of one
/// length, which differ only in their last two bytes. For the character at `place`, let `sum` be
/// `low + place`. Its sequence is then `prefix`, `middle + sum / 64` and `0x80 + sum % 64`.
///
/// The Katakana window begins at U+30A0, which is `E3 82 A0`: the prefix is `E3`, `middle` is `82`
/// and `low` is `20`. At place `4C` the sum is `6C`, which gives `E3 83 AC`, U+30EC.
#[derive(Debug, Clone, Copy)]
pub struct Pattern {
    /// The bytes before the last two, with [`ABSENT`] in front where there are fewer than two.
    pub prefix: [u8; 2],
    /// The last byte but one of the first character. It is [`ABSENT`] for the window of ASCII.
    pub middle: u8,
    /// The low six bits of the first character.
    pub low: u8,
}

impl Pattern {
    #[inline(always)]
    pub const fn of(window: Window) -> Self {
        let start = window.start();
        let [first, second, middle, _] = match start {
            ..0x80 => u32::MAX,
            0x80..0x800 => sequence::<2>(start) << 16 | u32::from_le_bytes([ABSENT, ABSENT, 0, 0]),
            0x800..0x1_0000 => sequence::<3>(start) << 8 | ABSENT as u32,
            _ => sequence::<4>(start),
        }
        .to_le_bytes();
        Self { prefix: [first, second], middle, low: (start & 0x3F) as u8 }
    }
}

/// The patterns of eight windows, laid out for look-ups by window number: each field of
/// [`Pattern`] is a word here, whose byte n belongs to window n.
#[derive(Debug, Clone, Copy)]
pub struct Patterns {
    pub prefix: [u64; 2],
    pub middle: u64,
    pub low: u64,
}

impl Patterns {
    pub const STATIC: Self = Self::work_out(&STATIC);

    #[inline(always)]
    pub fn of(windows: &[Window; 8]) -> Self {
        if *windows == INITIAL {
            const { Self::work_out(&INITIAL) }
        } else {
            Self::work_out(windows)
        }
    }

    const fn work_out(windows: &[Window; 8]) -> Self {
        let (mut patterns, mut number) = (Self { prefix: [0; 2], middle: 0, low: 0 }, 0);
        while number < 8 {
            patterns.set(Slot::new(number), windows[number as usize]);
            number += 1;
        }
        patterns
    }

    #[inline(always)]
    pub const fn set(&mut self, slot: Slot, window: Window) {
        const fn with(word: u64, slot: Slot, byte: u8) -> u64 {
            let shift = 8 * slot.index();
            word & !(0xFF << shift) | (byte as u64) << shift
        }
        let Pattern { prefix, middle, low } = Pattern::of(window);
        self.prefix =
            [with(self.prefix[0], slot, prefix[0]), with(self.prefix[1], slot, prefix[1])];
        self.middle = with(self.middle, slot, middle);
        self.low = with(self.low, slot, low);
    }
}
