//! Character case conversion (6.2.3).
//!
//! The document gives no tables. Two letters are a pair here if Unicode maps each to the other
//! and the character set has both.

use super::Charset;
use super::alphabets::ESCAPE;

impl Charset {
    pub(crate) fn lower(self, value: u16) -> u16 {
        self.partner(value, lower, upper).unwrap_or(value)
    }

    pub(crate) fn upper(self, value: u16) -> u16 {
        self.partner(value, upper, lower).unwrap_or(value)
    }

    /// Applies [`Self::lower`] or [`Self::upper`] to a run of text. A septet after the GSM
    /// alphabet's escape is no letter, and stays.
    pub(crate) fn convert_case(self, values: &mut [u16], case: fn(Self, u16) -> u16) {
        let mut rest = values.iter_mut();
        while let Some(value) = rest.next() {
            match (self, *value) {
                (Self::Gsm, ESCAPE) => _ = rest.next(),
                _ => *value = case(self, *value),
            }
        }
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
