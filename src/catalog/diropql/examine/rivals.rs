//! The other readings of the annexes that a subject may follow throughout.
//!
//! A writer follows a reading if each of its outputs is what that reading gives. A reader follows
//! one if it correctly reads the files of such a writer, and cannot read files that such a writer
//! would never write.

use super::anatomy::Habit::{self, *};
use super::anatomy::{Fields, Stages, contract, expand, from_base85, without_space};
use super::kind::Kind;
use super::standing::is_lone;
use super::walk::Walk;
use crate::catalog::diropql::notation::{self, line};
use crate::catalog::diropql::stages::Plain;
use crate::catalog::diropql::words::Words;
use crate::codec::diropql::Overflow::{self, Clamp, Wrap};
use crate::codec::diropql::container::Container;
use crate::codec::diropql::language::source;
use crate::pipeline::Direction::{self, Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::examiner::Rival;

pub(super) const LENGTH_X64: &[Habit] = &[OwnLetters, HighDigitFirst, PadOfEight, LengthTimes64];

/// Declares a reading of files, and the same reading together with cells that wrap.
macro_rules! readings {
    ($($name:ident = $id:literal, $clause:literal, $habits:expr, $words:literal;)*) => {
        $(const $name: Rival = Rival {
            id: $id,
            words: $words,
            clause: $clause,
            could_give: |request, output| could_give(request, output, $habits, Clamp),
        };)*

        const OF_FILES: &[Rival] = &[$($name),*];
        const OF_TEXTS: &[Rival] = &[WRAP, $($name,)* $(Rival {
            id: concat!($id, "+wrap"),
            words: concat!($words, "; and cells wrap at 0 and 255"),
            clause: "cell-clamps",
            could_give: |request, output| could_give(request, output, $habits, Wrap),
        }),*];
        pub(super) const HABITS: &[&[Habit]] = &[$($habits),*];
    };
}

readings! {
    LENGTH_IN_BITS = "length-in-bits", "header-length", &[LengthInBits],
        "the length field counts bits when none is unused (the dialect length-in-bits)";
    PAD_8 = "pad-8", "header-pad", &[PadOfEight],
        "a payload that fills its last byte is followed by a byte of padding (the dialect pad-8)";
    FINAL_2 = "final-2", "rle-final-run", &[FinalTwo],
        "a zero at the very end is written as the symbol 2 (the dialect final-2)";
    PAD_8_FINAL_2 = "pad-8+final-2", "header-pad", &[PadOfEight, FinalTwo],
        "a payload that fills its last byte is followed by a byte of padding, and a zero at the \
         very end is written as the symbol 2 (the dialects pad-8 and final-2)";
    X64 = "length-x64", "header-length", LENGTH_X64,
        "the length field is 64 times the payload's size, the pad is 8 in place of 0, the digits \
         of a run go highest first, and the alphabet has only the commands in use (the dialect \
         length-x64)";
    SEVEN_LETTERS = "seven-letters", "sentinel-stored", &[NoSentinel],
        "the sentinel is not stored, so the move-to-front alphabet is the seven commands";
    ASCII_85 = "ascii85", "base85-kind", &[Ascii85],
        "its Base85 is Ascii85, with the digits ! to u";
}

const WRAP: Rival = Rival {
    id: "wrap",
    words: "cells wrap at 0 and 255 (--overflow wrap)",
    clause: "cell-clamps",
    could_give: |request, output| could_give(request, output, &[], Wrap),
};

const X64_HEADER: Rival = Rival {
    words: "the length field is 64 times the payload's size, and the pad is 8 in place of 0 (the \
            dialect length-x64)",
    ..X64
};

pub(super) fn of(kind: Kind, direction: Direction) -> &'static [Rival] {
    match kind {
        // A writer clamps no cell itself.
        Kind::Language if direction == Encode => &[Rival { clause: "program-prints", ..WRAP }],
        Kind::Language => &[WRAP],
        Kind::File => OF_FILES,
        Kind::Text => OF_TEXTS,
        Kind::Rle => &[FINAL_2],
        Kind::Header => &[LENGTH_IN_BITS, PAD_8, X64_HEADER],
        Kind::Base85 => &[ASCII_85],
        Kind::Bwt | Kind::Mtf | Kind::Huffman => &[],
    }
}

