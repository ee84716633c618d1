//! One error type that can hold the error of any format.

use std::fmt::Display;
use std::io;

use crate::codec::Diagnostic;

/// Why a conversion stopped.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct RunError {
    pub blame: Blame,
    pub grounds: Grounds,
    pub kind: &'static str,
    pub offset: Option<u64>,
    pub message: String,
    /// How many bytes at the end of the message are hints.
    pub hinted: usize,
}

/// What must change for the conversion to succeed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blame {
    /// The data is invalid, or passes a limit.
    Input,
    /// The options are wrong.
    Usage,
    /// Reading or writing failed.
    System(io::ErrorKind),
}

/// Who says that an input cannot be converted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grounds {
    Format,
    /// One of our limits or our way of reading files, which no document asks of another program.
    Ours,
}

impl RunError {
    /// Input that passes one of our limits, or that we cannot read or write as a file.
    pub fn beyond_us(kind: &'static str, offset: Option<u64>, message: impl Display) -> Self {
        Self { grounds: Grounds::Ours, ..Self::invalid(kind, offset, message) }
    }

    pub fn invalid(kind: &'static str, offset: Option<u64>, message: impl Display) -> Self {
        Self {
            grounds: Grounds::Format,
            blame: Blame::Input,
            kind,
            offset,
            message: message.to_string(),
            hinted: 0,
        }
    }

    pub fn usage(message: impl Display) -> Self {
        Self { blame: Blame::Usage, ..Self::beyond_us("usage", None, message) }
    }

    /// `doing` completes "cannot ...", as in `read notes.txt`.
    pub fn system(doing: impl Display, error: &io::Error) -> Self {
        let message = format!("cannot {doing}: {error}");
        Self { blame: Blame::System(error.kind()), ..Self::beyond_us("io", None, message) }
    }

    pub fn is_ours(&self) -> bool {
        self.grounds == Grounds::Ours
    }

    /// Says what the error is in: a file, a line.
    #[must_use]
    pub fn within(mut self, place: impl Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// Adds the way out. The library's messages know nothing of flags, so they are named here.
    #[must_use]
    pub fn hint(mut self, hint: impl Display) -> Self {
        let hint = format!("; {hint}");
        self.message += &hint;
        self.hinted += hint.len();
        self
    }

    /// The message for someone to whom our flags are of no use.
    pub fn without_hints(&self) -> &str {
        let end = self.message.len().saturating_sub(self.hinted);
        self.message.get(..end).unwrap_or(&self.message)
    }
}

impl<E: Diagnostic> From<E> for RunError {
    fn from(error: E) -> Self {
        let grounds = if error.is_limit() { Grounds::Ours } else { Grounds::Format };
        Self { grounds, ..Self::invalid(error.kind(), error.offset(), error) }
    }
}
