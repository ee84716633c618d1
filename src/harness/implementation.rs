//! What the harness asks of an implementation, and what it may answer.

use std::fmt::{self, Display};

use crate::catalog::{self, Blame, Codec, Direction, Fault, Options, Value};

/// Something that encodes or decodes. Any `Fn(&Request) -> Answer` is one.
pub trait Implementation: Sync {
    /// Does what `textpress encode|decode` would do. A panic counts as a crash.
    fn answer(&self, request: &Request) -> Answer;

    /// Whether it understands an option, named without dashes. Cases with any other are skipped.
    fn takes_option(&self, name: &str) -> bool {
        let _ = name;
        false
    }
}

impl<F: Fn(&Request) -> Answer + Sync> Implementation for F {
    fn answer(&self, request: &Request) -> Answer {
        self(request)
    }
}

/// One conversion to do.
#[derive(Clone)]
pub struct Request {
    pub(crate) codec: &'static Codec,
    pub(crate) direction: Direction,
    pub(crate) options: Options,
    pub(crate) input: Vec<u8>,
}

impl Request {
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
    pub(crate) fn convert(&self) -> Result<Vec<u8>, Fault> {
        self.codec.convert(self.direction, &self.options, &self.input)
    }

    pub(crate) fn explain(&self, max_steps: usize) -> catalog::Explanation {
        self.codec.explain(self.direction, &self.options, &self.input, max_steps)
    }

    /// The request that decodes `encoded`, this one's output, to the form this one's input has.
    pub(crate) fn reading_back(&self, encoded: &[u8]) -> Self {
        let mut options = self.options.clone();
        options.retain(|name| self.codec.option(name, Direction::Decode).is_some());
        let text_encoding = &catalog::framing::TEXT_ENCODING;
        if (self.codec.shape)(&options).plain == catalog::Form::ExactUtf16
            && !options.has(text_encoding)
        {
            options = options.with(text_encoding, Value::Text("utf-8".to_owned()));
        }
        Self { codec: self.codec, direction: Direction::Decode, options, input: encoded.to_vec() }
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

/// What came of a request.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// What the command line would write on standard output.
    Output(Vec<u8>),
    /// The input was refused as invalid.
    Rejected(Rejection),
    /// The implementation broke down, which is never a correct rejection.
    Crashed(String),
    /// It does not offer this codec, direction or option value. The case is skipped.
    Unsupported,
}

impl<T: Into<Vec<u8>>, E: Display> From<Result<T, E>> for Answer {
    fn from(result: Result<T, E>) -> Self {
        match result {
            Ok(output) => Self::Output(output.into()),
            Err(error) => Self::Rejected(Rejection::new(error)),
        }
    }
}

/// Why an input was refused. A kind or an offset, if given, must be the vector's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) message: String,
    pub(crate) kind: Option<String>,
    pub(crate) offset: Option<u64>,
}

impl Rejection {
    /// A rejection that says only why, in any words.
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), kind: None, offset: None }
    }

    /// Names the kind of error as the vectors do, such as `cut-off`.
    #[must_use]
    pub fn with_kind(self, kind: &str) -> Self {
        Self { kind: Some(kind.to_owned()), ..self }
    }

    /// Says at which byte of the input the error lies.
    #[must_use]
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset: Some(offset), ..self }
    }
}

/// This crate's own codecs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reference;

impl Implementation for Reference {
    fn answer(&self, request: &Request) -> Answer {
        match request.convert() {
            Ok(output) => Answer::Output(output),
            Err(Fault { blame: Blame::Input, kind, offset, message }) => {
                Answer::Rejected(Rejection { message, kind: Some(kind.to_owned()), offset })
            }
            Err(fault) => Answer::Crashed(fault.message),
        }
    }

    fn takes_option(&self, _: &str) -> bool {
        true
    }
}
