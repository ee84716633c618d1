//! The inverse transform in linear time: from each row to the row that starts one letter earlier.
//!
//! Row 0 starts with the sentinel, so the chain from there spells the message backwards.

use std::ops::Range;
use std::panic::resume_unwind;
use std::thread;

use super::SENTINEL;
use crate::codec::diropql::error::{Error, zeros};
use crate::codec::diropql::excerpt;
use crate::codec::trace::{Observer, Step};

/// How many chains are followed at once, so that their waits for memory overlap.
const LANES: usize = 32;
/// From this many chains, a second thread takes half of them.
const SHARED_FROM: usize = 256;

/// The sorted rotations, as far as the inverse needs them.
pub(crate) trait Rows {
    fn count(&self) -> usize;

    /// The last letter of `row`, and the row in which that letter comes first.
    fn step(&self, row: u32) -> (u8, u32);

    /// Reads from the memory that [`Rows::step`] will need.
    fn touch(&self, row: u32) -> u32;
}

/// Every step worked out beforehand. It serves any alphabet, and is the twin of `Ranks`.
pub(crate) struct Table {
    text: Vec<u8>,
    earlier: Vec<u32>,
}

impl Table {
    /// `text` has its sentinel at `index`.
    pub fn new(text: Vec<u8>, index: usize) -> Result<Self, Error> {
        let mut next = [0_u32; 256];
        text.iter().for_each(|&letter| next[usize::from(letter)] += 1);
        next[usize::from(SENTINEL)] -= 1;
        let mut total = 1;
        for slot in &mut next {
            total += std::mem::replace(slot, total);
        }
        let mut earlier = zeros(text.len(), "inverting the BWT")?;
        for (row, &letter) in text.iter().enumerate().filter(|&(row, _)| row != index) {
            earlier[row] = next[usize::from(letter)];
            next[usize::from(letter)] += 1;
        }
        Ok(Self { text, earlier })
    }
}

impl Rows for Table {
    fn count(&self) -> usize {
        self.text.len()
    }

    #[inline]
    fn step(&self, row: u32) -> (u8, u32) {
        (self.text[row as usize], self.earlier[row as usize])
    }

    #[inline]
    fn touch(&self, row: u32) -> u32 {
        let (letter, earlier) = self.step(row);
        earlier ^ u32::from(letter)
    }
}

/// The twin of [`follow_many`]: one chain, from row 0 until it comes back there.
pub(crate) fn follow_one(rows: &impl Rows, observer: &mut impl Observer) -> Result<Vec<u8>, Error> {
    let mut letters = Vec::with_capacity(rows.count());
    let mut row = 0;
    loop {
        let (letter, next) = rows.step(row);
        observer.record(|| {
            Step::new("bwt")
                .field("row", row)
                .field("last", excerpt::text([letter]))
                .field("comes first in row", next)
                .under("bwt-inverse")
        });
        letters.push(letter);
        row = next;
        if row == 0 {
            return into_message(letters, rows.count());
        }
    }
}

/// Follows a chain from every row that is a multiple of 2 to the power `spacing`, until it meets
/// the start of another, and joins them. Only then is it known where in the message each lies.
pub(crate) fn follow_many(rows: impl Rows + Sync, spacing: u32) -> Result<Vec<u8>, Error> {
    let count = rows.count();
    let starts = count.div_ceil(1 << spacing);
    let shared = if starts >= SHARED_FROM { starts / 2 } else { starts };
    let (own, other) = thread::scope(|scope| {
        let second = || Chains::follow(&rows, shared..starts, spacing);
        let helper = (shared < starts).then(|| thread::Builder::new().spawn_scoped(scope, second));
        let own = Chains::follow(&rows, 0..shared, spacing);
        match helper {
            Some(Ok(helper)) => (own, helper.join().unwrap_or_else(|panic| resume_unwind(panic))),
            None | Some(Err(_)) => (own, second()),
        }
    });
    drop(rows);

    let mut joined = Vec::with_capacity(count);
    let mut number = 0;
    loop {
        let chains = if number < shared { &own } else { &other };
        let segment = &chains.segments[number - chains.first];
        joined.extend_from_slice(&chains.letters[segment.lane][segment.letters.clone()]);
        number = segment.successor;
        if number == 0 {
            return into_message(joined, count);
        }
    }
}

/// The segments from a range of starting rows.
struct Chains {
    first: usize,
    segments: Vec<Segment>,
    /// For each lane, the letters of all the segments that it went through.
    letters: Vec<Vec<u8>>,
}

/// The letters from one starting row up to the next that is met.
#[derive(Clone, Default)]
struct Segment {
    lane: usize,
    letters: Range<usize>,
    successor: usize,
}

/// A chain being followed.
struct Lane {
    number: usize,
    row: u32,
    segment: usize,
    start: usize,
    letters: Vec<u8>,
}

impl Chains {
    fn follow(rows: &impl Rows, mut waiting: Range<usize>, spacing: u32) -> Self {
        let (first, expected) = (waiting.start, waiting.len() << spacing);
        let mut segments = vec![Segment::default(); waiting.len()];
        let first_row = |segment: usize| (segment << spacing) as u32;
        let mut lanes: Vec<Lane> = (waiting.by_ref().take(LANES))
            .map(|segment| Lane {
                number: segment - first,
                row: first_row(segment),
                segment,
                start: 0,
                letters: Vec::with_capacity((expected + expected / 8) / LANES),
            })
            .collect();
        let mut letters = vec![Vec::new(); lanes.len()];
        while !lanes.is_empty() {
            // A loop this tight has all its reads under way at once.
            std::hint::black_box(lanes.iter().fold(0, |all, lane| all ^ rows.touch(lane.row)));
            let mut any_arrived = false;
            for lane in &mut lanes {
                let letter;
                (letter, lane.row) = rows.step(lane.row);
                lane.letters.push(letter);
                any_arrived |= lane.row & ((1 << spacing) - 1) == 0;
            }
            if !any_arrived {
                continue;
            }
            lanes.retain_mut(|lane| {
                if lane.row.trailing_zeros() < spacing {
                    return true;
                }
                let end = lane.letters.len();
                segments[lane.segment - first] = Segment {
                    lane: lane.number,
                    letters: lane.start..end,
                    successor: (lane.row >> spacing) as usize,
                };
                let Some(segment) = waiting.next() else {
                    letters[lane.number] = std::mem::take(&mut lane.letters);
                    return false;
                };
                (lane.row, lane.segment, lane.start) = (first_row(segment), segment, end);
                true
            });
        }
        Self { first, segments, letters }
    }
}

/// `letters` are those of the chain from row 0, which ends with the sentinel.
fn into_message(mut letters: Vec<u8>, rows: usize) -> Result<Vec<u8>, Error> {
    if letters.len() < rows {
        return Err(Error::ShortCycle { found: letters.len(), rows });
    }
    letters.pop();
    letters.reverse();
    Ok(letters)
}
