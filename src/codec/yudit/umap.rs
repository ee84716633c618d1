//! The "1 to 1 bmap": two independent tables of 16-bit words.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::{Direction, Entry, Error, Name, Section, Width};
use crate::codec::trace::{Observer, Step};

/// Where the comment starts: after the magic, the name and SOFFSET.
const COMMENT_START: usize = 50;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Umap {
    decode: Array16,
    encode: Array16,
}

/// A rectangle of cells: a row for each high byte, a column for each low byte.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Array16 {
    high: RangeInclusive<u8>,
    low: RangeInclusive<u8>,
    cells: Vec<u16>,
}

impl Umap {
    pub fn read<'a>(
        mut cursor: Cursor<'a>,
        observer: &mut impl Observer,
    ) -> Result<(&'a [u8], Self), Error> {
        let start = cursor.number("SOFFSET", Width::Bits16)?;
        let start = start.between(COMMENT_START, cursor.file_size())?;
        let comment = cursor.bytes("the comment", start - COMMENT_START)?;
        let mut axis = |min, max| read_bounds(&mut cursor, min, max);
        let decode = (
            axis("decode HIGH_MIN", "decode HIGH_MAX")?,
            axis("decode LOW_MIN", "decode LOW_MAX")?,
        );
        let encode = (
            axis("encode HIGH_MIN", "encode HIGH_MAX")?,
            axis("encode LOW_MIN", "encode LOW_MAX")?,
        );
        let decode = Array16::read(&mut cursor, "the decode ARRAY16", decode, observer)?;
        let encode = Array16::read(&mut cursor, "the encode ARRAY16", encode, observer)?;
        cursor.finish("the encode ARRAY16")?;
        Ok((comment, Self { decode, encode }))
    }

    pub fn write(&self, comment: &[u8], file: &mut Vec<u8>) -> Result<(), Error> {
        Width::Bits16.put_size("SOFFSET", COMMENT_START + comment.len(), file)?;
        file.extend_from_slice(comment);
        for axis in [&self.decode.high, &self.decode.low, &self.encode.high, &self.encode.low] {
            file.extend_from_slice(&[0, *axis.start(), 0, *axis.end()]);
        }
        let cells = self.decode.cells.iter().chain(&self.encode.cells);
        file.extend(cells.flat_map(|cell| cell.to_be_bytes()));
        Ok(())
    }

    /// No word size is stored: a row above the first is what makes local codes 16-bit.
    pub fn local_width(&self) -> Width {
        if *self.decode.high.end() > 0 { Width::Bits16 } else { Width::Bits8 }
    }

    fn table(&self, direction: Direction) -> &Array16 {
        match direction {
            Direction::Decode => &self.decode,
            Direction::Encode => &self.encode,
        }
    }

    /// The high bytes and the low bytes that have cells.
    #[cfg(feature = "harness")]
    pub fn bounds(&self, direction: Direction) -> [&RangeInclusive<u8>; 2] {
        [&self.table(direction).high, &self.table(direction).low]
    }

    /// The number and content of the cell for `word`, if the bounds include one.
    pub fn cell(&self, direction: Direction, word: u32) -> Option<(usize, u16)> {
        let table = self.table(direction);
        let index = table.index(word.try_into().ok()?)?;
        Some((index, table.cells[index]))
    }

    pub fn section(&self, direction: Direction) -> Section {
        let pairs = self.table(direction).pairs();
        let entries = pairs.map(|(key, cell)| Entry::new(&[key.into()], &[cell.into()]));
        let widths = match direction {
            Direction::Decode => (self.local_width(), Width::Bits16),
            Direction::Encode => (Width::Bits16, self.local_width()),
        };
        Section::new(Name::new(direction.to_string()), direction, widths, entries.collect())
    }

    pub fn from_sections(sections: &[Section]) -> Result<Self, Error> {
        let (mut decode, mut encode, mut local) = (None, None, Width::Bits8);
        for (number, section) in sections.iter().enumerate() {
            let refuse = |found| Error::NotUmap { place: format!("section {number}"), found };
            let pairs = match section.direction {
                Direction::Decode => {
                    local = section.key_width;
                    &mut decode
                }
                Direction::Encode => &mut encode,
            };
            if pairs.replace(pairs_of(section, number)?).is_some() {
                return Err(refuse("a chain of sections"));
            }
            if local == Width::Bits32 {
                return Err(refuse("32-bit local codes"));
            }
        }
        let decode = decode.ok_or_else(|| Error::NotUmap {
            place: "section 0".to_owned(),
            found: "a map that only encodes",
        })?;
        // Of two codes for one character the later takes the cell, as with Yudit's own tool.
        let encode = encode.unwrap_or_else(|| decode.iter().map(|(&a, &b)| (b, a)).collect());
        let last_row = u8::from(local == Width::Bits16);
        Ok(Self { decode: Array16::new(decode, last_row), encode: Array16::new(encode, 0) })
    }

    /// What keeps `entry` out of a UMAP, if anything.
    pub fn obstacle(entry: &Entry) -> Option<&'static str> {
        match (entry.key(), entry.result()) {
            ([0..=0xFFFF], [0..=0xFFFF]) => (entry.consumed != 1).then_some("look-ahead"),
            ([_], [_]) => Some("a value above 0xFFFF"),
            _ => Some("a key or result that is not exactly one word"),
        }
    }
}

