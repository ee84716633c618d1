//! The cases as plain JSON, for those who will never run our binary.

use serde_json::{Map, Value as Json, json};

use super::{Case, Duty, Expectation, VERSION};
use crate::catalog::{FAMILIES, Options, Value};
use crate::harness::Suite;
use crate::input::hex;

pub(crate) const SCHEMA: &str = include_str!("export.schema.json");

pub(crate) fn export(suite: &Suite) -> Json {
    let present = FAMILIES
        .iter()
        .filter(|family| suite.cases.iter().any(|case| case.family() == family.name));
    let families = present.map(|family| {
        let readings: Vec<_> =
            suite.books_of(family.name).take(1).flat_map(|book| &book.readings).collect();
        let clauses: Vec<_> = suite.clauses_of(family.name).collect();
        json!({ "name": family.name, "clauses": clauses, "readings": readings })
    });
    json!({
        "version": VERSION,
        "families": families.collect::<Json>(),
        "cases": suite.cases.iter().map(|case| export_case(case)).collect::<Json>(),
    })
}

fn export_case(case: &Case) -> Json {
    json!({
        "id": case.id,
        "family": case.family(),
        "codec": case.request.codec.id,
        "direction": case.request.direction,
        "options": options(&case.request.options),
        "why": case.why,
        "clauses": case.clauses,
        "readings": case.readings,
        "origin": case.origin,
        "peer": case.peer,
        "note": case.note,
        "input": hex::to_string(&case.request.input),
        "expect": expectation(&case.expectation),
    })
}

pub(crate) fn expectation(expectation: &Expectation) -> Json {
    match expectation {
        Expectation::Output(bytes) => json!({ "type": "output", "hex": hex::to_string(bytes) }),
        Expectation::DecodesTo { decoded, start } => {
            json!({ "type": "decodes-to", "hex": hex::to_string(decoded), "starts_with": hex::to_string(start) })
        }
        Expectation::Reject(refusal) => json!({
            "type": "reject",
            "kind": refusal.kind,
            "offset": refusal.offset,
            "open": refusal.duty == Duty::Open,
        }),
    }
}

pub(crate) fn options(options: &Options) -> Map<String, Json> {
    let entry = |(name, value): (&str, &Value)| {
        let value = match value {
            Value::On => json!(true),
            Value::Text(text) => json!(text),
            Value::File(content) => json!({ "hex": hex::to_string(content) }),
        };
        (name.to_owned(), value)
    };
    options.iter().map(entry).collect()
}
