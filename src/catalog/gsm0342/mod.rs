//! GSM 03.42 in the catalog: the whole codec, and each processor alone.

mod convert;
mod examine;
pub(crate) mod generate;
mod notation;
mod setup;
mod stages;

use super::{
    Codec, Direction, Family, Form, Generator, Items, OptionKind, OptionSpec, Options, Shape,
    Spelling,
};
use crate::codec::gsm0342::Charset;
use stages::Stage;

const ENCODE: &[Direction] = &[Direction::Encode];

const LANGUAGE: OptionSpec = OptionSpec {
    name: "language",
    kind: OptionKind::Text("NAME"),
    directions: ENCODE,
    help: "The language whose parameters to use, by name or number [default: unspecified, or \
           english with --keywords, --groups or --punctuation]",
};
const CHARSET: OptionSpec = OptionSpec {
    name: "charset",
    kind: OptionKind::Choice(&Charset::NAMES),
    directions: ENCODE,
    help: "The character set to compress in [default: that of the language]",
};
const KEYWORDS: OptionSpec = OptionSpec {
    name: "keywords",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Replace words of the language's dictionary",
};
const GROUPS: OptionSpec = OptionSpec {
    name: "groups",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Fold runs of capitals, digits and signs onto small letters",
};
const PUNCTUATION: OptionSpec = OptionSpec {
    name: "punctuation",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Drop the spaces, capitals and full stop that sentences imply, which may change the text",
};
const HUFFMAN: OptionSpec = OptionSpec {
    name: "huffman",
    kind: OptionKind::Number,
    directions: ENCODE,
    help: "The ID of the Huffman initialization; 0 is untrained [default: that of the language]",
};
const HEADER: OptionSpec = OptionSpec {
    name: "header",
    kind: OptionKind::Text("HEX"),
    directions: ENCODE,
    help: "Use exactly this compression header",
};
const BEST: OptionSpec = OptionSpec {
    name: "best",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Try every mode, and write the shortest stream that decodes to exactly the input",
};
const PARAMETERS: OptionSpec = OptionSpec {
    name: "parameters",
    kind: OptionKind::File("FILE"),
    directions: Direction::BOTH,
    help: "A TOML file that adds or completes parameter sets",
};
const MAX_PARAMETERS: OptionSpec = OptionSpec {
    name: "max-parameters",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most bytes of a parameter file [default: 1MiB]",
};
const MAX_HEADER: OptionSpec = OptionSpec {
    name: "max-header",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most octets of a compression header [default: 256]",
};
const MAX_CHARACTERS: OptionSpec = OptionSpec {
    name: "max-characters",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most characters of a message [default: 16777216]",
};
const MAX_MODES: OptionSpec = OptionSpec {
    name: "max-modes",
    kind: OptionKind::Number,
    directions: ENCODE,
    help: "The most modes that --best tries [default: 10000]",
};

// A stage's data has no header, so decoding it needs to be told as much as encoding.
const STAGE_HEADER: OptionSpec = OptionSpec { directions: Direction::BOTH, ..HEADER };
const STAGE_CHARSET: OptionSpec = OptionSpec {
    directions: Direction::BOTH,
    help: "The character set of the values [default: gsm]",
    ..CHARSET
};
const CASE: OptionSpec = OptionSpec {
    name: "case",
    kind: OptionKind::Choice(&["lower", "upper"]),
    directions: Direction::BOTH,
    help: "Convert letters to this case within the character set",
};

const STAGE_OPTIONS: &[OptionSpec] =
    &[STAGE_HEADER, PARAMETERS, MAX_PARAMETERS, MAX_HEADER, MAX_CHARACTERS];

const fn shape(plain: Form, encoded: Form) -> Shape {
    Shape { plain, encoded, items: Items::Whole }
}

/// A message is text, unless the options choose binary data.
fn message(options: &Options) -> Form {
    let named = setup::exact_header(options).ok().flatten().and_then(|(_, header)| header.charset);
    match named.or(setup::charset(options)) {
        Some(Charset::Binary) => Form::Bytes,
        _ => Form::Text,
    }
}

/// A processor whose parameters come from a header.
macro_rules! stage {
    ($stage:expr, $id:literal, $summary:literal, $shape:expr) => {
        Codec {
            id: $id,
            summary: $summary,
            options: STAGE_OPTIONS,
            shape: $shape,
            spelling: Spelling::Unique,
            prepare: |direction, options| $stage.prepare(direction, options),
            generator: Generator {
                options: super::generate::no_options,
                input: |u, direction, options| generate::stage(u, $stage, direction, options),
            },
        }
    };
}

pub(super) const FAMILY: Family = Family {
    name: "gsm0342",
    title: "GSM 03.42",
    examiner: &examine::Gsm0342,
    codecs: &[
        Codec {
            id: "gsm0342",
            summary: "Compression of text messages: all of GSM 03.42",
            options: &[
                LANGUAGE,
                CHARSET,
                KEYWORDS,
                GROUPS,
                PUNCTUATION,
                HUFFMAN,
                HEADER,
                BEST,
                PARAMETERS,
                MAX_PARAMETERS,
                MAX_HEADER,
                MAX_CHARACTERS,
                MAX_MODES,
            ],
            shape: |options| shape(message(options), Form::Bytes),
            spelling: Spelling::Free,
            prepare: convert::prepare,
            generator: Generator { options: generate::options, input: generate::input },
        },
        Codec {
            id: "gsm0342-header",
            summary: "A stage of gsm0342: a header's fields and its octets",
            options: &[MAX_HEADER],
            shape: |_| shape(Form::Notation, Form::Bytes),
            spelling: Spelling::Free,
            prepare: stages::header,
            generator: Generator { options: super::generate::no_options, input: generate::header },
        },
        Codec {
            id: "gsm0342-charset",
            summary: "A stage of gsm0342: character set and case conversion",
            options: &[STAGE_CHARSET, CASE, MAX_CHARACTERS],
            shape: |options| shape(message(options), Form::Bytes),
            spelling: Spelling::Unique,
            prepare: stages::charset,
            generator: Generator { options: generate::charset_options, input: generate::charset },
        },
        stage!(
            Stage::Punctuation,
            "gsm0342-punctuation",
            "A stage of gsm0342: text without what its sentences imply (lossy)",
            |options| shape(message(options), message(options))
        ),
        stage!(
            Stage::Keywords,
            "gsm0342-keywords",
            "A stage of gsm0342: text as characters and keyword matches",
            |options| shape(message(options), Form::Notation)
        ),
        stage!(
            Stage::Ucs2,
            "gsm0342-ucs2",
            "A stage of gsm0342: text as low octets and row changes",
            |options| shape(message(options), Form::Notation)
        ),
        stage!(
            Stage::Groups,
            "gsm0342-groups",
            "A stage of gsm0342: text as folded characters and group transitions",
            |options| shape(message(options), Form::Notation)
        ),
        stage!(
            Stage::Huffman,
            "gsm0342-huffman",
            "A stage of gsm0342: symbols and their adaptive Huffman codes",
            |_| shape(Form::Notation, Form::Notation)
        ),
        Codec {
            id: "gsm0342-footer",
            summary: "A stage of gsm0342: data bits, and their octets with the footer",
            options: &[],
            shape: |_| shape(Form::Notation, Form::Bytes),
            spelling: Spelling::Free,
            prepare: stages::footer,
            generator: Generator { options: super::generate::no_options, input: generate::footer },
        },
    ],
};
