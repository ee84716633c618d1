//! The header, and the mode that it selects.

use super::Result;
use super::bugs::{Bug, Bugs};
use super::charset::Charset;

const MORE: u8 = 0x80;

// The types of extension.
const LANGUAGE: usize = 0;
const CHARSET: usize = 1;
const ROW: usize = 2;
const HUFFMAN: usize = 3;
const DICTIONARY: usize = 4;
const PUNCTUATOR: usize = 5;
const GROUP: usize = 6;
const RESERVED: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    German,
    English,
    Unspecified,
}

pub struct Mode {
    pub language: Language,
    pub charset: Charset,
    pub row: u8,
    pub trained: bool,
    pub punctuation: bool,
    pub keywords: bool,
    pub groups: bool,
}

/// A number that arrives four bits at a time.
#[derive(Clone, Copy, Default)]
struct Field {
    value: u32,
    nibbles: usize,
}

impl Field {
    fn extend(&mut self, nibble: u8, bugs: Bugs) -> Result<()> {
        if bugs.has(Bug::NibblesHighFirst) {
            self.value = (self.value << 4) | u32::from(nibble);
        } else if self.nibbles < 8 {
            self.value |= u32::from(nibble) << (4 * self.nibbles);
        } else if nibble != 0 {
            return Err("a header value is too large");
        }
        self.nibbles += 1;
        Ok(())
    }
}

impl Mode {
    /// The mode of a stream, and what follows its header.
    pub(super) fn parse(stream: &[u8], bugs: Bugs) -> Result<(Self, &[u8])> {
        let last = stream.iter().position(|octet| octet & MORE == 0);
        let (header, rest) = stream.split_at(last.ok_or("the header is cut off")? + 1);
        let mut fields = [Field::default(); RESERVED];
        fields[LANGUAGE] = Field { value: u32::from((header[0] >> 3) & 0x0F), nibbles: 1 };
        let mut is_ucs2 = false;
        for octet in &header[1..] {
            let kind = usize::from((octet >> 4) & 7);
            match kind {
                LANGUAGE if bugs.has(Bug::LanguageReplaced) && fields[kind].nibbles == 1 => {
                    fields[kind].value = u32::from(octet & 0x0F);
                    continue;
                }
                CHARSET if !bugs.has(Bug::RowAlwaysWins) => is_ucs2 = false,
                ROW => is_ucs2 = true,
                RESERVED if bugs.has(Bug::ReservedTypeSkipped) => continue,
                RESERVED => return Err("a header extension is of the reserved type"),
                _ => {}
            }
            fields[kind].extend(octet & 0x0F, bugs)?;
        }
        if bugs.has(Bug::IdTypesSwapped) {
            fields.swap(PUNCTUATOR, GROUP);
        }
        Ok((Self::resolve(header[0], &fields, is_ucs2, bugs)?, rest))
    }

    fn resolve(flags: u8, fields: &[Field], is_ucs2: bool, bugs: Bugs) -> Result<Self> {
        // The defaults and the highest known IDs run from `HUFFMAN` to `GROUP`.
        let (language, native, defaults, highest) = match fields[LANGUAGE].value {
            0 => (Language::German, Charset::Cp850, [1, 0, 0, 1], [0, 0, 1, 0]),
            1 => (Language::English, Charset::Cp437, [1, 0, 1, 1], [1; 4]),
            15 => (Language::Unspecified, Charset::Gsm, [0; 4], [0; 4]),
            _ => return Err("the language is unknown"),
        };
        let charset = match fields[CHARSET].value {
            _ if is_ucs2 => Charset::Ucs2,
            _ if fields[CHARSET].nibbles == 0 => native,
            0 => Charset::Binary,
            1 => Charset::Gsm,
            2 => Charset::Cp437,
            3 => bugs.pick(Bug::SecondCodePageIgnored, Charset::Cp437, Charset::Cp850),
            _ => return Err("the character set is unknown"),
        };
        let has_sets = charset == native || language == Language::Unspecified;
        if !has_sets && !bugs.has(Bug::SetCharsetUnchecked) {
            return Err("the language has no sets in this character set");
        }

        let is_nonzero = |kind: usize| {
            let (field, default) = (fields[kind], defaults[kind - HUFFMAN]);
            let keeps_default = field.nibbles == 0 || bugs.has(Bug::DefaultNotCleared);
            let id = if keeps_default { default | field.value } else { field.value };
            if id > highest[kind - HUFFMAN] { Err("a set is unknown") } else { Ok(id != 0) }
        };
        let (punctuation_flag, group_flag) = bugs.pick(Bug::FlagsSwapped, (1, 4), (4, 1));
        Ok(Self {
            language,
            charset,
            row: fields[ROW].value.try_into().map_err(|_| "the row is too large")?,
            trained: is_nonzero(HUFFMAN)?,
            punctuation: flags & punctuation_flag != 0 && is_nonzero(PUNCTUATOR)?,
            keywords: flags & 2 != 0
                && (is_nonzero(DICTIONARY)? || bugs.has(Bug::ZeroDictionaryOn)),
            groups: flags & group_flag != 0 && is_nonzero(GROUP)?,
        })
    }
}
