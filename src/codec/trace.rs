//! The intermediate values of a conversion, for whoever asks to see them.
//!
//! ```
//! use textpress::codec::trace::{Observer, Step, Trace};
//!
//! let mut trace = Trace::default();
//! trace.record(|| Step::new("mtf").field("symbol", 'b').field("index", 3));
//! assert_eq!(trace.steps()[0].get("index"), Some("3"));
//! ```

use std::fmt::Display;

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

    /// Adds a named value.
    #[must_use]
    pub fn field(mut self, name: &'static str, value: impl Display) -> Self {
        self.fields.push((name, value.to_string()));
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
#[derive(Debug, Clone)]
pub struct Trace {
    steps: Vec<Step>,
    limit: usize,
    omitted: u64,
}

impl Trace {
    /// How many steps [`Trace::default`] keeps.
    pub const DEFAULT_LIMIT: usize = 100_000;

    /// A trace that keeps at most `limit` steps.
    pub fn with_limit(limit: usize) -> Self {
        Self { steps: Vec::new(), limit, omitted: 0 }
    }

    /// The steps that were kept.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many steps came after the limit.
    pub fn omitted(&self) -> u64 {
        self.omitted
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
            self.steps.push(step());
        } else {
            self.omitted += 1;
        }
    }
}
