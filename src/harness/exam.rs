//! Runs cases on one subject. Each input is first given whole. If that passes, the case is run
//! again in the other ways that can show a fault between calls, such as with its input in pieces.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::judge::{Judge, Strictness, Verdict};
use super::parallel::{default_jobs, in_parallel};
use super::problem::Problem;
use super::subject::{Lifetime, Line, Subject};
use super::trial::{Trial, Way};
use super::vectors::{Level, Manner, Question, Stretch};
use super::{Answer, Delivery, Direction, Rejection, Request, Suite};

/// How many trials one long-lived child gets. It is fixed, so that what a child has seen before a
/// trial does not depend on `--jobs`.
const TRIALS_PER_CHILD: usize = 128;
/// Longer input is not sent in pieces.
const LONGEST_DELIVERED: usize = 256;
/// A command costs a process each time, so only one of this many inputs is sent again in pieces.
const COMMANDS_PER_RESEND: u32 = 4;
/// A right output that is longer than this is not kept for the diagnosis.
const LONGEST_KEPT: usize = 4096;

/// Set when the user interrupts: no subject is asked anything more.
pub(crate) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// The inputs that a stage is given.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Only those that a real file can hold.
    #[default]
    Real,
    Wide,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Settings {
    pub strictness: Strictness,
    pub reach: Reach,
    pub jobs: NonZero<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { strictness: Strictness::Usual, reach: Reach::Real, jobs: default_jobs() }
    }
}

/// How a subject did on one trial.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    /// In the manner that showed the problem, if there is one.
    pub trial: Trial,
    pub verdict: Verdict,
    pub problem: Option<Problem>,
    /// The plain answer, where that was right and short, or was not held against the subject.
    pub answer: Option<Answer>,
    /// How many bytes of output it gave.
    pub written: Option<usize>,
    /// The other ways in which it was asked and right.
    pub right_in: Vec<Way>,
    /// What the same child had been asked before a problem.
    pub history: Vec<Arc<Question>>,
    /// Why it is listed as a known failure.
    pub excuse: Option<String>,
}

impl Outcome {
    pub fn skipped(trial: Trial) -> Self {
        Self {
            trial,
            verdict: Verdict::Skipped,
            problem: None,
            answer: None,
            written: None,
            right_in: Vec::new(),
            history: Vec::new(),
            excuse: None,
        }
    }

    /// Whether it passed by refusing an input that the reference reads.
    pub fn is_allowed_refusal(&self) -> bool {
        self.trial.case.is_valid() && matches!(self.answer, Some(Answer::Rejected(_)))
    }

    pub fn job(&self) -> (&'static str, Direction) {
        self.trial.request().job()
    }

    /// The subject's rejection, whether it was right or wrong.
    pub fn rejection(&self) -> Option<&Rejection> {
        match &self.answer {
            Some(Answer::Rejected(rejection)) => Some(rejection),
            _ => self.problem.as_ref()?.rejection(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Exam<'a> {
    pub subject: &'a dyn Subject,
    pub suite: &'a Suite,
    pub settings: Settings,
}

impl<'a> Exam<'a> {
    pub fn sitting(self) -> Sitting<'a> {
        Sitting { exam: self, line: self.subject.open(), history: Vec::new() }
    }

    /// The results of `work` on `0..count`, in order. `lifetime` is the longest among the trials.
    pub fn each<T: Send>(
        self,
        count: usize,
        lifetime: Lifetime,
        work: impl Fn(&mut Sitting<'_>, usize) -> T + Sync,
    ) -> Vec<T> {
        let (batch, jobs) = match lifetime {
            Lifetime::Line => (TRIALS_PER_CHILD, self.settings.jobs),
            Lifetime::Call => (1, self.settings.jobs.min(default_jobs())),
            Lifetime::Request => (1, self.settings.jobs),
        };
        let batches = in_parallel(count.div_ceil(batch), jobs, |number| {
            let mut sitting = self.sitting();
            let places = number * batch..count.min((number + 1) * batch);
            places.map(|place| work(&mut sitting, place)).collect::<Vec<_>>()
        });
        batches.into_iter().flatten().collect()
    }

    pub fn fails(self, outcome: &Outcome) -> bool {
        self.settings.strictness.fails(outcome.verdict)
    }

    pub fn excuse(self, id: &str) -> Option<&'a str> {
        let mut known = self.subject.known_failures().iter().chain(&self.suite.known_failures);
        known.find(|known| known.covers(id)).map(|known| known.reason.as_str())
    }

    fn judge(self) -> Judge<'a> {
        let fails_from =
            if self.subject.follows_conventions() { Level::Convention } else { Level::Required };
        Judge { suite: self.suite, fails_from }
    }

    /// The manners in which a trial is put again once it has passed. They depend on the trial
    /// alone, so that one case fails alone as it does among others.
    fn further_manners(self, trial: &Trial) -> Vec<Manner> {
        let (case, input) = (&trial.case, &trial.request().input);
        let mut deliveries = Vec::new();
        if case.is_valid() && (1..=LONGEST_DELIVERED).contains(&input.len()) {
            let is_long = matches!(case.manner, Manner::Stretched(_));
            if !self.subject.lifetime(&case.request).is_costly() {
                let sizes = (1..=3).filter(|&size| size < input.len());
                deliveries.extend(sizes.map(Delivery::Pieces).chain((1..=4).map(Delivery::Buffer)));
                deliveries.push(Delivery::Reused(vec![input.clone()]));
                if case.request.direction == Direction::Decode && input.len() > 1 {
                    deliveries.push(Delivery::Reused(vec![input[..input.len() - 1].to_vec()]));
                }
            } else if is_long || fingerprint(input).is_multiple_of(COMMANDS_PER_RESEND) {
                deliveries.push(Delivery::Pieces(1));
            }
        }
        let own = match &case.manner {
            Manner::Whole => None,
            Manner::Stretched(stretch) => {
                // Hex doubles a reply, and an encoder may spend several bytes on each of ours.
                let unit = 4 * stretch.input.len().max(stretch.expected.len()) as u64;
                let room = usize::try_from(self.subject.max_reply() / unit.max(1));
                let count = stretch.count.min(room.unwrap_or(usize::MAX)).max(1);
                Some(Manner::Stretched(Stretch { count, ..stretch.clone() }))
            }
            manner => Some(manner.clone()),
        };
        own.into_iter().chain(deliveries.into_iter().map(Manner::Delivered)).collect()
    }
}

/// A run of trials on one line to the subject.
pub(crate) struct Sitting<'a> {
    exam: Exam<'a>,
    line: Box<dyn Line + 'a>,
    /// What the long-lived child has been asked.
    history: Vec<Arc<Question>>,
}

