//! Runs any codec from the bytes of an input file to the bytes of an output file. This module says
//! what a codec must offer, and knows no particular format.

mod conversion;
mod converter;
mod direction;
mod entry;
mod error;
pub(crate) mod examiner;
pub(crate) mod facts;
mod files;
pub(crate) mod framing;
mod item;
mod lines;
pub(crate) mod model;
mod options;
mod request;
mod sink;
mod toml_file;

pub(crate) use conversion::Conversion;
#[cfg(feature = "cli")]
pub(crate) use conversion::{Bounds, Explanation};
pub(crate) use converter::{Converter, Drain, Intake, Piece, Place, Remarks, whole_items};
pub use direction::Direction;
pub(crate) use entry::{Codec, Family, Form, Generator, Items, Shape, Spelling};
pub(crate) use error::{Blame, RunError};
pub(crate) use files::{open_file, read_file, read_whole, too_large};
pub(crate) use options::{FileSource, OptionKind, OptionSpec, Options, Value};
pub use request::Request;
#[cfg(feature = "cli")]
pub(crate) use sink::Notice;
pub(crate) use toml_file::{TomlText, ensure_memory, parse_toml};
