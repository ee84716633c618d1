//! The models of the header and of the footer.

use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::{Charset, Header, Processor, Settings};
use crate::codec::trace::Unobserved;
use crate::pipeline::model::Operator::First;
use crate::pipeline::model::{BitSource, Field, Id, Run, Units, Words};

const FIRST: Id = "header-first-octet";
const EXTENSIONS: Id = "header-extensions";

/// For each type of extension: its clause, what it gives, and what gives that if it is absent.
const TYPES: [(Id, Words, Words); 7] = [
    ("header-language", "the language", ""),
    ("header-charset", "the character set", "the default character set"),
    ("header-row", "the row", ""),
    ("header-ids", "the Huffman initialization", "the default Huffman initialization"),
    ("header-ids", "the dictionary", "the default dictionary"),
    ("header-ids", "the punctuator", "the default punctuator"),
    ("header-ids", "the character group", "the default character group"),
];

/// What a header asks for.
pub(super) struct Asked<'a> {
    pub mode: Mode<'a>,
    pub language: i64,
    pub first_row: i64,
    /// The rule by which the character set is chosen.
    pub charset_by: Id,
}

pub(super) fn header<'a>(
    run: &mut Run<'_>,
    settings: &Settings<'a>,
    source: &mut BitSource<'_>,
) -> Option<Asked<'a>> {
    let octet = [source.take(8)? as u8];
    let [mut more, language, punctuation, keywords, groups] = run.read(
        &mut BitSource::new(&octet),
        [
            Field::new(FIRST, "the continuation bit", 1),
            Field::new(FIRST, "the language field", 4),
            Field::new(FIRST, "the flag for punctuation", 1),
            Field::new(FIRST, "the flag for keywords", 1),
            Field::new(FIRST, "the flag for groups", 1),
        ],
    )?;
    let mut extensions = Vec::new();
    while run.test(
        EXTENSIONS,
        "the test that an extension follows",
        extensions.len() as i64,
        more != 0,
    ) {
        let octet = source.take(8)?;
        let kind = run.number(EXTENSIONS, "the type of an extension", 3, octet >> 4 & 7);
        let clause = TYPES.get(usize::try_from(kind).ok()?).map_or("header-reserved", |it| it.0);
        let kind = run.entry(clause, "the type of an extension", 3, kind, kind);
        run.require("header-reserved", "the test for a known type", kind, kind < 7);
        extensions
            .push((kind, run.number(EXTENSIONS, "the value of an extension", 4, octet & 0xF)));
        more = octet >> 7;
    }
    run.list(EXTENSIONS, "the list of extensions", &mut extensions);
    extensions.insert(0, (0, language));
    let values: [_; 7] = std::array::from_fn(|kind| value(run, &extensions, kind));
    let language = values[0]?;
    let defaults =
        settings.parameters.languages.get(&language.try_into().ok()?)?.defaults.as_ref()?;
    let given_or = |run: &mut Run<'_>, kind: usize, default: u32| {
        let given = values[kind].filter(|&it| {
            let clause = if kind == 1 { TYPES[kind].0 } else { EXTENSIONS };
            it != 0 || run.test(clause, "the test that a 0 counts", kind as i64, true)
        });
        let default = run.entry("parameter-sets", TYPES[kind].2, 2, language, default.into());
        let what = if kind == 1 {
            "a character set beside its default"
        } else {
            "an ID beside its default"
        };
        let joined = given.map(|it| run.join(EXTENSIONS, what, it, First, default));
        joined.unwrap_or(default).try_into().ok()
    };
    let mut header = Header::new(language as u32);
    let row = match names_a_row(run, &extensions) {
        true => values[2]?,
        false if values[1].is_none() && defaults.charset == Charset::Ucs2 => defaults.row.into(),
        false => {
            header = header.with_charset(Charset::from_id(given_or(
                run,
                1,
                defaults.charset.id().unwrap_or(0),
            )?)?);
            0
        }
    };
    if header.charset.is_none() {
        header = header.with_ucs2_row(row.try_into().ok()?);
    }
    for (processor, flag) in Processor::ALL.into_iter().zip([1, keywords, punctuation, groups]) {
        let kind = 3 + processor as usize;
        let is_on = run.among(
            FIRST,
            "a processor with an ID",
            flag != 0,
            &["is on without its flag"],
            [flag != 0 || values[kind].is_some()],
        );
        if is_on {
            let id = given_or(run, kind, defaults.ids[processor as usize])?;
            let is_off = id == 0
                && kind > 3
                && run.test("header-zero-id", "the test that ID 0 is off", kind as i64, true);
            let with = |id| header.enable(processor).with_id(processor, id);
            let has_a_set = || settings.mode(&with(1), &mut Unobserved).is_ok();
            let takes_first = id == 0 && kind > 3 && !is_off && has_a_set();
            header = with(if takes_first { 1 } else { id });
        }
    }
    let mode = settings.mode(&header, &mut Unobserved).ok()?;
    let first_row = match mode.charset {
        Charset::Ucs2 => run.number("ucs2-first-row", "the first row", 8, row),
        _ => 0,
    };
    let charset_by = if values[1].is_some() { "header-charset" } else { "parameter-sets" };
    Some(Asked { mode, language, first_row, charset_by })
}

