//! Any format's error, in one shape.

use std::fmt::Display;
use std::io;

use crate::codec::Diagnostic;

/// Why a conversion stopped.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Fault {
    pub blame: Blame,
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

impl Fault {
    pub fn invalid(kind: &'static str, offset: Option<u64>, message: impl Display) -> Self {
        Self { blame: Blame::Input, kind, offset, message: message.to_string(), hinted: 0 }
    }

    pub fn usage(message: impl Display) -> Self {
        Self {
            blame: Blame::Usage,
            kind: "usage",
            offset: None,
            message: message.to_string(),
            hinted: 0,
        }
    }

    /// `doing` completes "cannot ...", as in `read notes.txt`.
    pub fn system(doing: impl Display, error: &io::Error) -> Self {
        let message = format!("cannot {doing}: {error}");
        Self { blame: Blame::System(error.kind()), kind: "io", offset: None, message, hinted: 0 }
    }

    /// Whether it comes from one of our limits or from our way of reading files, which no document asks
    /// of another implementation. The kind of a limit ends in `-limit`.
    pub fn is_ours(&self) -> bool {
        ["-limit", "-text", "line-break"].iter().any(|ending| self.kind.ends_with(ending))
    }

    /// Says what the fault is in: a file, a line.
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

impl<E: Diagnostic> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::invalid(error.kind(), error.offset(), error)
    }
}
