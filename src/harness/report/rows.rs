//! Turns a finding into labelled lines. A line holds words, or an excerpt of the data around the
//! first byte that differs, or both.

use serde::Serialize;

use super::inert;
use crate::codec::show;
use crate::harness::Rejection;
use crate::harness::problem::Problem;
use crate::harness::vectors::{Case, Duty, Expectation, Refusal};
use crate::pipeline::{Form, Items, Options, Value};

/// How many bytes of an excerpt come before its mark, and how many it has in all.
const LEAD: usize = 12;
const EXCERPT: usize = 28;
const LONGEST_TEXT: usize = 200;
const LONGEST_MESSAGE: usize = 800;

/// A label, with words or bytes or both. All of it is safe to print.
#[derive(Serialize)]
pub(crate) struct Row {
    pub label: &'static str,
    pub bytes: Option<Excerpt>,
    pub words: String,
}

/// Bytes in hex, around the first difference if there is one.
#[derive(Serialize)]
pub(crate) struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
    /// Where the mark is, if the excerpt does not show that.
    pub place: Option<usize>,
}

impl Row {
    pub fn words(label: &'static str, words: &str) -> Self {
        let kept = &words[..words.floor_char_boundary(LONGEST_MESSAGE)];
        let more = if kept.len() < words.len() { "..." } else { "" };
        Self { label, bytes: None, words: inert(kept.trim_end()) + more }
    }

    /// `mark` is the first byte that differs, which may be just past the end.
    pub fn bytes(label: &'static str, bytes: &[u8], form: Form, mark: Option<usize>) -> Self {
        let start = mark.filter(|&mark| mark >= EXCERPT - 4).map_or(0, |mark| mark - LEAD);
        let end = bytes.len().min(start + EXCERPT);
        let split = mark.unwrap_or(end);
        let mut before = if start > 0 { "... ".to_owned() } else { String::new() };
        before.extend(bytes[start..split].iter().map(|byte| format!("{byte:02X} ")));
        let (marked, mut after) = match (mark, bytes.get(split..end)) {
            (Some(_), Some([first, rest @ ..])) => {
                (format!("{first:02X}"), format!(" {}", show::hex(rest)))
            }
            (Some(_), _) => ("(end)".to_owned(), String::new()),
            (None, _) if bytes.is_empty() => (String::new(), "(empty)".to_owned()),
            (None, _) => (String::new(), String::new()),
        };
        if end < bytes.len() {
            after = format!("{} ... ({} bytes)", after.trim_end(), bytes.len());
        }
        let text = str::from_utf8(bytes).ok().filter(|text| {
            let reads_as_text =
                form != Form::Bytes || !text.contains(|c: char| c.is_control() && c != '\n');
            reads_as_text && !text.is_empty() && form != Form::ExactUtf16
        });
        let words = text.map_or(String::new(), |text| {
            let from = if text.len() > LONGEST_TEXT { text.floor_char_boundary(start) } else { 0 };
            let shown = if text.len() > LONGEST_TEXT { 2 * EXCERPT } else { LONGEST_TEXT };
            let to = text.floor_char_boundary(from + shown);
            let dots = |cut| if cut { "..." } else { "" };
            format!("{}\"{}\"{}", dots(from > 0), inert(&text[from..to]), dots(to < text.len()))
        });
        Self {
            label,
            bytes: Some(Excerpt { before, marked, after, place: mark.filter(|_| start > 0) }),
            words,
        }
    }
}

