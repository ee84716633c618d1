//! Lists of code points as the draft writes them: `u+4E2D U+0050`.

use std::mem;

use crate::codec::ldude::{CodePoint, Flag};
use crate::pipeline::{Place, RunError};

/// Reads one list, which may be cut into pieces anywhere.
#[derive(Debug, Default)]
pub(crate) struct Reader {
    state: State,
    /// Where the code point being read starts.
    start: u64,
    offset: u64,
}

#[derive(Debug, Clone, Copy, Default)]
enum State {
    #[default]
    Between,
    AfterLetter(Flag),
    AfterPlus(Flag),
    InNumber(Flag, u32),
}

impl Reader {
    pub fn read(
        &mut self,
        piece: &[u8],
        place: Place,
        code_points: &mut Vec<CodePoint>,
    ) -> Result<(), RunError> {
        for &byte in piece {
            self.take(Some(byte), code_points)?;
            self.offset += 1;
        }
        match place {
            Place::Within => Ok(()),
            Place::Last => self.take(None, code_points),
        }
    }

    /// Takes the next byte, or the end of the list.
    fn take(&mut self, byte: Option<u8>, code_points: &mut Vec<CodePoint>) -> Result<(), RunError> {
        let digit = byte.and_then(|byte| char::from(byte).to_digit(16));
        self.state = match (mem::take(&mut self.state), digit) {
            (State::Between, _) => self.between(byte)?,
            (State::AfterLetter(flag), _) if byte == Some(b'+') => State::AfterPlus(flag),
            (State::AfterLetter(_), _) => return Err(self.unexpected(byte, "'+'")),
            (State::AfterPlus(flag), Some(digit)) => State::InNumber(flag, digit),
            (State::AfterPlus(_), None) => return Err(self.unexpected(byte, "a hex digit")),
            (State::InNumber(flag, number), Some(digit)) => {
                State::InNumber(flag, number.saturating_mul(16) | digit)
            }
            (State::InNumber(flag, number), None) => {
                let character = self.character(number)?;
                let next = self.between(byte)?;
                code_points.push(CodePoint { character, flag });
                next
            }
        };
        Ok(())
    }

    fn between(&mut self, byte: Option<u8>) -> Result<State, RunError> {
        self.start = self.offset;
        match byte {
            Some(b'u') => Ok(State::AfterLetter(Flag::Lower)),
            Some(b'U') => Ok(State::AfterLetter(Flag::Upper)),
            Some(b' ' | b'\t'..=b'\r') | None => Ok(State::Between),
            Some(_) => Err(self.unexpected(byte, "white space or a code point such as u+4E2D")),
        }
    }

    fn character(&self, number: u32) -> Result<char, RunError> {
        char::from_u32(number).ok_or_else(|| {
            let (kind, what) = match number > char::MAX.into() {
                true => ("out-of-range", "the code point is above U+10FFFF".to_owned()),
                false => {
                    ("surrogate", format!("U+{number:04X} is a surrogate, which is no character"))
                }
            };
            RunError::invalid(kind, Some(self.start), format_args!("byte {}: {what}", self.start))
        })
    }

    fn unexpected(&self, byte: Option<u8>, expected: &str) -> RunError {
        let found = byte.map_or("the end".to_owned(), |byte| format!("'{}'", byte.escape_ascii()));
        let message = format_args!("byte {}: found {found}, expected {expected}", self.offset);
        let error = RunError::invalid("bad-code-point", Some(self.offset), message);
        match byte {
            Some(0) => error.hint("UTF-16 needs a byte-order mark or --text-encoding"),
            Some(0xC2) => error.hint("a no-break space does not separate code points"),
            Some(0x80..) => error.hint("for plain text, leave out --code-points"),
            _ => error,
        }
    }
}
