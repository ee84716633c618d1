//! Base85 with the alphabet of RFC 1924: four big-endian bytes to five characters.
//!
//! A tail of k bytes is filled with zeros and cut to k + 1 characters.
//!
//! ```
//! use textpress::codec::diropql::base85;
//!
//! assert_eq!(base85::encode(b"hello"), "Xk~0{Zv");
//! assert_eq!(base85::decode("Xk~0{\r\nZv")?, b"hello");
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

use super::{Error, excerpt};
use crate::codec::show;
use crate::codec::trace::{Observer, Step, Unobserved};

pub(crate) const ALPHABET: &[u8; 85] =
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";

const NOT_A_DIGIT: u8 = 0xFF;
const DIGITS: [u8; 256] = {
    let mut digits = [NOT_A_DIGIT; 256];
    let mut digit = 0;
    while digit < ALPHABET.len() {
        digits[ALPHABET[digit] as usize] = digit as u8;
        digit += 1;
    }
    digits
};

/// Encodes `bytes`, on one line.
pub fn encode(bytes: &[u8]) -> String {
    encode_observed(bytes, &mut Unobserved)
}

/// As [`encode`], reporting each group.
pub fn encode_observed(bytes: &[u8], observer: &mut impl Observer) -> String {
    let mut text = Vec::with_capacity(bytes.len().div_ceil(4) * 5);
    let (groups, tail) = bytes.as_chunks::<4>();
    for group in groups {
        text.extend_from_slice(&characters(group));
        observer.record(|| row(group));
    }
    if !tail.is_empty() {
        text.extend_from_slice(&characters(tail)[..=tail.len()]);
        observer.record(|| row(tail));
    }
    ascii(text)
}

/// Decodes `text`, skipping white space and refusing anything else that [`encode`] never writes.
pub fn decode(text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    decode_observed(text, &mut Unobserved)
}

/// As [`decode`], reporting each group.
pub fn decode_observed(
    text: impl AsRef<[u8]>,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    decode_from(text.as_ref(), 0, observer)
}

/// Decodes what follows `start`. Errors count from the beginning of `text`.
pub(crate) fn decode_from(
    text: &[u8],
    start: usize,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity((text.len() - start) / 5 * 4 + 3);
    let mut offset = start;
    while offset < text.len() {
        if !observer.is_watching()
            && let Some(group) = text[offset..].first_chunk().and_then(plain_group)
        {
            bytes.extend_from_slice(&group);
            offset += 5;
        } else if is_space(text[offset]) {
            offset += 1;
        } else {
            let before = bytes.len();
            offset = any_group(text, offset, &mut bytes)?;
            observer.record(|| row(&bytes[before..]));
        }
    }
    Ok(bytes)
}

/// The bytes of five characters with no white space or fault among them.
#[inline]
fn plain_group(characters: &[u8; 5]) -> Option<[u8; 4]> {
    let digits = characters.map(|character| DIGITS[usize::from(character)]);
    let value = u32::try_from(number(digits)).ok()?;
    (digits.iter().fold(0, |all, digit| all | digit) != NOT_A_DIGIT).then(|| value.to_be_bytes())
}

/// Decodes the group that starts at `offset`, and returns where it ends.
fn any_group(text: &[u8], offset: usize, bytes: &mut Vec<u8>) -> Result<usize, Error> {
    // Cutting a tail rounded it down, so the highest digit fills it up again.
    let mut digits = [84; 5];
    let (mut count, mut end) = (0, offset);
    while let Some(&found) = text.get(end).filter(|_| count < 5) {
        match DIGITS[usize::from(found)] {
            NOT_A_DIGIT if is_space(found) => {}
            NOT_A_DIGIT => return Err(Error::BadCharacter { offset: end, found }),
            digit => (digits[count], count) = (digit, count + 1),
        }
        end += 1;
    }
    if count == 1 {
        return Err(Error::LoneCharacter { offset });
    }
    let found = number(digits);
    let value = u32::try_from(found).map_err(|_| Error::GroupOverflow { offset, found })?;
    let group = &value.to_be_bytes()[..count - 1];
    let found = &digits.map(|digit| ALPHABET[usize::from(digit)])[..count];
    let expected = &characters(group)[..count];
    if found != expected {
        let (found, expected) = (ascii(found.to_vec()), ascii(expected.to_vec()));
        return Err(Error::NonCanonicalTail { offset, found, expected });
    }
    bytes.extend_from_slice(group);
    Ok(end)
}

/// White space as C has it, which takes in the vertical tab.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// A string of bytes that are known to be ASCII.
pub(super) fn ascii(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).expect("commands and Base85 characters are ASCII")
}

#[inline]
fn number(digits: [u8; 5]) -> u64 {
    digits.iter().fold(0, |number, &digit| number * 85 + u64::from(digit))
}

/// Up to four bytes, filled with zeros.
#[inline]
fn value(group: &[u8]) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|at| group.get(at).copied().unwrap_or(0)))
}

#[inline]
fn characters(group: &[u8]) -> [u8; 5] {
    let (mut rest, mut characters) = (value(group), [0; 5]);
    for character in characters.iter_mut().rev() {
        *character = ALPHABET[(rest % 85) as usize];
        rest /= 85;
    }
    characters
}

fn row(group: &[u8]) -> Step {
    Step::new("base85")
        .field("bytes", show::hex(group))
        .field("value", value(group))
        .field("characters", excerpt::text(characters(group).into_iter().take(group.len() + 1)))
        .under(if group.len() == 4 { "base85-group" } else { "base85-tail" })
        .under("base85-alphabet")
}
