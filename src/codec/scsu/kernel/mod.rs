//! The inner loops of the decoder and the fast encoder, in a form for each kind of processor.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
mod portable;

pub use portable::Portable;

use super::window::{Slots, State, Window};

/// How far past its end a loop may read codes or write bytes, so how much room buffers must have.
pub const SLACK: usize = 64;

/// Each loop goes as far as it can, and returns how much it has read.
pub trait Loops: Copy {
    /// Decodes single-byte mode up to some tag. It may carry out SQn and SCn itself.
    fn expand_bytes(self, state: &mut State, bytes: &[u8], utf8: &mut Output<'_>) -> usize;

    /// Decodes Unicode mode up to a tag or a surrogate.
    fn expand_units(self, bytes: &[u8], utf8: &mut Output<'_>) -> usize;

    /// Writes the code points of `text`, and returns how many there are.
    fn split(self, text: &str, codes: &mut [u32]) -> usize;

    /// Encodes those of the first `count` codes that are direct or in the window.
    fn pack_bytes(
        self,
        window: Window,
        codes: &[u32],
        count: usize,
        bytes: &mut Output<'_>,
    ) -> usize;

    /// Encodes in Unicode mode those of the first `count` codes that no window reaches.
    fn pack_units(self, codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize;

    /// The first code beyond ASCII.
    fn first_beyond_ascii(self, codes: &[u32]) -> Option<u32>;

    /// The windows that hold a code point.
    fn holding(self, windows: &[Window; 8], code: u32) -> Slots;
}

/// Work that is compiled once for each form of the loops.
pub trait Job {
    /// Returns how much it has read. It must be `#[inline(always)]` to get the instructions.
    fn run(self, loops: impl Loops) -> usize;
}

/// The form of the loops that is in use.
#[derive(Debug, Clone, Copy)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Default for Kernel {
    /// The fastest that this processor has.
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(loops) = avx512::Avx512::detect() {
            return Self::Avx512(loops);
        }
        Self::Portable
    }
}

impl Kernel {
    /// Every kernel that this processor has, the portable one first.
    #[allow(dead_code)]
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::default()].into_iter()
    }

    pub fn run(self, job: impl Job) -> usize {
        match self {
            Self::Portable => job.run(Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(loops) => loops.run(job),
        }
    }
}

/// A buffer that is written with wide stores, of which only the first bytes count.
pub struct Output<'a> {
    bytes: &'a mut [u8],
    length: usize,
}

impl<'a> Output<'a> {
    /// Makes room to append up to `most` bytes. The caller cuts the rest off at [`Self::end`].
    #[inline(always)]
    pub fn new(bytes: &'a mut Vec<u8>, most: usize) -> Self {
        let length = bytes.len();
        bytes.resize(length + most + SLACK, 0);
        Self { bytes, length }
    }

    #[inline(always)]
    pub fn end(self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        *self.bytes[self.length..].first_chunk_mut().expect("room was made") = bytes;
        self.length += length;
    }

    #[inline(always)]
    pub fn put_utf8(&mut self, code: u32) {
        match code {
            ..0x80 => self.put([code as u8], 1),
            0x80..0x800 => self.put(sequence::<2>(code).to_le_bytes(), 2),
            0x800..0x1_0000 => self.put(sequence::<3>(code).to_le_bytes(), 3),
            _ => self.put(sequence::<4>(code).to_le_bytes(), 4),
        }
    }
}

/// The UTF-8 of a code point that takes `LENGTH` bytes, first byte lowest.
#[inline(always)]
fn sequence<const LENGTH: usize>(code: u32) -> u32 {
    match LENGTH {
        2 => 0x80C0 | code >> 6 | (code & 0x3F) << 8,
        3 => 0x80_80E0 | code >> 12 | (code << 2 & 0x3F00) | (code & 0x3F) << 16,
        _ => {
            0x8080_80F0
                | code >> 18
                | (code >> 4 & 0x3F00)
                | (code << 10 & 0x3F_0000)
                | (code & 0x3F) << 24
        }
    }
}
