//! The moves that change the mode or a window.

use super::{Progress, Turn, starting_with};
use crate::catalog::scsu::examine::model::state::{State, table_start};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;
use crate::codec::scsu::token::{self, Token};
use crate::codec::scsu::window::{Mode, SCRIPTS, Window};
use crate::pipeline::model::{Id, NO_ROW, Words, at, ways};

/// A window is moved for the first character that needs one, of so many that come next.
const LOOK_AHEAD: usize = 8;

/// A window below this, where there can be none, is taken for a low one.
const NEAR_THE_LOW_WINDOWS: i64 = 0x4000;

impl Turn<'_, '_> {
    pub(super) fn try_tags(&mut self) {
        let is_unicode = self.from.state.is_unicode;
        let [select, define, extend] = match is_unicode {
            true => [("ucn", UC0), ("udn", UD0), ("udx", UDX)],
            false => [("scn", SC0), ("sdn", SD0), ("sdx", SDX)],
        };
        self.selections(select);
        self.definitions(define, extend, select.1);
        self.needless_definition();
        if !is_unicode {
            let tag = self.tag("scu", SCU);
            let state = State { is_unicode: true, ..self.from.state };
            self.change("scu", &[tag], state, state.active);
        }
    }

    /// A move that only changes the state.
    fn change(&mut self, rule: Id, bytes: &[i64], state: State, named: i64) {
        let bytes = if self.is_written(rule) { bytes } else { &[] };
        if self.fits(bytes) {
            let stale = self.stale(rule, state);
            self.reach(rule, bytes.len(), named, Progress { state, stale, ..self.from }, None);
        }
    }

    /// A program that writes a tag and its character together may forget to note the new `state`.
    fn stale(&mut self, rule: Id, state: State) -> Option<State> {
        const WAYS: [Words; 3] = [
            "of mode lasts for one character only",
            "of the active window lasts for one character only",
            "of a window's start lasts for one character only",
        ];
        let State { is_unicode, active, moved } = self.from.state;
        let all =
            [State { is_unicode, ..state }, State { active, ..state }, State { moved, ..state }];
        let own = self.run.way(rule, "the tag's change", &WAYS);
        // One function often writes all four definitions.
        let what = "each definition's change";
        let is_definition = matches!(rule, "sdn" | "udn" | "sdx" | "udx");
        let mode = is_definition && self.run.way("udn", what, &WAYS[..1]).is_some();
        let windows = is_definition.then(|| self.run.way("sdn", what, &WAYS[1..])).flatten();
        let shared = mode.then_some(0).or(windows.map(|way| way + 1));
        own.or(shared).map(|way| all[way])
    }

    fn selections(&mut self, (rule, first): (Id, u8)) {
        let first = self.tag(rule, first);
        for number in self.windows(rule, first) {
            let state = State { is_unicode: false, active: number, ..self.from.state };
            let tag = self.numbered(rule, first, number);
            self.change(rule, &[tag], state, number);
        }
    }

    fn wanted(&self) -> Option<i64> {
        self.text.iter().take(LOOK_AHEAD).copied().find(|&code| code >= 0x80)
    }

    fn definitions(&mut self, (rule, first): (Id, u8), extend: (Id, u8), select: u8) {
        ways! {
            NoArgument = "has no argument",
            Selection = "is written as a selection",
        }
        let Some(code) = self.wanted() else { return };
        if code > 0xFFFF {
            return self.extensions(extend, code);
        }
        let (first, way) = (self.tag(rule, first), self.run.named_way(rule, "the tag", NO_ROW));
        let first = if way == Some(Way::Selection) { select.into() } else { first };
        let windows = self.windows(rule, first);
        if windows.clone().next().is_none() {
            return;
        }
        for (start, index) in self.indexes(code) {
            for number in windows.clone() {
                let (mut state, bytes) =
                    (self.from.state, [self.numbered(rule, first, number), index]);
                state.define(number, Some(start));
                self.change(rule, &bytes[..2 - usize::from(way.is_some())], state, number);
            }
        }
    }

    /// The start and the index of each window that holds a character of the first plane.
    fn indexes(&mut self, code: i64) -> Vec<(i64, i64)> {
        let (mut found, start) = (Vec::new(), code & !127);
        let table = if code < NEAR_THE_LOW_WINDOWS { "offset-low" } else { "offset-high" };
        let is_in_gap = u32::try_from(code).is_ok_and(Window::none_reaches);
        if self.run.test(table, "the test that a window can be there", start, !is_in_gap) {
            let gap = if code < 0xE000 { 0 } else { self.run.number(table, "the gap", 16, 0xAC00) };
            let index = if is_in_gap { self.their(1) } else { (start - gap) >> 7 };
            found.push((start, self.field(table, "the index", 8, [index, self.their(1)])));
        }
        for index in (0xF9..=0xFF).filter(|_| !is_in_gap) {
            let start = table_start(self.run, "offset-scripts", &SCRIPTS, index - 0xF9, index);
            if let Some(start) = start.filter(|start| (0..128).contains(&(code - start))) {
                found.push((
                    start,
                    self.field("offset-scripts", "the index", 8, [index, self.their(1)]),
                ));
            }
        }
        found
    }

    fn extensions(&mut self, (rule, tag): (Id, u8), code: i64) {
        const TABLE: Id = "extended-offset";
        if self.dialect == Dialect::Lines
            && self.run.does("lines-no-extended", "the ban on extended windows")
        {
            return;
        }
        let (tag, theirs) = (self.tag(rule, tag), self.their(1) << 8 | self.their(2));
        if tag != self.their(0) && self.is_written(rule) {
            return;
        }
        let base = self.run.number(TABLE, "the first extended window", 17, 0x1_0000);
        let steps = self.field(TABLE, "the number of steps", 13, [(code - base) >> 7, theirs]);
        for number in starting_with(theirs >> 13) {
            let named = self.field("sdx", "the window's number", 3, [number, theirs >> 13]);
            // UDX takes its argument as SDX does.
            let place = self.run.number("sdx", "the lowest bit of the window's number", 4, 13);
            let both = named.unbounded_shl(place as u32) | steps;
            let both = self.run.number("sdx", "the pair of bytes", 16, both);
            let mut state = self.from.state;
            state.define(number, Some(code & !127));
            self.change(rule, &[tag, both >> 8, both], state, number);
        }
    }

    /// A window may also be moved for no character that is near.
    fn needless_definition(&mut self) -> Option<()> {
        let mode = if self.from.state.is_unicode { Mode::Unicode } else { Mode::SingleByte };
        let bytes = self.theirs.get(..token::length(at(self.theirs, 0)?, mode, self.dialect))?;
        let (Token::Define(slot, window) | Token::DefineExtended(slot, window)) =
            Token::parse(bytes, mode)
        else {
            return None;
        };
        if self.wanted().is_none_or(|code| !u32::try_from(code).is_ok_and(|it| window.holds(it))) {
            let mut to =
                Progress { written: self.from.written + bytes.len(), is_silent: true, ..self.from };
            to.state.define(slot.number().into(), Some(window.start().into()))?;
            self.fitting.push(to);
        }
        Some(())
    }
}
