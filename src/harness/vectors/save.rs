//! Writes a case as a vector file that names no other file.

use super::{Case, Duty, Expectation, Manner, Stretch, VERSION};
use crate::codec::show;
use crate::harness::{Delivery, Request};
use crate::pipeline::{Options, Value};

type Keys = Vec<(&'static str, toml::Value)>;

pub(crate) fn write(case: &Case) -> String {
    let stretch = if let Manner::Stretched(stretch) = &case.manner { Some(stretch) } else { None };
    let mut keys: Keys = vec![
        ("id", case.id.as_str().into()),
        ("why", case.why.as_str().into()),
        ("clauses", case.clauses.clone().into()),
    ];
    keys.extend((!case.readings.is_empty()).then(|| ("readings", case.readings.clone().into())));
    keys.push(("origin", case.origin.name().into()));
    keys.extend(case.peer.as_deref().map(|peer| ("peer", peer.into())));
    keys.extend(case.note.as_deref().map(|note| ("note", note.into())));
    keys.extend(request(&case.request, stretch));
    keys.extend(expectation(case, stretch));
    keys.extend(case.may_reject.then(|| ("may-reject", true.into())));
    keys.extend(case.wide.then(|| ("wide", true.into())));
    match &case.manner {
        Manner::Delivered(way) => keys.push(delivery(way)),
        Manner::After(earlier) => {
            let earlier = earlier.iter().map(|one| {
                table(
                    request(&one.request, None)
                        .into_iter()
                        .chain(one.delivery.iter().map(delivery)),
                )
            });
            keys.push(("after", earlier.collect::<Vec<_>>().into()));
        }
        Manner::Whole | Manner::Stretched(_) => {}
    }
    let lines = keys.into_iter().map(|(key, value)| format!("{key} = {value}\n"));
    format!("version = {VERSION}\n\n[[case]]\n") + &lines.collect::<String>()
}

fn table(keys: impl IntoIterator<Item = (&'static str, toml::Value)>) -> toml::Value {
    keys.into_iter().map(|(key, value)| (key.to_owned(), value)).collect::<toml::Table>().into()
}

fn request(request: &Request, stretch: Option<&Stretch>) -> Keys {
    let mut keys: Keys = vec![
        ("codec", request.codec.id.into()),
        ("direction", request.direction.to_string().into()),
    ];
    keys.extend(
        (!request.options.is_empty()).then(|| ("options", write_options(&request.options))),
    );
    keys.push(("input", periodic(&request.input, stretch.map(|it| (&it.input, it.count)))));
    keys
}

fn expectation(case: &Case, stretch: Option<&Stretch>) -> Keys {
    let data = |bytes| periodic(bytes, stretch.map(|it| (&it.expected, it.count)));
    match &case.expectation {
        Expectation::Output(output) => vec![("output", data(output))],
        Expectation::DecodesTo { decoded, start } => {
            let is_input =
                *decoded == case.request.input && stretch.is_none_or(|it| it.input == it.expected);
            let outcome =
                if is_input { ("round-trip", true.into()) } else { ("decodes-to", data(decoded)) };
            [outcome]
                .into_iter()
                .chain((!start.is_empty()).then(|| ("starts-with", write_bytes(start))))
                .collect()
        }
        Expectation::Reject(refusal) => {
            let mut keys: Keys = vec![("kind", refusal.kind.as_str().into())];
            keys.extend(refusal.offset.map(|offset| ("offset", (offset as i64).into())));
            keys.extend((refusal.duty == Duty::Open).then(|| ("open", true.into())));
            keys.extend(
                refusal.meaning.as_deref().map(|meaning| ("meaning", write_bytes(meaning))),
            );
            vec![("reject", table(keys))]
        }
    }
}

fn delivery(delivery: &Delivery) -> (&'static str, toml::Value) {
    match delivery {
        Delivery::Pieces(size) => ("pieces", (*size as i64).into()),
        Delivery::Buffer(size) => ("buffer", (*size as i64).into()),
        Delivery::Reused(earlier) => {
            ("reuse", earlier.iter().map(|message| write_bytes(message)).collect::<Vec<_>>().into())
        }
    }
}

fn periodic(bytes: &[u8], period: Option<(&std::ops::Range<usize>, usize)>) -> toml::Value {
    let Some((unit, count)) = period else { return write_bytes(bytes) };
    let middle = table([
        ("hex", show::hex(&bytes[unit.clone()]).into()),
        ("stretch", (count as i64).into()),
    ]);
    vec![write_bytes(&bytes[..unit.start]), middle, write_bytes(&bytes[unit.end..])].into()
}

/// Text as a string where that is plain to read, and anything else as hex.
fn write_bytes(bytes: &[u8]) -> toml::Value {
    match str::from_utf8(bytes) {
        Ok(text) if text.chars().all(|c| c == ' ' || show::is_visible(c)) => text.into(),
        _ => write_hex(bytes),
    }
}

fn write_hex(bytes: &[u8]) -> toml::Value {
    toml::Table::from_iter([("hex".to_owned(), show::hex(bytes).into())]).into()
}

fn write_options(options: &Options) -> toml::Value {
    let entry = |(name, value): (&str, &Value)| {
        let value = match value {
            Value::On => true.into(),
            Value::Text(text) => text.as_str().into(),
            Value::File(content) => write_hex(content),
        };
        (name.to_owned(), value)
    };
    options.iter().map(entry).collect::<toml::Table>().into()
}
