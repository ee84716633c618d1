//! Cases as data: their files, their clauses, and checks on both.

pub(crate) mod data;
#[cfg(feature = "cli")]
pub(crate) mod export;
pub(crate) mod file;
pub(crate) mod folder;
#[cfg(feature = "cli")]
pub(crate) mod lint;

use serde::{Deserialize, Serialize};

use super::Request;

/// The version of vector files and clause files, and of their export.
pub(crate) const VERSION: u32 = 1;

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub id: String,
    /// The mistake it catches.
    pub why: String,
    pub clauses: Vec<String>,
    /// The readings of an unclear document that it rests on.
    pub readings: Vec<String>,
    pub origin: Origin,
    /// The implementation that confirms it.
    pub peer: Option<String>,
    pub note: Option<String>,
    pub request: Request,
    pub expectation: Expectation,
    /// A subject may refuse the input, though the reference reads it.
    pub may_reject: bool,
    /// No real file holds this input of a stage.
    pub wide: bool,
    /// The file it came from.
    pub file: String,
}

impl Case {
    pub fn family(&self) -> &'static str {
        self.request.codec.family().name
    }
}

/// Where a case's expected value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    Spec,
    Peer,
    Derived,
    Regression,
}

impl Origin {
    pub fn name(self) -> &'static str {
        match self {
            Self::Spec => "spec",
            Self::Peer => "peer",
            Self::Derived => "derived",
            Self::Regression => "regression",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expectation {
    Output(Vec<u8>),
    /// Any output that begins with `start` and that the reference decodes to `decoded`.
    DecodesTo {
        decoded: Vec<u8>,
        start: Vec<u8>,
    },
    Reject(Refusal),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Refusal {
    pub kind: String,
    pub offset: Option<u64>,
    pub duty: Duty,
    /// The one plain meaning of the input, which a subject that accepts it must give.
    pub meaning: Option<Vec<u8>>,
}

/// Whether the document demands a rejection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    Required,
    Open,
}

/// A family's `clauses.toml`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ClauseBook {
    #[serde(rename = "version")]
    _version: u32,
    pub family: String,
    #[serde(default, rename = "clause")]
    pub clauses: Vec<Clause>,
    #[serde(default, rename = "reading")]
    pub readings: Vec<Reading>,
}

/// One requirement of a document, in our words.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clause {
    pub id: String,
    pub section: String,
    #[serde(default)]
    pub level: Level,
    /// The stage that it is about, in a format of stages: a codec id, or `header`.
    pub stage: Option<String>,
    pub text: String,
}

/// How firmly a clause binds, from the weakest up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    /// Our own choice where the document is silent. It binds only the reference.
    Convention,
    /// The document advises it. Departing from it is lenient.
    Recommended,
    /// The document demands it.
    #[default]
    Required,
}

/// How we read a passage that allows more than one reading.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reading {
    pub id: String,
    pub text: String,
}
