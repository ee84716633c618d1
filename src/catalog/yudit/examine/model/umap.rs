//! The model of a UMAP.

use super::Found;
use crate::codec::yudit::Direction;
use crate::pipeline::model::Operator::{Add, Subtract};
use crate::pipeline::model::{BitSource, Field, Run, Words};

const BOUNDS: [Field; 4] = [
    Field::new("umap-bounds", "HIGH_MIN", 16),
    Field::new("umap-bounds", "HIGH_MAX", 16),
    Field::new("umap-bounds", "LOW_MIN", 16),
    Field::new("umap-bounds", "LOW_MAX", 16),
];
const IN_USE: [Words; 4] =
    ["the HIGH_MIN in use", "the HIGH_MAX in use", "the LOW_MIN in use", "the LOW_MAX in use"];
const TESTS: [Words; 4] =
    ["the test of HIGH_MIN", "the test of HIGH_MAX", "the test of LOW_MIN", "the test of LOW_MAX"];

/// The table of one direction.
pub(super) struct Table<'a> {
    /// At its first cell.
    cells: BitSource<'a>,
    bounds: [i64; 4],
    pub code_size: usize,
}

impl<'a> Table<'a> {
    pub fn read(
        run: &mut Run<'_>,
        mut source: BitSource<'a>,
        direction: Direction,
    ) -> Option<Self> {
        const ORIGINS: [Words; 3] =
            ["counts from its own start", "counts from its own end", "is not followed"];
        let start = source.offset();
        let [offset] = run.read(&mut source, [Field::new("umap-header", "SOFFSET", 16)])?;
        let others =
            [offset.checked_add(start)?, offset.checked_add(source.offset())?, source.offset()];
        source.seek(run.among("umap-header", "SOFFSET", offset, &ORIGINS, others))?;
        let mut both = [read_bounds(run, &mut source)?, read_bounds(run, &mut source)?];
        if run.way("umap-layout", "the set of bounds for encoding", &["comes first"]).is_some() {
            both.reverse();
        }
        let [decode, encode] = both;
        let is_encoding = run.test(
            "umap-layout",
            "the test for the encode bounds",
            0,
            direction == Direction::Encode,
        );
        if run.test("umap-layout", "the test for the second table", 0, is_encoding) {
            let sized = run.among(
                "umap-layout",
                "the first table's size",
                decode,
                &["comes from the encode bounds"],
                [encode],
            );
            let rows = run.number(
                "umap-layout",
                "the first table's number of rows",
                8,
                sized[1] - sized[0] + 1,
            );
            let columns = run.number(
                "umap-layout",
                "the first table's number of columns",
                8,
                sized[3] - sized[2] + 1,
            );
            let size = rows.wrapping_mul(columns).wrapping_mul(2);
            source.skip(run.number("umap-layout", "the first table's size", 16, size))?;
        }
        let code_size = 1 + usize::from(decode[1] > 0);
        Some(Self { cells: source, bounds: if is_encoding { encode } else { decode }, code_size })
    }

    pub fn look_up(&self, run: &mut Run<'_>, word: i64) -> Option<Found> {
        let word = run.number("umap-bounds", "the word that is looked up", 21, word);
        let high = run.number("umap-index", "HIGH", 8, word >> 8);
        let low = run.number("umap-index", "LOW", 8, word & 0xFF);
        let [high_min, high_max, low_min, low_max] = std::array::from_fn(|it| {
            run.number("umap-bounds", IN_USE[it], 8, self.bounds[it]).clamp(-1 << 30, 1 << 30)
        });
        let pairs = [(high, high_min), (high_max, high), (low, low_min), (low_max, low)];
        let mut holds = [true; 4];
        for ((holds, what), (more, less)) in holds.iter_mut().zip(TESTS).zip(pairs) {
            let margin = run.join("umap-bounds", what, more, Subtract, less);
            *holds = run.test("umap-bounds", what, margin, margin >= 0);
        }
        let [rows, columns] = [holds[0] && holds[1], holds[2] && holds[3]];
        if !run.among(
            "umap-bounds",
            "a word",
            rows && columns,
            &["needs only one of its parts in bounds"],
            [rows || columns],
        ) {
            return Some(Found::default());
        }
        let [high, low] = [high, low].map(|part| part.clamp(-1 << 30, 1 << 30));
        let row = run.join("umap-index", "the row", high, Subtract, high_min);
        let column = run.join("umap-index", "the column", low, Subtract, low_min);
        let (height, width) = (high_max - high_min + 1, low_max - low_min + 1);
        let width = run.among(
            "umap-index",
            "the length of a row",
            width,
            &["is the number of rows", "is 256"],
            [height, 256],
        );
        let row = run.among(
            "umap-index",
            "the row",
            row,
            &["is counted from the last"],
            [height - 1 - row],
        );
        let column = run.among(
            "umap-index",
            "the column",
            column,
            &["is counted from the last"],
            [low_max - low],
        );
        let above = row.wrapping_mul(run.number("umap-index", "the length of a row", 8, width));
        let index = run.join("umap-index", "the index", above, Add, column);
        let index = run.among(
            "umap-index",
            "the index",
            index,
            &["goes column by column"],
            [column.wrapping_mul(height).wrapping_add(row)],
        );
        let mut source = self.cells.clone();
        source.skip(run.number("umap-index", "the offset of a cell", 17, index.wrapping_mul(2)))?;
        let [cell] = run.read(&mut source, [Field::new("umap-index", "a cell", 16)])?;
        let tested = run.number("umap-zero", "the cell that is tested", 16, cell);
        let is_mapped =
            run.test("umap-zero", "the test that a cell is mapped", tested, tested != 0);
        Some(Found { consumed: is_mapped.into(), result: vec![cell] })
    }
}

fn read_bounds(run: &mut Run<'_>, source: &mut BitSource<'_>) -> Option<[i64; 4]> {
    const ORDERS: [Words; 2] = ["has the LOW ones first", "has both minimums first"];
    let stored = run.read(source, BOUNDS)?;
    let [a, b, c, d] =
        stored.map(|it| run.number("umap-bounds", "each bound", 8, it).clamp(-1 << 30, 1 << 30));
    run.objects |= a > b || c > d;
    Some(run.among(
        "umap-bounds",
        "a set of bounds",
        [a, b, c, d],
        &ORDERS,
        [[c, d, a, b], [a, c, b, d]],
    ))
}
