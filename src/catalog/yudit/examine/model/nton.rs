//! The model of the reader of an NtoN map.

use super::machine::Machine;
use super::skip_name;
use crate::codec::yudit::Direction;
use crate::pipeline::model::{BitSource, Field, Id, Run, Units, Words};

#[derive(Clone)]
pub(super) struct Section<'a> {
    direction: i64,
    /// In bytes.
    pub key_size: i64,
    result_size: i64,
    pub entries: Vec<Entry>,
    pub machine: Option<Machine<'a>>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub key: Units,
    pub consumed: i64,
    pub result: Units,
}

impl Section<'_> {
    pub fn has_longer_key(&self, words: &[i64]) -> bool {
        self.entries.iter().any(|it| it.key.len() > words.len() && it.key.starts_with(words))
    }

    pub fn code_size(&self, direction: Direction) -> usize {
        (if direction == Direction::Decode { self.key_size } else { self.result_size }) as usize
    }
}

/// The sections of one direction.
pub(super) fn read<'a>(
    run: &mut Run<'_>,
    mut source: BitSource<'a>,
    direction: Direction,
) -> Option<Vec<Section<'a>>> {
    skip_comment(run, &mut source, Field::new("nton-header", "the map's COMMENT_SIZE", 32))?;
    let fields =
        [Field::new("nton-header", "MAP_TYPE", 32), Field::new("nton-header", "MAP_SIZE", 32)];
    let [map_type, count] = run.read(&mut source, fields)?;
    let clause = if map_type > 3 { "other-types" } else { "map-type" };
    run.require(clause, "the test for a known MAP_TYPE", map_type, true);
    let is_turned =
        run.way_for(clause, "MAP_TYPE", map_type, &["turns the directions round"]).is_some();
    let offsets = Field::new("section-offsets", "a section's offset", 32);
    let mut chain = Vec::new();
    let starts = starts(run, &mut source, offsets, "the list of sections", count)?;
    for (place, start) in (0..).zip(starts) {
        if run.does("section-offsets", "the step to a section's offset") {
            source.seek(start)?;
        }
        // A program may never look at a section that it does not use.
        let Some(section) = section(run, &mut source) else {
            run.objects = true;
            continue;
        };
        let byte = run.among(
            "direction",
            "DECODE",
            section.direction,
            &["comes from the section's place"],
            [place % 2],
        );
        let is_own = ((byte != 0) != is_turned) == (direction == Direction::Encode);
        if run.test("direction", "the test that a section is used", place, is_own) {
            chain.push(section);
        } else if !chain.is_empty()
            && run
                .way("direction", "a section of the other direction", &["ends the chain"])
                .is_some()
        {
            break;
        }
    }
    run.list("chain-order", "the list of a direction's sections", &mut chain);
    Some(chain)
}

fn skip_comment(run: &mut Run<'_>, source: &mut BitSource<'_>, size: Field) -> Option<()> {
    let [stored] = run.read(source, [size])?;
    let stored = run.number("comments", "the size of each comment", size.bits, stored);
    let less = stored.saturating_sub(i64::from(size.bits / 8));
    source.skip(run.among(size.clause, size.what, stored, &["counts its own field"], [less]))
}

/// Where each of `count` things starts, by the array of offsets that comes next.
fn starts(
    run: &mut Run<'_>,
    source: &mut BitSource<'_>,
    offset: Field,
    list: Words,
    count: i64,
) -> Option<Units> {
    const ORIGINS: [Words; 2] =
        ["counts from the start of the array", "counts from the start of the file"];
    let array = source.offset();
    let stored = run.number(offset.clause, "the number of offsets", 4, count.checked_add(1)?);
    let mut offsets = Vec::new();
    for _ in 0..stored {
        offsets.extend(run.read(source, [offset])?);
        run.may_go_on()?;
    }
    offsets.truncate(count.try_into().ok()?);
    let origin = run.among(offset.clause, offset.what, source.offset(), &ORIGINS, [array, 0]);
    run.list(offset.clause, list, &mut offsets);
    Some(offsets.into_iter().map(|offset| offset.wrapping_add(origin)).collect())
}

