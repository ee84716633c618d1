//! A section of an NtoN map, and the plain search in it.

use std::borrow::Cow;
use std::ops::Range;

use super::{Direction, Entry, Machine, Name, Width};

/// Entries for one direction, sorted by key. The document calls it a code area.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Section {
    pub(super) name: Name,
    pub(crate) comment: Vec<u8>,
    pub(super) direction: Direction,
    pub(crate) key_width: Width,
    pub(crate) result_width: Width,
    /// The size of the KEY_SIZE and SUB_SIZE fields.
    pub(crate) key_size_width: Width,
    pub(crate) result_size_width: Width,
    pub(crate) entries: Vec<Entry>,
    pub(crate) machine: Option<Machine>,
}

/// The sections that one lookup passes through, each with its place in the file.
pub(super) type Chain<'a> = [(usize, Cow<'a, Section>)];

impl Section {
    /// Sorts the entries, and widens the words and the size fields as far as the entries need.
    pub(super) fn new(
        name: Name,
        direction: Direction,
        (key_width, result_width): (Width, Width),
        mut entries: Vec<Entry>,
    ) -> Self {
        // The sort is stable, so of equal keys the one written first wins.
        entries.sort_by(|a, b| a.key().cmp(b.key()));
        let fit = |least: Width, side: fn(&Entry) -> &[u32]| {
            let word = least.max(Width::holding(entries.iter().flat_map(side).copied()));
            let sizes = entries.iter().map(|entry| side(entry).len() * word.bytes());
            (word, Width::holding(sizes.map(|size| size.try_into().unwrap_or(u32::MAX))))
        };
        let (key_width, key_size_width) = fit(key_width, |entry| entry.key());
        let (result_width, result_size_width) = fit(result_width, |entry| entry.result());
        Self {
            name,
            comment: Vec::new(),
            direction,
            key_width,
            result_width,
            key_size_width,
            result_size_width,
            entries,
            machine: None,
        }
    }

    /// A label only.
    pub fn name(&self) -> Name {
        self.name
    }

    /// Free text in no stated encoding.
    pub fn comment(&self) -> &[u8] {
        &self.comment
    }

    /// Which way the entries convert.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The size of a word in a key.
    pub fn key_width(&self) -> Width {
        self.key_width
    }

    /// The size of a word in a result.
    pub fn result_width(&self) -> Width {
        self.result_width
    }

    /// The entries, sorted by key.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// How many states the section's machine has, if there is one. Each takes 64 bytes of the file.
    pub fn machine_states(&self) -> Option<usize> {
        self.machine.as_ref().map(Machine::state_count)
    }

    /// The number of the entry with the longest key that `input` starts with; of equal keys, the
    /// first. No more of `input` is read than could change the answer.
    pub(crate) fn find(&self, input: impl IntoIterator<Item = u32>) -> Option<usize> {
        let mut input = input.into_iter();
        let (mut candidates, mut best) = (0..self.entries.len(), None);
        for depth in 0.. {
            let longer =
                narrow(&self.entries, &candidates, |entry| entry.key().len() > depth, true);
            if longer.start > candidates.start {
                best = Some(candidates.start);
            }
            if longer.is_empty() {
                break;
            }
            let Some(word) = input.next() else { break };
            candidates = narrow(&self.entries, &longer, |entry| entry.key()[depth], word);
        }
        best
    }

    /// The clauses, beyond plain longest match, that a match of this entry rests on.
    pub(crate) fn special_rules(&self, index: usize) -> impl Iterator<Item = &'static str> {
        let entry = &self.entries[index];
        let mut equals = self.entries[index + 1..].iter().take_while(|e| e.key() == entry.key());
        let differs = |e: &Entry| (e.result(), e.consumed) != (entry.result(), entry.consumed);
        [
            (entry.key().is_empty(), "empty-key"),
            (entry.consumed < entry.key().len(), "look-ahead"),
            (entry.result().is_empty(), "empty-result"),
            (equals.any(differs), "equal-keys"),
        ]
        .into_iter()
        .filter_map(|(applies, clause)| applies.then_some(clause))
    }
}

/// The part of `range`, which is sorted by `rank`, where the rank is `wanted`.
pub(super) fn narrow<T, R: Ord>(
    items: &[T],
    range: &Range<usize>,
    rank: impl Fn(&T) -> R,
    wanted: R,
) -> Range<usize> {
    let items = &items[range.clone()];
    range.start + items.partition_point(|item| rank(item) < wanted)
        ..range.start + items.partition_point(|item| rank(item) <= wanted)
}
