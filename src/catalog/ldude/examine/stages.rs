//! Tells which stage a wrong output comes from, as far as the output shows that.
//!
//! A label holds only the result of both stages, but they go wrong in different ways. A wrong
//! reordering gives a character another value from the same range, and the values after it are
//! right again. A wrong difference spoils every later value too. Where the output could come from
//! either stage, neither is named.

use std::ops::RangeInclusive;

use super::groups::{self, Group};
use super::sample::{Sample, TextForm, label_of};
use crate::codec::ldude::base32::INITIAL_PREVIOUS;
use crate::pipeline::Direction;
use crate::pipeline::examiner::Difference;

/// The ranges within which a reordering moves code points, each with one more for a slip at its end.
const LATIN: RangeInclusive<u128> = 0..=0x370;
const HAN: RangeInclusive<u128> = 0x4E00..=0x9FB0;
const HANGUL: RangeInclusive<u128> = 0xAC00..=0xD7A4;

const SYLLABLES: u128 = 11172;
const ROTATION: u128 = 0x400;

/// A stage, and the clause that is broken if the values show it.
enum Stage {
    Reordering(Option<&'static str>),
    Differences(Option<&'static str>),
}

/// One character other than a hyphen, with the value that each side gives it.
#[derive(Clone, Copy)]
struct Row {
    character: char,
    ours: u128,
    theirs: u128,
    after_hyphen: bool,
}

impl Row {
    /// How far their value is past ours, round the Hangul syllables.
    fn shift(&self) -> Option<u128> {
        let is_hangul = HANGUL.contains(&self.ours) && HANGUL.contains(&self.theirs);
        is_hangul.then(|| (self.theirs + SYLLABLES - self.ours) % SYLLABLES)
    }
}

pub(super) fn first_difference(sample: &Sample, output: &[u8]) -> Option<Difference> {
    let ours = groups::read(&sample.label).filter(|_| sample.error.is_none())?;
    let output = output.strip_suffix(b"\n").unwrap_or(output);
    let output = output.strip_suffix(b"\r").unwrap_or(output);
    // A decoder's text is compared as the label that it would have been right for.
    let (label, text) = match sample.direction {
        Direction::Encode => (output.to_vec(), None),
        Direction::Decode => {
            let mut text = sample.form.read(output)?;
            if sample.form == TextForm::Plain {
                text.iter_mut()
                    .zip(&sample.code_points)
                    .for_each(|(one, ours)| one.flag = ours.flag);
            }
            (label_of(sample.variant, &text), Some(text))
        }
    };
    let theirs = groups::read(&label).unwrap_or_default();
    let stage = match rows(sample, &ours, &theirs) {
        Some(rows) => stage_of(sample, &rows, &label)?,
        None => {
            let hyphens = |label: &[u8]| label.iter().filter(|&&byte| byte == b'-').count();
            let is_about_hyphens = ours.len() == theirs.len()
                && text.is_none()
                && hyphens(&sample.label) != hyphens(&label);
            Stage::Differences(is_about_hyphens.then_some("hyphen"))
        }
    };
    let values = |groups: &[Group<'_>]| {
        let word = |group: &Group<'_>| group.value.map_or("-".to_owned(), |it| format!("{it:04X}"));
        Vec::from_iter(groups.iter().map(word)).join(" ")
    };
    let (stage, clause, expected, actual) = match (stage, text) {
        (Stage::Reordering(clause), None) => ("reordering", clause, values(&ours), values(&theirs)),
        (Stage::Reordering(clause), Some(text)) => {
            let words = |text: &[_]| Vec::from_iter(text.iter().map(ToString::to_string)).join(" ");
            ("reordering", clause, words(&sample.code_points), words(&text))
        }
        (Stage::Differences(clause), _) => {
            ("dude", clause, in_groups(&sample.label), in_groups(&label))
        }
    };
    (expected != actual).then_some(Difference { stage, clause, expected, actual })
}

/// It is `None` unless both labels have their hyphens and groups in the same places.
fn rows(sample: &Sample, ours: &[Group<'_>], theirs: &[Group<'_>]) -> Option<Vec<Row>> {
    let (mut rows, mut after_hyphen) = (Vec::new(), false);
    for ((character, ours), theirs) in sample.characters().zip(ours).zip(theirs) {
        match (ours.value, theirs.value) {
            (Some(ours), Some(theirs)) => rows.push(Row { character, ours, theirs, after_hyphen }),
            (None, None) => {}
            _ => return None,
        }
        after_hyphen = character == '-';
    }
    (ours.len() == theirs.len()).then_some(rows)
}

fn stage_of(sample: &Sample, rows: &[Row], their_label: &[u8]) -> Option<Stage> {
    let is_wrong = |row: &Row| row.ours != row.theirs;
    let Some(first) = rows.iter().position(is_wrong) else { return Some(Stage::Differences(None)) };
    let value = |character| u128::from(sample.variant.reorder(character));
    let (row, mut wrong) = (rows[first], rows.iter().filter(|row| is_wrong(row)));
    let recovers = rows[first..].iter().any(|later| !is_wrong(later));
    let is_left_alone = match sample.direction {
        Direction::Encode => row.theirs == row.character.into(),
        Direction::Decode => groups::character(row.ours).is_some_and(|it| value(it) == row.theirs),
    };

    if row.character.to_lowercase().any(|small| value(small) == row.theirs) {
        return Some(Stage::Differences(Some("as-given")));
    }
    // An alphabet that is out by one place gives values that could be taken for any other fault.
    let unlike = sample.label.iter().zip(their_label).find(|(ours, theirs)| ours != theirs);
    if unlike.is_some_and(|(ours, theirs)| ours.is_ascii_digit() && ours.abs_diff(*theirs) == 1) {
        return None;
    }
    if let Some(clause) = other_previous(sample, rows, first) {
        let spoils_next = rows.get(first + 1).is_none_or(is_wrong);
        match (spoils_next, is_left_alone) {
            (true, false) => return Some(Stage::Differences(Some(clause))),
            (true, true) => return None,
            (false, _) => {}
        }
    }
    // Another start changes the same bits of every value.
    let is_offset = |other: &Row| other.ours ^ other.theirs == row.ours ^ row.theirs;
    let differs = |other: &Row| (other.ours ^ row.ours) >> 8 != 0;
    if rows.iter().all(is_offset) && rows.iter().any(differs) {
        return Some(Stage::Differences(Some("initial-value")));
    }
    // Another rotation shifts all syllables alike. One syllable tells only if the shift is our own.
    let is_telling = |shift| {
        [ROTATION, SYLLABLES - ROTATION].contains(&shift)
            || wrong.clone().any(|other| other.character != row.character)
    };
    if row.shift().is_some_and(is_telling)
        && wrong.clone().all(|other| other.shift() == row.shift())
    {
        return Some(Stage::Reordering(Some("hangul-rotation")));
    }
    if row.shift().is_some() && wrong.clone().all(|other| other.shift().is_some()) {
        let shifts_differ = wrong.clone().any(|other| other.shift() != row.shift());
        match (is_left_alone, shifts_differ) {
            (true, _) => return Some(Stage::Reordering(Some("hangul-range"))),
            (false, true) if recovers || rows.len() > 2 => {
                return Some(Stage::Reordering(Some("hangul-ranks")));
            }
            _ => {}
        }
    }
    let is_moved = |number| groups::character(number).is_some_and(|it| value(it) != number);
    let could_be_a_slip = |row: &Row| {
        let number = u128::from(row.character);
        let holds_both =
            |range: &RangeInclusive<u128>| range.contains(&number) && range.contains(&row.theirs);
        // A range that is one too long moves the code point beside it.
        (number.saturating_sub(1)..=number + 1).any(is_moved)
            && [LATIN, HAN, HANGUL].iter().any(holds_both)
    };
    if !wrong.all(could_be_a_slip) {
        return (!recovers).then_some(Stage::Differences(None));
    }
    // Latin values lie so close together that a wrong digit often gives another letter's value.
    let is_alone = rows.len() == 1 && sample.direction == Direction::Encode;
    let is_telling = !LATIN.contains(&row.ours) && (is_left_alone || is_alone);
    let next_is_right = rows.get(first + 1).is_some_and(|next| !is_wrong(next));
    (next_is_right || is_telling).then_some(Stage::Reordering(None))
}

/// The rule that is broken if the first wrong value is its character's difference from something
/// else that a program might hold as the previous value.
fn other_previous(sample: &Sample, rows: &[Row], first: usize) -> Option<&'static str> {
    let (row, before) = (rows[first], first.checked_sub(1).map(|place| rows[place]));
    let start = u128::from(INITIAL_PREVIOUS);
    let held = before.map_or(start, |before| before.ours) ^ row.ours ^ row.theirs;
    let is_a_start = [0, start, sample.variant.reorder('`').into()].contains(&held);
    match before {
        _ if row.after_hyphen && held == u128::from(b'-') => Some("hyphen"),
        None => is_a_start.then_some("initial-value"),
        Some(_) if row.after_hyphen && is_a_start => Some("hyphen"),
        Some(before) => (held == before.character.into()).then_some("difference"),
    }
}

fn in_groups(label: &[u8]) -> String {
    Vec::from_iter(groups::split(label).map(|group| group.escape_ascii().to_string())).join(" ")
}
