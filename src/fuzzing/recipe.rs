//! How the fuzzer's bytes become a typed input.
//!
//! Every target reads the same layout, so that a vector's input can be written as a seed and is
//! then run as the very case that it is:
//!
//! | Bytes | Meaning | If they are zero |
//! |---|---|---|
//! | 0 to 7 | the target's own settings | the first choice of each |
//! | 8 | if odd, the body only drives a generator that knows the format | the body is the data |
//! | 9, 10 | the length to which the data is stretched | it is not stretched |
//! | 11, 12 | the start and length of the part that is repeated to stretch it | all of it |
//! | 13 on | the body | |
//!
//! Stretching is how a few bytes reach code that only a large input takes. With the body `abcd`,
//! the start 64 (a quarter of the way), the length 2 and a stretch to 10 bytes, the data is
//! `"a" + "bc" * 4 + "d"`.

use std::fmt;

use arbitrary::{Arbitrary, Result, Unstructured};

const SETTINGS: usize = 8;
pub(super) const ORIGIN_AT: usize = SETTINGS;
pub(super) const SIZE_AT: usize = ORIGIN_AT + 1;
const BODY_AT: usize = SIZE_AT + 4;
/// More is ignored, whatever length the fuzzer was told to keep to.
const LONGEST_BODY: usize = 4096;
pub(super) const LONGEST_INPUT: usize = BODY_AT + LONGEST_BODY;

/// A size byte of 255 stretches the data fully, each 8 less halves that, and below this none does.
const FIRST_STRETCH: u8 = 192;

/// The bytes that give `body` as it is, after `settings`.
pub(super) fn seed(settings: &[u8], body: &[u8]) -> Vec<u8> {
    let mut bytes = settings.to_vec();
    bytes.resize(BODY_AT, 0);
    bytes.extend(body);
    bytes
}

/// A part of a body that [`Recipe::field`] reads back.
pub(super) fn field(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

/// One input of the fuzzer, divided as the table above says.
pub(super) struct Recipe<'a> {
    pub settings: Unstructured<'a>,
    pub body: Unstructured<'a>,
    pub is_generated: bool,
    stretch: [u8; 4],
}

impl<'a> Recipe<'a> {
    pub fn read(u: &mut Unstructured<'a>) -> Result<Self> {
        Ok(Self {
            settings: Unstructured::new(u.bytes(SETTINGS)?),
            is_generated: u.arbitrary()?,
            stretch: u.arbitrary()?,
            body: Unstructured::new(u.bytes(u.len().min(LONGEST_BODY))?),
        })
    }

    /// The next setting, which is one of `choices`.
    pub fn choose<T: Copy>(&mut self, choices: &[T]) -> Result<T> {
        self.settings.choose(choices).copied()
    }

    /// The next setting: how many bytes of a stream arrive at a time.
    pub fn piece(&mut self) -> Result<usize> {
        Ok(match self.settings.arbitrary::<u8>()?.into() {
            0 => usize::MAX,
            small @ 1..=200 => small,
            large => 13 * (large - 200) * (large - 200),
        })
    }

    /// The next part of the body, which starts with its length.
    pub fn field(&mut self) -> Result<&'a [u8]> {
        let length = self.body.arbitrary::<u16>()?;
        self.body.bytes(length.into())
    }

    /// The rest of the body, or what `generate` makes of it, stretched to at most about `longest`.
    pub fn data(
        mut self,
        longest: usize,
        generate: impl FnOnce(&mut Unstructured<'a>) -> Result<Vec<u8>>,
    ) -> Result<Data> {
        let bytes = if self.is_generated {
            generate(&mut self.body)?
        } else {
            self.body.take_rest().into()
        };
        let [size, less, start, length] = self.stretch.map(usize::from);
        if size < FIRST_STRETCH.into() || bytes.is_empty() {
            return Ok(Data { bytes, start: 0, unit: 0, copies: 1 });
        }
        let start = start * bytes.len() / 256;
        let end = if length == 0 { bytes.len() } else { bytes.len().min(start + length) };
        let (start, end) = match str::from_utf8(&bytes) {
            Ok(text) => (text.floor_char_boundary(start), text.ceil_char_boundary(end)),
            Err(_) => (start, end),
        };
        let wanted = (longest >> ((255 - size) / 8)).saturating_sub(less + bytes.len());
        let (unit, copies) = (end - start, 1 + wanted / (end - start));
        let bytes = [&bytes[..start], &bytes[start..end].repeat(copies), &bytes[end..]].concat();
        Ok(Data { bytes, start, unit, copies })
    }

    /// As [`Self::data`], for a target that has no generator.
    pub fn plain_data(self, longest: usize) -> Result<Data> {
        self.data(longest, |u| u.bytes(u.len()).map(Vec::from))
    }
}

/// Bytes in which one part may be repeated many times. They print as that sum.
pub struct Data {
    bytes: Vec<u8>,
    start: usize,
    unit: usize,
    copies: usize,
}

/// The body as it is.
impl Arbitrary<'_> for Data {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        Recipe::read(u)?.plain_data(0)
    }
}

impl std::ops::Deref for Data {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ref bytes, start, unit, copies } = *self;
        if copies == 1 {
            return Quoted(bytes).fmt(f);
        }
        let [head, unit, tail] =
            [&bytes[..start], &bytes[start..][..unit], &bytes[start + unit * copies..]].map(Quoted);
        write!(f, "{head:?} + {unit:?} * {copies} + {tail:?}")
    }
}

/// Prints as a Rust literal: a string if it is UTF-8, and a byte string otherwise.
pub(super) struct Quoted<'a>(pub &'a [u8]);

impl fmt::Debug for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match str::from_utf8(self.0) {
            Ok(text) => write!(f, "{text:?}"),
            Err(_) => write!(f, "b\"{}\"", self.0.escape_ascii()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretched(body: &str, stretch: [u8; 4], longest: usize) -> Data {
        let mut bytes = seed(&[], body.as_bytes());
        bytes[SIZE_AT..BODY_AT].copy_from_slice(&stretch);
        Recipe::read(&mut Unstructured::new(&bytes)).unwrap().plain_data(longest).unwrap()
    }

    #[test]
    fn a_part_is_repeated_and_printed_once() {
        let data = stretched("abcd", [255, 0, 64, 2], 10);
        assert_eq!(&*data, b"abcbcbcbcd");
        assert_eq!(format!("{data:?}"), r#""a" + "bc" * 4 + "d""#);
    }

    #[test]
    fn text_is_stretched_by_whole_characters() {
        assert_eq!(&*stretched("aяb", [255, 0, 128, 1], 8), "aяяяb".as_bytes());
    }
}
