//! From any encoding to UTF-8, piece by piece.

use encoding_rs::DecoderResult;

use super::{ByteOrder, Encoding};
use crate::input::{Error, Place};

/// Turns bytes, split anywhere, into UTF-8. UTF-8 itself is passed on unchecked.
pub struct Transcoder {
    encoding: Encoding,
    library: Option<encoding_rs::Decoder>,
    /// The character of each byte, in an encoding of single bytes.
    characters: Vec<Option<char>>,
    /// Where in the file the next byte lies.
    offset: u64,
    partial: Vec<u8>,
    text: String,
}

impl Transcoder {
    pub fn new(encoding: Encoding, offset: u64) -> Self {
        let library = match encoding {
            Encoding::Utf16(ByteOrder::Big) => Some(encoding_rs::UTF_16BE),
            Encoding::Utf16(_) => Some(encoding_rs::UTF_16LE),
            Encoding::Legacy(legacy) => Some(legacy),
            _ => None,
        };
        let library = library.map(encoding_rs::Encoding::new_decoder_without_bom_handling);
        Self {
            encoding,
            library,
            characters: encoding.single_bytes(),
            offset,
            partial: Vec::new(),
            text: String::new(),
        }
    }

    /// The text of `bytes`, as far as it is sound.
    pub fn read<'a>(&'a mut self, bytes: &'a [u8], place: Place) -> (&'a [u8], Result<(), Error>) {
        if matches!(self.encoding, Encoding::Utf8 | Encoding::MarkedUtf8) {
            return (bytes, Ok(()));
        }
        self.text.clear();
        let error = self.decode(bytes, place);
        self.offset += bytes.len() as u64;
        let encoding = self.encoding.name();
        (
            self.text.as_bytes(),
            error.map_or(Ok(()), |offset| Err(Error::Malformed { offset, encoding })),
        )
    }

    /// Returns where the bytes are malformed, if they are.
    fn decode(&mut self, bytes: &[u8], place: Place) -> Option<u64> {
        if let Some(decoder) = &mut self.library {
            self.text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len())?);
            let (result, read) = decoder.decode_to_string_without_replacement(
                bytes,
                &mut self.text,
                place == Place::Last,
            );
            let DecoderResult::Malformed(length, after) = result else { return None };
            return Some((self.offset + read as u64).saturating_sub(u64::from(length + after)));
        }
        let width = if matches!(self.encoding, Encoding::Utf32(_)) { 4 } else { 1 };
        let mut offset = self.offset - self.partial.len() as u64;
        self.partial.extend_from_slice(bytes);
        for unit in self.partial.chunks_exact(width) {
            let character = match (self.encoding, unit) {
                (Encoding::Utf32(ByteOrder::Big), &[a, b, c, d]) => {
                    char::from_u32(u32::from_be_bytes([a, b, c, d]))
                }
                (_, &[a, b, c, d]) => char::from_u32(u32::from_le_bytes([a, b, c, d])),
                _ => self.characters[usize::from(unit[0])],
            };
            let Some(character) = character else { return Some(offset) };
            self.text.push(character);
            offset += width as u64;
        }
        self.partial.drain(..self.partial.len() / width * width);
        (place == Place::Last && !self.partial.is_empty()).then_some(offset)
    }
}
