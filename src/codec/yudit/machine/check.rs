//! Checks that a state machine finds the same entry as a search does, for every possible input.

use super::build::Prefix;
use super::{Cell, Machine};
use crate::codec::yudit::Section;

impl Machine {
    /// A state and a nibble after which the machine and the entries part ways, if there is one.
    pub(in crate::codec::yudit) fn disagreement(&self, section: &Section) -> Option<(usize, u8)> {
        // The one way that every walk from a state ends, where there is only one.
        let mut fates = vec![None; self.states.len()];
        let fate = |fates: &[Option<Cell>], cell| match cell {
            Cell::More(state) => fates[state as usize],
            ending => Some(ending),
        };
        for state in self.in_order().into_iter().rev() {
            let [first, rest @ ..] = self.states[state].map(|cell| fate(&fates, cell));
            fates[state] = first.filter(|_| rest == [first; 15]);
        }

        let mut unchecked = vec![(0, Prefix::start(section))];
        while let Some((state, prefix)) = unchecked.pop() {
            for (nibble, &cell) in self.states[state].iter().enumerate() {
                let next = prefix.then(nibble, section);
                match (next.longer.is_empty(), cell) {
                    (false, Cell::More(state)) => unchecked.push((state as usize, next)),
                    (true, _) if fate(&fates, cell) == Some(Cell::ending(next.best)) => {}
                    _ => return Some((state, nibble as u8)),
                }
            }
        }
        None
    }
}
