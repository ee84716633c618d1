//! What a conversion does around a lookup: reading words, writing them, and unmapped input.

use std::io::Write;
use std::ops::RangeInclusive;

use super::section::Chain;
use super::word::big_endian;
use super::{Direction, Error, Map, Section, Settings, Unmapped, Width};

/// Why a conversion stops; the caller knows where.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stop {
    Unmapped(u32),
    TruncatedCode(usize),
    Unwritable(u64),
}

/// The settings of a conversion, with what it needs to know about the map.
#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub direction: Direction,
    pub local: Width,
    unmapped: Unmapped,
    one_way: bool,
    /// The bytes that a local code of several bytes can start with.
    leads: [bool; 256],
}

impl Rules {
    pub fn new(
        map: &Map,
        direction: Direction,
        chain: &Chain<'_>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        settings.admit(chain)?;
        let local = map.local_width(direction);
        let leads = match (direction, chain.first()) {
            (Direction::Decode, Some((_, section))) => leads(section, local),
            _ => [false; 256],
        };
        let (unmapped, one_way) = (settings.unmapped, chain.is_empty());
        Ok(Self { direction, local, unmapped, one_way, leads })
    }

    /// The first word of `input` and its size, if it is all there. Text is known to be UTF-8.
    #[inline]
    pub fn read_word(&self, input: &[u8]) -> Option<(u32, usize)> {
        match (self.direction, *input.first()?) {
            (Direction::Decode, _) => {
                input.get(..self.local.bytes()).map(|code| (big_endian(code), code.len()))
            }
            (Direction::Encode, ascii @ ..0x80) => Some((ascii.into(), 1)),
            (Direction::Encode, lead) => {
                let size = lead.leading_ones() as usize;
                let add = |word, byte: &u8| word << 6 | u32::from(byte & 0x3F);
                Some((input.get(1..size)?.iter().fold(u32::from(lead) & 0x7F >> size, add), size))
            }
        }
    }

    /// Appends the input that reads as `word`. There is none for a word that is no character.
    pub fn spell_word(&self, word: u32, input: &mut Vec<u8>) -> Option<()> {
        match self.direction {
            Direction::Decode => self.local.put(word, input),
            Direction::Encode => put_char(char::from_u32(word)?, input),
        }
        Some(())
    }

    /// Writes the result of a map with one section. An empty result is one word of 0.
    pub fn write_result(&self, result: &[u32], output: &mut Vec<u8>) -> Result<(), Stop> {
        let start = output.len();
        let mut words = if result.is_empty() { &[0] } else { result };
        while let Some(&first) = words.first() {
            let (word, size) = match (self.direction, words) {
                // A pair is the only way to give a character above U+FFFF in 16-bit words.
                (Direction::Decode, [0xD800..0xDC00, low @ 0xDC00..0xE000, ..]) => {
                    (0x1_0000 + ((first - 0xD800) << 10) + (low - 0xDC00), 2)
                }
                _ => (first, 1),
            };
            self.write_word(word.into(), output).inspect_err(|_| output.truncate(start))?;
            words = &words[size..];
        }
        Ok(())
    }

    pub fn write_word(&self, word: u64, output: &mut Vec<u8>) -> Result<(), Stop> {
        let character = u32::try_from(word).ok().and_then(char::from_u32);
        match (self.direction, character, self.unmapped) {
            (Direction::Decode, Some(character), _) => put_char(character, output),
            (Direction::Encode, ..) if word <= self.local.max_value().into() => {
                self.local.put(word as u32, output);
            }
            (Direction::Encode, _, Unmapped::Pass) => put_escaped(word, output),
            (.., Unmapped::Error | Unmapped::Pass) => return Err(Stop::Unwritable(word)),
            (.., Unmapped::Replace) => self.put_replacement(output),
            (.., Unmapped::Skip) => {}
        }
        Ok(())
    }

    /// Deals with the unmapped word, or last part of a word, that `input` starts with, and says
    /// how many bytes that took.
    pub fn write_unmapped(&self, input: &[u8], output: &mut Vec<u8>) -> Result<usize, Stop> {
        let word = match self.direction {
            // A line feed or ASCII between 16-bit codes must not put all that follows out of step.
            Direction::Decode if !self.leads[usize::from(input[0])] => Some((input[0].into(), 1)),
            _ => self.read_word(input),
        };
        let size = word.map_or(input.len(), |(_, size)| size);
        match (self.unmapped, word) {
            (Unmapped::Error, Some((word, _))) => return Err(Stop::Unmapped(word)),
            (Unmapped::Error, None) => return Err(Stop::TruncatedCode(size)),
            (Unmapped::Pass, Some((word, _))) if self.direction == Direction::Encode => {
                put_escaped(word.into(), output);
            }
            (Unmapped::Pass, _) => {
                input[..size].iter().for_each(|&byte| put_char(byte.into(), output));
            }
            (Unmapped::Replace, _) => self.put_replacement(output),
            (Unmapped::Skip, _) => {}
        }
        Ok(size)
    }

    fn put_replacement(&self, output: &mut Vec<u8>) {
        match self.direction {
            Direction::Decode => put_char(char::REPLACEMENT_CHARACTER, output),
            Direction::Encode => self.local.put(b'?'.into(), output),
        }
    }

    pub fn error(&self, stop: Stop, offset: u64) -> Error {
        let (direction, width) = (self.direction, self.local);
        match (stop, direction) {
            _ if self.one_way => Error::OneWay { offset, direction },
            (Stop::Unmapped(found), _) => Error::Unmapped { offset, direction, found },
            (Stop::TruncatedCode(found), _) => Error::TruncatedCode { offset, found, width },
            (Stop::Unwritable(found), Direction::Decode) => Error::NotUnicode { offset, found },
            (Stop::Unwritable(found), Direction::Encode) => {
                Error::CodeTooWide { offset, found, width }
            }
        }
    }
}

/// Charsets take their first bytes from whole ranges, so a row with no entries counts if its range
/// has some. The ranges part the controls from ASCII, and Shift JIS's single bytes from its rows.
fn leads(section: &Section, local: Width) -> [bool; 256] {
    const RANGES: [RangeInclusive<usize>; 6] =
        [0x01..=0x20, 0x21..=0x7E, 0x7F..=0x80, 0x81..=0x9F, 0xA0..=0xDF, 0xE0..=0xFF];
    let mut leads = [false; 256];
    // Small codes start with 0, among them the one that `Unmapped::Replace` writes.
    leads[0] = true;
    for word in section.entries.iter().filter_map(|entry| entry.key().first()) {
        leads[(word >> (8 * (local.bytes() - 1))) as usize] = true;
    }
    for range in RANGES {
        let is_used = leads[range.clone()].contains(&true);
        leads[range].fill(is_used);
    }
    leads
}

fn put_char(character: char, output: &mut Vec<u8>) {
    output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}

fn put_escaped(word: u64, output: &mut Vec<u8>) {
    let written = match word {
        0..0x100 => output.write_all(&[word as u8]),
        0x100..0x1_0000 => write!(output, "\\u{word:04x}"),
        _ => write!(output, "\\U{word:x}"),
    };
    written.expect("a vector takes every byte");
}
