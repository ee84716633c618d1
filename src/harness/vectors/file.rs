//! Reads one vector file.

use std::num::NonZero;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::data::{self, DataReader, Period};
use super::{Case, Duty, Expectation, Manner, Origin, Question, Refusal, Stretch, VERSION};
use crate::catalog;
use crate::harness::{Delivery, Request};
use crate::pipeline;
use crate::pipeline::{Direction, RunError, TomlText};

/// The keys before the first case are defaults for every case.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    codec: Option<String>,
    direction: Option<Direction>,
    origin: Option<Origin>,
    peer: Option<String>,
    #[serde(default, rename = "case")]
    cases: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Entry {
    id: String,
    #[serde(default)]
    why: String,
    #[serde(default)]
    clauses: Vec<String>,
    #[serde(default)]
    readings: Vec<String>,
    origin: Option<Origin>,
    peer: Option<String>,
    note: Option<String>,
    codec: Option<String>,
    direction: Option<Direction>,
    #[serde(default)]
    options: toml::Table,
    input: toml::Value,
    output: Option<toml::Value>,
    #[serde(default)]
    round_trip: bool,
    decodes_to: Option<toml::Value>,
    starts_with: Option<toml::Value>,
    reject: Option<Reject>,
    #[serde(default)]
    may_reject: bool,
    #[serde(default)]
    wide: bool,
    pieces: Option<NonZero<usize>>,
    buffer: Option<NonZero<usize>>,
    reuse: Option<Vec<toml::Value>>,
    #[serde(default)]
    after: Vec<Earlier>,
}

/// A request that a long-lived child gets before the case's own.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Earlier {
    codec: String,
    direction: Direction,
    #[serde(default)]
    options: toml::Table,
    input: toml::Value,
    pieces: Option<NonZero<usize>>,
    buffer: Option<NonZero<usize>>,
    reuse: Option<Vec<toml::Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reject {
    kind: String,
    offset: Option<u64>,
    #[serde(default)]
    open: bool,
    meaning: Option<toml::Value>,
}

/// What follows the first part of a large file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MoreCases {
    case: Vec<Entry>,
}

/// About how much of a file is parsed at a time.
const PART: usize = 256 * 1024;
/// What a case takes beyond itself once it has been run and reported.
const MEMORY_PER_CASE: usize = 1024;

pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    data: &mut DataReader<'_>,
) -> Result<Vec<Arc<Case>>, RunError> {
    read_cases(name, bytes, data).map_err(|error| error.within(name))
}

fn read_cases(
    name: &str,
    bytes: &[u8],
    data: &mut DataReader<'_>,
) -> Result<Vec<Arc<Case>>, RunError> {
    let text = TomlText::new(bytes)?;
    let (mut file, mut end): (File, _) = part(&text, 0, Some(VERSION))?;
    let (mut entries, mut cases) = (std::mem::take(&mut file.cases), Vec::new());
    loop {
        pipeline::ensure_memory(
            MEMORY_PER_CASE * (cases.len() + entries.len()),
            "its cases; split it",
        )?;
        for entry in entries {
            let place = format!("case {:?}", entry.id);
            let malformed =
                |message| RunError::invalid("malformed-file", None, message).within(place);
            cases.push(Arc::new(entry.into_case(name, &file, data).map_err(malformed)?));
        }
        if end == text.0.len() {
            return Ok(cases);
        }
        (MoreCases { case: entries }, end) = part(&text, end, None)?;
    }
}

/// Parses from `start` to where a later case begins, and gives that place too.
fn part<T: DeserializeOwned>(
    text: &TomlText,
    start: usize,
    version: Option<u32>,
) -> Result<(T, usize), RunError> {
    let (all, mut size, mut first_error) = (text.0.as_bytes(), PART, None);
    loop {
        let from = all.len().min(start + size);
        let end =
            memchr::memmem::find(&all[from..], b"\n[[case]]").map_or(all.len(), |at| from + at + 1);
        // What looks like the start of a case may lie inside a string, so a larger part may parse.
        match text.parse(start..end, version) {
            Ok(parsed) => return Ok((parsed, end)),
            Err(error) if error.kind == "memory-limit" => return Err(first_error.unwrap_or(error)),
            Err(error) if end == all.len() || first_error.as_ref() == Some(&error) => {
                return Err(error);
            }
            Err(error) => (first_error, size) = (Some(error), 2 * (end - start)),
        }
    }
}

fn bare_request(
    codec: &str,
    direction: Direction,
    options: &toml::Table,
    data: &mut DataReader<'_>,
) -> Result<Request, String> {
    let codec = catalog::find(codec).map_err(|error| error.message)?;
    let options = data.options(options)?;
    codec.check_options(direction, &options).map_err(|error| error.message)?;
    Ok(Request::new(codec, direction, options, Vec::new()))
}

fn delivery(
    (pieces, buffer): (Option<NonZero<usize>>, Option<NonZero<usize>>),
    reuse: Option<&[toml::Value]>,
    data: &mut DataReader<'_>,
) -> Result<Option<Delivery>, String> {
    Ok(match (pieces, buffer, reuse) {
        (None, None, None) => None,
        (Some(size), None, None) => Some(Delivery::Pieces(size.get())),
        (None, Some(size), None) => Some(Delivery::Buffer(size.get())),
        (None, None, Some(earlier)) => {
            let earlier: Result<_, _> = earlier.iter().map(|message| data.bytes(message)).collect();
            Some(Delivery::Reused(earlier.map_err(about("reuse"))?))
        }
        _ => return Err(ONE_MANNER.to_owned()),
    })
}

