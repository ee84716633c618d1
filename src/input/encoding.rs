//! Text encodings by name, and conversion between them and UTF-8, piece by piece.

use encoding_rs::{DecoderResult, EncoderResult};

use super::{Error, Place};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    /// These two are not left to the WHATWG names, which read both as windows-1252.
    Ascii,
    Latin1,
    Legacy(&'static encoding_rs::Encoding),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
    /// As the byte-order mark says, and little-endian without one.
    Unstated,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        Some(match name.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "utf8" => Self::Utf8,
            "utf16" => Self::Utf16(ByteOrder::Unstated),
            "utf16le" => Self::Utf16(ByteOrder::Little),
            "utf16be" => Self::Utf16(ByteOrder::Big),
            "utf32" => Self::Utf32(ByteOrder::Unstated),
            "utf32le" => Self::Utf32(ByteOrder::Little),
            "utf32be" => Self::Utf32(ByteOrder::Big),
            "ascii" | "usascii" => Self::Ascii,
            "latin1" | "l1" | "iso88591" => Self::Latin1,
            _ => match encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())? {
                known if known == encoding_rs::UTF_8 => Self::Utf8,
                known if known == encoding_rs::UTF_16LE => Self::Utf16(ByteOrder::Unstated),
                known if known == encoding_rs::UTF_16BE => Self::Utf16(ByteOrder::Big),
                legacy => Self::Legacy(legacy),
            },
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(ByteOrder::Big) => "UTF-16BE",
            Self::Utf16(_) => "UTF-16LE",
            Self::Utf32(ByteOrder::Big) => "UTF-32BE",
            Self::Utf32(_) => "UTF-32LE",
            Self::Ascii => "ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    /// Whether ASCII takes more than a byte, so that a terminal cannot show it.
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Utf16(_) | Self::Utf32(_))
    }

    /// The encoding whose byte-order mark `start` begins with, and the mark's length.
    pub fn marked(start: &[u8]) -> Option<(Self, usize)> {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Some((Self::Utf8, 3)),
            [0xFF, 0xFE, 0, 0, ..] => Some((Self::Utf32(ByteOrder::Little), 4)),
            [0, 0, 0xFE, 0xFF, ..] => Some((Self::Utf32(ByteOrder::Big), 4)),
            [0xFF, 0xFE, ..] => Some((Self::Utf16(ByteOrder::Little), 2)),
            [0xFE, 0xFF, ..] => Some((Self::Utf16(ByteOrder::Big), 2)),
            _ => None,
        }
    }

    fn library_decoder(self) -> Option<encoding_rs::Decoder> {
        let encoding = match self {
            Self::Utf16(ByteOrder::Big) => encoding_rs::UTF_16BE,
            Self::Utf16(_) => encoding_rs::UTF_16LE,
            Self::Legacy(encoding) => encoding,
            Self::Utf8 | Self::Utf32(_) | Self::Ascii | Self::Latin1 => return None,
        };
        Some(encoding.new_decoder_without_bom_handling())
    }
}

/// Turns bytes, split anywhere, into UTF-8. UTF-8 itself is passed on unchecked.
pub struct Transcoder {
    encoding: Encoding,
    library: Option<encoding_rs::Decoder>,
    /// Where in the file the next byte lies.
    offset: u64,
    partial: Vec<u8>,
    text: String,
}

impl Transcoder {
    pub fn new(encoding: Encoding, offset: u64) -> Self {
        let library = encoding.library_decoder();
        Self { encoding, library, offset, partial: Vec::new(), text: String::new() }
    }

    /// The text of `bytes`, as far as it is sound.
    pub fn read<'a>(&'a mut self, bytes: &'a [u8], place: Place) -> (&'a [u8], Result<(), Error>) {
        if self.encoding == Encoding::Utf8 {
            return (bytes, Ok(()));
        }
        self.text.clear();
        let fault = self.decode(bytes, place);
        self.offset += bytes.len() as u64;
        let encoding = self.encoding.name();
        (
            self.text.as_bytes(),
            fault.map_or(Ok(()), |offset| Err(Error::Malformed { offset, encoding })),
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
                (Encoding::Ascii, [0x80..=0xFF]) => None,
                _ => Some(char::from(unit[0])),
            };
            let Some(character) = character else { return Some(offset) };
            self.text.push(character);
            offset += width as u64;
        }
        self.partial.drain(..self.partial.len() / width * width);
        (place == Place::Last && !self.partial.is_empty()).then_some(offset)
    }
}

/// Appends `text` in `encoding`, with no byte-order mark of its own.
pub fn write(text: &str, encoding: Encoding, bytes: &mut Vec<u8>) -> Result<(), Error> {
    let unwritable = |found| Error::Unwritable { found, encoding: encoding.name() };
    let codes = text.chars().map(u32::from);
    match encoding {
        Encoding::Utf8 => bytes.extend_from_slice(text.as_bytes()),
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
        Encoding::Ascii | Encoding::Latin1 => {
            for character in text.chars() {
                let byte = u8::try_from(character).ok();
                let byte = byte.filter(|byte| byte.is_ascii() || encoding == Encoding::Latin1);
                bytes.push(byte.ok_or_else(|| unwritable(character))?);
            }
        }
        Encoding::Legacy(legacy) => {
            let mut encoder = legacy.new_encoder();
            let start = bytes.len();
            bytes.reserve(
                encoder.max_buffer_length_from_utf8_without_replacement(text.len()).unwrap_or(0),
            );
            let (result, _) =
                encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, true);
            if let EncoderResult::Unmappable(found) = result {
                return Err(unwritable(found));
            }
            // Some of these encoders write a look-alike, as Shift_JIS does for the yen sign.
            let (back, _) = legacy.decode_without_bom_handling(&bytes[start..]);
            if let Some((found, _)) =
                text.chars().zip(back.chars()).find(|(given, back)| given != back)
            {
                bytes.truncate(start);
                return Err(unwritable(found));
            }
        }
    }
    Ok(())
}