fn section<'a>(run: &mut Run<'_>, source: &mut BitSource<'a>) -> Option<Section<'a>> {
    skip_name(run, source)?;
    skip_comment(run, source, Field::new("section-header", "a section's COMMENT_SIZE", 32))?;
    let [direction, key, result, key_field, result_field, machine, _, count] = run.read(
        source,
        [
            Field::new("direction", "DECODE", 8),
            Field::new("word-sizes", "INPUT_BYTE_SIZE", 8),
            Field::new("word-sizes", "OUTPUT_BYTE_SIZE", 8),
            Field::new("size-fields", "INPUT_BYTE_LENGTH", 8),
            Field::new("size-fields", "OUTPUT_BYTE_LENGTH", 8),
            Field::new("section-header", "STATE_MACHINE", 32),
            Field::new("section-header", "SPARE", 32),
            Field::new("section-header", "CODE_SIZE", 32),
        ],
    )?;
    run.require(
        "machine-place",
        "the test for a section that can be read",
        (machine != 0).into(),
        true,
    );
    run.require("section-header", "the test that there may be so few entries", count.min(2), true);
    // One side is Unicode, which a program may hold to a width of its own.
    let mut codes = [key, result];
    let unicode = &mut codes[usize::from(direction == 0)];
    *unicode = run.number("word-sizes", "the size code of the Unicode side", 2, *unicode);
    let local = &mut codes[usize::from(direction != 0)];
    *local = run.number("word-sizes", "the size code of the local side", 2, *local);
    let [key_size, result_size] = sizes(run, "word-sizes", codes)?;
    let fields = sizes(run, "size-fields", [key_field, result_field])?;
    let offsets = Field::new("entry-offsets", "an entry's offset", 32);
    let starts = starts(run, source, offsets, "the list of offsets", count)?;
    let machine = (machine != 0).then(|| Machine { data: source.clone(), offset: machine });
    let mut section = Section { direction, key_size, result_size, entries: Vec::new(), machine };
    for start in starts {
        if run.does("entry-offsets", "the step to an entry's offset") {
            source.seek(start)?;
        }
        section.entries.push(entry(run, source, &section, fields)?);
    }
    Some(section)
}

/// The sizes in bytes that a key's and a result's size codes give.
fn sizes(run: &mut Run<'_>, clause: Id, [key, result]: [i64; 2]) -> Option<[i64; 2]> {
    const WAYS: [Words; 2] = ["has the key's for both", "has the result's for both"];
    let codes =
        run.among(clause, "the pair of size codes", [key, result], &WAYS, [[key; 2], [result; 2]]);
    let sides =
        [("the size of the key's code", codes[0]), ("the size of the result's code", codes[1])];
    let sizes = sides.map(|(side, code)| {
        run.require(clause, "the test for a known size code", code, (0..=2).contains(&code));
        let size = run.entry(clause, "the size of a size code", 3, code, 1 << code.clamp(0, 3));
        run.among(clause, side, size, &["is the code plus 1"], [code.saturating_add(1)])
    });
    sizes.iter().all(|size| (1..=7).contains(size)).then_some(sizes)
}

fn entry(
    run: &mut Run<'_>,
    source: &mut BitSource<'_>,
    section: &Section<'_>,
    fields: [i64; 2],
) -> Option<Entry> {
    let key_size =
        run.number("word-sizes", "the size of a key's word", 3, section.key_size).clamp(1, 7);
    let result_size =
        run.number("word-sizes", "the size of a result's word", 3, section.result_size).clamp(1, 7);
    let [key_bits, result_bits] = fields.map(|size| 8 * size as u32);
    let sized = |what, bits| Field::new("size-fields", what, bits).ordered_by("entry-layout");
    let sizes = run.read(source, [sized("KEY_SIZE", key_bits), sized("SUB_SIZE", key_bits)])?;
    let [size, consumed] = sizes.map(|size| run.number("size-fields", "each size", key_bits, size));
    let size = in_words(run, "what KEY_SIZE is divided by", size, key_size);
    let key =
        words(run, source, Field::new("word-sizes", "a word of a key", 8 * key_size as u32), size)?;
    let consumed = in_words(run, "what SUB_SIZE is divided by", consumed, key_size);
    let [size] = run.read(source, [sized("RESULT_SIZE", result_bits)])?;
    let size = run.number("size-fields", "each size", result_bits, size);
    let size = in_words(run, "what RESULT_SIZE is divided by", size, result_size);
    let result = words(
        run,
        source,
        Field::new("word-sizes", "a word of a result", 8 * result_size as u32),
        size,
    )?;
    // A program that follows the offsets need not read this.
    const WIDTHS: [Words; 2] = ["is that of KEY_SIZE", "is that of RESULT_SIZE"];
    let what = "the width of an entry's COMMENT_SIZE";
    let bits = run.among("entry-layout", what, 8, &WIDTHS, [key_bits, result_bits]);
    let size = Field::new("entry-layout", "an entry's COMMENT_SIZE", bits);
    run.objects |= skip_comment(run, source, size).is_none();
    Some(Entry { key, consumed, result })
}

fn in_words(run: &mut Run<'_>, what: Words, bytes: i64, word_size: i64) -> i64 {
    let word_size = run.number("entry-layout", what, 3, word_size);
    bytes.checked_div(word_size).unwrap_or(-1)
}

fn words(run: &mut Run<'_>, source: &mut BitSource<'_>, word: Field, count: i64) -> Option<Units> {
    let read = |_| {
        let stored = source.take(word.bits)?;
        // A byte has no order, so a slip in it is none of the rule for wide words.
        let clause = if word.bits == 8 { "key-to-result" } else { word.clause };
        Some(run.number(clause, word.what, word.bits, stored))
    };
    (count >= 0).then(|| (0..count).map(read).collect())?
}
