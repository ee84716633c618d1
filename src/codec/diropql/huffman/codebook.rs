//! Codebooks: checking them, making them canonical and rebuilding them from lengths.

use super::{Bits, Codeword};
use crate::codec::diropql::Error;
use crate::codec::trace::{Observer, Step, Unobserved};

/// A codeword for each symbol in use.
///
/// It is always a complete prefix code, or one codeword of one bit, or empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Codebook {
    /// By rising symbol.
    entries: Vec<(u16, Codeword)>,
}

impl Codebook {
    /// The canonical codebook in which symbol `n` has a codeword of `lengths[n]` bits, or none
    /// if that is 0.
    pub fn from_lengths(lengths: &[u8]) -> Result<Self, Error> {
        Self::from_lengths_observed(lengths, &mut Unobserved)
    }

    /// As [`Codebook::from_lengths`], reporting the rows of the annex's table.
    pub fn from_lengths_observed(
        lengths: &[u8],
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        let limit = usize::from(u16::MAX) + 1;
        if lengths.len() > limit {
            return Err(Error::TooLong { found: lengths.len(), limit });
        }
        let mut used = Vec::new();
        for (symbol, &length) in (0..=u16::MAX).zip(lengths).filter(|(_, length)| **length > 0) {
            used.push((checked_length(symbol, length.into())?, symbol));
        }
        Self::checked(assign(used, observer))
    }

    /// The codebook with these symbols and codewords, which need not be canonical.
    pub fn from_codewords(codewords: impl IntoIterator<Item = (u16, Bits)>) -> Result<Self, Error> {
        let mut entries = Vec::new();
        for (symbol, bits) in codewords {
            checked_length(symbol, bits.len() as usize)?;
            entries.push((symbol, bits.iter().fold(Codeword::EMPTY, Codeword::then)));
        }
        entries.sort_by_key(|&(symbol, _)| symbol);
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::RepeatedSymbol { symbol: pair[0].0 });
        }
        entries.sort_by_key(|&(_, codeword)| (start(codeword), codeword.length));
        Self::checked(entries)
    }

    /// The symbols in use and their codewords, by rising symbol.
    pub fn codewords(&self) -> impl ExactSizeIterator<Item = (u16, Codeword)> {
        self.entries.iter().copied()
    }

    /// The length of the codeword of each symbol up to the highest in use; 0 for one unused.
    pub fn lengths(&self) -> Vec<u8> {
        self.by_symbol().iter().map(|codeword| codeword.length).collect()
    }

    /// The codewords must be known to make a code.
    pub(super) fn of(mut entries: Vec<(u16, Codeword)>) -> Self {
        entries.sort_unstable_by_key(|&(symbol, _)| symbol);
        Self { entries }
    }

    /// Taken in the order of their bits, the codewords of a complete prefix code divide up all
    /// strings of bits, each share starting where the one before it ends.
    fn checked(entries: Vec<(u16, Codeword)>) -> Result<Self, Error> {
        if matches!(entries[..], [] | [(_, Codeword { length: 1, .. })]) {
            return Ok(Self::of(entries));
        }
        let mut covered = 0;
        let mut gap_end = ALL;
        for &(symbol, codeword) in &entries {
            if covered == ALL || start(codeword) < covered {
                return Err(Error::OversubscribedCode { symbol });
            }
            if start(codeword) > covered {
                gap_end = start(codeword);
                break;
            }
            covered += ALL >> codeword.length;
        }
        if covered < ALL {
            let free_bits = covered.trailing_zeros().min((gap_end - covered).ilog2());
            let length = Codeword::LONGEST - free_bits as u8;
            let unused = Codeword { value: covered >> free_bits, length };
            return Err(Error::IncompleteCode { unused });
        }
        Ok(Self::of(entries))
    }

    pub(super) fn canonical(&self, observer: &mut impl Observer) -> Self {
        let used = self.codewords().map(|(symbol, codeword)| (codeword.length, symbol)).collect();
        Self::of(assign(used, observer))
    }

    /// Every one of `symbols` must have a codeword.
    pub(crate) fn write(&self, symbols: &[u16]) -> Bits {
        let codewords = self.by_symbol();
        Bits::of_codewords(symbols.iter().map(|&symbol| codewords[usize::from(symbol)]))
    }

    fn by_symbol(&self) -> Vec<Codeword> {
        let mut codewords = Vec::new();
        for (symbol, codeword) in self.codewords() {
            codewords.resize(symbol.into(), Codeword::EMPTY);
            codewords.push(codeword);
        }
        codewords
    }
}

/// How many strings of the greatest length there are.
const ALL: u64 = 1 << Codeword::LONGEST;

/// The first string of the greatest length that starts with `codeword`.
fn start(codeword: Codeword) -> u64 {
    codeword.value << (Codeword::LONGEST - codeword.length)
}

fn checked_length(symbol: u16, found: usize) -> Result<u8, Error> {
    let limit = Codeword::LONGEST;
    match found {
        0 => Err(Error::EmptyCodeword { symbol }),
        _ if found > limit.into() => Err(Error::CodeTooLong { symbol, found, limit }),
        _ => Ok(found as u8),
    }
}

/// Gives out canonical codewords to lengths and symbols, up to the first that has no room.
fn assign(mut used: Vec<(u8, u16)>, observer: &mut impl Observer) -> Vec<(u16, Codeword)> {
    used.sort_unstable();
    let mut entries: Vec<(u16, Codeword)> = Vec::with_capacity(used.len());
    for (length, symbol) in used {
        let (next, shift) = match entries.last() {
            Some((_, previous)) => (previous.value + 1, length - previous.length),
            None => (0, 0),
        };
        let codeword = Codeword { value: next << shift, length };
        entries.push((symbol, codeword));
        if start(codeword) == ALL {
            break;
        }
        observer.record(|| {
            Step::new("huffman")
                .field("value", symbol)
                .field("length", length)
                .field("shift", shift)
                .field("codeword", codeword)
                .under("huffman-canonical")
                .under("huffman-lengths")
        });
    }
    entries
}
