//! The choices and limits of converting and compiling.

use super::section::Chain;
use super::{Entry, Error, Section};

/// What to do with input that the map has no entry for, or whose result cannot be written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unmapped {
    /// Stop with an error that says where.
    #[default]
    Error,
    /// Do as Yudit's `uniconv` does. A byte decodes as Latin-1. A character below U+0100 encodes
    /// as that byte, and any other as the text `\u20ac` or `\U1f600`.
    Pass,
    /// Write U+FFFD when decoding, and the code 0x3F, a question mark, when encoding.
    Replace,
    /// Write nothing.
    Skip,
}

/// What to do with unmapped input, and the limits to work with.
///
/// ```
/// use textpress::codec::yudit::{self, Format, Settings, Syntax, Unmapped};
///
/// let table = b"0xC1 0x0430";
/// let map = yudit::compile(table, Syntax::detect(table), Format::Umap)?.map;
/// let settings = Settings::default().unmapped(Unmapped::Pass).max_match(16);
/// assert_eq!(settings.decode(&map, b"\xC1!")?, "а!");
/// # Ok::<(), yudit::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// What to do with input that has no entry.
    pub unmapped: Unmapped,
    /// The most words that one lookup may read or write: 1,024 by default. It bounds the time, the
    /// memory and the output that a word of input can cost. Yudit's own maps need up to 140.
    pub max_match: usize,
    /// The most bytes that the entries of a source may need in an NtoN map, and the most bytes of
    /// state machines to build: 16 MiB by default. Yudit's largest map has 603,415.
    pub max_map: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { unmapped: Unmapped::default(), max_match: 1024, max_map: 16 << 20 }
    }
}

impl Settings {
    /// Sets what to do with input that has no entry.
    #[must_use]
    pub fn unmapped(self, unmapped: Unmapped) -> Self {
        Self { unmapped, ..self }
    }

    /// Sets the most words that one lookup may read or write. `u64::MAX` is no limit.
    #[must_use]
    pub fn max_match(self, words: u64) -> Self {
        Self { max_match: words.try_into().unwrap_or(usize::MAX), ..self }
    }

    /// Sets the most bytes of entries to compile, and of state machines to build. `u64::MAX` is no
    /// limit.
    #[must_use]
    pub fn max_map(self, bytes: u64) -> Self {
        Self { max_map: bytes.try_into().unwrap_or(usize::MAX), ..self }
    }

    /// Refuses a chain in which one lookup could read or write too many words.
    pub(super) fn admit(&self, chain: &Chain<'_>) -> Result<(), Error> {
        let of_entry = |entry: &Entry| entry.key().len().max(entry.result().len());
        let of_section =
            |section: &Section| section.entries.iter().map(of_entry).fold(1, usize::max);
        let found = chain.iter().map(|(_, section)| of_section(section)).sum();
        if found > self.max_match {
            return Err(Error::MatchLimit { found, limit: self.max_match });
        }
        Ok(())
    }
}
