//! The long-lived protocol: one line of JSON for each request and each reply.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::catalog;
use crate::harness::vectors::Question;
use crate::harness::{Answer, Delivery, Rejection, Request};
use crate::input::hex;
use crate::pipeline::{Direction, Options, Value};

const VERSION: u32 = 1;

/// A way of delivery that a child has said it can be asked in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ability {
    Pieces,
    Buffer,
    Reuse,
    #[serde(other)]
    Unknown,
}

impl Ability {
    pub fn needed_for(delivery: &Delivery) -> Self {
        match delivery {
            Delivery::Pieces(_) => Self::Pieces,
            Delivery::Buffer(_) => Self::Buffer,
            Delivery::Reused(_) => Self::Reuse,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct RequestLine {
    #[serde(default = "current_version")]
    version: u32,
    id: Option<u64>,
    codec: String,
    direction: Direction,
    #[serde(default)]
    options: BTreeMap<String, OptionValue>,
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pieces: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    buffer: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reuse: Option<Vec<String>>,
}

fn current_version() -> u32 {
    VERSION
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "an option is true, a number or a string")]
enum OptionValue {
    Switch(bool),
    Number(u64),
    Text(String),
}

#[derive(Default, Serialize, Deserialize)]
struct ReplyLine {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crashed: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    unsupported: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    abilities: Vec<Ability>,
}

fn line(message: &impl Serialize) -> String {
    serde_json::to_string(message).expect("these types have only string keys") + "\n"
}

/// `word` gives an option's value, or nothing for a switch.
pub(crate) fn write_request<E>(
    id: u64,
    request: &Request,
    delivery: Option<&Delivery>,
    mut word: impl FnMut(&str, &Value) -> Result<Option<String>, E>,
) -> Result<String, E> {
    let options = request.options.iter().map(|(name, value)| {
        Ok((
            name.to_owned(),
            word(name, value)?.map_or(OptionValue::Switch(true), OptionValue::Text),
        ))
    });
    let (mut pieces, mut buffer, mut reuse) = (None, None, None);
    match delivery {
        Some(Delivery::Pieces(size)) => pieces = Some(*size),
        Some(Delivery::Buffer(size)) => buffer = Some(*size),
        Some(Delivery::Reused(earlier)) => {
            reuse = Some(earlier.iter().map(|message| hex::to_string(message)).collect())
        }
        None => {}
    }
    Ok(line(&RequestLine {
        pieces,
        buffer,
        reuse,
        version: VERSION,
        id: Some(id),
        codec: request.codec.id.to_owned(),
        direction: request.direction,
        options: options.collect::<Result<_, E>>()?,
        input: hex::to_string(&request.input),
    }))
}

/// The request's id, and the request or else the answer that it gets without more ado.
pub(crate) fn read_request(bytes: &[u8]) -> (Option<u64>, Result<Question, Answer>) {
    let malformed = |why: String| Answer::Crashed(format!("malformed request: {why}"));
    let line: RequestLine = match serde_json::from_slice(without_mark(bytes)) {
        Ok(line) => line,
        Err(error) => return (None, Err(malformed(error.to_string()))),
    };
    let mut options = Options::default();
    for (name, value) in line.options {
        match value {
            OptionValue::Switch(false) => {}
            OptionValue::Switch(true) => options.set(name, Value::On),
            OptionValue::Number(number) => options.set(name, Value::Text(number.to_string())),
            OptionValue::Text(text) => options.set(name, Value::Text(text)),
        }
    }
    let direction = line.direction;
    let codec = catalog::find(&line.codec).ok();
    let codec = codec
        .filter(|codec| options.iter().all(|(name, _)| codec.option(name, direction).is_some()));
    let earlier =
        line.reuse.map(|earlier| earlier.iter().map(|message| hex::parse(message)).collect());
    let data = hex::parse(&line.input).and_then(|input| Ok((input, earlier.transpose()?)));
    let request = match (codec, data) {
        _ if line.version != VERSION => {
            Err(malformed(format!("version {} is not version {VERSION}", line.version)))
        }
        (None, _) => Err(Answer::Unsupported),
        (_, Err(error)) => Err(malformed(error.to_string())),
        (Some(codec), Ok((input, earlier))) => {
            let sized = line.pieces.map(Delivery::Pieces).or(line.buffer.map(Delivery::Buffer));
            let request = Request::new(codec, direction, options, input);
            Ok(Question { request, delivery: sized.or(earlier.map(Delivery::Reused)) })
        }
    };
    (line.id, request)
}

pub(crate) fn write_reply(id: Option<u64>, answer: Answer, abilities: &[Ability]) -> String {
    let bare = ReplyLine { id, abilities: abilities.to_vec(), ..ReplyLine::default() };
    line(&match answer {
        Answer::Output(output) => ReplyLine { output: Some(hex::to_string(&output)), ..bare },
        Answer::Rejected(Rejection { message, kind, offset }) => {
            ReplyLine { rejected: Some(message), kind, offset, ..bare }
        }
        Answer::Crashed(how) => ReplyLine { crashed: Some(how), ..bare },
        Answer::Unsupported => ReplyLine { unsupported: true, ..bare },
    })
}

/// The answer, and any abilities that the child names with it. An error means that the child is
/// out of step, and must be replaced.
pub(crate) fn read_reply(id: u64, bytes: &[u8]) -> Result<(Answer, Vec<Ability>), String> {
    let malformed = |why: &dyn std::fmt::Display| {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        format!("its reply is malformed ({why}): {}", start.trim_end())
    };
    let reply: ReplyLine =
        serde_json::from_slice(without_mark(bytes)).map_err(|error| malformed(&error))?;
    if reply.id != Some(id) {
        return Err(malformed(&format_args!("expected id {id}")));
    }
    let answer = match (reply.output, reply.rejected, reply.crashed, reply.unsupported) {
        (Some(output), None, None, false) => {
            hex::parse(&output).map(Answer::Output).map_err(|error| malformed(&error))
        }
        (None, Some(message), None, false) => {
            Ok(Answer::Rejected(Rejection { message, kind: reply.kind, offset: reply.offset }))
        }
        (None, None, Some(how), false) => Ok(Answer::Crashed(how)),
        (None, None, None, true) => Ok(Answer::Unsupported),
        _ => Err(malformed(&"expected exactly one of output, rejected, crashed and unsupported")),
    };
    Ok((answer?, reply.abilities))
}

/// Some runtimes begin their standard output with a byte-order mark.
pub(super) fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line)
}
