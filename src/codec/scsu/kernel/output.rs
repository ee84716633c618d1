//! Where the loops write: a buffer on the stack that costs nothing to set up.
//!
//! Clearing it would take longer than converting a short string, which is why this is `unsafe`.

use std::mem::MaybeUninit;

use crate::codec::scsu::utf8::sequence;

/// The widest store. Its unwanted bytes may lie past the end of what is written.
const SLACK: usize = 64;

/// Room for the output of one block of input.
pub struct Buffer([MaybeUninit<u8>; Buffer::CAPACITY + SLACK]);

impl Buffer {
    /// How many bytes may be written. Fuzzing makes it small, so that short inputs span blocks.
    pub const CAPACITY: usize = if cfg!(fuzzing) { 640 } else { 8 * 1024 };

    #[inline(always)]
    pub fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; _])
    }
}

/// Fills a [`Buffer`] by stores of a fixed width, of which only the first bytes count.
///
/// To append `C3 A9`, it may store `C3 A9 00 00` and advance by 2. The next store overwrites the
/// zeros. So the length of a character costs neither a branch nor a call of `memcpy`.
pub struct Output<'a> {
    buffer: &'a mut Buffer,
    /// All bytes before this have been written.
    length: usize,
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub fn new(buffer: &'a mut Buffer) -> Self {
        Self { buffer, length: 0 }
    }

    /// Appends the first `length` of `bytes`.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        const { assert!(N <= SLACK) };
        assert!(length <= N && self.length <= Buffer::CAPACITY);
        self.buffer.0[self.length..self.length + N].write_copy_of_slice(&bytes);
        self.length += length;
    }

    /// Appends the UTF-8 of a code point that is no surrogate.
    #[inline(always)]
    pub fn put_utf8(&mut self, code: u32) {
        if code < 0x80 {
            self.put([code as u8], 1);
        } else if code < 0x800 {
            self.put(sequence::<2>(code).to_le_bytes(), 2);
        } else if code < 0x1_0000 {
            self.put(sequence::<3>(code).to_le_bytes(), 3);
        } else {
            self.put(sequence::<4>(code).to_le_bytes(), 4);
        }
    }

    /// Lets a function that is not inlined append. It gets a copy, since a value whose address is
    /// passed to such a function has to live in memory everywhere, and not in registers.
    #[inline(always)]
    pub fn lend<T>(&mut self, append: impl FnOnce(&mut Output<'_>) -> T) -> T {
        let start: *const Buffer = self.buffer;
        let mut copy = Output { buffer: self.buffer, length: self.length };
        let outcome = append(&mut copy);
        assert!(std::ptr::eq(copy.buffer, start));
        self.length = copy.length;
        outcome
    }

    /// What has been written, in one allocation.
    #[inline(always)]
    pub fn to_vec(&self) -> Vec<u8> {
        // Common allocators round up to about this size, and a copy of a fixed size has no branches.
        const SMALL: usize = 24;
        if !(1..=SMALL).contains(&self.length) {
            return self.written().to_vec();
        }
        let mut bytes = Vec::with_capacity(SMALL);
        bytes.spare_capacity_mut()[..SMALL].copy_from_slice(&self.buffer.0[..SMALL]);
        // SAFETY: the copy includes the first `length` bytes, which have been written.
        unsafe { bytes.set_len(self.length) };
        bytes
    }

    #[inline(always)]
    pub fn written(&self) -> &[u8] {
        // SAFETY: `put` alone moves `length`, and only over bytes that it has just written.
        unsafe { self.buffer.0[..self.length].assume_init_ref() }
    }
}
