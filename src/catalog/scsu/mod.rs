//! SCSU in the catalog.

mod convert;
pub(crate) mod dump;
mod examine;
pub(crate) mod generate;

use crate::codec::scsu::Dialect;
use crate::pipeline::{
    Codec, Direction, Family, Form, Generator, Items, OptionKind, OptionSpec, Shape, Spelling,
};

const BEST: OptionSpec = OptionSpec {
    name: "best",
    kind: OptionKind::Switch,
    directions: &[Direction::Encode],
    help: "Search for a smaller encoding, far more slowly",
};
const LOSSY: OptionSpec = OptionSpec {
    name: "lossy",
    kind: OptionKind::Switch,
    directions: &[Direction::Decode],
    help: "Write U+FFFD for bad input, and report how often",
};
const PADDED: OptionSpec = OptionSpec {
    name: "padded",
    kind: OptionKind::Switch,
    directions: &[Direction::Decode],
    help: "Ignore a last byte of 01 or 10 with which SQL Server pads a value",
};
const OD: OptionSpec = OptionSpec {
    name: "od",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "Read and write decimal dumps, as `od -A x -t u1` prints them",
};

pub(super) const FAMILY: Family = Family {
    name: "scsu",
    title: "SCSU",
    codecs: &[
        Codec {
            id: "scsu",
            summary: "Unicode compression: all of UTS #6",
            options: &[BEST, LOSSY, PADDED],
            shape: |_| Shape { plain: Form::ExactText, encoded: Form::Bytes, items: Items::Whole },
            spelling: Spelling::Free,
            examiner: &examine::Scsu,
            prepare: |direction, options| {
                Ok(convert::prepare(Dialect::Standard, direction, options))
            },
            generator: Generator {
                options: super::generate::no_options,
                input: |u, direction, options| {
                    generate::input(u, Dialect::Standard, direction, options)
                },
            },
        },
        Codec {
            id: "scsu-lines",
            summary: "The subset of SCSU that resets at each line feed; decodes to UTF-16LE",
            options: &[BEST, LOSSY, OD],
            shape: |options| match options.has(&OD) {
                true => {
                    Shape { plain: Form::Notation, encoded: Form::Notation, items: Items::Whole }
                }
                false => {
                    Shape { plain: Form::ExactUtf16, encoded: Form::Bytes, items: Items::Whole }
                }
            },
            spelling: Spelling::Free,
            examiner: &examine::Scsu,
            prepare: |direction, options| Ok(convert::prepare(Dialect::Lines, direction, options)),
            generator: Generator {
                options: super::generate::no_options,
                input: |u, direction, options| {
                    generate::input(u, Dialect::Lines, direction, options)
                },
            },
        },
    ],
};
