//! A *finding* holds what a report says about one case or one cause. Each form of report lays it
//! out in its own way.

use serde::Serialize;

pub(crate) use super::rows::Row;
use super::rows::{data_rows, flags, value_rows};
use super::{Palette, QUIET, counted, table};
use crate::harness::column::Column;
use crate::harness::problem::Problem;
use crate::harness::vectors::{Case, Manner, Question};
use crate::harness::{Cause, Delivery, Request, Suite};
use crate::pipeline::Form;
use crate::pipeline::examiner::Difference;

/// How many steps are searched for the fault, and how many are shown before it and in all.
const SEARCHED_STEPS: usize = 2000;
const STEPS_BEFORE: usize = 4;
const SHOWN_STEPS: usize = 8;
const SHOWN_EARLIER: usize = 4;

#[derive(Serialize)]
pub(crate) struct Finding {
    pub rows: Vec<Row>,
    pub trace: Vec<String>,
}

impl Finding {
    /// A case in full, with the start of the reference's trace.
    #[cfg(feature = "cli")]
    pub fn of_case(suite: &Suite, case: &Case, max_steps: usize, palette: Palette) -> Self {
        let mut rows = purpose_rows(suite, case);
        rows.extend(asked_rows(case, &case.manner));
        rows.extend(data_rows(case, None));
        Self { rows, trace: table::trace(&case.request.explain(max_steps).trace, palette) }
    }

    /// A case, and what a subject did wrong with it.
    #[cfg(feature = "cli")]
    pub fn of_outcome(
        suite: &Suite,
        outcome: &crate::harness::exam::Outcome,
        palette: Palette,
    ) -> Self {
        let (trial, problem) = (&outcome.trial, outcome.problem.as_ref());
        let mut rows = purpose_rows(suite, &trial.case);
        rows.extend(asked_rows(&trial.case, &trial.manner));
        rows.extend(data_rows(&trial.written_out(), problem));
        rows.extend(outcome.excuse.as_deref().map(|excuse| Row::words("listed as", excuse)));
        Self { rows, trace: steps_around(&trial.case, &trial.manner, problem, palette) }
    }

    pub fn of_cause(suite: &Suite, cause: &Cause, column: &Column, palette: Palette) -> Self {
        let (case, problem) = (cause.case(column), Some(&cause.problem));
        let mut rows = rule_rows(suite, &case);
        rows.extend(cause.stage().map(|stage| Row::words("stage", stage)));
        rows.extend(cause.condition.as_deref().map(|condition| Row::words("when", condition)));
        rows.extend(cause.slips.iter().map(|slip| Row::words("as if", slip)));
        rows.extend(asked_rows(&case, &case.manner));
        let data = data_rows(&cause.example.written_out(), problem);
        let trace = match &cause.difference {
            Some(Difference { expected, actual, .. }) => {
                rows.extend(data.into_iter().take(1).chain(value_rows(expected, actual)));
                Vec::new()
            }
            None => {
                rows.extend(data);
                steps_around(&case, &case.manner, problem, palette)
            }
        };
        if let Some(smallest) = cause.smallest_case(column) {
            let others = match cause.outcomes.len() {
                1 => String::new(),
                count => format!(" and {}", counted(count - 1, "other")),
            };
            let verdict = smallest.verdict.to_string().to_uppercase();
            rows.push(Row::words("case", &format!("{verdict} {}{others}", case.id)));
            rows.push(Row::words("", &case.why));
        }
        Self { rows, trace }
    }
}

fn rule_rows(suite: &Suite, case: &Case) -> Vec<Row> {
    let rules = suite.clauses(case).map(|clause| {
        format!("{} ({}; {}): {}", clause.id, clause.section, clause.level.name(), clause.text)
    });
    rules.map(|rule| Row::words("rule", &rule)).collect()
}

