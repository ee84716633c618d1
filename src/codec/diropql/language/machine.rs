//! The state of a run, and the document's interpreter: one command at a time.

use std::ops::ControlFlow;

use super::{CELLS, Interpreter, Overflow};
use crate::codec::diropql::error::{Error, zeros};
use crate::codec::trace::{Observer, Step};

/// The output is offered to the [`Drain`] after about this many steps: a few milliseconds' worth.
pub(super) const STRETCH: u64 = 1 << 20;

/// May take the output so far out of the buffer, and may end the run.
pub(super) type Drain<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> ControlFlow<()>;

pub(super) struct Machine<'a> {
    pub overflow: Overflow,
    pub cells: [u8; CELLS],
    pub pointer: usize,
    pub steps_left: u64,
    pub output_left: u64,
    output: &'a mut Vec<u8>,
    drain: Drain<'a>,
    /// The steps that were left when the output was last offered.
    drained_at: u64,
}

/// Why a run ends before its program does.
pub(super) enum Stop {
    /// This command would pass the limit on steps.
    Steps {
        command: usize,
    },
    /// This command would pass the limit on output.
    Output {
        command: usize,
    },
    /// The drain wants no more.
    Asked,
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

impl<'a> Machine<'a> {
    pub fn new(settings: &Interpreter, output: &'a mut Vec<u8>, drain: Drain<'a>) -> Self {
        Self {
            overflow: settings.overflow,
            cells: [0; CELLS],
            pointer: 0,
            steps_left: settings.max_steps,
            output_left: settings.max_output,
            output,
            drain,
            drained_at: settings.max_steps,
        }
    }

    /// Runs from the command at `ip` to the end. The loops must be matched.
    pub fn step_from(
        &mut self,
        mut ip: usize,
        commands: &[u8],
        observer: &mut impl Observer,
    ) -> Result<(), Stop> {
        if ip == commands.len() {
            return Ok(());
        }
        let partners = partners(commands)?;
        while ip < commands.len() {
            if self.steps_left == 0 {
                return Err(Stop::Steps { command: ip });
            }
            self.drain_if_due()?;
            ip = self.stretch(ip, commands, &partners, observer)?;
        }
        Ok(())
    }

    /// Takes up to [`STRETCH`] steps, and returns the next command.
    fn stretch(
        &mut self,
        mut ip: usize,
        commands: &[u8],
        partners: &[u32],
        observer: &mut impl Observer,
    ) -> Result<usize, Stop> {
        let (mut pointer, mut steps) = (self.pointer, self.steps_left.min(STRETCH));
        self.steps_left -= steps;
        while let Some(&command) = commands.get(ip)
            && steps > 0
        {
            steps -= 1;
            let (at, from, before) = (ip, pointer, self.cells[pointer]);
            match (command, self.overflow) {
                (b'l', _) => pointer = if pointer == 0 { CELLS - 1 } else { pointer - 1 },
                (b'r', _) => pointer = if pointer == CELLS - 1 { 0 } else { pointer + 1 },
                (b'i', Overflow::Clamp) => self.cells[pointer] = before.saturating_add(1),
                (b'd', Overflow::Clamp) => self.cells[pointer] = before.saturating_sub(1),
                (b'i', Overflow::Wrap) => self.cells[pointer] = before.wrapping_add(1),
                (b'd', Overflow::Wrap) => self.cells[pointer] = before.wrapping_sub(1),
                (b'o', _) if self.output_left == 0 => return Err(Stop::Output { command: ip }),
                (b'o', _) => self.print(before)?,
                (b'p', _) if before == 0 => ip = partners[ip] as usize,
                (b'q', _) if before != 0 => ip = partners[ip] as usize,
                _ => {}
            }
            ip += 1;
            observer.record(|| {
                Step::new("run")
                    .field("ip", at)
                    .field("command", char::from(command))
                    .field("mp", pointer)
                    .field("cell", self.cells[pointer])
                    .field("next", ip)
                    .under(clause(command, from, before, self.overflow))
            });
        }
        self.pointer = pointer;
        Ok(ip)
    }

    pub fn drain_if_due(&mut self) -> Result<(), Stop> {
        if self.drained_at - self.steps_left < STRETCH || self.output.is_empty() {
            return Ok(());
        }
        self.drained_at = self.steps_left;
        if (self.drain)(self.output).is_break() { Err(Stop::Asked) } else { Ok(()) }
    }

    /// The caller has seen that the limit leaves room.
    #[inline]
    pub fn print(&mut self, byte: u8) -> Result<(), Error> {
        self.output.try_reserve(1).map_err(|_| Error::OutOfMemory { purpose: "the output" })?;
        self.output.push(byte);
        self.output_left -= 1;
        Ok(())
    }
}

/// For each `p` and `q`, where the other end of its loop is.
fn partners(commands: &[u8]) -> Result<Vec<u32>, Error> {
    let mut partners = zeros(commands.len(), "the program's loops")?;
    // An open `p` holds the place of the one around it, which makes a stack.
    let mut innermost = 0;
    for at in memchr::memchr2_iter(b'p', b'q', commands) {
        partners[at] = innermost;
        innermost = match commands[at] {
            b'p' => at as u32,
            _ => std::mem::replace(&mut partners[innermost as usize], at as u32),
        };
    }
    Ok(partners)
}

fn clause(command: u8, pointer: usize, cell: u8, overflow: Overflow) -> &'static str {
    match (command, cell) {
        (b'l', _) if pointer == 0 => "pointer-wraps",
        (b'r', _) if pointer == CELLS - 1 => "pointer-wraps",
        (b'l' | b'r', _) => "move",
        (b'i', 255) | (b'd', 0) if overflow == Overflow::Wrap => "cell-wraps",
        (b'i', 255) | (b'd', 0) => "cell-clamps",
        (b'i' | b'd', _) => "change",
        (b'o', _) => "output",
        (b'p', _) => "loop-entry",
        _ => "loop-repeat",
    }
}
