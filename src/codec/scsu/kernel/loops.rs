//! What every kernel provides, and the work that is compiled for each.

use super::output::Output;
use crate::codec::scsu::window::{Slot, State, Window};

/// Loops over a *run*: input that needs no decision. Each returns how many bytes it has read.
pub trait Loops: Copy {
    /// Whether a run has a fixed cost, so that very short runs are faster in the portable loops.
    const PREFERS_LONG_RUNS: bool;

    /// What `expand_bytes` needs to know of the dynamic windows, beyond the state.
    type Windows;

    fn prepare(self, windows: &[Window; 8]) -> Self::Windows;

    /// Keeps `windows` true when a window moves.
    fn redefine(self, windows: &mut Self::Windows, slot: Slot, window: Window);

    /// Decodes single-byte mode up to some tag. It may carry out any tag that moves no window.
    fn expand_bytes(
        self,
        windows: &Self::Windows,
        state: &mut State,
        bytes: &[u8],
        utf8: &mut Output<'_>,
    ) -> usize;

    /// Decodes Unicode mode up to a tag or a surrogate.
    fn expand_units(self, bytes: &[u8], utf8: &mut Output<'_>) -> usize;

    /// Encodes in single-byte mode the characters that are their own byte or are in `window`.
    fn pack_bytes(self, window: Window, utf8: &[u8], bytes: &mut Output<'_>) -> usize;

    /// Encodes in Unicode mode the characters that no window reaches. It may also take any other
    /// that comes just before one of those, since the encoder never leaves the mode for that.
    fn pack_units(self, utf8: &[u8], bytes: &mut Output<'_>) -> usize;
}

/// Work that is compiled once for each kernel.
pub trait Job {
    type Outcome;

    /// It must be `#[inline(always)]`, or it is compiled without the kernel's instructions.
    fn run(self, loops: impl Loops) -> Self::Outcome;
}
