//! The result of decompression.

/// What a stream holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    /// The header names a character set.
    Text(String),
    /// The header names none.
    Binary(Vec<u8>),
}

impl Message {
    /// The data, or the text as UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Binary(bytes) => bytes,
        }
    }

    /// The text, or `None` for binary data that is not UTF-8.
    ///
    /// Binary data that is UTF-8 counts as text, because [`encode_best`](super::encode_best) may
    /// send text that way. Match on the variant to learn what the header says.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Binary(bytes) => str::from_utf8(bytes).ok(),
        }
    }
}
