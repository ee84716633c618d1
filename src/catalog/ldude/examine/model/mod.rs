//! The model of DUDE and LDUDE. A code point with the upper-case flag has [`FLAG`] added.

mod order;

use self::order::{reorder, restore};
use super::groups;
use super::sample::{Sample, TextForm};
use crate::codec::ldude::base32::{ALPHABET, INITIAL_PREVIOUS};
use crate::codec::ldude::{CodePoint, Comparison, Flag, Variant};
use crate::pipeline::Direction;
use crate::pipeline::model::Operator::{Or, Xor};
use crate::pipeline::model::{
    Clue, NO_ROW, Replay, Run, Units, Ways, at, character, code_points, units, ways,
};

const FLAG: i64 = 1 << 40;
const HYPHEN: i64 = b'-' as i64;

pub(super) fn replay(sample: Sample, output: Option<&[u8]>) -> Option<Replay> {
    let Sample { variant, form, comparison, .. } = sample;
    let output = output.map(|it| it.strip_suffix(b"\n").unwrap_or(it));
    let output = output.map(|it| it.strip_suffix(b"\r").unwrap_or(it));
    // Only a list has flags that a subject must keep. In plain text it may apply them.
    let is_decoding = sample.direction == Direction::Decode;
    let flagged = move |code: i64, is_flagged| match (form, character(code)) {
        (TextForm::List, _) => code.wrapping_add(FLAG * i64::from(is_flagged)),
        (_, Some(letter)) if is_decoding => {
            letter.to_lowercase().next().map_or(code, |it| it as i64)
        }
        _ => code,
    };
    let listed = |text: &[CodePoint]| -> Units {
        text.iter().map(|it| flagged(it.character as i64, it.flag == Flag::Upper)).collect()
    };
    if is_decoding {
        let label = code_points(&sample.label)?;
        let read = |output: &[u8]| Some(listed(&form.read(output)?));
        return Replay::new(output, read, move |run| {
            let mut text = decode(run, variant, comparison, &label)?;
            for (code, _) in text.iter_mut().filter(|_| form == TextForm::List) {
                *code = run.number("code-point-list", "each number", 21, *code);
            }
            Some(text.into_iter().map(|(code, is_flagged)| flagged(code, is_flagged)).collect())
        });
    }
    let text = listed(&sample.code_points);
    let read = |label: &[u8]| match form {
        TextForm::Plain => Some(units(&label.to_ascii_lowercase())),
        TextForm::List => Some(units(label)),
    };
    Replay::new(output, read, move |run| encode(run, variant, form, &text))
}

/// The first value that a wrong label has otherwise.
pub(super) fn clue(sample: &Sample, label: &[u8]) -> Option<Clue> {
    let values = |label: &[u8]| -> Option<Units> {
        Some(groups::read(label)?.iter().filter_map(|group| group.value?.try_into().ok()).collect())
    };
    Clue::between(&values(&sample.label)?, &values(label.trim_ascii_end())?)
}

fn first_previous(run: &mut Run<'_>, variant: Variant) -> i64 {
    let start = run.number("initial-value", "the first previous value", 8, INITIAL_PREVIOUS.into());
    match run.way("initial-value", "the first previous value", &["is reordered"]) {
        Some(_) => reorder(run, variant, start).unwrap_or(start),
        None => start,
    }
}

/// The previous value for what follows a hyphen.
fn after_hyphen(run: &mut Run<'_>, previous: i64) -> i64 {
    const WAYS: [&str; 3] = ["is the hyphen", "is as at the start", "is 0"];
    let others = [HYPHEN, INITIAL_PREVIOUS.into(), 0];
    run.among("hyphen", "the previous value after a hyphen", previous, &WAYS, others)
}

/// The previous value for what follows a group.
fn after_group(run: &mut Run<'_>, value: i64, others: [i64; 3]) -> i64 {
    const WAYS: [&str; 3] = ["stays as it was", "is the code point", "is the difference"];
    let next = run.among("difference", "the previous value", value, &WAYS, others);
    run.number("difference", "the previous value", 21, next)
}

