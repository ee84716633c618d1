//! Drops and restores the spaces, capitals and last full stop that sentences imply.

use super::bugs::{Bug, Bugs};
use super::charset::Page;
use super::header::Language;

const SPACE: u16 = b' ' as u16;
const STOP: u16 = b'.' as u16;
const CAPITAL_I: u16 = b'I' as u16;

pub struct Punctuator<'a> {
    language: Language,
    page: &'a Page,
    bugs: Bugs,
}

fn is_among(value: u16, characters: &str) -> bool {
    characters.bytes().any(|character| value == u16::from(character))
}

impl<'a> Punctuator<'a> {
    pub(super) fn new(language: Language, page: &'a Page, bugs: Bugs) -> Self {
        Self { language, page, bugs }
    }

    fn implies_space(&self, value: u16) -> bool {
        is_among(value, self.bugs.pick(Bug::SemicolonImpliesNothing, "!,.:?", "!,.:;?"))
    }

    fn ends_sentence(&self, value: u16) -> bool {
        is_among(value, self.bugs.pick(Bug::ReturnEndsNothing, "\n!.?", "\n\r!.?"))
    }

    fn refuses_space(&self, value: u16) -> bool {
        let end = self.bugs.pick(Bug::NineIsNoDigit, b'9', b'9' + 1);
        (b'0'.into()..end.into()).contains(&value)
    }

    fn is_capital_word(&self, value: u16) -> bool {
        self.language == Language::English && value == CAPITAL_I
    }

    pub fn strip(&self, text: &[u16]) -> Vec<u16> {
        let skips_spaces = !self.bugs.has(Bug::LeadingSpaceKept);
        let mut text = text.iter().copied().skip_while(|&value| value == SPACE && skips_spaces);
        let mut output = Vec::new();
        let Some(first) = text.next() else { return output };
        // Output lags by one character, because what follows can lower it or drop it.
        let mut previous = self.page.lower(first);
        let mut may_be_word = false;
        for value in text {
            if value == SPACE && (previous == SPACE || self.implies_space(previous)) {
                continue;
            }
            let is_word = may_be_word && value == SPACE;
            output.push(if is_word { self.page.lower(previous) } else { previous });
            may_be_word = self.is_capital_word(value)
                && (previous == SPACE || self.bugs.has(Bug::WordStartUnchecked));
            previous = if self.ends_sentence(previous) { self.page.lower(value) } else { value };
        }
        if previous != STOP && (previous != SPACE || self.bugs.has(Bug::TrailingSpaceKept)) {
            output.push(previous);
        }
        output
    }

    pub fn restore(&self, text: &[u16]) -> Vec<u16> {
        let mut output: Vec<u16> = Vec::new();
        let Some(&last) = text.last() else { return output };
        let mut wants_capital = true;
        for (at, &value) in text.iter().enumerate() {
            if value == SPACE
                && let [.., SPACE, letter] = &mut output[..]
                && self.is_capital_word(self.page.upper(*letter))
            {
                *letter = self.page.upper(*letter);
            }
            output.push(if wants_capital { self.page.upper(value) } else { value });
            wants_capital = self.ends_sentence(value);
            let has_room = match text.get(at + 1) {
                Some(&next) => !self.refuses_space(next),
                None => self.bugs.has(Bug::SpaceAfterLast),
            };
            if self.implies_space(value) && has_room {
                output.push(SPACE);
                wants_capital &= !self.bugs.has(Bug::CapitalSpentOnSpace);
            }
        }
        if !self.ends_sentence(last) || (last == STOP && !self.bugs.has(Bug::StopNotDoubled)) {
            output.push(STOP);
        }
        output
    }
}
