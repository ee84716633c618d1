//! Huffman coding (6.7): the tree that a stream starts with, and symbols to and from bits.

use std::sync::OnceLock;

use super::bits::{BitReader, BitWriter, Bits};
use super::reading::{NewWeight, Reading, TreeStart};
use super::steps::under_each;
use super::token::{self, KEYWORD, NEW_7_BIT, NEW_8_BIT, NEW_ROW};
use super::tree::{Change, Tree};
use super::{Charset, Error};
use crate::codec::trace::{Observer, Step};

const LITERAL_WIDTH: u32 = 7;
/// How many first trees one initialization can give.
const TREES: usize = 16;

/// The options of Table 24: which leaves gain weight when they are used.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Updates {
    pub characters: bool,
    pub controls: bool,
}

impl Updates {
    /// Whatever this says, a new character is counted once, and its escape never.
    #[inline]
    fn counts(self, symbol: u16) -> bool {
        if symbol < NEW_7_BIT { self.characters } else { self.controls }
    }
}

/// What decides the leaves that a stream starts with.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    pub charset: Charset,
    pub keywords: bool,
    pub groups: bool,
    pub reading: Reading,
}

impl Usage {
    /// Whether `symbol` gets a leaf (6.7.2).
    pub fn needs(self, symbol: u16) -> bool {
        match symbol {
            NEW_8_BIT => self.has_both_escapes(),
            NEW_ROW => self.charset == Charset::Ucs2,
            KEYWORD => self.keywords,
            _ => true,
        }
    }

    #[inline]
    fn has_both_escapes(self) -> bool {
        self.charset != Charset::Gsm || self.reading.tree_start == TreeStart::BothEscapes
    }

    /// A number below [`TREES`], the same for usages that start with the same leaves.
    #[inline]
    fn index(self) -> usize {
        let choices =
            [self.has_both_escapes(), self.charset == Charset::Ucs2, self.keywords, self.groups];
        choices.into_iter().fold(0, |index, choice| index * 2 + usize::from(choice))
    }
}

/// A Huffman initialization (6.7.1).
#[derive(Debug, Clone)]
pub(crate) struct Initialization {
    pub updates: Updates,
    /// The ID of the character group that `with_groups` is made for, or 0.
    pub group: u32,
    /// Symbols and their weights, lightest first.
    pub without_groups: Vec<(u16, u16)>,
    pub with_groups: Vec<(u16, u16)>,
    /// Built on first use, so that a message costs one copy.
    pub trees: [OnceLock<Box<Tree>>; TREES],
}

impl Initialization {
    pub fn leaves(&self, usage: Usage) -> Vec<(u16, u16)> {
        let all = if usage.groups { &self.with_groups } else { &self.without_groups };
        all.iter().copied().filter(|&(symbol, _)| usage.needs(symbol)).collect()
    }

    #[inline]
    pub fn coder(&self, usage: Usage, observer: &mut impl Observer) -> Coder {
        let tree =
            self.trees[usage.index()].get_or_init(|| Tree::build(&self.leaves(usage)).into());
        if observer.is_watching() {
            for (symbol, weight) in self.leaves(usage) {
                observer.record(|| {
                    Step::new("huffman")
                        .field("initial leaf", token::show(symbol, usage.charset))
                        .field("weight", weight)
                        .field("code", tree.code(symbol))
                        .under("huffman-build")
                        .under("huffman-initial-leaves")
                });
            }
        }
        Coder {
            tree: Tree::clone(tree),
            updates: self.updates,
            charset: usage.charset,
            reading: usage.reading,
        }
    }
}

/// One direction of one stream.
#[derive(Debug)]
pub(crate) struct Coder {
    tree: Tree,
    updates: Updates,
    charset: Charset,
    reading: Reading,
}

