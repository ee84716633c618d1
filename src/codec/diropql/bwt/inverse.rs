//! The inverse transform in linear time: each row is linked to the row one letter further on.

use std::ops::Range;

use super::{SENTINEL, Transformed};
use crate::codec::diropql::error::{Error, check_length, zeros};
use crate::codec::diropql::show;
use crate::codec::trace::{Observer, Step};

/// From this many rows the links leave the fastest caches, and several chains beat one.
pub(super) const MANY_ROWS: usize = 1 << 14;
/// A chain starts at every row that is a multiple of 2 to this power.
pub(super) const SPACING: u32 = 10;
/// How many chains are followed at once, so that their waits for memory overlap.
const LANES: usize = 16;
/// How finely rows are divided to look up their first letter.
const BLOCKS: usize = 4096;

/// Row 0 starts with the sentinel and links to the row of the message.
pub(crate) struct Links {
    next: Vec<u32>,
    /// For each letter, the row after the last that starts with it.
    ends: [u32; 256],
    /// The first letter of the first row of each block.
    block_letters: Vec<u8>,
    block_shift: u32,
}

/// The letters from one starting row up to the next that is met.
#[derive(Clone, Default)]
struct Segment {
    lane: usize,
    letters: Range<usize>,
    successor: usize,
}

/// A chain being followed, and the letters of all the segments that it has been through.
#[derive(Default)]
struct Lane {
    row: u32,
    segment: Option<usize>,
    letters: Vec<u8>,
}

impl Links {
    pub fn new(Transformed { text, index }: Transformed) -> Result<Self, Error> {
        let rows = text.len();
        check_length(rows.saturating_sub(1))?;
        if index >= rows as u64 {
            return Err(Error::IndexOutOfRange { found: index, rows });
        }
        let index = index as usize;
        if text[index] != SENTINEL {
            return Err(Error::WrongIndex { index, found: text[index] });
        }

        // Each quarter has counters of its own, or a run of one letter would wait on one counter.
        let quarter = rows.div_ceil(4);
        let in_turn = |at: usize| (0..4).map(move |part| (part, part * quarter + at));
        let is_letter = |&(_, row): &(usize, usize)| row < rows && row != index;
        let mut places = [[0_u32; 256]; 4];
        for at in 0..quarter {
            for (part, row) in in_turn(at).filter(is_letter) {
                places[part][usize::from(text[row])] += 1;
            }
        }
        let mut total = 1;
        let ends = std::array::from_fn(|letter| {
            for part in &mut places {
                total += std::mem::replace(&mut part[letter], total);
            }
            total
        });
        let mut next = zeros(rows, "inverting the BWT")?;
        next[0] = index as u32;
        for at in 0..quarter {
            for (part, row) in in_turn(at).filter(is_letter) {
                let place = &mut places[part][usize::from(text[row])];
                next[*place as usize] = row as u32;
                *place += 1;
            }
        }

        let block_shift = (rows / BLOCKS + 1).ilog2();
        let block_letters = (0..rows as u32)
            .step_by(1 << block_shift)
            .map(|row| ends.partition_point(|&end| end <= row) as u8)
            .collect();
        Ok(Self { next, ends, block_letters, block_shift })
    }

    pub fn rows(&self) -> usize {
        self.next.len()
    }

    #[inline]
    fn first_letter(&self, row: u32) -> u8 {
        let mut letter = self.block_letters[(row >> self.block_shift) as usize];
        while self.ends[usize::from(letter)] <= row {
            letter += 1;
        }
        letter
    }

    /// The twin of [`Links::follow_many`]: one chain, from the message's row to the sentinel's.
    pub fn follow_one(self, observer: &mut impl Observer) -> Result<Vec<u8>, Error> {
        let mut message = Vec::with_capacity(self.rows() - 1);
        let mut row = self.next[0];
        while row != 0 {
            let (letter, next) = (self.first_letter(row), self.next[row as usize]);
            observer.record(|| {
                Step::new("bwt")
                    .field("row", row)
                    .field("first", show::text([letter]))
                    .field("next", next)
                    .under("bwt-inverse")
            });
            message.push(letter);
            row = next;
        }
        whole(message, self.rows())
    }

    /// Follows chains from evenly spaced rows, each until it meets the start of another, and
    /// joins them. Nothing says where in the message a chain lies until all have been followed.
    pub fn follow_many(self, spacing: u32) -> Result<Vec<u8>, Error> {
        let rows = self.rows();
        let mut segments = vec![Segment::default(); rows.div_ceil(1 << spacing)];
        let mut lanes: [Lane; LANES] = Default::default();
        let mut waiting = 0..segments.len();
        let mut begin = |lane: &mut Lane| {
            lane.segment = waiting.next();
            lane.row = (lane.segment.unwrap_or(0) << spacing) as u32;
        };
        for lane in &mut lanes {
            lane.letters.reserve_exact(rows / LANES + rows / (8 * LANES));
            begin(lane);
        }
        let mut starts = [0; LANES];
        let mut unfinished = segments.len();
        while unfinished > 0 {
            for (number, lane) in lanes.iter_mut().enumerate() {
                let Some(segment) = lane.segment else { continue };
                lane.letters.push(self.first_letter(lane.row));
                lane.row = self.next[lane.row as usize];
                if lane.row.trailing_zeros() >= spacing {
                    let end = lane.letters.len();
                    segments[segment] = Segment {
                        lane: number,
                        letters: std::mem::replace(&mut starts[number], end)..end,
                        successor: (lane.row >> spacing) as usize,
                    };
                    unfinished -= 1;
                    begin(lane);
                }
            }
        }
        drop(self);

        // The first segment starts with the sentinel, which is no part of the message.
        segments[0].letters.start += 1;
        let mut message = Vec::with_capacity(rows);
        let mut segment = &segments[0];
        loop {
            message.extend_from_slice(&lanes[segment.lane].letters[segment.letters.clone()]);
            if segment.successor == 0 {
                return whole(message, rows);
            }
            segment = &segments[segment.successor];
        }
    }
}

fn whole(message: Vec<u8>, rows: usize) -> Result<Vec<u8>, Error> {
    let found = message.len() + 1;
    if found == rows { Ok(message) } else { Err(Error::ShortCycle { found, rows }) }
}
