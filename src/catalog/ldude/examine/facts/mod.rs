//! Lists the clauses that the conversion of one label depends on. A clause is narrowed to a class
//! of input, such as labels above some length, where a bug could affect that class alone.

mod text;

use super::groups::{self, Group};
use super::sample::{Sample, TextForm};
use crate::codec::ldude::{Comparison, DNS_LABEL_LIMIT, Error, Flag, Variant};
use crate::codec::trace::Step;
use crate::codec::{Diagnostic, show};
use crate::pipeline::facts::{Facts, Note};
use crate::pipeline::{Direction, Request};

/// The lengths of a label past which an implementation may change its ways: what DNS allows, and
/// the usual sizes of buffers.
const LENGTHS: [usize; 5] = [DNS_LABEL_LIMIT, 256, 1024, 4096, 65536];

pub(super) fn of(sample: &Sample, request: &Request) -> Facts {
    let mut found = Found::default();
    for step in request.trace().steps() {
        found.reordering(step);
    }
    // The groups that the decoder got through.
    let sound: usize =
        groups::split(&sample.label).take(sample.code_points.len()).map(<[u8]>::len).sum();
    let refused = groups::split(&sample.label[sound..]).next().unwrap_or_default();
    // A slip in reading the group that is refused may make it one that is not.
    let read = groups::read(&sample.label[..sound + refused.len()]);
    found
        .groups(&read.clone().or_else(|| groups::read(&sample.label[..sound])).unwrap_or_default());
    found.text(sample);
    if (sample.form, sample.direction) == (TextForm::List, Direction::Encode) {
        let gaps = request.input.trim_ascii_end().iter().filter(|byte| byte.is_ascii_whitespace());
        gaps.for_each(|&byte| found.facts.row("code-point-list", "the white space", byte));
        let has_other = request.input.trim_ascii_end().iter().any(u8::is_ascii_control);
        found.facts.narrowed_if(has_other, "code-point-list", "a tab or a line end");
    }
    if let Some(error) = &sample.error {
        found.refusal(sample, error);
        found.refused_group(refused);
        let value = read.and_then(|groups| groups.last()?.value);
        found.refused_value(sample.variant, value.and_then(|it| it.try_into().ok()));
    }
    for length in LENGTHS.into_iter().filter(|&length| sample.label.len() > length) {
        found.facts.narrowed("any-length", format!("a label of more than {length} characters"));
    }
    if sample.has_inner_capital() && sample.comparison == Comparison::CaseInsensitive {
        found.facts.plain("case-insensitive");
    }
    found.facts
}

#[derive(Default)]
struct Found {
    facts: Facts,
}

impl Found {
    fn reordering(&mut self, step: &Step) {
        let (Some(code_point), Some(&clause)) = (step.get("code point"), step.clauses().last())
        else {
            return;
        };
        let character = format!("U{}", &code_point[1..]);
        match step.stage() {
            "latin" | "han" => self.facts.narrowed(clause, character),
            "hangul" => self.syllable(step, character),
            _ => return,
        }
        step.clauses().iter().for_each(|clause| self.facts.plain(clause));
        let is_lost = step.clauses().contains(&"restored");
        self.facts.narrowed_if(is_lost, "restored", "a character that the draft's program loses");
        self.facts.narrowed_if(is_lost, "restored", code_point);
        if let Some(swap) = step.get("swap").filter(|_| clause != "unmoved") {
            self.facts.narrowed(clause, format!("the swap of {swap}"));
            let is_capital = swap.starts_with("005");
            self.facts.narrowed_if(
                clause == "latin-letters" && is_capital,
                clause,
                "the swap of a capital",
            );
            self.facts.narrowed_if(
                swap.starts_with("016"),
                clause,
                "a run that only the program has",
            );
        }
        let entry = step.get("rule").and_then(|rule| rule.rsplit(' ').next()?.parse::<u32>().ok());
        // A character that makes way for an entry rests on the list too.
        if let Some(entry) = entry.filter(|_| clause != "repair-han") {
            self.facts.row("han-list", "the entry", entry);
            self.facts.magnitude("han-list", "the entry", entry.into());
            self.facts.magnitude(clause, "the entry", entry.into());
            // The list's own character is the one of the two that does not lie among its places.
            let other = step.get("reordered").filter(|_| clause == "han-displaced");
            if let Ok(listed) = u16::from_str_radix(other.unwrap_or(&code_point[2..]), 16) {
                self.facts.row("han-list", "the block of its character", listed >> 12);
            }
        }
    }

