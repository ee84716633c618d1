//! The model of a whole stream. Its *symbols* are those of the Huffman coder, each with the bits of
//! the field that follows its code.

mod characters;
mod frame;
mod groups;
mod keywords;
mod punctuation;
mod tree;

use self::frame::Asked;
use self::tree::Coder;
use super::anatomy::{Anatomy, Scope, header_length};
use crate::catalog::gsm0342::options::HEADER;
use crate::catalog::gsm0342::setup::{Setup, reading};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::reading::Reading;
use crate::codec::gsm0342::token::{KEYWORD, NEW_ROW};
use crate::codec::gsm0342::{Charset, Settings};
use crate::input::hex;
use crate::pipeline::model::Operator::Or;
use crate::pipeline::model::{BitSource, Clue, Field, Replay, Run, Units, code_points, units};
use crate::pipeline::{Direction, Request};

const ROW: Field = Field::new("ucs2-row-change", "the new row", 8);

#[derive(Clone)]
struct Symbol {
    number: i64,
    field: Units,
}

impl Symbol {
    fn bare(number: i64) -> Self {
        Self { number, field: Vec::new() }
    }
}

pub(super) fn replay(request: &Request, output: Option<&[u8]>) -> Option<Replay> {
    if Scope::of(request.codec) != Scope::Whole || reading(&request.options) != Reading::default() {
        return None;
    }
    let setup = Setup::new(&request.options).ok()?;
    let input = request.input.clone();
    if request.direction == Direction::Decode {
        return Replay::new(
            output,
            |text| Some(units(text)),
            move |run| decode(run, &setup.settings(), &input),
        );
    }
    // Without a header to follow, the subject has chosen its own.
    let header = match (request.option(HEADER.name), output) {
        (Some(digits), _) => hex::parse(digits).ok()?,
        (None, Some(stream)) => stream[..header_length(stream)].to_vec(),
        (None, None) => request.convert().ok().map(|ours| ours[..header_length(&ours)].to_vec())?,
    };
    let program = move |run: &mut Run<'_>| encode(run, &setup.settings(), &header, &input);
    Replay::new(output, |stream| Some(units(stream)), program)
}

/// The first character of a wrong text, or the first symbol of a wrong stream, that is not ours.
pub(super) fn clue(request: &Request, output: &[u8]) -> Option<Clue> {
    if request.direction == Direction::Decode {
        return Clue::between(&code_points(&request.convert().ok()?)?, &code_points(output)?);
    }
    let setup = Setup::new(&request.options).ok()?;
    let symbols = |anatomy: Anatomy<'_>| {
        Vec::from_iter(anatomy.tokens.iter().map(|it| i64::from(it.symbol())))
    };
    Clue::between(
        &symbols(Anatomy::of(request, &setup)?),
        &symbols(Anatomy::of_stream(output, &setup.settings())?),
    )
}

fn encode(
    run: &mut Run<'_>,
    settings: &Settings<'_>,
    header: &[u8],
    message: &[u8],
) -> Option<Units> {
    let Asked { mode, language, first_row, charset_by } =
        frame::header(run, settings, &mut BitSource::new(header))?;
    let mut values = characters::values(run, mode.charset, charset_by, message)?;
    run.stage("gsm0342-charset", || listed(values.iter().map(|value| format!("{value:02X}"))));
    if let Some(punctuator) = mode.punctuator.filter(|_| is_punctuated(run, &mode)) {
        values = punctuation::strip(run, punctuator, &values);
        run.stage("gsm0342-punctuation", || {
            mode.charset.quote(&Vec::from_iter(values.iter().map(|&it| it as u16)))
        });
    }
    let mut symbols = match mode.dictionary {
        Some(dictionary) => keywords::replace(run, dictionary, &values)?,
        None => values.into_iter().map(|value| Symbol::bare(!value)).collect(),
    };
    run.stage("gsm0342-keywords", || shown(&symbols));
    symbols = split_rows(run, &mode, first_row, symbols);
    run.stage("gsm0342-ucs2", || shown(&symbols));
    if let Some(set) = mode.groups {
        symbols = groups::fold(run, set, symbols)?;
        run.stage("gsm0342-groups", || shown(&symbols));
    }
    let (mut coder, mut bits) = (Coder::new(run, &mode, language)?, Vec::new());
    let mut ends = vec![0];
    for Symbol { number, field } in symbols {
        coder.encode(run, number, &mut bits)?;
        bits.extend(field);
        ends.push(bits.len());
    }
    run.stage("gsm0342-huffman", || listed(ends.windows(2).map(|it| digits(&bits[it[0]..it[1]]))));
    let data = frame::with_footer(run, bits);
    run.stage("gsm0342-footer", || listed(data.iter().map(|octet| format!("{octet:02X}"))));
    Some([units(header), data].concat())
}

