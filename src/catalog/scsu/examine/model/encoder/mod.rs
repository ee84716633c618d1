//! The model of an encoder. An encoder is free in its choices, so the model tries each *move* that is
//! open to it (a tag, or a way to write the next character), and follows those that the subject wrote.
//!
//! For `é` the moves are E9, SQ0 E9, SQU 00 E9, and each tag that changes the state. If the subject
//! wrote 0E E9 00, none fits, until the slip "the pair of bytes has its bytes in reverse order" makes
//! the third one fit.

mod characters;
mod tags;

use super::state::{State, character_rule};
use crate::codec::scsu::Dialect;
use crate::pipeline::model::{Id, Replay, Run, Units, Words, code_points, units};

/// A wrong output is followed only so many bytes further, as another fault may come after that.
const AFTER_THE_FAULT: usize = 16;
const MOST_WORK: u64 = 20_000;

pub(in crate::catalog::scsu::examine) fn replay(
    text: &[u8],
    output: &[u8],
    dialect: Dialect,
) -> Option<Replay> {
    let (text, written) = (code_points(text)?, output.to_vec());
    let ours = follow(&mut Run::new(&[], MOST_WORK), &text, &written, usize::MAX, dialect)?;
    let right =
        ours.iter().zip(output).take_while(|&(&ours, &theirs)| ours == i64::from(theirs)).count();
    let end = if ours == units(output) { usize::MAX } else { right + AFTER_THE_FAULT };
    let target = &output[..end.min(output.len())];
    Replay::new(
        Some(target),
        |it| Some(units(it)),
        move |run| follow(run, &text, &written, end, dialect),
    )
}

/// How far an encoder has come.
#[derive(Clone, Copy)]
struct Progress {
    state: State,
    /// How many characters it has taken, and how many bytes it has written.
    taken: usize,
    written: usize,
    /// The second half of a pair, if only the first has been written.
    low_half: Option<i64>,
    /// Whether its last move did nothing that shows, so that the next must.
    is_silent: bool,
    /// What it will take the state for after the next character, if it has not noted a change.
    stale: Option<State>,
}

/// The subject's output up to `end`, or else as much of it as can be followed and then the nearest move.
fn follow(
    run: &mut Run<'_>,
    text: &[i64],
    output: &[u8],
    end: usize,
    dialect: Dialect,
) -> Option<Units> {
    let mut passed = Vec::new();
    for &code in text {
        match character_rule(code) {
            Some(rule) => _ = run.pass(rule, "the character", code, &mut passed),
            None => passed.push(code),
        }
    }
    let start = Progress {
        state: State::new(run),
        taken: 0,
        written: 0,
        low_half: None,
        is_silent: false,
        stale: None,
    };
    let (mut open, mut nearest) = (vec![start], (0, Units::new()));
    while let Some(from) = open.pop() {
        run.may_go_on()?;
        let (text, theirs) = (&passed[from.taken..], &output[from.written..]);
        let is_done = text.is_empty() && theirs.is_empty() && from.low_half.is_none();
        if is_done || from.written >= end {
            return Some(units(&output[..from.written.min(end)]));
        }
        let mut turn =
            Turn { run, dialect, from, text, theirs, fitting: Vec::new(), nearest: None };
        if !from.low_half.or(text.first().copied()).is_some_and(|code| turn.try_characters(code)) {
            turn.try_tags();
        }
        if from.written >= nearest.0 {
            // Where no move is open, no byte could come next.
            nearest = (from.written, turn.nearest.map_or(vec![-1], |(_, bytes)| bytes));
        }
        open.extend(turn.fitting.into_iter().rev());
    }
    Some([units(&output[..nearest.0]), nearest.1].concat())
}

/// The numbers of all windows, with the likeliest first.
fn starting_with(number: i64) -> impl Iterator<Item = i64> + Clone {
    (number..number + 8).map(|it| it & 7)
}

/// The choice of one move.
struct Turn<'a, 'b> {
    run: &'a mut Run<'b>,
    dialect: Dialect,
    from: Progress,
    /// What is left of the text and of the subject's output.
    text: &'a [i64],
    theirs: &'a [u8],
    /// Where the moves lead that the subject may have made.
    fitting: Vec<Progress>,
    /// Of the others, the one that starts with most of the subject's bytes, and how many those are.
    nearest: Option<(usize, Units)>,
}

impl Turn<'_, '_> {
    fn their(&self, place: usize) -> i64 {
        self.theirs.get(place).map_or(-1, |&byte| byte.into())
    }

    fn tag(&mut self, rule: Id, tag: u8) -> i64 {
        self.run.number(rule, "the tag", 8, tag.into())
    }

    fn is_written(&mut self, rule: Id) -> bool {
        self.run.does(rule, "the writing of the tag")
    }

    /// A number that may also be wrong in a way that no slip gives. `theirs` is what stands in its place.
    fn field(&mut self, rule: Id, what: Words, bits: u32, [value, theirs]: [i64; 2]) -> i64 {
        let value = self.run.entry(rule, what, bits, value, value);
        if self.run.is_free(rule, what) { theirs & !(-1 << bits) } else { value }
    }

    /// Tells whether the subject wrote these bytes next.
    fn fits(&mut self, bytes: &[i64]) -> bool {
        let shared = (0..bytes.len()).take_while(|&at| bytes[at] & 0xFF == self.their(at)).count();
        if shared < bytes.len() && self.nearest.as_ref().is_none_or(|(most, _)| shared > *most) {
            self.nearest = Some((shared, bytes.iter().map(|byte| byte & 0xFF).collect()));
        }
        shared == bytes.len()
    }

    fn reach(&mut self, rule: Id, bytes: usize, named: i64, mut to: Progress, code: Option<i64>) {
        (to.written, to.is_silent) = (to.written + bytes, bytes == 0);
        if to.state.leave(self.run, rule, self.from.state, named).is_some() {
            code.into_iter().for_each(|code| to.state.end_line(self.run, self.dialect, code));
            self.fitting.extend(Some(to).filter(|to| !(to.is_silent && self.from.is_silent)));
        }
    }

    /// The windows that a tag may be meant for. Most bytes are far from any of these eight tags.
    fn windows(&mut self, rule: Id, first: i64) -> impl Iterator<Item = i64> + Clone + use<> {
        let written = self.their(0) - first;
        let is_open = (-1..=8).contains(&written) || !self.is_written(rule);
        starting_with(written).filter(move |_| is_open)
    }

    /// The tag for one window, of the eight tags from `first` up.
    fn numbered(&mut self, rule: Id, first: i64, number: i64) -> i64 {
        first + self.field(rule, "the window's number", 3, [number, self.their(0) - first])
    }
}
