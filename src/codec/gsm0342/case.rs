//! Character case conversion (6.2.3).
//!
//! The document gives no tables. Two letters are a pair here if Unicode maps each to the other
//! and the character set has both.

use super::Charset;

impl Charset {
    pub(crate) fn lower(self, value: u16) -> u16 {
        self.partner(value, lower, upper).unwrap_or(value)
    }

    pub(crate) fn upper(self, value: u16) -> u16 {
        self.partner(value, upper, lower).unwrap_or(value)
    }

    fn partner(self, value: u16, there: Mapping, back: Mapping) -> Option<u16> {
        let character = self.character(value)?;
        let partner = there(character).filter(|&partner| back(partner) == Some(character))?;
        self.value(partner)
    }
}

type Mapping = fn(char) -> Option<char>;

fn lower(character: char) -> Option<char> {
    only(character.to_lowercase())
}

fn upper(character: char) -> Option<char> {
    only(character.to_uppercase())
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}
