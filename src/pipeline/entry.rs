//! What a codec must offer.

use arbitrary::Unstructured;

use super::converter::Converter;
use super::direction::Direction;
use super::error::RunError;
use super::examiner::Examiner;
use super::options::{OptionSpec, Options};

/// The codecs of one document. Its name is also its folder under `vectors/` and `snapshots/`.
pub(crate) struct Family {
    pub name: &'static str,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub title: &'static str,
    pub codecs: &'static [Codec],
}

/// One codec, or one stage of a codec.
pub(crate) struct Codec {
    pub id: &'static str,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub summary: &'static str,
    /// Its own options. Those of [`super::framing`] apply as well.
    pub options: &'static [OptionSpec],
    pub shape: fn(&Options) -> Shape,
    pub spelling: Spelling,
    /// Reads the options and does all the work that need not be repeated for each item.
    pub prepare: Prepare,
    pub generator: Generator,
    pub examiner: &'static dyn Examiner,
}

pub(crate) type Prepare = fn(Direction, &Options) -> Result<Box<dyn Converter>, RunError>;

/// Whether a right encoder has a choice of outputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// One input has one encoding.
    Unique,
    /// Any encoding that decodes rightly will do.
    Free,
}

/// What a codec's two sides hold, which tells the input layer how to read and write them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    pub plain: Form,
    pub encoded: Form,
    pub items: Items,
}

impl Shape {
    pub fn input(self, direction: Direction) -> Form {
        match direction {
            Direction::Encode => self.plain,
            Direction::Decode => self.encoded,
        }
    }

    /// Whether line ends on a side of this form only divide it, and are not data.
    pub fn is_in_lines(self, side: Form) -> bool {
        self.items == Items::Lines || side == Form::Notation
    }

    pub fn output(self, direction: Direction) -> Form {
        match direction {
            Direction::Encode => self.encoded,
            Direction::Decode => self.plain,
        }
    }
}

/// The kind of data on one side of a codec.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Bytes, every one of them data.
    Bytes,
    /// Unicode text, which the converter sees as UTF-8. A byte-order mark is not part of it.
    Text,
    /// As `Text`, but a byte-order mark is a character like any other.
    ExactText,
    /// As `ExactText`, but written as UTF-16LE unless `--text-encoding` says otherwise.
    ExactUtf16,
    /// An ASCII notation, such as a program or a list of numbers. A byte-order mark is obeyed and
    /// dropped; without one the converter gets the bytes as they are.
    Notation,
}

/// How the input divides into items.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Items {
    /// One item, or one a line with `--lines`.
    Whole,
    /// Always one a line.
    Lines,
}

/// Makes inputs that know the format, for `diff` and the fuzz targets.
///
/// Less entropy, and smaller bytes of it, should give a simpler input: that is how a
/// disagreement in a structured format is shrunk.
pub(crate) struct Generator {
    pub options: fn(&mut Unstructured<'_>, Direction) -> arbitrary::Result<Options>,
    /// What `textpress encode|decode` would read with these options, which may be a user's own.
    pub input: fn(&mut Unstructured<'_>, Direction, &Options) -> arbitrary::Result<Vec<u8>>,
}
