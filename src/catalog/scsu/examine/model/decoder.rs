//! The model of a decoder.

use super::state::{State, character_rule, table_start};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;
use crate::codec::scsu::window::{INITIAL, SCRIPTS, STATIC};
use crate::pipeline::Request;
use crate::pipeline::model::Operator::{Add, Or};
use crate::pipeline::model::{Id, Replay, Run, Units, Ways, character, code_points, units, ways};

pub(in crate::catalog::scsu::examine) fn replay(
    request: &Request,
    output: Option<&[u8]>,
    dialect: Dialect,
) -> Option<Replay> {
    let stream = request.input.clone();
    let read = |output: &[u8]| match (dialect, output.as_chunks()) {
        (Dialect::Standard, _) => code_points(output),
        (_, (pairs, [])) => {
            Some(joined(&units(&Vec::from_iter(pairs.iter().copied().map(u16::from_le_bytes)))))
        }
        _ => None,
    };
    Replay::new(output, read, move |run| {
        let read = decode(run, &stream, dialect)?;
        let clause = if dialect == Dialect::Lines { "lines-output" } else { "surrogates" };
        let mut units = Vec::new();
        for code in joined(&read) {
            if code < 0x1_0000 {
                units.push(code);
                continue;
            }
            let mut pair = vec![0xD7C0 + (code >> 10), 0xDC00 | code & 0x3FF];
            run.list(clause, "each pair in the output", &mut pair);
            units.append(&mut pair);
        }
        if dialect == Dialect::Lines {
            units.iter_mut().for_each(|it| *it = run.number("lines-output", "each unit", 16, *it));
            if run.way("lines-output", "the output", &["starts with a byte-order mark"]).is_some() {
                units.insert(0, 0xFEFF);
            }
        }
        Some(joined(&units))
    })
}

/// UTF-16 units as code points. A lone surrogate stays.
fn joined(units: &[i64]) -> Units {
    let all = char::decode_utf16(units.iter().map(|&unit| unit as u16));
    all.map(|it| it.map_or_else(|lone| lone.unpaired_surrogate().into(), |it| it as i64)).collect()
}

fn decode(run: &mut Run<'_>, stream: &[u8], dialect: Dialect) -> Option<Units> {
    let state = State::new(run);
    let mut decoder = Decoder { run, rest: stream, dialect, state, units: Vec::new() };
    let (mut has_character, mut arguments) = (false, 0);
    while let Some((&byte, rest)) = decoder.rest.split_first() {
        decoder.rest = rest;
        has_character = decoder.token(byte)?;
        arguments = rest.len() as i64;
    }
    let Decoder { run, state, units, .. } = decoder;
    run.require(
        "end-of-input",
        "the test for a sound mode at the end",
        state.is_unicode.into(),
        true,
    );
    let last = if stream.is_empty() { 0 } else { 1 + i64::from(has_character) };
    run.require(
        "end-of-input",
        ["the empty stream", "a last tag", "a last character"][last as usize],
        0,
        true,
    );
    run.require("end-of-input", "the test that the last arguments are there", arguments, true);
    if joined(&units).into_iter().any(|code| character(code).is_none()) {
        run.require("lone-surrogate", "the test that each surrogate is paired", 0, false);
    }
    Some(units)
}

#[derive(Clone, Copy)]
enum Command {
    Direct,
    Windowed,
    Quote(u8),
    QuoteUnit,
    Unit,
    EnterUnicode,
    Select(u8),
    Define(u8),
    Extend,
    Reserved,
}

struct Decoder<'a, 'b> {
    run: &'a mut Run<'b>,
    rest: &'a [u8],
    dialect: Dialect,
    state: State,
    units: Units,
}

