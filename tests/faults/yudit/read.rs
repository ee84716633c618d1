//! The hurried reader of both layouts.

use super::Bug::*;
use super::Hurried;

#[derive(Clone)]
pub struct Entry {
    pub key: Vec<u32>,
    pub consumed: usize,
    pub result: Vec<u32>,
}

#[derive(Clone)]
pub struct Section {
    pub encodes: bool,
    pub key_bytes: usize,
    pub result_bytes: usize,
    pub entries: Vec<Entry>,
}

/// A UMAP table, left in the file.
pub struct Table<'a> {
    file: &'a [u8],
    start: usize,
    pub bounds: [i64; 4],
}

struct Reader<'a> {
    file: &'a [u8],
    at: usize,
}

pub fn number(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

impl<'a> Reader<'a> {
    fn take(&mut self, size: usize) -> Option<&'a [u8]> {
        self.at += size;
        self.file.get(self.at - size..self.at)
    }

    fn size(&mut self, bytes: usize) -> Option<usize> {
        self.take(bytes).map(|bytes| number(bytes) as usize)
    }

    /// Where each of `count` things starts, by the array of offsets that comes next.
    fn starts(&mut self, count: usize) -> Option<Vec<usize>> {
        let array = self.take(4 * count + 4)?;
        Some(array.chunks(4).take(count).map(|offset| self.at + number(offset) as usize).collect())
    }
}

impl Hurried {
    pub fn has_magic(&self, file: &[u8], magic: &str) -> bool {
        let magic = if self.has(OneSpaceMagic) { magic.replace("  ", " ") } else { magic.into() };
        file.starts_with(
            &magic.as_bytes()[..if self.has(VersionUnchecked) { 10 } else { magic.len() }],
        )
    }

    pub fn tables<'a>(&self, file: &'a [u8]) -> Option<[Table<'a>; 2]> {
        let mut reader = Reader { file, at: 48 };
        let start = reader.size(2)?;
        reader.at = self.either(FreeAreaIgnored, 50, start);
        let mut bounds = || {
            let [a, b, c, d] = [(); 4].map(|()| reader.size(2).map_or(-1, |bound| bound as i64));
            (0 <= a && a <= b && 0 <= c && c <= d).then_some([a, b, c, d])
        };
        let (decode, encode) = (bounds()?, bounds()?);
        let rows = self.either(EncodeTableAfterOneRow, 1, decode[1] - decode[0] + 1);
        let size = 2 * rows * (decode[3] - decode[2] + 1);
        (start >= 50).then_some([
            Table { file, start: reader.at, bounds: decode },
            Table { file, start: reader.at + size as usize, bounds: encode },
        ])
    }

    /// `None` if the file is too short; 0 if there is no mapping.
    pub fn cell(&self, table: &Table<'_>, word: u32) -> Option<u32> {
        let [high_min, high_max, low_min, low_max] = table.bounds;
        let word = i64::from(self.either(UmapInputCut, word & 0xFFFF, word));
        let (high, low) = (word >> 8, word & 255);
        let outside = (low < low_min && !self.has(LowMinUnchecked))
            || low
                > low_max + self.either(LowMaxOneTooFar, 1, 0) - self.either(LowMaxExclusive, 1, 0)
            || (high < high_min && !self.has(HighMinUnchecked))
            || (high == high_max && self.has(HighMaxExclusive))
            || (low == low_min && self.has(LowMinExclusive))
            || high > high_max + self.either(HighMaxOneTooFar, 1, 0);
        if outside {
            return Some(0);
        }
        let row = low_max - low_min + self.either(RowOneShort, 0, 1);
        let by_column = (low - low_min) * (high_max - high_min + 1) + high - high_min;
        let rows_above = high - self.either(HighMinNotSubtracted, 0, high_min);
        let index = self.either(
            ColumnsFirst,
            by_column,
            rows_above * row + low - self.either(LowMinNotSubtracted, 0, low_min),
        );
        let at = usize::try_from(table.start as i64 + 2 * index).ok()?;
        let cell = number(table.file.get(at..at + 2)?);
        let cell = self.either(CellsLittleEndian, cell.swap_bytes() >> 16, cell);
        Some(self.either(CellsSigned, cell as i16 as u32, cell))
    }

    pub fn sections(&self, file: &[u8]) -> Option<Vec<Section>> {
        let mut reader = Reader { file, at: 48 };
        let comment = reader.size(4)?;
        reader.take(self.either(CommentSizeIsAByte, comment & 255, comment))?;
        let kind = reader.size(4)?;
        if kind > 3 && self.has(OnlyDocumentedTypes) || kind == 1 && self.has(TypeOneRefused) {
            return None;
        }
        let count = reader.size(4)?;
        let mut sections = Vec::new();
        for start in reader.starts(count)? {
            reader.at = self.either(SectionsBackToBack, reader.at, start);
            sections.push(self.section(&mut reader, sections.len())?);
        }
        sections.pop_if(|_| self.has(LastSectionMissed));
        Some(sections)
    }

    fn section(&self, reader: &mut Reader<'_>, place: usize) -> Option<Section> {
        reader.take(32)?;
        let comment = reader.size(4)?;
        reader.take(self.either(SectionCommentNotSkipped, 0, comment))?;
        let direction = reader.size(1)?;
        let encodes = (self.either(DirectionByPlace, place % 2, direction) != 0)
            != self.has(DirectionInverted);
        let mut width = || {
            let code = reader.size(1)?;
            let code = self.either(SizeCodeMasked, code & 3, code);
            (code < 3).then(|| self.either(SizeCodePlusOne, code + 1, 1 << code))
        };
        let [key_bytes, result_bytes, key_field, result_field] =
            [width()?, width()?, width()?, width()?];
        let (machine, _spare, count) = (reader.size(4)?, reader.size(4)?, reader.size(4)?);
        if machine != 0 && self.has(MachinesRefused) {
            return None;
        }
        let mut entries = Vec::new();
        for start in reader.starts(count)? {
            reader.at = self.either(EntriesBackToBack, reader.at, start);
            let key_size = reader.size(key_field)?;
            if key_field == 1 && key_size > 127 && self.has(KeySizeSigned) {
                return None;
            }
            let sub_size = reader.size(self.either(SubSizeIsAByte, 1, key_field))?;
            let key_word = |word: &[u8]| match word {
                [byte] if self.has(KeyBytesSigned) => *byte as i8 as u32,
                _ if self.has(KeysLittleEndian) => {
                    number(word).swap_bytes() >> (32 - 8 * word.len())
                }
                _ => number(word),
            };
            let key = reader.take(key_size)?.chunks(key_bytes).map(key_word).collect();
            let result_size =
                reader.size(self.either(OneSizeCodeForBoth, key_field, result_field))?;
            let turn = if result_bytes == 4 && self.has(WideResultHalvesSwapped) { 16 } else { 0 };
            let words = reader.take(result_size)?.chunks(result_bytes);
            let result = words.map(|word| number(word).rotate_left(turn)).collect();
            let comment = reader.size(self.either(WideCommentSize, result_field, 1))?;
            reader.take(comment).filter(|_| comment < 128 || !self.has(EntryCommentSizeSigned))?;
            let consumed = self.either(SubSizeInWords, sub_size, sub_size / key_bytes);
            entries.push(Entry { key, consumed, result });
        }
        entries.drain(..self.either(FirstEntryMissed, count.min(1), 0));
        entries.pop_if(|_| self.has(LastEntryMissed));
        Some(Section { encodes, key_bytes, result_bytes, entries })
    }
}
