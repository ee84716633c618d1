//! The 33-byte header and the payload after it (Annex B).

use super::diropqlz::Dialect;
use super::huffman::Bits;
use super::{Error, excerpt};
use crate::codec::trace::{Observer, Step};

/// How many run-length symbols have a code length in the header.
pub(crate) const SYMBOLS: usize = 10;

const PAD_AT: usize = 8;
const INDEX_AT: usize = 9;
const LENGTHS_AT: usize = 17;
const RESERVED_AT: usize = LENGTHS_AT + SYMBOLS;
pub(crate) const HEADER_SIZE: usize = 33;

/// What a file holds.
#[derive(Debug, Clone)]
pub(crate) struct Container {
    pub index: u64,
    pub lengths: [u8; SYMBOLS],
    pub payload: Bits,
}

impl Container {
    pub fn write(&self, observer: &mut impl Observer) -> Vec<u8> {
        let payload = self.payload.as_bytes();
        let mut bytes = Vec::with_capacity(HEADER_SIZE + payload.len());
        bytes.extend((payload.len() as u64).to_be_bytes());
        bytes.push(self.payload.pad());
        bytes.extend(self.index.to_be_bytes());
        bytes.extend(self.lengths);
        bytes.resize(HEADER_SIZE, 0);
        report(&bytes, observer);
        bytes.extend_from_slice(payload);
        bytes
    }

    /// Reads `bytes`, asking `meet` whether to go on at each sign of a dialect.
    pub fn read(
        mut bytes: Vec<u8>,
        mut meet: impl FnMut(Dialect) -> Result<(), Error>,
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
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
            length if length == 8 * size && pad == 0 => meet(Dialect::LengthInBits)?,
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
            (8, _) => meet(Dialect::PadOfEight)?,
            _ => {}
        }
        Ok(Self {
            index: u64::from_be_bytes(field(&header, INDEX_AT)),
            lengths: field(&header, LENGTHS_AT),
            payload: Bits::padded(bytes, pad),
        })
    }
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
