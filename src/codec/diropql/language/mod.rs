//! The language: reading a program, running it, and writing one.

mod change;
pub(crate) mod command;
mod endless;
mod fold;
mod folded;
mod machine;
pub(crate) mod source;
mod steady;
mod tape;
pub(crate) mod writer;

use std::ops::ControlFlow;

pub use self::command::Overflow;
use self::machine::{Drain, Machine, Stop};
use self::source::Place;
use super::error::{Error, check_length};
use crate::codec::trace::{Observer, Unobserved};

/// Runs programs, within limits. It takes any text as a program, even a diropqlz file.
///
/// ```
/// use textpress::codec::diropql::{Interpreter, Overflow};
///
/// let mut output = Vec::new();
/// Interpreter::new().overflow(Overflow::Wrap).run("do", &mut output)?;
/// assert_eq!(output, [255]);
///
/// assert!(Interpreter::new().max_steps(1000).run("ipq", &mut output).is_err());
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
    pub(crate) const DEFAULT_MAX_STEPS: u64 = 1_000_000_000_000;
    pub(crate) const DEFAULT_MAX_OUTPUT: u64 = 256 << 20;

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

    /// Sets the most commands that a run may carry out: 10^12 by default, and `u64::MAX` for no
    /// limit. Each pass through a loop counts in full.
    ///
    /// A loop that plainly never ends, because it prints nothing and comes back to the very state
    /// that it was in, gives [`Error::StepLimit`] at once, however high the limit is.
    pub const fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Sets the most bytes that a run may print: 256 MiB by default.
    pub const fn max_output(self, max_output: u64) -> Self {
        Self { max_output, ..self }
    }

    /// Appends to `output` what `program` prints; at a limit, what it had printed until then.
    pub fn run(&self, program: impl AsRef<[u8]>, output: &mut Vec<u8>) -> Result<(), Error> {
        self.run_observed(program, output, &mut Unobserved)
    }

    /// As [`Interpreter::run`], reporting every command carried out. The rounds of a loop that
    /// plainly never ends are not all carried out.
    pub fn run_observed(
        &self,
        program: impl AsRef<[u8]>,
        output: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.drive(program.as_ref(), output, &mut |_| ControlFlow::Continue(()), observer).result
    }

    /// As [`Interpreter::run`], handing `output` to `drain` every few milliseconds while it is not
    /// empty. `drain` may empty it, and may end the run, which is no error. The last of the output
    /// stays in `output`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use textpress::codec::diropql::Interpreter;
    ///
    /// let mut output = Vec::new();
    /// Interpreter::new().run_draining("ipoq", &mut output, |_| ControlFlow::Break(()))?;
    /// assert!(output.starts_with(&[1, 1, 1]));
    /// # Ok::<(), textpress::codec::diropql::Error>(())
    /// ```
    pub fn run_draining(
        &self,
        program: impl AsRef<[u8]>,
        output: &mut Vec<u8>,
        mut drain: impl FnMut(&mut Vec<u8>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.drive(program.as_ref(), output, &mut drain, &mut Unobserved).result
    }

    /// A watching observer gets single steps throughout, which are the twin of the folded run.
    pub(crate) fn drive(
        &self,
        program: &[u8],
        output: &mut Vec<u8>,
        drain: Drain<'_>,
        observer: &mut impl Observer,
    ) -> Run {
        let commands = source::commands(program);
        if let Err(error) = source::check_loops(program).and(check_length(commands.len())) {
            return Run { result: Err(error), steps: 0, is_endless: false };
        }
        let mut machine =
            Machine::new(self.overflow, self.max_steps, self.max_output, output, drain);
        // Folded code stops short of a limit, and single steps find the very command.
        let folded =
            if observer.is_watching() { Ok(0) } else { folded::run(&mut machine, &commands) };
        let result = match folded.and_then(|next| machine.step_from(next, &commands, observer)) {
            Ok(()) | Err(Stop::Asked) => Ok(()),
            Err(Stop::Failed(error)) => Err(*error),
            Err(Stop::Steps { command }) => {
                let Place { offset, line, column } = Place::of_command(program, command);
                Err(Error::StepLimit { offset, line, column, limit: self.max_steps })
            }
            Err(Stop::Output { command }) => {
                let Place { offset, line, column } = Place::of_command(program, command);
                Err(Error::OutputLimit { offset, line, column, limit: self.max_output })
            }
        };
        Run { result, steps: machine.steps_taken(), is_endless: machine.is_endless }
    }
}

/// How a run went.
#[cfg_attr(
    not(feature = "harness"),
    expect(dead_code, reason = "the library needs the result alone")
)]
pub(crate) struct Run {
    pub result: Result<(), Error>,
    pub steps: u64,
    /// Whether it was seen that no limit on steps would have been high enough.
    pub is_endless: bool,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new()
    }
}

/// One step for each loop of `program`, which says how a run that nobody watches would take it.
#[cfg(test)]
pub(crate) fn report_folding(program: &[u8], observer: &mut impl Observer) {
    let (commands, mut done, mut searches) = (source::commands(program), 0, u32::MAX);
    while done < commands.len()
        && let Some(batch) = fold::Batch::fold(&commands[done..], &mut searches)
    {
        batch.report(done, observer);
        done += batch.length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::trace::Trace;

    #[test]
    fn loops_are_folded_by_their_kind() {
        let mut trace = Trace::default();
        report_folding(b"pdrilq prrq poq pdrpqlq", &mut trace);
        let kinds: Vec<_> = trace.steps().iter().filter_map(|step| step.get("taken as")).collect();
        assert_eq!(kinds, ["a product", "a search", "jumps", "a product", "steady passes"]);
    }
}