fn encode(run: &mut Run<'_>, variant: Variant, form: TextForm, text: &[i64]) -> Option<Units> {
    let mut flags = Vec::from_iter(text.iter().map(|code| code / FLAG));
    let text = Vec::from_iter(text.iter().map(|code| code % FLAG));
    let text = run.text("as-given", ["the text", "a character of the text"], &text);
    let mut text = run.characters("scalar-values", "the text", &text);
    if form == TextForm::Plain {
        text = run.characters("scalar-values", "plain text", &text);
    }
    run.list("any-length", "the text", &mut text);
    if form == TextForm::List {
        text.iter_mut().for_each(|it| *it = run.number("code-point-list", "each number", 21, *it));
        run.list("flag", "the list of flags", &mut flags);
    }
    let (mut label, mut previous) = (Vec::new(), first_previous(run, variant));
    for (place, &code) in text.iter().enumerate() {
        let code = run.number("scalar-values", "each code point", 21, code);
        let value = reorder(run, variant, code)?;
        let value = run.number("difference", "the reordered value", 21, value);
        let tested = run.number("hyphen", "what is tested", 21, code);
        if let Some(written) = as_hyphen(run, tested) {
            pass_hyphen(run, written, [place, text.len()], &mut label);
            previous = after_hyphen(run, previous);
            continue;
        }
        let difference = run.join("difference", "the difference", previous, Xor, value);
        let difference = run.number("difference", "the difference", 21, difference);
        let mut digits = write_group(run, difference.abs_diff(0) as i64)?;
        if form == TextForm::List {
            write_flag(run, flags.get(place) == Some(&1), &mut digits);
        }
        label.append(&mut digits);
        previous = after_group(run, value, [previous, code, difference]);
    }
    run.list("any-length", "the label", &mut label);
    Some(label)
}

/// What is written for a character that is treated as a hyphen is.
fn as_hyphen(run: &mut Run<'_>, code: i64) -> Option<i64> {
    const WAYS: Ways =
        &["is taken for a hyphen", "is copied as a hyphen is", "is taken for no hyphen"];
    let way = run.way_for("hyphen", "a character", code, WAYS);
    way.map_or((code == HYPHEN).then_some(code), |way| [Some(HYPHEN), Some(code), None][way])
}

fn pass_hyphen(run: &mut Run<'_>, written: i64, [place, count]: [usize; 2], to: &mut Units) {
    let what = match to.last() {
        _ if place == 0 => "a hyphen at the start",
        Some(&HYPHEN) => "a hyphen after another",
        _ if place + 1 == count => "a hyphen at the end",
        _ => "a hyphen after a group",
    };
    let mut passed = Vec::new();

    run.pass("hyphen", "a hyphen", written, &mut passed);
    passed.into_iter().for_each(|unit| _ = run.pass("hyphen", what, unit, to));
}

fn write_group(run: &mut Run<'_>, difference: i64) -> Option<Units> {
    let counted = run.number("nybbles", "the number whose digits are counted", 21, difference);
    let count = i64::from(counted.max(1).ilog2() / 4 + 1);
    let count = run.entry("nybbles", "the number of digits", 3, difference, count);
    let shift = run.number("nybbles", "the width of a nybble", 3, 4).clamp(0, 8);
    let nybble = |place: i64| difference.unbounded_shr((shift * place) as u32) & 15;
    let mut nybbles = Vec::from_iter((0..count.min(16)).rev().map(nybble));
    run.list("nybbles", "the list of nybbles", &mut nybbles);
    let mut digits = Vec::new();
    for (place, &nybble) in nybbles.iter().enumerate() {
        let continues = place + 1 < nybbles.len();
        let what = if continues { "a leading nybble" } else { "a last nybble" };
        let mut passed = Vec::new();
        run.pass("nybbles", what, nybble, &mut passed);
        let continues =
            run.test("nybbles", "the test that a digit follows", place as i64, continues);
        for nybble in passed {
            digits.push(digit(run, nybble | i64::from(continues) << 4)?);
        }
    }
    Some(digits)
}

fn digit(run: &mut Run<'_>, quintet: i64) -> Option<i64> {
    let what = if quintet < 24 {
        "the character of a letter's quintet"
    } else {
        "the character of a numeral's quintet"
    };
    Some(run.entry("alphabet", what, 7, quintet, at(ALPHABET, quintet)?.into()))
}

fn write_flag(run: &mut Run<'_>, is_flagged: bool, digits: &mut [i64]) {
    ways! {
        First = "is on the first digit",
        Every = "is on every digit",
    }
    let is_flagged = run.test("flag", "the test for a flag", digits.len() as i64, is_flagged);
    let (way, last) = (run.named_way("flag", "the flag", NO_ROW), digits.len().saturating_sub(1));
    for (place, digit) in digits.iter_mut().enumerate() {
        if is_flagged && way.map_or(place == last, |way: Way| place == 0 || way == Way::Every) {
            *digit = (*digit as u8).to_ascii_uppercase().into();
        }
    }
}

/// The digits of a group that have been read.
#[derive(Default)]
struct Group {
    nybbles: Units,
    capitals: Vec<bool>,
}

