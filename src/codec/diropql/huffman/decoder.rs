//! Decoding by walking the tree: a bit at a time, or by a table of the walks that bytes make.

use super::{Bits, Codebook};
use crate::codec::diropql::{Error, excerpt};
use crate::codec::trace::{Observer, Step};

/// The table pays for its making from about this many bytes for each inner node.
const BYTES_PER_NODE: usize = 512;
/// How many bytes are read between looks at the number of symbols.
const BLOCK: usize = 4096;

#[derive(Clone, Copy)]
enum Branch {
    Missing,
    Inner(u16),
    Leaf(u16),
}

/// The inner nodes of a codebook's tree, the root first.
pub(crate) struct Decoder(Vec<[Branch; 2]>);

/// Where the eight bits of a byte lead from some node.
#[derive(Clone, Copy, Default)]
struct Walk {
    symbols: [u16; 8],
    count: u8,
    end: u16,
}

/// How far decoding has come.
#[derive(Default)]
pub(crate) struct Progress {
    symbols: Vec<u16>,
    node: u16,
    position: u64,
}

impl Decoder {
    pub fn new(codebook: &Codebook) -> Self {
        let mut nodes = vec![[Branch::Missing; 2]];
        for (symbol, codeword) in codebook.codewords() {
            let mut node = 0;
            for bit in codeword.iter().take(usize::from(codeword.length) - 1).map(usize::from) {
                node = match nodes[node][bit] {
                    Branch::Inner(inner) => inner.into(),
                    _ => {
                        nodes[node][bit] = Branch::Inner(nodes.len() as u16);
                        nodes.push([Branch::Missing; 2]);
                        nodes.len() - 1
                    }
                };
            }
            nodes[node][(codeword.value & 1) as usize] = Branch::Leaf(symbol);
        }
        Self(nodes)
    }

    /// Decodes `bits`, but may stop early once it has more than `enough` symbols.
    pub fn read(
        &self,
        bits: &Bits,
        enough: usize,
        observer: &mut impl Observer,
    ) -> Result<Vec<u16>, Error> {
        let is_long = bits.as_bytes().len() >= BYTES_PER_NODE * self.0.len();
        let progress = if is_long && !observer.is_watching() {
            self.by_bytes(bits, enough)
        } else {
            Progress::default()
        };
        self.by_bits(progress, bits, enough, observer)
    }

    /// Decodes the whole bytes, if the tree is full and so no bit can be wrong.
    pub fn by_bytes(&self, bits: &Bits, enough: usize) -> Progress {
        let mut progress = Progress::default();
        let Some(table) = self.walks() else { return progress };
        let mut buffer = vec![0; 8 * BLOCK];
        for block in bits.as_bytes()[..(bits.len() / 8) as usize].chunks(BLOCK) {
            let (mut filled, mut node) = (0, progress.node);
            for &byte in block {
                let walk = &table[usize::from(node) << 8 | usize::from(byte)];
                buffer[filled..filled + 8].copy_from_slice(&walk.symbols);
                filled += usize::from(walk.count);
                node = walk.end;
            }
            progress.symbols.extend_from_slice(&buffer[..filled]);
            progress.node = node;
            progress.position += 8 * block.len() as u64;
            if progress.symbols.len() > enough {
                break;
            }
        }
        progress
    }

    fn walks(&self) -> Option<Vec<Walk>> {
        let walk = |start: usize, byte: u8| {
            let mut walk = Walk { end: start as u16, ..Walk::default() };
            for place in (0..8).rev() {
                walk.end = match self.0[usize::from(walk.end)][usize::from(byte >> place & 1)] {
                    Branch::Missing => return None,
                    Branch::Inner(inner) => inner,
                    Branch::Leaf(symbol) => {
                        walk.symbols[usize::from(walk.count)] = symbol;
                        walk.count += 1;
                        0
                    }
                };
            }
            Some(walk)
        };
        (0..self.0.len() << 8).map(|entry| walk(entry >> 8, entry as u8)).collect()
    }

    /// The annex's decoder. From the start it is the twin of [`Decoder::by_bytes`].
    pub fn by_bits(
        &self,
        Progress { mut symbols, mut node, position }: Progress,
        bits: &Bits,
        enough: usize,
        observer: &mut impl Observer,
    ) -> Result<Vec<u16>, Error> {
        let mut start = position - self.depth(node);
        for position in position..bits.len() {
            if symbols.len() > enough {
                break;
            }
            match self.0[usize::from(node)][usize::from(bits.get(position))] {
                Branch::Missing => return Err(Error::UnassignedCode { position }),
                Branch::Inner(inner) => node = inner,
                Branch::Leaf(symbol) => {
                    observer.record(|| {
                        let codeword = (start..=position).map(|at| u8::from(bits.get(at)));
                        Step::new("huffman")
                            .field("last bit", position)
                            .field("codeword", excerpt::joined(codeword, ""))
                            .field("value", symbol)
                            .under("huffman-decode")
                    });
                    symbols.push(symbol);
                    (node, start) = (0, position + 1);
                }
            }
        }
        if node != 0 && symbols.len() <= enough {
            return Err(Error::LeftoverBits { position: start });
        }
        Ok(symbols)
    }

    fn depth(&self, node: u16) -> u64 {
        let parent = |&child: &u16| {
            let leads_there = |branch: &Branch| matches!(*branch, Branch::Inner(to) if to == child);
            self.0.iter().position(|node| node.iter().any(leads_there)).map(|at| at as u16)
        };
        std::iter::successors(Some(node), parent).count() as u64 - 1
    }
}