    fn syllable(&mut self, step: &Step, syllable: String) {
        let jamo = step.get("L V T").unwrap_or_default().split(' ');
        for (name, index) in ["leading consonant", "vowel", "trailing consonant"].iter().zip(jamo) {
            for clause in ["hangul-ranks", "draft-hangul"] {
                self.facts.narrowed_if(
                    step.clauses().contains(&clause),
                    clause,
                    format!("{name} {index}"),
                );
            }
        }
        // The ends of the ranges, and the two places where the rotation wraps round.
        if let Some(value @ ("AC00" | "D7A3" | "AFFF" | "B000")) = step.get("reordered") {
            self.facts.narrowed("hangul-rotation", format!("the value {value}"));
        }
        let number = |hex: &str| u32::from_str_radix(hex, 16).unwrap_or(0);
        let value = step.get("reordered").map_or(0, number);
        self.facts.narrowed_if(value < 0xB000, "hangul-rotation", "a value that wraps round");
        self.facts.row("hangul-range", "the block", number(&syllable[2..]) >> 12);
        self.facts.narrowed_if(
            ["U+AC00", "U+D7A3"].contains(&syllable.as_str()),
            "hangul-range",
            &syllable,
        );
    }

    fn groups(&mut self, groups: &[Group<'_>]) {
        let (mut written, mut after_hyphen) = (0, false);
        for &Group { digits, difference, value, flag } in groups {
            let Some(value) = value else {
                self.facts.narrowed_if(after_hyphen, "hyphen", "two in a row");
                self.facts.narrowed(
                    "hyphen",
                    if written == 0 { "before any group" } else { "after a group" },
                );
                after_hyphen = true;
                continue;
            };
            self.facts.narrowed_if(after_hyphen, "hyphen", "a character after a hyphen");
            self.facts.narrowed_if(
                after_hyphen && written > 0,
                "hyphen",
                "a hyphen between two characters",
            );
            self.facts.narrowed_if(value == 0x2D, "hyphen", "a character that is reordered to 2D");
            self.facts.plain(if written == 0 { "initial-value" } else { "difference" });
            let [difference, value] =
                [difference, value].map(|it| u32::try_from(it).unwrap_or(u32::MAX));
            self.facts.amount("nybbles", "the number of digits", digits.len());
            self.facts.amount("nybbles", "the difference", difference);
            let mut leading =
                (1..8).map(|place| difference >> (4 * place)).filter(|&rest| rest > 0);
            leading
                .by_ref()
                .for_each(|rest| self.facts.bits("nybbles", "a leading nybble", rest & 15));
            self.facts.narrowed_if(digits[1..].contains(&b's'), "nybbles", "a zero inside a group");
            let value_digits = value.max(1).ilog2() as usize / 4 + 1;
            self.facts.narrowed_if(
                value_digits != digits.len(),
                "nybbles",
                "not as many as the value has",
            );
            // A test that belongs on the code point may be made on the difference.
            self.facts.narrowed_if(difference == 0x2D, "unique-hyphen", "a difference of 2D");
            self.facts.narrowed_if(
                char::from_u32(difference).is_none(),
                "scalar-values",
                "a difference that is none",
            );
            let previous = value ^ difference;
            self.facts.sum("difference", "the difference", [previous, value]);
            self.facts.sum("difference", "the value", [previous, difference]);
            self.facts.narrowed_if(
                value.abs_diff(previous) != difference,
                "difference",
                "it is no subtraction",
            );
            self.facts.narrowed_if(value < previous, "difference", "a value that falls");
            if written > 0 {
                self.facts.bits("difference", "the previous value", previous);
                self.facts.amount("difference", "the groups before", written.min(4));
            }
            self.digits(digits);
            if flag == Flag::Upper {
                self.facts.plain("flag");
                self.facts.narrowed_if(
                    digits.len() > 1,
                    "flag",
                    "a flag on a group of several digits",
                );
            } else if digits.iter().any(u8::is_ascii_uppercase) {
                self.facts.narrowed("flag", "a capital that is no flag");
            }
            (written, after_hyphen) = (written + 1, false);
        }
        self.facts.narrowed_if(after_hyphen, "hyphen", "at the end");
        for pair in groups.windows(2).filter(|pair| pair[0].flag == Flag::Upper) {
            self.facts.narrowed_if(pair[1].value.is_none(), "flag", "a hyphen after a flag");
        }
    }

    fn digits(&mut self, digits: &[u8]) {
        for digit in digits {
            self.facts.row("alphabet", "the digit", digit.to_ascii_lowercase());
            if digit.is_ascii_uppercase() {
                self.facts.row("flag", "the capital", *digit);
            }
            self.facts.narrowed_if(digit.is_ascii_digit(), "alphabet", "a numeral");
        }
    }

    /// The decoder tells of one error, but a group can break more rules than that.
    fn refused_group(&mut self, group: &[u8]) {
        self.facts
            .plain_if(group.first().is_some_and(|&first| groups::continues(first)), "nybbles");
        let is_cut_off = group.last().is_some_and(|&last| groups::continues(last));
        self.facts.narrowed_if(is_cut_off, "whole-groups", "the error cut-off");
        self.facts.narrowed_if(
            group.len() > 1 && group.ends_with(b"-"),
            "foreign-character",
            "a hyphen",
        );
    }

    /// A slip in a reordering may lead from this value to a character, or to another one.
    fn refused_value(&mut self, variant: Variant, value: Option<u32>) {
        match value.filter(|_| variant != Variant::Dude) {
            Some(0x2D | 0x12D) => self.facts.plain("latin-runs"),
            Some(0x4E00..0x9FB0) => self.facts.plain("han-list"),
            Some(0xAC00..0xD7A4) => self.facts.plain("hangul-ranks"),
            Some(0xD7A4..0xE000) => self.facts.plain("hangul-rotation"),
            _ => {}
        }
    }

    fn refusal(&mut self, sample: &Sample, error: &Error) {
        let clause = error.clause();
        self.facts.narrowed(clause, format!("the error {}", error.kind()));
        self.facts.narrowed_if(
            !sample.code_points.is_empty(),
            clause,
            "an error after the first group",
        );
        let is_about_a_value = !matches!(
            error,
            Error::NotBase32 { .. } | Error::CutOff { .. } | Error::HyphenInGroup { .. }
        );
        if is_about_a_value && sample.characters().all(|character| character == '-') {
            self.facts.plain("initial-value");
        }
        if let Error::UnusedValue { value, .. } = *error {
            self.facts.plain(if value >= 0xAC00 { "draft-hangul" } else { "draft-han" });
        }
        if let Error::NotBase32 { found, .. } = *error {
            // A wrong alphabet would have these in place of the digits beside them.
            match found.to_ascii_lowercase() {
                b'l' => self.facts.row("alphabet", "the digit", b'm'),
                b'o' => self.facts.row("alphabet", "the digit", b'p'),
                b'0' | b'1' => self.facts.narrowed("alphabet", "a numeral"),
                _ => {}
            }
            self.facts.narrowed(
                clause,
                match found {
                    0x80.. => "a character outside ASCII".to_owned(),
                    _ => show::character(found.into()),
                },
            );
            self.facts.narrowed_if(found.is_ascii_control(), clause, "a control character");
        }
    }
}
