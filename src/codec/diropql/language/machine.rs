//! The state of a run, and the document's interpreter: one command at a time.

use std::ops::ControlFlow;

use super::command::{CELLS, Overflow, carry_out, partners};
use super::endless::State;
use crate::codec::diropql::error::Error;
use crate::codec::trace::{Observer, Step};

/// The output is offered to the [`Drain`] after about this many steps: a few milliseconds' worth.
pub(super) const STRETCH: u64 = 1 << 20;

/// The first look for an endless loop comes after this many steps, and each later one after twice
/// as many as the one before.
const FIRST_LOOK: u64 = if cfg!(fuzzing) { 1 << 6 } else { 1 << 22 };
/// A look goes one step ahead for this many taken, so it costs little even beside folded code.
const STEPS_PER_STEP_AHEAD: u64 = if cfg!(fuzzing) { 2 } else { 1 << 12 };

/// May take the output so far out of the buffer, and may end the run.
pub(crate) type Drain<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> ControlFlow<()>;

pub(super) struct Machine<'a> {
    pub overflow: Overflow,
    pub cells: [u8; CELLS],
    pub pointer: usize,
    pub steps_left: u64,
    pub output_left: u64,
    pub is_endless: bool,
    max_steps: u64,
    next_look: u64,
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
    pub fn new(
        overflow: Overflow,
        max_steps: u64,
        max_output: u64,
        output: &'a mut Vec<u8>,
        drain: Drain<'a>,
    ) -> Self {
        Self {
            overflow,
            cells: [0; CELLS],
            pointer: 0,
            steps_left: max_steps,
            output_left: max_output,
            is_endless: false,
            max_steps,
            next_look: FIRST_LOOK,
            output,
            drain,
            drained_at: max_steps,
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
            self.skip_endless_rounds(ip, commands)?;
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
            let (at, from, before) = (ip, pointer, self.cells[pointer]);
            if command == b'o' {
                if self.output_left == 0 {
                    self.steps_left += steps;
                    return Err(Stop::Output { command: ip });
                }
                self.print(before)?;
            } else if carry_out(command, &mut self.cells, &mut pointer, self.overflow) {
                ip = partners[ip] as usize;
            }
            (ip, steps) = (ip + 1, steps - 1);
            observer.record(|| {
                let step = Step::new("run")
                    .field("ip", at)
                    .field("command", char::from(command))
                    .field("mp", pointer)
                    .field("cell", self.cells[pointer])
                    .field("next", ip);
                clauses(command, from, before, self.overflow)
                    .iter()
                    .copied()
                    .fold(step, Step::under)
            });
        }
        self.pointer = pointer;
        self.steps_left += steps;
        Ok(ip)
    }

    pub fn steps_taken(&self) -> u64 {
        self.max_steps - self.steps_left
    }

    /// Now and then looks ahead from the command at `ip`. If the run only goes round in a circle,
    /// every whole round is paid for at once, and the limit falls on the command that it would have.
    pub fn skip_endless_rounds(&mut self, ip: usize, commands: &[u8]) -> Result<(), Error> {
        let taken = self.steps_taken();
        // A look begins with a pass over the commands, which a short run would notice.
        if taken < self.next_look || taken / 16 < commands.len() as u64 {
            return Ok(());
        }
        self.next_look = taken.saturating_mul(2);
        let sight = (taken / STEPS_PER_STEP_AHEAD).min(self.steps_left);
        let state = State { cells: &self.cells, pointer: self.pointer, ip };
        if let Some(round) = state.period(commands, self.overflow, sight)? {
            self.steps_left %= round;
            self.is_endless = true;
        }
        Ok(())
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

/// The rules that a command rests on, from the pointer and the cell that it met.
fn clauses(command: u8, pointer: usize, cell: u8, overflow: Overflow) -> &'static [&'static str] {
    match (command, cell) {
        (b'l', _) if pointer == 0 => &["pointer-wraps", "move"],
        (b'r', _) if pointer == CELLS - 1 => &["pointer-wraps", "move"],
        (b'l' | b'r', _) => &["move"],
        (b'i', 255) | (b'd', 0) if overflow == Overflow::Wrap => &["cell-wraps"],
        (b'i', 255) | (b'd', 0) => &["cell-clamps"],
        (b'i' | b'd', _) => &["change"],
        (b'o', _) => &["output"],
        (b'p', 0) => &["loop-entry", "nesting"],
        (b'p', _) => &["loop-entry"],
        (_, 0) => &["loop-repeat"],
        _ => &["loop-repeat", "nesting"],
    }
}
