//! The cases as plain JSON, for those who will never run our binary.

use serde_json::{Map, Value as Json, json};

use super::{Case, Duty, Expectation, Manner, Question, Stretch, VERSION};
use crate::catalog::FAMILIES;
use crate::harness::{Delivery, Suite};
use crate::input::hex;
use crate::pipeline::{Options, Value};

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
        "cases": suite.cases.iter().map(|case| export_case(case, suite)).collect::<Json>(),
    })
}

fn export_case(case: &Case, suite: &Suite) -> Json {
    let mut entry = json!({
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
        "level": suite.level_of(case),
        "may_reject": case.may_reject,
        "wide": case.wide,
    });
    add_manner(&mut entry, &case.manner);
    entry
}

/// Adds the fields that say how a request is put.
pub(crate) fn add_manner(entry: &mut Json, manner: &Manner) {
    match manner {
        Manner::Whole => {}
        Manner::Stretched(Stretch { input, expected, count }) => {
            entry["stretch"] = json!({ "input": [input.start, input.end], "expect": [expected.start, expected.end], "count": count });
        }
        Manner::Delivered(Delivery::Pieces(size)) => entry["pieces"] = json!(size),
        Manner::Delivered(Delivery::Buffer(size)) => entry["buffer"] = json!(size),
        Manner::Delivered(Delivery::Reused(earlier)) => {
            entry["reuse"] = earlier.iter().map(|message| hex::to_string(message)).collect();
        }
        Manner::After(earlier) => {
            entry["after"] = earlier.iter().map(|one| question(one)).collect()
        }
    }
}

pub(crate) fn question(Question { request, delivery }: &Question) -> Json {
    let mut entry = json!({
        "codec": request.codec.id,
        "direction": request.direction,
        "options": options(&request.options),
        "input": hex::to_string(&request.input),
    });
    add_manner(&mut entry, &delivery.clone().map_or(Manner::Whole, Manner::Delivered));
    entry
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
            "meaning": refusal.meaning.as_deref().map(hex::to_string),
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
