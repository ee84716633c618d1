//! Finds the entries that match the input.

use super::machine::Walk;
use super::nton::{Entry, Section};
use super::reader::big_endian;
use super::{Bug, Bugs};

/// The words that are still to be converted.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Codes { bytes: &'a [u8], width: usize },
    Text(&'a [char]),
}

impl Input<'_> {
    pub fn word(self, index: usize) -> Option<u32> {
        match self {
            Self::Codes { bytes, width } => {
                bytes.get(index * width..(index + 1) * width).map(big_endian)
            }
            Self::Text(text) => text.get(index).map(|&character| character.into()),
        }
    }
}

/// All the sections of one direction.
pub(super) struct Chain<'a> {
    sections: Vec<Section<'a>>,
    pub code_width: usize,
}

impl<'a> Chain<'a> {
    pub fn new(sections: Vec<Section<'a>>, encoding: bool) -> Self {
        let width = |it: &Section| if encoding { it.widths.result } else { it.widths.key };
        Self { code_width: sections.iter().map(width).max().unwrap_or(1), sections }
    }

    pub fn span(&self) -> usize {
        self.sections.iter().map(|section| section.longest).sum()
    }

    pub fn first_words(&self) -> Vec<u32> {
        let entries = self.sections.iter().flat_map(|section| &section.entries);
        entries.filter_map(|entry| entry.key.first().copied()).collect()
    }

    pub fn lookup(&self, input: Input, result: &mut Vec<u64>, bugs: Bugs) -> Option<usize> {
        let consumed = match &self.sections[..] {
            [] => return None,
            [section] => {
                let (entry, consumed) = section.find(input, 0, bugs)?;
                let words = entry.result.iter().map(|&word| u64::from(word));
                result.extend(words.take_while(|&it| it != 0 || !bugs.on(Bug::ResultEndsAtZero)));
                if entry.result.is_empty() && !bugs.on(Bug::EmptyResultIsNothing) {
                    result.push(0);
                }
                consumed
            }
            _ => {
                let (sum, consumed) = self.add_up(input, bugs)?;
                result.push(sum);
                consumed
            }
        };
        if bugs.on(Bug::NoProgressStillMatches) {
            return Some(consumed.max(1));
        }
        (consumed > 0).then_some(consumed)
    }

    fn add_up(&self, input: Input, bugs: Bugs) -> Option<(u64, usize)> {
        let (mut sum, mut position) = (0, 0);
        for section in &self.sections {
            let (entry, consumed) = match section.find(input, position, bugs) {
                Some(found) => found,
                None if position > 0 && bugs.on(Bug::PartOfChainAccepted) => break,
                None => return None,
            };
            position =
                if bugs.on(Bug::ChainPlaceAssigned) { consumed } else { position + consumed };
            let word = if bugs.on(Bug::TermIsLastWord) {
                entry.result.last()
            } else {
                entry.result.first()
            };
            let term = word.map_or(0, |&word| u64::from(word));
            sum = if bugs.on(Bug::TermsJoinedByOr) { sum | term } else { sum + term };
        }
        Some((if bugs.on(Bug::SumIn16Bits) { sum & 0xFFFF } else { sum }, position))
    }
}

impl Section<'_> {
    /// Gives the entry that matches at word `start`, and the number of words that it consumes.
    fn find(&self, input: Input, start: usize, bugs: Bugs) -> Option<(&Entry, usize)> {
        let walk = self.machine.as_ref().map_or(Walk::Undecided, |machine| {
            // One word beyond the longest key decides any match.
            let words = (0..=self.longest).map_while(|index| self.word(input, start + index, bugs));
            machine.walk(words, self.widths.key, bugs)
        });
        let entry = match walk {
            Walk::Matched(number, read) if bugs.on(Bug::WalkedWordsConsumed) => {
                return Some((self.entries.get(number)?, read));
            }
            Walk::Matched(number, _) => self.entries.get(number),
            // A machine leaves out the empty key.
            Walk::Rejected => self.empty_key(bugs),
            Walk::Undecided => self.search(input, start, bugs),
        }?;
        Some((entry, if bugs.on(Bug::WholeKeyConsumed) { entry.key.len() } else { entry.consumed }))
    }

    /// A word of the input, if there is one and a key could hold it.
    fn word(&self, input: Input, index: usize, bugs: Bugs) -> Option<u32> {
        let (word, largest) = (input.word(index)?, u32::MAX >> (32 - 8 * self.widths.key));
        if bugs.on(Bug::InputCutToKeyWidth) {
            return Some(word & largest);
        }
        let fits = if bugs.on(Bug::LargestWordTooWide) { word < largest } else { word <= largest };
        fits.then_some(word)
    }

    fn empty_key(&self, bugs: Bugs) -> Option<&Entry> {
        self.entries.first().filter(|entry| entry.key.is_empty() && !bugs.on(Bug::EmptyKeyIgnored))
    }

    /// Narrows the sorted entries a word at a time, and keeps the last key that was complete.
    fn search(&self, input: Input, start: usize, bugs: Bugs) -> Option<&Entry> {
        let mut best = self.empty_key(bugs);
        let mut range = &self.entries[..];
        for depth in 0.. {
            range = &range[range.partition_point(|entry| entry.key.len() <= depth)..];
            if range.is_empty() {
                break;
            }
            if bugs.on(Bug::MatchLostAtEnd) && depth > 0 && input.word(start + depth).is_none() {
                return None;
            }
            let Some(word) = self.word(input, start + depth, bugs) else { break };
            if word == 0 && bugs.on(Bug::InputEndsAtZero) {
                break;
            }
            range = self.narrow(range, depth, word, bugs);
            if range.is_empty() {
                break;
            }
            let complete = &range[..range.partition_point(|entry| entry.key.len() == depth + 1)];
            let found =
                if bugs.on(Bug::LastEqualKeyWins) { complete.last() } else { complete.first() };
            if found.is_some() || bugs.on(Bug::ShorterMatchForgotten) {
                best = found;
            }
            if found.is_some() && bugs.on(Bug::FirstMatchTaken) {
                break;
            }
        }
        best
    }

    /// Of entries that agree before `depth`, those that have `word` there.
    fn narrow<'e>(&self, range: &'e [Entry], depth: usize, word: u32, bugs: Bugs) -> &'e [Entry] {
        let is_signed = self.widths.key == 1 && bugs.on(Bug::KeyBytesSigned);
        let rank = |word: u32| if is_signed { i64::from(word as i8) } else { i64::from(word) };
        let range = &range[range.partition_point(|entry| rank(entry.key[depth]) < rank(word))..];
        &range[..range.partition_point(|entry| entry.key[depth] == word)]
    }
}
