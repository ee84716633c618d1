//! Yudit maps in the catalog.

mod convert;
mod examine;
pub(crate) mod generate;
pub(crate) mod locate;

use std::io::Read;

use crate::codec::yudit::{Error, Map, Settings, Unmapped};
use crate::pipeline;
use crate::pipeline::{
    Codec, Direction, Family, FileSource, Form, Generator, Items, OptionKind, OptionSpec, Options,
    RunError, Shape, Spelling,
};

/// The largest map that comes with Yudit has 603,415 bytes.
pub(crate) const DEFAULT_MAX_MAP: u64 = 16 << 20;

const MAP: OptionSpec = OptionSpec {
    name: "map",
    kind: OptionKind::File("FILE_OR_NAME"),
    directions: Direction::BOTH,
    help: "A .my file, or the name of a map that Yudit has installed",
};
const UNMAPPED: OptionSpec = OptionSpec {
    name: "unmapped",
    kind: OptionKind::Choice(&["error", "pass", "replace", "skip"]),
    directions: Direction::BOTH,
    help: "What to do with input that the map lacks; pass does as uniconv does [default: error]",
};
const MAX_MAP: OptionSpec = OptionSpec {
    name: "max-map",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most bytes of a map [default: 16MiB]",
};
const MAX_MATCH: OptionSpec = OptionSpec {
    name: "max-match",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most words that one lookup in a map may read or write [default: 1024]",
};

pub(super) const FAMILY: Family = Family {
    name: "yudit",
    title: "Yudit maps",
    codecs: &[Codec {
        id: "yudit",
        summary: "A charset or a keyboard map, given as one of Yudit's .my files",
        options: &[MAP, UNMAPPED, MAX_MAP, MAX_MATCH],
        shape: |_| Shape { plain: Form::Text, encoded: Form::Bytes, items: Items::Whole },
        spelling: Spelling::Unique,
        examiner: &examine::Yudit,
        prepare: convert::prepare,
        generator: Generator { options: generate::options, input: generate::input },
    }],
};

/// A map, and the file that it was read from.
pub(crate) struct Loaded {
    pub file: Vec<u8>,
    pub map: Map,
}

impl Loaded {
    /// `label` says which map is meant if it is damaged.
    pub fn parse(file: Vec<u8>, label: &str) -> Result<Self, RunError> {
        match Map::read(&file) {
            Ok(map) => Ok(Self { file, map }),
            Err(error) => Err(hinted(error).within(label)),
        }
    }

    fn from_options(options: &Options) -> Result<Self, RunError> {
        let limit = options.number(&MAX_MAP).unwrap_or(DEFAULT_MAX_MAP);
        match options.file(&MAP) {
            None => Err(RunError::usage("yudit needs --map with a .my file or the name of a map")),
            Some(FileSource::Carried(file)) => {
                Self::parse(read_within(file, limit, "the map")?, "the map")
            }
            Some(FileSource::Named(name)) => {
                let (label, file) = locate::read(name, limit)?;
                Self::parse(file, &label)
            }
        }
    }
}

/// All of a map or of its source, unless that is more than `limit` bytes.
pub(crate) fn read_within(input: impl Read, limit: u64, label: &str) -> Result<Vec<u8>, RunError> {
    pipeline::read_whole(input, limit, label, || too_large(label, limit))
}

pub(crate) fn too_large(label: &str, limit: u64) -> RunError {
    let message = format!("{label} passes the limit of {limit} bytes");
    RunError::beyond_us("map-limit", None, message).hint("raise it with --max-map")
}

fn settings(options: &Options) -> Settings {
    let settings = Settings::default().unmapped(match options.choice(&UNMAPPED) {
        Some("pass") => Unmapped::Pass,
        Some("replace") => Unmapped::Replace,
        Some("skip") => Unmapped::Skip,
        _ => Unmapped::Error,
    });
    options.number(&MAX_MATCH).map_or(settings, |words| settings.max_match(words))
}

fn could_start_a_source(start: &[u8]) -> bool {
    start.first().is_some_and(|byte| byte.is_ascii_whitespace() || !byte.is_ascii_control())
        && !start.starts_with(b"YUDIT")
}

/// The fault, with the flag that gets round it.
pub(crate) fn hinted(error: Error) -> RunError {
    let hint = match error {
        Error::BadMagic { ref found } if could_start_a_source(found) => {
            "`textpress map compile` makes a map from its source"
        }
        Error::Unmapped { .. } | Error::TruncatedCode { .. } | Error::CodeTooWide { .. } => {
            "to go on past it, give --unmapped pass, replace or skip"
        }
        Error::NotUnicode { .. } => "to go on past it, give --unmapped replace or skip",
        Error::MatchLimit { .. } => "raise it with --max-match",
        Error::MapLimit { .. } | Error::MachineLimit { .. } => "raise it with --max-map",
        Error::NotUtf8 { .. } => "name the source's encoding with --text-encoding",
        Error::NotUmap { .. } => "--format nton can",
        _ => return error.into(),
    };
    RunError::from(error).hint(hint)
}
