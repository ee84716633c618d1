//! The report for CI systems: one test suite for each subject.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Presentation, inert, text};
use crate::harness::problem::Problem;
use crate::harness::{Report, Verdict};
use crate::pipeline::RunError;

pub(crate) fn report(report: &Report, presentation: &Presentation) -> Result<String, RunError> {
    let mut document = quick_junit::Report::new("textpress");
    for column in &report.columns {
        let mut suite = TestSuite::new(inert(&column.name));
        for outcome in &column.outcomes {
            let case = &outcome.trial.case;
            let mut status = match outcome.verdict {
                verdict if report.strictness.fails(verdict) => {
                    TestCaseStatus::non_success(NonSuccessKind::Failure)
                }
                Verdict::Known | Verdict::Skipped => TestCaseStatus::skipped(),
                _ => TestCaseStatus::success(),
            };
            let headline = outcome.problem.as_ref().map(Problem::headline);
            let details = headline.map(|_| text::details(report, column, outcome, presentation));
            status.set_message(
                headline.unwrap_or("the subject cannot be given this case, or is not bound by it"),
            );
            status.set_type(outcome.verdict.to_string());
            status.set_description(details.clone().unwrap_or_default());
            let mut test = TestCase::new(inert(&case.id), status);
            test.set_classname(case.request.codec.id);
            if let (Verdict::Lenient, Some(details)) = (outcome.verdict, details) {
                test.set_system_out(format!("lenient\n{details}"));
            }
            suite.add_test_case(test);
        }
        for trouble in &column.troubles {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(inert(trouble));
            suite.add_test_case(TestCase::new("start", status));
        }
        document.add_test_suite(suite);
    }
    document
        .to_string()
        .map_err(|error| RunError::system("write the report", &std::io::Error::other(error)))
}
