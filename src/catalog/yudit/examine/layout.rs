//! The rules that reading a map rests on, whatever the input is.

use super::conversion::Conversion;
use super::fields::{self, Field, Role};
use crate::codec::Diagnostic;
use crate::codec::trace::Trace;
use crate::codec::yudit::{Direction, Entry, Error, Map, Section, Width};
use crate::pipeline::Request;
use crate::pipeline::facts::{Facts, Note};

/// The most bytes that the document allows in a key or a result.
const LONGEST_STRING: usize = 255;

pub(super) fn note(conversion: &Conversion, notes: &mut Facts) {
    let Conversion { map, file, .. } = conversion;
    notes.plain("magic");
    let name = map.name.as_bytes();
    notes.narrowed_if(name.is_empty(), "name", "an empty one");
    notes.narrowed_if(name.len() == map.name.0.len(), "name", "one that fills its field");
    notes.narrowed_if(!name.is_ascii(), "name", "one that is not ASCII");
    notes.plain_if(map.comment.contains(&0) || str::from_utf8(&map.comment).is_err(), "comments");
    let Some(map_type) = map.map_type() else {
        notes.plain("umap-header");
        return notes.narrowed_if(!map.comment.is_empty(), "umap-header", "a comment");
    };

    notes.narrowed_if(map_type.0 <= 3, "map-type", format_args!("type {}", map_type.0));
    notes.plain_if(map_type.0 > 3, "other-types");
    let sections = map.sections();
    notes.amount("nton-header", "the number of sections", sections.len());
    let usual_order = [Direction::Decode, Direction::Encode].into_iter().cycle();
    let is_usual = sections.iter().zip(usual_order).all(|(a, b)| a.direction() == b);
    notes.narrowed_if(!is_usual, "direction", "the sections are not in the order decode, encode");
    let is_own = |section: &&Section| section.direction() == conversion.direction;
    let neighbours = sections.iter().skip_while(|it| !is_own(it)).take_while(is_own).count();
    let is_split = neighbours < conversion.chain.len();
    notes.narrowed_if(is_split, "direction", "the other direction has a section inside the chain");
    let has_machine_between = sections.iter().rev().skip(1).any(|s| s.machine_states().is_some());
    notes.narrowed_if(has_machine_between, "section-offsets", "a state machine before a section");
    let uses_last = sections.last().is_some_and(|last| last.direction() == conversion.direction);
    if uses_last {
        notes.row("section-offsets", "the sections after the last that is used", 0_u8);
    }
    sections.iter().for_each(|section| note_section(section, notes));

    // A `Map` keeps no gaps and no unused fields, so only the reader's steps can tell of them.
    let mut trace = Trace::default();
    let _ = Map::read_observed(file, &mut trace);
    for step in trace.steps().iter().filter(|step| step.stage() == "section") {
        step.clauses().iter().for_each(|clause| notes.plain(clause));
        notes.narrowed_if(
            step.get("gap before") != Some("0"),
            "section-offsets",
            "a gap before a section",
        );
        notes.narrowed_if(
            step.get("gap inside") != Some("0"),
            "entry-offsets",
            "a gap before the entries",
        );
    }
}

/// The numbers of the file, and the kinds of entry that it has, whether or not a lookup meets them.
pub(super) fn note_fields(
    Conversion { map, file, chain, words, .. }: &Conversion,
    notes: &mut Facts,
) {
    let is_a_size = |field: &Field| {
        field.role == Role::Layout
            && !matches!(field.clause, "map-type" | "direction" | "word-sizes")
    };
    for field in fields::of(file, map).into_iter().filter(is_a_size) {
        if field.clause == "umap-bounds" {
            notes.narrowed_if(field.value > 127, field.clause, "a bound above 127");
        } else {
            notes.size(field.clause, field.name, field.value);
        }
    }
    for section in map.sections().iter().filter(|_| map.map_type().is_some()) {
        let entries = section.entries();
        let has_equals = entries.windows(2).any(|pair| pair[0].key() == pair[1].key());
        notes.narrowed_if(has_equals, "equal-keys", "in the map");
        let has = |is: fn(&Entry) -> bool| entries.iter().any(is);
        notes.narrowed_if(has(|it| it.key().is_empty()), "empty-key", "in the map");
        notes.narrowed_if(has(|it| it.result().is_empty()), "empty-result", "in the map");
        notes.narrowed_if(has(|it| it.consumed() < it.key().len()), "look-ahead", "in the map");
        notes.narrowed_if(
            section.key_width() != section.result_width(),
            "word-sizes",
            "two different size codes",
        );
    }
    let entries = chain.iter().flat_map(Section::entries);
    let mut starts =
        entries.filter(|it| it.consumed() < it.key().len()).map(|it| &it.key()[..it.consumed()]);
    let meets =
        starts.any(|start| start.is_empty() || words.windows(start.len()).any(|it| it == start));
    notes.narrowed_if(meets, "look-ahead", "the input has what such a key consumes");
}