fn decode(
    run: &mut Run<'_>,
    variant: Variant,
    comparison: Comparison,
    label: &[i64],
) -> Option<Vec<(i64, bool)>> {
    let mut label = label.to_vec();
    run.list("any-length", "the label", &mut label);
    let (mut text, mut flags) = (Vec::new(), Vec::new());
    let alphabet = (0..32).map(|quintet| digit(run, quintet)).collect::<Option<Units>>()?;
    let (mut group, mut previous) = (Group::default(), first_previous(run, variant));
    for (place, &unit) in label.iter().enumerate() {
        if let Some(written) = as_hyphen(run, unit) {
            run.require(
                "whole-groups",
                "the test that no group is open at a hyphen",
                0,
                group.nybbles.is_empty(),
            );
            pass_hyphen(run, written, [place, label.len()], &mut text);
            flags.resize(text.len(), run.test("flag", "the test for a hyphen's flag", 0, false));
            previous = after_hyphen(run, previous);
            continue;
        }
        let is_capital = character(unit)?.is_ascii_uppercase();
        let Some(quintet) = quintet(run, &alphabet, unit + 32 * i64::from(is_capital), unit) else {
            match run.way_for(
                "foreign-character",
                "a foreign character",
                unit,
                &["is passed over", "ends the label"],
            )? {
                0 => continue,
                _ => break,
            }
        };
        let continues =
            run.test("nybbles", "the test that a digit follows", quintet, quintet >= 16);
        if is_capital {
            let (clause, is_allowed) = match comparison {
                _ if !continues => ("flag", true),
                Comparison::CaseInsensitive => ("case-insensitive", true),
                _ => ("case-sensitive", false),
            };
            run.require(
                clause,
                "the test that a capital is allowed",
                group.nybbles.len() as i64,
                is_allowed,
            );
        }
        let is_padded = quintet == 16;
        let is_first = group.nybbles.is_empty()
            || !run.does("unique-length", "the test that a zero is the first digit");
        if quintet % 16 == 0 && is_first {
            run.require(
                "unique-length",
                "the test that a group has no leading zero",
                quintet,
                !is_padded,
            );
        }
        let what = if continues { "a leading nybble" } else { "a last nybble" };
        let mask = run.number("nybbles", "the mask of a nybble", 5, 15);
        run.pass("nybbles", what, quintet & mask, &mut group.nybbles);
        group.capitals.push(is_capital);
        if !continues {
            flags.push(read_flag(run, &group.capitals));
            text.push(read_group(run, variant, &mut group.nybbles, &mut previous)?);
            if run.does("nybbles", "the clearing of the difference") {
                group.nybbles.clear();
            }
            group.capitals.clear();
        }
    }
    run.require(
        "whole-groups",
        "the test that no group is open at the end",
        0,
        group.capitals.is_empty(),
    );
    run.list("any-length", "the text", &mut text);
    flags.resize(text.len(), false);
    Some(text.into_iter().zip(flags).collect())
}

fn quintet(run: &mut Run<'_>, alphabet: &[i64], small: i64, unit: i64) -> Option<i64> {
    let known = alphabet.iter().position(|&digit| digit == small);
    let quintet = match known.map(|quintet| quintet as i64) {
        Some(letter @ ..24) => run.entry("alphabet", "the quintet of a letter", 5, small, letter),
        Some(numeral) => run.entry("alphabet", "the quintet of a numeral", 5, small, numeral),
        None => run.entry("foreign-character", "the quintet of a foreign character", 5, unit, -1),
    };
    (quintet >= 0).then_some(quintet)
}

fn read_flag(run: &mut Run<'_>, capitals: &[bool]) -> bool {
    const WAYS: [&str; 2] = ["is on the first digit", "is on any digit"];
    let others = [capitals[0], capitals.contains(&true)];
    let is_flagged = run.among("flag", "the flag", capitals[capitals.len() - 1], &WAYS, others);
    run.test("flag", "the test for a flag", capitals.len() as i64, is_flagged)
}

fn read_group(
    run: &mut Run<'_>,
    variant: Variant,
    nybbles: &mut Units,
    previous: &mut i64,
) -> Option<i64> {
    run.list("nybbles", "the list of nybbles", nybbles);
    let (shift, mut difference) = (run.number("nybbles", "the width of a nybble", 3, 4), 0_i64);
    for &nybble in &*nybbles {
        difference = run.join(
            "nybbles",
            "the number so far",
            difference.unbounded_shl(shift as u32),
            Or,
            nybble,
        );
    }
    let clause = if nybbles.len() > 5 { "overflow" } else { "difference" };
    let difference =
        run.number(clause, "the difference", 4 * nybbles.len().clamp(5, 16) as u32, difference);
    let value = run.join("difference", "the value", *previous, Xor, difference);
    let code = restore(run, variant, value)?;
    let tested = run.among(
        "unique-hyphen",
        "what is tested",
        code,
        &["is the value", "is the difference"],
        [value, difference],
    );
    run.require("unique-hyphen", "the test that a group is no hyphen", 0, tested != HYPHEN);
    *previous = after_group(run, value, [*previous, code, difference]);
    let code = run.number("scalar-values", "each code point", 21, code);
    run.require("scalar-values", "the test for a character", code >> 16, character(code).is_some());
    Some(code)
}
