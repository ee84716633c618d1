//! How the results of the stages are written down, each on one line:
//!
//! | Stage | Example |
//! |---|---|
//! | `bwt` | `4 annb\0aa` |
//! | `mtf`, `rle` | `5 5 6 3` |
//! | `huffman` | `lengths 0 1 0 1 0 0 0 0 0 0; bits 011`, or `codes 1=0 3=1; bits 011` |

use std::fmt::{self, Display};

use crate::catalog::Fault;
use crate::codec::diropql::bwt::Transformed;
use crate::codec::diropql::container::SYMBOLS;
use crate::codec::diropql::excerpt::{self, Escaped};
use crate::codec::diropql::huffman::{Bits, Codebook, Codes};
use crate::codec::trace::Observer;

/// An unsigned integer that a list may hold.
pub(super) trait Number: Copy + Display + Into<u64> + TryFrom<u64> {
    const LARGEST: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());
}

impl Number for u8 {}
impl Number for u16 {}
impl Number for u64 {}

pub(super) fn numbers(numbers: &[impl Number]) -> impl Display {
    fmt::from_fn(move |f| {
        let Some((first, rest)) = numbers.split_first() else { return Ok(()) };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|number| write!(f, " {number}"))
    })
}

pub(super) fn transformed(Transformed { text, index }: &Transformed) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "{index} ")?;
        text.iter().try_for_each(|&byte| Escaped(byte).fmt(f))
    })
}

pub(super) fn coded(codebook: &Codebook, codes: Codes, bits: &Bits) -> impl Display {
    fmt::from_fn(move |f| {
        match codes {
            Codes::Canonical => {
                let mut lengths = codebook.lengths();
                lengths.resize(lengths.len().max(SYMBOLS), 0);
                write!(f, "lengths {}", numbers(&lengths))?;
            }
            Codes::Tree => {
                f.write_str("codes")?;
                for (symbol, codeword) in codebook.codewords() {
                    write!(f, " {symbol}={codeword}")?;
                }
            }
        }
        if bits.is_empty() { f.write_str("; bits") } else { write!(f, "; bits {bits}") }
    })
}

pub(super) fn read_transformed(input: &[u8]) -> Result<Transformed, Fault> {
    let mut words = Words::of(input)?;
    let index = words.number().map_err(|_| words.unexpected("the index, and then a space"))?;
    Ok(Transformed { index, text: unescape(input, words.offset, u8::is_ascii_whitespace)? })
}

pub(super) fn read_coded(
    input: &[u8],
    observer: &mut impl Observer,
) -> Result<(Codebook, Bits), Fault> {
    let mut words = Words::of(input)?;
    let codebook = if words.take("lengths") {
        let lengths: Vec<u8> = words.until_bits(Words::number)?;
        Codebook::from_lengths_observed(&lengths, observer)?
    } else if words.take("codes") {
        let entry = |words: &mut Words<'_>| Ok((words.number()?, to_bits(words.binary()?)));
        Codebook::from_codewords(words.until_bits(entry)?)?
    } else {
        return Err(words.unexpected("the word lengths or codes"));
    };
    let mut digits = Vec::new();
    while !words.peek().is_empty() {
        digits.extend_from_slice(words.binary()?);
    }
    Ok((codebook, to_bits(&digits)))
}

fn to_bits(digits: &[u8]) -> Bits {
    digits.iter().map(|&digit| digit == b'1').collect()
}

/// The bytes that `text` stands for from `offset` on, with `\0`, `\xNN` and `\\` read as one each.
pub(super) fn unescape(
    text: &[u8],
    mut offset: usize,
    is_skipped: impl Fn(&u8) -> bool,
) -> Result<Vec<u8>, Fault> {
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match text[offset..] {
            [] => return Ok(bytes),
            [b'\\', b'0', ..] => (Some(0), 2),
            [b'\\', b'\\', ..] => (Some(b'\\'), 2),
            [b'\\', b'x' | b'X', high, low, ..]
                if [high, low].iter().all(u8::is_ascii_hexdigit) =>
            {
                (Some(digit(high) << 4 | digit(low)), 4)
            }
            [b'\\', ..] => {
                return Err(malformed(offset, r"a backslash must start \0, \xNN or \\"));
            }
            [byte, ..] => (Some(byte).filter(|byte| !is_skipped(byte)), 1),
        };
        bytes.extend(byte);
        offset += length;
    }
}

/// Names the cause when a notation, which never holds a NUL, is UTF-16 or UTF-32 with no mark.
pub(super) fn refuse_wide(input: &[u8]) -> Result<(), Fault> {
    match *input {
        [0, 0, 0, 1..=255, ..] | [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..] => {
            let message = "the text looks like UTF-16 or UTF-32 with no byte-order mark; \
                           save it with one, or as UTF-8";
            Err(Fault::invalid("unmarked-text", None, message))
        }
        _ => Ok(()),
    }
}

fn malformed(offset: usize, message: impl Display) -> Fault {
    Fault::invalid("malformed-notation", Some(offset as u64), message)
        .within(format_args!("byte {offset}"))
}

/// Reads words between white space and the punctuation of lists, such as the annexes' `{5, 6}`.
pub(super) struct Words<'a> {
    text: &'a [u8],
    offset: usize,
}

impl<'a> Words<'a> {
    pub fn of(text: &'a [u8]) -> Result<Self, Fault> {
        refuse_wide(text)?;
        Ok(Self { text, offset: 0 })
    }

    /// All the rest, as numbers.
    pub fn numbers<T: Number>(mut self) -> Result<Vec<T>, Fault> {
        std::iter::from_fn(|| (!self.peek().is_empty()).then(|| self.number())).collect()
    }

    /// Goes to the next word and returns it. It is empty at the end.
    fn peek(&mut self) -> &'a [u8] {
        let divides = |byte: &&u8| byte.is_ascii_whitespace() || b",;:={}[]".contains(byte);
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

    fn take(&mut self, keyword: &str) -> bool {
        self.read(|word| word.eq_ignore_ascii_case(keyword.as_bytes()).then_some(())).is_some()
    }

    fn number<T: Number>(&mut self) -> Result<T, Fault> {
        let parse = |word| T::try_from(str::from_utf8(word).ok()?.parse::<u64>().ok()?).ok();
        self.read(parse)
            .ok_or_else(|| self.unexpected(format_args!("a number from 0 to {}", T::LARGEST)))
    }

    fn binary(&mut self) -> Result<&'a [u8], Fault> {
        self.read(|word| word.iter().all(|digit| b"01".contains(digit)).then_some(word))
            .ok_or_else(|| self.unexpected("binary digits"))
    }

    fn until_bits<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = Vec::new();
        while !self.take("bits") {
            if self.peek().is_empty() {
                return Err(self.unexpected("the word bits"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn unexpected(&mut self, expected: impl Display) -> Fault {
        let found = match self.peek() {
            [] => "the end".to_owned(),
            word => format!("'{}'", excerpt::text(word.iter().copied())),
        };
        malformed(self.offset, format_args!("found {found}, expected {expected}"))
    }
}
