//! Reference implementations of five compact text formats, and a harness that tests anyone's.
//!
//! - [`codec`] holds the formats. It is all there is with `default-features = false`.
//! - `harness`, behind the feature of that name, runs the conformance vectors on an
//!   implementation in Rust.

// Much of the catalog and the input layer serves the command line alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "harness")]
mod catalog;
#[cfg(feature = "cli")]
mod cli;
pub mod codec;
#[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "harness")]
pub mod harness;
#[cfg(feature = "harness")]
mod input;

#[cfg(all(doctest, feature = "harness"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "harness"))]
#[doc = include_str!("../docs/implementations.md")]
struct PluggingIn;

/// The binary's entry point. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;
