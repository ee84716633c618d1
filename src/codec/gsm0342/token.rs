//! The symbols of the compressed data (5.3), as they pass from one processor to the next.

use std::ops::RangeInclusive;

use super::Charset;
use super::dictionary::Match;

pub(crate) const NEW_7_BIT: u16 = 256;
pub(crate) const NEW_8_BIT: u16 = 257;
pub(crate) const KEYWORD: u16 = 258;
pub(crate) const TRANSITIONS: RangeInclusive<u16> = 259..=265;
pub(crate) const NEW_ROW: u16 = 266;
/// How many symbols there are.
pub(crate) const SYMBOLS: usize = 267;

/// A symbol, with the field that follows its code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token {
    /// A value of the character set; past the UCS2 processor, its low octet.
    Character(u16),
    Keyword(Match),
    /// One of [`TRANSITIONS`].
    Transition(u16),
    Row(u8),
}

impl Token {
    #[inline]
    pub fn symbol(self) -> u16 {
        match self {
            Self::Character(symbol) | Self::Transition(symbol) => symbol,
            Self::Keyword(_) => KEYWORD,
            Self::Row(_) => NEW_ROW,
        }
    }
}

/// A symbol as a trace shows it.
pub(crate) fn show(symbol: u16, charset: Charset) -> String {
    match symbol {
        ..NEW_7_BIT => charset.of_octets().show(symbol),
        NEW_7_BIT => format!("{symbol} new 7-bit"),
        NEW_8_BIT => format!("{symbol} new 8-bit"),
        KEYWORD => format!("{symbol} keyword"),
        NEW_ROW => format!("{symbol} new row"),
        _ => format!("{symbol} transition"),
    }
}
