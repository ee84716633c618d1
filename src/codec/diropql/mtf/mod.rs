//! The move-to-front transform (Annex E).
//!
//! ```
//! use textpress::codec::diropql::mtf::{self, Alphabet};
//!
//! let alphabet = Alphabet::new(b"\0!abn")?;
//! let indexes = mtf::encode(b"bananaaa!\0", &alphabet)?;
//! assert_eq!(indexes, [3, 3, 4, 1, 1, 1, 0, 0, 4, 4]);
//! assert_eq!(mtf::decode(indexes, &alphabet)?, b"bananaaa!\0");
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

mod packed;

use super::{Error, excerpt};
use crate::codec::trace::{Observer, Step, Unobserved};

/// The list that the transform starts from. The default is all 256 bytes, in rising order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alphabet(Vec<u8>);

impl Alphabet {
    /// These symbols, in this order. None may be repeated.
    pub fn new(symbols: &[u8]) -> Result<Self, Error> {
        match (0..symbols.len()).find(|&at| symbols[..at].contains(&symbols[at])) {
            Some(at) => Err(Error::RepeatedSymbol { symbol: symbols[at].into() }),
            None => Ok(Self(symbols.to_vec())),
        }
    }

    /// The alphabet of a diropqlz file: NUL and the seven commands.
    pub fn diropqlz() -> Self {
        Self([&[super::bwt::SENTINEL][..], super::language::source::COMMANDS].concat())
    }

    #[cfg(feature = "harness")]
    pub(crate) fn symbols(&self) -> &[u8] {
        &self.0
    }
}

impl Default for Alphabet {
    fn default() -> Self {
        Self((0..=255).collect())
    }
}

/// Replaces each byte by its place in the list, and then moves it to the front.
///
/// A `Vec` that is handed over is reused for the result.
pub fn encode(message: impl Into<Vec<u8>>, alphabet: &Alphabet) -> Result<Vec<u8>, Error> {
    encode_observed(message, alphabet, &mut Unobserved)
}

/// As [`encode`], reporting the rows of the annex's table.
pub fn encode_observed(
    message: impl Into<Vec<u8>>,
    alphabet: &Alphabet,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    let mut data = message.into();
    let result = if alphabet.0.len() <= packed::CAPACITY && !observer.is_watching() {
        packed::encode(&mut data, &alphabet.0)
    } else {
        encode_by_list(&mut data, alphabet.0.clone(), observer)
    };
    result.map_err(|offset| Error::NotInAlphabet { offset, found: data[offset] })?;
    Ok(data)
}

/// The inverse of [`encode`].
pub fn decode(indexes: impl Into<Vec<u8>>, alphabet: &Alphabet) -> Result<Vec<u8>, Error> {
    decode_observed(indexes, alphabet, &mut Unobserved)
}

/// As [`decode`], reporting the rows of the annex's table.
pub fn decode_observed(
    indexes: impl Into<Vec<u8>>,
    alphabet: &Alphabet,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    let (mut data, size) = (indexes.into(), alphabet.0.len());
    let result = if size <= packed::CAPACITY && !observer.is_watching() {
        packed::decode(&mut data, &alphabet.0)
    } else {
        decode_by_list(&mut data, alphabet.0.clone(), observer)
    };
    result.map_err(|position| Error::PastAlphabet { position, found: data[position], size })?;
    Ok(data)
}

/// The annex's steps, and the twin of [`packed::encode`].
fn encode_by_list(
    data: &mut [u8],
    mut list: Vec<u8>,
    observer: &mut impl Observer,
) -> Result<(), usize> {
    for (position, byte) in data.iter_mut().enumerate() {
        let index = memchr::memchr(*byte, &list).ok_or(position)?;
        list[..=index].rotate_right(1);
        observer.record(|| row(position, index, &list).under("mtf-encode").under("mtf-alphabet"));
        *byte = index as u8;
    }
    Ok(())
}

/// The annex's steps, and the twin of [`packed::decode`].
fn decode_by_list(
    data: &mut [u8],
    mut list: Vec<u8>,
    observer: &mut impl Observer,
) -> Result<(), usize> {
    for (position, byte) in data.iter_mut().enumerate() {
        let index = usize::from(*byte);
        list.get_mut(..=index).ok_or(position)?.rotate_right(1);
        observer.record(|| row(position, index, &list).under("mtf-decode").under("mtf-alphabet"));
        *byte = list[0];
    }
    Ok(())
}

fn row(iteration: usize, index: usize, list: &[u8]) -> Step {
    Step::new("mtf")
        .field("i", iteration)
        .field("letter", excerpt::text([list[0]]))
        .field("index", index)
        .field("new alphabet", excerpt::text(list.iter().copied()))
}