impl Decoder<'_, '_> {
    fn command(&self, byte: u8, is_unicode: bool) -> (Command, Id) {
        match (is_unicode, byte) {
            (false, SDX) | (true, UDX) if self.dialect == Dialect::Lines => {
                (Command::Extend, "lines-no-extended")
            }
            (false, 0x80..) => (Command::Windowed, "active-window"),
            (false, _) if is_direct(byte.into()) => (Command::Direct, "direct"),
            (false, SQ0..=SQ7) => match self.rest.first() {
                Some(0x80..) => (Command::Quote(byte - SQ0), "quote-dynamic"),
                _ => (Command::Quote(byte - SQ0), "quote-static"),
            },
            (false, SDX) => (Command::Extend, "sdx"),
            (false, SQU) => (Command::QuoteUnit, "squ"),
            (false, SCU) => (Command::EnterUnicode, "scu"),
            (false, SC0..=SC7) => (Command::Select(byte - SC0), "scn"),
            (false, SD0..=SD7) => (Command::Define(byte - SD0), "sdn"),
            (true, UC0..=UC7) => (Command::Select(byte - UC0), "ucn"),
            (true, UD0..=UD7) => (Command::Define(byte - UD0), "udn"),
            (true, UQU) => (Command::QuoteUnit, "uqu"),
            (true, UDX) => (Command::Extend, "udx"),
            (false, _) | (true, UNICODE_RESERVED) => (Command::Reserved, "reserved-byte"),
            (true, _) => (Command::Unit, "unicode-mode"),
        }
    }

    /// Reads what starts with `byte`, and tells whether that is a character.
    fn token(&mut self, byte: u8) -> Option<bool> {
        ways! {
            OtherMode = "is read as in the other mode",
            Text = "is taken for text",
            Above = "is read as the byte above is",
            Below = "is read as the byte below is",
            Skipped = "is passed over",
            Ends = "ends the data",
            Refused = "is refused",
            Longer = "takes a byte more",
        }
        let before = self.state;
        let (mut command, rule) = self.command(byte, before.is_unicode);
        match self.run.named_way(rule, "the first byte", byte.into()) {
            None => {}
            Some(Way::OtherMode) => command = self.command(byte, !before.is_unicode).0,
            Some(Way::Text) => {
                command = if before.is_unicode { Command::Unit } else { Command::Direct }
            }
            Some(Way::Above) => command = self.command(byte.wrapping_add(1), before.is_unicode).0,
            Some(Way::Below) => command = self.command(byte.wrapping_sub(1), before.is_unicode).0,
            Some(Way::Skipped) => return Some(false),
            Some(Way::Ends) => {
                self.rest = &[];
                return Some(false);
            }
            Some(Way::Refused) => return None,
            Some(Way::Longer) => _ = self.argument()?,
        }
        if rule == "lines-no-extended" {
            self.run.require(rule, "the test for a tag of the subset", byte.into(), false);
        }
        let (code, named) = self.carry_out(command, rule, byte.into())?;
        self.state.leave(self.run, rule, before, named)?;
        if let Some(code) = code {
            self.write(rule, code);
        }
        Some(code.is_some())
    }

    /// Gives the character, if there is one, and the window that the command names.
    fn carry_out(&mut self, command: Command, rule: Id, byte: i64) -> Option<(Option<i64>, i64)> {
        let mut named = self.state.active;
        if let Command::Quote(number) | Command::Select(number) | Command::Define(number) = command
        {
            named = self.window_named(rule, number.into(), byte);
        }
        let mut code = None;
        match command {
            Command::Direct => code = Some(byte),
            Command::Windowed => {
                let start = self.state.dynamic(self.run, named)?;
                code = Some(self.in_window(rule, start, byte));
            }
            Command::Quote(_) => {
                const WAYS: [&str; 2] = ["is of the other kind", "is where it began"];
                let byte = self.argument()?;
                let is_dynamic =
                    self.run.test(rule, "the test for a dynamic window", byte, byte > 127);
                let start =
                    match (self.run.way_for(rule, "the quoted window", named, &WAYS), is_dynamic) {
                        (None, true) | (Some(0), false) => self.state.dynamic(self.run, named)?,
                        (Some(1), true) => {
                            table_start(self.run, "initial-windows", &INITIAL, named, named)?
                        }
                        _ => table_start(self.run, "static-windows", &STATIC, named, named)?,
                    };
                code = Some(self.in_window(rule, start, byte));
            }
            Command::QuoteUnit | Command::Unit => {
                let high = if let Command::Unit = command { byte } else { self.argument()? };
                code = Some(self.pair(rule, high)?);
            }
            Command::EnterUnicode => self.state.is_unicode = true,
            Command::Select(_) => (self.state.is_unicode, self.state.active) = (false, named),
            Command::Define(_) => {
                let index = self.argument()?;
                let start = self.offset(index);
                self.state.define(named, start)?;
            }
            Command::Extend => {
                let high = self.argument()?;
                let argument = self.pair(rule, high)?;
                named = self.window_named(rule, argument >> 13 & 7, argument);
                let start = self.extended_offset(argument);
                self.state.define(named, Some(start))?;
            }
            Command::Reserved => self.run.require(rule, "the test for a known tag", byte, false),
        }
        Some((code, named))
    }