fn read_bounds(
    cursor: &mut Cursor<'_>,
    min: &'static str,
    max: &'static str,
) -> Result<RangeInclusive<u8>, Error> {
    let mut bound = |field, min: u8| {
        let read = cursor.number(field, Width::Bits16)?;
        let (offset, found) = (read.offset, read.value as u16);
        let bound = u8::try_from(found).ok().filter(|&bound| bound >= min);
        bound.ok_or(Error::BadBound { offset, field, found, min: min.into() })
    };
    let min = bound(min, 0)?;
    Ok(min..=bound(max, min)?)
}

fn pairs_of(section: &Section, number: usize) -> Result<BTreeMap<u16, u16>, Error> {
    let mut pairs = BTreeMap::new();
    for entry in &section.entries {
        if let Some(found) = Umap::obstacle(entry) {
            let place = format!("section {number}, key {}", section.key_width.show(entry.key()));
            return Err(Error::NotUmap { place, found });
        }
        pairs.entry(entry.key()[0] as u16).or_insert(entry.result()[0] as u16);
    }
    Ok(pairs)
}

impl Array16 {
    /// The tightest table that reaches `last_row`.
    fn new(mut pairs: BTreeMap<u16, u16>, last_row: u8) -> Self {
        pairs.retain(|_, cell| *cell != 0);
        let bounds = |byte: usize, least_max: u8| {
            let values = || pairs.keys().map(|key| key.to_be_bytes()[byte]);
            values().min().unwrap_or(0)..=values().fold(least_max, u8::max)
        };
        let (high, low) = (bounds(0, last_row), bounds(1, 0));
        let mut table = Self { cells: vec![0; high.len() * low.len()], high, low };
        for (key, cell) in pairs {
            let index = table.index(key).expect("the bounds were drawn round the keys");
            table.cells[index] = cell;
        }
        table
    }

    fn read(
        cursor: &mut Cursor<'_>,
        field: &'static str,
        (high, low): (RangeInclusive<u8>, RangeInclusive<u8>),
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        let at = cursor.at();
        let (cells, _) = cursor.bytes(field, 2 * high.len() * low.len())?.as_chunks();
        let table =
            Self { cells: cells.iter().copied().map(u16::from_be_bytes).collect(), high, low };
        observer.record(|| {
            Step::new("array")
                .under("umap-bounds")
                .field("byte", at)
                .field("table", field)
                .field("high", format_args!("{:02X?}", table.high))
                .field("low", format_args!("{:02X?}", table.low))
                .field("cells", table.cells.len())
                .field("mapped", table.pairs().count())
        });
        Ok(table)
    }

    fn index(&self, key: u16) -> Option<usize> {
        let [high, low] = key.to_be_bytes();
        (self.high.contains(&high) && self.low.contains(&low)).then(|| {
            usize::from(high - self.high.start()) * self.low.len()
                + usize::from(low - self.low.start())
        })
    }

    /// The mapped keys in order, with their cells.
    fn pairs(&self) -> impl Iterator<Item = (u16, u16)> {
        let row = |high| self.low.clone().map(move |low| u16::from_be_bytes([high, low]));
        self.high.clone().flat_map(row).zip(self.cells.iter().copied()).filter(|pair| pair.1 != 0)
    }
}
