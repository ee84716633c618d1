//! GSM 03.42 V5.1.0: compression of text messages.
//!
//! No other implementation and no official vector could be found, so **interoperability is
//! untested**. `docs/gsm0342.md` lists the readings taken, and says which of them are certain.
//!
//! ```
//! use textpress::codec::gsm0342::{self, Message, Settings};
//!
//! assert_eq!(gsm0342::encode("AAA")?, [0x78, 0x82, 0x81]);
//!
//! let text = "Please call me tomorrow.";
//! let english = Settings::default().encode(&[0x8B, 0x41], text)?;
//! assert_eq!(gsm0342::decode(&english)?, Message::Text(text.to_owned()));
//! assert!(gsm0342::encode_best(text)?.len() <= english.len());
//! # Ok::<(), gsm0342::Error>(())
//! ```

mod alphabets;
mod best;
pub(crate) mod bits;
mod case;
mod charset;
mod compression;
pub(crate) mod decompression;
pub(crate) mod dictionary;
mod error;
pub(crate) mod footer;
pub(crate) mod groups;
mod header;
pub(crate) mod huffman;
pub(crate) mod keywords;
pub(crate) mod mode;
mod parameters;
pub(crate) mod punctuation;
pub(crate) mod token;
pub(crate) mod tree;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod twin;
pub(crate) mod ucs2;

pub use charset::Charset;
pub use error::Error;
pub use header::{Header, Processor};
pub use parameters::Parameters;

use super::trace::{Observer, Unobserved};
use mode::Mode;

/// Compresses `text` in the mandatory mode, whose header is `0x78`.
pub fn encode(text: &str) -> Result<Vec<u8>, Error> {
    Settings::default().encode(&Header::default().to_bytes(), text)
}

/// Compresses `message` in the built-in mode that [`Settings::best_header`] chooses.
pub fn encode_best(message: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    let settings = Settings::default();
    settings.encode(&settings.best_header(&message)?.to_bytes(), message)
}

/// Decompresses a stream of any built-in mode.
pub fn decode(stream: &[u8]) -> Result<Message, Error> {
    Settings::default().decode(stream)
}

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
}

/// The parameter sets and the limits to work with.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// The sets that headers may name.
    pub parameters: &'a Parameters,
    /// The most octets in a header: 256 by default.
    pub max_header: usize,
    /// The most characters in a message, not counting what punctuation processing puts back:
    /// 16,777,216 by default.
    pub max_characters: usize,
    /// The most modes that [`Self::best_header`] tries: 10,000 by default.
    pub max_modes: usize,
}

/// The built-in parameters.
impl Default for Settings<'_> {
    fn default() -> Self {
        Self::new(Parameters::builtin())
    }
}

impl<'a> Settings<'a> {
    /// These parameters, with the default limits.
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters, max_header: 256, max_characters: 1 << 24, max_modes: 10_000 }
    }

    /// The stream that starts with exactly the octets of `header`; see [`Header::to_bytes`].
    ///
    /// `message` is UTF-8, unless the header chooses [`Charset::Binary`].
    pub fn encode(&self, header: &[u8], message: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        self.encode_observed(header, message, &mut Unobserved)
    }

    /// As [`Self::encode`], reporting each step.
    pub fn encode_observed(
        &self,
        header: &[u8],
        message: impl AsRef<[u8]>,
        observer: &mut impl Observer,
    ) -> Result<Vec<u8>, Error> {
        let fields = Header::read_all(header, self.max_header, observer)?;
        let mode = Mode::of(&fields, self.parameters, observer)?;
        let values = mode.charset.encode_within(message.as_ref(), self.max_characters)?;
        mode.charset.observe(&values, observer);
        let stream = mode.compress(header, &values, observer);
        observer.record(|| compression::size_step(message.as_ref(), &stream));
        Ok(stream)
    }

    /// Tries every mode, and gives that of the shortest stream that decodes to exactly `message`.
    ///
    /// Binary data is one of the modes: text may come back as [`Message::Binary`] of its UTF-8.
    pub fn best_header(&self, message: impl AsRef<[u8]>) -> Result<Header, Error> {
        self.best_header_observed(message, &mut Unobserved)
    }

    /// As [`Self::best_header`], reporting the size in each mode.
    pub fn best_header_observed(
        &self,
        message: impl AsRef<[u8]>,
        observer: &mut impl Observer,
    ) -> Result<Header, Error> {
        best::header(self, message.as_ref(), observer)
    }

    /// Decompresses `stream` as its header says.
    pub fn decode(&self, stream: &[u8]) -> Result<Message, Error> {
        self.decode_observed(stream, &mut Unobserved)
    }

    /// As [`Self::decode`], reporting each step.
    pub fn decode_observed(
        &self,
        stream: &[u8],
        observer: &mut impl Observer,
    ) -> Result<Message, Error> {
        let (header, length) = Header::read(stream, self.max_header, observer)?;
        let mode = Mode::of(&header, self.parameters, observer)?;
        let data = footer::read(stream, length, observer)?;
        let values = mode.decompress(data, self.max_characters, observer)?;
        mode.charset.observe(&values, observer);
        let message = mode.charset.decode(&values)?;
        observer.record(|| compression::size_step(message.as_bytes(), stream));
        Ok(message)
    }
}
