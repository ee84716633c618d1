//! The base-32 layer: a difference is a group of quintets, `1xxxx` but for a last `0xxxx`.

use super::Flag;

/// What the first code point of a label is compared with.
pub(super) const INITIAL_PREVIOUS: u32 = 0x60;

/// The digit of each quintet. `l`, `o`, `0` and `1` are left out.
pub(super) const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

/// The bit of a quintet that says another follows.
const MORE: u8 = 0x10;

/// The bit that tells an ASCII letter from its capital.
const CASE: u8 = 0x20;

/// The digits of one difference.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    /// The digits, then padding: eight bytes are copied faster than `len` of them.
    pub padded: [u8; 8],
    pub len: usize,
}

impl Group {
    /// Spells a difference between two scalar values, which has at most six nybbles.
    #[inline]
    pub fn new(difference: u32, flag: Flag) -> Self {
        static LEADING_PAIRS: [u16; 256] = digit_pairs(MORE);
        static LAST_PAIRS: [u16; 256] = digit_pairs(0);

        let [low, middle, high, _] = difference.to_le_bytes().map(usize::from);
        let case = match flag {
            Flag::Lower => 0,
            Flag::Upper => u64::from(CASE) << 40,
        };
        let six_digits = u64::from(LEADING_PAIRS[high])
            | u64::from(LEADING_PAIRS[middle]) << 16
            | u64::from(LAST_PAIRS[low]) << 32;
        let len = nybbles(difference | 1);
        Self { padded: ((six_digits ^ case) >> (48 - 8 * len)).to_le_bytes(), len }
    }

    pub fn digits(&self) -> &[u8] {
        &self.padded[..self.len]
    }
}

/// The two digits of each byte, the first in the low half. `more` is the second's top bit.
const fn digit_pairs(more: u8) -> [u16; 256] {
    let mut pairs = [0; 256];
    let mut byte = 0;
    while byte < pairs.len() {
        let first = ALPHABET[MORE as usize | byte >> 4];
        let second = ALPHABET[more as usize | byte & 0xF];
        pairs[byte] = u16::from_le_bytes([first, second]);
        byte += 1;
    }
    pairs
}

/// How many nybbles `number` has, not counting leading zeros.
#[inline]
pub(super) fn nybbles(number: u32) -> usize {
    (u32::BITS + 3 - number.leading_zeros()) as usize / 4
}

/// What a byte of a label is, packed so that one look-up tells all.
#[derive(Debug, Clone, Copy)]
pub(super) struct Digit(u8);

impl Digit {
    /// Set in a byte that is no digit at all. Below it are `CASE`, for a capital, and the quintet.
    const FOREIGN: u8 = 0x80;

    #[inline]
    pub fn of(byte: u8) -> Self {
        static DIGITS: [Digit; 256] = {
            let mut digits = [Digit(Digit::FOREIGN); 256];
            let mut quintet = 0;
            while quintet < 32 {
                let digit = ALPHABET[quintet as usize];
                digits[digit.to_ascii_uppercase() as usize] = Digit(quintet | CASE);
                digits[digit as usize] = Digit(quintet);
                quintet += 1;
            }
            digits
        };
        DIGITS[usize::from(byte)]
    }

    /// Whether it is a `1xxxx` quintet.
    #[inline]
    pub fn continues_group(self) -> bool {
        self.0 & MORE != 0
    }

    /// Whether it is a `0xxxx` quintet.
    #[inline]
    pub fn ends_group(self) -> bool {
        self.0 & (MORE | Self::FOREIGN) == 0
    }

    #[inline]
    pub fn quintet(self) -> u8 {
        self.0 & (MORE | 0xF)
    }

    #[inline]
    pub fn nybble(self) -> u32 {
        u32::from(self.0 & 0xF)
    }

    #[inline]
    pub fn case(self) -> Flag {
        if self.0 & CASE == 0 { Flag::Lower } else { Flag::Upper }
    }
}
