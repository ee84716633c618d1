//! Bugs that can be planted in an implementation, each labelled with what it breaks.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::sync::Mutex;

use textpress::harness::{Answer, Delivery, Direction, Implementation, Request, Suite, Verdict};

/// Declares `enum Bug`, and `ALL` of them with their labels. A label is the id of the clause that
/// the bug breaks, or the stage that it lies in. Where one line of code serves two clauses, the label
/// has both, with a space between. It is written from the bug, never from a report.
macro_rules! bugs {
    ($($(#[$doc:meta])* $bug:ident: $label:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Bug { $($(#[$doc])* $bug),* }

        pub(super) const ALL: &[(Bug, &str)] = &[$((Bug::$bug, $label)),*];
    };
}
pub(crate) use bugs;

/// The numbers of some bugs. The implementations ask about them in their inner loops.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Set([u64; 5]);

impl Set {
    pub fn of(numbers: impl Iterator<Item = usize>) -> Self {
        let mut set = Self::default();
        numbers.for_each(|number| set.0[number / 64] |= 1 << (number % 64));
        set
    }

    pub fn has(&self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 == 1
    }
}

/// Longer input takes most of the time, so it is given only to the bugs that nothing shorter shows.
const LONG: usize = 200_000;

type Build = Box<dyn Fn(&[usize]) -> Box<dyn Implementation> + Sync>;
type Jobs = BTreeSet<(String, Direction)>;

/// One implementation, the cases that it can be given, and the bugs that can be planted in it.
pub struct Host {
    pub suite: Suite,
    /// Each bug's name and label.
    pub bugs: Vec<(String, &'static str)>,
    /// The codecs and directions of its cases.
    jobs: Jobs,
    build: Build,
}

impl Host {
    /// `build` makes the implementation with all of the given bugs at once.
    pub fn new<B: Copy + Debug + Sync, I: Implementation + 'static>(
        filters: &[&str],
        bugs: &'static [(B, &'static str)],
        build: impl Fn(Vec<B>) -> I + Sync + 'static,
    ) -> Self {
        let (suite, jobs) = (Suite::built_in().select(filters).unwrap(), Census::default());
        let _ = suite.clone().wide().check(&jobs);
        Self {
            suite,
            jobs: jobs.0.into_inner().unwrap(),
            bugs: bugs.iter().map(|(bug, label)| (format!("{bug:?}"), *label)).collect(),
            build: Box::new(move |places| {
                Box::new(build(places.iter().map(|&place| bugs[place].0).collect()))
            }),
        }
    }

    /// The implementation with the bugs at these places in the list.
    pub fn with(&self, places: &[usize]) -> Specimen<'_> {
        Specimen { inner: (self.build)(places), jobs: &self.jobs, longest: usize::MAX }
    }

    /// As [`with`](Self::with), but it takes no long input.
    pub fn quick_with(&self, places: &[usize]) -> Specimen<'_> {
        Specimen { longest: LONG, ..self.with(places) }
    }

    /// The measure of the diagnosis, which is slow, shows the same of every bug.
    pub fn assert_sample_caught(&self) {
        self.assert_caught(4);
    }

    /// With no bug it must pass, and with every `step`th it must not. A bug that only makes it lenient
    /// counts as caught, as it is under `--strict`.
    pub fn assert_caught(&self, step: usize) {
        self.suite.clone().wide().strict().check(&self.with(&[])).assert_passed();
        // A known failure is not diagnosed, which would take most of the time.
        let suite = self.suite.clone().wide().known_failure("*", "planted");
        let survives = |place: &usize| {
            let is_caught = |specimen| suite.check(&specimen).count(Verdict::Known) > 0;
            !is_caught(self.quick_with(&[*place])) && !is_caught(self.with(&[*place]))
        };
        let clean = suite.check(&self.quick_with(&[])).count(Verdict::Known);
        let survivors: Vec<_> = (0..self.bugs.len())
            .step_by(step)
            .filter(survives)
            .map(|place| &self.bugs[place].0)
            .collect();
        assert_eq!(clean, 0, "it differs from the reference with no bug planted");
        assert!(survivors.is_empty(), "no vector catches {survivors:?}");
    }
}

/// Notes what it is asked.
#[derive(Default)]
struct Census(Mutex<Jobs>);

impl Implementation for Census {
    fn answer(&self, request: &Request) -> Answer {
        self.0.lock().unwrap().insert((request.codec().to_owned(), request.direction()));
        Answer::Unsupported
    }

    fn takes_option(&self, _: &str) -> bool {
        true
    }
}

pub struct Specimen<'a> {
    inner: Box<dyn Implementation>,
    jobs: &'a Jobs,
    longest: usize,
}

impl Implementation for Specimen<'_> {
    fn answer(&self, request: &Request) -> Answer {
        let is_own = self.jobs.contains(&(request.codec().to_owned(), request.direction()));
        match is_own && request.input().len() <= self.longest {
            true => self.inner.answer(request),
            false => Answer::Unsupported,
        }
    }

    fn takes_option(&self, name: &str) -> bool {
        self.inner.takes_option(name)
    }

    fn answer_by(&self, request: &Request, delivery: &Delivery) -> Answer {
        self.inner.answer_by(request, delivery)
    }
}
