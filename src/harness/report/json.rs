//! The report for programs. Bytes are hex.

use serde_json::{Value as Json, json};

use super::Presentation;
use crate::harness::judge::Problem;
use crate::harness::vectors::{Case, export};
use crate::harness::{Report, Verdict};
use crate::input::hex;

pub(crate) fn report(report: &Report, presentation: &Presentation) -> Json {
    let mut cases = Vec::new();
    for column in &report.columns {
        for (case, outcome) in report.suite.cases.iter().zip(&column.outcomes) {
            let mut entry =
                json!({ "id": case.id, "verdict": outcome.verdict, "subject": column.name });
            if let Some(problem) = &outcome.problem {
                entry["failure"] = failure(case, problem);
                entry["failure"]["known"] = json!(outcome.excuse);
                entry["failure"]["repeat"] = json!(presentation.repeat(case, column));
            }
            cases.push(entry);
        }
    }
    let subjects = report.columns.iter().map(|column| {
        json!({ "name": column.name, "summary": summary(|verdict| column.count(verdict)), "errors": column.troubles })
    });
    json!({ "summary": summary(|verdict| report.count(verdict)), "subjects": subjects.collect::<Json>(), "cases": cases })
}

fn summary(count: impl Fn(Verdict) -> usize) -> Json {
    Verdict::ALL.into_iter().map(|verdict| (verdict.to_string(), count(verdict))).collect()
}

pub(crate) fn failure(case: &Case, problem: &Problem) -> Json {
    let message = match problem {
        Problem::Refused(rejection) | Problem::Misdiagnosed(rejection) => Some(&rejection.message),
        Problem::Undecodable(_, fault) => Some(&fault.message),
        Problem::Crashed(how) => Some(how),
        _ => None,
    };
    json!({
        "problem": problem.headline(),
        "why": case.why,
        "clauses": case.clauses,
        "direction": case.request.direction,
        "options": export::options(&case.request.options),
        "input": hex::to_string(&case.request.input),
        "expected": export::expectation(&case.expectation),
        "actual": problem.output().map(hex::to_string),
        "message": message,
    })
}
