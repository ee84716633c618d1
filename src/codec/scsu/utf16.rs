//! UTF-16 on its way into the encoder.

use super::Error;

/// What is known of the UTF-16 of one stream.
#[derive(Debug, Clone, Default)]
pub struct Utf16 {
    units_taken: u64,
    /// A high surrogate that ended the last piece.
    high: Option<u16>,
    pub failure: Option<Error>,
}

impl Utf16 {
    /// Takes the next unit, and returns the character that it completes.
    #[inline]
    pub fn take(&mut self, unit: u16) -> Option<char> {
        if self.high.is_none() && (0xD800..0xDC00).contains(&unit) {
            self.high = Some(unit);
            return None;
        }
        match char::decode_utf16(self.high.take().into_iter().chain([unit])).next()? {
            Ok(character) => {
                self.units_taken += character.len_utf16() as u64;
                return Some(character);
            }
            Err(error) => self.fail(error.unpaired_surrogate()),
        }
        None
    }

    /// Notes that no low surrogate comes next.
    #[inline]
    pub fn close(&mut self) {
        if let Some(high) = self.high.take() {
            self.fail(high);
        }
    }

    fn fail(&mut self, found: u16) {
        self.failure = Some(Error::LoneSurrogate { offset: 2 * self.units_taken, found });
    }
}
