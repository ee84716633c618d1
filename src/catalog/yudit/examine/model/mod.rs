//! The model of a program that reads a map and converts with it.

mod machine;
mod nton;
mod search;
mod umap;

use super::conversion::{Conversion, Lookup};
use crate::codec::yudit::{Direction, Unmapped, Width};
use crate::pipeline::model::{BitSource, Replay, Run, Units, character, code_points, units};

const MAGIC_SIZE: i64 = 16;

/// A map, as read for one direction.
enum Table<'a> {
    Umap(umap::Table<'a>),
    NtoN(Vec<nton::Section<'a>>),
}

/// What a lookup finds. Nothing consumed is no match.
#[derive(Default)]
struct Found {
    consumed: usize,
    result: Units,
}

pub(super) fn replay(
    conversion: Conversion,
    input: &[u8],
    output: Option<&[u8]>,
) -> Option<Replay> {
    // Only the two plainest conventions for unmapped input are modelled.
    let is_modelled = matches!(
        (conversion.unmapped, conversion.local),
        (Unmapped::Error, _) | (Unmapped::Pass, Width::Bits8)
    );
    let is_mapped = |lookup: Lookup<'_>| {
        lookup.consumed > 0 && lookup.result().iter().all(|&it| conversion.written(it).is_some())
    };
    let is_cut_off = conversion.direction == Direction::Decode
        && !input.len().is_multiple_of(conversion.local.bytes());
    (is_modelled || (!is_cut_off && conversion.lookups().all(is_mapped))).then_some(())?;
    let Conversion { file, direction, unmapped, words, .. } = conversion;
    let (input, read): (_, fn(&[u8]) -> _) = match direction {
        Direction::Decode => (units(input), code_points),
        Direction::Encode => (units(&words), |bytes| Some(units(bytes))),
    };
    let program = move |run: &mut Run<'_>| convert(run, &file, direction, unmapped, &input);
    Replay::new(output, read, program)
}

fn open<'a>(run: &mut Run<'_>, file: &'a [u8], direction: Direction) -> Option<Table<'a>> {
    let mut source = BitSource::new(file);
    source.skip(run.number("magic", "the size of the magic", 5, MAGIC_SIZE))?;
    skip_name(run, &mut source)?;
    let is_umap = file.starts_with(b"YUDIT-UMAP");
    match run.test("magic", "the test for a UMAP", is_umap.into(), is_umap) {
        true => umap::Table::read(run, source, direction).map(Table::Umap),
        false => nton::read(run, source, direction).map(Table::NtoN),
    }
}

fn skip_name(run: &mut Run<'_>, source: &mut BitSource<'_>) -> Option<()> {
    source.skip(run.number("name", "the size of a name", 6, 32))
}

fn convert(
    run: &mut Run<'_>,
    file: &[u8],
    direction: Direction,
    unmapped: Unmapped,
    input: &[i64],
) -> Option<Units> {
    const INPUT: [&str; 2] = ["the input", "a word of the input"];
    let table = open(run, file, direction)?;
    let code_size = match &table {
        Table::Umap(table) => table.code_size,
        Table::NtoN(chain) => chain.iter().map(|it| it.code_size(direction)).max().unwrap_or(1),
    };
    let mut words = match direction {
        Direction::Encode => run.characters("characters", "the text", input),
        Direction::Decode => {
            run.objects |= !input.len().is_multiple_of(code_size);
            let word = |bytes: &[i64]| bytes.iter().fold(0, |high, byte| high << 8 | byte);
            input.chunks_exact(code_size).map(word).collect()
        }
    };
    let clause = if words.len() > 64 { "any-length" } else { "end-of-input" };
    run.list(clause, "the list of words that are read", &mut words);
    let words = run.text("characters", INPUT, &words);
    let (mut rest, mut output) = (&words[..], Vec::new());
    while let Some(&first) = rest.first() {
        // A program that waits for more input may forget, at the end, what it has held back.
        if let Table::NtoN(chain) = &table
            && chain.first().is_some_and(|it| it.has_longer_key(rest))
            && !run.does("end-of-input", "the flush of input that could grow into a longer key")
        {
            break;
        }
        let Found { consumed, result } = match &table {
            Table::Umap(table) => table.look_up(run, first)?,
            Table::NtoN(chain) => search::look_up(run, chain, rest)?,
        };
        if consumed == 0 {
            run.objects |= unmapped == Unmapped::Error;
            output.extend(passed_on(direction, first));
        }
        for word in result.into_iter().filter(|_| consumed > 0) {
            let word = run.number("whole-words", "each word of a result", 32, word);
            if direction == Direction::Decode {
                run.pass("characters", "a character of the output", word, &mut output);
            } else {
                let fits = word >> (8 * code_size) == 0;
                if !run.test("whole-words", "the test that a code fits", 0, fits) {
                    run.objects |= unmapped == Unmapped::Error;
                    output.extend(passed_on(direction, word));
                    continue;
                }
                output.extend((0..code_size).rev().map(|byte| word >> (8 * byte) & 0xFF));
            }
        }
        rest = rest.get(consumed.max(1)..).unwrap_or_default();
        run.may_go_on()?;
    }
    Some(if direction == Direction::Decode { as_text(run, &output) } else { output })
}

/// What `unmapped = pass` writes.
fn passed_on(direction: Direction, word: i64) -> Units {
    match word {
        0x1_0000.. if direction == Direction::Encode => units(format!("\\U{word:x}").as_bytes()),
        0x100.. if direction == Direction::Encode => units(format!("\\u{word:04x}").as_bytes()),
        _ => vec![word],
    }
}

/// Joins the surrogate pairs.
fn as_text(run: &mut Run<'_>, words: &[i64]) -> Units {
    let mut text = Units::new();
    for &word in words {
        match (text.last_mut(), word) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000)
                if [*high, word].into_iter().all(|half| {
                    run.test("surrogate-pairs", "the test for half of a pair", half, true)
                }) =>
            {
                *high = 0x1_0000 + ((*high - 0xD800) << 10) + word - 0xDC00
            }
            (_, 0x1_0000..) => {
                text.push(run.number("characters", "a character above U+FFFF", 21, word))
            }
            _ => text.push(word),
        }
    }
    run.objects |= text.iter().any(|&code| character(code).is_none());
    text
}
