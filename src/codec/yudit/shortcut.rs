//! A table for the input words that need no search, because each converts to a few bytes whatever
//! follows it.
//!
//! That covers all of an 8-bit charset and most of an alphabetic keyboard map. The table is filled
//! by asking the [`Matcher`], so it cannot disagree with it.

use super::Direction;
use super::matcher::{Input, Matcher};

/// Input bytes that are converted between two copies to the output.
const BLOCK: usize = 512;
/// A cell has room for seven bytes of output, and holds their number in its last byte.
const CELL: usize = 8;
const SCRATCH: usize = BLOCK * CELL;
/// The cell of a word that needs the matcher.
const SEARCH: u64 = u64::MAX;

/// The first bytes of two-byte UTF-8 are numbered from here. That number is the row for the next
/// byte; row 0 is for a byte that starts a word.
const FIRST_LEAD: u8 = 0xC0;
const ROWS: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct Shortcut {
    direction: Direction,
    cells: Box<[[u64; 256]; ROWS]>,
    scratch: Box<[u8; SCRATCH + CELL]>,
}

impl Shortcut {
    pub fn new(matcher: &Matcher) -> Self {
        let direction = matcher.rules.direction;
        let mut cells = Box::new([[SEARCH; 256]; ROWS]);
        let mut output = Vec::new();
        let mut cell = |word: &[u8]| {
            output.clear();
            let step = matcher.step(word, Input::Open, &mut output);
            if !matches!(step, Ok(Some(size)) if size == word.len()) || output.len() >= CELL {
                return SEARCH;
            }
            let mut cell = [output.len() as u8; CELL];
            cell[..output.len()].copy_from_slice(&output);
            u64::from_le_bytes(cell)
        };
        let last_single = if direction == Direction::Decode { 0xFF } else { 0x7F };
        for byte in 0..=last_single {
            cells[0][usize::from(byte)] = cell(&[byte]);
        }
        if direction == Direction::Encode {
            for lead in 0xC2..=0xDF {
                // A first byte writes nothing, and leaves the word to the second.
                cells[0][usize::from(lead)] = 0;
                for byte in 0x80..=0xBF {
                    cells[usize::from(lead - FIRST_LEAD)][usize::from(byte)] = cell(&[lead, byte]);
                }
            }
        }
        Self { direction, cells, scratch: Box::new([0; SCRATCH + CELL]) }
    }

    /// Converts some of the simple words that `input` starts with; says how many bytes they took.
    #[inline]
    pub fn run(&mut self, input: &[u8], output: &mut Vec<u8>) -> usize {
        let block = &input[..input.len().min(BLOCK)];
        let (taken, written) = match self.direction {
            Direction::Decode => self.fill(block, |_| 0),
            Direction::Encode => self.fill(block, |byte| ROW_AFTER[usize::from(byte)]),
        };
        if written > 0 {
            output.extend_from_slice(&self.scratch[..written]);
        }
        taken
    }

    /// The row depends on the byte before and not on its cell, so that no lookup waits for
    /// another, and text that mixes spaces and letters has no branch to mispredict.
    #[inline(always)]
    fn fill(&mut self, block: &[u8], row_after: impl Fn(u8) -> u8) -> (usize, usize) {
        let (cells, scratch) = (&*self.cells, &mut *self.scratch);
        let (mut taken, mut written, mut row) = (0, 0, 0);
        for &byte in block {
            let cell = cells[usize::from(row) % ROWS][usize::from(byte)];
            if cell == SEARCH {
                break;
            }
            // An array is assigned because `copy_from_slice` is left as a call to `memcpy` here.
            let room = scratch[written % SCRATCH..].first_chunk_mut();
            *room.expect("the scratch has a spare cell") = cell.to_le_bytes();
            written += (cell >> (8 * (CELL - 1))) as usize;
            taken += 1;
            row = row_after(byte);
        }
        (taken - usize::from(row != 0), written)
    }
}

static ROW_AFTER: [u8; 256] = {
    let mut rows = [0; 256];
    let mut row = 0;
    while row < ROWS {
        rows[FIRST_LEAD as usize + row] = row as u8;
        row += 1;
    }
    rows
};
