//! A request taken apart: its map, its input as words, and what each lookup finds.

use std::iter;

use crate::catalog::yudit::{Loaded, settings};
use crate::codec::yudit::{Direction, Entry, Map, Section, Unmapped, Width};
use crate::pipeline::Request;

pub(super) struct Conversion {
    pub file: Vec<u8>,
    pub map: Map,
    pub direction: Direction,
    pub unmapped: Unmapped,
    /// The size of a local code.
    pub local: Width,
    /// The sections of this direction. A UMAP has one.
    pub chain: Vec<Section>,
    /// The local codes or the characters of the input.
    pub words: Vec<u32>,
}

/// One pass through the chain.
pub(super) struct Lookup<'a> {
    /// The first word that it reads.
    pub at: usize,
    /// One for each section, up to the first that finds nothing.
    pub searches: Vec<Search<'a>>,
    /// The words that it consumes, or 0 if the word at `at` is unmapped.
    pub consumed: usize,
}

/// One section's part in a lookup.
pub(super) struct Search<'a> {
    pub section: &'a Section,
    /// The input that is left when this section has its turn.
    pub rest: &'a [u32],
    /// The number of the entry that matches.
    pub found: Option<usize>,
}

impl Conversion {
    /// There is none if the map is damaged, or the text is not UTF-8.
    pub fn of(request: &Request) -> Option<Self> {
        let Loaded { file, map } = Loaded::from_options(&request.options).ok()?;
        let direction = request.direction.into();
        let local = map.local_width(direction);
        let words = match direction {
            Direction::Decode => local.split(&request.input),
            Direction::Encode => {
                let text = str::from_utf8(&request.input).ok()?;
                // The command takes a first U+FEFF for a byte-order mark.
                text.strip_prefix('\u{FEFF}').unwrap_or(text).chars().map(u32::from).collect()
            }
        };
        let mut chain = map.sections().into_owned();
        chain.retain(|section| section.direction() == direction);
        let unmapped = settings(&request.options).unmapped;
        Some(Self { file, map, direction, unmapped, local, chain, words })
    }

    pub fn look_up(&self, at: usize) -> Lookup<'_> {
        let mut lookup = Lookup { at, searches: Vec::new(), consumed: 0 };
        for section in &self.chain {
            let rest = &self.words[at + lookup.consumed..];
            let found = section.find(rest.iter().copied());
            lookup.searches.push(Search { section, rest, found });
            let Some(index) = found else { return Lookup { consumed: 0, ..lookup } };
            lookup.consumed += section.entries()[index].consumed();
        }
        lookup
    }

    /// The lookups that the reference makes, including the one at which it stops.
    pub fn lookups(&self) -> impl Iterator<Item = Lookup<'_>> {
        let starting = |at: usize| (at < self.words.len()).then(|| self.look_up(at));
        iter::successors(starting(0), move |last| match last.consumed {
            0 if self.unmapped == Unmapped::Error => None,
            consumed => starting(last.at + consumed.max(1)),
        })
    }

    /// Whether the first section of the other direction would give another result in this search.
    pub fn is_otherwise_in_reverse(&self, search: &Search<'_>) -> bool {
        let sections = self.map.sections();
        let other = sections.iter().find(|section| section.direction() != self.direction);
        let found = other.and_then(|it| Some(&it.entries()[it.find(search.rest.iter().copied())?]));
        found.map(Entry::result) != search.entry().map(Entry::result)
    }

    /// The bytes that stand for `word` in the output, if any can.
    pub fn written(&self, word: u64) -> Option<Vec<u8>> {
        let word = u32::try_from(word).ok()?;
        match self.direction {
            Direction::Decode => char::from_u32(word).map(|c| c.to_string().into_bytes()),
            Direction::Encode => (word <= self.local.max_value())
                .then(|| word.to_be_bytes()[4 - self.local.bytes()..].to_vec()),
        }
    }

    /// The input that reads as `words`, if there is one.
    pub fn input_of(&self, words: &[u32]) -> Option<Vec<u8>> {
        let mut input = Vec::new();
        for &word in words {
            match self.direction {
                Direction::Decode => self.local.put(word, &mut input),
                Direction::Encode => input.extend(char::from_u32(word)?.to_string().bytes()),
            }
        }
        Some(input)
    }

    /// The clause that says what becomes of unmapped input.
    pub fn unmapped_clause(&self) -> &'static str {
        match self.unmapped {
            Unmapped::Error => "unmapped",
            Unmapped::Pass => "unmapped-pass",
            Unmapped::Replace => "unmapped-replace",
            Unmapped::Skip => "unmapped-skip",
        }
    }
}

impl Lookup<'_> {
    /// The words that a lookup which consumes something gives.
    pub fn result(&self) -> Vec<u64> {
        let results: Vec<_> = self.entries().map(Entry::result).collect();
        match results[..] {
            [result @ [_, ..]] => result.iter().copied().map(u64::from).collect(),
            _ => vec![results.iter().filter_map(|r| r.first()).copied().map(u64::from).sum()],
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.searches.iter().filter_map(Search::entry)
    }
}

impl<'a> Search<'a> {
    pub fn entry(&self) -> Option<&'a Entry> {
        self.found.map(|index| &self.section.entries()[index])
    }

    /// How many keys sort before the input that is left, or equal it.
    pub fn place(&self) -> usize {
        self.section.entries().partition_point(|entry| entry.key() <= self.rest)
    }

    /// A key near the input's place, longer than the match, that differs from the input in one word.
    pub fn near_miss(&self) -> Option<&'a Entry> {
        let least = self.entry().map_or(0, |entry| entry.key().len()).max(1);
        let mut near = self.section.entries().iter().skip(self.place().saturating_sub(4)).take(8);
        near.find(|entry| {
            (least + 1..=self.rest.len()).contains(&entry.key().len())
                && iter::zip(entry.key(), self.rest).filter(|(a, b)| a != b).count() == 1
        })
    }

    /// The most words that the input has in common with the start of any key.
    pub fn reach(&self) -> usize {
        let shared =
            |entry: &Entry| iter::zip(entry.key(), self.rest).take_while(|(a, b)| a == b).count();
        let neighbours = self.section.entries().iter().skip(self.place().saturating_sub(1)).take(2);
        neighbours.map(shared).max().unwrap_or(0)
    }
}

/// Whether two neighbouring words form a surrogate pair.
pub(super) fn has_surrogate_pair(words: &[u64]) -> bool {
    words.windows(2).any(|pair| matches!(pair, [0xD800..0xDC00, 0xDC00..0xE000]))
}
