//! The intermediate values of a conversion, for whoever asks to see them.
//!
//! ```
//! use textpress::codec::trace::{Observer, Step, Trace};
//!
//! let mut trace = Trace::default();
//! trace.record(|| Step::new("mtf").field("symbol", 'b').field("index", 3));
//! assert_eq!(trace.steps()[0].get("index"), Some("3"));
//! assert_eq!(trace.to_string(), "mtf: symbol = b, index = 3\n");
//! ```

use std::fmt::{self, Display, Write};

use super::show;

/// How many bytes of a field's value are kept.
const LONGEST_VALUE: usize = 4096;

/// One thing a stage did. Neighbouring steps with the same stage and field names form a table.
///
/// Steps are written for people: their fields and wording may change between releases.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    stage: &'static str,
    clauses: Vec<&'static str>,
    fields: Vec<(&'static str, String)>,
}

impl Step {
    /// A step of `stage` with no fields yet.
    pub fn new(stage: &'static str) -> Self {
        Self { stage, clauses: Vec::new(), fields: Vec::new() }
    }

    /// Adds a named value. One of more than 4,096 bytes is cut there, and then ends in `...`.
    #[must_use]
    pub fn field(mut self, name: &'static str, value: impl Display) -> Self {
        let mut kept = Clipped(String::new());
        if write!(kept, "{value}").is_err() {
            kept.0.push_str("...");
        }
        self.fields.push((name, kept.0));
        self
    }

    /// Names a rule that the step rests on, by its id in the family's `clauses.toml`. Call it for
    /// each such rule, the main one first.
    #[must_use]
    pub fn under(mut self, clause: &'static str) -> Self {
        self.clauses.push(clause);
        self
    }

    /// The stage that took the step.
    pub fn stage(&self) -> &'static str {
        self.stage
    }

    /// The id of the main rule that the step follows.
    pub fn clause(&self) -> Option<&'static str> {
        self.clauses.first().copied()
    }

    /// The id of every rule that the step rests on, the main one first.
    pub fn clauses(&self) -> &[&'static str] {
        &self.clauses
    }

    /// Every name and value, in order.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.fields.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The value of the field called `name`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields().find_map(|(field, value)| (field == name).then_some(value))
    }
}

/// One line, such as `mtf: symbol = b, index = 3`. Characters that would not show are escaped.
impl Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.stage)?;
        for (place, (name, value)) in self.fields().enumerate() {
            write!(f, "{} {name} = ", if place == 0 { ':' } else { ',' })?;
            value.chars().try_for_each(|character| match character {
                _ if character == ' ' || show::is_visible(character) => f.write_char(character),
                _ => character.escape_default().fmt(f),
            })?;
        }
        Ok(())
    }
}

/// Takes the start of a value, and then fails, so that the rest is never formatted.
struct Clipped(String);

impl Write for Clipped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = text.floor_char_boundary(LONGEST_VALUE - self.0.len());
        self.0.push_str(&text[..fits]);
        if fits < text.len() { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Receives steps. A step is built only if the observer wants it.
pub trait Observer {
    /// Offers one step.
    fn record(&mut self, step: impl FnOnce() -> Step);

    /// Whether steps are wanted at all. When they are not, a stage may take a faster path.
    fn is_watching(&self) -> bool {
        true
    }
}

/// The absent observer, which compiles to nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Unobserved;

impl Observer for Unobserved {
    #[inline(always)]
    fn record(&mut self, _: impl FnOnce() -> Step) {}

    #[inline(always)]
    fn is_watching(&self) -> bool {
        false
    }
}

impl<O: Observer> Observer for Option<O> {
    #[inline]
    fn record(&mut self, step: impl FnOnce() -> Step) {
        if let Some(observer) = self {
            observer.record(step);
        }
    }

    #[inline]
    fn is_watching(&self) -> bool {
        self.as_ref().is_some_and(Observer::is_watching)
    }
}

/// An observer that keeps the first steps and counts the rest.
///
/// It stops keeping them at a number of steps or a number of bytes, whichever comes first.
#[derive(Debug, Clone)]
pub struct Trace {
    steps: Vec<Step>,
    limit: usize,
    /// How many more bytes of values it may keep.
    bytes_left: u64,
    omitted: u64,
}

impl Trace {
    /// How many steps [`Trace::default`] keeps.
    pub const DEFAULT_LIMIT: usize = 100_000;

    /// How many bytes of values a trace keeps, unless [`Trace::max_bytes`] says otherwise.
    pub const DEFAULT_MAX_BYTES: u64 = 16 << 20;

    /// A trace that keeps at most `limit` steps.
    pub fn with_limit(limit: usize) -> Self {
        Self { steps: Vec::new(), limit, bytes_left: Self::DEFAULT_MAX_BYTES, omitted: 0 }
    }

    /// Sets how many bytes the values of the steps that it keeps may have together.
    #[must_use]
    pub fn max_bytes(mut self, limit: u64) -> Self {
        self.bytes_left = limit;
        self
    }

    /// The steps that were kept.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many steps came after the limit.
    pub fn omitted(&self) -> u64 {
        self.omitted
    }

    /// The most steps that it will still keep.
    #[cfg(feature = "harness")]
    pub(crate) fn room(&self) -> usize {
        self.limit - self.steps.len()
    }

    /// Counts steps that were taken, but not offered because there was no room.
    #[cfg(feature = "harness")]
    pub(crate) fn pass_over(&mut self, steps: u64) {
        self.omitted = self.omitted.saturating_add(steps);
    }
}

impl Default for Trace {
    fn default() -> Self {
        Self::with_limit(Self::DEFAULT_LIMIT)
    }
}

impl Observer for Trace {
    fn record(&mut self, step: impl FnOnce() -> Step) {
        if self.steps.len() < self.limit {
            let step = step();
            let size: usize = step.fields().map(|(_, value)| value.len()).sum();
            if let Some(left) = self.bytes_left.checked_sub(size as u64) {
                self.bytes_left = left;
                return self.steps.push(step);
            }
            // A smaller step after this one would leave a gap.
            self.limit = self.steps.len();
        }
        self.omitted = self.omitted.saturating_add(1);
    }
}

/// One line for each step, and a last one that counts the steps that were not kept.
impl Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(f, "{step}"))?;
        if self.omitted > 0 { writeln!(f, "({} more steps)", self.omitted) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_value_is_cut_between_characters() {
        let step = Step::new("stage").field("text", "中".repeat(2000));
        assert_eq!(step.get("text"), Some(&*("中".repeat(1365) + "...")));
    }

    #[test]
    fn no_step_is_kept_after_one_that_passed_the_size() {
        let mut trace = Trace::default().max_bytes(5);
        for value in ["a\n", "b", "cde", "f"] {
            trace.record(|| Step::new("stage").field("value", value));
        }
        assert_eq!(trace.to_string(), "stage: value = a\\n\nstage: value = b\n(2 more steps)\n");
    }
}
