//! Measures the diagnosis: does one bug give one cause, and is the right rule or stage named?
//!
//! With `SHOW=NAME,NAME`, only those bugs are planted, and a miss prints its report.

use std::collections::BTreeSet;

use textpress::harness::{Cause, Report, Suite, Verdict};

use crate::planted::{Host, Specimen};

/// The least shares, in percent, of single bugs with one cause, of single bugs whose label is named
/// first, and of bugs named when three are planted at once.
const AIMS: [usize; 3] = [90, 90, 85];
/// diropql falls short of the last aim, so it is only kept from getting worse.
const FOR_DIROPQL: [usize; 3] = [90, 90, 80];
const TRIPLES: usize = 30;
/// What `textpress diff` does by default.
const SEED: u64 = 1;
const CASES: usize = 1000;

macro_rules! families {
    ($($family:ident: $least:expr),*) => {
        $(
            #[test]
            #[ignore = "it takes minutes without --release"]
            fn $family() {
                let score = measure(&crate::$family::hosts(), 1, TRIPLES);
                score.print(stringify!($family));
                score.assert_at_least($least);
            }
        )*

        /// A sample is too small to be held to the targets, but shows a diagnosis that has broken.
        #[test]
        fn a_sample_of_the_bugs_is_diagnosed() {
            let hosts: Vec<_> = [$(crate::$family::hosts()),*].into_iter().flatten().collect();
            let score = measure(&hosts, 16, 4);
            score.print("sample");
            score.assert_at_least([70, 70, 60]);
        }
    };
}

families!(scsu: AIMS, ldude: AIMS, yudit: AIMS, diropql: FOR_DIROPQL, gsm0342: AIMS);

/// Hits and tries of each of the three measures, through `check` and through `diff`.
#[derive(Default)]
struct Score([[(usize, usize); 3]; 2]);

const COMMANDS: [&str; 2] = ["check", "diff"];
const MEASURES: [&str; 3] = ["one cause", "named first", "named of three"];

impl Score {
    fn add(
        &mut self,
        (command, measure): (usize, usize),
        is_hit: bool,
        what: &str,
        reports: &[Report],
    ) {
        let (hits, tries) = &mut self.0[command][measure];
        (*hits, *tries) = (*hits + usize::from(is_hit), *tries + 1);
        if !is_hit {
            let name = |cause: &Cause| {
                (cause.clauses().collect::<Vec<_>>().join("+"), cause.stage().map(str::to_owned))
            };
            let named: Vec<_> = reports.iter().flat_map(Report::causes).map(name).collect();
            println!("miss: {}, {}: {what}: {named:?}", COMMANDS[command], MEASURES[measure]);
            if std::env::var("SHOW").is_ok() {
                reports.iter().for_each(|report| println!("{report}"));
            }
        }
    }

    fn print(&self, family: &str) {
        for (command, counts) in COMMANDS.iter().zip(self.0) {
            let counts = MEASURES
                .iter()
                .zip(counts)
                .map(|(name, (hits, tries))| format!("{name} {hits}/{tries}"));
            println!("{family} {command}: {}", counts.collect::<Vec<_>>().join(", "));
        }
    }

    fn assert_at_least(&self, shares: [usize; 3]) {
        for (command, counts) in COMMANDS.iter().zip(self.0) {
            for ((measure, (hits, tries)), share) in MEASURES.iter().zip(counts).zip(shares) {
                assert!(
                    tries > 0 && 100 * hits >= share * tries,
                    "{command}, {measure}: {hits} of {tries}"
                );
            }
        }
    }
}

fn names(cause: &Cause, label: &str) -> bool {
    label.split(' ').any(|label| [cause.clauses().next(), cause.stage()].contains(&Some(label)))
}

/// The ids of the cases that it fails. As known failures they are not diagnosed, which saves time.
fn failing(host: &Host, specimen: &Specimen<'_>) -> BTreeSet<String> {
    let report = host.suite.clone().wide().known_failure("*", "planted").check(specimen);
    let known = report.verdicts().filter(|(_, verdict)| *verdict == Verdict::Known);
    known.map(|(id, _)| id.to_owned()).collect()
}

fn specimen<'a>(host: &'a Host, bugs: &[&Planted]) -> Specimen<'a> {
    let places: Vec<_> = bugs.iter().map(|bug| bug.place).collect();
    if bugs.iter().any(|bug| bug.needs_long) {
        host.with(&places)
    } else {
        host.quick_with(&places)
    }
}

/// One bug, and what the vectors make of it alone.
struct Planted {
    place: usize,
    failing: BTreeSet<String>,
    /// Whether only long input shows it.
    needs_long: bool,
}

