//! What a label is made of.

use std::fmt;

/// The one character that is written as itself.
pub(super) const HYPHEN: char = '-';

/// The draft's upper-case flag, which travels in the case of a group's last digit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Flag {
    /// The character has no case, or is to be shown in lower case.
    Lower,
    /// The character is to be shown in upper case. A hyphen cannot carry this.
    Upper,
}

/// A character and its flag. It is displayed as the draft writes it.
///
/// ```
/// use textpress::codec::ldude::CodePoint;
///
/// assert_eq!(CodePoint::from('č').to_string(), "u+010D");
/// assert_eq!(CodePoint::from('P').to_string(), "U+0050");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CodePoint {
    /// The character, which the flag never changes.
    pub character: char,
    /// How the character is to be shown.
    pub flag: Flag,
}

impl From<char> for CodePoint {
    /// Flags the character if Unicode calls it upper case.
    #[inline]
    fn from(character: char) -> Self {
        // Kana, Han and Hangul have no case, and are spared the search of Unicode's tables.
        let caseless = matches!(character, '\u{3000}'..='\u{9FFF}' | '\u{AC00}'..='\u{D7FF}');
        let flag = if !caseless && character.is_uppercase() { Flag::Upper } else { Flag::Lower };
        Self { character, flag }
    }
}

impl fmt::Display for CodePoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.flag {
            Flag::Lower => 'u',
            Flag::Upper => 'U',
        };
        write!(f, "{letter}+{:04X}", u32::from(self.character))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_capitals_are_flagged() {
        for character in char::MIN..=char::MAX {
            let flagged = CodePoint::from(character).flag == Flag::Upper;
            assert_eq!(flagged, character.is_uppercase(), "{character:?}");
        }
    }
}
