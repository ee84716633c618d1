//! The lines of a source, and errors that point into them.

use std::iter;

use crate::codec::show;
use crate::codec::yudit::word::{clip, text_of};
use crate::codec::yudit::{Error, Position, Width};

/// One line without its ending. Places in it are indexes into `text`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub number: usize,
    offset: usize,
}

/// Lines end in LF, CRLF or CR. There is always a last one, which may be empty. A byte-order mark
/// is no part of the first.
pub(super) fn lines(source: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let line_at = |offset: usize, number| {
        let rest = &source[offset..];
        let text = &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        Line { text, number, offset }
    };
    let first = if source.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    iter::successors(Some(line_at(first, 1)), move |line| {
        let end = line.offset + line.text.len();
        let ending = if source[end..].starts_with(b"\r\n") { 2 } else { 1 };
        (end < source.len()).then(|| line_at(end + ending, line.number + 1))
    })
}

/// The error for a source that ends while something is still `expected`.
pub(super) fn early_end(source: &[u8], expected: &'static str) -> Error {
    let last = lines(source).last().expect("there is always a line");
    last.refuse(last.text.len(), "the end of the source", expected)
}

impl Line<'_> {
    pub fn position(self, at: usize) -> Position {
        let column = 1 + text_of(&self.text[..at]).chars().count();
        Position { line: self.number, column, offset: self.offset + at }
    }

    /// The first place from `at` on whose byte is not `skipped`.
    pub fn skip(self, at: usize, skipped: impl Fn(&u8) -> bool) -> usize {
        at + self.text[at..].iter().take_while(|byte| skipped(byte)).count()
    }

    pub fn skip_spaces(self, at: usize) -> usize {
        self.skip(at, u8::is_ascii_whitespace)
    }

    /// The text at `at`, quoted for a message.
    fn excerpt(self, at: usize) -> String {
        let end = self.skip(at, |byte| !byte.is_ascii_whitespace());
        match &self.text[at..end] {
            [] if at == self.text.len() => "the end of the line".to_owned(),
            [] => "a space".to_owned(),
            word => {
                let shown = |c| match show::is_visible(c) {
                    true => c.to_string(),
                    false => format!("<{}>", show::character(c)),
                };
                format!("`{}`", text_of(clip(word, 24)).chars().map(shown).collect::<String>())
            }
        }
    }

    pub fn unexpected(self, at: usize, expected: &'static str) -> Error {
        self.refuse(at, self.excerpt(at), expected)
    }

    pub fn refuse(self, at: usize, found: impl Into<String>, expected: &'static str) -> Error {
        Error::Syntax { position: self.position(at), found: found.into(), expected }
    }

    /// The value of `digits`, which are valid in `radix` and belong to the number at `at`.
    pub fn value(
        self,
        at: usize,
        digits: impl IntoIterator<Item = u8>,
        radix: u32,
        width: Width,
    ) -> Result<u32, Error> {
        let add = |value: u32, digit| {
            value.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?)
        };
        let value = digits.into_iter().try_fold(0, add).filter(|&value| value <= width.max_value());
        value.ok_or_else(|| {
            let end = self.skip(at, u8::is_ascii_alphanumeric);
            let found = text_of(clip(&self.text[at..end], 24));
            Error::ValueTooWide { position: self.position(at), found, width }
        })
    }

    /// The place after the `0x` or `U+` that may be at `at`.
    pub fn after_prefix(self, at: usize) -> usize {
        match self.text[at..] {
            [b'0', b'x' | b'X', ..] | [b'U' | b'u', b'+', ..] => at + 2,
            _ => at,
        }
    }

    /// The hexadecimal number at `at`, and where it ends.
    pub fn hex_number(self, at: usize) -> Result<(u32, usize), Error> {
        let start = self.after_prefix(at);
        let end = self.skip(start, u8::is_ascii_alphanumeric);
        let digits = &self.text[start..end];
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_hexdigit) {
            return Err(self.unexpected(at, "a hexadecimal number"));
        }
        Ok((self.value(at, digits.iter().copied(), 16, Width::Bits32)?, end))
    }
}
