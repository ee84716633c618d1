//! Gives every case to every subject, in parallel.

use std::fmt;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::judge::{Judgement, Problem, Strictness, Verdict, judge};
use super::report::{Presentation, text};
use super::vectors::Case;
use super::{Answer, Implementation, Request, Suite};
use crate::catalog::{Codec, Direction, Options};

/// An implementation under test, in process or outside.
pub(crate) trait Subject: Sync {
    fn name(&self) -> &str;

    fn ask(&self, request: &Request) -> Answer;

    /// The options that it applies whether or not it is asked to.
    fn implied_options(&self, _: &Codec, _: Direction) -> Options {
        Options::default()
    }

    /// Why it is known to fail a case.
    fn known_failure(&self, _id: &str) -> Option<&str> {
        None
    }

    /// Each of its commands that could not be started, once.
    fn troubles(&self) -> Vec<String> {
        Vec::new()
    }

    /// The arguments that select it on the command line.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(crate) struct InProcess<'a, I> {
    pub name: &'a str,
    pub implementation: &'a I,
}

impl<I: Implementation> Subject for InProcess<'_, I> {
    fn name(&self) -> &str {
        self.name
    }

    fn ask(&self, request: &Request) -> Answer {
        if !request.options.iter().all(|(name, _)| self.implementation.takes_option(name)) {
            return Answer::Unsupported;
        }
        catch_unwind(AssertUnwindSafe(|| self.implementation.answer(request))).unwrap_or_else(
            |panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let message =
                    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                Answer::Crashed(format!("it panicked: {message}"))
            },
        )
    }
}

/// How one subject did on one case.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub verdict: Verdict,
    pub problem: Option<Problem>,
    /// Why it is listed as a known failure.
    pub excuse: Option<String>,
}

/// How one subject did on each case of the suite.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    pub arguments: Vec<String>,
    pub troubles: Vec<String>,
    pub outcomes: Vec<Outcome>,
}

impl Column {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
    }

    pub fn ran_nothing(&self) -> bool {
        self.count(Verdict::Skipped) == self.outcomes.len()
    }
}

/// The result of a check. It prints as the command line's text report.
#[derive(Debug, Clone)]
#[must_use = "a report fails no test by itself: call `assert_passed`"]
pub struct Report {
    pub(crate) suite: Suite,
    pub(crate) columns: Vec<Column>,
    pub(crate) strictness: Strictness,
}

impl Report {
    /// Makes a lenient verdict fail too, as `--strict` does.
    pub fn strict(self) -> Self {
        Self { strictness: Strictness::Strict, ..self }
    }

    /// Each case's id and verdict.
    pub fn verdicts(&self) -> impl Iterator<Item = (&str, Verdict)> {
        let columns = self.columns.iter();
        columns.flat_map(|column| {
            self.suite.ids().zip(column.outcomes.iter().map(|outcome| outcome.verdict))
        })
    }

    /// How many cases got this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.columns.iter().map(|column| column.count(verdict)).sum()
    }

    /// Whether at least one case ran and none failed.
    pub fn passed(&self) -> bool {
        let failed = self.verdicts().any(|(_, verdict)| self.strictness.fails(verdict));
        !failed && !self.columns.iter().all(Column::ran_nothing)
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

pub(crate) fn default_jobs() -> NonZero<usize> {
    std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)
}

pub(crate) fn check(
    suite: &Suite,
    subjects: &[&dyn Subject],
    jobs: NonZero<usize>,
    progress: &(dyn Fn() + Sync),
) -> Report {
    let column = |subject: &&dyn Subject| {
        let outcomes = in_parallel(suite.cases.len(), jobs, |place| {
            let outcome = outcome(&suite.cases[place], *subject);
            progress();
            outcome
        });
        Column {
            name: subject.name().to_owned(),
            arguments: subject.arguments(),
            troubles: subject.troubles(),
            outcomes,
        }
    };
    Report {
        suite: suite.clone(),
        columns: subjects.iter().map(column).collect(),
        strictness: Strictness::Usual,
    }
}

fn outcome(case: &Case, subject: &dyn Subject) -> Outcome {
    let excuse = subject.known_failure(&case.id);
    let (verdict, problem) =
        match (judge(&case.request, &case.expectation, subject.ask(&case.request)), excuse) {
            (Judgement::NotAsked, _) => (Verdict::Skipped, None),
            (Judgement::Right, None) => (Verdict::Passed, None),
            (Judgement::Right, Some(_)) => (Verdict::Failed, Some(Problem::NoLongerFails)),
            (Judgement::Wrong(problem), None) => (problem.verdict(), Some(problem)),
            (Judgement::Wrong(problem), Some(_)) => (Verdict::Known, Some(problem)),
        };
    Outcome { verdict, problem, excuse: excuse.map(str::to_owned) }
}

/// The results of `work` on `0..count`, in order.
pub(crate) fn in_parallel<T: Send>(
    count: usize,
    jobs: NonZero<usize>,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        places
            .take_while(|&place| place < count)
            .map(|place| (place, work(place)))
            .collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..jobs.get().min(count)).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(place, _)| *place);
    results.into_iter().map(|(_, result)| result).collect()
}
