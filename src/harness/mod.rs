//! Runs the conformance vectors on an implementation in Rust.
//!
//! ```
//! use textpress::harness::{Answer, Direction, Request, Suite};
//! # use textpress::codec::scsu as my_scsu;
//!
//! let mine = |request: &Request| match request.direction() {
//!     Direction::Decode => Answer::from(my_scsu::decode(request.input())),
//!     Direction::Encode => Answer::from(str::from_utf8(request.input()).map(my_scsu::encode)),
//! };
//! Suite::built_in().select(["scsu"])?.check(&mine).assert_passed();
//! # Ok::<(), textpress::harness::Error>(())
//! ```

#[cfg(feature = "cli")]
pub(crate) mod diff;
mod implementation;
pub(crate) mod judge;
#[cfg(feature = "cli")]
pub(crate) mod outside;
pub(crate) mod report;
pub(crate) mod run;
#[cfg(test)]
mod snapshots;
mod suite;
pub(crate) mod vectors;

pub use crate::catalog::{Direction, Request};
pub use implementation::{Answer, Implementation, Reference, Rejection};
pub use judge::Verdict;
pub use run::Report;
pub use suite::Suite;

/// Vectors that cannot be read, or a filter that selects nothing.
#[derive(Debug, Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) crate::catalog::Fault);
