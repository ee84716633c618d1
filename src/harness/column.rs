//! All that a run learned of one subject, which is one implementation under test.

use super::Verdict;
use super::diagnosis::{Diagnosis, Source, diagnose};
use super::exam::{Exam, Outcome};
use super::trial::Way;
use super::vectors::Expectation;

/// What standard error holds when a runtime has died of an error that nobody caught.
const SIGNS_OF_A_CRASH: [&str; 6] = [
    "Traceback (most recent call last)",
    "panicked at",
    "panic: ",
    "Exception in thread",
    "Unhandled exception",
    "\n    at ",
];

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    /// The arguments that select the subject on the command line.
    pub arguments: Vec<String>,
    /// Why commands could not be started.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub troubles: Vec<String>,
    /// What a reader should know that is no verdict.
    pub notes: Vec<String>,
    pub outcomes: Vec<Outcome>,
    /// Whether the outcomes are those of vectors, and not of generated inputs.
    pub has_ids: bool,
    /// The verdicts of a long run's outcomes that were not kept, each with how many there were.
    pub dropped: Vec<(Validity, Verdict, usize)>,
    pub diagnosis: Diagnosis,
    pub size: Option<EncodedSize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Validity {
    Valid,
    Invalid,
}

impl Validity {
    pub fn of(outcome: &Outcome) -> Self {
        if outcome.trial.case.is_valid() { Self::Valid } else { Self::Invalid }
    }
}

/// The bytes of all right outputs of encoders that have a choice, beside the reference's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct EncodedSize {
    pub subject: usize,
    pub reference: usize,
}

impl Column {
    pub fn diagnosed(exam: Exam<'_>, mut outcomes: Vec<Outcome>, source: Source<'_>) -> Self {
        let subject = exam.subject;
        let diagnosis = diagnose(exam, &mut outcomes, source);
        let mut notes = Vec::new();
        if !diagnosis.causes.is_empty() {
            notes.extend(subject.doubts());
        }
        notes.extend(crashing_rejections(&outcomes));
        notes.extend(diagnosis.allowed_rivals.iter().map(|rival| {
            format!("it follows another reading, which the document allows: {}", rival.words)
        }));
        Self {
            name: subject.name().to_owned(),
            arguments: subject.arguments(),
            troubles: subject.troubles(),
            notes,
            size: encoded_size(&outcomes).filter(|_| !subject.follows_conventions()),
            outcomes,
            has_ids: matches!(source, Source::Listed),
            dropped: Vec::new(),
            diagnosis,
        }
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.count_on(Validity::Valid, verdict) + self.count_on(Validity::Invalid, verdict)
    }

    pub fn count_on(&self, validity: Validity, verdict: Verdict) -> usize {
        let kept = self.outcomes.iter().map(|one| (Validity::of(one), one.verdict, 1));
        let all = kept.chain(self.dropped.iter().copied());
        all.filter(|one| (one.0, one.1) == (validity, verdict)).map(|one| one.2).sum()
    }

    pub fn ran_nothing(&self) -> bool {
        Verdict::ALL
            .into_iter()
            .all(|verdict| verdict == Verdict::Skipped || self.count(verdict) == 0)
    }
}

fn crashing_rejections(outcomes: &[Outcome]) -> Option<String> {
    let messages =
        outcomes.iter().filter_map(Outcome::rejection).map(|rejection| &rejection.message);
    let crashes: Vec<_> =
        messages.filter(|it| SIGNS_OF_A_CRASH.iter().any(|sign| it.contains(sign))).collect();
    let first = crashes.first()?;
    // Python names the error last, and the others name it first.
    let mut lines = first.lines().filter(|line| !line.trim().is_empty());
    let telling = if first.contains("Traceback") { lines.next_back() } else { lines.next() };
    Some(format!(
        "{} of its rejections printed a traceback or a panic, so they may be crashes. The first: {}",
        crashes.len(),
        telling.unwrap_or_default()
    ))
}

fn encoded_size(outcomes: &[Outcome]) -> Option<EncodedSize> {
    let sizes = outcomes.iter().filter_map(|outcome| {
        let (case, request) = (&outcome.trial.case, outcome.trial.request());
        let is_choice = matches!(case.expectation, Expectation::DecodesTo { .. })
            && outcome.trial.way() == Way::Whole
            && request.input.len() <= 1 << 16;
        let length = outcome.written.filter(|_| is_choice && outcome.verdict == Verdict::Passed)?;
        Some(EncodedSize { subject: length, reference: request.convert().ok()?.len() })
    });
    let sum = |one: EncodedSize, other: EncodedSize| EncodedSize {
        subject: one.subject + other.subject,
        reference: one.reference + other.reference,
    };
    sizes.reduce(sum).filter(|size| size.reference > 0)
}
