//! The compression header (5.2).

use super::{Charset, Error, Processor};
use crate::codec::show;
use crate::codec::trace::{Observer, Step, Unobserved};

const MORE: u8 = 0x80;

// The extension types. Those of the four sets follow, in the order of `Processor::ALL`.
const LANGUAGE: usize = 0;
const CHARSET: usize = 1;
const ROW: usize = 2;
const FIRST_SET: usize = 3;

/// The name and the clause of each extension type but the reserved one.
const EXTENSIONS: [(&str, &str); 7] = [
    ("language", "header-language"),
    ("character set", "header-charset"),
    ("UCS2 row", "header-row"),
    (Processor::Huffman.set_name(), "header-ids"),
    (Processor::Keywords.set_name(), "header-ids"),
    (Processor::Punctuation.set_name(), "header-ids"),
    (Processor::Groups.set_name(), "header-ids"),
];

/// What a header says: a language, and the departures from that language's defaults.
///
/// ```
/// use textpress::codec::gsm0342::{Header, Processor};
///
/// let header = Header::new(Header::ENGLISH)
///     .enable(Processor::Groups)
///     .enable(Processor::Keywords)
///     .with_id(Processor::Keywords, 1);
/// assert_eq!(header.to_bytes(), [0x8B, 0x41]);
/// assert_eq!(Header::default().to_bytes(), [0x78]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Header {
    pub(crate) language: u32,
    pub(crate) charset: Option<Charset>,
    /// Zero unless the character set is UCS2.
    pub(crate) row: u8,
    flags: u8,
    ids: [Option<u32>; 4],
}

/// The mandatory mode: untrained Huffman coding of the GSM default alphabet.
impl Default for Header {
    fn default() -> Self {
        Self::new(Self::UNSPECIFIED)
    }
}

impl Header {
    /// The compression language context of Annex A.
    pub const GERMAN: u32 = 0;
    /// The compression language context of Annex B.
    pub const ENGLISH: u32 = 1;
    /// The compression language context of Annex R.
    pub const UNSPECIFIED: u32 = 15;

    /// The defaults of a language, with Huffman coding alone.
    pub const fn new(language: u32) -> Self {
        Self { language, charset: None, row: 0, flags: 0, ids: [None; 4] }
    }

    /// Sets a processor's flag. The processor still stays off if its ID is 0, as that of English
    /// keywords is until [`Self::with_id`] makes it 1.
    #[must_use]
    pub const fn enable(mut self, processor: Processor) -> Self {
        self.flags |= processor.flag();
        self
    }

    /// Chooses a processor's parameter set.
    #[must_use]
    pub const fn with_id(mut self, processor: Processor, id: u32) -> Self {
        self.ids[processor as usize] = Some(id);
        self
    }

    /// Chooses the character set. UCS2 starts in row 0.
    #[must_use]
    pub const fn with_charset(self, charset: Charset) -> Self {
        Self { charset: Some(charset), row: 0, ..self }
    }

    /// Chooses UCS2, starting in `row`, which should be that of the first character.
    #[must_use]
    pub const fn with_ucs2_row(self, row: u8) -> Self {
        Self { charset: Some(Charset::Ucs2), row, ..self }
    }

    /// The shortest octets for this header, with the extensions in ascending order of type.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut values = [None; EXTENSIONS.len()];
        values[LANGUAGE] = Some(self.language >> 4).filter(|&high| high > 0);
        match self.charset.map(Charset::id) {
            Some(None) => values[ROW] = Some(self.row.into()),
            id => values[CHARSET] = id.flatten(),
        }
        values[FIRST_SET..].copy_from_slice(&self.ids);

