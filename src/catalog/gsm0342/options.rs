//! The flags of the codec and of its stages.

use crate::codec::gsm0342::Charset;
use crate::pipeline::{Direction, OptionKind, OptionSpec};

const ENCODE: &[Direction] = &[Direction::Encode];

pub(super) const LANGUAGE: OptionSpec = OptionSpec {
    name: "language",
    kind: OptionKind::Text("NAME"),
    directions: ENCODE,
    help: "The language whose parameters to use, by name or number [default: unspecified, or \
           english with --keywords, --groups or --punctuation]",
};
pub(super) const CHARSET: OptionSpec = OptionSpec {
    name: "charset",
    kind: OptionKind::Choice(&Charset::NAMES),
    directions: ENCODE,
    help: "The character set to compress in [default: that of the language]",
};
pub(super) const KEYWORDS: OptionSpec = OptionSpec {
    name: "keywords",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Replace words of the language's dictionary",
};
pub(super) const GROUPS: OptionSpec = OptionSpec {
    name: "groups",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Fold runs of capitals, digits and signs onto small letters",
};
pub(super) const PUNCTUATION: OptionSpec = OptionSpec {
    name: "punctuation",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Drop the spaces, capitals and full stop that sentences imply, which may change the text",
};
pub(super) const HUFFMAN: OptionSpec = OptionSpec {
    name: "huffman",
    kind: OptionKind::Number,
    directions: ENCODE,
    help: "The ID of the Huffman initialization; 0 is untrained [default: that of the language]",
};
pub(super) const HEADER: OptionSpec = OptionSpec {
    name: "header",
    kind: OptionKind::Text("HEX"),
    directions: ENCODE,
    help: "Use exactly this compression header",
};
pub(super) const BEST: OptionSpec = OptionSpec {
    name: "best",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "Try every mode, and write the shortest stream that decodes to exactly the input",
};
pub(super) const KEEP_TEXT: OptionSpec = OptionSpec {
    name: "keep-text",
    kind: OptionKind::Switch,
    directions: ENCODE,
    help: "With --best, never send the text as binary data",
};
pub(super) const TREE_START: OptionSpec = OptionSpec {
    name: "tree-start",
    kind: OptionKind::Choice(&["empty-code", "zero-bit", "both-escapes"]),
    directions: Direction::BOTH,
    help: "How the Huffman tree of the GSM alphabet starts, which the document leaves in doubt \
           [default: empty-code]",
};
pub(super) const NEW_WEIGHT: OptionSpec = OptionSpec {
    name: "new-weight",
    kind: OptionKind::Choice(&["1", "2"]),
    directions: Direction::BOTH,
    help: "The weight of a new character in the Huffman tree, which the document leaves in doubt \
           [default: 1]",
};
pub(super) const PARAMETERS: OptionSpec = OptionSpec {
    name: "parameters",
    kind: OptionKind::File("FILE"),
    directions: Direction::BOTH,
    help: "A TOML file that adds or completes parameter sets",
};
pub(super) const MAX_PARAMETERS: OptionSpec = OptionSpec {
    name: "max-parameters",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most bytes of a parameter file [default: 1MiB]",
};
pub(super) const MAX_HEADER: OptionSpec = OptionSpec {
    name: "max-header",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most octets of a compression header [default: 256]",
};
pub(super) const MAX_CHARACTERS: OptionSpec = OptionSpec {
    name: "max-characters",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most characters of a message [default: 16777216]",
};
pub(super) const MAX_MODES: OptionSpec = OptionSpec {
    name: "max-modes",
    kind: OptionKind::Number,
    directions: ENCODE,
    help: "The most modes that --best tries [default: 10000]",
};

// A stage's data has no header, so decoding it needs to be told as much as encoding.
pub(super) const STAGE_HEADER: OptionSpec = OptionSpec { directions: Direction::BOTH, ..HEADER };
pub(super) const STAGE_CHARSET: OptionSpec = OptionSpec {
    directions: Direction::BOTH,
    help: "The character set of the values [default: gsm]",
    ..CHARSET
};
pub(super) const CASE: OptionSpec = OptionSpec {
    name: "case",
    kind: OptionKind::Choice(&["lower", "upper"]),
    directions: Direction::BOTH,
    help: "Convert letters to this case within the character set",
};

pub(super) const STAGE_OPTIONS: &[OptionSpec] =
    &[STAGE_HEADER, PARAMETERS, MAX_PARAMETERS, MAX_HEADER, MAX_CHARACTERS];

pub(super) const HUFFMAN_OPTIONS: &[OptionSpec] =
    &[STAGE_HEADER, TREE_START, NEW_WEIGHT, PARAMETERS, MAX_PARAMETERS, MAX_HEADER, MAX_CHARACTERS];

/// The options that choose a mode. Each of the first two does so alone.
pub(super) const MODE_OPTIONS: [&OptionSpec; 8] =
    [&BEST, &HEADER, &LANGUAGE, &CHARSET, &HUFFMAN, &KEYWORDS, &GROUPS, &PUNCTUATION];
