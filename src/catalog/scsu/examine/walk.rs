//! Splits a stream into its tokens (characters and tags), each with the decoder's state before it.

use crate::codec::scsu::Dialect;
use crate::codec::scsu::token::{self, Token};
use crate::codec::scsu::window::{Mode, State};

#[derive(Clone, Copy)]
pub(super) struct Read<'a> {
    pub offset: usize,
    pub bytes: &'a [u8],
    /// None if the stream ends inside it.
    pub token: Option<Token>,
    pub before: State,
    /// The code point or UTF-16 unit that it gives.
    pub code: Option<u32>,
}

impl Read<'_> {
    pub fn is_invalid(&self) -> bool {
        matches!(self.token, None | Some(Token::ReservedByte(_) | Token::ReservedOffset(_)))
    }
}

/// It ends after the first token that is invalid.
pub(super) fn walk(stream: &[u8], dialect: Dialect) -> impl Iterator<Item = Read<'_>> {
    let (mut offset, mut state) = (0, State::default());
    std::iter::from_fn(move || {
        let length = token::length(*stream.get(offset)?, state.mode, dialect);
        let bytes = &stream[offset..stream.len().min(offset + length)];
        let token = (bytes.len() == length).then(|| Token::parse(bytes, state.mode));
        let mut read = Read { offset, bytes, token, before: state, code: None };
        match token {
            Some(Token::Direct(byte)) => read.code = Some(byte.into()),
            Some(Token::Windowed(byte)) => read.code = Some(state.active_window().code(byte)),
            Some(Token::Quote(slot, byte)) => read.code = Some(state.quoted(slot, byte)),
            Some(Token::Unit(unit) | Token::QuotedUnit(unit)) => read.code = Some(unit.into()),
            Some(Token::EnterUnicode) => state.mode = Mode::Unicode,
            Some(Token::Select(slot)) => state.select(slot),
            Some(Token::Define(slot, window) | Token::DefineExtended(slot, window)) => {
                state.define(slot, window)
            }
            _ => {}
        }
        if read.code == Some(0x0A) && dialect == Dialect::Lines {
            state = State::default();
        }
        offset = if read.is_invalid() { stream.len() } else { offset + length };
        Some(read)
    })
}
