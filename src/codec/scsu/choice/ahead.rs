//! The text that the fast encoder looks at when it makes a choice.

use crate::codec::scsu::utf8::{self, HIGH_BITS};

/// How many characters past its own a choice may look.
pub const LOOK_AHEAD: usize = 64;

/// The code points after the one being written, up to [`LOOK_AHEAD`] of them.
#[derive(Clone, Copy)]
pub struct Ahead<'a> {
    utf8: &'a [u8],
    left: usize,
}

impl<'a> Ahead<'a> {
    #[inline(always)]
    pub fn new(utf8: &'a [u8]) -> Self {
        Self { utf8, left: LOOK_AHEAD }
    }

    #[inline(always)]
    pub fn first(mut self) -> Option<u32> {
        self.next()
    }

    #[inline(always)]
    pub fn first_beyond_ascii(mut self) -> Option<u32> {
        self.next_beyond_ascii()
    }

    /// Skips ASCII, which every window serves alike, and takes the code point after it.
    #[inline(always)]
    pub fn next_beyond_ascii(&mut self) -> Option<u32> {
        if self.utf8.first()?.is_ascii() {
            let skipped = ascii_length(&self.utf8[..self.utf8.len().min(self.left)]);
            (self.utf8, self.left) = (&self.utf8[skipped..], self.left - skipped);
        }
        self.next()
    }
}

impl Iterator for Ahead<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        self.left = self.left.checked_sub(1)?;
        let code;
        (code, self.utf8) = utf8::split_first(self.utf8)?;
        Some(code)
    }
}

/// How many bytes of ASCII `bytes` begins with.
#[inline(always)]
fn ascii_length(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let high = u64::from_le_bytes(word) & HIGH_BITS;
        if high != 0 {
            return 8 * index + high.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|byte| byte.is_ascii()).count()
}
