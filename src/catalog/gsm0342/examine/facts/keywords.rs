//! The facts of keyword processing.

use crate::catalog::gsm0342::doubts;
use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::catalog::gsm0342::examine::difference::common;
use crate::codec::gsm0342::Header;
use crate::codec::gsm0342::dictionary::{Case, Dictionary};
use crate::codec::gsm0342::token::Token;
use crate::pipeline::Direction;
use crate::pipeline::facts::{Facts, Note};

/// How much of a text is searched for words that nearly match.
const SEARCHED: usize = 200;

pub(super) fn matches(anatomy: &Anatomy<'_>, direction: Direction, found: &mut Facts) {
    let Some(dictionary) = anatomy.mode.dictionary else { return };
    for token in &anatomy.tokens {
        let Token::Keyword(keyword) = *token else { continue };
        found.bits("keywords-fields", "the entry", keyword.entry);
        found.narrowed_if(
            keyword.prefixed != keyword.partial.is_some(),
            "keywords-fields",
            "two flags that differ",
        );
        found.narrowed("keywords-case", keyword.case.name());
        if keyword.case > Case::Lower {
            found.narrowed("keywords-case", "a case of two bits");
        }
        if anatomy.header.language == Header::ENGLISH {
            found.narrowed("english-keywords", format!("entry {}", keyword.entry));
            let part = if keyword.entry < doubts::ENTRIES.end { "before" } else { "after" };
            found.narrowed("english-keywords", format!("an entry {part} rows 116 and 117"));
        }
        if anatomy.header.language != Header::ENGLISH {
            found.plain("keywords-groups");
        }
        found.narrowed_if(keyword.prefixed, "keywords-prefix", "a match with the prefix");
        let spelled = dictionary.variant(keyword.entry, keyword.case);
        if spelled
            .iter()
            .any(|&value| !anatomy.mode.charset.character(value).is_some_and(char::is_alphabetic))
        {
            found.narrowed("keywords-case", format!("{}, with a sign", keyword.case.name()));
        }
        if keyword.suffixed {
            found.plain("keywords-suffix");
        }
        if let Some(length) = keyword.partial {
            found.row("keywords-partial", "the length", length.get());
            let sent = usize::from(length.get()).saturating_sub(dictionary.rules.min_partial());
            found.bits("keywords-partial", "the length as sent", sent as u64);
        }
        found.plain(if direction == Direction::Encode {
            "keywords-choice"
        } else {
            "keywords-expansion"
        });
    }
    if direction == Direction::Encode {
        let is_pair = |pair: &[Token]| matches!(pair, [Token::Keyword(_), Token::Keyword(_)]);
        found.narrowed_if(
            anatomy.tokens.windows(2).any(is_pair),
            "keywords-choice",
            "two in a row",
        );
        boundaries(dictionary, anatomy, found);
    }
    // A length that no encoder needs the long form for shows only in the width of its field.
    for (token, coded) in anatomy.tokens.iter().zip(&anatomy.coded) {
        if let Token::Keyword(keyword) = *token
            && coded.width - coded.code != u64::from(dictionary.bits(keyword).width)
        {
            found.narrowed("keywords-partial", "a short length in the long form");
        }
    }
}

/// Finds text that is just long enough to match, or just too short.
fn boundaries(dictionary: &Dictionary, anatomy: &Anatomy<'_>, found: &mut Facts) {
    let (rules, text) = (&dictionary.rules, &anatomy.stripped);
    let entries = 0..=dictionary.last_entry() as u32;
    let variants: Vec<_> = entries
        .flat_map(|entry| Case::ALL.map(|case| (entry, dictionary.variant(entry, case))))
        .collect();
    let folded =
        Vec::from_iter(text.iter().take(2 * SEARCHED).map(|&it| anatomy.mode.charset.lower(it)));
    let start = |entry| dictionary.variant(entry as u32, Case::Lower).first().copied();
    let starts = Vec::from_iter((0..=dictionary.last_entry()).map(start));
    for at in 0..text.len().min(SEARCHED) {
        let is_prefixed = rules.prefix.as_ref().is_some_and(|prefix| text[..at].ends_with(prefix));
        let (mut whole, mut partial, mut is_mixed) = (0, 0, false);
        let small = &folded[at..];
        for entry in (0..=dictionary.last_entry()).filter(|&entry| starts[entry] == Some(small[0]))
        {
            is_mixed |= small.starts_with(dictionary.variant(entry as u32, Case::Lower));
            for (_, variant) in &variants[entry * Case::ALL.len()..][..Case::ALL.len()] {
                let length = common(variant, &text[at..]);
                whole += usize::from(length > 0 && length == variant.len());
                partial += usize::from((rules.min_partial()..variant.len()).contains(&length));
            }
        }
        found.narrowed_if(is_mixed && whole == 0, "keywords-case", "an entry in mixed case");
        if whole + partial > 1 {
            found.narrowed(
                "keywords-choice",
                format!("{} whole and {} partial", whole.min(2), partial.min(2)),
            );
        }
        for (entry, variant) in
            variants.iter().filter(|(_, variant)| variant.first() == Some(&text[at]))
        {
            let length = common(variant, &text[at..]);
            if length + 1 == variant.len() && anatomy.header.language == Header::ENGLISH {
                found.narrowed("english-keywords", format!("entry {entry}"));
            }
            let (kind, least) = match length == variant.len() {
                true => ("an entry", rules.threshold),
                false => ("a part", rules.min_partial()),
            };
            let fit = match least.checked_sub(length) {
                Some(0) => "just long enough",
                Some(1) => "one character too short",
                _ => continue,
            };
            found.narrowed("keywords-threshold", format!("{kind} that is {fit}"));
            if is_prefixed {
                found.narrowed(
                    "keywords-threshold",
                    format!("{kind} that is {fit}, after the prefix"),
                );
            }
        }
    }
}
