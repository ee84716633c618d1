//! The facts of character set conversion and of punctuation processing.

use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::catalog::gsm0342::setup::Setup;
use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::alphabets::{ESCAPE, GSM_EXTENSION};
use crate::pipeline::facts::{Facts, Note};
use crate::pipeline::{Direction, Request};

pub(super) fn charset(anatomy: &Anatomy<'_>, found: &mut Facts) {
    let charset = anatomy.mode.charset;
    if matches!(charset, Charset::Binary | Charset::Ucs2) {
        return;
    }
    let mut values = anatomy.text.iter().copied();
    while let Some(mut value) = values.next() {
        if (charset, value) == (Charset::Gsm, ESCAPE) {
            let Some(septet) = values.next() else {
                return found.narrowed("gsm-extension", "an escape at the end");
            };
            if let Some(pair) = GSM_EXTENSION.iter().find(|pair| pair.0 == septet) {
                found.narrowed("gsm-extension", format!("{:?}", pair.1));
                continue;
            }
            let detail =
                if septet == ESCAPE { "two escapes" } else { "a septet with no extension" };
            found.narrowed("gsm-escape-fallback", detail);
            value = septet;
        }
        if let Some(character) = charset.character(value)
            && u32::from(character) != u32::from(value)
        {
            found.narrowed("charset-conversion", charset.to_string());
            found.narrowed("charset-conversion", format!("{character:?} in {charset}"));
        }
    }
}

/// A table that is wrong may hold a character that the right one lacks.
pub(super) fn unencodable(request: &Request, found: &mut Facts) {
    if let Some(anatomy) = Setup::new(&request.options)
        .ok()
        .as_ref()
        .and_then(|setup| Anatomy::of(&request.with_input(Vec::new()), setup))
    {
        found.narrowed("charset-conversion", anatomy.mode.charset.to_string());
    }
}

/// Narrows each rule to the character that calls for it, and adds the rules that hold a change back.
pub(super) fn punctuation(anatomy: &Anatomy<'_>, direction: Direction, found: &mut Facts) {
    let Some(set) = anatomy.mode.punctuator else { return };
    let charset = anatomy.mode.charset;
    let is_encoding = direction == Direction::Encode;
    let input = if is_encoding { &anatomy.text } else { &anatomy.stripped };
    let shown = |value| charset.quote(&[value]);
    let changes_case =
        |value| value != if is_encoding { charset.lower(value) } else { charset.upper(value) };
    // The last character that is not an implied separator.
    let mut previous: Option<u16> = None;
    // Whether a sentence has begun, and has had no letter yet.
    let mut is_waiting = false;
    let is_gap = |value: Option<&u16>| value == Some(&set.separator);
    found.narrowed_if(is_gap(input.first()), "punctuation-spaces", "at the start");
    found.narrowed_if(is_gap(input.last()), "punctuation-spaces", "at the end");
    found.narrowed_if(
        input.windows(2).any(|pair| pair == [set.separator; 2]),
        "punctuation-spaces",
        "two in a row",
    );
    for (at, &value) in input.iter().enumerate() {
        let before = previous.map(|previous| (previous, set.attributes(previous)));
        if let Some((previous, attributes)) = before
            && attributes.separator_follows
        {
            if is_encoding && value == set.separator {
                found.narrowed("punctuation-implied-space", format!("after {}", shown(previous)));
                continue;
            } else if !is_encoding && set.attributes(value).no_separator {
                found.narrowed("punctuation-no-separator", format!("before {}", shown(value)));
            } else if !is_encoding {
                let is_letter = charset.character(value).is_some_and(char::is_alphabetic);
                found.narrowed_if(
                    !is_letter,
                    "punctuation-no-separator",
                    format!("one before {}", shown(value)),
                );
                found.narrowed("punctuation-implied-space", format!("after {}", shown(previous)));
            }
        }
        // A sign that lacks an attribute may be given it by mistake.
        if let Some((previous, attributes)) = before
            && charset
                .character(previous)
                .is_some_and(|sign| !sign.is_alphanumeric() && sign != ' ')
        {
            if !attributes.separator_follows && (!is_encoding || value == set.separator) {
                found.narrowed(
                    "punctuation-implied-space",
                    format!("none after {}", shown(previous)),
                );
            }
            if !attributes.upper_case_follows && changes_case(value) {
                found.narrowed(
                    "punctuation-sentence-case",
                    format!("none after {}", shown(previous)),
                );
            }
        }
        let has_case = charset
            .character(value)
            .is_some_and(|it| if is_encoding { it.is_uppercase() } else { it.is_lowercase() });
        if has_case
            && !changes_case(value)
            && before.is_none_or(|before| before.1.upper_case_follows)
        {
            found.narrowed("case-conversion", "a letter whose other case the set lacks");
        }
        if changes_case(value) && before.is_none_or(|before| before.1.upper_case_follows) {
            let place = previous
                .map_or("at the start".to_owned(), |previous| format!("after {}", shown(previous)));
            found.narrowed("punctuation-sentence-case", place);
            if value > 0x7F {
                found.narrowed("case-conversion", "a letter beyond ASCII");
            }
        }
        let is_after_gap =
            before.is_some_and(|before| before.0 == set.separator || before.1.separator_follows);
        if changes_case(value) && is_after_gap && input.get(at + 1) == Some(&set.separator) {
            found.narrowed("punctuation-word-case", format!("the word {}", shown(value)));
        }
        if changes_case(value) && !is_after_gap && input.get(at + 1) == Some(&set.separator) {
            found
                .narrowed("punctuation-word-case", format!("a word that ends in {}", shown(value)));
        }
        let starts = before.is_none_or(|before| before.1.upper_case_follows);
        found.narrowed_if(
            is_waiting && changes_case(value),
            "punctuation-sentence-case",
            "a letter after the first sign",
        );
        is_waiting =
            (starts || is_waiting) && !charset.character(value).is_some_and(char::is_alphabetic);
        previous = Some(value);
    }
    match previous {
        Some(last) if last == set.terminator => {
            found.narrowed("punctuation-terminator", "a terminator at the end");
            if input.ends_with(&[last, last]) {
                found.narrowed("punctuation-terminator", "several terminators at the end");
            }
        }
        Some(last) if !is_encoding && set.attributes(last).upper_case_follows => {
            found.narrowed("punctuation-terminator", "another end of a sentence at the end");
            found.narrowed("punctuation-sentence-case", format!("after {}", shown(last)));
        }
        Some(last) => {
            let is_letter = charset.character(last).is_some_and(char::is_alphanumeric);
            let kind = if is_letter { "a letter or a digit".to_owned() } else { shown(last) };
            found.narrowed("punctuation-terminator", format!("{kind} at the end"));
            if !is_encoding && !is_letter {
                found.narrowed("punctuation-sentence-case", format!("none after {kind}"));
            }
        }
        None => found.narrowed("punctuation-terminator", "no text"),
    }
}
