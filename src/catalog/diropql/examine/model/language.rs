//! The model of an interpreter.

use std::collections::BTreeMap;

use crate::codec::diropql::language::command::CELLS;
use crate::codec::diropql::language::source::COMMANDS;
use crate::pipeline::model::{Id, NO_ROW, Run, Units, Words, at, units, ways};

pub(super) fn execute(run: &mut Run<'_>, source: &[i64]) -> Option<Units> {
    let code = commands(run, source)?;
    let code = in_runs(run, &code);
    let mut machine = Machine {
        partners: partners(run, &code)?,
        size: run.number("initial-state", "the number of cells", 17, CELLS as i64),
        fresh: run.number("initial-state", "the first value of a cell", 3, 0),
        cells: BTreeMap::new(),
        pointer: 0,
        output: Vec::new(),
        code: &code,
        run,
    };
    let mut place = machine.run.number("initial-state", "the place of the first command", 1, 0);
    while let Some(command) = at(machine.code, place) {
        place = machine.step(command, place)?.checked_add(1)?;
        machine.run.may_go_on()?;
    }
    let output = machine.output;
    let mut output = run.text("output", ["the output", "a byte of the output"], &output);
    run.list("output", "the output", &mut output);
    Some(output)
}

fn commands(run: &mut Run<'_>, source: &[i64]) -> Option<Vec<u8>> {
    ways! {
        L = "is l",
        R = "is r",
        I = "is i",
        D = "is d",
        O = "is o",
        P = "is p",
        Q = "is q",
        Ends = "ends the program",
        Refused = "is refused",
        HidesNext = "hides the next character",
        HidesLine = "hides the rest of its line",
        Lowered = "is read in lower case",
    }
    let mut bytes = Vec::from_iter(source.iter().map(|&unit| unit as u8));
    if run.way("comments", "each character", &["is cut to its low byte"]).is_some() {
        bytes = String::from_utf8_lossy(&bytes).chars().map(|it| it as u8).collect();
    }
    let (mut code, mut rest) = (Vec::new(), bytes.into_iter());
    while let Some(byte) = rest.next() {
        if COMMANDS.contains(&byte) {
            code.push(byte);
            continue;
        }
        match run.named_way("comments", "a character that is no command", byte.into()) {
            Some(Way::Ends) => break,
            Some(Way::Refused) => return None,
            Some(Way::HidesNext) => _ = rest.next(),
            Some(Way::HidesLine) => _ = rest.find(|&byte| byte == b'\n'),
            Some(Way::Lowered) => {
                code.extend(Some(byte.to_ascii_lowercase()).filter(|it| COMMANDS.contains(it)))
            }
            Some(command) => code.push(b"lridopq"[command as usize]),
            None => {}
        }
    }
    run.spend(source.len()).map(|()| code)
}

/// An interpreter may count equal commands that stand together, and carry them out at once.
fn in_runs(run: &mut Run<'_>, code: &[u8]) -> Vec<u8> {
    let mut counted = Vec::with_capacity(code.len());
    for same in code.chunk_by(u8::eq) {
        let clause = match same[0] {
            b'l' | b'r' => Some("move"),
            b'i' | b'd' if same.len() > 255 => Some("cell-clamps"),
            b'i' | b'd' => Some("change"),
            b'o' => Some("output"),
            _ => None,
        };
        let length = same.len() as i64;
        let count = clause
            .filter(|_| length > 1)
            .map_or(length, |it| run.number(it, "the length of a run of one command", 16, length));
        counted.extend(std::iter::repeat_n(same[0], count.clamp(0, 2 * length) as usize));
    }
    counted
}

fn partners(run: &mut Run<'_>, code: &[u8]) -> Option<Units> {
    let (mut partners, mut open) = (vec![0; code.len()], Vec::new());
    for (place, &command) in code.iter().enumerate() {
        if command == b'p' {
            open.push(place);
            run.list("nesting", "the stack of open loops", &mut open);
        } else if command == b'q' {
            let start = open.pop()?;
            (partners[start], partners[place]) = (place as i64, start as i64);
        }
    }
    run.require("matching", "the test that no loop is left open", 0, open.is_empty());
    Some(partners)
}

struct Machine<'a, 'b> {
    run: &'a mut Run<'b>,
    code: &'a [u8],
    partners: Units,
    size: i64,
    /// What a cell holds that is not among `cells`.
    fresh: i64,
    cells: BTreeMap<i64, i64>,
    pointer: i64,
    output: Units,
}

impl Machine<'_, '_> {
    fn cell(&self, pointer: i64) -> i64 {
        self.cells.get(&pointer).copied().unwrap_or(self.fresh)
    }

    /// Gives the place of the command after which the program goes on.
    fn step(&mut self, command: u8, place: i64) -> Option<i64> {
        ways! {
            AlsoL = "also does what l does",
            AlsoR = "also does what r does",
            AlsoI = "also does what i does",
            AlsoD = "also does what d does",
            AlsoO = "also does what o does",
            ClearsFirst = "first clears the cell",
            ClearsAfter = "then clears the cell",
            Idle = "does nothing",
        }
        let (clause, what): (Id, Words) = match command {
            b'l' => ("move", "l"),
            b'r' => ("move", "r"),
            b'i' => ("change", "i"),
            b'd' => ("change", "d"),
            b'o' => ("output", "o"),
            b'p' => ("loop-entry", "p"),
            _ => ("loop-repeat", "q"),
        };
        let Some(way) = self.run.named_way::<Way>(clause, what, NO_ROW) else {
            return self.carry_out(command, place);
        };
        if way == Way::ClearsFirst {
            self.cells.insert(self.pointer, 0);
        }
        let next = if way == Way::Idle { place } else { self.carry_out(command, place)? };
        if way == Way::ClearsAfter {
            self.cells.insert(self.pointer, 0);
        }
        b"lrido"
            .get(way as usize)
            .map_or(Some(place), |&more| self.carry_out(more, place))
            .map(|_| next)
    }

