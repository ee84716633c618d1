//! The model of a section's state machine.

use crate::pipeline::model::{BitSource, Field, Id, Run, Units, Words};

const PLACE: Id = "machine-place";
const CELLS: Id = "machine-cells";

/// Where a walk ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Walk {
    Reject,
    /// The input ran out first.
    More,
    /// The entry's number, and how many bytes were read.
    Match(i64, i64),
}

#[derive(Clone)]
pub(super) struct Machine<'a> {
    /// At the section's data area.
    pub data: BitSource<'a>,
    pub offset: i64,
}

impl Machine<'_> {
    pub fn walk(&self, run: &mut Run<'_>, words: &[i64], word_size: i64) -> Option<Walk> {
        const ORIGINS: [Words; 2] = ["counts from the start of the file", "counts words"];
        let mut states = self.data.clone();
        let (start, offset) =
            (states.offset(), run.number(PLACE, "the machine's offset", 16, self.offset));
        let others = [offset, start + 4 * offset];
        states.seek(run.among(PLACE, "STATE_MACHINE", start + offset, &ORIGINS, others))?;
        let [count] = run.read(&mut states, [Field::new(PLACE, "the number of states", 32)])?;
        let state_size = run.number(PLACE, "the size of a state", 7, 64);
        let mut state = run.number(CELLS, "the first state", 1, 0);
        for (fed, nibble) in (0..).zip(nibbles(run, words, word_size)) {
            run.require(CELLS, "the test for a known state", count - state, state < count);
            let mut source = states.clone();
            source.skip(state.checked_mul(state_size)? + 4 * nibble)?;
            let [cell] = run.read(&mut source, [Field::new(CELLS, "a cell", 32)])?;
            let kind = run.entry(CELLS, "the kind of a cell", 2, cell >> 30, cell >> 30);
            let number = run.number(CELLS, "the number in a cell", 30, cell & 0x3FFF_FFFF);
            match kind {
                1 => {
                    let what = "the test that a step in this direction is allowed";
                    run.require(CELLS, what, (number - state).signum(), true);
                    state = run.number(CELLS, "the next state", 30, number);
                }
                3 => {
                    let entry = run.number("machine-match", "the entry that is found", 30, number);
                    return Some(Walk::Match(entry, fed / 2 + 1));
                }
                _ => return Some(Walk::Reject),
            }
        }
        let ways = &["finds nothing"];
        Some(run.among(
            "machine-match",
            "a walk to the input's end",
            Walk::More,
            ways,
            [Walk::Reject],
        ))
    }
}

fn nibbles(run: &mut Run<'_>, words: &[i64], word_size: i64) -> Units {
    let mut all = Vec::new();
    for word in words {
        let mut bytes = Vec::from_iter((0..word_size).rev().map(|byte| word >> (8 * byte) & 0xFF));
        run.list(CELLS, "the list of a word's bytes that are fed", &mut bytes);
        for byte in bytes {
            let byte = run.number(CELLS, "each byte that is fed", 8, byte);
            all.extend([byte >> 4, byte].map(|it| run.number(CELLS, "each nibble", 4, it & 15)));
        }
    }
    all
}
