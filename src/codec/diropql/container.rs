//! The 33-byte header and the payload after it (Annex B).
//!
//! ```
//! use textpress::codec::diropql::container::{self, Container};
//! use textpress::codec::diropql::huffman::{self, Codes};
//!
//! let (codebook, payload) = huffman::encode(&[6, 3, 5, 1, 0], Codes::Canonical);
//! let bytes = container::encode(&Container::new(1, &codebook, payload)?);
//! assert_eq!(bytes[33..], [0b1000_0111, 0b1110_0000]);
//! assert_eq!(container::decode(bytes)?.lengths, [3, 3, 0, 2, 0, 2, 2, 0, 0, 0]);
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

use super::dialect::FileDialect;
use super::huffman::{Bits, Codebook};
use super::{Error, excerpt};
use crate::codec::trace::{Observer, Step, Unobserved};

/// How many run-length symbols have a code length in the header.
pub(crate) const SYMBOLS: usize = 10;

const PAD_AT: usize = 8;
const INDEX_AT: usize = 9;
const LENGTHS_AT: usize = 17;
const RESERVED_AT: usize = LENGTHS_AT + SYMBOLS;
pub(crate) const HEADER_SIZE: usize = 33;

/// What a file holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Container {
    /// The index of the Burrows-Wheeler transform.
    pub index: u64,
    /// The code lengths of the symbols 0 to 9, for [`Codebook::from_lengths`].
    pub lengths: [u8; SYMBOLS],
    /// The codewords.
    pub payload: Bits,
}

impl Container {
    /// Only the lengths of `codebook` are kept, so it should be canonical. A symbol above 9 has no
    /// place in the header, and is refused.
    pub fn new(index: u64, codebook: &Codebook, payload: Bits) -> Result<Self, Error> {
        let (used, mut lengths) = (codebook.lengths(), [0; SYMBOLS]);
        let too_long = Error::TooLong { found: used.len(), limit: SYMBOLS };
        lengths.get_mut(..used.len()).ok_or(too_long)?.copy_from_slice(&used);
        Ok(Self { index, lengths, payload })
    }
}

/// Writes the header and the payload.
pub fn encode(container: &Container) -> Vec<u8> {
    encode_observed(container, &mut Unobserved)
}

/// As [`encode`], reporting the fields of the header.
pub fn encode_observed(container: &Container, observer: &mut impl Observer) -> Vec<u8> {
    let payload = container.payload.as_bytes();
    let mut bytes = Vec::with_capacity(HEADER_SIZE + payload.len());
    bytes.extend((payload.len() as u64).to_be_bytes());
    bytes.push(container.payload.pad());
    bytes.extend(container.index.to_be_bytes());
    bytes.extend(container.lengths);
    bytes.resize(HEADER_SIZE, 0);
    report(&bytes, observer);
    bytes.extend_from_slice(payload);
    bytes
}

/// Checks the header against the payload, and refuses every dialect that shows there.
///
/// A `Vec` that is handed over is reused for the payload.
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<Container, Error> {
    decode_observed(bytes, &mut Unobserved)
}

/// As [`decode`], reporting the fields of the header.
pub fn decode_observed(
    bytes: impl Into<Vec<u8>>,
    observer: &mut impl Observer,
) -> Result<Container, Error> {
    read(bytes.into(), |found| Err(Error::Dialect { found }), observer)
}

/// Reads `bytes`, asking `meet` whether to go on at each sign of a dialect.
pub(super) fn read(
    mut bytes: Vec<u8>,
    mut meet: impl FnMut(FileDialect) -> Result<(), Error>,
    observer: &mut impl Observer,
) -> Result<Container, Error> {
    let Some(&header) = bytes.first_chunk::<HEADER_SIZE>() else {
        return Err(Error::ShortHeader { found: bytes.len() });
    };
    bytes.drain(..HEADER_SIZE);
    report(&header, observer);
    if let Some(position) = (RESERVED_AT..HEADER_SIZE).find(|&at| header[at] != 0) {
        return Err(Error::ReservedByte { position, found: header[position] });
    }

    let (size, pad) = (bytes.len() as u64, header[PAD_AT]);
    match u64::from_be_bytes(field(&header, 0)) {
        length if length == size => {}
        length if length == 8 * size && pad == 0 => meet(FileDialect::LengthInBits)?,
        length if length == 64 * size => return Err(Error::UnstoredAlphabet),
        found => return Err(Error::WrongLength { found, expected: size }),
    }
    match (pad, bytes.last()) {
        (0, _) => {}
        (_, None) => return Err(Error::PadTooLarge { found: pad, limit: 0 }),
        (9.., _) => return Err(Error::PadTooLarge { found: pad, limit: 7 }),
        (_, Some(&found)) if found.trailing_zeros() < pad.into() => {
            return Err(Error::NonZeroPad { pad, found });
        }
        (8, _) => meet(FileDialect::PadOfEight)?,
        _ => {}
    }
    Ok(Container {
        index: u64::from_be_bytes(field(&header, INDEX_AT)),
        lengths: field(&header, LENGTHS_AT),
        payload: Bits::padded(bytes, pad),
    })
}

/// Whether `bytes` start with fields that a writer could have meant, up to the reserved ones.
pub(super) fn resembles_header(bytes: &[u8]) -> bool {
    let Some((fields, reserved)) = bytes.split_at_checked(RESERVED_AT) else { return false };
    let codebook = Codebook::from_lengths(&fields[LENGTHS_AT..]);
    fields[..PAD_AT] != [0; 8]
        && fields[PAD_AT] <= 8
        && codebook.is_ok_and(|codebook| codebook.codewords().len() > 0)
        && reserved.iter().all(|&byte| byte == 0)
}

fn field<const SIZE: usize>(header: &[u8], start: usize) -> [u8; SIZE] {
    std::array::from_fn(|at| header[start + at])
}

fn report(header: &[u8], observer: &mut impl Observer) {
    let number = |start| u64::from_be_bytes(field(header, start)).to_string();
    let row = |name, value| Step::new("header").field("field", name).field("value", value);
    observer.record(|| row("length", number(0)).under("header-length"));
    observer.record(|| row("pad", header[PAD_AT].to_string()).under("header-pad"));
    observer.record(|| row("index", number(INDEX_AT)).under("header-index"));
    observer.record(|| {
        row("code lengths", excerpt::list(&header[LENGTHS_AT..RESERVED_AT]))
            .under("header-codebook")
    });
    observer
        .record(|| row("reserved", excerpt::list(&header[RESERVED_AT..])).under("header-reserved"));
}
