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

fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

impl<'a> Reader<'a> {
    fn take(&mut self, size: usize) -> Option<&'a [u8]> {
        self.at += size;
        self.file.get(self.at - size..self.at)
    }

    fn size(&mut self, bytes: usize) -> Option<usize> {
        self.take(bytes).map(|bytes| number(bytes) as usize)
    }

    /// Where each of `count` things starts, by the array of offsets that comes next. Only the
    /// bits of `mask` count in an offset, measured from `early` bytes before the array's end.
    fn starts(&mut self, count: usize, mask: u32, early: usize) -> Option<Vec<usize>> {
        let array = self.take(4 * count + 4)?;
        let start = |offset| self.at - early + (number(offset) & mask) as usize;
        Some(array.chunks(4).take(count).map(start).collect())
    }
}

impl Hurried {
    pub fn has_magic(&self, file: &[u8], magic: &str) -> bool {
        let magic = if self.has(OneSpaceMagic) { magic.replace("  ", " ") } else { magic.into() };
        let magic = if self.has(MagicInCapitals) { magic.to_uppercase() } else { magic };
        file.starts_with(
            &magic.as_bytes()[..if self.has(VersionUnchecked) { 10 } else { magic.len() }],
        )
    }

    pub fn tables<'a>(&self, file: &'a [u8]) -> Option<[Table<'a>; 2]> {
        let mut reader = Reader { file, at: 48 };
        let start = reader.size(2)?;
        let start = self.either(SoffsetLittleEndian, (start as u16).swap_bytes().into(), start);
        let start = self.either(SoffsetIsAByte, start & 255, start);
        let start = self.either(SoffsetRoundedToEven, start & !1, start);
        let start = self.either(SoffsetCountsFromItsEnd, start + 50, start);
        reader.at = self.either(FreeAreaIgnored, 50, start);
        let mut bounds = || {
            let kept = |bound: usize| {
                self.either(BoundsAreSignedBytes, (bound as i8).into(), bound as i64)
            };
            let [a, b, c, d] = [(); 4].map(|()| reader.size(2).map_or(-1, kept));
            let (b, c) = self.either(BoundsMinimaFirst, (c, b), (b, c));
            let bounds = self.either(LowBoundsFirst, [c, d, a, b], [a, b, c, d]);
            (0 <= a && a <= b && 0 <= c && c <= d).then_some(bounds)
        };
        let (decode, encode) = (bounds()?, bounds()?);
        let (decode, encode) = self.either(EncodeBoundsFirst, (encode, decode), (decode, encode));
        let encode = self.either(
            EncodeTakesDecodeLowBounds,
            [encode[0], encode[1], decode[2], decode[3]],
            encode,
        );
        let sized = self.either(DecodeTableSizedByEncodeBounds, encode, decode);
        let rows = self.either(EncodeTableAfterOneRow, 1, sized[1] - sized[0] + 1);
        let rows = rows - self.either(DecodeTableOneRowShort, 1, 0);
        let size = self.either(DecodeTableSizeInCells, 1, 2) * rows * (sized[3] - sized[2] + 1);
        let size = self.either(DecodeTablePaddedToFour, (size + 3) & !3, size);
        let size = size + self.either(EncodeTableOneCellLate, 2, 0);
        (start >= self.either(EmptyFreeAreaRefused, 51, 50)).then_some([
            Table { file, start: reader.at, bounds: decode },
            Table { file, start: reader.at + size as usize, bounds: encode },
        ])
    }

    /// `None` if the file is too short; 0 if there is no mapping.
    pub fn cell(&self, table: &Table<'_>, word: u32) -> Option<u32> {
        let [high_min, high_max, low_min, low_max] = table.bounds;
        let word = i64::from(self.either(UmapInputCut, word & 0xFFFF, word));
        let (high, low) = (
            word >> self.either(HighPartShiftedBySeven, 7, 8),
            word & self.either(LowPartOfSevenBits, 127, 255),
        );
        let last_low =
            low_max + self.either(LowMaxOneTooFar, 1, 0) - self.either(LowMaxExclusive, 1, 0);
        let last_low = self.either(LowCheckedAgainstHighMax, high_max, last_low);
        let low_outside = (low < self.either(LowCheckedAgainstHighMin, high_min, low_min)
            && !self.has(LowMinUnchecked))
            || (low > last_low && !self.has(LowMaxUnchecked))
            || (low == low_min && self.has(LowMinExclusive))
            || (low == 0 && self.has(ZeroLowPartOutside));
        let last_high = self.either(HighCheckedAgainstLowMax, low_max, high_max);
        let high_outside = (high == high_min && self.has(HighMinExclusive))
            || (high < self.either(HighCheckedAgainstLowMin, low_min, high_min)
                && !self.has(HighMinUnchecked))
            || (high == high_max && self.has(HighMaxExclusive))
            || (high > last_high + self.either(HighMaxOneTooFar, 1, 0)
                && !self.has(HighMaxUnchecked));
        if self.either(BoundsJoinedByAnd, low_outside && high_outside, low_outside || high_outside)
        {
            return Some(0);
        }
        let row = low_max - low_min + self.either(RowOneShort, 0, 1);
        let row = row + self.either(RowOneLong, 1, 0);
        let row = self.either(RowLengthIgnoresLowMin, low_max + 1, row);
        let row = self.either(RowOf256Cells, 256, row);
        let row = self.either(RowLengthFromHighBounds, high_max - high_min + 1, row);
        let by_column = (low - low_min) * (high_max - high_min + 1) + high - high_min;
        let rows_above = high - self.either(HighMinNotSubtracted, 0, high_min);
        let rows_above = self.either(RowsCountedFromLowMin, high - low_min, rows_above);
        let rows_above = self.either(RowsCountedFromHighMax, high_max - high, rows_above);
        let index = self.either(
            ColumnsFirst,
            by_column,
            rows_above * row + low - self.either(LowMinNotSubtracted, 0, low_min),
        );
        let index = self.either(CellIndexInAByte, index & 255, index);
        let offset = self.either(CellIndexNotDoubled, index, 2 * index);
        let at = usize::try_from(table.start as i64 + offset).ok()?;
        let cell = number(table.file.get(at..at + 2)?);
        let cell = self.either(CellsLittleEndian, cell.swap_bytes() >> 16, cell);
        let cell = self.either(CellsLoseHighByte, cell & 255, cell);
        let cell = self.either(CellsOfFifteenBits, cell & 0x7FFF, cell);
        if cell & 255 == 0 && self.has(ZeroLowByteUnmapped)
            || cell == 0xFFFF && self.has(CellFfffUnmapped)
        {
            return Some(0);
        }
        Some(self.either(CellsSigned, cell as i16 as u32, cell))
    }

    pub fn sections(&self, file: &[u8]) -> Option<Vec<Section>> {
        let mut reader = Reader { file, at: 48 };
        let comment = reader.size(4)?;
        let comment = self.either(CommentSizeCountsItself, comment.saturating_sub(4), comment);
        let comment = self.either(CommentPaddedToFour, comment.next_multiple_of(4), comment);
        self.skip_comment(&mut reader, self.either(CommentSizeIsAByte, comment & 255, comment))?;
        let kind = reader.size(self.either(MapTypeOfTwoBytes, 2, 4))?;
        if kind > 3 && self.has(OnlyDocumentedTypes)
            || kind == 1 && self.has(TypeOneRefused)
            || kind == 3 && self.has(TypeThreeRefused)
        {
            return None;
        }
        let count = reader.size(4)?;
        let mut sections = Vec::new();
        let early = self.either(SectionOffsetsFromArrayStart, 4 * count + 4, 0);
        let mask = self.either(SectionOffsetsRoundedToFour, !3, u32::MAX);
        let starts = reader.starts(count, self.either(SectionOffsetIn8Bits, 255, mask), early)?;
        let mut names = Vec::new();
        for start in starts.into_iter().take(self.either(AtMostTwoSections, 2, count)) {
            reader.at = self.either(SectionsBackToBack, reader.at, start);
            if self.has(SectionsKeyedByName) {
                let name = file.get(reader.at..reader.at + 32)?;
                if names.contains(&name) {
                    continue;
                }
                names.push(name);
            }
            sections.push(self.section(&mut reader, sections.len())?);
        }
        sections.drain(..self.either(FirstSectionMissed, sections.len().min(1), 0));
        sections.pop_if(|_| self.has(LastSectionMissed));
        if kind == 2 && self.has(FontMapsReversed) {
            sections.iter_mut().for_each(|section| section.encodes ^= true);
        }
        Some(sections)
    }

    fn skip_comment(&self, reader: &mut Reader<'_>, size: usize) -> Option<()> {
        let comment = reader.take(size)?;
        if self.has(CommentEndsAtNul)
            && let Some(nul) = comment.iter().position(|&byte| byte == 0)
        {
            reader.at -= size - nul - 1;
        }
        (!self.has(CommentMustBeUtf8) || str::from_utf8(comment).is_ok()).then_some(())
    }

    /// Reads a size field of an entry.
    fn entry_size(&self, reader: &mut Reader<'_>, bytes: usize) -> Option<usize> {
        let field = reader.take(bytes)?;
        Some(self.either(SizeFieldsLittleEndian, little_endian(field), number(field)) as usize)
    }

    fn result_word(&self, word: &[u8]) -> u32 {
        match word.len() {
            _ if self.has(ResultsLittleEndian) => little_endian(word),
            1 if self.has(ResultBytesSigned) => word[0] as i8 as u32,
            2 if self.has(ResultWordsSigned) => number(word) as i16 as u32,
            2 if word[1] > 127 && self.has(ResultLowByteSigned) => {
                number(word).wrapping_sub(256) & 0xFFFF
            }
            4 if self.has(WideResultHalvesSwapped) => number(word).rotate_left(16),
            _ => number(word),
        }
    }

    fn section(&self, reader: &mut Reader<'_>, place: usize) -> Option<Section> {
        reader.take(32)?;
        let comment = reader.size(self.either(SectionCommentSizeOfTwoBytes, 2, 4))?;
        let comment = self.either(SectionCommentSizeIsAByte, comment & 255, comment);
        let comment = self.either(SectionCommentPaddedToEven, comment.next_multiple_of(2), comment);
        self.skip_comment(reader, self.either(SectionCommentNotSkipped, 0, comment))?;
        let direction = reader.size(1)?;
        let encodes = (self.either(DirectionByPlace, place % 2, direction) != 0)
            != self.has(DirectionInverted);
        let mut width = || {
            let code = reader.size(1)?;
            let code = self.either(SizeCodeMasked, code & 3, code);
            let is_known = code < self.either(SizeCodeTwoRefused, 2, 3);
            is_known.then(|| self.either(SizeCodePlusOne, code + 1, 1 << code))
        };
        let mut widths = [width()?, width()?, width()?, width()?];
        widths.swap(0, self.either(WordSizesExchanged, 1, 0));
        widths.swap(2, self.either(LengthCodesExchanged, 3, 2));
        let [key_bytes, result_bytes, key_field, result_field] = widths;
        let key_field = self.either(KeyFieldTakesWordSize, key_bytes, key_field);
        let key_bytes = self.either(WideKeysReadAsHalves, key_bytes.min(2), key_bytes);
        let (machine, spare, count) = (reader.size(4)?, reader.size(4)?, reader.size(4)?);
        let count = self.either(CountBeforeSpare, spare, count);
        if machine != 0 && self.has(MachinesRefused) || count == 0 && self.has(EmptySectionRefused)
        {
            return None;
        }
        let mut entries = Vec::new();
        let data = reader.at + 4 * count + 4;
        let early = self.either(EntryOffsetsLackTheLast, 4, 0);
        let mask = self.either(EntryOffsetsRoundedToEven, !1, u32::MAX);
        for start in reader.starts(count, self.either(EntryOffsetIn8Bits, 255, mask), early)? {
            let start = start
                + self.either(
                    EntryOffsetsCountWords,
                    (key_bytes - 1) * start.saturating_sub(data),
                    0,
                );
            reader.at = self.either(EntriesBackToBack, reader.at, start);
            let key_size = self.entry_size(reader, key_field)?;
            if key_field == 1 && key_size > 127 && self.has(KeySizeSigned)
                || key_size == 0 && self.has(EmptyKeyRefused)
                || key_size >= 255 && self.has(KeyOf255BytesRefused)
            {
                return None;
            }
            let sub_field = self.either(SubSizeTakesResultSizeCode, result_field, key_field);
            let sub_size = self.entry_size(reader, self.either(SubSizeIsAByte, 1, sub_field))?;
            let (key_size, sub_size) =
                self.either(SubSizeComesFirst, (sub_size, key_size), (key_size, sub_size));
            let key_word = |word: &[u8]| match word {
                [byte] if self.has(KeyBytesSigned) => *byte as i8 as u32,
                [_, 128..=255] if self.has(KeyLowByteSigned) => {
                    number(word).wrapping_sub(256) & 0xFFFF
                }
                [_, _, _, _] if self.has(WideKeyHalvesSwapped) => number(word).rotate_left(16),
                [_, _, _, _] if self.has(WideKeysCutTo16Bits) => number(word) & 0xFFFF,
                _ if self.has(KeysLittleEndian) => little_endian(word),
                _ => number(word),
            };
            let key_size = key_size * self.either(KeySizeInWords, key_bytes, 1);
            let size_field = self.either(OneSizeCodeForBoth, key_field, result_field);
            let size_field = self.either(ResultSizeIsAByte, 1, size_field);
            let early_size = match self.has(ResultSizeBeforeKey) {
                true => Some(self.entry_size(reader, size_field)?),
                false => None,
            };
            let key = reader.take(key_size)?.chunks(key_bytes).map(key_word).collect();
            let result_size = early_size.or_else(|| self.entry_size(reader, size_field))?;
            if result_field == 1 && result_size > 127 && self.has(ResultSizeSigned) {
                return None;
            }
            let result_size = self.either(ResultSizeOfSevenBits, result_size & 127, result_size);
            let result_size =
                result_size.saturating_sub(self.either(ResultSizeCountsCommentSize, 1, 0));
            let result_size = result_size * self.either(ResultSizeInWords, result_bytes, 1);
            let words = reader.take(result_size)?.chunks(self.either(
                ResultsReadAtKeyWidth,
                key_bytes,
                result_bytes,
            ));
            let result = words.map(|word| self.result_word(word)).collect();
            let comment_field = self.either(EntryCommentSizeOfTwoBytes, 2, 1);
            let comment = reader.size(self.either(WideCommentSize, result_field, comment_field))?;
            self.skip_comment(reader, comment)
                .filter(|()| comment < 128 || !self.has(EntryCommentSizeSigned))?;
            let is_unset = sub_size == 0 && self.has(ZeroSubSizeMeansWholeKey);
            let sub_size = if is_unset { key_size } else { sub_size };
            let word_bytes = self.either(SubSizeDividedByResultWidth, result_bytes, key_bytes);
            let consumed = self.either(SubSizeInWords, sub_size, sub_size / word_bytes);
            entries.push(Entry { key, consumed, result });
        }
        entries.drain(..self.either(FirstEntryMissed, count.min(1), 0));
        if machine != 0 && self.has(SectionsWithMachineSkipped) {
            entries.clear();
        }
        entries.pop_if(|_| self.has(LastEntryMissed));
        entries.retain(|entry| !(entry.result.is_empty() && self.has(EmptyResultEntriesSkipped)));
        if self.has(LookAheadEntriesSkipped) {
            entries.retain(|entry| entry.consumed >= entry.key.len());
        }
        if self.has(EqualKeysRefused) && entries.windows(2).any(|pair| pair[0].key == pair[1].key) {
            return None;
        }
        Some(Section { encodes, key_bytes, result_bytes, entries })
    }
}
