//! `textpress map dump`.

use serde::Serialize;

use super::Inspected;
use crate::cli::Status;
use crate::cli::files::Destination;
use crate::codec::yudit::word::{is_harmless, text_of};
use crate::codec::yudit::{Entry, Map, Section};
use crate::pipeline::RunError;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inspected: Inspected,
    /// The form of the dump
    #[arg(long, value_enum, ignore_case = true, default_value = "mys")]
    format: Form,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Source that `map compile` and Yudit's mytool compile
    #[value(alias = "text")]
    Mys,
    /// Every key and result as an array of numbers
    Json,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let (map, _) = args.inspected.load()?;
    let dump = match args.format {
        Form::Mys => map.to_mys(),
        Form::Json => {
            let sections = map.sections();
            let json = MapJson::new(&map, &sections, |section| {
                section.entries().iter().map(EntryJson::from).collect::<Vec<_>>()
            });
            harmless_json(serde_json::to_string(&json))
        }
    };
    args.destination.print(dump).map(|()| Status::Success)
}

/// The same JSON, with an escape for each character that a terminal would obey or hide.
pub(super) fn harmless_json(json: serde_json::Result<String>) -> String {
    let json = json.expect("every key is a string");
    let mut harmless = String::with_capacity(json.len() + 1);
    for character in json.chars().chain(['\n']) {
        if character == '\n' || is_harmless(character) {
            harmless.push(character);
        } else {
            let escape = |unit: &u16| format!("\\u{unit:04x}");
            harmless.extend(character.encode_utf16(&mut [0; 2]).iter().map(escape));
        }
    }
    harmless
}

/// A map, in which `E` stands for the entries of a section: all of them, or their number.
#[derive(Serialize)]
pub(super) struct MapJson<E> {
    format: String,
    name: String,
    comment: String,
    r#type: Option<u32>,
    sections: Vec<SectionJson<E>>,
}

#[derive(Serialize)]
struct SectionJson<E> {
    name: String,
    comment: String,
    direction: String,
    key_bits: usize,
    result_bits: usize,
    states: Option<usize>,
    entries: E,
}

#[derive(Serialize)]
struct EntryJson<'a> {
    key: &'a [u32],
    consumed: usize,
    result: &'a [u32],
    comment: String,
}

impl<E> MapJson<E> {
    pub fn new<'a>(map: &Map, sections: &'a [Section], entries: impl Fn(&'a Section) -> E) -> Self {
        let section = |section: &'a Section| SectionJson {
            name: text_of(section.name().as_bytes()),
            comment: text_of(section.comment()),
            direction: section.direction().to_string(),
            key_bits: 8 * section.key_width().bytes(),
            result_bits: 8 * section.result_width().bytes(),
            states: section.machine_states(),
            entries: entries(section),
        };
        Self {
            format: map.format().to_string(),
            name: text_of(map.name.as_bytes()),
            comment: text_of(&map.comment),
            r#type: map.map_type().map(|map_type| map_type.0),
            sections: sections.iter().map(section).collect(),
        }
    }
}

impl<'a> From<&'a Entry> for EntryJson<'a> {
    fn from(entry: &'a Entry) -> Self {
        let (key, consumed, result) = (entry.key(), entry.consumed(), entry.result());
        Self { key, consumed, result, comment: text_of(entry.comment()) }
    }
}
