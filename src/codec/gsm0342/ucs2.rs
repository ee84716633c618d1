//! UCS2 processing (6.5): a character's row is sent only when it changes.

use super::token::Token;
use crate::codec::show;
use crate::codec::trace::{Observer, Step};

/// The row of the first character, for the header.
pub(crate) fn first_row(text: &str) -> u8 {
    text.encode_utf16().next().map_or(0, |value| value.to_be_bytes()[0])
}

/// Table 20. A keyword leaves the row as it is.
pub(crate) fn encode(tokens: &[Token], mut row: u8, observer: &mut impl Observer) -> Vec<Token> {
    let mut output = Vec::with_capacity(tokens.len());
    for (at, &token) in tokens.iter().enumerate() {
        let Token::Character(value) = token else {
            output.push(token);
            continue;
        };
        let [high, low] = value.to_be_bytes();
        if high != row {
            observer.record(|| step(at, row, high));
            output.push(Token::Row(high));
            row = high;
        }
        output.push(Token::Character(low.into()));
    }
    output
}

/// Joins each low octet to its row, and uses up the row changes.
pub(crate) fn decode(
    mut tokens: Vec<Token>,
    mut row: u8,
    observer: &mut impl Observer,
) -> Vec<Token> {
    let mut at = 0;
    tokens.retain_mut(|token| {
        match token {
            Token::Row(new) => {
                observer.record(|| step(at, row, *new));
                row = *new;
                return false;
            }
            Token::Character(value) => *value |= u16::from(row) << 8,
            Token::Keyword(_) | Token::Transition(_) => {}
        }
        at += 1;
        true
    });
    tokens
}

fn step(at: usize, from: u8, to: u8) -> Step {
    Step::new("ucs2")
        .field("at", at)
        .field("from row", show::hex(&[from]))
        .field("to row", show::hex(&[to]))
        .under("ucs2-row-change")
}