/// A processor's output may be lost on the way to the next.
fn is_punctuated(run: &mut Run<'_>, mode: &Mode<'_>) -> bool {
    (mode.dictionary.is_none() || run.does("processor-order", "punctuation beside keywords"))
        && (mode.groups.is_none() || run.does("processor-order", "punctuation beside groups"))
}

/// Until here a character is held with its bits inverted, as it may be above the control symbols.
fn split_rows(
    run: &mut Run<'_>,
    mode: &Mode<'_>,
    first_row: i64,
    symbols: Vec<Symbol>,
) -> Vec<Symbol> {
    let (mut output, mut row) = (Vec::new(), first_row);
    for symbol in symbols {
        let value = !symbol.number;
        if value < 0 || mode.charset != Charset::Ucs2 {
            output.push(Symbol { number: symbol.number.max(value), ..symbol });
            continue;
        }
        let clause = if output.is_empty() && value >> 8 == row {
            "ucs2-first-row"
        } else {
            "ucs2-row-change"
        };
        let own = run.number("ucs2-row-change", "the row of a character", 8, value >> 8);
        if run.test(clause, "the test for another row", own, own != row) {
            let mut field = Vec::new();
            let sent = run.among(ROW.clause, ROW.what, own, &["is the old one"], [row]);
            run.write(&mut field, [(ROW, sent)]);
            output.push(Symbol { number: NEW_ROW.into(), field });
            row = run.among(ROW.clause, "the current row", own, &["stays as it was"], [row]);
        }
        output.push(Symbol::bare(run.number("ucs2-low-octets", "the low octet", 8, value & 0xFF)));
        row = row_after_character(run, row, first_row);
    }
    output
}

fn row_after_character(run: &mut Run<'_>, row: i64, first: i64) -> i64 {
    run.among(
        ROW.clause,
        "the row after a character",
        row,
        &["is the first again", "is 0"],
        [first, 0],
    )
}

fn decode(run: &mut Run<'_>, settings: &Settings<'_>, stream: &[u8]) -> Option<Units> {
    let mut data = BitSource::new(stream);
    let Asked { mode, language, first_row, charset_by } = frame::header(run, settings, &mut data)?;
    frame::cut_footer(run, stream, &mut data)?;
    let (mut coder, mut values) = (Coder::new(run, &mode, language)?, Vec::new());
    let (mut row, mut group) = (first_row, 0);
    while !data.is_empty() {
        run.may_go_on()?;
        let Some(symbol) = coder.decode(run, &mut data) else {
            run.require("data-complete", "the test that the last symbol is whole", 0, false);
            break;
        };
        match (u16::try_from(symbol).ok()?, mode.groups) {
            (..256, set) => {
                let low =
                    set.map_or(Some(symbol), |set| groups::unfold(run, set, &mut group, symbol))?;
                if mode.charset != Charset::Ucs2 {
                    values.push(low);
                    continue;
                }
                let low = run.number("ucs2-low-octets", "the low octet", 8, low);
                let value = run.join("ucs2-low-octets", "the character", row << 8, Or, low);
                values.push(run.number("ucs2-low-octets", "the character", 16, value) & 0xFFFF);
                row = row_after_character(run, row, first_row);
            }
            (KEYWORD, set) => {
                let word = keywords::expand(run, mode.dictionary?, &mut data)?;
                values.extend(set.map_or(Some(word.clone()), |set| {
                    groups::after_keyword(run, set, &mut group, word)
                })?);
            }
            (NEW_ROW, _) => {
                let [new] = run.read(&mut data, [ROW])?;
                let ways =
                    &["stays as it was", "keeps the old one's bits", "is added to the old one"];
                row = run.among(
                    ROW.clause,
                    "the current row",
                    new,
                    ways,
                    [row, row | new, row.wrapping_add(new) & 0xFF],
                );
            }
            (_, set) => group = groups::target(run, set?, group, symbol)?,
        }
    }
    run.may_go_on()?;
    if let Some(punctuator) = mode.punctuator.filter(|_| is_punctuated(run, &mode)) {
        values = punctuation::restore(run, punctuator, &values);
    }
    characters::message(run, mode.charset, charset_by, &values)
}

fn listed(words: impl Iterator<Item = String>) -> String {
    Vec::from_iter(words).join(" ")
}

fn digits(bits: &[i64]) -> String {
    bits.iter().map(i64::to_string).collect()
}

/// Each symbol's number, and its field after a colon.
fn shown(symbols: &[Symbol]) -> String {
    listed(symbols.iter().map(|Symbol { number, field }| match &field[..] {
        [] => number.max(&!number).to_string(),
        _ => format!("{number}:{}", digits(field)),
    }))
}
