//! The data bits, and the footer that says where they end.

use super::Result;
use super::bugs::{Bug, Bugs};

/// The most data bits that leave room for the count in the same octet.
const MOST_SHARED: usize = 5;

#[derive(Default)]
pub struct Writer {
    octets: Vec<u8>,
    /// The data bits so far, modulo 8.
    used: usize,
}

impl Writer {
    pub fn put(&mut self, value: usize, width: u32) {
        for shift in (0..width).rev() {
            if self.used == 0 {
                self.octets.push(0);
            }
            let last = self.octets.len() - 1;
            self.octets[last] |= (((value >> shift) & 1) as u8) << (7 - self.used);
            self.used = (self.used + 1) % 8;
        }
    }

    pub(super) fn finish(mut self, bugs: Bugs) -> Vec<u8> {
        let shared = 1..=bugs.pick(Bug::FooterSharesSix, 6, MOST_SHARED);
        match self.octets.last_mut() {
            Some(last) if shared.contains(&self.used) => *last |= self.used as u8,
            Some(_) if self.used == 0 && bugs.has(Bug::NoFooterAfterFullOctet) => {}
            _ => self.octets.push(self.used as u8),
        }
        self.octets
    }
}

pub struct Reader<'a> {
    octets: &'a [u8],
    position: usize,
    end: usize,
    bugs: Bugs,
}

impl<'a> Reader<'a> {
    pub(super) fn new(octets: &'a [u8], bugs: Bugs) -> Result<Self> {
        let last = octets.last().ok_or("the footer is missing")?;
        let count = usize::from(last & bugs.pick(Bug::FooterMaskWide, 0x0F, 0x07));
        let tail = if count > MOST_SHARED { 2 } else { 1 };
        let full = octets.len().checked_sub(tail).ok_or("the footer counts absent bits")?;
        Ok(Self { octets, position: 0, end: full * 8 + count, bugs })
    }

    pub fn is_done(&self) -> bool {
        self.position >= self.end
    }

    pub fn bit(&mut self) -> Result<bool> {
        if self.is_done() {
            return Err("the data ends too soon");
        }
        let bit = self.octets[self.position / 8] & (0x80 >> (self.position % 8));
        self.position += 1;
        Ok(bit != 0)
    }

    pub fn take(&mut self, width: u32) -> Result<usize> {
        (0..width).try_fold(0, |value, _| {
            let padded = self.is_done() && self.bugs.has(Bug::FieldEndUnchecked);
            Ok((value << 1) | usize::from(!padded && self.bit()?))
        })
    }
}