impl Sitting<'_> {
    /// Puts the trial plainly, then in every further manner, up to the first that goes worse.
    pub fn examine(&mut self, trial: &Trial) -> Outcome {
        let mut plain = self.put(trial);
        if !matches!(plain.verdict, Verdict::Passed | Verdict::Lenient)
            || plain.is_allowed_refusal()
        {
            return plain;
        }
        for manner in self.exam.further_manners(trial) {
            let further = self.put(&trial.in_manner(manner));
            match further.verdict {
                Verdict::Failed => return self.shortest_stretch(further),
                Verdict::Lenient if plain.verdict == Verdict::Passed => {
                    let is_slow = further.problem.as_ref().is_some_and(Problem::is_hang);
                    return if is_slow { further } else { self.shortest_stretch(further) };
                }
                Verdict::Passed if !plain.right_in.contains(&further.trial.way()) => {
                    plain.right_in.push(further.trial.way());
                }
                _ => {}
            }
        }
        plain
    }

    /// Puts the trial in its own manner alone.
    pub fn put(&mut self, trial: &Trial) -> Outcome {
        let exam = self.exam;
        let is_in_reach = exam.settings.reach == Reach::Wide || exam.subject.follows_conventions();
        if (trial.case.wide && !is_in_reach) || is_interrupted() {
            return Outcome::skipped(trial.clone());
        }
        let case = trial.written_out();
        let (answer, history) = match &trial.manner {
            Manner::Whole | Manner::Stretched(_) => self.ask(&case.request, None),
            Manner::Delivered(delivery) => self.ask(&case.request, Some(delivery)),
            Manner::After(earlier) => {
                (exam.sitting().ask_after(earlier, &case.request), Vec::new())
            }
        };
        let (mut verdict, problem) = exam.judge().judge(&case, trial.level, &answer);
        // No document sets a time, so a subject that is only slow on long input breaks no rule.
        if trial.way() == Way::Long && problem.as_ref().is_some_and(Problem::is_hang) {
            verdict = Verdict::Lenient;
        }
        let (written, is_kept) = match &answer {
            Answer::Output(output) => (Some(output.len()), output.len() <= LONGEST_KEPT),
            other => (None, matches!(other, Answer::Rejected(_))),
        };
        let answer = (is_kept && problem.is_none()).then_some(answer);
        let history = if problem.is_some() { history } else { Vec::new() };
        Outcome { verdict, problem, answer, written, history, ..Outcome::skipped(trial.clone()) }
    }

    fn ask_after(&mut self, earlier: &[Arc<Question>], request: &Request) -> Answer {
        for question in earlier {
            self.line.ask(&question.request, question.delivery.as_ref());
        }
        self.line.ask(request, None)
    }

    /// The answer, and what the child that gave it had been asked before.
    fn ask(
        &mut self,
        request: &Request,
        delivery: Option<&Delivery>,
    ) -> (Answer, Vec<Arc<Question>>) {
        let (before, remembered) = (self.history.clone(), self.line.remembered());
        let answer = self.line.ask(request, delivery);
        match self.line.remembered() {
            0 => self.history.clear(),
            now if now == remembered => {}
            _ => self
                .history
                .push(Arc::new(Question { request: request.clone(), delivery: delivery.cloned() })),
        }
        (answer, before)
    }

    /// Halves the gap between a count that passes and one that fails, until they are neighbours.
    fn shortest_stretch(&mut self, mut failed: Outcome) -> Outcome {
        let mut passes = 1;
        while let Manner::Stretched(stretch) = &failed.trial.manner
            && stretch.count > passes + 1
        {
            // Most buffers are small, so the first steps come up from below.
            let count = passes.midpoint(stretch.count).min(passes * 32);
            let shorter = Manner::Stretched(Stretch { count, ..stretch.clone() });
            match self.put(&failed.trial.in_manner(shorter)) {
                outcome if outcome.verdict == failed.verdict => failed = outcome,
                _ => passes = count,
            }
        }
        failed
    }
}

/// FNV-1a: the same input must get the same number on every machine.
pub(crate) fn fingerprint(bytes: &[u8]) -> u32 {
    let hash = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.iter().fold(0x811C_9DC5, hash)
}
