//! The rules that the lookups of a conversion rest on.
//!
//! The rule for what becomes of an unmapped word is not among them. It is only our convention, so
//! it is never blamed. A wrong answer there is blamed on the rule that makes the word unmapped.

use std::collections::HashSet;

use super::conversion::{Conversion, Lookup, Search, has_surrogate_pair};
use super::layout;
use crate::codec::yudit::{Direction, Entry, Format, Width};
use crate::pipeline::Request;
use crate::pipeline::facts::{Facts, Note};

/// Input of fewer bytes fits any buffer that a program is likely to have.
const LONG_INPUT: usize = 1000;
/// How many of a section's keys are compared with the input.
const COMPARED: usize = 16;

pub(super) fn of(request: &Request) -> Facts {
    let conversion = Conversion::of(request);
    let mut notes = of_result(request, conversion.as_ref());
    if let Some(conversion) = &conversion {
        layout::note_fields(conversion, &mut notes);
    }
    notes
}

/// Those that decide the right result. A wrong one may also come from parts that no lookup uses.
pub(super) fn deciding(request: &Request) -> Facts {
    of_result(request, Conversion::of(request).as_ref())
}

fn of_result(request: &Request, conversion: Option<&Conversion>) -> Facts {
    let mut notes = Facts::new();
    let Some(conversion) = conversion else {
        layout::note_damage(request, &mut notes);
        return notes;
    };
    layout::note(conversion, &mut notes);
    notes.narrowed_if(request.input.len() >= LONG_INPUT, "any-length", "long input");
    let has_line_end = conversion.words.windows(2).any(|pair| pair == [0xD, 0xA]);
    notes.narrowed_if(has_line_end, "characters", "CR and LF");
    let reads_wide = conversion.direction == Direction::Decode && conversion.local > Width::Bits8;
    notes.plain_if(reads_wide && !request.input.is_empty(), "wide-codes");

    let keys = conversion.chain.iter().map(|section| section.entries().iter().map(Entry::key));
    let span: usize = keys.map(|keys| keys.map(<[u32]>::len).max().unwrap_or(0)).sum();
    let mut seen = HashSet::new();
    for lookup in conversion.lookups() {
        // Long input repeats itself, and a lookup depends only on the words that it can reach.
        let rest = &conversion.words[lookup.at..];
        if seen.insert(&rest[..rest.len().min(span + 1)]) {
            note_lookup(conversion, &lookup, &mut notes);
        }
    }
    notes
}

fn note_lookup(conversion: &Conversion, lookup: &Lookup<'_>, notes: &mut Facts) {
    let read = &conversion.words[lookup.at..][..lookup.consumed.max(1)];
    let result = if lookup.consumed > 0 { lookup.result() } else { Vec::new() };
    note_words(conversion, read, &result, notes);
    if conversion.map.format() == Format::Umap {
        return note_cell(conversion, read[0], result.first().copied(), notes);
    }
    notes.narrowed_if(conversion.chain.is_empty(), "direction", "no section for this direction");
    notes.narrowed_if(
        lookup.searches.first().is_some_and(|own| conversion.is_otherwise_in_reverse(own)),
        "direction",
        "the other direction's section finds something else",
    );
    lookup.searches.iter().for_each(|search| note_search(search, notes));
    let entries: Vec<_> = lookup.entries().collect();
    let all_match = !entries.is_empty() && entries.len() == conversion.chain.len();
    notes.plain_if(all_match && lookup.consumed == 0, "no-progress");
    if conversion.chain.len() == 1 {
        if lookup.consumed > 0 {
            notes.amount("key-to-result", "the words of the result", result.len());
        }
        notes.narrowed_if(result.contains(&0), "zero-words", "in a result");
    } else if conversion.chain.len() > 1 {
        note_chain(&entries, all_match, &result, notes);
    }
}

/// What is special about the words themselves, in either kind of map.
fn note_words(conversion: &Conversion, read: &[u32], result: &[u64], notes: &mut Facts) {
    let decodes = conversion.direction == Direction::Decode;
    let is_pair = decodes && has_surrogate_pair(result);
    let is_unwritable = result.iter().any(|&word| conversion.written(word).is_none());
    notes.plain_if(is_pair, "surrogate-pairs");
    notes.plain_if(decodes && is_unwritable && !is_pair, "not-characters");
    notes.narrowed_if(!decodes && is_unwritable, "whole-words", "a code too wide for the map");
    for &word in result.iter().filter(|&&word| word > 0xFF) {
        notes.magnitude("whole-words", "the high bytes of a result", word >> 8);
    }
    notes.narrowed_if(read.contains(&0), "zero-words", "in the input");
    notes.narrowed_if(
        !decodes && read.iter().any(|&word| word > 0x7F),
        "characters",
        "input outside ASCII",
    );
    let is_astral = !decodes && read.iter().any(|&word| word > 0xFFFF);
    notes.narrowed_if(is_astral, "characters", "input above U+FFFF");
    let unicode =
        if decodes { result.to_vec() } else { read.iter().copied().map(u64::from).collect() };
    let is_special = |word: &u64| {
        let ends_a_utf8_length = matches!(word, 0x7F | 0x80 | 0x7FF | 0x800 | 0xFFFF | 0x1_0000);
        ends_a_utf8_length
            || matches!(word, 0..=0x20 | 0x5C | 0x85 | 0xA0 | 0x300..0x370 | 0xFEFF | 0xFFFD | 0xFFFE)
    };
    for word in unicode.into_iter().chain(read.iter().copied().map(u64::from)).filter(is_special) {
        notes.row("characters", "a character that programs treat apart", word);
    }
}

