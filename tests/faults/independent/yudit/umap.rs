//! Maps that are one table of 16-bit cells for each direction.

use super::reader::{Reader, big_endian};
use super::{Bug, Bugs, Result};

#[derive(Clone, Copy)]
struct Bounds {
    high_min: usize,
    high_max: usize,
    low_min: usize,
    low_max: usize,
}

impl Bounds {
    fn read(reader: &mut Reader, bugs: Bugs) -> Result<Self> {
        let (high_min, mut high_max) = (reader.number(2)?, reader.number(2)?);
        let (mut low_min, low_max) = (reader.number(2)?, reader.number(2)?);
        if bugs.on(Bug::BoundsMinimaFirst) {
            std::mem::swap(&mut high_max, &mut low_min);
        }
        if high_min > high_max || low_min > low_max || high_max.max(low_max) > 0xFF {
            return Err("the bounds of a table are invalid");
        }
        Ok(Self { high_min, high_max, low_min, low_max })
    }

    fn columns(self) -> usize {
        self.low_max - self.low_min + 1
    }

    fn cells(self) -> usize {
        (self.high_max - self.high_min + 1) * self.columns()
    }
}

pub(super) struct Table<'a> {
    bounds: Bounds,
    cells: &'a [u8],
}

/// Gives the table of one direction, and the number of bytes in a local code.
pub(super) fn read<'a>(
    mut reader: Reader<'a>,
    encoding: bool,
    bugs: Bugs,
) -> Result<(Table<'a>, usize)> {
    let mut start = reader.number(2)?;
    if bugs.on(Bug::SoffsetInAByte) {
        start &= 0xFF;
    }
    if start < reader.position {
        return Err("the bounds start inside the header");
    }
    reader.position = start;
    let (decode, encode) = (Bounds::read(&mut reader, bugs)?, Bounds::read(&mut reader, bugs)?);
    let tables = reader.rest();
    if tables.len() != 2 * (decode.cells() + encode.cells()) {
        return Err("the tables do not fill the file");
    }
    let table = if encoding {
        let skipped = decode.cells() * if bugs.on(Bug::EncodeTableAtCellCount) { 1 } else { 2 };
        Table { bounds: encode, cells: &tables[skipped..] }
    } else {
        Table { bounds: decode, cells: tables }
    };
    Ok((table, if decode.high_max > 0 { 2 } else { 1 }))
}

impl Table<'_> {
    pub fn get(&self, word: u32, bugs: Bugs) -> Option<u32> {
        let Bounds { high_min, high_max, low_min, low_max } = self.bounds;
        let (mut high, low) = (word as usize >> 8, word as usize & 0xFF);
        if bugs.on(Bug::HighPartMasked) {
            high &= 0xFF;
        }
        let past_row = if bugs.on(Bug::LowMaxExclusive) { low >= low_max } else { low > low_max };
        let past_row = past_row && !bugs.on(Bug::LowMaxUnchecked);
        let past_table = high > high_max && !bugs.on(Bug::HighMaxUnchecked);
        if high < high_min || past_table || low < low_min || past_row {
            return None;
        }
        let row = if bugs.on(Bug::HighMinNotSubtracted) { high } else { high - high_min };
        let columns = self.bounds.columns() - usize::from(bugs.on(Bug::RowOneShort));
        let mut cell = self.cell(row * columns + (low - low_min));
        if bugs.on(Bug::CellSignExtended) {
            cell = cell as i16 as u32;
        }
        (cell != 0 || bugs.on(Bug::ZeroCellIsResult)).then_some(cell)
    }

    pub fn mapped_words(&self) -> Vec<u32> {
        let Bounds { high_min, low_min, .. } = self.bounds;
        let columns = self.bounds.columns();
        (0..self.bounds.cells())
            .filter(|&index| self.cell(index) != 0)
            .map(|index| ((high_min + index / columns) * 256 + low_min + index % columns) as u32)
            .collect()
    }

    fn cell(&self, index: usize) -> u32 {
        big_endian(&self.cells[2 * index..2 * index + 2])
    }
}
