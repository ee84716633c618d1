//! Gives every case of a suite to every subject.

use super::column::Column;
use super::diagnosis::Source;
use super::exam::{Exam, Settings};
use super::problem::Problem;
use super::subject::{Lifetime, Subject};
use super::trial::Trial;
use super::{Report, Suite, Verdict};

pub(crate) fn check(
    suite: &Suite,
    subjects: &[&dyn Subject],
    settings: Settings,
    progress: &(dyn Fn() + Sync),
) -> Report {
    let column = |&subject: &&dyn Subject| {
        let exam = Exam { subject, suite, settings };
        let lifetime = Lifetime::longest(subject, suite.cases.iter().map(|case| &case.request));
        let mut outcomes = exam.each(suite.cases.len(), lifetime, |sitting, place| {
            let outcome = sitting.examine(&Trial::listed(&suite.cases[place], suite));
            progress();
            outcome
        });
        super::control::void_blind_rejections(exam, &mut outcomes);
        for outcome in &mut outcomes {
            outcome.excuse = exam.excuse(&outcome.trial.case.id).map(str::to_owned);
            match (outcome.verdict, &outcome.excuse) {
                (_, None) | (Verdict::Skipped, _) => {}
                // An allowed refusal is not the reference's answer, so the entry is not stale.
                (Verdict::Passed, _) if outcome.is_allowed_refusal() => {}
                (Verdict::Passed, _) => {
                    (outcome.verdict, outcome.problem) =
                        (Verdict::Failed, Some(Problem::NoLongerFails));
                }
                _ => outcome.verdict = Verdict::Known,
            }
        }
        Column::diagnosed(exam, outcomes, Source::Listed)
    };
    Report::new(suite, subjects.iter().map(column).collect(), settings, None)
}