fn note_cell(conversion: &Conversion, word: u32, cell: Option<u64>, notes: &mut Facts) {
    let Some(bounds) = conversion.map.bounds(conversion.direction) else { return };
    let mut is_inside = true;
    for ((part, name), range) in [(word >> 8, "HIGH"), (word & 0xFF, "LOW")].iter().zip(bounds) {
        let (min, max) = (u32::from(*range.start()), u32::from(*range.end()));
        is_inside &= (min..=max).contains(part);
        notes.narrowed_if(*part < min, "umap-bounds", format_args!("below {name}_MIN"));
        notes.narrowed_if(*part > max, "umap-bounds", format_args!("above {name}_MAX"));
        notes.narrowed_if(*part == max + 1, "umap-bounds", format_args!("just above {name}_MAX"));
        for (bound, end) in [(min, "MIN"), (max, "MAX")].into_iter().filter(|_| cell.is_some()) {
            notes.narrowed_if(*part == bound, "umap-bounds", format_args!("on {name}_{end}"));
        }
    }
    notes.narrowed_if(word > 0xFFFF, "umap-bounds", "a word above 0xFFFF");
    notes.plain_if(word == 0 && cell.is_some(), "umap-from-zero");
    if is_inside {
        let ([high, low], [.., row, column]) = (bounds, word.to_be_bytes());
        let (rows_above, columns_before) = (row - high.start(), column - low.start());
        notes.plain_if(cell.is_none(), "umap-zero");
        notes.bits("umap-index", "HIGH", row);
        notes.bits("umap-index", "LOW", column);
        notes.size("umap-index", "HIGH_MIN", *high.start());
        notes.size("umap-index", "LOW_MIN", *low.start());
        notes.size("umap-index", "the rows above", rows_above);
        notes.size("umap-index", "the columns before", columns_before);
        notes.amount(
            "umap-index",
            "the index",
            usize::from(rows_above) * low.len() + usize::from(columns_before),
        );
        notes.narrowed_if(
            high.len() > 1 && low.len() > 1,
            "umap-index",
            "several rows and columns",
        );
        if let Some(cell) = cell {
            notes.bits("umap-index", "the cell", cell);
            notes.narrowed_if(cell >> 8 != cell & 0xFF, "umap-index", "a cell whose bytes differ");
            notes.narrowed_if(cell & 0xFF == 0, "umap-zero", "a cell whose low byte is 0");
            notes.narrowed_if(cell >= 0xFFFD, "umap-zero", "a cell that could be a mark");
        }
    }
    if conversion.direction == Direction::Encode {
        notes.plain_if(is_inside, "umap-layout");
        let [rows, _] = conversion.map.bounds(Direction::Decode).unwrap_or(bounds);
        notes.narrowed_if(cell.is_some(), "umap-layout", "a cell of the second table");
        notes.narrowed_if(
            is_inside && rows.len() > 1,
            "umap-layout",
            "several rows in the decode table",
        );
    }
    let other = usize::from(conversion.direction == Direction::Decode);
    let sections = conversion.map.sections();
    let keys = sections[other].entries().iter().filter(|entry| entry.result() == [word]);
    let reversed = keys.map(|entry| u64::from(entry.key()[0]));
    notes.plain_if(!reversed.eq(cell), "umap-independent");
}

