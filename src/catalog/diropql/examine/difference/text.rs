//! Finds the stage at which a file that was written for a text goes wrong.
//!
//! A writer may choose any program that prints the text. So its program is first got back out of
//! the file, and the stages are then compared from there on.

use super::characters::open;
use super::header::in_frame;
use super::{differs, in_file};
use crate::catalog::diropql::examine::anatomy::{Habit, Stages};
use crate::catalog::diropql::examine::walk::Walk;
use crate::catalog::diropql::generate::cell_by_cell;
use crate::codec::diropql::Overflow;
use crate::codec::show;
use crate::pipeline::examiner::Difference;

/// The ways to read a payload that are tried, the right one first.
const WAYS: [&[Habit]; 5] = [
    &[],
    &[Habit::HighDigitFirst],
    &[Habit::OwnLetters],
    &[Habit::OwnLetters, Habit::HighDigitFirst],
    &[Habit::NoSentinel],
];

/// There is none if no program can be got back, unless the header or the Base85 is wrong as well.
pub(crate) fn in_file_of_text(text: &[u8], file: &[u8]) -> Option<Difference> {
    let guess = Stages::of(&cell_by_cell(&text[..text.len().min(100)]), &[])?;
    let theirs = match open(file, &guess.fields(guess.lengths(), &[])?) {
        Ok(theirs) => theirs,
        Err(difference) => {
            let expected = format!("{} (for one possible program)", difference.expected);
            let is_fixed = difference.clause == Some("file-magic");
            return Some(if is_fixed { difference } else { Difference { expected, ..difference } });
        }
    };
    let prints_the_text = |program: &Vec<u8>| {
        let mut walks = [Overflow::Clamp, Overflow::Wrap]
            .into_iter()
            .filter_map(|overflow| Walk::of(program, overflow));
        walks.any(|walk| walk.prints(text))
    };
    let mut programs = WAYS.iter().flat_map(|habits| theirs.programs(habits));
    let Some(program) = programs.find(prints_the_text).or_else(|| theirs.programs(&[]).pop())
    else {
        return in_frame(&theirs);
    };
    let walk = Walk::of(&program, Overflow::Clamp);
    if walk.as_ref().is_some_and(|walk| walk.prints(text)) {
        return in_file(&program, file);
    }
    let printed = walk
        .map_or("(the program does not run to its end)".to_owned(), |walk| show::hex(&walk.output));
    Some(differs("diropql", "program-prints", show::hex(text), printed))
}