/// The value of one type, if the header gives it.
fn value(run: &mut Run<'_>, extensions: &[(i64, i64)], kind: usize) -> Option<i64> {
    let (clause, what, _) = TYPES[kind];
    let mut nibbles =
        Vec::from_iter(extensions.iter().filter(|it| it.0 == kind as i64).map(|it| it.1));
    if nibbles.len() <= usize::from(kind == 0) {
        return nibbles.pop();
    }
    run.list(EXTENSIONS, "the list of a value's nibbles", &mut nibbles);
    if kind == 0 {
        run.list(clause, "the list of the language's nibbles", &mut nibbles);
    }
    let shift = run.number(EXTENSIONS, "the width of a nibble", 3, 4).clamp(0, 8);
    let value = nibbles
        .into_iter()
        .rev()
        .reduce(|high, low| high.saturating_mul(1 << shift).saturating_add(low))?;
    let value = run.number(EXTENSIONS, "each value", 16, value);
    run.way(clause, what, &["is ignored"])
        .is_none()
        .then(|| run.entry(clause, what, 4, value, value))
}

fn names_a_row(run: &mut Run<'_>, extensions: &[(i64, i64)]) -> bool {
    const WAYS: [Words; 3] = ["is the earlier", "is the row", "is the character set"];
    let kinds =
        Vec::from_iter(extensions.iter().map(|it| it.0).filter(|kind| matches!(kind, 1 | 2)));
    let others =
        [kinds.first() == Some(&2), kinds.contains(&2), kinds.contains(&2) && !kinds.contains(&1)];
    run.among(
        "header-row",
        "the one that counts of a row and a character set",
        kinds.last() == Some(&2),
        &WAYS,
        others,
    )
}

fn footer_clause(count: i64) -> Id {
    if (1..=5).contains(&count) { "footer-shared" } else { "footer-own-octet" }
}

fn stored_count(run: &mut Run<'_>, count: i64) -> i64 {
    let own = run.entry(footer_clause(count), "the count", 3, count, count);
    run.number("footer-shared", "every count", 3, own)
}

pub(super) fn with_footer(run: &mut Run<'_>, mut bits: Units) -> Units {
    let count = bits.len() as i64 % 8;
    let clause = footer_clause(count);
    let filling = run.number("footer-unused", "each unused bit", 1, 0) & 1;
    bits.resize(bits.len().next_multiple_of(8), filling);
    let mut octets =
        Vec::from_iter(bits.chunks(8).map(|it| it.iter().fold(0, |high, bit| high << 1 | bit)));
    if run.way_for(clause, "the footer", count, &["is left out"]).is_none() {
        if !run.test(
            clause,
            "the test that the count shares an octet",
            count,
            clause == "footer-shared",
        ) {
            octets.push(0xF8 * filling);
        }
        let count = stored_count(run, count);
        octets
            .last_mut()
            .into_iter()
            .for_each(|last| *last = *last & !(7 * filling) | count & 0xFF);
    }
    octets
}

/// Makes `data` end where the footer says.
pub(super) fn cut_footer(run: &mut Run<'_>, stream: &[u8], data: &mut BitSource<'_>) -> Option<()> {
    run.require("stream-structure", "the test for a footer", 0, !data.is_empty());
    if data.is_empty() {
        return Some(());
    }
    let last = i64::from(*stream.last()?);
    let count = run
        .way_for("footer-unused", "the count", last & 7, &["keeps the bits above it"])
        .map_or(last & 7, |_| last);
    let count = stored_count(run, count).clamp(0, 255);
    let clause = footer_clause(count);
    let is_shared = run.test(clause, "the test that the count shares an octet", count, count <= 5);
    let unused = last & 0xF8 & if is_shared { 0xFF >> count.min(8) } else { 0xFF };
    run.require("footer-unused", "the test of the unused bits", (unused != 0).into(), true);
    let end = 8 * (stream.len() as i64 - 1 - i64::from(!is_shared)) + count;
    let end = run.number(clause, "the end of the data", 8, end);
    run.require(
        "footer-own-octet",
        "the test for an octet before the count",
        0,
        end >= data.at as i64,
    );
    run.require(
        "stream-structure",
        "the test that there may be no data",
        (end > data.at as i64).into(),
        true,
    );
    data.end = end.clamp(0, data.end as i64) as usize;
    Some(())
}
