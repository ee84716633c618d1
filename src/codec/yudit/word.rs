//! The small types that describe a map: its direction, word width, type and name.

use std::fmt;

use crate::codec::show;

/// Which way a section or a table converts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From local codes or keystrokes to Unicode.
    Decode,
    /// From Unicode to local codes or keystrokes.
    Encode,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Decode => Self::Encode,
            Self::Encode => Self::Decode,
        }
    }

    /// An input word, as its side of the map is usually written.
    pub(crate) fn show(self, word: u32) -> String {
        match (self, char::from_u32(word)) {
            (Self::Decode, Some(c)) if c == ' ' || c == '\n' || c.is_ascii_graphic() => {
                format!("{word:#04x} ({c:?})")
            }
            (Self::Decode, _) => {
                format!("0x{word:0digits$x}", digits = 2 * Width::holding([word]).bytes())
            }
            (Self::Encode, Some(character)) => show::character(character),
            (Self::Encode, None) => format!("U+{word:04X}"),
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Decode => "decode",
            Self::Encode => "encode",
        })
    }
}

/// The size of a word, or of a field that holds a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    /// Size code 0.
    Bits8,
    /// Size code 1.
    Bits16,
    /// Size code 2.
    Bits32,
}

impl Width {
    /// 1, 2 or 4.
    pub fn bytes(self) -> usize {
        1 << self.code()
    }

    pub(super) fn code(self) -> u8 {
        self as u8
    }

    pub(super) fn from_code(code: u32) -> Option<Self> {
        [Self::Bits8, Self::Bits16, Self::Bits32].get(code as usize).copied()
    }

    pub(crate) fn max_value(self) -> u32 {
        u32::MAX >> (32 - 8 * self.bytes())
    }

    /// The narrowest width that holds every value.
    pub(crate) fn holding(values: impl IntoIterator<Item = u32>) -> Self {
        match values.into_iter().max().unwrap_or(0) {
            0..=0xFF => Self::Bits8,
            0x100..=0xFFFF => Self::Bits16,
            _ => Self::Bits32,
        }
    }

    /// Appends a word that is known to fit.
    pub(crate) fn put(self, word: u32, output: &mut Vec<u8>) {
        debug_assert!(word <= self.max_value());
        output.extend_from_slice(&word.to_be_bytes()[4 - self.bytes()..]);
    }

    pub(crate) fn split(self, bytes: &[u8]) -> Vec<u32> {
        bytes.chunks_exact(self.bytes()).map(big_endian).collect()
    }

    /// Each word as a `.mys` source writes it.
    pub(crate) fn spell(self, words: &[u32]) -> impl Iterator<Item = String> {
        words.iter().map(move |&word| match char::from_u32(word) {
            Some(c) if self == Self::Bits8 && c.is_ascii_graphic() => format!("'{c}"),
            _ => self.show(&[word]),
        })
    }

    /// Words in hexadecimal, each with all its digits.
    pub(crate) fn show(self, words: &[u32]) -> String {
        let digits = 2 * self.bytes();
        words.iter().map(|word| format!("{word:0digits$X}")).collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-bit", 8 * self.bytes())
    }
}

pub(super) fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

/// What an NtoN map is for. It never changes a conversion, and real files hold arbitrary values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct MapType(pub u32);

impl MapType {
    /// No stated purpose.
    pub const NONE: Self = Self(0);
    /// A keyboard map.
    pub const KMAP: Self = Self(1);
    /// A font map.
    pub const FONTMAP: Self = Self(2);
    /// A keyboard map whose output an editor holds back until a cluster is complete.
    pub const CLUSTERED_KMAP: Self = Self(4);
}

impl fmt::Display for MapType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NONE => f.write_str("none"),
            Self::KMAP => f.write_str("kmap"),
            Self::FONTMAP => f.write_str("fontmap"),
            Self::CLUSTERED_KMAP => f.write_str("clustered kmap"),
            Self(other) => write!(f, "undefined ({other:#x})"),
        }
    }
}

/// The label of a map or a section: a field of 32 bytes, padded with NULs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Name(pub(crate) [u8; 32]);

impl Name {
    /// The first 31 bytes of `label`, so that a NUL always ends it. No UTF-8 character is split.
    pub fn new(label: impl AsRef<[u8]>) -> Self {
        let label = clip(label.as_ref(), 31);
        let mut field = [0; 32];
        field[..label.len()].copy_from_slice(label);
        Self(field)
    }

    /// The bytes before the first NUL.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0[..memchr::memchr(0, &self.0).unwrap_or(32)]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&printable(self.as_bytes()))
    }
}

pub(super) fn clip(text: &[u8], limit: usize) -> &[u8] {
    let end = str::from_utf8(text).map_or(limit, |text| text.floor_char_boundary(limit));
    &text[..end.min(text.len())]
}

/// Names and comments have no stated encoding: they are read as UTF-8 or, failing that, Latin-1.
pub(crate) fn text_of(bytes: &[u8]) -> String {
    let bytes = bytes.strip_suffix(b"\0").unwrap_or(bytes);
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}

/// A name or a comment as one line that is safe to show.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let mut line = String::new();
    for character in text_of(bytes).chars() {
        match character {
            _ if character == '\t' || is_harmless(character) => line.push(character),
            _ if character.is_control() => line.push(' '),
            _ => line.extend(character.escape_unicode()),
        }
    }
    line
}

/// Whether a character shows, and can neither steer a terminal nor reorder a line as U+202E does.
pub(crate) fn is_harmless(character: char) -> bool {
    // After a letter, `escape_debug` leaves combining marks as they are.
    matches!(character, ' '..='~') || format!("a{character}").escape_debug().count() == 2
}
