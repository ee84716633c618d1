//! The language: reading a program, running it, and writing one.

mod change;
mod fold;
mod folded;
mod machine;
pub(crate) mod source;
pub(crate) mod writer;

use self::machine::{Machine, Stop};
use self::source::Place;
use super::error::{Error, check_length};
use crate::codec::trace::{Observer, Unobserved};

/// How many cells a program has.
pub(crate) const CELLS: usize = 10_000;

/// What `i` does to a cell that holds 255, and `d` to one that holds 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Overflow {
    /// Nothing, as the document says.
    #[default]
    Clamp,
    /// The cell goes round to the other end, as in every public implementation.
    Wrap,
}

/// Runs programs, within limits.
///
/// ```
/// use textpress::codec::diropql::{Interpreter, Overflow};
///
/// let mut output = Vec::new();
/// Interpreter::new().overflow(Overflow::Wrap).run(b"do", &mut output)?;
/// assert_eq!(output, [255]);
///
/// assert!(Interpreter::new().max_steps(1000).run(b"ipq", &mut output).is_err());
/// # Ok::<(), textpress::codec::diropql::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Interpreter {
    overflow: Overflow,
    max_steps: u64,
    max_output: u64,
}

impl Interpreter {
    /// The default of [`Interpreter::max_steps`].
    pub const DEFAULT_MAX_STEPS: u64 = 1_000_000_000;
    /// The default of [`Interpreter::max_output`].
    pub const DEFAULT_MAX_OUTPUT: u64 = 256 << 20;

    /// An interpreter with clamping cells and the default limits.
    pub const fn new() -> Self {
        Self {
            overflow: Overflow::Clamp,
            max_steps: Self::DEFAULT_MAX_STEPS,
            max_output: Self::DEFAULT_MAX_OUTPUT,
        }
    }

    /// Sets what happens at 0 and 255.
    pub const fn overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }

    /// Sets the most commands that a run may carry out. Each pass through a loop counts in full.
    pub const fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Sets the most bytes that a run may print.
    pub const fn max_output(self, max_output: u64) -> Self {
        Self { max_output, ..self }
    }

    /// Appends to `output` what `program` prints; at a limit, what it had printed until then.
    pub fn run(&self, program: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.run_observed(program, output, &mut Unobserved)
    }

    /// As [`Interpreter::run`], reporting every command carried out.
    pub fn run_observed(
        &self,
        program: &[u8],
        output: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        if observer.is_watching() {
            return self.run_stepwise(program, output, observer);
        }
        self.drive(program, output, |machine, commands| {
            // Folded code stops short of a limit, and single steps find the very command.
            match folded::run(machine, commands)? {
                Some(resume) => machine.step_from(resume, commands, &mut Unobserved),
                None => Ok(None),
            }
        })
    }

    /// The twin of the folded run: one command at a time.
    pub(crate) fn run_stepwise(
        &self,
        program: &[u8],
        output: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.drive(program, output, |machine, commands| machine.step_from(0, commands, observer))
    }

    fn drive(
        &self,
        program: &[u8],
        output: &mut Vec<u8>,
        run: impl FnOnce(&mut Machine<'_>, &[u8]) -> Result<Option<Stop>, Error>,
    ) -> Result<(), Error> {
        source::check_loops(program)?;
        let commands = source::commands(program);
        check_length(commands.len())?;
        match run(&mut Machine::new(self, output), &commands)? {
            None => Ok(()),
            Some(Stop::Steps { command }) => {
                let Place { offset, line, column } = Place::of_command(program, command);
                Err(Error::StepLimit { offset, line, column, limit: self.max_steps })
            }
            Some(Stop::Output { command }) => {
                let Place { offset, line, column } = Place::of_command(program, command);
                Err(Error::OutputLimit { offset, line, column, limit: self.max_output })
            }
        }
    }
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new()
    }
}
