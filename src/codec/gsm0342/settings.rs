//! The options of a conversion, and the conversions that use them.

use super::mode::Mode;
use super::reading::Reading;
use super::{Error, Header, Message, NewWeight, Parameters, TreeStart, compression, footer};
use crate::codec::trace::{Observer, Unobserved};

/// The parameter sets, the limits and the reading of the document to work with.
///
/// ```
/// use textpress::codec::gsm0342::{Error, Header, Settings};
///
/// let settings = Settings::default().max_characters(4);
/// let refused = settings.encode_with(&Header::default(), "hello");
/// assert_eq!(refused, Err(Error::MessageTooLong { limit: 4 }));
/// ```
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
    pub(crate) reading: Reading,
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
        Self {
            parameters,
            max_header: 256,
            max_characters: 1 << 24,
            max_modes: 10_000,
            reading: Reading::default(),
        }
    }

    /// Sets the parameter sets that headers may name.
    #[must_use]
    pub fn parameters(self, parameters: &'a Parameters) -> Self {
        Self { parameters, ..self }
    }

    /// Sets the most octets in a header.
    #[must_use]
    pub fn max_header(self, limit: u64) -> Self {
        Self { max_header: saturated(limit), ..self }
    }

    /// Sets the most characters in a message.
    #[must_use]
    pub fn max_characters(self, limit: u64) -> Self {
        Self { max_characters: saturated(limit), ..self }
    }

    /// Sets the most modes that [`Self::best_header`] tries.
    #[must_use]
    pub fn max_modes(self, limit: u64) -> Self {
        Self { max_modes: saturated(limit), ..self }
    }

    /// Sets how the tree of a stream in the GSM alphabet starts.
    #[must_use]
    pub fn tree_start(mut self, start: TreeStart) -> Self {
        self.reading.tree_start = start;
        self
    }

    /// Sets the weight of a character's leaf after the character's first use.
    #[must_use]
    pub fn new_weight(mut self, weight: NewWeight) -> Self {
        self.reading.new_weight = weight;
        self
    }

    /// Compresses `message` in the mode that `header` describes.
    ///
    /// `message` is UTF-8, unless the header chooses [`Charset::Binary`](super::Charset::Binary).
    pub fn encode_with(
        &self,
        header: &Header,
        message: impl AsRef<[u8]>,
    ) -> Result<Vec<u8>, Error> {
        self.encode(&header.to_bytes(), message)
    }

    /// As [`Self::encode_with`], for a header given as octets. The stream starts with exactly
    /// these, even where shorter ones would say the same.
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
        let mode = self.mode(&fields, observer)?;
        let values = mode.charset.encode_within(message.as_ref(), self.max_characters)?;
        mode.charset.observe(&values, observer);
        let stream = mode.compress(header, &values, observer);
        observer.record(|| compression::size_step(message.as_ref(), &stream));
        Ok(stream)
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
        let mode = self.mode(&header, observer)?;
        let data = footer::read(stream, length, observer)?;
        let values = mode.decompress(data, self.max_characters, observer)?;
        mode.charset.observe(&values, observer);
        let message = mode.charset.decode(&values)?;
        observer.record(|| compression::size_step(message.as_bytes(), stream));
        Ok(message)
    }

    /// The processors that `header` names, under the chosen reading.
    #[inline]
    pub(crate) fn mode(
        &self,
        header: &Header,
        observer: &mut impl Observer,
    ) -> Result<Mode<'a>, Error> {
        Ok(Mode { reading: self.reading, ..Mode::of(header, self.parameters, observer)? })
    }
}

fn saturated(limit: u64) -> usize {
    limit.try_into().unwrap_or(usize::MAX)
}
