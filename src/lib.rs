//! Reference implementations of five compact text formats, and a harness that tests anyone's.
//!
//! | Module | Format |
//! |---|---|
//! | [`codec::scsu`] | SCSU, which compresses short Unicode strings |
//! | [`codec::ldude`] | DUDE and LDUDE, which write a Unicode domain label in ASCII |
//! | [`codec::yudit`] | The binary charset and keyboard maps of the editor Yudit |
//! | [`codec::diropql`] | A language of seven commands, and diropqlz, its compressed file |
//! | [`codec::gsm0342`] | GSM 03.42, which compresses text messages |
//!
//! | Feature | Adds |
//! |---|---|
//! | none | All five formats, in pure Rust |
//! | `harness` | The module `harness`: the conformance vectors and differential testing |
//! | `cli` (default) | The command `textpress`; it includes `harness` |
//! | `libsais` (default) | A faster suffix sorter for diropqlz, written in C |
//!
//! # Convert data
//!
//! Every format has the functions `encode` and `decode`. Options are set by builder methods, on a
//! type that each module names. Every error is a [`codec::Diagnostic`], with a kind and a place.
//!
//! ```
//! use textpress::codec::{Diagnostic, gsm0342, scsu};
//!
//! assert_eq!(scsu::decode(&scsu::encode("Москва"))?, "Москва");
//! assert_eq!(gsm0342::decode(&gsm0342::encode("See you")?)?.as_str(), Some("See you"));
//!
//! let error = scsu::decode(b"A\x0C").unwrap_err();
//! assert_eq!((error.kind(), error.offset()), ("reserved-byte", Some(1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert a stream
//!
//! [Incremental types](codec#incremental-types) take their input in pieces.
//!
//! ```
//! use textpress::codec::scsu::Decoder;
//!
//! let (mut decoder, mut text) = (Decoder::default(), String::new());
//! for piece in [&b"\x0E\x4E"[..], b"\x2D"] {
//!     decoder.push(piece, &mut text)?;
//! }
//! decoder.finish(&mut text)?;
//! assert_eq!(text, "中");
//! # Ok::<(), textpress::codec::scsu::Error>(())
//! ```
//!
//! # Test your own implementation
//!
//! This needs the feature `harness`. The decoder here takes every byte for a Latin-1 character.
//!
//! ```
//! # #[cfg(feature = "harness")] {
//! use textpress::harness::{Answer, Direction, Request, Suite};
//!
//! let mine = |request: &Request| match request.direction() {
//!     Direction::Decode => Answer::Output(String::from_iter(request.input().iter().map(|&byte| char::from(byte))).into()),
//!     Direction::Encode => Answer::Unsupported,
//! };
//! let suite = Suite::built_in();
//! suite.select(["scsu/basics/latin-1"]).unwrap().check(&mine).assert_passed();
//!
//! let report = suite.select(["scsu/select/sc2"]).unwrap().check(&mine);
//! assert_eq!(report.causes().count(), 1);
//! println!("{report}");
//! # }
//! ```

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
#[cfg(feature = "harness")]
mod pipeline;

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
