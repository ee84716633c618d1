//! GSM 03.42 V5.1.0: compression of text messages.
//!
//! A compressed message is called a stream. It starts with a [`Header`], which names its mode: the
//! character set, and the processors that were applied. [`Settings`] holds every option.
//!
//! No other implementation and no official vector could be found, so **interoperability is
//! untested**. `docs/gsm0342.md` lists how we read each unclear passage, and how sure that is.
//!
//! ```
//! use textpress::codec::gsm0342::{self, Header, Processor, Settings};
//!
//! assert_eq!(gsm0342::encode("AAA")?, [0x78, 0x82, 0x81]);
//!
//! let text = "Please call me tomorrow.";
//! let header = Header::new(Header::ENGLISH).enable(Processor::Groups);
//! let english = Settings::default().encode_with(&header, text)?;
//! assert_eq!(gsm0342::decode(&english)?.as_str(), Some(text));
//! assert!(gsm0342::encode_best(text)?.len() <= english.len());
//! # Ok::<(), gsm0342::Error>(())
//! ```

pub(crate) mod alphabets;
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
mod message;
pub(crate) mod mode;
mod parameters;
mod processor;
pub(crate) mod punctuation;
pub(crate) mod reading;
mod settings;
mod steps;
pub(crate) mod token;
pub(crate) mod tree;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod twin;
pub(crate) mod ucs2;

pub use charset::Charset;
pub use error::Error;
pub use header::Header;
pub use message::Message;
pub use parameters::Parameters;
pub use processor::Processor;
pub use reading::{NewWeight, TreeStart};
pub use settings::Settings;

/// Compresses `text` in the mandatory mode, whose header is `0x78`.
pub fn encode(text: &str) -> Result<Vec<u8>, Error> {
    Settings::default().encode_with(&Header::default(), text)
}

/// Compresses `message` in the built-in mode that [`Settings::best_header`] chooses.
pub fn encode_best(message: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    let settings = Settings::default();
    settings.encode_with(&settings.best_header(&message)?, message)
}

/// Decompresses a stream of any built-in mode.
pub fn decode(stream: &[u8]) -> Result<Message, Error> {
    Settings::default().decode(stream)
}
