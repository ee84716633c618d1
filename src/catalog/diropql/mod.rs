//! diropql, diropqlz and their stages in the catalog.

mod examine;
pub(crate) mod generate;
mod notation;
mod programs;
mod spill;
mod stages;
mod text;
mod words;

use super::generate::no_options;
use crate::pipeline::{
    Codec, Direction, Family, Form, Generator, Items, OptionKind, OptionSpec, Options, Shape,
    Spelling,
};
#[cfg(feature = "cli")]
use crate::pipeline::{Conversion, RunError};

const OVERFLOW: OptionSpec = OptionSpec {
    name: "overflow",
    kind: OptionKind::Choice(&["clamp", "wrap"]),
    directions: &[Direction::Decode],
    help: "What a cell does past 0 and 255 [default: clamp]",
};
const MAX_STEPS: OptionSpec = OptionSpec {
    name: "max-steps",
    kind: OptionKind::Number,
    directions: &[Direction::Decode],
    help: "The most commands that a program may carry out [default: 1e12]",
};
const MAX_OUTPUT: OptionSpec = OptionSpec {
    name: "max-output",
    kind: OptionKind::Number,
    directions: &[Direction::Decode],
    help: "The most bytes that the input may expand to [default: 256MiB]",
};
const MAX_COMMANDS: OptionSpec = OptionSpec {
    name: "max-commands",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most commands that a diropqlz file may hold [default: 134217728]",
};
const LENIENT: OptionSpec = OptionSpec {
    name: "lenient",
    kind: OptionKind::Switch,
    directions: &[Direction::Decode],
    help: "Also read the dialects length-in-bits, pad-8 and final-2, and warn of each one met",
};
const ALPHABET: OptionSpec = OptionSpec {
    name: "alphabet",
    kind: OptionKind::Text("BYTES"),
    directions: Direction::BOTH,
    help: r"The list to start from, such as '\0dilopqr' [default: all 256 bytes]",
};
const NUMBERS: OptionSpec = OptionSpec {
    name: "numbers",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "The plain side is a list of numbers, as the stage before writes it, and not bytes",
};
const CODES: OptionSpec = OptionSpec {
    name: "codes",
    kind: OptionKind::Choice(&["canonical", "tree"]),
    directions: &[Direction::Encode],
    help: "Which codewords to write [default: canonical]",
};

const DIROPQL: Codec = Codec {
    id: "diropql",
    summary: "Bytes as a program that prints them; decoding runs the program",
    options: &[OVERFLOW, MAX_STEPS, MAX_OUTPUT],
    shape,
    spelling: Spelling::Free,
    examiner: &examine::Diropql,
    prepare: programs::diropql,
    generator: Generator { options: no_options, input: generate::diropql },
};

pub(super) const FAMILY: Family = Family {
    name: "diropql",
    title: "diropql and diropqlz",
    codecs: &[
        DIROPQL,
        Codec {
            id: "diropqlz",
            summary: "A diropql program as a compressed file",
            options: &[LENIENT, MAX_COMMANDS],
            shape: |_| between(Form::Notation),
            spelling: Spelling::Free,
            examiner: &examine::Diropql,
            prepare: programs::diropqlz,
            generator: Generator { options: no_options, input: generate::diropqlz },
        },
        Codec {
            id: "diropqlz-text",
            summary: "Bytes as a compressed program that prints them; decoding runs the file",
            options: RUN_OPTIONS,
            shape,
            spelling: Spelling::Free,
            examiner: &examine::Diropql,
            prepare: text::diropqlz_text,
            generator: Generator { options: no_options, input: generate::text },
        },
        Codec {
            id: "bwt",
            summary: "Stage 1 of diropqlz: the Burrows-Wheeler transform",
            options: &[],
            shape,
            spelling: Spelling::Unique,
            examiner: &examine::Diropql,
            prepare: stages::bwt,
            generator: Generator { options: no_options, input: generate::bwt },
        },
        Codec {
            id: "mtf",
            summary: "Stage 2 of diropqlz: the move-to-front transform",
            options: &[ALPHABET],
            shape,
            spelling: Spelling::Unique,
            examiner: &examine::Diropql,
            prepare: stages::mtf,
            generator: Generator { options: no_options, input: generate::mtf },
        },
        Codec {
            id: "rle",
            summary: "Stage 3 of diropqlz: run-length encoding of zeros",
            options: &[NUMBERS, MAX_OUTPUT],
            shape,
            spelling: Spelling::Unique,
            examiner: &examine::Diropql,
            prepare: stages::rle,
            generator: Generator { options: no_options, input: generate::rle },
        },
        Codec {
            id: "huffman",
            summary: "Stage 4 of diropqlz: Huffman encoding",
            options: &[NUMBERS, CODES],
            shape,
            spelling: Spelling::Free,
            examiner: &examine::Diropql,
            prepare: stages::huffman,
            generator: Generator { options: no_options, input: generate::huffman },
        },
        Codec {
            id: "diropqlz-header",
            summary: "Stage 5 of diropqlz: the header, and the payload packed behind it",
            options: &[],
            shape: |_| Shape { plain: Form::Notation, encoded: Form::Bytes, items: Items::Whole },
            spelling: Spelling::Unique,
            examiner: &examine::Diropql,
            prepare: stages::header,
            generator: Generator { options: no_options, input: generate::header },
        },
        Codec {
            id: "base85",
            summary: "Stage 6 of diropqlz: Base85 with the alphabet of RFC 1924",
            options: &[],
            shape,
            spelling: Spelling::Unique,
            examiner: &examine::Diropql,
            prepare: stages::base85,
            generator: Generator { options: no_options, input: generate::base85 },
        },
    ],
};

pub(crate) const RUN_OPTIONS: &[OptionSpec] =
    &[OVERFLOW, MAX_STEPS, MAX_OUTPUT, LENIENT, MAX_COMMANDS];

/// What `textpress run` does: decodes `diropql`, after `diropqlz` if the input is such a file.
#[cfg(feature = "cli")]
pub(crate) fn runner(options: &Options) -> Result<Conversion, RunError> {
    let either = Codec { options: RUN_OPTIONS, prepare: programs::run, ..DIROPQL };
    Conversion::new(&either, Direction::Decode, options)
}

fn shape(options: &Options) -> Shape {
    between(if options.has(&NUMBERS) { Form::Notation } else { Form::Bytes })
}

fn between(plain: Form) -> Shape {
    Shape { plain, encoded: Form::Notation, items: Items::Whole }
}