const ONE_MANNER: &str =
    "expected at most one of `stretch`, `pieces`, `buffer`, `reuse` and `after`";

fn about(key: &str) -> impl Fn(String) -> String {
    move |error| format!("{key}: {error}")
}

impl Earlier {
    fn read(&self, data: &mut DataReader<'_>) -> Result<Arc<Question>, String> {
        let mut request = bare_request(&self.codec, self.direction, &self.options, data)?;
        request.input = data.bytes(&self.input)?;
        let delivery = delivery((self.pieces, self.buffer), self.reuse.as_deref(), data)?;
        Ok(Arc::new(Question { request, delivery }))
    }
}

impl Entry {
    fn into_case(self, name: &str, file: &File, data: &mut DataReader<'_>) -> Result<Case, String> {
        let codec = self.codec.as_ref().or(file.codec.as_ref()).ok_or("`codec` is missing")?;
        let direction = self.direction.or(file.direction).ok_or("`direction` is missing")?;
        let mut request = bare_request(codec, direction, &self.options, data)?;
        let (input, period) = data.periodic(&self.input).map_err(about("input"))?;
        let (expectation, expected_period) = self.expectation(&input, data)?;
        request.input = input;
        if direction == Direction::Decode && matches!(expectation, Expectation::DecodesTo { .. }) {
            return Err("only an encoder can be judged by decoding its output".into());
        }
        let stretch = match (period, expected_period) {
            (None, None) => None,
            (Some(Period { unit, count }), None) if self.round_trip => {
                Some(Stretch { input: unit.clone(), expected: unit, count })
            }
            (Some(Period { unit, count }), Some(expected)) if expected.count == count => {
                Some(Stretch { input: unit, expected: expected.unit, count })
            }
            _ => return Err("the input and its result need the same `stretch`".into()),
        };
        let delivery = delivery((self.pieces, self.buffer), self.reuse.as_deref(), data)?;
        let after: Result<Vec<_>, _> =
            self.after.iter().map(|earlier| earlier.read(data)).collect();
        let after = Some(after.map_err(about("after"))?).filter(|after| !after.is_empty());
        let manner = match (stretch, delivery, after) {
            (None, None, None) => Manner::Whole,
            (Some(stretch), None, None) => Manner::Stretched(stretch),
            (None, Some(delivery), None) => Manner::Delivered(delivery),
            (None, None, Some(after)) => Manner::After(after),
            _ => return Err(ONE_MANNER.into()),
        };
        let origin = self.origin.or(file.origin).ok_or("`origin` is missing")?;
        Ok(Case {
            id: self.id,
            why: self.why,
            clauses: self.clauses,
            readings: self.readings,
            origin,
            peer: self.peer.or(file.peer.clone().filter(|_| origin == Origin::Peer)),
            note: self.note,
            may_reject: self.may_reject,
            wide: self.wide,
            manner,
            file: name.to_owned(),
            ..Case::unlisted(request, expectation)
        })
    }

    fn expectation(
        &self,
        input: &[u8],
        data: &mut DataReader<'_>,
    ) -> Result<(Expectation, Option<Period>), String> {
        let mut optional = |key: &str, value: &Option<toml::Value>| {
            value.as_ref().map(|value| data.bytes(value).map_err(about(key))).transpose()
        };
        let start = optional("starts-with", &self.starts_with)?;
        let meaning =
            self.reject.as_ref().map_or(Ok(None), |it| optional("meaning", &it.meaning))?;
        if start.is_some() && !self.round_trip && self.decodes_to.is_none() {
            return Err("`starts-with` goes with `round-trip` or `decodes-to`".into());
        }
        let start = start.unwrap_or_default();
        Ok(match (&self.output, self.round_trip, &self.decodes_to, &self.reject) {
            (Some(output), false, None, None) => {
                let (output, period) = data.periodic(output).map_err(about("output"))?;
                (Expectation::Output(output), period)
            }
            (None, true, None, None) => {
                let mut decoded = Vec::new();
                decoded.try_reserve_exact(input.len()).map_err(|_| data::NO_MEMORY)?;
                decoded.extend_from_slice(input);
                (Expectation::DecodesTo { decoded, start }, None)
            }
            (None, false, Some(decoded), None) => {
                let (decoded, period) = data.periodic(decoded).map_err(about("decodes-to"))?;
                (Expectation::DecodesTo { decoded, start }, period)
            }
            (None, false, None, Some(Reject { kind, offset, open, .. })) => {
                let duty = if *open { Duty::Open } else { Duty::Required };
                (
                    Expectation::Reject(Refusal {
                        kind: kind.clone(),
                        offset: *offset,
                        duty,
                        meaning,
                    }),
                    None,
                )
            }
            _ => {
                return Err(
                    "expected exactly one of `output`, `round-trip`, `decodes-to` and `reject`"
                        .into(),
                );
            }
        })
    }
}
