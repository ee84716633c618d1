//! Codewords, and strings of bits.

use std::fmt::{self, Write};

/// The bits that stand for one symbol. It is displayed as binary digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Codeword {
    /// The last bit is the lowest.
    pub(super) value: u64,
    pub(super) length: u8,
}

impl Codeword {
    /// No Huffman tree is deeper unless its message has more than 10^13 symbols.
    pub(super) const LONGEST: u8 = 63;
    pub(super) const EMPTY: Self = Self { value: 0, length: 0 };

    #[must_use]
    pub(super) fn then(self, bit: bool) -> Self {
        Self { value: self.value << 1 | u64::from(bit), length: self.length + 1 }
    }

    /// The bits, first to last.
    pub fn iter(self) -> impl ExactSizeIterator<Item = bool> {
        (0..self.length).rev().map(move |place| self.value >> place & 1 == 1)
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_digits(self.iter(), f)
    }
}

/// A string of bits, packed highest bit first. It is displayed as binary digits.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Bits {
    bytes: Vec<u8>,
    /// How many bits of the last byte are unused: fewer than 8, and all zero.
    pad: u8,
}

impl Bits {
    /// All of `bytes` but the last `pad` bits, which the caller has seen to be zero.
    pub(crate) fn padded(mut bytes: Vec<u8>, pad: u8) -> Self {
        bytes.truncate(bytes.len() - usize::from(pad / 8));
        Self { bytes, pad: pad % 8 }
    }

    #[inline]
    pub(super) fn of_codewords(codewords: impl Iterator<Item = Codeword>) -> Self {
        let mut bytes = Vec::new();
        // The lowest `count` bits of `held` are still to be written.
        let (mut held, mut count) = (0_u64, 0);
        for Codeword { value, length } in codewords {
            let room = 64 - count;
            if length < room {
                (held, count) = (held << length | value, count + length);
            } else {
                count = length - room;
                bytes.extend_from_slice(&(held << room | value >> count).to_be_bytes());
                held = value;
            }
        }
        let last = held.unbounded_shl((64 - count).into()).to_be_bytes();
        bytes.extend_from_slice(&last[..count.div_ceil(8).into()]);
        Self { bytes, pad: count.wrapping_neg() % 8 }
    }

    /// How many bits there are.
    pub fn len(&self) -> u64 {
        self.bytes.len() as u64 * 8 - u64::from(self.pad)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The packed bits, the last byte filled with zeros.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bits, first to last.
    pub fn iter(&self) -> impl Iterator<Item = bool> {
        (0..self.len()).map(|position| self.get(position))
    }

    pub(crate) fn pad(&self) -> u8 {
        self.pad
    }

    pub(super) fn get(&self, position: u64) -> bool {
        self.bytes[(position / 8) as usize] << (position % 8) >= 0x80
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self::of_codewords(bits.into_iter().map(|bit| Codeword::EMPTY.then(bit)))
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_digits(self.iter(), f)
    }
}

fn write_digits(mut bits: impl Iterator<Item = bool>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    bits.try_for_each(|bit| f.write_char(if bit { '1' } else { '0' }))
}
