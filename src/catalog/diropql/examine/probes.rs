//! Small inputs: the first that `diff` tries, and the variations of one that fails.

use std::iter::repeat_n;

use super::anatomy::{Fields, Habit, Stages, contract, expand, to_base85};
use super::departure::program_in;
use super::kind::Kind;
use super::rivals::HABITS;
use crate::catalog::diropql::NUMBERS;
use crate::catalog::diropql::generate::cell_by_cell;
use crate::catalog::diropql::notation::{self, line};
use crate::catalog::diropql::words::Words;
use crate::codec::diropql::container::Container;
use crate::codec::diropql::excerpt::Escaped;
use crate::codec::diropql::huffman::{self, Codes};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::{base85, bwt};
use crate::pipeline::Direction::{self, Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::examiner::Part;

/// An input of more runs than this is not described part by part.
const MOST_RUNS: usize = 3;
/// Lengths on both sides of each change in the digits of a run, and of a byte's range.
const LENGTHS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 255, 300];
const TEXT_BYTES: &[u8] = b"\0\x01\n Aa~\x7f";

/// Describes an input as runs of equal units, each of which can change its unit or its length.
pub(super) fn parts(kind: Kind, request: &Request) -> Option<Vec<Part>> {
    let input = &request.input[..];
    let (noun, choices): (_, &[u8]) = match (kind, request.direction) {
        (Kind::Language | Kind::Text, Encode) if !input.is_ascii() => return None,
        (Kind::Language | Kind::Text, Encode) => ("byte", TEXT_BYTES),
        (Kind::Language | Kind::File | Kind::Text | Kind::Bwt, _) => ("command", COMMANDS),
        (Kind::Rle, _) if !request.options.has(&NUMBERS) => ("value", &[0, 1, 2, 3, 4, 5, 6, 7]),
        _ => return None,
    };
    let units = match (kind, request.direction) {
        (Kind::Language, _) | (_, Encode) => input.to_vec(),
        (Kind::File | Kind::Text, _) => program_in(input)?,
        (Kind::Bwt, _) => bwt::decode(notation::read_transformed(input).ok()?).ok()?,
        _ => expand(&Words::of(input).ok()?.numbers::<u16>().ok()?, &[])?,
    };
    let rebuilt = |runs: &[(u8, usize)]| {
        let units: Vec<u8> =
            runs.iter().flat_map(|&(unit, length)| repeat_n(unit, length)).collect();
        match (kind, request.direction) {
            (Kind::Language, _) | (_, Encode) => Some(units),
            (Kind::Rle, _) => Some(line(notation::numbers(&contract(&units, &[])))),
            _ => {
                stage_input(if kind == Kind::Text { Kind::File } else { kind }, Decode, &units, &[])
            }
        }
    };
    let runs: Vec<_> = units.chunk_by(u8::eq).map(|run| (run[0], run.len())).collect();
    if runs.len() > MOST_RUNS
        || rebuilt(&runs)? != input
        || (noun == "command" && !units.iter().all(|unit| choices.contains(unit)))
    {
        return None;
    }
    let name =
        |unit: u8| if noun == "value" { unit.to_string() } else { Escaped(unit).to_string() };
    let varied = |at: usize, run, value: String| {
        let mut runs = runs.clone();
        runs[at] = run;
        Some((value, request.with_input(rebuilt(&runs)?)))
    };
    let mut parts = Vec::new();
    for (at, &(unit, length)) in runs.iter().enumerate() {
        let others = choices.iter().filter(|&&other| other != unit);
        let others = others.filter_map(|&other| varied(at, (other, length), name(other))).collect();
        parts.push(Part {
            lead: if at == 0 { "" } else { ", then " },
            noun,
            value: name(unit),
            others,
        });
        let others = LENGTHS.iter().filter(|&&other| other != length);
        let others =
            others.filter_map(|&other| varied(at, (unit, other), other.to_string())).collect();
        parts.push(Part {
            lead: " in a run of ",
            noun: "length",
            value: length.to_string(),
            others,
        });
    }
    Some(parts)
}

pub(super) fn short_inputs(kind: Kind, direction: Direction) -> Vec<Vec<u8>> {
    match (kind, direction) {
        (Kind::Language | Kind::Text, Encode) => {
            let wide = ["\u{80}", "é", "ÿ", "\0ÿ", "ÿ\0", "€"].map(|text| text.as_bytes().to_vec());
            strings(TEXT_BYTES, 2).into_iter().chain(wide).collect()
        }
        (Kind::Language, Decode) => running_programs(),
        (Kind::Text, Decode) => {
            let programs = strings(b" A~", 2)
                .into_iter()
                .map(|text| cell_by_cell(&text))
                .chain(running_programs());
            of_programs(Kind::File, direction, &programs.collect::<Vec<_>>())
        }
        (Kind::Base85, _) => {
            let tails = strings(&[0, 1, 255], 3).into_iter();
            let all = tails.flat_map(|tail| {
                [tail.clone(), [&[255; 4], &tail[..]].concat(), [&tail[..], &[0; 4]].concat()]
            });
            let ascii85 = (direction == Decode).then(|| to_base85(b"text", &[Habit::Ascii85]));
            let encoded = |bytes: Vec<u8>| {
                if direction == Encode { bytes } else { base85::encode(&bytes).into_bytes() }
            };
            ascii85.into_iter().chain(all.map(encoded)).collect()
        }
        _ => {
            let lengths = (3..=9).chain([256, 257, 300]);
            let runs = lengths
                .flat_map(|length| ["", "o"].map(|end| ("i".repeat(length) + end).into_bytes()));
            let three = strings(b"dior", 3).into_iter().filter(|program| program.len() == 3);
            of_programs(
                kind,
                direction,
                &strings(COMMANDS, 2).into_iter().chain(runs).chain(three).collect::<Vec<_>>(),
            )
        }
    }
}

