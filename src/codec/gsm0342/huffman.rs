//! Huffman coding (6.7): the tree that a stream starts with, and symbols to and from bits.

use std::sync::OnceLock;

use super::bits::{BitReader, BitWriter, Bits};
use super::token::{self, KEYWORD, NEW_7_BIT, NEW_8_BIT, NEW_ROW};
use super::tree::{Change, Tree};
use super::{Charset, Error};
use crate::codec::trace::{Observer, Step};

const LITERAL_WIDTH: u32 = 7;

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
}

impl Usage {
    /// Whether `symbol` gets a leaf (6.7.2).
    ///
    /// This is reading T3. It leaves header 78 with the one leaf 256, whose code is empty. For the
    /// rival in which 257 stays, remove its arm. For the rival in which a lone leaf costs a bit,
    /// have `Coder` write and skip a 0 before the first symbol of such a stream.
    fn needs(self, symbol: u16) -> bool {
        match symbol {
            NEW_8_BIT => self.charset != Charset::Gsm,
            NEW_ROW => self.charset == Charset::Ucs2,
            KEYWORD => self.keywords,
            _ => true,
        }
    }

    #[inline]
    fn index(self) -> usize {
        self.charset as usize * 4 + usize::from(self.keywords) * 2 + usize::from(self.groups)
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
    pub trees: [OnceLock<Box<Tree>>; Charset::ALL.len() * 4],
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
                });
            }
        }
        Coder { tree: Tree::clone(tree), updates: self.updates, charset: usage.charset }
    }
}

/// One direction of one stream.
#[derive(Debug)]
pub(crate) struct Coder {
    tree: Tree,
    updates: Updates,
    charset: Charset,
}

impl Coder {
    /// Table 28, for a character of the set or a control symbol that is in the tree.
    #[inline]
    pub fn encode(&mut self, symbol: u16, data: &mut BitWriter, observer: &mut impl Observer) {
        let (bit, mut changes) = (data.position(), Vec::new());
        let mut log = |change| keep(change, &mut changes, observer);
        let (code, literal) = if !self.tree.contains(symbol) {
            let escape = self.tree.code(NEW_7_BIT + (symbol >> LITERAL_WIDTH));
            self.tree.add(symbol, &mut log);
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
        let (mut symbol, width) = self.tree.symbol(window);
        data.skip(width, "a Huffman code")?;
        let (mut literal, mut changes) = (None, Vec::new());
        let mut log = |change| keep(change, &mut changes, observer);
        if let NEW_7_BIT | NEW_8_BIT = symbol {
            let low = data.read(LITERAL_WIDTH, "a new character")? as u16;
            (symbol, literal) = ((symbol - NEW_7_BIT) << LITERAL_WIDTH | low, Some(low));
            if self.tree.contains(symbol) {
                return Err(Error::RepeatedCharacter { bit, found: symbol as u8 });
            }
            self.tree.add(symbol, &mut log);
        } else if self.updates.counts(symbol) {
            self.tree.update(symbol, &mut log);
        }
        observer.record(|| {
            let code = Bits::new(window.unbounded_shr(64 - width), width);
            self.step(Coded { bit, symbol, code, literal }, &changes)
        });
        Ok(symbol)
    }

    fn step(&self, coded: Coded, changes: &[Change]) -> Step {
        let (mut update, mut clause) = (Vec::new(), "huffman-code");
        for change in changes {
            update.push(match change {
                Change::Rescaled => "rescale".to_owned(),
                Change::Swapped(from, to) => format!("swap {from} with {to}"),
            });
        }
        if coded.literal.is_some() {
            update.insert(0, "split the lightest leaf".to_owned());
            clause = "huffman-new-character";
        }
        if changes.contains(&Change::Rescaled) {
            clause = "huffman-rescale";
        }
        let literal = coded.literal.map(|low| Bits::new(low, LITERAL_WIDTH));
        Step::new("huffman")
            .field("bit", coded.bit)
            .field("symbol", token::show(coded.symbol, self.charset))
            .field("code", coded.code)
            .field("literal", literal.unwrap_or_default())
            .field("weight", self.tree.weight(coded.symbol))
            .field("update", update.join(", "))
            .under(clause)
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