    fn argument(&mut self) -> Option<i64> {
        let (&byte, rest) = self.rest.split_first()?;
        self.rest = rest;
        let mut passed = Vec::new();
        let goes_on =
            self.run.pass("arguments", "a byte that completes a tag", byte.into(), &mut passed);
        passed.pop().or_else(|| goes_on.then(|| self.argument())?)
    }

    fn pair(&mut self, rule: Id, high: i64) -> Option<i64> {
        let (high, low) = (self.run.number(rule, "the high byte", 8, high), self.argument()?);
        let low = self.run.number(rule, "the low byte", 8, low);
        let both = self.run.join(rule, "the pair of bytes", high << 8, Or, low);
        Some(self.run.number(rule, "the pair of bytes", 16, both) & 0xFFFF)
    }

    fn window_named(&mut self, rule: Id, number: i64, tag: i64) -> i64 {
        const WAYS: [&str; 2] = ["is the active one", "is in the lowest three bits"];
        let number =
            self.run.among(rule, "the window", number, &WAYS, [self.state.active, tag & 7]);
        self.run.entry(rule, "the window's number", 3, number, number)
    }

    fn in_window(&mut self, rule: Id, start: i64, byte: i64) -> i64 {
        let start = self.run.number(rule, "the window's start", 21, start);
        let place = self.run.number(rule, "the place in the window", 8, byte & 0x7F);
        self.run.join(rule, "the character", start, Add, place)
    }

    fn offset(&mut self, index: i64) -> Option<i64> {
        const WAYS: Ways = &["is a low one", "is a high one", "is reserved"];
        let (kind, table) = match index {
            0x01..=0x67 => (0, "offset-low"),
            0x68..=0xA7 => (1, "offset-high"),
            0xF9..=0xFF => (3, "offset-scripts"),
            _ => (2, "reserved-offset"),
        };
        let gap = match self.run.way_for(table, "the index", index, WAYS).unwrap_or(kind) {
            0 => 0,
            1 => self.run.number(table, "the gap", 16, 0xAC00),
            2 => {
                self.run.require(table, "the test for a known index", index, false);
                return None;
            }
            _ => return table_start(self.run, table, &SCRIPTS, index - 0xF9, index),
        };
        let steps = self.run.number(table, "the index", 8, index);
        let above = steps.wrapping_mul(self.run.number(table, "the step between windows", 8, 128));
        let start = self.run.join(table, "the window's start", above, Add, gap);
        Some(self.run.entry(table, "the window's start", 16, index, start))
    }

    fn extended_offset(&mut self, argument: i64) -> i64 {
        const RULE: Id = "extended-offset";
        let mask = self.run.number(RULE, "the mask of the argument", 16, 0x1FFF);
        let steps = self.run.number(RULE, "the number of steps", 13, argument & mask);
        let above = steps.wrapping_mul(self.run.number(RULE, "the step between windows", 8, 128));
        let base = self.run.number(RULE, "the first extended window", 17, 0x1_0000);
        let start = self.run.join(RULE, "the window's start", base, Add, above);
        self.run.number(RULE, "the window's start", 21, start)
    }

    fn write(&mut self, rule: Id, code: i64) {
        let rule = character_rule(code).unwrap_or(rule);
        let mut codes = Vec::new();
        if !self.run.pass(rule, "the character", code, &mut codes) {
            self.rest = &[];
        }
        for code in codes {
            if self.run.test(
                "surrogates",
                "the test that one unit is enough",
                code,
                code < 0x1_0000,
            ) {
                self.run.objects |= code < 0;
                self.units.push(code & 0xFFFF);
                continue;
            }
            let above =
                self.run.number("surrogates", "the number that a pair holds", 20, code - 0x1_0000);
            let mut pair = vec![
                0xD800 + self.run.number("surrogates", "the high half", 10, above >> 10),
                0xDC00 + self.run.number("surrogates", "the low half", 10, above & 0x3FF),
            ];
            self.run.list("surrogates", "the pair", &mut pair);
            self.units.append(&mut pair);
        }
        self.state.end_line(self.run, self.dialect, code);
    }
}
