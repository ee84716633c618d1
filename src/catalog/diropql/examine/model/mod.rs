//! The models of the language, of a file and of its stages.

mod base85;
mod early;
mod file;
mod huffman;
mod language;

use super::anatomy::Fields;
use super::kind::Kind;
use crate::catalog::diropql::{notation, words::Words};
use crate::codec::diropql::diropqlz::MAGIC;
use crate::codec::diropql::language::source;
use crate::pipeline::Direction::{Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::model::{Replay, Run, Units, units};

pub(super) fn replay(kind: Kind, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
    let bytes = |bytes: &[u8]| Some(units(bytes));
    let trimmed = |bytes: &[u8]| Some(units(bytes.trim_ascii()));
    let numbers = |text: &[u8]| Some(units(&Words::of(text).ok()?.numbers::<u16>().ok()?));
    let (input, all_bytes) = (units(&request.input), || Vec::from_iter(0..256));
    if request.options.iter().next().is_some() {
        return None;
    }
    match (kind, request.direction) {
        (Kind::Language, Decode) => {
            Replay::new(output, bytes, move |run| language::execute(run, &input))
        }
        // White space before the magic string is not modelled.
        (Kind::File | Kind::Text, Decode)
            if !request.input.starts_with(MAGIC.as_bytes()) && request.convert().is_ok() =>
        {
            None
        }
        (Kind::File, Decode) => Replay::new(output, trimmed, move |run| file::read(run, &input)),
        (Kind::Text, Decode) => Replay::new(output, bytes, move |run| {
            let program = file::read(run, &input)?;
            language::execute(run, &program)
        }),
        (Kind::File, Encode) => {
            let (commands, written) =
                (units(&source::commands(&request.input)), output.and_then(trimmed));
            let lengths =
                output.and_then(|file| Fields::of_file(file, &[])).map(|it| units(&it.lengths));
            let choices = file::Choices { lengths, written };
            Replay::new(output, trimmed, move |run| file::write(run, &commands, &choices))
        }
        (Kind::Base85, Encode) => {
            Replay::new(output, trimmed, move |run| base85::encode(run, &input))
        }
        (Kind::Base85, Decode) => {
            Replay::new(output, bytes, move |run| base85::decode(run, &input))
        }
        (Kind::Rle, Encode) => {
            Replay::new(output, numbers, move |run| early::contract(run, &input))
        }
        (Kind::Rle, Decode) => {
            let symbols = numbers(&request.input)?;
            Replay::new(output, bytes, move |run| early::expand(run, &symbols))
        }
        (Kind::Mtf, Encode) => {
            Replay::new(output, numbers, move |run| early::places(run, all_bytes(), &input))
        }
        (Kind::Mtf, Decode) => {
            let places = numbers(&request.input)?;
            Replay::new(output, bytes, move |run| early::letters(run, all_bytes(), &places))
        }
        (Kind::Bwt, Encode) => Replay::new(output, transformed, move |run| {
            let (index, text) = early::transform(run, &input)?;
            Some([&[index], &text[..]].concat())
        }),
        (Kind::Bwt, Decode) => {
            let stored = transformed(&request.input)?;
            // A message's own NULs are a convention.
            (stored[1..].iter().filter(|&&letter| letter == 0).count() == 1).then_some(())?;
            Replay::new(output, bytes, move |run: &mut Run<'_>| {
                early::invert(run, stored[0], &stored[1..])
            })
        }
        _ => None,
    }
}

/// The index, and then the text.
fn transformed(notation: &[u8]) -> Option<Units> {
    let stored = notation::read_transformed(notation).ok()?;
    Some([vec![stored.index.try_into().ok()?], units(&stored.text)].concat())
}

/// A stage's values, with spaces between them.
fn listed(values: &[i64]) -> String {
    Vec::from_iter(values.iter().map(i64::to_string)).join(" ")
}
