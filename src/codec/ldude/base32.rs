//! The base-32 layer. A difference is written as a group of *quintets*, which are digits of five
//! bits. The last of a group is `0xxxx`, and every other is `1xxxx`.

use super::Flag;

/// What the first code point of a label is compared with.
pub(crate) const INITIAL_PREVIOUS: u32 = 0x60;

/// The digit of each quintet. `l`, `o`, `0` and `1` are left out.
pub(crate) const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

/// The bit of a quintet that says another follows.
const MORE: u8 = 0x10;

/// The digits of one byte of a difference: none, one or two.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Pair {
    digits: [u8; 2],
    len: u8,
}

/// The digits of every byte, without leading zeros and then with them.
type Pairs = [[Pair; 256]; 2];

/// `last` is the flag to carry if the byte ends its group.
const fn pairs(last: Option<Flag>) -> Pairs {
    let mut pairs = [[Pair { digits: [0; 2], len: 0 }; 256]; 2];
    let mut byte = 0;
    while byte < 256 {
        let first = ALPHABET[MORE as usize | byte >> 4];
        let second = match last {
            None => ALPHABET[MORE as usize | byte & 0xF],
            Some(Flag::Lower) => ALPHABET[byte & 0xF],
            Some(Flag::Upper) => ALPHABET[byte & 0xF].to_ascii_uppercase(),
        };
        pairs[1][byte] = Pair { digits: [first, second], len: 2 };
        pairs[0][byte] = match byte {
            0 if last.is_none() => Pair { digits: [0; 2], len: 0 },
            0..0x10 => Pair { digits: [second, 0], len: 1 },
            _ => pairs[1][byte],
        };
        byte += 1;
    }
    pairs
}

/// Gathers the characters of a label, to be appended to it many at a time.
pub(super) struct Block {
    /// With room for a pair at every `u8`, so that no write needs a bounds check.
    bytes: [u8; 257],
}

impl Block {
    /// A block filled no further than this has room for the longest group.
    pub const FULL: u8 = u8::MAX - 6;

    #[inline]
    pub fn new() -> Self {
        Self { bytes: [0; 257] }
    }

    /// Writes one byte at `at`, and returns where it ends.
    #[inline]
    pub fn write_literal(&mut self, at: u8, byte: u8) -> u8 {
        self.write(at, Pair { digits: [byte, 0], len: 1 })
    }

    /// Writes the difference between two scalar values at `at`, and returns where it ends.
    ///
    /// Lengths vary too much to predict, so the only branch is for leaving a plane.
    #[inline]
    pub fn write_group(&mut self, mut at: u8, difference: u32, flag: Flag) -> u8 {
        static LEADING: Pairs = pairs(None);
        static LAST: [Pairs; 2] = [pairs(Some(Flag::Lower)), pairs(Some(Flag::Upper))];

        let [low, middle, high, _] = difference.to_le_bytes().map(usize::from);
        let mut leading = &LEADING[0];
        if high != 0 {
            at = self.write(at, leading[high]);
            leading = &LEADING[1];
        }
        at = self.write(at, leading[middle]);
        self.write(at, LAST[flag as usize][usize::from(difference > 0xFF)][low])
    }

    #[inline]
    fn write(&mut self, at: u8, pair: Pair) -> u8 {
        self.bytes[usize::from(at)..][..2].copy_from_slice(&pair.digits);
        at + pair.len
    }

    #[inline]
    pub fn up_to(&self, end: u8) -> &[u8] {
        &self.bytes[..usize::from(end)]
    }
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
    // The bits above the quintet.
    const CAPITAL: u8 = 0x20;
    const FOREIGN: u8 = 0x80;

    #[inline]
    pub fn of(byte: u8) -> Self {
        static DIGITS: [Digit; 256] = {
            let mut digits = [Digit(Digit::FOREIGN); 256];
            let mut quintet = 0;
            while quintet < 32 {
                let digit = ALPHABET[quintet as usize];
                digits[digit.to_ascii_uppercase() as usize] = Digit(quintet | Digit::CAPITAL);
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
        if self.0 & Self::CAPITAL == 0 { Flag::Lower } else { Flag::Upper }
    }
}
