//! Measures the diagnosis: does one bug give one cause, and is the right rule or stage named?
//!
//! With `SHOW=NAME,NAME`, only those bugs are planted, and a miss prints its report.

use std::collections::BTreeSet;

use textpress::harness::{Cause, Report, Verdict};

use crate::independent;
use crate::planted::{Host, Specimen};

/// The least shares, in percent, of single bugs with one cause, of single bugs whose label is named
/// first, and of bugs named when three are planted at once.
const AIMS: [usize; 3] = [90, 90, 85];
const TRIPLES: usize = 30;
/// What `textpress diff` does by default.
const SEED: u64 = 1;
const CASES: usize = 1000;

macro_rules! families {
    ($($family:ident),*) => {
        $(
            #[test]
            #[ignore = "it takes minutes without --release"]
            fn $family() {
                hush_planted_panics();
                let mut hosts = crate::$family::hosts();
                hosts.extend(independent::$family::hosts());
                let score = measure(&hosts, 1, TRIPLES);
                score.print(stringify!($family));
                score.assert_at_least(AIMS);
            }
        )*

        /// A sample is too small to be held to the targets, but shows a diagnosis that has broken.
        #[test]
        fn a_sample_of_the_bugs_is_diagnosed() {
            let hosts: Vec<_> = [$(crate::$family::hosts()),*].into_iter().flatten().collect();
            let score = measure(&hosts, 24, 4);
            score.print("sample");
            score.assert_at_least([70, 70, 60]);
        }
    };
}

families!(scsu, ldude, yudit, diropql, gsm0342);

/// Some bugs are panics, and each shows hundreds of times.
fn hush_planted_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_none_or(|it| !it.file().contains("independent")) {
            usual(panic);
        }
    }));
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Check,
    Diff,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    OneCause,
    NamedFirst,
    NamedOfThree,
}

const COMMANDS: [(Command, &str); 2] = [(Command::Check, "check"), (Command::Diff, "diff")];
const MEASURES: [(Measure, &str); 3] = [
    (Measure::OneCause, "one cause"),
    (Measure::NamedFirst, "named first"),
    (Measure::NamedOfThree, "named of three"),
];

/// How one command did on one bug, by one measure.
struct Mark {
    command: Command,
    measure: Measure,
    is_hit: bool,
}

#[derive(Default)]
struct Score(Vec<Mark>);

impl Score {
    /// `what` describes the bug, for a miss.
    fn add(&mut self, mark: Mark, what: &str, reports: &[Report]) {
        if !mark.is_hit {
            let name = |cause: &Cause| {
                (cause.clauses().collect::<Vec<_>>().join("+"), cause.stage().map(str::to_owned))
            };
            let named: Vec<_> = reports.iter().flat_map(Report::causes).map(name).collect();
            let (command, measure) =
                (COMMANDS[mark.command as usize].1, MEASURES[mark.measure as usize].1);
            println!("miss: {command}, {measure}: {what}: {named:?}");
            if std::env::var("SHOW").is_ok() {
                reports.iter().for_each(|report| println!("{report}"));
            }
        }
        self.0.push(mark);
    }

    /// The hits and the tries.
    fn count(&self, command: Command, measure: Measure) -> (usize, usize) {
        let own = self.0.iter().filter(|it| (it.command, it.measure) == (command, measure));
        (own.clone().filter(|mark| mark.is_hit).count(), own.count())
    }

    fn print(&self, family: &str) {
        for (command, name) in COMMANDS {
            let counts = MEASURES.map(|(measure, name)| (name, self.count(command, measure)));
            let tried = counts.iter().filter(|(_, (_, tries))| *tries > 0);
            let counts = tried.map(|(name, (hits, tries))| format!("{name} {hits}/{tries}"));
            println!("{family} {name}: {}", counts.collect::<Vec<_>>().join(", "));
        }
    }

    fn assert_at_least(&self, shares: [usize; 3]) {
        for (command, name) in COMMANDS {
            for ((measure, what), share) in MEASURES.into_iter().zip(shares) {
                let (hits, tries) = self.count(command, measure);
                assert!(
                    tries > 0 && 100 * hits >= share * tries,
                    "{name}, {what}: {hits} of {tries}"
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
        |codec| host.suite.clone().strict().wide().diff(codec, SEED, CASES, &specimen).unwrap();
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
        for (command, reports) in
            [(Command::Check, vec![checked]), (Command::Diff, diffs(host, &[&bug]))]
        {
            let causes: Vec<_> = reports.iter().flat_map(Report::causes).collect();
            let is_named = causes.first().is_some_and(|cause| names(cause, host.bugs[bug.place].1));
            for (measure, is_hit) in
                [(Measure::OneCause, causes.len() == 1), (Measure::NamedFirst, is_named)]
            {
                score.add(Mark { command, measure, is_hit }, &describe(host, &bug), &reports);
            }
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
        for (command, reports) in
            [(Command::Check, vec![checked]), (Command::Diff, diffs(host, &bugs))]
        {
            for bug in bugs {
                let is_named = reports
                    .iter()
                    .flat_map(Report::causes)
                    .any(|cause| names(cause, host.bugs[bug.place].1));
                let mark = Mark { command, measure: Measure::NamedOfThree, is_hit: is_named };
                score.add(mark, &format!("{} among {among}", describe(host, bug)), &reports);
            }
        }
    }
    score
}