fn could_give(
    request: &Request,
    output: Option<&[u8]>,
    habits: &[Habit],
    overflow: Overflow,
) -> bool {
    let Some(kind) = Kind::of(request) else { return request.could_give(output) };
    let input = &request.input[..];
    let prints = |program: &[u8], text| Walk::of(program, overflow).map(|walk| walk.prints(text));
    match (request.direction, output) {
        // Comments and text outside ASCII may be refused under any reading.
        (Encode, None) => match kind {
            Kind::Language | Kind::Text => !input.is_ascii(),
            Kind::File => source::commands(input) != input || is_unwritable(input, habits),
            _ => request.convert().is_err(),
        },
        (Encode, Some(output)) => match kind {
            Kind::Language => prints(output, input) == Some(true),
            Kind::Text => {
                let programs = meanings(Kind::File, request, output, habits);
                input.is_empty()
                    || programs.iter().any(|program| prints(program, input) == Some(true))
            }
            Kind::File => {
                let commands = source::commands(input);
                is_unwritable(&commands, habits)
                    || Fields::of_file(output, habits)
                        .is_some_and(|fields| fields.hold(&commands, habits))
            }
            _ => meanings(kind, request, output, habits).iter().any(|meaning| meaning == input),
        },
        (Decode, _) => {
            let meanings = meanings(kind, request, input, habits);
            let is_meant = |meaning: &Vec<u8>| match (kind, output) {
                // Nothing can be said of a program that does not run to its end.
                (Kind::Language | Kind::Text, _) => Walk::of(meaning, overflow)
                    .is_none_or(|walk| output.is_some_and(|output| walk.prints(output))),
                (_, None) => false,
                (Kind::File, Some(output)) => source::commands(output) == *meaning,
                (_, Some(output)) => request.same_output(output, meaning),
            };
            let is_spaced = matches!(kind, Kind::File | Kind::Text | Kind::Base85)
                && (without_space(input) != input || !input.is_ascii());
            if meanings.is_empty() {
                output.is_none_or(|output| request.convert().as_deref() != Ok(output))
            } else {
                (is_spaced && output.is_none()) || meanings.iter().any(is_meant)
            }
        }
    }
}

/// The annexes give no codeword to a lone symbol, so a follower could write anything.
fn is_unwritable(commands: &[u8], habits: &[Habit]) -> bool {
    Stages::of(commands, habits).is_none_or(|stages| is_lone(&stages.symbols))
}

/// Everything that a writer with `habits` would encode as `encoded`. For a file, that is programs.
fn meanings(kind: Kind, request: &Request, encoded: &[u8], habits: &[Habit]) -> Vec<Vec<u8>> {
    let meaning = || match kind {
        Kind::Rle => {
            let symbols: Vec<u16> = Words::of(encoded).ok()?.numbers().ok()?;
            let values =
                expand(&symbols, habits).filter(|values| contract(values, habits) == symbols)?;
            Some(match Plain::of(&request.options) {
                Plain::Bytes => values,
                Plain::Numbers => line(notation::numbers(&values)),
            })
        }
        Kind::Header => {
            let fields = Fields::read(encoded)?;
            let (index, lengths, payload) = (fields.index, fields.lengths, fields.bits()?);
            (Fields::new(index, lengths, &payload, habits) == fields)
                .then(|| line(notation::contained(&Container { index, lengths, payload })))
        }
        Kind::Base85 => from_base85(&without_space(encoded), habits),
        _ => Some(encoded.to_vec()),
    };
    if !matches!(kind, Kind::File | Kind::Text) {
        return meaning().into_iter().collect();
    }
    let Some(fields) = Fields::of_file(encoded, habits) else { return Vec::new() };
    let mut programs = fields.programs(habits);
    programs.retain(|program| fields.hold(program, habits));
    programs
}
