//! What the harness asks of an implementation, and what it may answer.

use std::fmt::Display;

use crate::catalog::{Blame, Fault, Request};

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
