//! Huffman encoding (Annex G).
//!
//! ```
//! use textpress::codec::diropql::huffman::{self, Codebook, Codes};
//!
//! let symbols = [5, 5, 6, 3, 3, 3, 1, 6, 6];
//! let (codebook, bits) = huffman::encode(&symbols, Codes::Canonical);
//! assert_eq!(codebook.lengths(), [0, 3, 0, 2, 0, 3, 1]);
//! assert_eq!(bits.to_string(), "111111010101011000");
//!
//! let rebuilt = Codebook::from_lengths(&[0, 3, 0, 2, 0, 3, 1])?;
//! assert_eq!(huffman::decode(&rebuilt, &bits)?, symbols);
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

mod bits;
mod codebook;
pub(crate) mod decoder;
mod tree;

pub use self::bits::{Bits, Codeword};
pub use self::codebook::Codebook;
use super::Error;
use crate::codec::trace::{Observer, Step, Unobserved};

/// Which codewords the symbols get. Their lengths are the same either way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codes {
    /// Those that the lengths alone determine, as in a diropqlz file.
    #[default]
    Canonical,
    /// The paths through the tree, as in the annex's first examples.
    Tree,
}

/// Builds the Huffman code of `symbols` and writes them in it.
///
/// Of nodes with equal weight, merged nodes are taken first, the oldest first, and then leaves by
/// rising value. A lone symbol gets the codeword `0`.
pub fn encode(symbols: &[u16], codes: Codes) -> (Codebook, Bits) {
    encode_observed(symbols, codes, &mut Unobserved)
}

/// As [`encode`], reporting the merges, the walk through the tree and the canonical codewords.
pub fn encode_observed(
    symbols: &[u16],
    codes: Codes,
    observer: &mut impl Observer,
) -> (Codebook, Bits) {
    let mut codebook = tree::codebook(symbols, observer);
    if codes == Codes::Canonical {
        codebook = codebook.canonical(observer);
    }
    let bits = codebook.write(symbols);
    observer.record(|| {
        let shown = super::excerpt::joined(bits.iter().map(u8::from), "");
        Step::new("huffman")
            .field("length", bits.len())
            .field("bits", shown)
            .under("huffman-encode")
    });
    (codebook, bits)
}

/// Reads `bits` as codewords, of which the last must be whole.
pub fn decode(codebook: &Codebook, bits: &Bits) -> Result<Vec<u16>, Error> {
    decode_observed(codebook, bits, &mut Unobserved)
}

/// As [`decode`], reporting each codeword.
pub fn decode_observed(
    codebook: &Codebook,
    bits: &Bits,
    observer: &mut impl Observer,
) -> Result<Vec<u16>, Error> {
    decoder::Decoder::new(codebook).read(bits, usize::MAX, observer)
}
