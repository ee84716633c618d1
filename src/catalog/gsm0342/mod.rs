//! GSM 03.42 in the catalog: the whole codec, and each processor alone.

mod convert;
mod doubts;
mod examine;
pub(crate) mod generate;
mod notation;
mod options;
mod setup;
mod stages;

use crate::codec::gsm0342::Charset;
use crate::pipeline::{Codec, Family, Form, Generator, Items, Options, Shape, Spelling};
use options::*;
use stages::Stage;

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
            options: if matches!($stage, Stage::Huffman) { HUFFMAN_OPTIONS } else { STAGE_OPTIONS },
            shape: $shape,
            spelling: Spelling::Unique,
            examiner: &examine::Gsm0342,
            prepare: |direction, options| $stage.prepare(direction, options),
            generator: Generator {
                options: super::generate::no_options,
                input: |u, direction, options| {
                    generate::stages::stage(u, $stage, direction, options)
                },
            },
        }
    };
}

pub(super) const FAMILY: Family = Family {
    name: "gsm0342",
    title: "GSM 03.42",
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
                KEEP_TEXT,
                TREE_START,
                NEW_WEIGHT,
                PARAMETERS,
                MAX_PARAMETERS,
                MAX_HEADER,
                MAX_CHARACTERS,
                MAX_MODES,
            ],
            shape: |options| shape(message(options), Form::Bytes),
            spelling: Spelling::Free,
            examiner: &examine::Gsm0342,
            prepare: convert::prepare,
            generator: Generator { options: generate::options, input: generate::input },
        },
        Codec {
            id: "gsm0342-header",
            summary: "A stage of gsm0342: a header's fields and its octets",
            options: &[MAX_HEADER],
            shape: |_| shape(Form::Notation, Form::Bytes),
            spelling: Spelling::Free,
            examiner: &examine::Gsm0342,
            prepare: stages::header,
            generator: Generator {
                options: super::generate::no_options,
                input: generate::stages::header,
            },
        },
        Codec {
            id: "gsm0342-charset",
            summary: "A stage of gsm0342: character set and case conversion",
            options: &[STAGE_CHARSET, CASE, MAX_CHARACTERS],
            shape: |options| shape(message(options), Form::Bytes),
            spelling: Spelling::Unique,
            examiner: &examine::Gsm0342,
            prepare: stages::charset,
            generator: Generator {
                options: generate::stages::charset_options,
                input: generate::stages::charset,
            },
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
            examiner: &examine::Gsm0342,
            prepare: stages::footer,
            generator: Generator {
                options: super::generate::no_options,
                input: generate::stages::footer,
            },
        },
    ],
};
