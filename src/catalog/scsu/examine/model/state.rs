//! What a decoder and an encoder both keep track of.

use crate::catalog::scsu::examine::facts::line_rule;
use crate::codec::scsu::Dialect;
use crate::codec::scsu::window::{INITIAL, Window};
use crate::pipeline::model::{Id, Run, at};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct State {
    pub is_unicode: bool,
    pub active: i64,
    /// The start of each window that is not where it began.
    pub moved: [Option<i64>; 8],
}

/// The start of the window at a place in a table.
pub(super) fn table_start(
    run: &mut Run<'_>,
    table: Id,
    windows: &[Window],
    place: i64,
    row: i64,
) -> Option<i64> {
    let place = run.entry(table, "the place in the table", 3, row, place);
    Some(run.entry(table, "the window's start", 16, row, at(windows, place)?.start().into()))
}

/// The rule that makes an unusual character count as any other.
pub(super) fn character_rule(code: i64) -> Option<Id> {
    match code {
        0xFEFF => Some("signature-kept"),
        0xFDD0..0xFDF0 | 0xFFFD => Some("noncharacters"),
        _ => (code & 0xFFFE == 0xFFFE).then_some("noncharacters"),
    }
}

/// At the start of a stream, and after each reset.
fn first_active(run: &mut Run<'_>) -> i64 {
    run.number("initial-state", "the active window of the initial state", 3, 0)
}

impl State {
    pub fn new(run: &mut Run<'_>) -> Self {
        Self {
            is_unicode: run.test(
                "initial-state",
                "the test for Unicode mode at the start",
                0,
                false,
            ),
            active: {
                let first = first_active(run);
                run.number("initial-state", "the first active window", 3, first)
            },
            moved: [None; 8],
        }
    }

    pub fn dynamic(&self, run: &mut Run<'_>, number: i64) -> Option<i64> {
        at(&self.moved, number)?
            .or_else(|| table_start(run, "initial-windows", &INITIAL, number, number))
    }

    pub fn define(&mut self, number: i64, start: Option<i64>) -> Option<()> {
        let window = self.moved.get_mut(usize::try_from(number).ok()?)?;
        *window = start.or(*window);
        (self.is_unicode, self.active) = (false, number);
        Some(())
    }

    /// Any command may change a part of the state that it should keep, or keep one that it should change.
    pub fn leave(&mut self, run: &mut Run<'_>, rule: Id, before: Self, named: i64) -> Option<()> {
        const ACTIVE: [&str; 3] = ["is as before", "is window 0", "is the one that it names"];
        const WINDOWS: [&str; 3] =
            ["is as before", "is as at the start", "has the one that it names as at the start"];
        let mut without = self.moved;
        *without.get_mut(usize::try_from(named).ok()?)? = None;
        let (actives, sets) = ([before.active, 0, named], [before.moved, [None; 8], without]);
        self.is_unicode =
            run.test(rule, "the test for Unicode mode afterwards", named, self.is_unicode);
        self.active =
            run.among(rule, "the active window afterwards", self.active, &ACTIVE, actives);
        self.moved = run.among(rule, "the set of windows afterwards", self.moved, &WINDOWS, sets);
        Some(())
    }

    pub fn end_line(&mut self, run: &mut Run<'_>, dialect: Dialect, code: i64) {
        let rule = line_rule(dialect);
        let tested = run.number(rule, "the character that is tested", 16, code);
        let is_end = tested == 10 && dialect == Dialect::Lines;
        if !run.test(rule, "the test for a line end", tested, is_end) {
            return;
        }
        self.is_unicode &= !run.does(rule, "the return to single-byte mode");
        if run.does(rule, "the return to window 0") {
            self.active = first_active(run);
        }
        let mut windows = Vec::from_iter(0..8);
        run.list(rule, "the list of windows that are put back", &mut windows);
        windows.into_iter().for_each(|number| self.moved[number] = None);
    }
}
