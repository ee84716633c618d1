//! The inner loops of the decoder and the fast encoder, in a form for each kind of processor.
//!
//! Each form is a *kernel*, and all kernels give the same bytes. `portable` is plain Rust. `vector`
//! has one source for every set of vector instructions.

#[allow(unsafe_code)]
mod output;
mod pace;
mod portable;
#[cfg(target_arch = "x86_64")]
mod vector;

use std::sync::LazyLock;

pub use output::{Buffer, Output};
pub use pace::{Pace, Rounds, Stop, alternate};
use portable::Portable;
#[cfg(target_arch = "x86_64")]
use vector::{Avx2, Avx512};

use super::window::{Slot, State, Window};

/// Names the most capable kernel that may be used, so that one machine can measure them all.
const LIMIT_VARIABLE: &str = "TEXTPRESS_SCSU_KERNEL";

/// Loops over a *run*: input that needs no decision. Each returns how many bytes it has read.
pub trait Loops: Copy {
    /// Whether a run has a fixed cost, so that very short runs are faster in the portable loops.
    const PREFERS_LONG_RUNS: bool;

    /// What `expand_bytes` needs to know of the dynamic windows, beyond the state.
    type Windows;

    fn prepare(self, windows: &[Window; 8]) -> Self::Windows;

    /// Keeps `windows` true when a window moves.
    fn redefine(self, windows: &mut Self::Windows, slot: Slot, window: Window);

    /// Decodes single-byte mode up to some tag. It may carry out SQn and SCn itself.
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

/// A kernel that this processor can run.
#[derive(Debug, Clone, Copy)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Default for Kernel {
    /// The fastest that this processor has, unless [`LIMIT_VARIABLE`] names another that it has.
    #[inline]
    fn default() -> Self {
        static CHOSEN: LazyLock<Kernel> = LazyLock::new(|| {
            let limit = std::env::var_os(LIMIT_VARIABLE).unwrap_or_default();
            let named =
                Kernel::available().find(|kernel| limit.eq_ignore_ascii_case(kernel.name()));
            named.or(Kernel::available().last()).unwrap_or(Kernel::Portable)
        });
        *CHOSEN
    }
}

impl Kernel {
    /// Every kernel that this processor has, from the portable one to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ]
        .into_iter()
        .flatten()
    }

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    #[inline(always)]
    pub fn run<J: Job>(self, job: J) -> J::Outcome {
        match self {
            Self::Portable => Portable.run(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(loops) => loops.run(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(loops) => loops.run(job),
        }
    }
}
