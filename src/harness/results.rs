//! What a run of `check` or `diff` found.

use std::fmt;

use super::column::Column;
use super::diff::Plan;
use super::exam::{Settings, is_interrupted};
use super::judge::Strictness;
use super::report::{Presentation, text};
use super::{Cause, Suite, Verdict};

/// The result of a check or a diff. It prints as the command line's text report.
#[derive(Debug, Clone)]
#[must_use = "a report fails no test by itself: call `assert_passed`"]
pub struct Report {
    pub(crate) suite: Suite,
    pub(crate) columns: Vec<Column>,
    pub(crate) strictness: Strictness,
    /// How the inputs were generated, if they are not the suite's.
    pub(crate) plan: Option<Plan>,
    pub(crate) was_interrupted: bool,
}

impl Report {
    pub(crate) fn new(
        suite: &Suite,
        columns: Vec<Column>,
        settings: Settings,
        plan: Option<Plan>,
    ) -> Self {
        let (strictness, was_interrupted) = (settings.strictness, is_interrupted());
        Self { suite: suite.clone(), columns, strictness, plan, was_interrupted }
    }

    /// Makes a lenient verdict fail too. [`Suite::strict`] also finds the causes of those.
    pub fn strict(self) -> Self {
        Self { strictness: Strictness::Strict, ..self }
    }

    /// Each case's id and verdict. Generated inputs have no id, and are left out.
    pub fn verdicts(&self) -> impl Iterator<Item = (&str, Verdict)> {
        let listed = self.columns.iter().filter(|column| column.has_ids);
        let outcomes = listed.flat_map(|column| &column.outcomes);
        outcomes.map(|outcome| (outcome.trial.case.id.as_str(), outcome.verdict))
    }

    /// What is wrong, the most important first.
    pub fn causes(&self) -> impl Iterator<Item = &Cause> {
        self.columns.iter().flat_map(|column| &column.diagnosis.causes)
    }

    /// How many cases got this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.columns.iter().map(|column| column.count(verdict)).sum()
    }

    /// Whether at least one case ran and none failed.
    pub fn passed(&self) -> bool {
        let fails = |verdict| self.strictness.fails(verdict) && self.count(verdict) > 0;
        !Verdict::ALL.into_iter().any(fails) && !self.columns.iter().all(Column::ran_nothing)
    }

    /// Panics with the whole report unless it [`passed`](Self::passed).
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed(), "\n{self}");
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::report(self, &Presentation::default()))
    }
}
