//! Bit streams, most significant bit first.

use std::fmt;

use super::Error;

/// A code or a field, of at most 56 bits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bits {
    pub value: u64,
    pub width: u32,
}

impl Bits {
    #[inline]
    pub fn new(value: impl Into<u64>, width: u32) -> Self {
        Self { value: value.into(), width }
    }

    #[inline]
    pub fn push(&mut self, value: impl Into<u64>, width: u32) {
        *self = Self { value: self.value << width | value.into(), width: self.width + width };
    }

    #[inline]
    pub fn push_front(&mut self, bit: bool) {
        *self = Self { value: u64::from(bit) << self.width | self.value, width: self.width + 1 };
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.width).rev().try_for_each(|place| write!(f, "{}", self.value >> place & 1))
    }
}

/// The fewest bits that can hold `value`: none for 0.
#[inline]
pub(crate) fn width_of(value: usize) -> u32 {
    usize::BITS - value.leading_zeros()
}

#[derive(Debug, Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// Its low `waiting` bits have not filled an octet yet.
    pending: u64,
    waiting: u32,
}

impl BitWriter {
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { bytes, pending: 0, waiting: 0 }
    }

    #[inline]
    pub fn position(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.waiting)
    }

    #[inline]
    pub fn write(&mut self, bits: Bits) {
        self.pending = self.pending << bits.width | bits.value;
        self.waiting += bits.width;
        // Writing eight octets and taking some back needs no branch on their number.
        let filled = self.bytes.len() + self.waiting as usize / 8;
        self.bytes.extend_from_slice(&self.pending.unbounded_shl(64 - self.waiting).to_be_bytes());
        self.bytes.truncate(filled);
        self.waiting %= 8;
    }

    /// Fills the last octet with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        self.write(Bits::new(0u8, (8 - self.waiting) % 8));
        self.bytes
    }
}

#[derive(Debug, Clone)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
    end: u64,
    /// The last eight octets or fewer, which start at bit `tail_start`.
    tail: u64,
    tail_start: u64,
}

impl<'a> BitReader<'a> {
    /// Reads the bits from `position` up to `end`.
    #[inline]
    pub fn new(bytes: &'a [u8], position: u64, end: u64) -> Self {
        let tail = bytes.last_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..bytes.len()].copy_from_slice(bytes);
            padded
        });
        let tail_start = bytes.len().saturating_sub(8) as u64 * 8;
        Self { bytes, position, end, tail: u64::from_be_bytes(tail), tail_start }
    }

    #[inline]
    pub fn position(&self) -> u64 {
        self.position
    }

    #[inline]
    pub fn remaining(&self) -> u64 {
        self.end - self.position
    }

    /// The next 57 bits or more, from the top down. Those past the end are arbitrary.
    #[inline]
    pub fn peek(&self) -> u64 {
        let at = (self.position / 8) as usize;
        match self.bytes.get(at..).and_then(<[u8]>::first_chunk) {
            Some(octets) => u64::from_be_bytes(*octets) << (self.position % 8),
            None => self.tail.unbounded_shl((self.position - self.tail_start) as u32),
        }
    }

    #[inline]
    pub fn skip(&mut self, width: u32, expected: &'static str) -> Result<(), Error> {
        if u64::from(width) > self.remaining() {
            return Err(Error::TruncatedData { bit: self.position, expected });
        }
        self.position += u64::from(width);
        Ok(())
    }

    #[inline]
    pub fn read(&mut self, width: u32, expected: &'static str) -> Result<u64, Error> {
        let value = self.peek().unbounded_shr(64 - width);
        self.skip(width, expected).map(|()| value)
    }
}
