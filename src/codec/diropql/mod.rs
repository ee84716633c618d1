//! The diropql language, the diropqlz file that holds a compressed program, and its stages.
//!
//! [`encode`] writes a program that prints some bytes, and [`decode`] runs one. A compressed file
//! is no program: [`diropqlz::decode`] gives the program in it, and [`Content::of`] tells which of
//! the two you have.
//!
//! ```
//! use textpress::codec::diropql;
//!
//! assert_eq!(diropql::decode("iiiiiiii p r iiiiiiii l d q r i o")?, b"A");
//!
//! let program = diropql::encode(b"Hello world!");
//! assert_eq!(diropql::decode(program)?, b"Hello world!");
//! # Ok::<(), diropql::Error>(())
//! ```
//!
//! | In the annexes | Here |
//! |---|---|
//! | The language | [`Interpreter`] |
//! | B: the file format | [`diropqlz`], [`container`], [`base85`] |
//! | C and D: the Burrows-Wheeler transform, DC3 | [`bwt`] |
//! | E: move-to-front | [`mtf`] |
//! | F: run-length encoding | [`rle`] |
//! | G: Huffman encoding | [`huffman`] |

pub mod base85;
pub mod bwt;
pub mod container;
mod content;
mod dialect;
pub mod diropqlz;
mod error;
pub(crate) mod excerpt;
pub mod huffman;
pub(crate) mod language;
pub mod mtf;
pub mod rle;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod twin;

pub use content::Content;
pub use error::Error;
pub use language::{Interpreter, Overflow};

use self::language::writer::Writer;
use super::trace::{Observer, Unobserved};

/// Writes a short program that prints `bytes`.
///
/// No cell passes 0 or 255 and the pointer never wraps, so any interpreter runs it alike.
pub fn encode(bytes: &[u8]) -> String {
    encode_observed(bytes, &mut Unobserved)
}

/// As [`encode`], reporting the commands that each byte takes.
pub fn encode_observed(bytes: &[u8], observer: &mut impl Observer) -> String {
    let mut program = String::new();
    Writer::begin(bytes, &mut program, observer).append(bytes, &mut program, observer);
    program
}

/// Runs `program` on the default [`Interpreter`] and returns what it prints.
///
/// A diropqlz file would run too, as any text does, and print nonsense. It is refused with
/// [`Error::NotAProgram`]; see [`Content`] for how to take either. An [`Interpreter`] runs any text.
pub fn decode(program: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    if Content::of(program.as_ref()) != Content::Program {
        return Err(Error::NotAProgram);
    }
    let mut output = Vec::new();
    Interpreter::new().run(program, &mut output)?;
    Ok(output)
}