pub(super) fn data_rows(case: &Case, problem: Option<&Problem>) -> Vec<Row> {
    let request = &case.request;
    let shape = (request.codec.shape)(&request.options);
    // Text given to an encoder is UTF-8, whatever the decoder writes.
    let from = Some(shape.input(request.direction))
        .filter(|&form| form != Form::ExactUtf16)
        .unwrap_or(Form::Text);
    let to = shape.output(request.direction);
    let compared = |label, expected: &[u8], actual: &[u8], form| {
        let mark = expected.iter().zip(actual).take_while(|(one, other)| one == other).count();
        [
            Row::bytes("expected", expected, form, Some(mark)),
            Row::bytes(label, actual, form, Some(mark)),
        ]
    };
    let mut rows = vec![Row::bytes("input", &request.input, from, None)];
    match (&case.expectation, problem) {
        (Expectation::Output(expected), Some(Problem::WrongOutput(actual))) => {
            rows.extend(compared("actual", expected, actual, to));
            if shape.items == Items::Lines {
                rows.extend(first_wrong_line(&request.input, expected, actual));
            }
            return rows;
        }
        (
            Expectation::DecodesTo { decoded: expected, .. },
            Some(Problem::DecodesWrongly { output, decoded }),
        ) => {
            rows.push(Row::bytes("actual", output, to, None));
            rows.extend(compared("decoded", expected, decoded, from));
            return rows;
        }
        (Expectation::DecodesTo { start, .. }, Some(Problem::WrongStart(actual))) => {
            rows.extend(compared("actual", start, actual, to));
            return rows;
        }
        (Expectation::Output(expected), _) => rows.push(Row::bytes("expected", expected, to, None)),
        (Expectation::DecodesTo { decoded, .. }, _) if *decoded == request.input => {
            rows.push(Row::words("expected", "any output that decodes to the input"));
        }
        (Expectation::DecodesTo { decoded, .. }, _) => {
            rows.push(Row::words("expected", "any output that decodes to"));
            rows.push(Row::bytes("", decoded, from, None));
        }
        (Expectation::Reject(refusal), _) => {
            rows.push(Row::words("expected", &refusal_in_words(refusal)));
            rows.extend(
                refusal.meaning.iter().map(|meaning| Row::bytes("or else", meaning, to, None)),
            );
        }
    }
    rows.extend(case.may_reject.then(|| Row::words("or else", "a rejection")));
    rows.extend(
        problem.and_then(Problem::output).map(|output| Row::bytes("actual", output, to, None)),
    );
    rows.extend(match problem {
        Some(Problem::Undecodable(_, why)) => Some(Row::words("decoded", why)),
        Some(Problem::Departs(_, departure)) => Some(Row::words("", &departure.words)),
        Some(Problem::Overlong { length, .. }) => {
            Some(Row::words("", &format!("and more: {length} bytes in all")))
        }
        Some(Problem::Crashed(how)) => Some(Row::words("actual", how)),
        _ => problem
            .and_then(Problem::rejection)
            .map(|it| Row::words("actual", &rejection_in_words(it))),
    });
    rows
}

/// Among many labels, the one that matters.
fn first_wrong_line(input: &[u8], expected: &[u8], actual: &[u8]) -> Option<Row> {
    let [input, expected, actual] = [input, expected, actual].map(String::from_utf8_lossy);
    let place = expected.lines().zip(actual.lines()).position(|(one, other)| one != other)?;
    input.lines().nth(1)?;
    let [input, expected, actual] =
        [&input, &expected, &actual].map(|text| text.lines().nth(place).unwrap_or(""));
    Some(Row::words(
        "line",
        &format!("{}: \"{input}\" gave \"{actual}\", not \"{expected}\"", place + 1),
    ))
}

fn diagnosis(kind: Option<&str>, offset: Option<u64>) -> String {
    let kind = kind.map(|kind| format!(" ({kind})")).unwrap_or_default();
    let offset = offset.map(|offset| format!(" at byte {offset}")).unwrap_or_default();
    format!("a rejection{kind}{offset}")
}

fn refusal_in_words(refusal: &Refusal) -> String {
    let open = if refusal.duty == Duty::Open { ", which the document does not demand" } else { "" };
    diagnosis(Some(&refusal.kind), refusal.offset) + open
}

fn rejection_in_words(rejection: &Rejection) -> String {
    let what = diagnosis(rejection.kind.as_deref(), rejection.offset);
    match &rejection.message[..] {
        "" => format!("{what}, with no message"),
        message => format!("{what}: {message}"),
    }
}

pub(super) fn flags(options: &Options) -> String {
    let flag = |(name, value): (&str, &Value)| match value {
        Value::On => format!(" --{name}"),
        Value::Text(text) => format!(" --{name} {}", super::command_line([text])),
        Value::File(content) => format!(" --{name} (a file of {} bytes)", content.len()),
    };
    options.iter().map(flag).collect()
}

/// Two lists of values, each around the first place where they differ.
pub(super) fn value_rows(expected: &str, actual: &str) -> [Row; 2] {
    // A long word, such as a string of bits, is compared letter by letter.
    fn values(text: &str) -> (Vec<&str>, &str) {
        match text.split_whitespace().any(|word| word.len() > EXCERPT) {
            true => (text.split_inclusive(|_| true).collect(), ""),
            false => (text.split_whitespace().collect(), " "),
        }
    }
    let lists = [values(expected), values(actual)];
    let mark = lists[0].0.iter().zip(&lists[1].0).take_while(|(one, other)| one == other).count();
    let row = |label, (values, gap): &(Vec<&str>, &str)| {
        let (start, end) = (mark.saturating_sub(LEAD), values.len().min(mark + LEAD));
        let join = |values: &[&str]| {
            inert(&values.iter().map(|value| format!("{value}{gap}")).collect::<String>())
        };
        let before = if start > 0 { "... " } else { "" }.to_owned() + &join(&values[start..mark]);
        let more = if end < values.len() { "..." } else { "" };
        let after = format!("{gap}{}{more}", join(values.get(mark + 1..end).unwrap_or_default()));
        let marked = inert(values.get(mark).unwrap_or(&"(end)"));
        Row {
            label,
            bytes: Some(Excerpt { before, marked, after, place: None }),
            words: String::new(),
        }
    };
    [row("expected", &lists[0]), row("actual", &lists[1])]
}
