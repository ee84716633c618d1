//! The state of a run, and the document's interpreter: one command at a time.

use super::{CELLS, Interpreter, Overflow};
use crate::codec::diropql::error::{Error, zeros};
use crate::codec::trace::{Observer, Step};

pub(super) struct Machine<'a> {
    pub overflow: Overflow,
    pub cells: [u8; CELLS],
    pub pointer: usize,
    pub steps_left: u64,
    pub output_left: u64,
    pub output: &'a mut Vec<u8>,
}

/// The limit that a command would have passed.
pub(super) enum Stop {
    Steps { command: usize },
    Output { command: usize },
}

impl<'a> Machine<'a> {
    pub fn new(settings: &Interpreter, output: &'a mut Vec<u8>) -> Self {
        Self {
            overflow: settings.overflow,
            cells: [0; CELLS],
            pointer: 0,
            steps_left: settings.max_steps,
            output_left: settings.max_output,
            output,
        }
    }

    /// Runs from the command at `ip` until the end or a limit. The loops must be matched.
    pub fn step_from(
        &mut self,
        mut ip: usize,
        commands: &[u8],
        observer: &mut impl Observer,
    ) -> Result<Option<Stop>, Error> {
        let partners = partners(commands)?;
        let (mut pointer, mut steps_left) = (self.pointer, self.steps_left);
        while let Some(&command) = commands.get(ip) {
            if steps_left == 0 {
                return Ok(Some(Stop::Steps { command: ip }));
            }
            steps_left -= 1;
            let (at, from, before) = (ip, pointer, self.cells[pointer]);
            match (command, self.overflow) {
                (b'l', _) => pointer = if pointer == 0 { CELLS - 1 } else { pointer - 1 },
                (b'r', _) => pointer = if pointer == CELLS - 1 { 0 } else { pointer + 1 },
                (b'i', Overflow::Clamp) => self.cells[pointer] = before.saturating_add(1),
                (b'd', Overflow::Clamp) => self.cells[pointer] = before.saturating_sub(1),
                (b'i', Overflow::Wrap) => self.cells[pointer] = before.wrapping_add(1),
                (b'd', Overflow::Wrap) => self.cells[pointer] = before.wrapping_sub(1),
                (b'o', _) if self.output_left == 0 => {
                    return Ok(Some(Stop::Output { command: ip }));
                }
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
        Ok(None)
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