/// A program may read every section before it converts, so an unused one counts too.
fn note_section(section: &Section, notes: &mut Facts) {
    let entries = section.entries();
    notes.narrowed_if(entries.is_empty(), "section-header", "no entries");
    notes.plain_if(!entries.is_empty(), "entry-layout");
    let mut neighbours = entries.windows(2);
    notes.narrowed_if(
        neighbours.any(|pair| turns_round_if_signed(pair[0].key(), pair[1].key())),
        "sorted-keys",
        "the keys are in another order if bytes are signed",
    );
    let steps_back = section.machine.as_ref().is_some_and(|it| it.steps_back());
    notes.narrowed_if(steps_back, "machine-cells", "a cell that leads to an earlier state");
    for (width, words) in [(section.key_width(), "keys"), (section.result_width(), "results")] {
        let counts_bytes = width > Width::Bits8 && !entries.is_empty();
        notes.narrowed_if(counts_bytes, "entry-layout", format_args!("the sizes of wide {words}"));
    }
    let (of_key, of_result) = (section.key_size_width, section.result_size_width);
    notes.narrowed_if(of_key != of_result, "size-fields", "two different size codes");
    let sizes = entries.iter().flat_map(|entry| {
        let key = entry.key().len() * section.key_width().bytes();
        [key, entry.result().len() * section.result_width().bytes()]
    });
    let longest = sizes.max().unwrap_or(0);
    notes.narrowed_if(longest > 127, "size-fields", "a size above 127");
    notes.plain_if(longest > LONGEST_STRING, "long-strings");
}

/// Whether the first byte in which two strings of words differ has its top bit set in just one of them.
pub(super) fn turns_round_if_signed(one: &[u32], other: &[u32]) -> bool {
    let bits = one.iter().zip(other).map(|(one, other)| one ^ other).find(|&bits| bits != 0);
    bits.is_some_and(|bits| bits.ilog2() % 8 == 7)
}

/// The clause that a damaged map breaks.
pub(super) fn note_damage(request: &Request, notes: &mut Facts) {
    let Some(Err(error)) = request.file("map").map(Map::read) else { return };
    let clause = match error {
        Error::BadMagic { .. } => "magic",
        Error::BadBound { .. } => "umap-bounds",
        Error::NoSections { .. } => "nton-header",
        Error::Unsorted { .. } => "sorted-keys",
        Error::BadCell { .. } | Error::BadMachine { .. } => "machine-cells",
        Error::BadSizeCode { field, .. } if field.ends_with("LENGTH") => "size-fields",
        Error::BadSizeCode { .. } => "word-sizes",
        Error::BadOffset { field, .. } => clause_of(field, "file"),
        Error::Truncated { field, within, .. }
        | Error::BadCount { field, within, .. }
        | Error::TrailingBytes { field, within, .. } => clause_of(field, within),
        _ => "entry-layout",
    };
    notes.narrowed(clause, error.kind());
    notes.plain_if(
        !matches!(clause, "magic" | "sorted-keys" | "word-sizes" | "size-fields"),
        "damaged",
    );
}

fn clause_of(field: &str, within: &str) -> &'static str {
    match (field, within) {
        ("the magic", _) => "magic",
        ("the name", _) => "name",
        ("SOFFSET" | "the comment", _) => "umap-header",
        ("OFFSET", _) => "section-offsets",
        ("CODE_MAP", _) => "entry-offsets",
        _ if field.contains("STATE_MACHINE") => "machine-place",
        _ if field.contains("code ") => "umap-layout",
        (_, "entry") => "entry-layout",
        (_, "section") => "section-header",
        _ => "nton-header",
    }
}