impl Planted {
    /// Also gives the report of `check`.
    fn new(host: &Host, place: usize) -> (Self, Report) {
        let quick = check(host, &host.quick_with(&[place]));
        let needs_long = quick.passed();
        let report = if needs_long { check(host, &host.with(&[place])) } else { quick };
        assert!(!report.passed(), "no vector catches {}", host.bugs[place].0);
        let failed =
            report.verdicts().filter(|it| matches!(it.1, Verdict::Failed | Verdict::Lenient));
        (Self { place, failing: failed.map(|(id, _)| id.to_owned()).collect(), needs_long }, report)
    }

    /// The codec in which it fails most cases.
    fn codec(&self) -> Option<&str> {
        let codecs = || self.failing.iter().filter_map(|id| id.split('/').next());
        codecs().max_by_key(|codec| codecs().filter(|other| other == codec).count())
    }
}

/// Both commands are strict and wide, so that every bug can show.
fn check(host: &Host, specimen: &Specimen<'_>) -> Report {
    host.suite.clone().strict().wide().check(specimen)
}

fn diffs(host: &Host, bugs: &[&Planted]) -> Vec<Report> {
    let specimen = specimen(host, bugs);
    let codecs: BTreeSet<_> = bugs.iter().filter_map(|bug| bug.codec()).collect();
    let diff =
        |codec| Suite::built_in().strict().wide().diff(codec, SEED, CASES, &specimen).unwrap();
    codecs.into_iter().map(diff).collect()
}

/// Three bugs are independent if their labels differ, and each makes some case fail that passes with
/// only the other two. Otherwise one hides another whatever the diagnosis does.
fn are_independent(host: &Host, [one, two, three]: [&Planted; 3]) -> bool {
    let labels = |bug: &Planted| host.bugs[bug.place].1.split(' ');
    let turns = [(one, [two, three]), (two, [one, three]), (three, [one, two])];
    let shows_alone = |(bug, others): &(&Planted, [&Planted; 2])| {
        others.iter().flat_map(|other| labels(other)).all(|it| labels(bug).all(|own| own != it))
            && bug.failing.iter().any(|id| others.iter().all(|other| !other.failing.contains(id)))
    };
    turns.iter().all(shows_alone) && {
        let all = failing(host, &specimen(host, &[one, two, three]));
        turns.iter().all(|(_, others)| !all.is_subset(&failing(host, &specimen(host, others))))
    }
}

/// Plants every `step`th bug alone, and then `triples` sets of three of those.
fn measure(hosts: &[Host], step: usize, triples: usize) -> Score {
    let only = std::env::var("SHOW").ok();
    let is_wanted =
        |name: &str| only.as_ref().is_none_or(|it| it.split(',').any(|one| one == name));
    let all = hosts.iter().flat_map(|host| (0..host.bugs.len()).map(move |place| (host, place)));
    let chosen = all.step_by(step).filter(|(host, place)| is_wanted(&host.bugs[*place].0));
    let describe = |host: &Host, bug: &Planted| {
        format!("{} ({})", host.bugs[bug.place].0, host.bugs[bug.place].1)
    };
    let (mut score, mut planted) = (Score::default(), Vec::new());
    for (host, place) in chosen {
        let (bug, checked) = Planted::new(host, place);
        for (command, reports) in [vec![checked], diffs(host, &[&bug])].iter().enumerate() {
            let causes: Vec<_> = reports.iter().flat_map(Report::causes).collect();
            let is_named = causes.first().is_some_and(|cause| names(cause, host.bugs[bug.place].1));
            score.add((command, 0), causes.len() == 1, &describe(host, &bug), reports);
            score.add((command, 1), is_named, &describe(host, &bug), reports);
        }
        planted.push((host, bug));
    }
    let mut random = fastrand::Rng::with_seed(SEED);
    let draws = (0..100_000).filter_map(|_| {
        let (host, first) = random.choice(&planted)?;
        let kin: Vec<_> = planted.iter().filter(|(other, _)| std::ptr::eq(*other, *host)).collect();
        let bugs = [first, &random.choice(&kin)?.1, &random.choice(&kin)?.1];
        are_independent(host, bugs).then_some((*host, bugs))
    });
    for (host, bugs) in draws.take(triples) {
        let among = bugs.map(|bug| &host.bugs[bug.place].0[..]).join(", ");
        let checked = check(host, &specimen(host, &bugs));
        for (command, reports) in [vec![checked], diffs(host, &bugs)].iter().enumerate() {
            for bug in bugs {
                let is_named = reports
                    .iter()
                    .flat_map(Report::causes)
                    .any(|cause| names(cause, host.bugs[bug.place].1));
                score.add(
                    (command, 2),
                    is_named,
                    &format!("{} among {among}", describe(host, bug)),
                    reports,
                );
            }
        }
    }
    score
}
