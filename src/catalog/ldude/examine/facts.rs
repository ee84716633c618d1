//! Lists the clauses that the conversion of one label depends on. A clause is narrowed to a class
//! of input, such as labels above some length, where a bug could affect that class alone.

use super::groups::{self, Group};
use super::sample::{Sample, TextForm};
use crate::codec::ldude::{Comparison, DNS_LABEL_LIMIT, Error, Flag, Variant};
use crate::codec::trace::{Step, Trace};
use crate::codec::{Diagnostic, show};
use crate::pipeline::Direction;
use crate::pipeline::examiner::{Facts, Note};

/// The lengths of a label past which an implementation may change its ways: what DNS allows, and
/// the usual sizes of buffers.
const LENGTHS: [usize; 5] = [DNS_LABEL_LIMIT, 256, 1024, 4096, 65536];

/// How many entries of the Han list are for traditional Chinese. The rest are for simplified.
const TRADITIONAL_ENTRIES: u32 = 2048;

const AFTER_REORDERED: &str = "a group after a character that is reordered";

pub(super) fn of(sample: &Sample, trace: &Trace) -> Facts {
    let mut found = Found::default();
    for step in trace.steps() {
        found.reordering(step);
    }
    // The groups that the decoder got through.
    let sound: usize =
        groups::split(&sample.label).take(sample.code_points.len()).map(<[u8]>::len).sum();
    found.groups(&groups::read(&sample.label[..sound]).unwrap_or_default());
    found.text(sample);
    if let Some(error) = &sample.error {
        found.refusal(sample, error);
        found.refused_group(groups::split(&sample.label[sound..]).next().unwrap_or_default());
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
            self.facts.narrowed("han-list", format!("entry {entry}"));
            self.facts.narrowed_if(
                entry >= TRADITIONAL_ENTRIES,
                "han-list",
                "an entry for simplified Chinese",
            );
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
        self.facts.narrowed_if(
            syllable.as_str() > "U+BD7F",
            "hangul-range",
            "a syllable above U+BD7F",
        );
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
                self.facts.plain("hyphen");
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
            self.facts.narrowed("nybbles", format!("a group of {} digits", digits.len()));
            self.facts.narrowed_if(digits.len() > 1, "nybbles", "a group of several digits");
            self.facts.narrowed_if(difference == 0, "nybbles", "a difference of zero");
            if difference.is_power_of_two() && difference.ilog2() % 4 == 0 && difference > 1 {
                self.facts.narrowed("nybbles", format!("a difference of {difference:#X}"));
            }
            self.facts.narrowed_if(digits[1..].contains(&b's'), "nybbles", "a zero inside a group");
            self.facts.narrowed_if(
                difference > 0x10_FFFF,
                "difference",
                "a difference above 0x10FFFF",
            );
            let is_subtraction = value.abs_diff(value ^ difference) == difference;
            self.facts.narrowed_if(
                !is_subtraction,
                "difference",
                "an exclusive or that is no subtraction",
            );
            self.facts.narrowed_if(written > 1, "difference", "a third character");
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
        for pair in groups.windows(2).filter(|pair| pair[0].flag == Flag::Upper) {
            self.facts.narrowed_if(pair[1].value.is_none(), "flag", "a hyphen after a flag");
            self.facts.narrowed_if(pair[1].flag == Flag::Lower, "flag", "no flag after a flag");
        }
    }

    fn digits(&mut self, digits: &[u8]) {
        for digit in digits {
            self.facts
                .narrowed("alphabet", format!("the digit {}", digit.to_ascii_lowercase() as char));
            self.facts.narrowed_if(digit.is_ascii_digit(), "alphabet", "a numeral");
        }
    }

    /// The decoder tells of one error, but a group can break more rules than that.
    fn refused_group(&mut self, group: &[u8]) {
        if groups::read(group).is_some() {
            self.digits(group);
        }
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

    fn text(&mut self, sample: &Sample) {
        let mut after_moved = false;
        for code_point in sample.code_points.iter().filter(|each| each.character != '-') {
            let (character, number) = (code_point.character, u32::from(code_point.character));
            self.facts.narrowed_if(after_moved, "difference", AFTER_REORDERED);
            after_moved = sample.variant.reorder(character) != character;
            self.facts.plain_if(after_moved && sample.direction == Direction::Decode, "restored");
            self.facts.narrowed_if(number & 0xFF == 0x2D, "hyphen", "a code point that ends in 2D");
            self.facts.narrowed_if(number > 0xFFFF, "scalar-values", "a code point above U+FFFF");
            self.facts.narrowed_if(
                number > 0xF_FFFF,
                "scalar-values",
                "a code point in the last plane",
            );
            // A rotation that does not wrap round takes these values too.
            let is_past_hangul =
                (0xD7A4..0xD800).contains(&number) && sample.variant != Variant::Dude;
            self.facts.narrowed_if(is_past_hangul, "hangul-rotation", "a value past the syllables");
            self.facts.narrowed_if(number == 0, "scalar-values", "U+0000");
            let is_capital = !character.to_lowercase().eq([character]);
            self.facts.narrowed_if(is_capital, "as-given", "a capital letter");
            self.facts.narrowed_if(
                (0x300..0x370).contains(&number),
                "as-given",
                "a combining mark",
            );
            let is_flagged_small = code_point.flag == Flag::Upper && character.is_lowercase();
            self.facts.narrowed_if(is_flagged_small, "flag", "a flag on a small letter");
        }
        self.facts.narrowed_if(
            after_moved && sample.error.is_some(),
            "difference",
            AFTER_REORDERED,
        );
        if sample.form == TextForm::List {
            self.facts.plain("code-point-list");
        }
        let has_flag = sample.code_points.iter().any(|each| each.flag == Flag::Upper);
        if has_flag && sample.comparison == Comparison::CaseSensitive {
            self.facts.narrowed("case-sensitive", "a flag");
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
                b'l' => self.facts.narrowed("alphabet", "the digit m"),
                b'o' => self.facts.narrowed("alphabet", "the digit p"),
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
