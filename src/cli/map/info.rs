//! `textpress map info`.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

use super::Inspected;
use super::dump::{MapJson, harmless_json};
use crate::catalog::yudit;
use crate::cli::files::Destination;
use crate::cli::{Status, TextOrJson, codec_args};
use crate::codec::yudit::word::text_of;
use crate::codec::yudit::{Map, Oddity, Section, Settings};
use crate::harness::report::table::table;
use crate::harness::report::{HEADING, Palette, inert};
use crate::pipeline::RunError;

/// How many oddities of one kind are listed without `--all`.
const LISTED: usize = 10;
/// The most characters in the last column, where one long entry may stand in every row.
const LAST_COLUMN: usize = 90;
/// A longer list is set in several tables, as laying one out takes much memory for each row.
const TABLE_ROWS: usize = 10_000;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inspected: Inspected,
    /// List every oddity, not only the first ten of each kind
    #[arg(long)]
    all: bool,
    /// The form of the description
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: TextOrJson,
    /// The most words that one lookup in the map may read or write
    #[arg(long, value_name = "N", value_parser = codec_args::limit, default_value_t = Settings::default().max_match as u64)]
    max_match: u64,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Serialize)]
struct InfoJson<'a> {
    #[serde(flatten)]
    map: MapJson<usize>,
    #[serde(rename = "findings")]
    oddities: Vec<OddityJson<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum OddityJson<'a> {
    DuplicateKey { section: usize, entry: usize, winner: usize },
    NoRoundTrip { section: usize, entry: usize, returns: &'a [u32] },
    WrongMachine { section: usize, state: usize, nibble: u8 },
}

impl<'a> From<&'a Oddity> for OddityJson<'a> {
    fn from(oddity: &'a Oddity) -> Self {
        match *oddity {
            Oddity::DuplicateKey { section, entry, winner } => {
                Self::DuplicateKey { section, entry, winner }
            }
            Oddity::NoRoundTrip { section, entry, ref returns } => {
                Self::NoRoundTrip { section, entry, returns }
            }
            Oddity::WrongMachine { section, state, nibble } => {
                Self::WrongMachine { section, state, nibble }
            }
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let (map, label) = args.inspected.load()?;
    let oddities =
        map.audit(&Settings::default().max_match(args.max_match)).map_err(yudit::hinted)?;
    let sections = map.sections();
    match args.format {
        TextOrJson::Text => {
            let (palette, most) =
                (args.destination.palette(), if args.all { usize::MAX } else { LISTED });
            let lines = [
                header(&map, &label),
                overview(&sections, palette),
                listed(&oddities, &sections, most, palette),
            ];
            args.destination.print_lines(lines.into_iter().flatten().collect::<Vec<_>>())?;
        }
        TextOrJson::Json => {
            let map = MapJson::new(&map, &sections, |section| section.entries().len());
            let oddities = oddities.iter().map(OddityJson::from).collect();
            let json = serde_json::to_string_pretty(&InfoJson { map, oddities });
            args.destination.print(harmless_json(json))?;
        }
    }
    let is_damage = |oddity: &Oddity| matches!(oddity, Oddity::WrongMachine { .. });
    Ok(if oddities.iter().any(is_damage) { Status::Failure } else { Status::Success })
}

fn header(map: &Map, label: &str) -> Vec<String> {
    let mut fields = vec![
        ("file", label.to_owned()),
        ("format", map.format().to_string()),
        ("name", map.name.to_string()),
    ];
    fields.extend(map.map_type().map(|map_type| ("type", map_type.to_string())));
    let comment = text_of(&map.comment);
    fields.extend(
        comment
            .lines()
            .enumerate()
            .map(|(number, line)| (if number == 0 { "comment" } else { "" }, line.to_owned())),
    );
    fields
        .iter()
        .map(|(name, value)| format!("{name:9}{}", inert(value.trim())).trim_end().to_owned())
        .chain([String::new()])
        .collect()
}

fn overview(sections: &[Section], palette: Palette) -> Vec<String> {
    let row = |(number, section): (usize, &Section)| {
        vec![
            number.to_string(),
            section.name().to_string().trim().to_owned(),
            section.direction().to_string(),
            section.key_width().to_string(),
            section.result_width().to_string(),
            section.entries().len().to_string(),
            section.machine_states().map_or("none".to_owned(), |states| format!("{states} states")),
        ]
    };
    let rows: Vec<_> = sections.iter().enumerate().map(row).collect();
    table(
        &["section", "name", "direction", "keys", "results", "entries", "machine"],
        &rows,
        palette,
    )
}

/// A table for each kind of oddity, of at most `most` rows.
fn listed(oddities: &[Oddity], sections: &[Section], most: usize, palette: Palette) -> Vec<String> {
    let mut kinds = [
        ("duplicate keys", ["section", "never matches", "because of"], Vec::new()),
        ("entries that do not come back", ["section", "entry", "comes back as"], Vec::new()),
        ("wrong state machines", ["section", "state", "nibble"], Vec::new()),
    ];
    for oddity in oddities {
        let kind = match oddity {
            Oddity::DuplicateKey { .. } => 0,
            Oddity::NoRoundTrip { .. } => 1,
            Oddity::WrongMachine { .. } => 2,
        };
        kinds[kind].2.push(oddity);
    }
    let mut lines = Vec::new();
    for (title, columns, found) in kinds.iter().filter(|(.., found)| !found.is_empty()) {
        lines.extend([
            String::new(),
            palette.paint(HEADING, format_args!("{title}: {}", found.len())),
        ]);
        for page in found[..most.min(found.len())].chunks(TABLE_ROWS) {
            let rows: Vec<_> = page.iter().map(|oddity| row(oddity, sections)).collect();
            lines.extend(table(columns, &rows, palette).iter().map(|line| format!("  {line}")));
        }
        if found.len() > most {
            lines.push(format!("  and {} more; --all lists them", found.len() - most));
        }
    }
    lines
}

fn row(oddity: &Oddity, sections: &[Section]) -> Vec<String> {
    let shown =
        |section: usize, entry: usize| sections[section].show(&sections[section].entries()[entry]);
    match *oddity {
        Oddity::DuplicateKey { section, entry, winner } => {
            vec![
                section.to_string(),
                shown(section, entry).to_string(),
                shortened(shown(section, winner)),
            ]
        }
        Oddity::NoRoundTrip { section, entry, ref returns } => {
            let returns =
                sections[section].key_width().spell(returns).collect::<Vec<_>>().join(" ");
            vec![
                section.to_string(),
                shown(section, entry).to_string(),
                if returns.is_empty() { "nothing".to_owned() } else { shortened(returns) },
            ]
        }
        Oddity::WrongMachine { section, state, nibble } => {
            vec![section.to_string(), state.to_string(), format!("{nibble:X}")]
        }
    }
}

/// Only as much of `cell` is formatted as is shown. It is ASCII, so it can be cut anywhere.
fn shortened(cell: impl Display) -> String {
    let mut start = io::Cursor::new([0; LAST_COLUMN]);
    let ending = if write!(start, "{cell}").is_ok() { "" } else { "..." };
    let start = &start.get_ref()[..start.position() as usize];
    format!("{}{ending}", String::from_utf8_lossy(start))
}
