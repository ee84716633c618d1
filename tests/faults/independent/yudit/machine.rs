//! The optional index of a section, which is walked a nibble at a time.

use super::reader::{Reader, big_endian};
use super::{Bug, Bugs, Result};

const REJECT: u32 = 0;
const MORE: u32 = 1;
const MATCH: u32 = 3;
const NUMBER: u32 = (1 << 30) - 1;

pub(super) struct Machine<'a> {
    cells: &'a [u8],
}

pub(super) enum Walk {
    /// The number of an entry, and how many words were read to find it.
    Matched(usize, usize),
    Rejected,
    /// The words ran out first.
    Undecided,
}

impl<'a> Machine<'a> {
    pub fn read(bytes: &'a [u8], offset: usize, entries: usize) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        reader.position = offset;
        let states = reader.number(4)?;
        let cells = reader.take(states.saturating_mul(64))?;
        let is_valid = |cell: u32| match cell >> 30 {
            REJECT => true,
            MORE => ((cell & NUMBER) as usize) < states,
            MATCH => ((cell & NUMBER) as usize) < entries,
            _ => false,
        };
        if states == 0 || !cells.chunks_exact(4).map(big_endian).all(is_valid) {
            return Err("a state machine is invalid");
        }
        let machine = Self { cells };
        if machine.has_loop(states) {
            return Err("a state machine has a loop");
        }
        Ok(machine)
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        let cells = self.cells[64 * state..][..64].chunks_exact(4).map(big_endian);
        cells.filter(|cell| cell >> 30 == MORE).map(|cell| (cell & NUMBER) as usize)
    }

    /// Removes states that nothing leads to. Any that remain lie on a loop or after one.
    fn has_loop(&self, states: usize) -> bool {
        let mut arrivals = vec![0_usize; states];
        (0..states).flat_map(|state| self.successors(state)).for_each(|next| arrivals[next] += 1);
        let mut free: Vec<_> = (0..states).filter(|&state| arrivals[state] == 0).collect();
        while let Some(state) = free.pop() {
            for next in self.successors(state) {
                arrivals[next] -= 1;
                if arrivals[next] == 0 {
                    free.push(next);
                }
            }
        }
        arrivals.iter().any(|&count| count > 0)
    }

    pub fn walk(&self, words: impl Iterator<Item = u32>, width: usize, bugs: Bugs) -> Walk {
        let mut state = 0;
        for (index, word) in words.enumerate() {
            for place in (0..2 * width).rev() {
                let place = if bugs.on(Bug::LowNibbleFirst) { place ^ 1 } else { place };
                let nibble = (word >> (4 * place)) as usize & 0xF;
                let cell = big_endian(&self.cells[64 * state + 4 * nibble..][..4]);
                let number = (cell & NUMBER) as usize;
                match cell >> 30 {
                    MORE => state = number,
                    MATCH => return Walk::Matched(number, index + 1),
                    _ => return Walk::Rejected,
                }
            }
        }
        Walk::Undecided
    }
}
