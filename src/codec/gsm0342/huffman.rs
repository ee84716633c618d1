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
    /// give the root a width of 1 in `Tree::code` and `Tree::symbol`.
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
    pub tree: Tree,
    updates: Updates,
    charset: Charset,
}

impl Coder {
    /// Table 28, for a character of the set or a control symbol that is in the tree.
    #[inline]
    pub fn encode(&mut self, symbol: u16, data: &mut BitWriter, observer: &mut impl Observer) {
        let (code, literal) = match self.tree.contains(symbol) {
            true => (self.tree.code(symbol), None),
            false => (self.tree.code(NEW_7_BIT + (symbol >> LITERAL_WIDTH)), Some(symbol & 0x7F)),
        };
        let bit = data.position();
        data.write(code);
        if let Some(literal) = literal {
            data.write(Bits::new(literal, LITERAL_WIDTH));
        }
        self.count(Coded { bit, symbol, code, literal }, observer);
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
        let mut literal = None;
        if let NEW_7_BIT | NEW_8_BIT = symbol {
            let low = data.read(LITERAL_WIDTH, "a new character")? as u16;
            (symbol, literal) = ((symbol - NEW_7_BIT) << LITERAL_WIDTH | low, Some(low));
            if self.tree.contains(symbol) {
                return Err(Error::RepeatedCharacter { bit, found: symbol as u8 });
            }
        }
        let code = Bits::new(window.unbounded_shr(64 - width), width);
        self.count(Coded { bit, symbol, code, literal }, observer);
        Ok(symbol)
    }

    /// A new character is counted once, whatever the options, and its escape never.
    #[inline(always)]
    fn count(&mut self, coded: Coded, observer: &mut impl Observer) {
        let Coded { symbol, literal, .. } = coded;
        let mut changes = Vec::new();
        let mut log = |change| {
            if observer.is_watching() {
                changes.push(change);
            }
        };
        let Updates { characters, controls } = self.updates;
        if literal.is_some() {
            self.tree.add(symbol, &mut log);
        } else if (characters & (symbol < NEW_7_BIT)) | (controls & (symbol >= NEW_7_BIT)) {
            self.tree.update(symbol, &mut log);
        }
        observer.record(|| self.step(coded, &changes));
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

/// A symbol as it is in the data.
#[derive(Debug, Clone, Copy)]
struct Coded {
    bit: u64,
    symbol: u16,
    /// Its own code or, before a literal, that of its escape.
    code: Bits,
    literal: Option<u16>,
}
