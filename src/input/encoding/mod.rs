//! Text encodings by name, and conversion between them and UTF-8, piece by piece.

mod names;
mod reader;
mod writer;

pub use reader::Transcoder;
pub use writer::{Writer, write};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// UTF-8 whose file begins with a byte-order mark that is no part of the text.
    MarkedUtf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    Subset(&'static Subset),
    Legacy(&'static encoding_rs::Encoding),
}

/// An encoding of single bytes whose names the WHATWG standard gives to a Windows code page. That
/// page has other characters from 80 to 9F, so the name must not be left to the library.
#[derive(Debug, PartialEq, Eq)]
pub struct Subset {
    name: &'static str,
    /// Each byte up to this one is the code point with its number.
    last_own: u8,
    /// Each byte from this one up is as in the superset. Any between the two are no characters.
    first_shared: Option<u8>,
    superset: &'static encoding_rs::Encoding,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
    /// As the byte-order mark says, and little-endian without one.
    Unstated,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 | Self::MarkedUtf8 => "UTF-8",
            Self::Utf16(ByteOrder::Big) => "UTF-16BE",
            Self::Utf16(_) => "UTF-16LE",
            Self::Utf32(ByteOrder::Big) => "UTF-32BE",
            Self::Utf32(_) => "UTF-32LE",
            Self::Subset(subset) => subset.name,
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    /// Whether ASCII takes more than a byte, so that a terminal cannot show it.
    #[cfg(feature = "cli")]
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

    /// The character of each byte in a [`Subset`](Self::Subset). Other encodings have no such list.
    fn single_bytes(self) -> Vec<Option<char>> {
        let Self::Subset(Subset { last_own, first_shared, superset, .. }) = self else {
            return Vec::new();
        };
        let character = |byte: u8| match first_shared {
            _ if byte <= *last_own => Some(char::from(byte)),
            Some(first) if byte >= *first => superset
                .decode_without_bom_handling_and_without_replacement(&[byte])?
                .chars()
                .next(),
            _ => None,
        };
        (0..=u8::MAX).map(character).collect()
    }
}