impl Coder {
    /// Table 28, for a character of the set or a control symbol that is in the tree.
    #[inline]
    pub fn encode(&mut self, symbol: u16, data: &mut BitWriter, observer: &mut impl Observer) {
        let (bit, mut changes) = (data.position(), Vec::new());
        let mut log = |change| keep(change, &mut changes, observer);
        let (code, literal) = if !self.tree.contains(symbol) {
            let mut escape = self.tree.code(NEW_7_BIT + (symbol >> LITERAL_WIDTH));
            if self.spends_a_bit(escape.width) {
                escape = Bits::new(0u8, 1);
            }
            self.add(symbol, &mut log);
            (escape, Some(symbol & 0x7F))
        } else if self.updates.counts(symbol) {
            (self.tree.code_and_update(symbol, &mut log), None)
        } else {
            (self.tree.code(symbol), None)
        };
        data.write(code);
        if let Some(literal) = literal {
            data.write(Bits::new(literal, LITERAL_WIDTH));
        }
        observer.record(|| self.step(Coded { bit, symbol, code, literal }, &changes));
    }

    /// Table 29.
    #[inline(always)]
    pub fn decode(
        &mut self,
        data: &mut BitReader<'_>,
        observer: &mut impl Observer,
    ) -> Result<u16, Error> {
        let (bit, window) = (data.position(), data.peek());
        let (mut symbol, mut width) = self.tree.symbol(window);
        data.skip(width, "a Huffman code")?;
        let (mut literal, mut changes) = (None, Vec::new());
        let mut log = |change| keep(change, &mut changes, observer);
        if let NEW_7_BIT | NEW_8_BIT = symbol {
            if self.spends_a_bit(width) {
                width = 1;
                if data.read(width, "a Huffman code")? != 0 {
                    return Err(Error::UnknownCode { bit });
                }
            }
            let low = data.read(LITERAL_WIDTH, "a new character")? as u16;
            (symbol, literal) = ((symbol - NEW_7_BIT) << LITERAL_WIDTH | low, Some(low));
            if self.tree.contains(symbol) {
                return Err(Error::RepeatedCharacter { bit, found: symbol as u8 });
            }
            self.add(symbol, &mut log);
        } else if self.updates.counts(symbol) {
            self.tree.update(symbol, &mut log);
        }
        observer.record(|| {
            let code = Bits::new(window.unbounded_shr(64 - width), width);
            self.step(Coded { bit, symbol, code, literal }, &changes)
        });
        Ok(symbol)
    }

    /// Whether an escape whose path has `width` steps is a lone leaf that is written as a 0.
    #[inline(always)]
    fn spends_a_bit(&self, width: u32) -> bool {
        self.reading.tree_start == TreeStart::ZeroBit && width == 0
    }

    #[inline(always)]
    fn add(&mut self, symbol: u16, log: &mut impl FnMut(Change)) {
        self.tree.add(symbol, log);
        if self.reading.new_weight == NewWeight::Two {
            self.count_again(symbol, log);
        }
    }

    #[cold]
    #[inline(never)]
    fn count_again(&mut self, symbol: u16, log: &mut impl FnMut(Change)) {
        self.tree.update(symbol, log);
    }

    fn step(&self, coded: Coded, changes: &[Change]) -> Step {
        let split = coded.literal.map(|_| "split the lightest leaf".to_owned());
        let update: Vec<_> = (split.into_iter())
            .chain(changes.iter().map(|change| match change {
                Change::Rescaled => "rescale".to_owned(),
                Change::Swapped(from, to) => format!("swap {from} with {to}"),
            }))
            .collect();
        let clauses = [
            ("huffman-rescale", changes.contains(&Change::Rescaled)),
            ("huffman-new-character", coded.literal.is_some()),
            ("huffman-code", coded.code.width > 0),
            ("huffman-update", changes.iter().any(|change| *change != Change::Rescaled)),
            ("huffman-options", coded.symbol > NEW_8_BIT),
        ];
        let literal = coded.literal.map(|low| Bits::new(low, LITERAL_WIDTH));
        let step = Step::new("huffman")
            .field("bit", coded.bit)
            .field("symbol", token::show(coded.symbol, self.charset))
            .field("code", coded.code)
            .field("literal", literal.unwrap_or_default())
            .field("weight", self.tree.weight(coded.symbol))
            .field("update", update.join(", "));
        under_each(step, clauses)
    }
}

#[inline(always)]
fn keep(change: Change, changes: &mut Vec<Change>, observer: &impl Observer) {
    if observer.is_watching() {
        changes.push(change);
    }
}

/// A symbol as it is in the data.
#[derive(Debug, Clone, Copy)]
struct Coded {
    bit: u64,
    symbol: u16,
    /// Its own code or, before a literal, that of its escape.
    code: Bits,
    literal: Option<u16>,
}
