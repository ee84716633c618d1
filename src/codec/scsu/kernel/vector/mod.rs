//! The vector loops, written once over a few operations on bytes.
//!
//! A vector has one byte in each of its 32 or 64 *lanes*. A *mask* is a `u64` with one bit for each
//! lane, the first lane lowest. So `mask << 1` marks the lanes that follow those of `mask`. Examples
//! in this folder write the lanes, and the bits of masks, from the first to the last.
//!
//! To support another processor, implement [`Instructions`] for it.

#[allow(unsafe_code)]
mod avx2;
#[allow(unsafe_code)]
mod avx512;
mod bytes;
mod expand;
mod pack;
mod pattern;

pub use avx2::Avx2;
pub use avx512::Avx512;
use bytes::Instructions;
use pattern::Patterns;

use super::{Loops, Output};
use crate::codec::scsu::utf8::length_in;
use crate::codec::scsu::window::{Slot, State, Window};

impl<I: Instructions> Loops for I {
    const PREFERS_LONG_RUNS: bool = true;

    type Windows = Patterns;

    #[inline(always)]
    fn prepare(self, windows: &[Window; 8]) -> Patterns {
        Patterns::of(windows)
    }

    #[inline(always)]
    fn redefine(self, windows: &mut Patterns, slot: Slot, window: Window) {
        windows.set(slot, window);
    }

    #[inline(always)]
    fn expand_bytes(
        self,
        windows: &Patterns,
        state: &mut State,
        bytes: &[u8],
        utf8: &mut Output<'_>,
    ) -> usize {
        expand::single_bytes(self, windows, &mut state.active, bytes, utf8)
    }

    #[inline(always)]
    fn expand_units(self, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
        expand::units(self, bytes, utf8)
    }

    #[inline(always)]
    fn pack_bytes(self, window: Window, utf8: &[u8], bytes: &mut Output<'_>) -> usize {
        match length_in(window) {
            2 => pack::single_bytes::<I, 2>(self, window, utf8, bytes),
            3 => pack::single_bytes::<I, 3>(self, window, utf8, bytes),
            _ => pack::single_bytes::<I, 4>(self, window, utf8, bytes),
        }
    }

    #[inline(always)]
    fn pack_units(self, utf8: &[u8], bytes: &mut Output<'_>) -> usize {
        pack::units(self, utf8, bytes)
    }
}
