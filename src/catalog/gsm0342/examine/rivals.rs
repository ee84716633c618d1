//! The other defensible readings of the Huffman coder, each of which changes nearly every stream.

use super::anatomy::{Anatomy, Scope};
use crate::catalog::gsm0342::options::{NEW_WEIGHT, TREE_START};
use crate::catalog::gsm0342::setup::Setup;
use crate::catalog::gsm0342::stages::Stage;
use crate::codec::gsm0342::Error;
use crate::pipeline::examiner::Rival;
use crate::pipeline::{Codec, Direction, OptionSpec, Options, Request, Value};

type Choice = (&'static OptionSpec, &'static str);

const ZERO_BIT: Choice = (&TREE_START, "zero-bit");
const BOTH_ESCAPES: Choice = (&TREE_START, "both-escapes");
const TWICE: Choice = (&NEW_WEIGHT, "2");

const RIVALS: &[Rival] = &[
    Rival {
        id: "zero-bit",
        words: "the first code of header 78 is a 0 bit (--tree-start zero-bit)",
        clause: "huffman-tree-start",
        could_give: |request, output| could_give(&[ZERO_BIT], request, output),
    },
    Rival {
        id: "both-escapes",
        words: "the tree of header 78 keeps symbol 257 (--tree-start both-escapes)",
        clause: "huffman-tree-start",
        could_give: |request, output| could_give(&[BOTH_ESCAPES], request, output),
    },
    Rival {
        id: "weight-2",
        words: "a new character is counted twice (--new-weight 2)",
        clause: "huffman-new-weight",
        could_give: |request, output| could_give(&[TWICE], request, output),
    },
    Rival {
        id: "zero-bit-weight-2",
        words: "the first code of header 78 is a 0 bit, and a new character is counted twice \
                (--tree-start zero-bit --new-weight 2)",
        clause: "huffman-tree-start",
        could_give: |request, output| could_give(&[ZERO_BIT, TWICE], request, output),
    },
    Rival {
        id: "both-escapes-weight-2",
        words: "the tree of header 78 keeps symbol 257, and a new character is counted twice \
                (--tree-start both-escapes --new-weight 2)",
        clause: "huffman-tree-start",
        could_give: |request, output| could_give(&[BOTH_ESCAPES, TWICE], request, output),
    },
];

pub(super) fn of(codec: &Codec) -> &'static [Rival] {
    match Scope::of(codec) {
        Scope::Whole | Scope::Processor(Stage::Huffman) => RIVALS,
        _ => &[],
    }
}

fn could_give(choices: &[Choice], request: &Request, output: Option<&[u8]>) -> bool {
    let choose =
        |options: Options, &(spec, word): &Choice| options.with(spec, Value::Text(word.to_owned()));
    let options = choices.iter().fold(Options::default(), choose).overlaid(&request.options);
    let request = Request { options, ..request.clone() };
    request.could_give(output) || output.is_some_and(|output| reads_on(&request, output))
}

/// Most of our streams are invalid under a rival, and its follower need not refuse them. Its text
/// then starts with all that comes before the error.
fn reads_on(request: &Request, output: &[u8]) -> bool {
    let is_stream =
        (Scope::of(request.codec), request.direction) == (Scope::Whole, Direction::Decode);
    let Some(setup) = Setup::new(&request.options).ok().filter(|_| is_stream) else { return false };
    let Some(anatomy) = Anatomy::of(request, &setup) else { return false };
    match anatomy.error {
        // It may skip the first bit without looking at it.
        Some(Error::UnknownCode { bit }) => {
            let mut stream = request.input.clone();
            stream[bit as usize / 8] &= 0x7F;
            let request = request.with_input(stream);
            request.could_give(Some(output)) || reads_on(&request, output)
        }
        Some(_) if !anatomy.text.is_empty() => {
            anatomy.output(&anatomy.text).is_some_and(|text| output.starts_with(&text))
        }
        _ => false,
    }
}
