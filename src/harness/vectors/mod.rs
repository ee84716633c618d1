//! Cases as data: their files, their clauses, and checks on both.

pub(crate) mod data;
#[cfg(feature = "cli")]
pub(crate) mod export;
pub(crate) mod file;
pub(crate) mod folder;
#[cfg(feature = "cli")]
pub(crate) mod lint;
#[cfg(feature = "cli")]
pub(crate) mod save;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::{Delivery, Request};
use crate::pipeline::facts::Facts;

/// The version of vector files and clause files, and of their export.
pub(crate) const VERSION: u32 = 1;

#[derive(Debug, Clone)]
#[cfg_attr(
    not(feature = "cli"),
    expect(dead_code, reason = "only the command shows where a case is from")
)]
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
    /// How it is asked, once it has passed when asked plainly.
    pub manner: Manner,
    /// The file it came from.
    pub file: String,
    /// What it rests on, once a diagnosis has needed that.
    pub facts: OnceLock<Arc<Facts>>,
}

impl Case {
    /// A case that stands in no file, such as a generated one.
    pub fn unlisted(request: Request, expectation: Expectation) -> Self {
        Self {
            id: String::new(),
            why: String::new(),
            clauses: Vec::new(),
            readings: Vec::new(),
            origin: Origin::Regression,
            peer: None,
            note: None,
            request,
            expectation,
            may_reject: false,
            wide: false,
            manner: Manner::Whole,
            file: String::new(),
            facts: OnceLock::new(),
        }
    }

    pub fn is_valid(&self) -> bool {
        !matches!(self.expectation, Expectation::Reject(_))
    }

    /// The size of its input and its result together.
    #[cfg(feature = "cli")]
    pub fn bytes_when_asked(&self) -> usize {
        let stretched = match &self.manner {
            Manner::Stretched(stretch) => {
                (stretch.input.len() + stretch.expected.len()) * stretch.count
            }
            _ => 0,
        };
        self.request.input.len() + self.expectation.bytes().len() + stretched
    }

    /// The same with its periodic part written out.
    pub fn stretched(&self, stretch: &Stretch) -> Self {
        let long = |bytes: &[u8], unit: &Range<usize>| {
            let middle = bytes[unit.clone()].repeat(stretch.count);
            [&bytes[..unit.start], &middle, &bytes[unit.end..]].concat()
        };
        let mut case = Self { manner: Manner::Whole, ..self.clone() };
        case.request.input = long(&self.request.input, &stretch.input);
        if let Expectation::Output(bytes) | Expectation::DecodesTo { decoded: bytes, .. } =
            &mut case.expectation
        {
            *bytes = long(bytes, &stretch.expected);
        }
        case
    }

    pub fn family(&self) -> &'static str {
        self.request.codec.family().name
    }
}

/// How a request is put to a subject.
#[derive(Debug, Clone)]
pub(crate) enum Manner {
    /// Alone, and all at once.
    Whole,
    /// Made long enough to cross the ends of buffers.
    Stretched(Stretch),
    Delivered(Delivery),
    /// To a new long-lived child, after these requests.
    After(Vec<Arc<Question>>),
}

impl Manner {
    pub fn is_after(&self) -> bool {
        matches!(self, Self::After(_))
    }
}

/// A part of the input that is repeated, and the part of the result that it gives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub input: Range<usize>,
    pub expected: Range<usize>,
    pub count: usize,
}

/// All that a subject is told in one exchange.
#[derive(Debug, Clone)]
pub(crate) struct Question {
    pub request: Request,
    pub delivery: Option<Delivery>,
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

#[cfg(feature = "cli")]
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

impl Expectation {
    /// The output, or what it decodes to.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Output(bytes) | Self::DecodesTo { decoded: bytes, .. } => bytes,
            Self::Reject(_) => &[],
        }
    }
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
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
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
    #[serde(skip_serializing_if = "Option::is_none")]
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

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Convention => "our convention",
            Self::Recommended => "recommended",
            Self::Required => "required",
        }
    }
}

/// How we read a passage that allows more than one reading.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reading {
    pub id: String,
    pub text: String,
}
