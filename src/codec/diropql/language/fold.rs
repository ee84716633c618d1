//! Folds commands into operations, with every jump resolved.

use std::collections::BTreeMap;

use super::CELLS;
use super::change::Change;
use crate::codec::diropql::Error;

/// Nothing jumps back to a point outside all loops, so a long program is folded and run in
/// batches that end at such a point, after this many operations.
const BATCH: usize = 64;
const OUTSIDE: u32 = u32::MAX;

/// Any `l` and `r`, then any `i` and `d`, then at most one action.
#[derive(Debug, Clone, Copy)]
pub(super) struct Op {
    /// The steps it takes, not counting the passes through a simple loop.
    pub steps: u32,
    /// The move as a number of cells to the right.
    pub shift: u16,
    pub change: Change,
    pub action: Action,
    /// The operation after the other end of a loop, or the index of a simple loop.
    pub target: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Nothing,
    Print,
    Open,
    Close,
    SimpleLoop,
}

/// A loop that only changes cells and ends each pass where it began, or that only moves.
#[derive(Debug, Clone, Copy)]
pub(super) struct SimpleLoop {
    /// The steps of one pass, the `q` included.
    pub steps: u32,
    /// How many cells to the right each pass moves.
    pub stride: u16,
    /// What a pass does to the cell that the loop tests.
    pub counter: Change,
    /// Where its other cells start and end in [`Folded::effects`].
    pub effects: (u32, u32),
}

#[derive(Debug, Default)]
pub(super) struct Folded {
    pub ops: Vec<Op>,
    pub loops: Vec<SimpleLoop>,
    /// A distance to the right of a loop's counter, and what a pass does there.
    pub effects: Vec<(u16, Change)>,
}

/// Folds a batch of operations from the start of `rest`, whose loops must be matched.
pub(super) fn fold(rest: &mut &[u8]) -> Result<Folded, Error> {
    let mut folded = Folded::default();
    // An open loop's target is the loop around it until it closes, which makes a stack.
    let mut innermost = OUTSIDE;
    while !rest.is_empty() && (folded.ops.len() < BATCH || innermost != OUTSIDE) {
        let mut op = take_op(rest);
        let here = folded.ops.len() as u32;
        match op.action {
            Action::Open => op.target = std::mem::replace(&mut innermost, here),
            Action::Close => {
                let open = innermost as usize;
                innermost = std::mem::replace(&mut folded.ops[open].target, here + 1);
                op.target = open as u32 + 1;
                if folded.simplify(open, op)? {
                    continue;
                }
            }
            _ => {}
        }
        push(&mut folded.ops, op)?;
    }
    Ok(folded)
}

fn take_op(rest: &mut &[u8]) -> Op {
    let before = rest.len();
    let mut shift = 0_i64;
    while let [command @ (b'l' | b'r'), after @ ..] = *rest {
        shift += if *command == b'r' { 1 } else { -1 };
        *rest = after;
    }
    let mut change = Change::NONE;
    while let [command @ (b'i' | b'd'), after @ ..] = *rest {
        change = change.then(*command);
        *rest = after;
    }
    let action = match rest.first() {
        Some(b'o') => Action::Print,
        Some(b'p') => Action::Open,
        Some(b'q') => Action::Close,
        _ => Action::Nothing,
    };
    *rest = &rest[usize::from(action != Action::Nothing)..];
    let shift = shift.rem_euclid(CELLS as i64) as u16;
    Op { steps: (before - rest.len()) as u32, shift, change, action, target: 0 }
}

impl Folded {
    /// Turns the loop that `close` ends into one operation if it is simple, and says if it was.
    fn simplify(&mut self, open: usize, close: Op) -> Result<bool, Error> {
        // The search ends at the first inner loop, so no operation is looked at twice.
        let inner = &self.ops[open + 1..];
        if inner.iter().any(|op| op.action != Action::Nothing) {
            return Ok(false);
        }
        let (mut place, mut steps) = (0, 0);
        let mut changes = BTreeMap::new();
        for op in inner.iter().chain([&close]) {
            place = (place + op.shift) % CELLS as u16;
            steps += op.steps;
            if op.change != Change::NONE {
                let change: &mut Change = changes.entry(place).or_insert(Change::NONE);
                *change = change.followed_by(op.change);
            }
        }
        if place != 0 && !changes.is_empty() {
            return Ok(false);
        }
        let counter = changes.remove(&0).unwrap_or(Change::NONE);
        let start = self.effects.len() as u32;
        changes.into_iter().try_for_each(|effect| push(&mut self.effects, effect))?;
        self.ops.truncate(open + 1);
        self.ops[open].action = Action::SimpleLoop;
        self.ops[open].target = self.loops.len() as u32;
        let effects = (start, self.effects.len() as u32);
        push(&mut self.loops, SimpleLoop { steps, stride: place, counter, effects })?;
        Ok(true)
    }

    /// How many commands come before the operation at `index`.
    pub fn commands_before(&self, index: usize) -> usize {
        let commands = |op: &Op| match op.action {
            Action::SimpleLoop => op.steps + self.loops[op.target as usize].steps,
            _ => op.steps,
        };
        self.ops[..index].iter().map(|op| commands(op) as usize).sum()
    }
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Error> {
    list.try_reserve(1).map_err(|_| Error::OutOfMemory { purpose: "the folded program" })?;
    list.push(item);
    Ok(())
}
