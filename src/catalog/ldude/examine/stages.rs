//! Tells which stage a wrong output comes from.
//!
//! A label shows only the result of both stages, but they go wrong in different ways. A wrong
//! reordering gives one character another value from the same range, wherever it stands, and the
//! values after it are right again. Anything else lies in the differences or their digits.

use std::ops::RangeInclusive;

use super::groups;
use super::sample::{Sample, TextForm, label_of};
use crate::catalog::Direction;
use crate::catalog::examiner::Difference;
use crate::codec::ldude::Variant;

/// The ranges within which a reordering moves code points: Latin, Han and Hangul.
const RANGES: [RangeInclusive<u128>; 3] = [0..=0x36F, 0x4E00..=0x9FAF, 0xAC00..=0xD7A3];

/// One side's number for each code point, with `None` for a hyphen.
type Numbers = Vec<Option<u128>>;

pub(super) fn first_difference(sample: &Sample, output: &[u8]) -> Option<Difference> {
    if sample.error.is_some() {
        return None;
    }
    let output = output.strip_suffix(b"\n").unwrap_or(output);
    let output = output.strip_suffix(b"\r").unwrap_or(output);
    let values = |label| Some(groups::read(label)?.iter().map(|group| group.value).collect());
    let characters = |text: &mut dyn Iterator<Item = char>| -> Numbers {
        text.map(|character| (character != '-').then_some(character.into())).collect()
    };
    let (our_text, our_values) = (characters(&mut sample.characters()), values(&sample.label)?);
    // What the reordering is given, what it should give, and what the subject made of it.
    let (given, expected, actual, their_label) = match sample.direction {
        Direction::Encode => (our_text, our_values, values(output), output.to_vec()),
        Direction::Decode => {
            let mut text = sample.form.read(output)?;
            if sample.form == TextForm::Plain {
                text.iter_mut()
                    .zip(&sample.code_points)
                    .for_each(|(one, ours)| one.flag = ours.flag);
            }
            let actual = characters(&mut text.iter().map(|each| each.character));
            (our_values, our_text, Some(actual), label_of(sample.variant, &text))
        }
    };
    Some(match actual.filter(|actual| is_reordering(sample.variant, &given, &expected, actual)) {
        Some(actual) => Difference {
            stage: "reordering",
            clause: None,
            expected: in_hex(&expected),
            actual: in_hex(&actual),
        },
        None => Difference {
            stage: "dude",
            clause: None,
            expected: in_groups(&sample.label),
            actual: in_groups(&their_label),
        },
    })
    .filter(|difference| difference.expected != difference.actual)
}

fn is_reordering(variant: Variant, given: &Numbers, expected: &Numbers, actual: &Numbers) -> bool {
    let is_moved = |number: u128| {
        groups::character(number).is_some_and(|character| variant.reorder(character) != character)
    };
    let rows = || given.iter().zip(expected).zip(actual);
    let is_slip = |number: u128, wrong: u128| {
        // A range that is one too long moves the code point beside it.
        let is_near_moved = (number.saturating_sub(1)..=number + 1).any(is_moved);
        let is_plain_letter = (0x61..=0x7A).contains(&number) && !is_moved(number);
        is_near_moved
            && !is_plain_letter
            && RANGES.iter().any(|range| range.contains(&number) && range.contains(&wrong))
            && rows().all(|((other, _), its)| *other != Some(number) || *its == Some(wrong))
    };
    let mut wrong = rows().filter(|((_, expected), actual)| expected != actual).peekable();
    expected.len() == actual.len()
        && wrong.peek().is_some()
        && wrong.all(|((given, _), actual)| given.zip(*actual).is_some_and(|(a, b)| is_slip(a, b)))
}

fn in_hex(numbers: &Numbers) -> String {
    let word = |number: &Option<u128>| number.map_or("-".to_owned(), |n| format!("{n:04X}"));
    Vec::from_iter(numbers.iter().map(word)).join(" ")
}

fn in_groups(label: &[u8]) -> String {
    Vec::from_iter(groups::split(label).map(|group| group.escape_ascii().to_string())).join(" ")
}
