//! Making a machine from the entries.

use std::collections::HashMap;
use std::ops::Range;

use super::{Cell, INDEX_BITS, Machine};
use crate::codec::trace::{Observer, Step};
use crate::codec::yudit::section::narrow;
use crate::codec::yudit::{Entry, Section};

/// What the entries say after some nibbles of input.
#[derive(Debug, Clone)]
pub(super) struct Prefix {
    nibbles: usize,
    /// The entries whose keys start with these nibbles and go on.
    pub longer: Range<usize>,
    /// The longest key that the nibbles have completed.
    pub best: Option<u32>,
}

impl Prefix {
    pub fn start(section: &Section) -> Self {
        let all = 0..section.entries.len();
        let longer = narrow(&section.entries, &all, |entry| !entry.key().is_empty(), true);
        Self { nibbles: 0, longer, best: None }
    }

    pub fn then(&self, nibble: usize, section: &Section) -> Self {
        let per_word = 2 * section.key_width.bytes();
        let (word, shift) = (self.nibbles / per_word, 4 * (per_word - 1 - self.nibbles % per_word));
        let nibble_of = |entry: &Entry| (entry.key()[word] >> shift) as usize & 15;
        let matching = narrow(&section.entries, &self.longer, nibble_of, nibble);
        let nibbles = self.nibbles + 1;
        let goes_on = |entry: &Entry| entry.key().len() * per_word > nibbles;
        let longer = narrow(&section.entries, &matching, goes_on, true);
        let completed = (longer.start > matching.start).then_some(matching.start as u32);
        Self { nibbles, longer, best: completed.or(self.best) }
    }

    /// What the state of these nibbles stands for, in a trace.
    fn role(&self, section: &Section) -> String {
        if self.nibbles == 0 {
            return "start".to_owned();
        }
        let key = section.key_width.show(section.entries[self.longer.start].key());
        format!("after {}", &key.replace(' ', "")[..self.nibbles])
    }
}

impl Machine {
    /// The machine for `section`, unless it needs more than `max_states`.
    ///
    /// A match is announced only at the end of a word, because Yudit overlooks one that comes
    /// sooner. The states that wait for that end are shared by all dead ends below one key.
    pub(in crate::codec::yudit) fn build(
        section: &Section,
        max_states: usize,
        observer: &mut impl Observer,
    ) -> Option<Self> {
        let max_states = max_states.min(1 << INDEX_BITS);
        let per_word = 2 * section.key_width.bytes();
        let mut states = Vec::new();
        let add = |states: &mut Vec<[Cell; 16]>, fill| {
            (states.len() < max_states).then(|| {
                states.push([fill; 16]);
                states.len() as u32 - 1
            })
        };
        let mut waiting = HashMap::new();
        let mut unfilled = vec![(add(&mut states, Cell::Reject)?, Prefix::start(section))];
        while let Some((state, prefix)) = unfilled.pop() {
            for nibble in 0..16 {
                let next = prefix.then(nibble, section);
                let mut cell = Cell::ending(next.best);
                if !next.longer.is_empty() {
                    let state = add(&mut states, Cell::Reject)?;
                    cell = Cell::More(state);
                    unfilled.push((state, next));
                } else if let Some(entry) = next.best {
                    for wait in 0..next.nibbles.next_multiple_of(per_word) - next.nibbles {
                        let state = match waiting.get(&(entry, wait)) {
                            Some(&state) => state,
                            None => {
                                let state = add(&mut states, cell)?;
                                let role = || format!("waits to announce entry {entry}");
                                observer.record(|| step(section, state, role(), [cell; 16]));
                                state
                            }
                        };
                        waiting.insert((entry, wait), state);
                        cell = Cell::More(state);
                    }
                }
                states[state as usize][nibble] = cell;
            }
            observer.record(|| step(section, state, prefix.role(section), states[state as usize]));
        }
        Some(Self { states })
    }
}

fn step(section: &Section, state: u32, role: String, cells: [Cell; 16]) -> Step {
    Step::new("machine")
        .under("machine-cells")
        .under("machine-match")
        .field("direction", section.direction)
        .field("state", state)
        .field("role", role)
        .field("cells", cells.map(|cell| cell.to_string()).join(" "))
}
