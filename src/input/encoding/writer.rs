//! From UTF-8 to any encoding, piece by piece.

use super::{ByteOrder, Encoding};
use crate::input::{Error, Place};

/// Writes one text after another. In ISO-2022-JP the bytes of a piece depend on those before it.
pub struct Writer {
    encoding: Encoding,
    /// The decoder reads back all that the encoder writes.
    library: Option<(encoding_rs::Encoder, encoding_rs::Decoder)>,
    /// The character of each byte, in an encoding of single bytes.
    characters: Vec<Option<char>>,
}

/// Appends a whole `text` in `encoding`, with no byte-order mark of its own.
pub fn write(text: &str, encoding: Encoding, bytes: &mut Vec<u8>) -> Result<(), Error> {
    Writer::new(encoding).write(text, Place::Last, bytes)
}

impl Writer {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, library: None, characters: encoding.single_bytes() }
    }

    /// Appends the next piece. After the last one, or an error, the next piece starts a new text.
    pub fn write(&mut self, text: &str, place: Place, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let encoding = self.encoding;
        let unwritable = |found| Error::Unwritable { found, encoding: encoding.name() };
        let codes = text.chars().map(u32::from);
        match encoding {
            Encoding::Utf8 | Encoding::MarkedUtf8 => bytes.extend_from_slice(text.as_bytes()),
            Encoding::Utf16(order) => {
                let mut units = vec![0; text.len()];
                let length = encoding_rs::mem::convert_str_to_utf16(text, &mut units);
                let order = |unit: &u16| {
                    if order == ByteOrder::Big { unit.to_be_bytes() } else { unit.to_le_bytes() }
                };
                bytes.extend(units[..length].iter().flat_map(order));
            }
            Encoding::Utf32(ByteOrder::Big) => bytes.extend(codes.flat_map(u32::to_be_bytes)),
            Encoding::Utf32(_) => bytes.extend(codes.flat_map(u32::to_le_bytes)),
            Encoding::Subset(_) => {
                for character in text.chars() {
                    bytes.push(self.byte_of(character).ok_or_else(|| unwritable(character))?);
                }
            }
            Encoding::Legacy(legacy) => {
                self.legacy(legacy, text, place, bytes).map_err(unwritable)?
            }
        }
        Ok(())
    }

    fn byte_of(&self, character: char) -> Option<u8> {
        let fits = |&byte: &u8| self.characters[usize::from(byte)] == Some(character);
        u8::try_from(character).ok().filter(fits).or_else(|| (0xA0..=u8::MAX).find(fits))
    }

    /// The error is the first character that the encoding lacks.
    fn legacy(
        &mut self,
        encoding: &'static encoding_rs::Encoding,
        text: &str,
        place: Place,
        bytes: &mut Vec<u8>,
    ) -> Result<(), char> {
        const FITS: &str = "a few times the length of a text in memory fits a usize";
        let new = || (encoding.new_encoder(), encoding.new_decoder_without_bom_handling());
        let (mut encoder, mut decoder) = self.library.take().unwrap_or_else(new);
        let (start, last) = (bytes.len(), place == Place::Last);
        bytes.reserve(
            encoder.max_buffer_length_from_utf8_without_replacement(text.len()).expect(FITS),
        );
        let _ = encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, last);

        // An encoder stops at a character that it lacks, or writes a look-alike, as Shift_JIS does
        // for the yen sign. Reading back shows both.
        let room = decoder.max_utf8_buffer_length(bytes.len() - start).expect(FITS);
        let mut back = String::with_capacity(room);
        let _ = decoder.decode_to_string(&bytes[start..], &mut back, last);
        let mut back = back.chars();
        if let Some(lacking) = text.chars().find(|&given| back.next() != Some(given)) {
            bytes.truncate(start);
            return Err(lacking);
        }
        self.library = (!last).then_some((encoder, decoder));
        Ok(())
    }
}
