//! One vector file, read and written.

use serde::Deserialize;

use super::data::{self, DataReader};
use super::{Case, Duty, Expectation, Origin, Refusal, VERSION};
use crate::catalog::{self, Direction, Fault};
use crate::harness::Request;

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

pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    data: &mut DataReader<'_>,
) -> Result<Vec<Case>, Fault> {
    let mut file: File = catalog::parse_toml(bytes, VERSION).map_err(|fault| fault.within(name))?;
    let entries = std::mem::take(&mut file.cases);
    let case = |entry: Entry| {
        let place = format!("{name}: case {:?}", entry.id);
        let case = entry.into_case(name, &file, data);
        case.map_err(|message| Fault::invalid("malformed-file", None, message).within(place))
    };
    entries.into_iter().map(case).collect()
}

impl Entry {
    fn into_case(self, name: &str, file: &File, data: &mut DataReader<'_>) -> Result<Case, String> {
        let codec = self.codec.as_ref().or(file.codec.as_ref()).ok_or("`codec` is missing")?;
        let codec = catalog::find(codec).map_err(|fault| fault.message)?;
        let direction = self.direction.or(file.direction).ok_or("`direction` is missing")?;
        let options = data.options(&self.options)?;
        codec.check_options(direction, &options).map_err(|fault| fault.message)?;
        let mut bytes =
            |key: &str, value| data.bytes(value).map_err(|error| format!("{key}: {error}"));
        let input = bytes("input", &self.input)?;
        let start = self
            .starts_with
            .as_ref()
            .map_or(Ok(Vec::new()), |start| bytes("starts-with", start))?;
        let expectation = match (&self.output, self.round_trip, &self.decodes_to, self.reject) {
            (Some(output), false, None, None) => Expectation::Output(bytes("output", output)?),
            (None, true, None, None) => Expectation::DecodesTo { decoded: input.clone(), start },
            (None, false, Some(decoded), None) => {
                Expectation::DecodesTo { decoded: bytes("decodes-to", decoded)?, start }
            }
            (None, false, None, Some(Reject { kind, offset, open, meaning })) => {
                Expectation::Reject(Refusal {
                    kind,
                    offset,
                    duty: if open { Duty::Open } else { Duty::Required },
                    meaning: meaning.as_ref().map(|data| bytes("meaning", data)).transpose()?,
                })
            }
            _ => {
                return Err(
                    "expected exactly one of `output`, `round-trip`, `decodes-to` and `reject`"
                        .into(),
                );
            }
        };
        let is_decoded = matches!(expectation, Expectation::DecodesTo { .. });
        if self.starts_with.is_some() && !is_decoded {
            return Err("`starts-with` goes with `round-trip` or `decodes-to`".into());
        }
        if direction == Direction::Decode && is_decoded {
            return Err("only an encoder can be judged by decoding its output".into());
        }
        let origin = self.origin.or(file.origin).ok_or("`origin` is missing")?;
        Ok(Case {
            id: self.id,
            why: self.why,
            clauses: self.clauses,
            readings: self.readings,
            origin,
            peer: self.peer.or(file.peer.clone().filter(|_| origin == Origin::Peer)),
            note: self.note,
            request: Request { codec, direction, options, input },
            expectation,
            may_reject: self.may_reject,
            wide: self.wide,
            file: name.to_owned(),
        })
    }
}

/// A file that holds one case and names no other file.
pub(crate) fn write(case: &Case) -> String {
    let request = &case.request;
    let outcome = match &case.expectation {
        Expectation::Output(output) => ("output", data::write_bytes(output)),
        Expectation::DecodesTo { decoded, .. } if *decoded == request.input => {
            ("round-trip", true.into())
        }
        Expectation::DecodesTo { decoded, .. } => ("decodes-to", data::write_bytes(decoded)),
        Expectation::Reject(refusal) => {
            let mut table =
                toml::Table::from_iter([("kind".to_owned(), refusal.kind.as_str().into())]);
            table
                .extend(refusal.offset.map(|offset| ("offset".to_owned(), (offset as i64).into())));
            table.extend((refusal.duty == Duty::Open).then(|| ("open".to_owned(), true.into())));
            ("reject", table.into())
        }
    };
    let entries = [
        Some(("id", case.id.as_str().into())),
        Some(("why", case.why.as_str().into())),
        Some(("clauses", case.clauses.clone().into())),
        (!case.readings.is_empty()).then(|| ("readings", case.readings.clone().into())),
        Some(("origin", case.origin.name().into())),
        case.peer.as_deref().map(|peer| ("peer", peer.into())),
        case.note.as_deref().map(|note| ("note", note.into())),
        Some(("codec", request.codec.id.into())),
        Some(("direction", request.direction.to_string().into())),
        (!request.options.is_empty()).then(|| ("options", data::write_options(&request.options))),
        Some(("input", data::write_bytes(&request.input))),
        Some(outcome),
        match &case.expectation {
            Expectation::DecodesTo { start, .. } if !start.is_empty() => {
                Some(("starts-with", data::write_bytes(start)))
            }
            _ => None,
        },
    ];
    let lines = entries
        .into_iter()
        .flatten()
        .map(|(key, value): (_, toml::Value)| format!("{key} = {value}\n"));
    format!("version = {VERSION}\n\n[[case]]\n") + &lines.collect::<String>()
}
