//! The model of punctuation processing.

use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::punctuation::{Attributes, Punctuator};
use crate::pipeline::model::{Id, Run, Units, Words};

const SPACES: Id = "punctuation-spaces";
const IMPLIED: Id = "punctuation-implied-space";
const SENTENCE: Id = "punctuation-sentence-case";
const WORD: Id = "punctuation-word-case";
const TERMINATOR: Id = "punctuation-terminator";

fn attributes(run: &mut Run<'_>, set: &Punctuator, value: i64) -> Attributes {
    let own = set.attributes(value as u16);
    Attributes {
        separator_follows: run.test(IMPLIED, "the test for PU-WSF", value, own.separator_follows),
        upper_case_follows: run.test(
            SENTENCE,
            "the test for PU-UCF",
            value,
            own.upper_case_follows,
        ),
        upper_case_word: run.test(WORD, "the test for PU-UCW", value, own.upper_case_word),
        no_separator: run.test(
            "punctuation-no-separator",
            "the test for PU-NSI",
            value,
            own.no_separator,
        ),
    }
}

/// Changes the case of a letter, as `what` of the rule `clause` asks.
fn recase(
    run: &mut Run<'_>,
    set: &Punctuator,
    (clause, what): (Id, Words),
    case: fn(Charset, u16) -> u16,
    value: i64,
) -> i64 {
    const WAYS: [Words; 2] = ["is that of ASCII alone", "is that of the value in Unicode"];
    if !run.does(clause, what) {
        return value;
    }
    let (other, in_unicode) = (case(set.charset, value as u16), case(Charset::Ucs2, value as u16));
    let others = [if value < 0x80 { other } else { value as u16 }, in_unicode];
    let other = run.among("case-conversion", "the other case", other, &WAYS, others);
    if value < 0x80 {
        other.into()
    } else {
        run.entry("case-conversion", "the other case", 8, value, other.into())
    }
}

fn sentence(is_first: bool) -> (Id, Words) {
    (
        SENTENCE,
        if is_first {
            "the change of the first letter's case"
        } else {
            "the change of case after a sentence"
        },
    )
}

const LONE_WORD: (Id, Words) = (WORD, "the change of a lone letter's case");

/// Whether a letter is a word by itself, from whether a separator is before it.
fn stands_alone(run: &mut Run<'_>, after_separator: bool, is_first: bool) -> bool {
    const WAYS: [Words; 2] = ["needs no separator before it", "may be the first"];
    run.among(WORD, "a lone letter", after_separator, &WAYS, [true, after_separator || is_first])
}

pub(super) fn strip(run: &mut Run<'_>, set: &Punctuator, input: &[i64]) -> Units {
    let (separator, mut output, mut previous) =
        (set.separator.into(), Units::new(), Attributes::default());
    for &value in input {
        let (is_separator, after_separator) =
            (value == separator, output.last() == Some(&separator));
        let dropped = match () {
            _ if !is_separator => None,
            _ if output.is_empty() => Some((SPACES, "the dropping of a leading separator")),
            _ if previous.separator_follows => {
                Some((IMPLIED, "the dropping of an implied separator"))
            }
            _ => after_separator.then_some((SPACES, "the dropping of a repeated separator")),
        };
        if let Some((clause, what)) = dropped.filter(|&(clause, what)| run.does(clause, what)) {
            if run.way(clause, what, &["is done only once"]).is_some() {
                previous.separator_follows = false;
            }
            if run.way(SENTENCE, "PU-UCF", &["is forgotten at a separator"]).is_some() {
                previous.upper_case_follows = false;
            }
            continue;
        }
        let mut own = attributes(run, set, value);
        if let Some(last) = output.last_mut().filter(|_| previous.upper_case_word)
            && run.among(
                WORD,
                "a lone letter",
                is_separator,
                &["needs no separator after it"],
                [true],
            )
        {
            *last = recase(run, set, LONE_WORD, Charset::lower, *last);
        }
        own.upper_case_word &= stands_alone(run, after_separator, output.is_empty());
        let starts = output.is_empty() || previous.upper_case_follows;
        output.push(if starts {
            recase(run, set, sentence(output.is_empty()), Charset::lower, value)
        } else {
            value
        });
        previous = own;
    }
    while let Some(&last) = output.last() {
        let clause = if last == separator { SPACES } else { TERMINATOR };
        let is_dropped = last == separator || last == i64::from(set.terminator);
        if !run.test(clause, "the test that the last character is dropped", last, is_dropped) {
            break;
        }
        output.pop();
        if run.way(TERMINATOR, "the dropping of the last character", &["is repeated"]).is_none() {
            break;
        }
    }
    output
}

pub(super) fn restore(run: &mut Run<'_>, set: &Punctuator, input: &[i64]) -> Units {
    let (separator, mut output) = (set.separator.into(), Units::new());
    let mut previous = Attributes { upper_case_follows: true, ..Attributes::default() };
    for &value in input {
        let (mut own, inserts) = (attributes(run, set, value), previous.separator_follows);
        let after_separator = inserts || output.last() == Some(&separator);
        if let Some(last) = output.last_mut().filter(|_| previous.upper_case_word)
            && run.among(
                WORD,
                "a lone letter",
                value == separator || inserts,
                &["needs no separator after it"],
                [true],
            )
        {
            *last = recase(run, set, LONE_WORD, Charset::upper, *last);
        }
        if own.no_separator
            && output.last() == Some(&separator)
            && run
                .way("punctuation-no-separator", "a separator that was sent", &["is dropped too"])
                .is_some()
        {
            output.pop();
        }
        if inserts && !own.no_separator {
            run.pass(IMPLIED, "the separator that is put back", separator, &mut output);
        }
        let (is_first, capital) = (output.is_empty(), set.charset.upper(value as u16).into());
        let starts = previous.upper_case_follows
            && (!inserts
                || run.way(SENTENCE, "PU-UCF", &["is forgotten at a separator"]).is_none());
        output.push(if starts {
            recase(run, set, sentence(is_first), Charset::upper, value)
        } else {
            value
        });
        own.upper_case_word |= capital != value && attributes(run, set, capital).upper_case_word;
        own.upper_case_word &= stands_alone(run, after_separator, is_first);
        if starts && run.way(SENTENCE, "PU-UCF", &["lasts until a letter"]).is_some() {
            own.upper_case_follows |=
                !set.charset.character(value as u16).is_some_and(char::is_alphabetic);
        }
        previous = own;
    }
    if let Some(&last) = output.last() {
        if previous.separator_follows
            && run.way(IMPLIED, "a separator", &["is put back at the end too"]).is_some()
        {
            output.push(separator);
        }
        let is_added = !previous.upper_case_follows || last == i64::from(set.terminator);
        if run.test(TERMINATOR, "the test that a terminator is added", last, is_added) {
            output.push(run.number(TERMINATOR, "the terminator", 8, set.terminator.into()));
        }
    }
    output
}
