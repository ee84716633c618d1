//! DUDE and LDUDE in the catalog.

mod convert;
mod examine;
pub(crate) mod generate;
pub(crate) mod list;
mod warn;

use crate::codec::ldude::Variant;
use crate::pipeline::{
    Codec, Direction, Family, Form, Generator, Items, OptionKind, OptionSpec, Options, Shape,
    Spelling,
};

pub(crate) const CODE_POINTS: OptionSpec = OptionSpec {
    name: "code-points",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "The text side is `u+4E2D U+0050 ...`, where a capital U is the upper-case flag",
};
const CASE_SENSITIVE: OptionSpec = OptionSpec {
    name: "case-sensitive",
    kind: OptionKind::Switch,
    directions: &[Direction::Decode],
    help: "Refuse a capital in a label unless it carries an upper-case flag",
};

/// The catalog holds plain functions, so the variant cannot be captured.
macro_rules! codec {
    ($id:literal, $variant:expr, $summary:literal) => {
        Codec {
            id: $id,
            summary: $summary,
            options: &[CODE_POINTS, CASE_SENSITIVE],
            shape,
            spelling: Spelling::Unique,
            examiner: &examine::Ldude,
            prepare: |direction, options| Ok(convert::prepare($variant, direction, options)),
            generator: Generator {
                options: generate::options,
                input: |u, direction, options| generate::input(u, $variant, direction, options),
            },
        }
    };
}

pub(super) const FAMILY: Family = Family {
    name: "ldude",
    title: "DUDE and LDUDE",
    codecs: &[
        codec!("dude", Variant::Dude, "Unicode domain labels in ASCII: DUDE-02"),
        codec!("ldude", Variant::Ldude, "DUDE with frequent characters close together; loses none"),
        codec!(
            "ldude-draft",
            Variant::LdudeDraft,
            "LDUDE as its draft's program does it, which loses 1,875 characters"
        ),
    ],
};

fn shape(options: &Options) -> Shape {
    match options.has(&CODE_POINTS) {
        true => Shape { plain: Form::Notation, encoded: Form::Notation, items: Items::Whole },
        false => Shape { plain: Form::Text, encoded: Form::Notation, items: Items::Lines },
    }
}
