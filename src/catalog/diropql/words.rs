//! The words, numbers and bits that the notations are made of.

use std::fmt::Display;

use crate::codec::diropql::excerpt;
use crate::codec::diropql::huffman::Bits;
use crate::pipeline::RunError;

/// What languages print around and between the values of a list, a tuple or a record.
pub(super) const PUNCTUATION: &[u8] = b",;:={}[]()\"'";

/// An unsigned integer that a list may hold.
pub(super) trait Number: Copy + Display + Into<u64> + TryFrom<u64> {
    const LARGEST: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());
}

impl Number for u8 {}
impl Number for u16 {}
impl Number for u64 {}

pub(super) fn to_bits(digits: &[u8]) -> Bits {
    digits.iter().map(|&digit| digit == b'1').collect()
}

/// Names the cause when a notation, which never holds a NUL, is UTF-16 or UTF-32 with no mark.
pub(super) fn refuse_wide(input: &[u8]) -> Result<(), RunError> {
    match *input {
        [0, 0, 0, 1..=255, ..] | [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..] => {
            let message = "the text looks like UTF-16 or UTF-32 with no byte-order mark; \
                           save it with one, or as UTF-8";
            Err(RunError::beyond_us("unmarked-text", None, message))
        }
        _ => Ok(()),
    }
}

pub(super) fn malformed(offset: usize, message: impl Display) -> RunError {
    RunError::invalid("malformed-notation", Some(offset as u64), message)
        .within(format_args!("byte {offset}"))
}

/// Reads words between white space and the punctuation of lists, such as the annexes' `{5, 6}`.
pub(super) struct Words<'a> {
    text: &'a [u8],
    pub offset: usize,
}

impl<'a> Words<'a> {
    pub fn of(text: &'a [u8]) -> Result<Self, RunError> {
        refuse_wide(text)?;
        Ok(Self { text, offset: 0 })
    }

    /// All the rest, as numbers.
    pub fn numbers<T: Number>(mut self) -> Result<Vec<T>, RunError> {
        std::iter::from_fn(|| (!self.peek().is_empty()).then(|| self.number())).collect()
    }

    /// All the rest, as binary digits.
    pub fn bits(mut self) -> Result<Bits, RunError> {
        let mut digits = Vec::new();
        while !self.peek().is_empty() {
            digits.extend_from_slice(self.binary()?);
        }
        Ok(to_bits(&digits))
    }

    /// Goes to the next word and returns it. It is empty at the end.
    fn peek(&mut self) -> &'a [u8] {
        let divides = |byte: &&u8| byte.is_ascii_whitespace() || PUNCTUATION.contains(byte);
        self.offset += self.text[self.offset..].iter().take_while(divides).count();
        let rest = &self.text[self.offset..];
        &rest[..rest.iter().take_while(|byte| !divides(byte)).count()]
    }

    fn read<T>(&mut self, parse: impl FnOnce(&'a [u8]) -> Option<T>) -> Option<T> {
        let word = Some(self.peek()).filter(|word| !word.is_empty())?;
        let value = parse(word)?;
        self.offset += word.len();
        Some(value)
    }

    pub fn take(&mut self, keyword: &str) -> bool {
        self.read(|word| word.eq_ignore_ascii_case(keyword.as_bytes()).then_some(())).is_some()
    }

    pub fn expect(&mut self, keyword: &str) -> Result<(), RunError> {
        if self.take(keyword) {
            Ok(())
        } else {
            Err(self.unexpected(format_args!("the word {keyword}")))
        }
    }

    pub fn number<T: Number>(&mut self) -> Result<T, RunError> {
        let parse = |word| T::try_from(str::from_utf8(word).ok()?.parse::<u64>().ok()?).ok();
        self.read(parse)
            .ok_or_else(|| self.unexpected(format_args!("a number from 0 to {}", T::LARGEST)))
    }

    pub fn binary(&mut self) -> Result<&'a [u8], RunError> {
        self.read(|word| word.iter().all(|digit| b"01".contains(digit)).then_some(word))
            .ok_or_else(|| self.unexpected("binary digits"))
    }

    pub fn until_bits<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, RunError>,
    ) -> Result<Vec<T>, RunError> {
        let mut items = Vec::new();
        while !self.take("bits") {
            if self.peek().is_empty() {
                return Err(self.unexpected("the word bits"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn unexpected(&mut self, expected: impl Display) -> RunError {
        let found = match self.peek() {
            [] => "the end".to_owned(),
            word => format!("'{}'", excerpt::text(word.iter().copied())),
        };
        malformed(self.offset, format_args!("found {found}, expected {expected}"))
    }
}
