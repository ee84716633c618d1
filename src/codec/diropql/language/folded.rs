//! Runs folded blocks, counting the steps that single commands would have taken.
//!
//! Steps are not counted block by block. A *batch* is a stretch of the program that ends outside
//! all loops. All the commands up to the end of the batch are charged against the step limit in
//! advance, and the steps that are then left are the *slack*. A jump forward adds the commands that
//! it skips to the slack, and a jump back takes away those that will run again.

use super::command::{CELLS, Overflow};
use super::fold::{Batch, Ending, SimpleLoop};
use super::machine::{Machine, STRETCH, Stop};
use super::tape::{Cells, Distance, moved, repeat};

/// How many loops of a program are searched for a steady pass, which takes microseconds each.
const SEARCHES: u32 = 1 << 16;

/// Runs as far as it can, and returns the command that single steps must go on from: the end, one
/// shortly before a limit, or one before a loop that is too large to fold.
pub(super) fn run(machine: &mut Machine<'_>, commands: &[u8]) -> Result<usize, Stop> {
    let (mut done, mut searches) = (0, SEARCHES);
    while done < commands.len()
        && let Some(batch) = Batch::fold(&commands[done..], &mut searches)
    {
        if let Some(command) = run_batch(machine, &batch, &commands[done..][..batch.length])? {
            return Ok(done + command);
        }
        done += batch.length;
    }
    Ok(done)
}

/// Runs to the end, or else returns the command to go on from.
fn run_batch(
    machine: &mut Machine<'_>,
    batch: &Batch,
    commands: &[u8],
) -> Result<Option<usize>, Stop> {
    let ahead = |block| (batch.length - batch.commands_before(block)) as u64;
    let mut next = 0;
    while next < batch.blocks.len() {
        machine.drain_if_due()?;
        machine.skip_endless_rounds(batch.commands_before(next), commands)?;
        let Some(spare) = machine.steps_left.checked_sub(ahead(next)) else {
            return Ok(Some(batch.commands_before(next)));
        };
        let lent = spare.min(STRETCH);
        let (pause, slack);
        (pause, next, slack) = match machine.overflow {
            Overflow::Clamp => run_blocks::<Clamping>(machine, batch, next, lent as i64)?,
            Overflow::Wrap => run_blocks::<Wrapping>(machine, batch, next, lent as i64)?,
        };
        machine.steps_left = (spare - lent) + ahead(next).strict_add_signed(slack);
        match pause {
            Pause::Between => {}
            Pause::Print => {
                machine.steps_left += 1;
                return Ok(Some(batch.commands_before(next) - 1));
            }
            Pause::Loop { pass, steps } => {
                machine.steps_left += pass;
                machine.is_endless |= steps.is_none();
                // If the limit falls within this loop, which prints nothing, all that is left to
                // find is the command it falls on. The cells no longer matter.
                let Some(left) = steps.and_then(|steps| machine.steps_left.checked_sub(steps))
                else {
                    machine.steps_left %= pass;
                    return Ok(Some(batch.commands_before(next) - pass as usize));
                };
                machine.steps_left = left;
            }
        }
    }
    Ok(None)
}

/// Where [`run_blocks`] stopped.
enum Pause {
    /// Between two blocks.
    Between,
    /// At an `o` that the limit leaves no room for.
    Print,
    /// At a simple loop of which one `pass` is paid for. It took `steps`, or never ends.
    Loop { pass: u64, steps: Option<u64> },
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

/// Runs from the block at `first` while the slack lasts. Also returns the next block and the slack.
#[inline(never)]
fn run_blocks<A: Arithmetic>(
    machine: &mut Machine<'_>,
    batch: &Batch,
    first: usize,
    mut slack: i64,
) -> Result<(Pause, usize, i64), Stop> {
    let (all, mut pointer) = (&batch.blocks[..], machine.pointer);
    let mut blocks = all[first..].iter();
    let pause = loop {
        let Some(block) = blocks.next() else { break Pause::Between };
        if let Some((distance, change)) = block.effect {
            let cell = &mut machine.cells[moved(pointer, distance)];
            *cell = change.apply(*cell, A::OVERFLOW);
        }
        pointer = moved(pointer, block.shift);
        let cell = machine.cells[pointer];
        if block.idle[usize::from(cell == 0)] {
            continue;
        }
        if let Ending::Open | Ending::Close | Ending::SteadyClose(_) = block.ending {
            blocks = all[block.target as usize..].iter();
            slack -= i64::from(block.back);
            let Ok(spare) = u64::try_from(slack) else { break Pause::Between };
            if let Ending::SteadyClose(index) = block.ending {
                let pass = &batch.passes[index as usize];
                slack -= pass.run(&mut machine.cells, pointer, spare, A::OVERFLOW) as i64;
            }
        } else if let Ending::SimpleLoop(index) = block.ending {
            let simple = &batch.loops[index as usize];
            let pass = u64::from(simple.steps);
            let steps = run_loop::<A>(&mut machine.cells, pointer, simple).map(|(end, passes)| {
                pointer = end;
                u64::from(passes) * pass
            });
            match steps.map(|steps| slack + pass as i64 - steps as i64) {
                Some(left @ 0..) => slack = left,
                _ => break Pause::Loop { pass, steps },
            }
        } else if machine.output_left == 0 {
            break Pause::Print;
        } else {
            machine.print(cell)?;
        }
    };
    machine.pointer = pointer;
    Ok((pause, all.len() - blocks.len(), slack))
}

/// Runs a simple loop. If it ever ends, returns where and after how many passes.
#[inline]
fn run_loop<A: Arithmetic>(
    cells: &mut Cells,
    pointer: usize,
    simple: &SimpleLoop,
) -> Option<(usize, u32)> {
    if cells[pointer] == 0 {
        return Some((pointer, 0));
    }
    if simple.stride != 0 {
        return scan(cells, pointer, simple.stride);
    }
    let passes = simple.counter.times_to_zero(std::mem::take(&mut cells[pointer]), A::OVERFLOW)?;
    repeat(&simple.effects, passes, cells, pointer, A::OVERFLOW);
    Some((pointer, passes))
}

/// The first zero cell that strides from `start` meet, and how many it takes.
#[inline(never)]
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