fn note_search(search: &Search<'_>, notes: &mut Facts) {
    let Search { section, rest, found } = *search;
    let (entries, reach) = (section.entries(), search.reach());
    let length = search.entry().map_or(0, |entry| entry.key().len());
    let could_grow = entries.get(search.place()).is_some_and(|next| next.key().starts_with(rest));
    notes.plain_if(could_grow && !rest.is_empty(), "end-of-input");
    notes.narrowed_if(could_grow && length > 0, "end-of-input", "after a whole key");
    notes.narrowed_if(rest.is_empty(), "end-of-input", "before a section of a chain");
    notes.narrowed_if(reach > length, "longest-match", "the input follows a longer key that fails");
    if let Some(near) = search.near_miss() {
        notes.amount("key-to-result", "the words of a key that differs in one", near.key().len());
    }
    let is_signed = |entry: &Entry| {
        entry.key().first().is_some_and(|word| word >> (8 * section.key_width().bytes() - 1) == 1)
    };
    let has_both_signs =
        entries.first().is_some_and(|it| !is_signed(it)) && entries.last().is_some_and(is_signed);
    if let Some(entry) = search.entry().filter(|_| has_both_signs) {
        notes.narrowed("sorted-keys", format_args!("the top bit is set: {}", is_signed(entry)));
    }
    let mut compared = entries.iter().step_by(entries.len() / COMPARED + 1);
    notes.narrowed_if(
        found.is_some() && compared.any(|entry| layout::turns_round_if_signed(entry.key(), rest)),
        "sorted-keys",
        "a key is on the other side of the input if bytes are signed",
    );
    let is_too_large = |&word: &u32| word > section.key_width().max_value();
    let meets_large = rest.iter().take(reach + 1).any(is_too_large);
    notes.narrowed_if(meets_large, "word-sizes", "input too large for the keys");
    if section.machine_states().is_some() {
        notes.plain("machine-cells");
        notes.plain_if(found.is_some(), "machine-match");
    }

    let Some((index, entry)) = found.zip(search.entry()) else { return };
    section.special_rules(index).for_each(|clause| notes.plain(clause));
    notes.plain("key-to-result");
    if length > 0 {
        notes.amount("key-to-result", "the words of the key", length);
    }
    notes.size("key-to-result", "the entry's number", index);
    notes.narrowed_if(index == 0, "key-to-result", "the first entry");
    notes.size("key-to-result", "the number of entries", entries.len());
    if rest.len() == length {
        notes.amount("end-of-input", "the words of a key that ends the input", length);
    }
    let is_followed = length > 1 && entry.consumed() > 1;
    notes.narrowed_if(is_followed, "longest-match", "it consumes several words");
    notes.narrowed_if(entry.key().contains(&0), "zero-words", "in a key");
    for least in [16, 64, 128] {
        notes.narrowed_if(length > least, "size-fields", format_args!("a key above {least} words"));
    }
    notes.narrowed_if(index + 1 == entries.len(), "key-to-result", "the last entry");
    let is_high = entry.key().iter().any(|word| word & 0x8080_8080 != 0);
    notes.narrowed_if(is_high, "key-to-result", "a key with a byte above 127");
    let sides = [
        (section.key_width(), entry.key(), "keys"),
        (section.result_width(), entry.result(), "results"),
    ];
    for (width, words, side) in sides.into_iter().filter(|side| side.0 > Width::Bits8) {
        notes.narrowed("word-sizes", format_args!("{width} {side}"));
        let top = words.iter().any(|word| word >> (8 * width.bytes() - 1) == 1);
        notes.narrowed_if(top, "word-sizes", format_args!("{width} {side} with the top bit set"));
        words.iter().for_each(|&word| notes.magnitude("word-sizes", side, u64::from(word >> 7)));
        let is_lopsided = |word: &u32| word.swap_bytes() >> (32 - 8 * width.bytes()) != *word;
        notes.narrowed_if(
            words.iter().any(is_lopsided),
            "word-sizes",
            format_args!("{side} whose byte order matters"),
        );
    }
    let counts_bytes = section.key_width() > Width::Bits8 && length > 0 && rest.len() > length;
    notes.narrowed_if(counts_bytes, "entry-layout", "more input after a key of wide words");

    let key_of_length = |size: usize| {
        section
            .find(rest[..size].iter().copied())
            .map(|i| &entries[i])
            .filter(|e| e.key().len() == size)
    };
    let shorter: Vec<_> = (0..length).filter_map(key_of_length).collect();
    notes.narrowed_if(!shorter.is_empty(), "longest-match", "a shorter key matches too");
    let skips = shorter.first().is_some_and(|first| first.key().len() + shorter.len() < length);
    notes.narrowed_if(skips, "longest-match", "no key lies between two that match");
    let consumes_less = shorter.iter().any(|other| other.consumed() >= entry.consumed());
    notes.narrowed_if(consumes_less, "look-ahead", "a shorter key consumes as much");
    let is_neighbour = entries[search.place() - 1].key() == entry.key();
    notes.narrowed_if(
        !is_neighbour,
        "longest-match",
        "another key sorts between the match and the input",
    );
}

fn note_chain(entries: &[&Entry], all_match: bool, result: &[u64], notes: &mut Facts) {
    notes.amount("chain-order", "the sections that match", entries.len());
    notes.narrowed_if(!all_match && !entries.is_empty(), "chain-order", "a later section fails");
    let &[sum] = result else { return };
    let terms = || entries.iter().filter_map(|entry| entry.result().first().copied());
    let has_long_term = entries.iter().any(|entry| entry.result().len() > 1);
    notes.amount("chain-sum", "the terms above 0", terms().filter(|&term| term != 0).count());
    notes.narrowed_if(has_long_term, "chain-sum", "a result of several words");
    notes.narrowed_if(u64::from(terms().fold(0, |a, b| a | b)) != sum, "chain-sum", "with a carry");
    notes.size("chain-sum", "the sum", sum);
}
