//! The inner loops of the decoder and the fast encoder, in a form for each kind of processor.
//!
//! Each form is a *kernel*, and all kernels give the same bytes. `portable` is plain Rust. `vector`
//! has one source for every set of vector instructions.

mod loops;
#[allow(unsafe_code)]
mod output;
mod pace;
mod portable;
#[cfg(target_arch = "x86_64")]
mod vector;

use std::sync::LazyLock;

pub use loops::{Job, Loops};
pub use output::{Buffer, Output};
pub use pace::{Pace, Rounds, Stop, alternate};
use portable::Portable;
#[cfg(target_arch = "x86_64")]
use vector::{Avx2, Avx512};

/// Names the kernel to use, so that one machine can measure them all.
const VARIABLE: &str = "TEXTPRESS_SCSU_KERNEL";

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
    /// The fastest that this processor has, unless [`VARIABLE`] names another that it has.
    #[inline]
    fn default() -> Self {
        static CHOSEN: LazyLock<Kernel> = LazyLock::new(|| {
            let name = std::env::var_os(VARIABLE).unwrap_or_default();
            let named = Kernel::available().find(|kernel| name.eq_ignore_ascii_case(kernel.name()));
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
