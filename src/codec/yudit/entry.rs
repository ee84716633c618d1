//! One rule of a section.

/// A key, and what it converts to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    /// The key and then the result. A map may have a million entries, so they share one block.
    words: Box<[u32]>,
    key_length: usize,
    pub(super) consumed: usize,
    pub(crate) comment: Box<[u8]>,
}

impl Entry {
    pub(super) const MAX_COMMENT: usize = 255;

    /// An entry that consumes its whole key.
    pub(super) fn new(key: &[u32], result: &[u32]) -> Self {
        let (words, key_length) = ([key, result].concat().into(), key.len());
        Self { words, key_length, consumed: key_length, comment: Box::default() }
    }

    pub(super) fn reversed(&self) -> Self {
        Self::new(self.result(), self.key())
    }

    /// The words that the input must start with.
    pub fn key(&self) -> &[u32] {
        &self.words[..self.key_length]
    }

    /// How many words of the key a match consumes. The rest is look-ahead, and is read again.
    pub fn consumed(&self) -> usize {
        self.consumed
    }

    /// The words that a match gives.
    pub fn result(&self) -> &[u32] {
        &self.words[self.key_length..]
    }

    /// At most 255 bytes, in no stated encoding.
    pub fn comment(&self) -> &[u8] {
        &self.comment
    }
}