#[cfg(feature = "cli")]
fn purpose_rows(suite: &Suite, case: &Case) -> Vec<Row> {
    let mut rows = vec![Row::words("why", &case.why)];
    rows.extend(case.note.as_deref().map(|note| Row::words("note", note)));
    rows.extend(rule_rows(suite, case));
    let readings = suite.books_of(case.family()).take(1).flat_map(|book| &book.readings);
    for reading in readings.filter(|reading| case.readings.contains(&reading.id)) {
        rows.push(Row::words("reading", &format!("{}: {}", reading.id, reading.text)));
    }
    rows
}

fn in_words(request: &Request, delivery: Option<&Delivery>) -> String {
    let how = match delivery {
        None => String::new(),
        Some(Delivery::Pieces(size)) => {
            format!(", with the input in pieces of {}", counted(*size, "byte"))
        }
        Some(Delivery::Buffer(size)) => format!(", with an output buffer of size {size}"),
        Some(Delivery::Reused(_)) => ", with an instance that has been used before".to_owned(),
    };
    format!("{} {}{}{how}", request.direction, request.codec.id, flags(&request.options))
}

fn asked_rows(case: &Case, manner: &Manner) -> Vec<Row> {
    let request = &case.request;
    let input = |label, request: &Request, bytes: &[u8]| {
        let form = (request.codec.shape)(&request.options).input(request.direction);
        Row::bytes(label, bytes, if form == Form::ExactUtf16 { Form::Text } else { form }, None)
    };
    let delivery = if let Manner::Delivered(delivery) = manner { Some(delivery) } else { None };
    let mut rows = vec![Row::words("asked", &in_words(request, delivery))];
    match manner {
        Manner::Stretched(stretch) => {
            rows.push(Row::words("long", &format!("these bytes, {} times over:", stretch.count)));
            rows.push(input("", request, &request.input[stretch.input.clone()]));
        }
        Manner::Delivered(Delivery::Reused(earlier)) => {
            rows.extend(
                earlier.iter().take(SHOWN_EARLIER).map(|message| input("after", request, message)),
            );
        }
        Manner::After(earlier) if earlier.len() > SHOWN_EARLIER => {
            rows.push(Row::words("after", &counted(earlier.len(), "other request")));
        }
        Manner::After(earlier) => {
            for Question { request, delivery } in earlier.iter().map(AsRef::as_ref) {
                rows.push(Row::words("after", &in_words(request, delivery.as_ref())));
                rows.push(input("", request, &request.input));
            }
        }
        Manner::Whole | Manner::Delivered(_) => {}
    }
    rows
}

/// The steps around the first that rests on the case's main rule, or else the last steps.
fn steps_around(
    case: &Case,
    manner: &Manner,
    problem: Option<&Problem>,
    palette: Palette,
) -> Vec<String> {
    // Where encoders are free, it is the reading of the subject's own output that explains it.
    let output =
        problem.and_then(Problem::output).filter(|_| !matches!(manner, Manner::Stretched(_)));
    let explanation = match output {
        Some(output) if case.request.has_free_spelling() => {
            case.request.reading_back(output).explain(SEARCHED_STEPS)
        }
        _ => case.request.explain(SEARCHED_STEPS),
    };
    let steps = explanation.trace.steps();
    let rests_on =
        |rule: &String| steps.iter().position(|step| step.clauses().contains(&rule.as_str()));
    let error = case.clauses.iter().find_map(rests_on).or(explanation.error.map(|_| steps.len()));
    let start = error
        .unwrap_or(0)
        .saturating_sub(STEPS_BEFORE)
        .min(steps.len().saturating_sub(SHOWN_STEPS));
    let end = steps.len().min(start + SHOWN_STEPS);
    let left_out = |count: u64, which| {
        (count > 0)
            .then(|| palette.paint(QUIET, format_args!("({})", counted(count as usize, which))))
    };
    let before = left_out(start as u64, "earlier step");
    let after = left_out((steps.len() - end) as u64 + explanation.trace.omitted(), "later step");
    before.into_iter().chain(table::steps(&steps[start..end], palette)).chain(after).collect()
}
