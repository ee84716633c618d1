//! Runs folded blocks, counting the steps that single commands would have taken.

use std::hint::cold_path;

use super::fold::{Distance, Ending, Folded, SimpleLoop, fold};
use super::machine::Machine;
use super::{CELLS, Overflow};
use crate::codec::diropql::Error;

type Cells = [u8; CELLS];

/// Runs to the end, or else returns the command to go on from, shortly before a limit.
pub(super) fn run(machine: &mut Machine<'_>, commands: &[u8]) -> Result<Option<usize>, Error> {
    let mut rest = commands;
    while !rest.is_empty() {
        let before = commands.len() - rest.len();
        let batch = fold(&mut rest)?;
        let resume = match machine.overflow {
            Overflow::Clamp => run_batch::<Clamping>(machine, &batch)?,
            Overflow::Wrap => run_batch::<Wrapping>(machine, &batch)?,
        };
        if let Some(command) = resume {
            return Ok(Some(before + command));
        }
    }
    Ok(None)
}

/// Gives each kind of cell a loop of its own.
trait Arithmetic {
    const OVERFLOW: Overflow;
}

struct Clamping;
struct Wrapping;

impl Arithmetic for Clamping {
    const OVERFLOW: Overflow = Overflow::Clamp;
}

impl Arithmetic for Wrapping {
    const OVERFLOW: Overflow = Overflow::Wrap;
}

#[inline(never)]
fn run_batch<A: Arithmetic>(
    machine: &mut Machine<'_>,
    program: &Folded,
) -> Result<Option<usize>, Error> {
    let (mut pointer, mut steps_left) = (machine.pointer, machine.steps_left);
    let mut blocks = program.blocks.iter();
    let index_of_next = |left: usize| program.blocks.len() - left;
    let resume = loop {
        let Some(block) = blocks.next() else { break None };
        let Some(left) = steps_left.checked_sub(block.steps.into()) else {
            break Some(program.commands_before(index_of_next(blocks.len()) - 1));
        };
        steps_left = left;
        if block.effects.start != block.effects.end {
            for &(distance, change) in program.effects(&block.effects) {
                let cell = &mut machine.cells[moved(pointer, distance)];
                *cell = change.apply(*cell, A::OVERFLOW);
            }
        }
        pointer = moved(pointer, block.shift);
        let cell = machine.cells[pointer];
        if matches!(block.ending, Ending::Open | Ending::Close) {
            if (cell == 0) == (block.ending == Ending::Open) {
                blocks = program.blocks[block.target as usize..].iter();
            }
            continue;
        }
        cold_path();
        if block.ending == Ending::SimpleLoop && cell != 0 {
            let simple = &program.loops[block.target as usize];
            let pass = u64::from(simple.steps);
            match run_loop::<A>(&mut machine.cells, pointer, simple, program) {
                Some((end, passes)) if u64::from(passes) * pass <= steps_left => {
                    (pointer, steps_left) = (end, steps_left - u64::from(passes) * pass);
                }
                // The limit falls within this loop, which prints nothing, so all that is left
                // to find is the command it falls on. The cells no longer matter.
                _ => {
                    steps_left %= pass;
                    let end = program.commands_before(index_of_next(blocks.len()));
                    break Some(end - simple.steps as usize);
                }
            }
        } else if block.ending == Ending::Print {
            if machine.output_left == 0 {
                steps_left += 1;
                break Some(program.commands_before(index_of_next(blocks.len())) - 1);
            }
            machine.print(cell)?;
        }
    };
    (machine.pointer, machine.steps_left) = (pointer, steps_left);
    Ok(resume)
}

/// Runs a loop that is entered. If it ever ends, returns where and after how many passes.
#[inline(never)]
fn run_loop<A: Arithmetic>(
    cells: &mut Cells,
    pointer: usize,
    simple: &SimpleLoop,
    program: &Folded,
) -> Option<(usize, u32)> {
    if simple.stride != 0 {
        return scan(cells, pointer, simple.stride);
    }
    let passes = simple.counter.times_to_zero(std::mem::take(&mut cells[pointer]), A::OVERFLOW)?;
    for &(distance, change) in program.effects(&simple.effects) {
        let cell = &mut cells[moved(pointer, distance)];
        *cell = change.repeat(*cell, passes, A::OVERFLOW);
    }
    Some((pointer, passes))
}

/// The first zero cell that strides from `start` meet, and how many it takes.
fn scan(cells: &Cells, start: usize, stride: Distance) -> Option<(usize, u32)> {
    let (left, right) = cells.split_at(start);
    let near = match stride {
        -1 => memchr::memrchr(0, left),
        1 => memchr::memchr(0, right).map(|distance| start + distance),
        _ => None,
    };
    if let Some(zero) = near {
        return Some((zero, start.abs_diff(zero) as u32));
    }
    let mut pointer = start;
    (1..CELLS as u32).find_map(|passes| {
        pointer = moved(pointer, stride);
        (cells[pointer] == 0).then_some((pointer, passes))
    })
}

#[inline(always)]
fn moved(pointer: usize, distance: Distance) -> usize {
    let place = pointer.wrapping_add_signed(distance.into());
    if place < CELLS {
        return place;
    }
    cold_path();
    place.wrapping_add(CELLS) % CELLS
}
