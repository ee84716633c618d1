//! The incremental decoder: its options, and the forms in which it gives text.

use super::stream::{OnError, Padding, Settings, Sink, Stream};
use super::{Dialect, Error};
use crate::codec::trace::{Observer, Unobserved};

/// An incremental decoder, which keeps [the contract](crate::codec#incremental-types) of such
/// types.
///
/// Each call appends whole characters only. After an error the text before it has been appended,
/// and every call returns that error again, up to and including [`finish`](Self::finish).
#[derive(Debug, Clone)]
pub struct Decoder {
    stream: Stream,
    /// The count of replacements in the stream just finished, until the next one begins.
    replaced_in_last: u64,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new(Dialect::default())
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            stream: Stream::new(Settings { dialect, ..Settings::default() }),
            replaced_in_last: 0,
        }
    }

    /// Sets what happens on bad input.
    #[must_use]
    pub fn on_error(mut self, on_error: OnError) -> Self {
        self.stream.settings.on_error = on_error;
        self
    }

    /// Sets what may follow the last character.
    #[must_use]
    pub fn padding(mut self, padding: Padding) -> Self {
        self.stream.settings.padding = padding;
        self
    }

    /// Runs on this kernel, so that each can be checked on one machine.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn kernel(mut self, kernel: super::Kernel) -> Self {
        self.stream.settings.kernel = kernel;
        self
    }

    /// How many times U+FFFD has been written in place of bad input in this stream. After
    /// [`finish`](Self::finish) it is the count for the stream just ended, until the next begins.
    pub fn replaced(&self) -> u64 {
        self.stream.replaced + self.replaced_in_last
    }

    /// Decodes the next bytes.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) -> Result<(), Error> {
        self.push_observed(bytes, text, &mut Unobserved)
    }

    /// As [`push`](Self::push), reporting each character and tag.
    pub fn push_observed(
        &mut self,
        bytes: &[u8],
        text: &mut String,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.push_to(bytes, |piece| text.push_str(piece), observer)
    }

    /// As [`push`](Self::push), giving UTF-16.
    pub fn push_utf16(&mut self, bytes: &[u8], units: &mut Vec<u16>) -> Result<(), Error> {
        self.push_to(bytes, |piece| units.extend(piece.encode_utf16()), &mut Unobserved)
    }

    /// Ends the stream, which must not stop inside a tag or a surrogate pair. Whether or not it
    /// does, the decoder is then ready for a new stream.
    pub fn finish(&mut self, text: &mut String) -> Result<(), Error> {
        self.finish_to(|piece| text.push_str(piece), &mut Unobserved)
    }

    /// As [`finish`](Self::finish), giving UTF-16.
    pub fn finish_utf16(&mut self, units: &mut Vec<u16>) -> Result<(), Error> {
        self.finish_to(|piece| units.extend(piece.encode_utf16()), &mut Unobserved)
    }

    pub(crate) fn push_utf8(
        &mut self,
        bytes: &[u8],
        utf8: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.push_to(bytes, |piece| utf8.extend_from_slice(piece.as_bytes()), observer)
    }

    pub(crate) fn finish_utf8(
        &mut self,
        utf8: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.finish_to(|piece| utf8.extend_from_slice(piece.as_bytes()), observer)
    }

    fn push_to(
        &mut self,
        bytes: &[u8],
        mut sink: impl Sink,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.replaced_in_last = 0;
        self.stream.push(bytes, &mut sink, observer)
    }

    fn finish_to(
        &mut self,
        mut sink: impl Sink,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let result = self.stream.end(&mut sink, observer);
        self.replaced_in_last = self.stream.replaced;
        self.stream = Stream::new(self.stream.settings);
        result
    }
}
