//! SCSU, the Standard Compression Scheme for Unicode (UTS #6), and its line-by-line subset.
//!
//! SCSU writes most alphabets in one byte a character, and ideographs in two. It does so through
//! *windows*, which are ranges of 128 code points that a single byte can address, and *tags*, which
//! are bytes that choose or move a window. It needs no dictionary, so it suits short strings.
//!
//! ```
//! use textpress::codec::scsu;
//!
//! let bytes = scsu::encode("Москва");
//! assert_eq!(bytes, [0x12, 0x9C, 0xBE, 0xC1, 0xBA, 0xB2, 0xB0]);
//! assert_eq!(scsu::decode(&bytes)?, "Москва");
//! # Ok::<(), scsu::Error>(())
//! ```
//!
//! For a short string, [`encode`] and [`decode`] allocate only their result. [`Encoder`] and
//! [`Decoder`] work piece by piece, can be reused, and take options, such as the subset:
//!
//! ```
//! use textpress::codec::scsu::{Decoder, Dialect};
//!
//! let mut text = String::new();
//! let mut decoder = Decoder::new(Dialect::Lines);
//! decoder.push(&[0x12, 0xC2, 0x0A], &mut text)?;
//! decoder.push(&[0xC2], &mut text)?;
//! decoder.finish(&mut text)?;
//! assert_eq!(text, "т\nÂ");
//! # Ok::<(), textpress::codec::scsu::Error>(())
//! ```

mod adapters;
mod choice;
mod decode_fast;
mod decoder;
mod dialect;
mod encoder;
mod error;
mod greedy;
mod holders;
mod kernel;
mod reason;
mod route;
mod search;
mod stream;
pub(crate) mod tag;
pub(crate) mod token;
mod utf16;
mod utf8;
pub(crate) mod window;

pub use adapters::{DecodeReader, EncodeWriter};
pub use decoder::Decoder;
pub use dialect::Dialect;
pub use encoder::{Effort, Encoder};
pub use error::Error;
pub(crate) use kernel::Kernel;
pub use stream::{OnError, Padding};

use super::trace::Unobserved;
use choice::Chooser;
use kernel::Buffer;
use window::State;

/// Compresses `text`. The result has at most 3 bytes for each character of the Basic
/// Multilingual Plane and 4 for each other.
pub fn encode(text: &str) -> Vec<u8> {
    // One block needs no encoder, and its size is known before anything is allocated.
    if text.len() <= greedy::BLOCK && !text.starts_with(encoder::SIGNATURE) {
        let mut chooser = const { Chooser::new(Dialect::Standard) };
        let mut buffer = Buffer::new();
        return greedy::run(Kernel::default(), &mut chooser, text, text.len(), &mut buffer)
            .1
            .to_vec();
    }
    encode_in_blocks(text)
}

#[inline(never)]
fn encode_in_blocks(text: &str) -> Vec<u8> {
    // Enough for the worst that one block can do, and for any real text.
    let mut bytes = Vec::with_capacity(text.len() + text.len().min(greedy::BLOCK));
    Encoder::default().push_last(text, &mut bytes, &mut Unobserved);
    bytes
}

/// Compresses UTF-16, which must have no lone surrogate.
pub fn encode_utf16(units: &[u16]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::default();
    encoder.push_utf16(units, &mut bytes)?;
    encoder.finish(&mut bytes)?;
    Ok(bytes)
}

/// Expands `bytes`. Each byte gives at most one character.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    // As in `encode`. Anything unusual, such as an error, is left to a decoder.
    if bytes.len() <= decode_fast::BLOCK {
        let mut state = State::INITIAL;
        let mut buffer = Buffer::new();
        let (read, text) =
            decode_fast::run(Kernel::default(), &mut state, Dialect::Standard, bytes, &mut buffer);
        if read == bytes.len() {
            return Ok(text.into_string());
        }
    }
    decode_in_blocks(bytes)
}

#[inline(never)]
fn decode_in_blocks(bytes: &[u8]) -> Result<String, Error> {
    // Enough for the worst that one block can do. A longer text may have to grow once.
    let mut text = String::with_capacity(2 * (bytes.len() + bytes.len().min(decode_fast::BLOCK)));
    let mut decoder = Decoder::default();
    decoder.push(bytes, &mut text)?;
    decoder.finish(&mut text)?;
    Ok(text)
}

/// Expands `bytes` to UTF-16.
pub fn decode_utf16(bytes: &[u8]) -> Result<Vec<u16>, Error> {
    let mut units = Vec::with_capacity(bytes.len());
    let mut decoder = Decoder::default();
    decoder.push_utf16(bytes, &mut units)?;
    decoder.finish_utf16(&mut units)?;
    Ok(units)
}
