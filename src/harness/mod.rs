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

pub(crate) mod check;
pub(crate) mod column;
mod control;
pub(crate) mod diagnosis;
pub(crate) mod diff;
pub(crate) mod exam;
pub(crate) mod implementation;
pub(crate) mod judge;
mod memo;
#[cfg(feature = "cli")]
pub(crate) mod outside;
pub(crate) mod parallel;
pub(crate) mod problem;
pub(crate) mod report;
mod results;
#[cfg(test)]
mod snapshots;
pub(crate) mod subject;
mod suite;
pub(crate) mod trial;
pub(crate) mod vectors;

pub use crate::pipeline::{Direction, Request};
pub use diagnosis::Cause;
pub use implementation::{Answer, Delivery, Implementation, Reference, Rejection};
pub use judge::Verdict;
pub use results::Report;
pub use suite::Suite;

/// Vectors that cannot be read, or a filter that selects nothing.
#[derive(Debug, Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) crate::pipeline::RunError);
