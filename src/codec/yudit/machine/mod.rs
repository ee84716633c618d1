//! The optional state machine, which finds a section's entries a nibble at a time.

mod build;
mod check;

use std::fmt;

use super::cursor::{Cursor, TRACED};
use super::word::big_endian;
use super::{Error, Width};
use crate::codec::trace::{Observer, Step};

/// A second way to find what [`Section::find`](super::Section::find) finds, except for an empty
/// key. Conversions go by the entries, and never depend on it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Machine {
    /// At least one state, every index in range, and no loop.
    states: Vec<[Cell; 16]>,
}

/// Where a walk through a [`Machine`] ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Walk {
    /// No key matches.
    Reject,
    /// The input ran out first. The machine does not remember a shorter key that it has passed.
    More,
    /// The entry with this number matches.
    Match(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cell {
    Reject,
    More(u32),
    Match(u32),
}

const INDEX_BITS: u32 = 30;

impl Machine {
    pub(super) const STATE_BYTES: usize = 64;

    /// How many states there are. Each takes 64 bytes of the file.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// Whether a cell leads to a state with a lower number than its own.
    #[cfg(feature = "harness")]
    pub fn steps_back(&self) -> bool {
        let mut states = (0..).zip(&self.states);
        states.any(|(own, cells)| {
            cells.iter().any(|it| matches!(*it, Cell::More(next) if next < own))
        })
    }

    /// Feeds the machine `input`, which is big-endian words of the section's key width.
    pub fn walk(&self, input: impl IntoIterator<Item = u8>) -> Walk {
        let mut state = 0;
        for nibble in input.into_iter().flat_map(|byte| [byte >> 4, byte & 15]) {
            match self.states[state][usize::from(nibble)] {
                Cell::Reject => return Walk::Reject,
                Cell::More(next) => state = next as usize,
                Cell::Match(entry) => return Walk::Match(entry as usize),
            }
        }
        Walk::More
    }

    /// `room` is how many bytes the file can still hold for machines.
    pub(super) fn read(
        mut cursor: Cursor<'_>,
        entries: u32,
        room: &mut usize,
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        let count = cursor.number("the STATE_MACHINE's size", Width::Bits32)?;
        let refuse = |found| Error::BadMachine { offset: count.offset, found };
        if count.value == 0 {
            return Err(refuse("has no states"));
        }
        let start = cursor.at();
        let bytes = cursor.announced(count, u64::from(count.value) * Self::STATE_BYTES as u64)?;
        *room = room.checked_sub(bytes.len()).ok_or_else(|| refuse("overlaps another"))?;

        let mut machine = Self { states: vec![[Cell::Reject; 16]; count.value as usize] };
        let cells = machine.states.as_flattened_mut().iter_mut();
        for (index, (cell, found)) in cells.zip(bytes.chunks_exact(4).map(big_endian)).enumerate() {
            let offset = (start + 4 * index) as u64;
            *cell = Cell::parse(found, count.value, entries)
                .map_err(|expected| Error::BadCell { offset, found, expected })?;
        }
        if machine.in_order().len() < machine.states.len() {
            return Err(refuse("has a loop"));
        }
        for (number, state) in machine.states.iter().enumerate().filter(|_| count.value <= TRACED) {
            observer.record(|| {
                Step::new("state")
                    .under("machine-cells")
                    .field("byte", start + number * Self::STATE_BYTES)
                    .field("state", number)
                    .field("cells", state.map(|cell| cell.to_string()).join(" "))
            });
        }
        Ok(machine)
    }

    pub(super) fn write(&self, file: &mut Vec<u8>) {
        Width::Bits32.put(self.states.len() as u32, file);
        file.extend(self.states.as_flattened().iter().flat_map(|cell| cell.bits().to_be_bytes()));
    }

    /// The states, each before all that it leads to. Those in or behind a loop are missing.
    fn in_order(&self) -> Vec<usize> {
        let successors = |state: usize| {
            self.states[state].iter().filter_map(|cell| match cell {
                Cell::More(next) => Some(*next as usize),
                Cell::Reject | Cell::Match(_) => None,
            })
        };
        let all = 0..self.states.len();
        let mut ways_in = vec![0_usize; all.len()];
        all.clone().flat_map(successors).for_each(|next| ways_in[next] += 1);
        let mut order: Vec<usize> = all.filter(|&state| ways_in[state] == 0).collect();
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            for next in successors(state) {
                ways_in[next] -= 1;
                if ways_in[next] == 0 {
                    order.push(next);
                }
            }
            done += 1;
        }
        order
    }
}

impl Cell {
    /// The cell, or what it should have been.
    fn parse(bits: u32, states: u32, entries: u32) -> Result<Self, String> {
        let index = bits & ((1 << INDEX_BITS) - 1);
        match bits >> INDEX_BITS {
            0 => Ok(Self::Reject),
            1 if index < states => Ok(Self::More(index)),
            1 => Err(format!("a state below {states}")),
            3 if index < entries => Ok(Self::Match(index)),
            3 => Err(format!("an entry below {entries}")),
            _ => Err("0, 1 or 3 in its top two bits".to_owned()),
        }
    }

    fn bits(self) -> u32 {
        match self {
            Self::Reject => 0,
            Self::More(state) => 1 << INDEX_BITS | state,
            Self::Match(entry) => 3 << INDEX_BITS | entry,
        }
    }

    fn ending(entry: Option<u32>) -> Self {
        entry.map_or(Self::Reject, Self::Match)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reject => f.write_str("."),
            Self::More(state) => write!(f, "s{state}"),
            Self::Match(entry) => write!(f, "e{entry}"),
        }
    }
}

impl fmt::Display for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reject => f.write_str("reject"),
            Self::More => f.write_str("more"),
            Self::Match(entry) => write!(f, "entry {entry}"),
        }
    }
}
