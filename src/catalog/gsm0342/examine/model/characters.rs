//! The model of character set conversion.

use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::alphabets::{ESCAPE, GSM_EXTENSION};
use crate::pipeline::model::{Id, Run, Units, Ways, Words, character, code_points, units};

const RULE: Id = "charset-conversion";
const NONE: i64 = -1;

/// The table that is used, and what a row of it is called from each side. The header or a default has
/// chosen it, by the rule `chosen_by`.
fn table(run: &mut Run<'_>, charset: Charset, chosen_by: Id) -> (Charset, [Words; 2]) {
    const WAYS: Ways =
        &["is the GSM alphabet", "is code page 437", "is code page 850", "is Unicode"];
    let used = run.way_for(chosen_by, "the table of a character set", charset as i64, WAYS);
    let used = used.or_else(|| {
        run.way_for("header-charset", "each table of a character set", charset as i64, WAYS)
    });
    let words = match charset {
        Charset::Gsm => ["a character's GSM value", "the character of a GSM value"],
        Charset::Cp437 => {
            ["a character's value in code page 437", "the character of a value in code page 437"]
        }
        Charset::Cp850 => {
            ["a character's value in code page 850", "the character of a value in code page 850"]
        }
        _ => ["a character's UCS2 value", "the character of a UCS2 value"],
    };
    (used.map_or(charset, |way| Charset::TEXT[way]), words)
}

pub(super) fn values(
    run: &mut Run<'_>,
    charset: Charset,
    chosen_by: Id,
    message: &[u8],
) -> Option<Units> {
    const FAILURES: Ways =
        &["is dropped", "becomes a question mark", "becomes a space", "is cut to fit"];
    if charset == Charset::Binary {
        return Some(units(message));
    }
    let ((table, [what, _]), mut values) = (table(run, charset, chosen_by), Vec::new());
    for code in run.characters("charset-failure", "the text", &code_points(message)?) {
        let value = character(code).and_then(|it| table.value(it)).map_or(NONE, i64::from);
        let value =
            if table == Charset::Ucs2 { value } else { run.entry(RULE, what, 8, code, value) };
        let extension =
            GSM_EXTENSION.iter().find(|pair| charset == Charset::Gsm && pair.1 as i64 == code);
        match extension.map(|pair| {
            run.entry("gsm-extension", "the septet of a character", 7, code, pair.0.into())
        }) {
            _ if value >= 0 => values.push(value),
            Some(septet @ 0..) => {
                let mut pair =
                    vec![run.number("gsm-extension", "the escape", 7, ESCAPE.into()), septet];
                run.list("gsm-extension", "the pair of an escape and a septet", &mut pair);
                values.append(&mut pair);
            }
            _ => match run.way_for(
                "charset-failure",
                "a character that the set lacks",
                code,
                FAILURES,
            )? {
                0 => {}
                way => values
                    .push([b'?'.into(), b' '.into(), code & i64::from(charset.highest())][way - 1]),
            },
        }
    }
    values.iter().all(|&value| value >= 0).then_some(values)
}

/// The bytes of the message.
pub(super) fn message(
    run: &mut Run<'_>,
    charset: Charset,
    chosen_by: Id,
    values: &[i64],
) -> Option<Units> {
    if charset == Charset::Binary {
        return Some(values.to_vec());
    }
    let ((table, [_, what]), mut text) = (table(run, charset, chosen_by), String::new());
    let ordinary = |run: &mut Run<'_>, value: i64| {
        if table == Charset::Ucs2 {
            return value;
        }
        let value = run.entry(RULE, "a value's place in the table", 8, value, value);
        let code =
            value.try_into().ok().and_then(|it| table.character(it)).map_or(NONE, |it| it as i64);
        run.entry(RULE, what, 16, value, code)
    };
    let mut rest = values.iter().copied();
    while let Some(value) = rest.next() {
        let is_escape = charset == Charset::Gsm && value == i64::from(ESCAPE);
        if !is_escape || !run.does("gsm-extension", "the test for an escape") {
            text.push(character(ordinary(run, value))?);
            continue;
        }
        let septet = rest.next()?;
        let septet = run.entry("gsm-extension", "the septet after an escape", 7, septet, septet);
        let code = match GSM_EXTENSION.iter().find(|pair| i64::from(pair.0) == septet) {
            Some(pair) => {
                run.entry("gsm-extension", "the character of a septet", 16, septet, pair.1 as i64)
            }
            None => {
                let code = if septet == value { b' '.into() } else { ordinary(run, septet) };
                let mut passed = Vec::new();
                run.pass(
                    "gsm-escape-fallback",
                    "the character of a septet with no extension",
                    code,
                    &mut passed,
                );
                let Some(code) = passed.pop() else { continue };
                code
            }
        };
        text.push(character(code)?);
    }
    Some(units(text.as_bytes()))
}
