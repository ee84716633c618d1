//! What the harness asks of an implementation, and what it may answer.

use std::fmt::Display;
use std::io::{self, Read};

use crate::pipeline::{Blame, Conversion, Request, RunError};

/// Something that encodes or decodes. Any `Fn(&Request) -> Answer` is one.
pub trait Implementation: Sync {
    /// Does what `textpress encode|decode` would do. A panic counts as a crash.
    fn answer(&self, request: &Request) -> Answer;

    /// Whether it understands an option, named without dashes. Cases with any other are skipped.
    fn takes_option(&self, name: &str) -> bool {
        let _ = name;
        false
    }

    /// As [`answer`](Self::answer), with the input or output passed in a given way. Faults that
    /// lie between calls show only here. Answer [`Answer::Unsupported`] to a way that it lacks.
    fn answer_by(&self, request: &Request, delivery: &Delivery) -> Answer {
        let _ = (request, delivery);
        Answer::Unsupported
    }

    /// Whether it is held to textpress's own conventions too, and not only to the documents.
    fn follows_conventions(&self) -> bool {
        false
    }
}

/// A way to pass input or output other than all at once. The result must be the same.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delivery {
    /// Give the codec this many bytes or characters of the input in each call.
    Pieces(usize),
    /// Give it room for this many bytes or characters of output in each call.
    Buffer(usize),
    /// Convert these messages first, with the same instance, and drop their results and errors.
    Reused(Vec<Vec<u8>>),
}

impl<F: Fn(&Request) -> Answer + Sync> Implementation for F {
    fn answer(&self, request: &Request) -> Answer {
        self(request)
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
        answer_of(request.convert())
    }

    fn takes_option(&self, _: &str) -> bool {
        true
    }

    fn answer_by(&self, request: &Request, delivery: &Delivery) -> Answer {
        let (earlier, size) = match delivery {
            Delivery::Pieces(size) => (&[][..], *size),
            Delivery::Reused(earlier) => (&earlier[..], usize::MAX),
            Delivery::Buffer(_) => return Answer::Unsupported,
        };
        let conversion = Conversion::new(request.codec, request.direction, &request.options);
        answer_of(conversion.and_then(|mut conversion| {
            let mut convert = |rest| {
                let mut output = Vec::new();
                conversion
                    .run(&mut InPieces { bytes: rest, piece: size }, &mut output, &mut drop)
                    .map(|()| output)
            };
            earlier.iter().for_each(|message| drop(convert(message)));
            convert(&request.input)
        }))
    }

    fn follows_conventions(&self) -> bool {
        true
    }
}

fn answer_of(result: Result<Vec<u8>, RunError>) -> Answer {
    match result {
        Ok(output) => Answer::Output(output),
        Err(error) if error.blame == Blame::Input => Answer::Rejected(Rejection {
            message: error.message,
            kind: Some(error.kind.to_owned()),
            offset: error.offset,
        }),
        Err(error) => Answer::Crashed(error.message),
    }
}

/// A reader that gives at most `piece` bytes at a time.
pub(crate) struct InPieces<'a> {
    pub bytes: &'a [u8],
    pub piece: usize,
}

impl Read for InPieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.piece.max(1));
        self.bytes.read(&mut buffer[..length])
    }
}