    fn carry_out(&mut self, command: u8, place: i64) -> Option<i64> {
        match command {
            b'l' => self.shift("the step of l", -1)?,
            b'r' => self.shift("the step of r", 1)?,
            b'i' => self.change("the step of i", 1)?,
            b'd' => self.change("the step of d", -1)?,
            b'o' => self.print(),
            _ => return self.jump(command, place),
        }
        Some(place)
    }

    fn shift(&mut self, what: Words, step: i64) -> Option<()> {
        const WAYS: [Words; 4] =
            ["stays", "goes on past the end", "wraps in 8 bits first", "wraps in 16 bits first"];
        let step = self.run.among("move", what, step, &["goes the other way"], [-step]);
        let next = self.pointer.wrapping_add(self.run.number("move", what, 2, step));
        if next == 0 {
            self.run.require("pointer-wraps", "the test that cell 0 may be reached", step, true);
        }
        let margin = if step < 0 { next } else { self.size - 1 - next };
        let what = if step < 0 {
            "the test that l stays on the tape"
        } else {
            "the test that r stays on the tape"
        };
        if self.run.test("pointer-wraps", what, margin.min(2), margin >= 0) {
            self.pointer = next;
            return Some(());
        }
        let what = if step < 0 {
            "the pointer below the first cell"
        } else {
            "the pointer above the last cell"
        };
        self.run.require(
            "pointer-wraps",
            "the test that the pointer may wrap",
            next.signum(),
            true,
        );
        let wrapped = if margin < 0 {
            next.checked_rem_euclid(self.size)?
        } else if step < 0 {
            self.size - 1
        } else {
            0
        };
        let others = [
            self.pointer,
            next,
            (next & 0xFF).checked_rem(self.size)?,
            (next & 0xFFFF).checked_rem(self.size)?,
        ];
        let wrapped = self.run.among("pointer-wraps", what, wrapped, &WAYS, others);
        self.pointer = self.run.number("pointer-wraps", what, 2, wrapped);
        Some(())
    }

    fn change(&mut self, what: Words, step: i64) -> Option<()> {
        const WAYS: [Words; 2] = ["wraps round", "is kept"];
        let cell = self.cell(self.pointer);
        let mut next = cell.wrapping_add(self.run.entry("change", what, 2, cell, step));
        let (what, bound) = match step {
            1 => (
                "a value above the highest",
                self.run.number("cell-clamps", "the highest value", 8, 255),
            ),
            _ => (
                "a value below the lowest",
                self.run.number("cell-clamps", "the lowest value", 2, 0),
            ),
        };
        if next.saturating_sub(bound).signum() == step {
            self.run.require("cell-clamps", "the test that a cell may be clamped", step, true);
            next = self.run.among("cell-clamps", what, bound, &WAYS, [next & 0xFF, next]);
        }
        self.cells.insert(self.pointer, self.run.number("change", "the new value", 8, next));
        Some(())
    }

    fn print(&mut self) {
        ways! {
            Decimal = "is written in decimal",
            AfterCr = "is written after a CR",
        }
        let cell = self.cell(self.pointer);
        match self.run.named_way("output", "the byte", cell) {
            Some(Way::Decimal) => self.output.extend(units(cell.to_string().as_bytes())),
            Some(Way::AfterCr) => self.output.extend([13, cell]),
            None => self.output.push(
                self.run.among(
                    "cell-clamps",
                    "a value above 255",
                    cell.min(255),
                    &["wraps round when it is printed"],
                    [cell],
                ) & 0xFF,
            ),
        }
    }

    fn jump(&mut self, command: u8, place: i64) -> Option<i64> {
        ways! {
            Nearest = "is the nearest of its kind",
            Farthest = "is the farthest of its kind",
        }
        let (clause, other) =
            if command == b'p' { ("loop-entry", b'q') } else { ("loop-repeat", b'p') };
        let partner = at(&self.partners, place)?;
        let others = [0, self.pointer.wrapping_sub(1), self.pointer.wrapping_add(1)];
        let ways = &["is the first", "is the one below", "is the one above"];
        let tested = self.run.among(clause, "the cell that is tested", self.pointer, ways, others);
        let cell = self.run.number(clause, "the value that is tested", 8, self.cell(tested));
        let sites = [("loop-entry", "each test for 0"), (clause, "its test for 0")];
        let is_zero = sites.into_iter().fold(cell == 0, |is_zero, (clause, what)| {
            self.run.among(clause, what, is_zero, &["is one for 0 or less"], [cell as i8 <= 0])
        });
        if !self.run.test(clause, "the test for a jump", cell, is_zero == (command == b'p')) {
            return Some(self.run.number(
                clause,
                "the place to go on from, without a jump",
                8,
                place,
            ));
        }
        let what =
            if command == b'p' { "the q that a p jumps to" } else { "the p that a q jumps to" };
        let target =
            self.run.named_way("nesting", what, NO_ROW).map_or(Some(partner), |way: Way| {
                let all = (0..)
                    .zip(self.code)
                    .filter(|(at, it)| **it == other && (*at > place) == (command == b'p'));
                let places = all.map(|(at, _)| at);
                if (way == Way::Nearest) == (command == b'p') { places.min() } else { places.max() }
            })?;
        Some(self.run.number(clause, "the target of a jump", 16, target))
    }
}
