//! Proves that the vectors bite: each format is written again here, with faults to plant.

mod diagnosis;
mod diropql;
mod gsm0342;
mod ldude;
mod planted;
mod scsu;
mod yudit;

use std::fmt::Debug;

use textpress::harness::{Implementation, Suite, Verdict};

/// With no fault the implementation must pass the selected cases, and with each it must not.
/// A fault that only makes a decoder lenient counts as caught, as it is under `--strict`.
fn assert_all_caught<F: Copy + Debug, I: Implementation>(
    filters: &[&str],
    faults: &[F],
    implementation: impl Fn(Option<F>) -> I,
) {
    let suite = Suite::built_in().select(filters).unwrap();
    suite.check(&implementation(None)).strict().assert_passed();
    let survives = |fault: &&F| {
        let report = suite.check(&implementation(Some(**fault)));
        report.count(Verdict::Failed) + report.count(Verdict::Lenient) == 0
    };
    let survivors: Vec<_> = faults.iter().filter(survives).collect();
    assert!(survivors.is_empty(), "no vector catches {survivors:?}");
    assert!(faults.len() >= 15);
}

/// Declares an enum of faults, and `ALL` of them.
macro_rules! faults {
    ($($(#[$doc:meta])* $fault:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        enum Fault { $($(#[$doc])* $fault),* }

        const ALL: &[Fault] = &[$(Fault::$fault),*];
    };
}
use faults;