        let mut octets = vec![(self.language as u8 & 0xF) << 3 | self.flags];
        for (kind, mut rest) in (0..).zip(values) {
            while let Some(value) = rest {
                octets.push(kind << 4 | value as u8 & 0xF);
                rest = Some(value >> 4).filter(|&high| high > 0);
            }
        }
        octets.iter_mut().rev().skip(1).for_each(|octet| *octet |= MORE);
        octets
    }

    /// Reads the header that starts `stream`, and gives it with the rest of the stream.
    ///
    /// It does not check that the parameter sets which the header names are known.
    ///
    /// ```
    /// use textpress::codec::gsm0342::{Header, Processor};
    ///
    /// let (header, rest) = Header::parse(&[0x8A, 0x41, 0x71, 0x89, 0x03])?;
    /// assert_eq!((header.language(), header.charset()), (Header::ENGLISH, None));
    /// assert!(header.is_enabled(Processor::Keywords) && !header.is_enabled(Processor::Groups));
    /// assert_eq!(header.id(Processor::Keywords), Some(1));
    /// assert_eq!(rest, [0x71, 0x89, 0x03]);
    /// # Ok::<(), textpress::codec::gsm0342::Error>(())
    /// ```
    pub fn parse(stream: &[u8]) -> Result<(Self, &[u8]), Error> {
        let (header, length) = Self::read(stream, usize::MAX, &mut Unobserved)?;
        Ok((header, &stream[length..]))
    }

    /// The number of the language, which the document calls the compression language context.
    pub fn language(&self) -> u32 {
        self.language
    }

    /// The character set, or `None` if the header leaves it to the language.
    pub fn charset(&self) -> Option<Charset> {
        self.charset
    }

    /// The row in which UCS2 starts, or `None` unless the header chooses UCS2.
    pub fn ucs2_row(&self) -> Option<u8> {
        (self.charset == Some(Charset::Ucs2)).then_some(self.row)
    }

    /// Whether a processor's flag is set. Huffman coding has no flag, and is always enabled.
    #[inline]
    pub fn is_enabled(&self, processor: Processor) -> bool {
        self.flags & processor.flag() == processor.flag()
    }

    /// The ID of a processor's parameter set, or `None` if the header leaves it to the language.
    #[inline]
    pub fn id(&self, processor: Processor) -> Option<u32> {
        self.ids[processor as usize]
    }

    /// Reads octets that are one header and nothing else.
    pub(crate) fn read_all(
        octets: &[u8],
        limit: usize,
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        match Self::read(octets, limit, observer)? {
            (header, length) if length == octets.len() => Ok(header),
            (_, length) => Err(Error::AfterHeader { offset: length as u64 }),
        }
    }

    /// The header that starts `stream`, and its length.
    #[inline]
    pub(crate) fn read(
        stream: &[u8],
        limit: usize,
        observer: &mut impl Observer,
    ) -> Result<(Self, usize), Error> {
        let octet_at = |at: usize| match stream.get(at) {
            None => Err(Error::TruncatedHeader { offset: at as u64 }),
            Some(_) if at >= limit => Err(Error::HeaderTooLong { limit }),
            Some(&octet) => Ok(octet),
        };
        let mut octet = octet_at(0)?;
        let mut header = Self { flags: octet & 0b111, ..Self::new(u32::from(octet >> 3 & 0xF)) };
        observer.record(|| header.first_step(octet));

        let mut values = [Composite::default(); EXTENSIONS.len()];
        values[LANGUAGE] = Composite { value: header.language, width: 4 };
        let mut charset_offset = None;
        let mut length = 1;
        while octet & MORE != 0 {
            octet = octet_at(length)?;
            let (kind, offset) = (usize::from(octet >> 4 & 0b111), length as u64);
            let &(field, clause) =
                EXTENSIONS.get(kind).ok_or(Error::ReservedExtension { offset, found: octet })?;
            let bits = if kind == ROW { u8::BITS } else { u32::BITS };
            let value = values[kind].extend(octet & 0xF, bits).ok_or(Error::ValueTooLarge {
                offset,
                field,
                bits,
            })?;
            match kind {
                LANGUAGE => header.language = value,
                CHARSET => charset_offset = Some(offset),
                ROW => (header, charset_offset) = (header.with_ucs2_row(value as u8), None),
                _ => header.ids[kind - FIRST_SET] = Some(value),
            }
            observer.record(|| {
                step(octet, format!("{field} {value}")).under(clause).under("header-extensions")
            });
            length += 1;
        }
        if let Some(offset) = charset_offset {
            let found = values[CHARSET].value;
            let charset = Charset::from_id(found).ok_or(Error::UnknownCharset { offset, found })?;
            header = header.with_charset(charset);
        }
        Ok((header, length))
    }

    fn first_step(&self, octet: u8) -> Step {
        let state = |processor| if self.is_enabled(processor) { "on" } else { "off" };
        let meaning = format!(
            "language {}, punctuation {}, keywords {}, groups {}",
            self.language,
            state(Processor::Punctuation),
            state(Processor::Keywords),
            state(Processor::Groups),
        );
        step(octet, meaning).under("header-first-octet")
    }
}

fn step(octet: u8, meaning: String) -> Step {
    Step::new("header")
        .field("octet", show::hex(&[octet]))
        .field("bits", format_args!("{octet:08b}"))
        .field("meaning", meaning)
}

/// A value that comes four bits at a time, least significant first.
#[derive(Debug, Clone, Copy, Default)]
struct Composite {
    value: u32,
    width: u32,
}

impl Composite {
    /// The new value, unless it needs more than `bits`.
    fn extend(&mut self, nibble: u8, bits: u32) -> Option<u32> {
        if self.width < bits {
            self.value |= u32::from(nibble) << self.width;
            self.width += 4;
        } else if nibble != 0 {
            return None;
        }
        Some(self.value)
    }
}
