//! Bugs that can be planted in an implementation, each labelled with what it breaks.

use std::fmt::Debug;

use textpress::harness::{Answer, Implementation, Request, Suite, Verdict};

/// Declares `enum Bug`, and `ALL` of them with their labels. A label is the id of the clause that
/// the bug breaks, or the stage that it lies in. Where one line of code serves two clauses, the label
/// has both, with a space between. It is written from the bug, never from a report.
macro_rules! bugs {
    ($($(#[$doc:meta])* $bug:ident: $label:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        enum Bug { $($(#[$doc])* $bug),* }

        const ALL: &[(Bug, &str)] = &[$((Bug::$bug, $label)),*];
    };
}
pub(crate) use bugs;

type Build = Box<dyn Fn(&[usize]) -> Specimen + Sync>;

/// One implementation, the cases that it can be given, and the bugs that can be planted in it.
pub struct Host {
    pub suite: Suite,
    /// Each bug's name and label.
    pub bugs: Vec<(String, &'static str)>,
    build: Build,
}

impl Host {
    /// `build` makes the implementation with all of the given bugs at once.
    pub fn new<B: Copy + Debug + Sync, I: Implementation + 'static>(
        filters: &[&str],
        bugs: &'static [(B, &'static str)],
        build: impl Fn(Vec<B>) -> I + Sync + 'static,
    ) -> Self {
        Self {
            suite: Suite::built_in().select(filters).unwrap(),
            bugs: bugs.iter().map(|(bug, label)| (format!("{bug:?}"), *label)).collect(),
            build: Box::new(move |places| {
                Specimen(Box::new(build(places.iter().map(|&place| bugs[place].0).collect())))
            }),
        }
    }

    /// The implementation with the bugs at these places in the list.
    pub fn with(&self, places: &[usize]) -> Specimen {
        (self.build)(places)
    }

    /// With no bug it must pass, and with each it must not. A bug that only makes it lenient
    /// counts as caught, as it is under `--strict`.
    pub fn assert_all_caught(&self) {
        self.suite.check(&self.with(&[])).strict().assert_passed();
        let survives = |place: &usize| {
            let report = self.suite.check(&self.with(&[*place]));
            report.count(Verdict::Failed) + report.count(Verdict::Lenient) == 0
        };
        let survivors: Vec<_> =
            (0..self.bugs.len()).filter(survives).map(|place| &self.bugs[place].0).collect();
        assert!(survivors.is_empty(), "no vector catches {survivors:?}");
    }
}

pub struct Specimen(Box<dyn Implementation>);

impl Implementation for Specimen {
    fn answer(&self, request: &Request) -> Answer {
        self.0.answer(request)
    }

    fn takes_option(&self, name: &str) -> bool {
        self.0.takes_option(name)
    }
}
