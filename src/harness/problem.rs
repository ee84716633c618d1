//! What can be wrong with an answer.

use super::Rejection;
use super::vectors::Duty;
use crate::pipeline::examiner::Departure;

/// How the account of a hang begins.
pub(crate) const TIMED_OUT: &str = "it timed out";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Problem {
    WrongOutput(Vec<u8>),
    /// An encoder's output does not begin as the case says.
    WrongStart(Vec<u8>),
    /// The output is right but for one clause.
    Departs(Vec<u8>, Departure),
    /// The reference cannot decode the output, for this reason.
    Undecodable(Vec<u8>, String),
    DecodesWrongly {
        output: Vec<u8>,
        decoded: Vec<u8>,
    },
    /// A wrong output too long to keep.
    Overlong {
        start: Vec<u8>,
        length: usize,
    },
    Refused(Rejection),
    Accepted(Vec<u8>, Duty),
    /// Input that may be refused was read as something that it does not mean.
    Misread(Vec<u8>),
    /// A right rejection, but of another kind or at another place.
    Misdiagnosed(Rejection),
    /// A rejection from a subject that accepts no valid input either.
    Indiscriminate(Rejection),
    Crashed(String),
    /// Nothing, although the case is listed as a known failure.
    NoLongerFails,
}

/// A problem without its particulars. Shrinking keeps it the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symptom {
    /// One slip gives garbage or an error, depending on what comes after it.
    WrongResult,
    Departure,
    Acceptance,
    Crash,
    Hang,
    Other,
}

impl Problem {
    pub fn is_hang(&self) -> bool {
        matches!(self, Self::Crashed(how) if how.starts_with(TIMED_OUT))
    }

    pub fn symptom(&self) -> Symptom {
        match self {
            _ if self.is_hang() => Symptom::Hang,
            Self::Crashed(_) => Symptom::Crash,
            Self::WrongStart(_) | Self::Departs(..) => Symptom::Departure,
            Self::Accepted(..) | Self::Misread(_) => Symptom::Acceptance,
            Self::Misdiagnosed(_) | Self::Indiscriminate(_) | Self::NoLongerFails => Symptom::Other,
            _ => Symptom::WrongResult,
        }
    }

    /// The same with no part much longer than `most` bytes, since every problem is kept for the
    /// report and a subject may write megabytes for each case.
    pub fn bounded(mut self, most: usize) -> Self {
        if let Some(output) = self.output().filter(|output| output.len() > most) {
            return Self::Overlong { start: output[..most].to_vec(), length: output.len() };
        }
        match &mut self {
            Self::DecodesWrongly { output, decoded } if decoded.len() > most => {
                let why = format!("it decodes to {} bytes, far too many", decoded.len());
                return Self::Undecodable(output.clone(), why);
            }
            Self::Refused(Rejection { message, .. })
            | Self::Misdiagnosed(Rejection { message, .. })
            | Self::Crashed(message) => {
                *message = message[..message.floor_char_boundary(most)].to_owned();
            }
            _ => {}
        }
        self
    }

    pub fn headline(&self) -> &'static str {
        match self {
            Self::WrongOutput(_) => "wrong output",
            Self::WrongStart(_) => "the output does not begin as expected",
            Self::Departs(..) => "the output departs from one rule",
            Self::Overlong { .. } => "the output is far too long",
            Self::Undecodable(..) => "the output is not valid",
            Self::DecodesWrongly { .. } => "the output decodes to something else",
            Self::Refused(_) => "valid input was rejected",
            Self::Accepted(_, Duty::Required) => "invalid input was accepted",
            Self::Accepted(_, Duty::Open) => "bad input was accepted, as the document allows",
            Self::Misread(_) => "input that may be refused was read as something else",
            Self::Misdiagnosed(_) => "rejected with the wrong kind or offset",
            Self::Indiscriminate(_) => "it rejects all input, valid or not",
            Self::Crashed(_) if self.is_hang() => "timed out",
            Self::Crashed(_) => "crashed",
            Self::NoLongerFails => "a known failure now passes; take it off the list",
        }
    }

    pub fn output(&self) -> Option<&[u8]> {
        match self {
            Self::WrongOutput(output)
            | Self::WrongStart(output)
            | Self::Departs(output, _)
            | Self::Overlong { start: output, .. }
            | Self::Undecodable(output, _)
            | Self::DecodesWrongly { output, .. }
            | Self::Misread(output)
            | Self::Accepted(output, _) => Some(output),
            _ => None,
        }
    }

    pub fn rejection(&self) -> Option<&Rejection> {
        match self {
            Self::Refused(rejection)
            | Self::Misdiagnosed(rejection)
            | Self::Indiscriminate(rejection) => Some(rejection),
            _ => None,
        }
    }

    /// What the subject or the reference said.
    #[cfg(feature = "cli")]
    pub fn message(&self) -> Option<&str> {
        match self {
            Self::Undecodable(_, words)
            | Self::Departs(_, Departure { words, .. })
            | Self::Crashed(words) => Some(words),
            _ => self.rejection().map(|rejection| rejection.message.as_str()),
        }
    }
}
