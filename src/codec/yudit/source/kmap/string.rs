//! The inside of a quoted string: escapes, numbers and literal text.
//!
//! Installed sources lean on the oddities of Yudit's own compiler, so a string is read as that
//! reads it, with a warning wherever the author is likely to be surprised.

use std::ops::Range;

use crate::codec::yudit::source::Draft;
use crate::codec::yudit::source::line::Line;
use crate::codec::yudit::{Entry, Error, Width};

/// A string with its escapes undone.
pub(super) struct Quoted<'a> {
    line: Line<'a>,
    pub bytes: Vec<u8>,
    /// Where in the line each byte was written, and then the closing quote.
    places: Vec<usize>,
    /// The place after the closing quote.
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// Bytes, which literal text stands for one by one.
    Key,
    /// Characters, which literal text spells in UTF-8.
    Result,
}

impl<'a> Quoted<'a> {
    pub fn read(line: Line<'a>, quote: usize, draft: &mut Draft<'_>) -> Result<Self, Error> {
        let (mut bytes, mut places) = (Vec::new(), Vec::new());
        let mut at = quote + 1;
        loop {
            places.push(at);
            let (byte, size) = match line.text[at..] {
                [] => return Err(line.unexpected(at, "a closing quote")),
                [b'"', ..] => return Ok(Self { line, bytes, places, end: at + 1 }),
                [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                    (line.value(at, [a, b, c], 8, Width::Bits8)? as u8, 4)
                }
                [b'\\', b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => {
                    return Err(line.unexpected(at, "an octal escape up to \\377"));
                }
                [b'\\', b'0'..=b'9', ..] => (b'\\', 1),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', escaped, ..] => {
                    if matches!(escaped, b'n' | b'r' | b'x' | b'u' | b'U') {
                        draft.warn(line, at, "this escape is only its letter: write a number");
                    }
                    (escaped, 2)
                }
                [b'\t', ..] => (b' ', 1),
                [lead @ 0xC2, 0xA0, ..] => {
                    draft.warn(line, at, "a no-break space is literal text, and does not separate");
                    (lead, 1)
                }
                [plain, ..] => (plain, 1),
            };
            if size > 1 && matches!(byte, b'=' | b' ') {
                draft.warn(line, at, "an escaped `=` or space still separates: write 0x3D or 0x20");
            }
            bytes.push(byte);
            at += size;
        }
    }

    /// The entry, if the string has the `=` of one.
    pub fn entry(&self, draft: &mut Draft<'_>) -> Result<Option<Entry>, Error> {
        let Some(equals) = memchr::memchr(b'=', &self.bytes) else { return Ok(None) };
        let key = self.words(0..equals, Side::Key, draft)?;
        let result = self.words(equals + 1..self.bytes.len(), Side::Result, draft)?;
        if result.is_empty() {
            return Err(self.line.refuse(self.end - 1, "nothing after `=`", "a result"));
        }
        if key.is_empty() {
            draft.warn(self.line, self.places[0], "the key is empty, so it converts nothing");
        }
        Ok(Some(Entry::new(&key, &result)))
    }

    fn words(
        &self,
        range: Range<usize>,
        side: Side,
        draft: &mut Draft<'_>,
    ) -> Result<Vec<u32>, Error> {
        let is_separator = |byte: &u8| matches!(byte, b' ' | b'=');
        let mut words = Vec::new();
        let mut index = range.start;
        while index < range.end {
            let (rest, at) = (&self.bytes[index..range.end], self.places[index]);
            index += match rest[0] {
                b' ' => 1,
                b'=' => {
                    draft.warn(self.line, at, "a second `=` is read as a space: write 0x3D");
                    1
                }
                b'0'..=b'9' => {
                    let (radix, digits) = number(rest);
                    let is_whole = rest.get(digits.end).is_none_or(is_separator);
                    let doubt = match (side, radix, digits.len()) {
                        _ if digits.is_empty() || !is_whole => {
                            Some("this is read as a number, as far as it is one")
                        }
                        (Side::Key, 8 | 10, 1) => {
                            Some("this is a control code: the digit keys are 0x30 to 0x39")
                        }
                        (Side::Result, 8, 4) => Some("this number is octal: hexadecimal needs 0x"),
                        _ => None,
                    };
                    if let Some(doubt) = doubt {
                        draft.warn(self.line, at, doubt);
                    }
                    let width = if side == Side::Key { Width::Bits8 } else { Width::Bits32 };
                    words.push(self.line.value(at, rest[digits.clone()].to_vec(), radix, width)?);
                    digits.end
                }
                _ => {
                    let text = rest.split(is_separator).next().unwrap_or(rest);
                    if let [b'U' | b'u', b'+', digits @ ..] = text
                        && digits.len() >= 4
                        && digits.iter().all(u8::is_ascii_hexdigit)
                    {
                        draft.warn(self.line, at, "this is literal text: a number starts with 0x");
                    }
                    match (side, str::from_utf8(text)) {
                        (Side::Key, _) => words.extend(text.iter().copied().map(u32::from)),
                        (Side::Result, Ok(text)) => words.extend(text.chars().map(u32::from)),
                        (Side::Result, Err(_)) => {
                            return Err(Error::NotUtf8 { position: self.line.position(at) });
                        }
                    }
                    text.len()
                }
            };
        }
        Ok(words)
    }
}

/// The radix and the digits of the C number that `text` starts with.
fn number(text: &[u8]) -> (u32, Range<usize>) {
    let (radix, start) = match text {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', ..] => (8, 0),
        _ => (10, 0),
    };
    let digits = text[start..].iter().take_while(|&&byte| char::from(byte).is_digit(radix));
    (radix, start..start + digits.count())
}
