//! Folds commands into blocks, with every jump resolved.

use std::collections::BTreeMap;
use std::ops::Range;

use super::CELLS;
use super::change::Change;
use crate::codec::diropql::Error;

/// Nothing jumps back to a point outside all loops, so a long program is folded and run in
/// batches that end at such a point, after this many blocks.
const BATCH: usize = 64;
const OUTSIDE: u32 = u32::MAX;

/// Any `l`, `r`, `i` and `d`, and the command that ends them.
#[derive(Debug, Clone)]
pub(super) struct Block {
    /// The steps it takes, not counting the passes through a simple loop.
    pub steps: u32,
    /// Its part of [`Folded::effects`].
    pub effects: Range<u32>,
    /// Where it leaves the pointer.
    pub shift: Distance,
    pub ending: Ending,
    /// The block after the other end of a loop, or the index of a simple loop.
    pub target: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Open,
    Close,
    SimpleLoop,
    Print,
    EndOfProgram,
}

/// A number of cells to the right, or if negative to the left, the shorter way round the tape.
pub(super) type Distance = i16;

/// A change to the cell at some distance from where a block or a pass begins.
pub(super) type Effect = (Distance, Change);

/// A loop that only changes cells and ends each pass where it began, or that only moves.
#[derive(Debug, Clone)]
pub(super) struct SimpleLoop {
    /// The steps of one pass, the `q` included.
    pub steps: u32,
    /// How far each pass moves.
    pub stride: Distance,
    /// What a pass does to the cell that the loop tests.
    pub counter: Change,
    /// Its part of [`Folded::effects`], with one effect for each other cell.
    pub effects: Range<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Folded {
    pub blocks: Vec<Block>,
    pub loops: Vec<SimpleLoop>,
    effects: Vec<Effect>,
}

/// Folds a batch of blocks from the start of `rest`, whose loops must be matched.
pub(super) fn fold(rest: &mut &[u8]) -> Result<Folded, Error> {
    let mut folded = Folded::default();
    // An open loop's target is the loop around it until it closes, which makes a stack.
    let mut innermost = OUTSIDE;
    while !rest.is_empty() && (folded.blocks.len() < BATCH || innermost != OUTSIDE) {
        let mut block = folded.take_block(rest)?;
        let here = folded.blocks.len() as u32;
        match block.ending {
            Ending::Open => block.target = std::mem::replace(&mut innermost, here),
            Ending::Close => {
                let open = innermost as usize;
                block.target = innermost + 1;
                innermost = std::mem::replace(&mut folded.blocks[open].target, here + 1);
                if block.target == here && (block.shift == 0 || block.effects.is_empty()) {
                    folded.blocks[open].ending = Ending::SimpleLoop;
                    folded.blocks[open].target = folded.add_simple_loop(block)?;
                    continue;
                }
            }
            _ => {}
        }
        push(&mut folded.blocks, block)?;
    }
    Ok(folded)
}

impl Folded {
    fn take_block(&mut self, rest: &mut &[u8]) -> Result<Block, Error> {
        const HALF: Distance = CELLS as Distance / 2;
        let (before, start) = (rest.len(), self.effects.len() as u32);
        let (mut shift, mut change) = (0, Change::NONE);
        let ending = loop {
            let command = rest.split_off_first();
            if let Some(&command @ (b'i' | b'd')) = command {
                change = change.then(command);
                continue;
            }
            if change != Change::NONE {
                push(&mut self.effects, (shift, std::mem::replace(&mut change, Change::NONE)))?;
            }
            match command {
                Some(b'r') => shift = if shift == HALF { 1 - HALF } else { shift + 1 },
                Some(b'l') => shift = if shift == 1 - HALF { HALF } else { shift - 1 },
                Some(b'p') => break Ending::Open,
                Some(b'q') => break Ending::Close,
                Some(_) => break Ending::Print,
                None => break Ending::EndOfProgram,
            }
        };
        let (steps, effects) = ((before - rest.len()) as u32, start..self.effects.len() as u32);
        Ok(Block { steps, effects, shift, ending, target: 0 })
    }

    /// `body` is the last block taken, and the whole of its loop. Returns the loop's index.
    fn add_simple_loop(&mut self, body: Block) -> Result<u32, Error> {
        let mut changes = BTreeMap::new();
        for (distance, next) in self.effects.drain(body.effects.start as usize..) {
            let change = changes.entry(distance).or_insert(Change::NONE);
            *change = change.followed_by(next);
        }
        let counter = changes.remove(&0).unwrap_or(Change::NONE);
        self.effects.extend(changes);
        let effects = body.effects.start..self.effects.len() as u32;
        let simple = SimpleLoop { steps: body.steps, stride: body.shift, counter, effects };
        push(&mut self.loops, simple)?;
        Ok(self.loops.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn effects(&self, part: &Range<u32>) -> &[Effect] {
        &self.effects[part.start as usize..part.end as usize]
    }

    /// How many commands come before the block at `index`.
    pub fn commands_before(&self, index: usize) -> usize {
        let commands = |block: &Block| match block.ending {
            Ending::SimpleLoop => block.steps + self.loops[block.target as usize].steps,
            _ => block.steps,
        };
        self.blocks[..index].iter().map(|block| commands(block) as usize).sum()
    }
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Error> {
    list.try_reserve(1).map_err(|_| Error::OutOfMemory { purpose: "the folded program" })?;
    list.push(item);
    Ok(())
}
