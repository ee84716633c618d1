//! Punctuation processing (6.3), which drops what the rules of a sentence imply. It is lossy.

use std::collections::BTreeMap;

use super::Charset;
use crate::codec::trace::{Observer, Step};

/// The attributes of Table 13 that any number of characters may have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    /// PU-WSF.
    pub separator_follows: bool,
    /// PU-UCF.
    pub upper_case_follows: bool,
    /// PU-UCW.
    pub upper_case_word: bool,
    /// PU-NSI.
    pub no_separator: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Punctuator {
    pub charset: Charset,
    /// PU-IWS. It has no other attribute.
    pub separator: u16,
    /// PU-LST.
    pub terminator: u16,
    pub attributes: BTreeMap<u16, Attributes>,
}

impl Punctuator {
    pub fn attributes(&self, value: u16) -> Attributes {
        self.attributes.get(&value).copied().unwrap_or_default()
    }

    /// Table 14.
    pub fn encode(&self, input: &[u16], observer: &mut impl Observer) -> Vec<u16> {
        let mut log = Log { charset: self.charset, observer };
        let mut output = Vec::with_capacity(input.len());
        // The last character of the output is the table's "previous character".
        let mut previous = Attributes::default();
        let mut previous_at = 0;
        for (at, &character) in input.iter().enumerate() {
            let mut current = character;
            let mut attributes = self.attributes(character);
            let is_separator = character == self.separator;
            let after_separator = output.last() == Some(&self.separator);
            match output.last_mut() {
                None if is_separator => {
                    log.note(at, character, "dropped: leading", "punctuation-spaces");
                    continue;
                }
                None => current = log.lower(at, current, "punctuation-sentence-case"),
                Some(_) if is_separator && previous.separator_follows => {
                    log.note(at, character, "dropped: implied", "punctuation-implied-space");
                    continue;
                }
                Some(_) if is_separator && after_separator => {
                    log.note(at, character, "dropped: repeated", "punctuation-spaces");
                    continue;
                }
                Some(last) => {
                    if previous.upper_case_follows {
                        current = log.lower(at, current, "punctuation-sentence-case");
                    }
                    if is_separator && previous.upper_case_word {
                        *last = log.lower(previous_at, *last, "punctuation-word-case");
                    }
                }
            }
            attributes.upper_case_word &= after_separator;
            (previous, previous_at) = (attributes, at);
            output.push(current);
        }
        if let Some(last) = output.pop_if(|&mut last| last == self.separator) {
            log.note(previous_at, last, "dropped: trailing", "punctuation-spaces");
        } else if let Some(last) = output.pop_if(|&mut last| last == self.terminator) {
            log.note(previous_at, last, "dropped: last terminator", "punctuation-terminator");
        }
        output
    }

    /// Table 15.
    pub fn decode(&self, input: &[u16], observer: &mut impl Observer) -> Vec<u16> {
        let mut log = Log { charset: self.charset, observer };
        let mut output = Vec::with_capacity(input.len() + input.len() / 8 + 1);
        // As at the start of any sentence.
        let mut previous = Attributes { upper_case_follows: true, ..Attributes::default() };
        for (at, &character) in input.iter().enumerate() {
            let mut attributes = self.attributes(character);
            let inserts = previous.separator_follows;
            let after_separator = inserts || output.last() == Some(&self.separator);
            if (inserts || character == self.separator)
                && previous.upper_case_word
                && let Some(last) = output.last_mut()
            {
                *last = log.upper(at - 1, *last, "punctuation-word-case");
            }
            if inserts && attributes.no_separator {
                log.note(at, character, "no separator before it", "punctuation-no-separator");
            } else if inserts {
                log.note(at, character, "separator put before it", "punctuation-implied-space");
                output.push(self.separator);
            }
            output.push(match previous.upper_case_follows {
                true => log.upper(at, character, "punctuation-sentence-case"),
                false => character,
            });
            // The encoder lowered such a word, so its attribute is that of the capital.
            attributes.upper_case_word = after_separator
                && (attributes.upper_case_word
                    || self.attributes(self.charset.upper(character)).upper_case_word);
            previous = attributes;
        }
        if let Some(&last) = output.last()
            && (!previous.upper_case_follows || last == self.terminator)
        {
            log.note(input.len() - 1, last, "terminator put after it", "punctuation-terminator");
            output.push(self.terminator);
        }
        output
    }
}

fn step(charset: Charset, at: usize, value: u16, change: &str) -> Step {
    Step::new("punctuation")
        .field("at", at)
        .field("character", charset.show(value))
        .field("change", change)
}

/// Reports each change.
struct Log<'a, O> {
    charset: Charset,
    observer: &'a mut O,
}

impl<O: Observer> Log<'_, O> {
    fn note(&mut self, at: usize, value: u16, change: &str, clause: &'static str) {
        self.observer.record(|| step(self.charset, at, value, change).under(clause));
    }

    fn note_case(&mut self, at: usize, value: u16, change: &str, clause: &'static str) {
        self.observer.record(|| {
            step(self.charset, at, value, change).under(clause).under("case-conversion")
        });
    }

    fn lower(&mut self, at: usize, value: u16, clause: &'static str) -> u16 {
        let lower = self.charset.lower(value);
        if lower != value {
            self.note_case(at, value, "to lower case", clause);
        }
        lower
    }

    fn upper(&mut self, at: usize, value: u16, clause: &'static str) -> u16 {
        let upper = self.charset.upper(value);
        if upper != value {
            self.note_case(at, value, "to upper case", clause);
        }
        upper
    }
}
