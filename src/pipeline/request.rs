//! One conversion, as the harness asks it of an implementation.

use std::fmt;

use super::conversion::Explanation;
use super::direction::Direction;
use super::entry::{Codec, Form, Spelling};
use super::error::RunError;
use super::examiner::Examiner;
use super::framing;
use super::options::{Options, Value};
use crate::codec::trace::Trace;

/// One conversion to do.
#[derive(Clone)]
pub struct Request {
    pub(crate) codec: &'static Codec,
    pub(crate) direction: Direction,
    pub(crate) options: Options,
    pub(crate) input: Vec<u8>,
}

impl Request {
    pub(crate) fn new(
        codec: &'static Codec,
        direction: Direction,
        options: Options,
        input: Vec<u8>,
    ) -> Self {
        Self { codec, direction, options, input }
    }

    /// The same request with another input.
    pub(crate) fn with_input(&self, input: Vec<u8>) -> Self {
        Self::new(self.codec, self.direction, self.options.clone(), input)
    }

    /// The codec's id, such as `scsu`.
    pub fn codec(&self) -> &str {
        self.codec.id
    }

    /// Whether to encode or decode.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// What the command line would read on standard input.
    pub fn input(&self) -> &[u8] {
        &self.input
    }

    /// Whether the option is given at all.
    pub fn has_option(&self, name: &str) -> bool {
        self.options.get(name).is_some()
    }

    /// The value of an option that takes text or a number.
    pub fn option(&self, name: &str) -> Option<&str> {
        match self.options.get(name)? {
            Value::Text(text) => Some(text),
            Value::On | Value::File(_) => None,
        }
    }

    /// The content of an option that takes a file.
    pub fn file(&self, name: &str) -> Option<&[u8]> {
        match self.options.get(name)? {
            Value::File(content) => Some(content),
            Value::On | Value::Text(_) => None,
        }
    }

    /// What the reference makes of it.
    pub(crate) fn convert(&self) -> Result<Vec<u8>, RunError> {
        self.codec.convert(self.direction, &self.options, &self.input)
    }

    /// Whether the reference could have answered so. No output stands for a rejection.
    pub(crate) fn could_give(&self, output: Option<&[u8]>) -> bool {
        let (ours, theirs) = match (self.convert(), output) {
            (Ok(ours), Some(theirs)) => (ours, theirs),
            (ours, theirs) => return ours.is_err() && theirs.is_none(),
        };
        if !self.has_free_spelling() {
            return self.same_output(theirs, &ours);
        }
        let (ours, theirs) = (self.reading_back(&ours), self.reading_back(theirs));
        matches!((ours.convert(), theirs.convert()), (Ok(one), Ok(other)) if one == other)
    }

    /// Whether the reference's result stays the same when these options are laid over its own.
    #[cfg(feature = "cli")]
    pub(crate) fn is_unchanged_by(&self, others: &Options) -> bool {
        let mut budget = self.examiner().budget();
        budget.retain(|name| self.codec.option(name, self.direction).is_some());
        let own = Self { options: budget.overlaid(&self.options), ..self.clone() };
        let other = Self { options: own.options.clone().overlaid(others), ..self.clone() };
        match other.convert() {
            Ok(output) => own.could_give(Some(&output)),
            // What a subject may write in place of a rejection can depend on the options too.
            Err(theirs) => own.convert().is_err_and(|ours| {
                (ours.kind, ours.offset) == (theirs.kind, theirs.offset)
                    && !ours.is_ours()
                    && self.examiner().standing(&own) == self.examiner().standing(&other)
            }),
        }
    }

    /// Whether a right answer is any output that decodes rightly.
    pub(crate) fn has_free_spelling(&self) -> bool {
        self.direction == Direction::Encode && self.codec.spelling == Spelling::Free
    }

    /// Whether two outputs say the same. A notation is compared by its values. Where line ends
    /// are not data, their form and the last one's presence do not count.
    pub(crate) fn same_output(&self, actual: &[u8], expected: &[u8]) -> bool {
        fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
            let lines = bytes.strip_suffix(b"\n").unwrap_or(bytes).split(|&byte| byte == b'\n');
            lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line))
        }
        let shape = (self.codec.shape)(&self.options);
        let values = |output| self.examiner().values(self, output);
        actual == expected
            || (shape.is_in_lines(shape.output(self.direction))
                && lines(actual).eq(lines(expected)))
            || values(actual).is_some_and(|actual| Some(actual) == values(expected))
    }

    /// What it asks for, whatever the input: the codec's id and the direction.
    pub(crate) fn job(&self) -> (&'static str, Direction) {
        (self.codec.id, self.direction)
    }

    pub(crate) fn examiner(&self) -> &'static dyn Examiner {
        self.codec.examiner
    }

    /// The first steps of the reference, which are enough to see what a conversion rests on.
    pub(crate) fn trace(&self) -> Trace {
        const STEPS: usize = 600;
        self.explain(STEPS).trace
    }

    pub(crate) fn explain(&self, max_steps: usize) -> Explanation {
        self.codec.explain(self.direction, &self.options, &self.input, max_steps)
    }

    /// The request that decodes `encoded`, this one's output, to the form this one's input has.
    pub(crate) fn reading_back(&self, encoded: &[u8]) -> Self {
        let mut options = self.examiner().budget().overlaid(&self.options);
        options.retain(|name| self.codec.option(name, Direction::Decode).is_some());
        let text_encoding = &framing::TEXT_ENCODING;
        if (self.codec.shape)(&options).plain == Form::ExactUtf16 && !options.has(text_encoding) {
            options = options.with(text_encoding, Value::Text("utf-8".to_owned()));
        }
        Self::new(self.codec, Direction::Decode, options, encoded.to_vec())
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("codec", &self.codec.id)
            .field("direction", &self.direction)
            .field("options", &self.options)
            .field("input", &self.input)
            .finish()
    }
}
