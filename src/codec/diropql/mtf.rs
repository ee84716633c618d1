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

    /// The symbols, in order.
    pub fn symbols(&self) -> &[u8] {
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
    match Packed::new(alphabet) {
        Some(list) if !observer.is_watching() => encode_with(message.into(), list, observer),
        _ => encode_with(message.into(), alphabet.0.clone(), observer),
    }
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
    match Packed::new(alphabet) {
        Some(list) if !observer.is_watching() => decode_with(indexes.into(), list, observer),
        _ => decode_with(indexes.into(), alphabet.0.clone(), observer),
    }
}

fn encode_with(
    mut data: Vec<u8>,
    mut list: impl List,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    for (offset, byte) in data.iter_mut().enumerate() {
        let Some(index) = list.find(*byte) else {
            return Err(Error::NotInAlphabet { offset, found: *byte });
        };
        list.bring_forward(index, *byte);
        observer.record(|| row(offset, index, &list).under("mtf-encode"));
        *byte = index as u8;
    }
    Ok(data)
}

fn decode_with(
    mut data: Vec<u8>,
    mut list: impl List,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    for (position, byte) in data.iter_mut().enumerate() {
        let index = usize::from(*byte);
        if index >= list.size() {
            return Err(Error::PastAlphabet { position, found: *byte, size: list.size() });
        }
        *byte = list.symbol(index);
        list.bring_forward(index, *byte);
        observer.record(|| row(position, index, &list).under("mtf-decode"));
    }
    Ok(data)
}

fn row(iteration: usize, index: usize, list: &impl List) -> Step {
    Step::new("mtf")
        .field("i", iteration)
        .field("letter", excerpt::text([list.symbol(0)]))
        .field("index", index)
        .field("new alphabet", excerpt::text((0..list.size()).map(|at| list.symbol(at))))
}

trait List {
    fn size(&self) -> usize;
    fn symbol(&self, index: usize) -> u8;
    fn find(&self, symbol: u8) -> Option<usize>;
    /// `symbol` is the one at `index`.
    fn bring_forward(&mut self, index: usize, symbol: u8);
}

/// The annex's list, and the twin of [`Packed`].
impl List for Vec<u8> {
    fn size(&self) -> usize {
        self.len()
    }

    fn symbol(&self, index: usize) -> u8 {
        self[index]
    }

    fn find(&self, symbol: u8) -> Option<usize> {
        memchr::memchr(symbol, self)
    }

    fn bring_forward(&mut self, index: usize, symbol: u8) {
        self.copy_within(..index, 1);
        self[0] = symbol;
    }
}

/// Up to eight symbols in one register, the front in the lowest byte.
struct Packed {
    symbols: u64,
    size: usize,
}

impl Packed {
    fn new(Alphabet(symbols): &Alphabet) -> Option<Self> {
        let mut bytes = [0; 8];
        bytes.get_mut(..symbols.len())?.copy_from_slice(symbols);
        Some(Self { symbols: u64::from_le_bytes(bytes), size: symbols.len() })
    }
}

impl List for Packed {
    fn size(&self) -> usize {
        self.size
    }

    #[inline]
    fn symbol(&self, index: usize) -> u8 {
        (self.symbols >> (8 * index)) as u8
    }

    #[inline]
    fn find(&self, symbol: u8) -> Option<usize> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        // The lowest byte that is zero is the lowest to borrow, and so to gain its top bit.
        let difference = self.symbols ^ (ONES * u64::from(symbol));
        let zero_bytes = difference.wrapping_sub(ONES) & !difference & (ONES << 7);
        Some(zero_bytes.trailing_zeros() as usize / 8).filter(|&index| index < self.size)
    }

    #[inline]
    fn bring_forward(&mut self, index: usize, symbol: u8) {
        let unmoved = !0xFF << (8 * index);
        let shifted = self.symbols << 8 | u64::from(symbol);
        self.symbols = self.symbols & unmoved | shifted & !unmoved;
    }
}
