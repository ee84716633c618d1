//! Runs folded operations, counting the steps that single commands would have taken.

use super::fold::{Action, Folded, fold};
use super::machine::Machine;
use super::{CELLS, Overflow};
use crate::codec::diropql::Error;

/// Runs to the end, or else returns the command to go on from, shortly before a limit.
pub(super) fn run(machine: &mut Machine<'_>, commands: &[u8]) -> Result<Option<usize>, Error> {
    let mut rest = commands;
    while !rest.is_empty() {
        let before = commands.len() - rest.len();
        let batch = fold(&mut rest)?;
        let resume = match machine.overflow {
            Overflow::Clamp => run_with(machine, &batch, Overflow::Clamp)?,
            Overflow::Wrap => run_with(machine, &batch, Overflow::Wrap)?,
        };
        if let Some(command) = resume {
            return Ok(Some(before + command));
        }
    }
    Ok(None)
}

/// Inlined so that each kind of cell gets a loop of its own.
#[inline(always)]
fn run_with(
    machine: &mut Machine<'_>,
    program: &Folded,
    overflow: Overflow,
) -> Result<Option<usize>, Error> {
    let (mut pointer, mut steps_left) = (machine.pointer, machine.steps_left);
    let mut next = 0;
    let resume = loop {
        let Some(op) = program.ops.get(next) else { break None };
        if steps_left < op.steps.into() {
            break Some(program.commands_before(next));
        }
        steps_left -= u64::from(op.steps);
        pointer = right_of(pointer, op.shift);
        let cell = op.change.apply(machine.cells[pointer], overflow);
        machine.cells[pointer] = cell;
        next += 1;
        match op.action {
            Action::Print if machine.output_left == 0 => {
                steps_left += 1;
                break Some(program.commands_before(next) - 1);
            }
            Action::Print => machine.print(cell)?,
            Action::Open if cell == 0 => next = op.target as usize,
            Action::Close if cell != 0 => next = op.target as usize,
            Action::SimpleLoop if cell != 0 => {
                let simple = &program.loops[op.target as usize];
                let pass = u64::from(simple.steps);
                let passes = match simple.stride {
                    0 => simple.counter.times_to_zero(cell, overflow),
                    stride => scan(&machine.cells, &mut pointer, stride),
                };
                let Some(passes) = passes.filter(|&n| u64::from(n) * pass <= steps_left) else {
                    // The limit falls within this loop, which prints nothing, so all that is
                    // left to find is the command it falls on.
                    steps_left %= pass;
                    break Some(program.commands_before(next) - simple.steps as usize);
                };
                steps_left -= u64::from(passes) * pass;
                machine.cells[pointer] = 0;
                let (start, end) = simple.effects;
                for &(distance, change) in &program.effects[start as usize..end as usize] {
                    let cell = &mut machine.cells[right_of(pointer, distance)];
                    *cell = change.repeat(*cell, passes, overflow);
                }
            }
            _ => {}
        }
    };
    (machine.pointer, machine.steps_left) = (pointer, steps_left);
    Ok(resume)
}

/// Moves in strides to a zero cell and says how many it took, if there is one on the way.
fn scan(cells: &[u8; CELLS], pointer: &mut usize, stride: u16) -> Option<u32> {
    let (left, right) = cells.split_at(*pointer);
    let near = match CELLS - usize::from(stride) {
        1 => memchr::memrchr(0, left),
        _ if stride == 1 => memchr::memchr(0, right).map(|distance| *pointer + distance),
        _ => None,
    };
    if let Some(zero) = near {
        return Some(std::mem::replace(pointer, zero).abs_diff(zero) as u32);
    }
    (1..CELLS as u32).find(|_| {
        *pointer = right_of(*pointer, stride);
        cells[*pointer] == 0
    })
}

#[inline(always)]
fn right_of(pointer: usize, distance: u16) -> usize {
    let sum = pointer + usize::from(distance);
    if sum >= CELLS { sum - CELLS } else { sum }
}