/// Every string of `letters` up to this length, the shortest first.
fn strings(letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let longer = |shorter: &Vec<Vec<u8>>| {
        Some(
            shorter
                .iter()
                .flat_map(|start| {
                    letters.iter().map(move |&letter| [&start[..], &[letter]].concat())
                })
                .collect(),
        )
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(longest + 1).flatten().collect()
}

/// Short programs that end, and that print the cell they end on.
fn running_programs() -> Vec<Vec<u8>> {
    let loops = [
        "pq",
        "piq",
        "pqi",
        "ipdq",
        "iipdq",
        "iipodq",
        "iprq",
        "iplq",
        "ppqiq",
        "iiprpqlodq",
        "iipriipodqldq",
    ];
    let loops = loops.iter().map(|program| program.as_bytes().to_vec());
    let counts = [127, 128, 254, 255, 256]
        .into_iter()
        .flat_map(|count| ["", "d", "pdrilqr"].map(|end| ("i".repeat(count) + end).into_bytes()));
    let rounds = [256, 1_000, 4_096, 5_000, 9_999, 10_000]
        .into_iter()
        .flat_map(|count| ["r", "l"].map(|way| ("i".to_owned() + &way.repeat(count)).into_bytes()));
    // The low byte of the last is that of `i`.
    let comments =
        ["\n", "\0", "#", "I", "\u{169}"].map(|comment| format!("i{comment}i").into_bytes());
    let starts =
        strings(b"idlro", 2).into_iter().chain(loops).chain(counts).chain(rounds).chain(comments);
    starts
        .chain(strings(b"idlr", 3).into_iter().filter(|start| start.len() == 3))
        .map(|start| [&start[..], b"o"].concat())
        .collect()
}

/// A reader is also given what each other known writer makes, to see whether it is one of theirs.
fn of_programs(kind: Kind, direction: Direction, programs: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let input = |program: &Vec<u8>, habits| stage_input(kind, direction, program, habits);
    let is_read = direction == Decode && matches!(kind, Kind::File | Kind::Header | Kind::Rle);
    let foreign = HABITS.iter().filter(|_| is_read).filter_map(|&habits| {
        let mut longer = programs.iter().filter(|program| program.len() > 2);
        longer.find_map(|program| {
            input(program, habits).filter(|theirs| Some(theirs) != input(program, &[]).as_ref())
        })
    });
    // With one codebook for all, a fault in reading it does not look like a fault in one command.
    let first = programs.iter().take(1 + COMMANDS.len()).filter(|_| is_read && kind == Kind::File);
    let coded_alike = first.filter_map(|program| {
        let fields = Stages::of(program, &[])?.fields([3, 3, 0, 3, 3, 3, 3, 3, 4, 4], &[])?;
        Some(fields.file(&[]))
    });
    let own = programs.iter().filter_map(|program| input(program, &[]));
    let mut inputs = Vec::new();
    for input in foreign.chain(own).chain(coded_alike) {
        if !inputs.contains(&input) {
            inputs.push(input);
        }
    }
    inputs
}

/// What a codec is given while a file with this program is written or read.
pub(super) fn stage_input(
    kind: Kind,
    direction: Direction,
    program: &[u8],
    habits: &[Habit],
) -> Option<Vec<u8>> {
    let stages = Stages::of(program, habits)?;
    let (index, lengths) = (stages.transformed.index, stages.lengths());
    let (codebook, payload) = huffman::encode(&stages.symbols, Codes::Canonical);
    let fields = Fields::new(index, lengths, &payload, habits);
    Some(match (kind, direction) {
        (Kind::Language, _) | (Kind::File | Kind::Text | Kind::Bwt, Encode) => program.to_vec(),
        (Kind::File | Kind::Text, Decode) => fields.file(habits),
        (Kind::Bwt, Decode) => line(notation::transformed(&stages.transformed)),
        (Kind::Mtf, Encode) => stages.transformed.text,
        (Kind::Mtf, Decode) => line(notation::numbers(&stages.indexes)),
        (Kind::Rle, Encode) => stages.indexes,
        (Kind::Rle, Decode) => line(notation::numbers(&stages.symbols)),
        (Kind::Huffman, Encode) => stages.symbols.iter().map(|&symbol| symbol as u8).collect(),
        (Kind::Huffman, Decode) => line(notation::coded(&codebook, Codes::Canonical, &payload)),
        (Kind::Header, Encode) => line(notation::contained(&Container { index, lengths, payload })),
        (Kind::Header, Decode) | (Kind::Base85, Encode) => fields.bytes(),
        (Kind::Base85, Decode) => to_base85(&fields.bytes(), habits),
    })
}
