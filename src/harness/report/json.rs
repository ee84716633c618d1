//! The report for programs. Bytes are hex.

use serde_json::{Value as Json, json};

use super::Presentation;
use super::text::tallies;
use crate::harness::column::{Column, Validity};
use crate::harness::problem::Problem;
use crate::harness::trial::Trial;
use crate::harness::vectors::{Case, Manner, Question, export};
use crate::harness::{Cause, Delivery, Report, Verdict};
use crate::input::hex;

pub(crate) fn report(report: &Report, presentation: &Presentation) -> Json {
    let subjects: Json =
        report.columns.iter().map(|column| subject(report, column, presentation)).collect();
    match &report.plan {
        Some(plan) => {
            json!({ "codec": plan.codec.id, "seed": plan.seed, "interrupted": report.was_interrupted, "subjects": subjects })
        }
        None => {
            let cases: Json =
                report.columns.iter().flat_map(|column| cases(column, presentation)).collect();
            json!({ "summary": summary(report, |verdict| report.count(verdict)), "subjects": subjects, "cases": cases })
        }
    }
}

fn summary(report: &Report, count: impl Fn(Verdict) -> usize) -> Json {
    tallies(report, count).into_iter().map(|(_, name, count)| (name, count)).collect()
}

fn subject(report: &Report, column: &Column, presentation: &Presentation) -> Json {
    json!({
        "name": column.name,
        "summary": summary(report, |verdict| column.count(verdict)),
        "valid": summary(report, |verdict| column.count_on(Validity::Valid, verdict)),
        "invalid": summary(report, |verdict| column.count_on(Validity::Invalid, verdict)),
        "size": column.size.map(|size| json!({ "subject": size.subject, "reference": size.reference })),
        "causes": column.diagnosis.causes.iter().map(|one| cause(one, column, presentation)).collect::<Json>(),
        "notes": column.notes,
        "errors": column.troubles,
    })
}

fn cause(cause: &Cause, column: &Column, presentation: &Presentation) -> Json {
    let case = cause.case(column);
    let mut failure = failure(&case, &cause.example, &cause.problem);
    failure["stage"] = json!(cause.stage());
    if let Some(difference) = &cause.difference {
        failure["stage_values"] =
            json!({ "expected": difference.expected, "actual": difference.actual });
    }
    failure["when"] = json!(cause.condition);
    failure["as_if"] = json!(cause.slips);
    failure["reading"] = json!(cause.rival.map(|rival| rival.id));
    failure["repeat"] = json!(presentation.repeat_cause(cause, &case.id, column));
    let mut entry =
        json!({ "id": case.id, "inputs": cause.outcomes.len().max(1), "failure": failure });
    if column.has_ids {
        entry["cases"] =
            cause.outcomes.iter().map(|&at| column.outcomes[at].trial.case.id.as_str()).collect();
    }
    entry
}

fn cases<'a>(
    column: &'a Column,
    presentation: &'a Presentation,
) -> impl Iterator<Item = Json> + 'a {
    let mut stages = vec![None; column.outcomes.len()];
    for cause in &column.diagnosis.causes {
        cause.outcomes.iter().for_each(|&place| stages[place] = cause.stage());
    }
    column.outcomes.iter().zip(stages).map(|(outcome, stage)| {
        let case = &outcome.trial.case;
        let mut entry =
            json!({ "id": case.id, "verdict": outcome.verdict, "subject": column.name });
        if let Some(problem) = &outcome.problem {
            entry["failure"] = failure(case, &outcome.trial, problem);
            entry["failure"]["stage"] = json!(stage);
            entry["failure"]["known"] = json!(outcome.excuse);
            entry["failure"]["repeat"] = json!(presentation.repeat(outcome, column));
        }
        entry
    })
}

/// `about` gives the reason and the rules, and `trial` what was asked.
fn failure(about: &Case, trial: &Trial, problem: &Problem) -> Json {
    let case = trial.written_out();
    let mut failure = json!({
        "problem": problem.headline(),
        "why": about.why,
        "clauses": about.clauses,
        "codec": case.request.codec.id,
        "direction": case.request.direction,
        "options": export::options(&case.request.options),
        "input": hex::to_string(&case.request.input),
        "expected": export::expectation(&case.expectation),
        "actual": problem.output().map(hex::to_string),
        "message": problem.message(),
    });
    if !matches!(trial.manner, Manner::Stretched(_)) {
        export::add_manner(&mut failure, &trial.manner);
    }
    if let Manner::Delivered(Delivery::Reused(earlier)) = &trial.manner {
        let question = |input: &Vec<u8>| Question {
            request: case.request.with_input(input.clone()),
            delivery: None,
        };
        failure["after"] = earlier.iter().map(|input| export::question(&question(input))).collect();
    }
    failure
}
