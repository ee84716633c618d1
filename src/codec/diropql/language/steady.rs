//! Carries out many passes of a loop at once, although the loop has inner loops.
//!
//! A pass is *steady* if it enters and skips the same inner loops as the pass before it, as most
//! passes of a division or a comparison do. The number of such passes can be worked out in advance.

use super::change::Change;
use super::command::Overflow;
use super::fold::{Batch, Ending};
use super::tape::{Cells, Distance, Effect, combined, further, moved, repeat};

/// No longer body is searched for a way.
const MOST_BLOCKS: usize = 16;
/// A way may enter any of the first few inner loops that it meets, and skips the rest.
const CHOICES: u32 = 4;
/// Any number will do, since the passes left over are taken next time.
const MOST_PASSES: u32 = 256;

/// A pass that prints nothing, runs no inner loop more than once, and ends where it began.
#[derive(Debug)]
pub(super) struct SteadyPass {
    /// Its steps, the `q` included.
    pub steps: u32,
    /// The cells that must be zero. It changes none of them.
    zeros: Box<[Distance]>,
    tests: Box<[Test]>,
    effects: Box<[Effect]>,
}

/// A point in the pass at which a cell must not be zero.
#[derive(Debug)]
struct Test {
    distance: Distance,
    /// What happens to the cell from the start of the pass to this point.
    before: Change,
    /// What happens to it from this point to the same one in the next pass.
    between: Change,
}

impl SteadyPass {
    /// Looks for one in the loop whose body is the blocks of `batch` from `first` on.
    pub fn find(batch: &Batch, first: usize) -> Option<Self> {
        if batch.blocks.len() - first > MOST_BLOCKS {
            return None;
        }
        (0..1 << CHOICES).find_map(|entered| Self::along(batch, first, entered))
    }

    /// The bits of `entered`, lowest first, say which inner loops are entered.
    fn along(batch: &Batch, first: usize, mut entered: u32) -> Option<Self> {
        let (mut effects, mut zeros, mut tests) = (Vec::new(), Vec::new(), Vec::new());
        let mut steps = (batch.length - batch.commands_before(first)) as u32;
        let (mut next, mut here) = (first, 0);
        while let Some(block) = batch.blocks.get(next) {
            effects.extend(block.effect.map(|(away, change)| (further(here, away), change)));
            (next, here) = (next + 1, further(here, block.shift));
            match block.ending {
                Ending::Print => return None,
                Ending::Nothing => {}
                _ if next == batch.blocks.len() => tests.push((here, effects.len())),
                Ending::Open if entered & 1 == 1 => tests.push((here, effects.len())),
                Ending::Open => {
                    zeros.push(here);
                    (next, steps) = (block.target as usize, steps - block.back.unsigned_abs());
                }
                Ending::SimpleLoop(index) => {
                    zeros.push(here);
                    steps -= batch.loops[index as usize].steps;
                }
                Ending::Close | Ending::SteadyClose(_) => zeros.push(here),
            }
            entered >>= u32::from(block.ending == Ending::Open);
        }
        let mut in_use =
            effects.iter().map(|effect| effect.0).chain(tests.iter().map(|test| test.0));
        if here != 0 || in_use.any(|distance| zeros.contains(&distance)) {
            return None;
        }
        let tests = tests.iter().map(|&(distance, done)| {
            let on_cell = |part: &[Effect]| {
                let changes = part.iter().filter(|effect| effect.0 == distance);
                changes.fold(Change::NONE, |all, effect| all.followed_by(effect.1))
            };
            let (before, after) = (on_cell(&effects[..done]), on_cell(&effects[done..]));
            Test { distance, before, between: after.followed_by(before) }
        });
        let (tests, zeros) = (tests.collect(), zeros.into());
        Some(Self { steps, zeros, tests, effects: combined(effects).into_iter().collect() })
    }

    /// Takes as many passes as go this way and fit in `steps`, and returns the steps they took.
    #[inline(always)]
    pub fn run(&self, cells: &mut Cells, pointer: usize, steps: u64, overflow: Overflow) -> u64 {
        if self.zeros.iter().any(|&distance| cells[moved(pointer, distance)] != 0) {
            return 0;
        }
        let mut passes = MOST_PASSES;
        for Test { distance, before, between } in &self.tests {
            passes = match before.apply(cells[moved(pointer, *distance)], overflow) {
                0 => return 0,
                cell => between.times_to_zero(cell, overflow).map_or(passes, |n| n.min(passes)),
            };
        }
        let taken = u64::from(passes) * u64::from(self.steps);
        if taken > steps {
            return 0;
        }
        repeat(&self.effects, passes, cells, pointer, overflow);
        taken
    }
}
