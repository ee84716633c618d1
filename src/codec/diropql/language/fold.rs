//! Prepares a program for the fast interpreter by *folding* it: runs of commands become blocks that
//! are carried out at once, and the target of every jump is worked out in advance.

use super::change::Change;
use super::steady::SteadyPass;
use super::tape::{Distance, Effect, combined, further};

/// Nothing jumps back to a point outside all loops, so a long program is folded and run in
/// batches that end at such a point, after this many blocks.
const BATCH: usize = 64;
/// A block takes eight times the memory that single steps need for a command, so a loop of more
/// blocks than this is not folded.
const MOST_BLOCKS: usize = 1 << 20;
const OUTSIDE: u32 = u32::MAX;

/// Commands that change at most one cell and move the pointer, and then their ending.
#[derive(Debug, Clone)]
pub(super) struct Block {
    pub effect: Option<Effect>,
    /// Where it leaves the pointer.
    pub shift: Distance,
    pub ending: Ending,
    /// Whether the ending does nothing when the cell is not zero, and when it is.
    pub idle: [bool; 2],
    /// The block after the other end of a loop.
    pub target: u32,
    /// How many commands a jump goes back, or if negative forward.
    pub back: i32,
    /// How many commands of the batch come before it.
    start: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Open,
    Close,
    /// The `q` of a loop that has a steady pass, with its index.
    SteadyClose(u32),
    /// A whole loop, with its index.
    SimpleLoop(u32),
    Print,
    Nothing,
}

/// A loop that only changes cells and ends each pass where it began, or that only moves.
#[derive(Debug, Clone)]
pub(super) struct SimpleLoop {
    /// The steps of one pass, the `q` included.
    pub steps: u32,
    /// How far each pass moves.
    pub stride: Distance,
    /// What a pass does to the cell that the loop tests.
    pub counter: Change,
    /// One for each other cell.
    pub effects: Box<[Effect]>,
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    pub blocks: Vec<Block>,
    pub loops: Vec<SimpleLoop>,
    pub passes: Vec<SteadyPass>,
    /// How many commands it holds.
    pub length: usize,
}

impl Batch {
    /// Folds from the start of `commands`, whose loops must be matched, unless one is too large.
    ///
    /// Each loop that is searched for a steady pass takes one of `searches`.
    pub fn fold(commands: &[u8], searches: &mut u32) -> Option<Self> {
        let (mut batch, mut folded_away) = (Self::default(), 0);
        // An open loop's target is the loop around it until it closes, which makes a stack.
        let mut innermost = OUTSIDE;
        while batch.length < commands.len() && (batch.blocks.len() < BATCH || innermost != OUTSIDE)
        {
            let here = batch.blocks.len();
            if here + folded_away > MOST_BLOCKS {
                return None;
            }
            match batch.push_block(commands) {
                Ending::Open => {
                    batch.blocks[here].target = std::mem::replace(&mut innermost, here as u32);
                }
                Ending::Close => {
                    let open = innermost as usize;
                    innermost = batch.blocks[open].target;
                    batch.close(open, searches);
                    folded_away += here + 1 - batch.blocks.len();
                }
                _ => {}
            }
        }
        Some(batch)
    }

    /// How many commands come before the block at `index`, or before the end.
    pub fn commands_before(&self, index: usize) -> usize {
        self.blocks.get(index).map_or(self.length, |block| block.start as usize)
    }

    fn push_block(&mut self, commands: &[u8]) -> Ending {
        let mut rest = &commands[self.length..];
        let distance = take_moves(&mut rest, 0);
        let mut change = Change::NONE;
        while let [command @ (b'i' | b'd'), after @ ..] = rest {
            (change, rest) = (change.then(*command), after);
        }
        let shift = take_moves(&mut rest, distance);
        let (ending, idle) = match rest.first() {
            Some(b'p') => (Ending::Open, [true, false]),
            Some(b'q') => (Ending::Close, [false, true]),
            Some(b'o') => (Ending::Print, [false, false]),
            _ => (Ending::Nothing, [true, true]),
        };
        let effect = (change != Change::NONE).then_some((distance, change));
        let start = self.length as u32;
        self.blocks.push(Block { effect, shift, ending, idle, target: 0, back: 0, start });
        self.length = commands.len() - rest.len() + usize::from(ending != Ending::Nothing);
        ending
    }

    /// Joins the last block to the one that opens its loop.
    fn close(&mut self, open: usize, searches: &mut u32) {
        let (steps, close) = (self.length - self.commands_before(open + 1), self.blocks.len() - 1);
        if let Some(simple) = SimpleLoop::of(&self.blocks[open + 1..], steps as u32) {
            self.blocks.truncate(open + 1);
            let block = &mut self.blocks[open];
            (block.ending, block.idle) = (Ending::SimpleLoop(self.loops.len() as u32), [false; 2]);
            self.loops.push(simple);
            return;
        }
        for (from, to, back) in [(open, close, -(steps as i32)), (close, open, steps as i32)] {
            (self.blocks[from].target, self.blocks[from].back) = (to as u32 + 1, back);
        }
        let Some(left) = searches.checked_sub(1) else { return };
        *searches = left;
        if let Some(pass) = SteadyPass::find(self, open + 1) {
            self.blocks[close].ending = Ending::SteadyClose(self.passes.len() as u32);
            self.passes.push(pass);
        }
    }
}

#[cfg(test)]
impl Batch {
    /// The batch begins after `before` commands.
    pub fn report(&self, before: usize, observer: &mut impl crate::codec::trace::Observer) {
        for (index, block) in self.blocks.iter().enumerate() {
            let (kind, parts) = match block.ending {
                Ending::SimpleLoop(number) => {
                    let simple = &self.loops[number as usize];
                    let kind = if simple.stride == 0 { "a product" } else { "a search" };
                    (kind, format!("{simple:?}"))
                }
                Ending::SteadyClose(number) => {
                    ("steady passes", format!("{:?}", self.passes[number as usize]))
                }
                Ending::Close => ("jumps", String::new()),
                _ => continue,
            };
            observer.record(|| {
                crate::codec::trace::Step::new("fold")
                    .field("q", before + self.commands_before(index + 1) - 1)
                    .field("taken as", kind)
                    .field("parts", parts)
            });
        }
    }
}

impl SimpleLoop {
    fn of(body: &[Block], steps: u32) -> Option<Self> {
        if !body.iter().rev().skip(1).all(|block| block.ending == Ending::Nothing) {
            return None;
        }
        let mut stride = 0;
        let mut changes = combined(body.iter().filter_map(|block| {
            let effect = block.effect.map(|(away, change)| (further(stride, away), change));
            stride = further(stride, block.shift);
            effect
        }));
        (stride == 0 || changes.is_empty()).then(|| {
            let counter = changes.remove(&0).unwrap_or(Change::NONE);
            Self { steps, stride, counter, effects: changes.into_iter().collect() }
        })
    }
}

/// Adds to `distance` the `l` and `r` that `rest` starts with.
fn take_moves(rest: &mut &[u8], mut distance: Distance) -> Distance {
    while let [command @ (b'l' | b'r'), after @ ..] = *rest {
        (distance, *rest) = (further(distance, if *command == b'r' { 1 } else { -1 }), after);
    }
    distance
}
