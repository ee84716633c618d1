//! Recognises outputs that differ from ours in only one respect. That is often one in which the
//! annexes leave a choice.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::anatomy::{Fields, Stages};
use super::kind::Kind;
use super::values::is_canonical;
use super::walk::{LONG_TAPE, Walk, printed};
use crate::catalog::diropql::notation;
use crate::catalog::diropql::stages::Plain;
use crate::catalog::diropql::{CODES, programs};
use crate::codec::diropql::Overflow;
use crate::codec::diropql::diropqlz::Decoder;
use crate::codec::diropql::huffman::{self, Codes};
use crate::codec::diropql::language::source;
use crate::codec::trace::Unobserved;
use crate::pipeline::Direction::{Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::examiner::Departure;

pub(super) fn of(kind: Kind, request: &Request, output: &[u8]) -> Option<Departure> {
    let (input, overflow) = (&request.input[..], programs::overflow(&request.options));
    match (kind, request.direction) {
        (Kind::Language, Decode) => printing(input, overflow, output, request),
        (Kind::Text, Decode) => printing(&program_in(input)?, overflow, output, request),
        (Kind::Language, Encode) => written_program(output, input),
        (Kind::Text, Encode) => {
            let program = program_in(output)?;
            let prints_the_text = Walk::of(&program, Overflow::Clamp)?.prints(input);
            prints_the_text.then(|| {
                file_codebook(&program, output).or_else(|| written_program(&program, input))
            })?
        }
        (Kind::File, Encode) => file_codebook(&source::commands(input), output),
        (Kind::Huffman, Encode) => code(request, output),
        _ => None,
    }
}

fn departs(clause: &'static str, words: impl Into<String>) -> Option<Departure> {
    Some(Departure { clause, words: words.into() })
}

pub(super) fn program_in(file: &[u8]) -> Option<Vec<u8>> {
    let decoded = Decoder::new().max_commands(super::anatomy::MOST_VALUES).decode(file);
    Some(decoded.ok()?.program.into_bytes())
}

fn printing(
    program: &[u8],
    overflow: Overflow,
    output: &[u8],
    request: &Request,
) -> Option<Departure> {
    if printed(program).as_deref() == Some(output) {
        return None;
    }
    let walk = Walk::of(program, overflow)?;
    // A limit may stop the reference short of what the program would print.
    if walk.output == output || request.convert().is_err() {
        None
    } else if walk.prints(output) {
        departs("output-bytes", "it prints each byte as the character of that number")
    } else {
        let on_long_tape =
            walk.goes_round().then(|| Walk::on_tape(program, overflow, LONG_TAPE))??;
        departs("last-cell", "its last cell is 99999").filter(|_| on_long_tape.prints(output))
    }
}

fn written_program(program: &[u8], text: &[u8]) -> Option<Departure> {
    if printed(program)? == text {
        None
    } else if Walk::of(program, Overflow::Clamp)?.prints(text) {
        departs("output-bytes", "it prints the number of each character, not its bytes")
    } else {
        let on_long_tape = Walk::on_tape(program, Overflow::Clamp, LONG_TAPE)?;
        departs("last-cell", "it counts on 100,000 cells").filter(|_| on_long_tape.prints(text))
    }
}

/// Any order of ties gives a payload of the same size, so only the size is compared.
fn file_codebook(commands: &[u8], file: &[u8]) -> Option<Departure> {
    let (theirs, stages) = (Fields::of_file(file, &[])?, Stages::of(commands, &[])?);
    stages.fields(theirs.lengths, &[]).filter(|fitted| *fitted == theirs)?;
    let (used, least) = (theirs.bits()?.len(), stages.fields(stages.lengths(), &[])?.bits()?.len());
    let words = format!("its payload has {used} bits, where a Huffman code needs {least}");
    departs("file-codebook", words).filter(|_| used > least)
}

/// Why a code that holds the right message is not ours.
fn code(request: &Request, output: &[u8]) -> Option<Departure> {
    let symbols: Vec<u16> = Plain::of(&request.options).read(&request.input).ok()?;
    let wants_tree = request.options.choice(&CODES) == Some("tree");
    let (ours, our_bits) =
        huffman::encode(&symbols, if wants_tree { Codes::Tree } else { Codes::Canonical });
    let (theirs, bits) = notation::read_coded(output, &mut Unobserved).ok()?;
    if theirs == ours || huffman::decode(&theirs, &bits).ok()? != symbols {
        return None;
    }
    if bits.len() > our_bits.len() {
        let (used, least) = (bits.len(), our_bits.len());
        return departs(
            "huffman-tree",
            format!("it takes {used} bits, where a Huffman code needs {least}"),
        );
    }
    if !wants_tree && !is_canonical(&theirs) {
        return departs("huffman-canonical", "its codewords are not the canonical ones");
    }
    match ties(&symbols) {
        Ties::AmongMerged => None,
        Ties::WithLeaves => departs("huffman-ties", "it orders nodes of equal weight otherwise"),
        Ties::None => departs("huffman-paths", "its codewords are not the paths through the tree"),
    }
}

/// The least settled kind of tie that arises while a tree is built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ties {
    None,
    /// The annex orders these.
    WithLeaves,
    /// It does not order two merged nodes.
    AmongMerged,
}

pub(super) fn ties(symbols: &[u16]) -> Ties {
    let mut weights = BTreeMap::new();
    symbols.iter().for_each(|&symbol| *weights.entry(symbol).or_insert(0_u64) += 1);
    // A merged node has no symbol, which puts it before the leaves of its weight.
    let mut queue: BinaryHeap<_> =
        weights.into_iter().map(|(symbol, weight)| Reverse((weight, Some(symbol)))).collect();
    let mut worst = Ties::None;
    while let (Some(Reverse(first)), Some(Reverse(second))) = (queue.pop(), queue.pop()) {
        let third = queue.peek().map(|third| third.0);
        for (one, other) in [(first, Some(second)), (second, third)] {
            worst = worst.max(match other {
                Some((weight, None)) if weight == one.0 => Ties::AmongMerged,
                Some((weight, _)) if weight == one.0 => Ties::WithLeaves,
                _ => Ties::None,
            });
        }
        queue.push(Reverse((first.0 + second.0, None)));
    }
    worst
}
