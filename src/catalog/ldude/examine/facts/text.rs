//! The facts of a label's code points.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::Found;
use crate::catalog::ldude::examine::sample::{Sample, TextForm};
use crate::codec::ldude::{Comparison, Flag, Variant};
use crate::pipeline::Direction;
use crate::pipeline::facts::Note;

/// The values that the draft's program gives to more than one Han character.
static SHARED: LazyLock<BTreeSet<char>> = LazyLock::new(|| {
    let lost =
        ('\u{4E00}'..'\u{9FB0}').filter(|&it| Variant::LdudeDraft.round_trip(it) != Some(it));
    lost.map(|it| Variant::LdudeDraft.reorder(it)).collect()
});

const AFTER_REORDERED: &str = "a group after a character that is reordered";

impl Found {
    pub(super) fn text(&mut self, sample: &Sample) {
        let mut after_moved = false;
        for code_point in sample.code_points.iter().filter(|each| each.character != '-') {
            let (character, number) = (code_point.character, u32::from(code_point.character));
            self.facts.narrowed_if(after_moved, "difference", AFTER_REORDERED);
            after_moved = sample.variant.reorder(character) != character;
            self.facts.plain_if(after_moved && sample.direction == Direction::Decode, "restored");
            self.facts.narrowed_if(number & 0xFF == 0x2D, "hyphen", "a code point that ends in 2D");
            self.facts.magnitude(
                "scalar-values",
                "the bytes of UTF-8 after the first",
                character.len_utf8() as u64 - 1,
            );
            if sample.variant == Variant::LdudeDraft
                && SHARED.contains(&sample.variant.reorder(character))
            {
                self.facts.narrowed("draft-han", "a value that characters share");
            }
            if sample.form == TextForm::List {
                self.facts.amount(
                    "code-point-list",
                    "the hex digits",
                    number.max(1).ilog2() / 4 + 1,
                );
                self.facts.narrowed_if(number > 9, "code-point-list", "a number above 9");
            }
            if number > 0xFFFF {
                self.facts.bits("scalar-values", "the plane", number >> 16);
            }
            // A rotation that does not wrap round takes these values too.
            let is_past_hangul =
                (0xD7A4..0xD800).contains(&number) && sample.variant != Variant::Dude;
            self.facts.narrowed_if(is_past_hangul, "hangul-rotation", "a value past the syllables");
            let is_beside_hangul =
                matches!(number, 0xABFF | 0xD7A4) && sample.variant != Variant::Dude;
            self.facts.narrowed_if(is_beside_hangul, "hangul-range", format_args!("U+{number:X}"));
            if is_at_an_edge(number) {
                self.facts.row("scalar-values", "the code point", number);
            }
            let is_moved_sign = after_moved && !character.is_alphabetic() && character.is_ascii();
            if let Some(kind) = prepared(character).filter(|_| !is_moved_sign) {
                self.facts.narrowed("as-given", kind);
                self.facts.row("as-given", "the code point", number);
            }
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
        let mut later = sample.code_points.iter().skip_while(|each| each.flag == Flag::Lower);
        let is_cleared = later.any(|each| each.flag == Flag::Lower && each.character != '-');
        self.facts.narrowed_if(is_cleared, "flag", "no flag after a flag");
        let has_flag = sample.code_points.iter().any(|each| each.flag == Flag::Upper);
        if has_flag && sample.comparison == Comparison::CaseSensitive {
            self.facts.narrowed("case-sensitive", "a flag");
        }
    }
}

/// Whether it is beside the surrogates or at an end of a plane, where a test of range may slip.
fn is_at_an_edge(number: u32) -> bool {
    matches!(number & 0xFFFF, 0 | 0xFFFD..) || matches!(number, 0xD7FF | 0xE000)
}

/// The kind of a character that the preparation of a host name would change or drop.
fn prepared(character: char) -> Option<&'static str> {
    Some(match character {
        _ if !character.to_lowercase().eq([character]) => "a capital letter",
        _ if character.to_uppercase().len() > 1 => "a letter that folds to several",
        _ if character.is_whitespace() => "white space",
        _ if character.is_control() => "a control character",
        _ if character.is_ascii_punctuation() => "an ASCII sign",
        '\u{300}'..='\u{36F}' | '\u{1100}'..='\u{11FF}' => "a character that combines",
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => {
            "an invisible character"
        }
        'ς' | 'ſ' | 'µ' | '\u{2000}'..='\u{24FF}' | '\u{F900}'..='\u{FFEF}' => {
            "a compatibility character"
        }
        _ => return None,
    })
}
