//! An interpreter, and a writer of programs that print given bytes.

use std::collections::VecDeque;
use std::iter::repeat_n;

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::{COMMANDS, Outcome, answer_of};
use crate::planted::Set;

crate::planted::bugs! {
    /// The source is put in lower case first, so capitals in comments run.
    CapitalsRun: "comments",
    /// The pointer is lowered with a saturating subtraction.
    LeftStopsAtZero: "pointer-wraps",
    /// The pointer is raised modulo the last cell's number, not the number of cells.
    RightWrapsEarly: "pointer-wraps",
    /// Only `i` clamps: `d` takes 0 to 255.
    DecrementWraps: "cell-clamps",
    /// `o` masks the cell to seven bits.
    OutputSevenBits: "output",
    /// `p` jumps to the command after its `q`, and the usual step is then added as well.
    SkipLandsLate: "loop-entry",
    /// `q` tests for a positive signed byte.
    RepeatTestSigned: "loop-repeat",
    /// A `q` is paired with the oldest open `p`, not the newest.
    PairsOldestFirst: "nesting",
    /// The table of partners holds 16-bit positions.
    PartnersSixteenBits: "loop-entry loop-repeat",
    /// Loops that are still open at the end of the source are not noticed.
    OpenLoopUnchecked: "matching",
    /// The printer takes differences as signed bytes, which relies on cells that wrap.
    DifferenceWraps: "program-prints",
    /// The printer passes over a byte that needs no change, and so over its `o`.
    UnchangedByteSkipped: "program-prints",
    /// The printer takes the remainder from the square of the passes, not from passes times step.
    RemainderFromSquare: "program-prints",
    /// The printer always adds the remainder, even on the way down.
    RemainderAlwaysUp: "program-prints",
}

const CELLS: usize = 10_000;
/// A run may take this many steps, and `STEPS_PER_COMMAND` more for each command.
const STEPS: usize = 10_000_000;
const STEPS_PER_COMMAND: usize = 16;
/// Below this distance a loop is no shorter than plain repetition.
const SHORTEST_LOOP: usize = 16;

pub(super) struct Language(Set);

impl Implementation for Language {
    fn answer(&self, request: &Request) -> Answer {
        match (request.codec(), request.direction()) {
            ("diropql", Direction::Encode) => Answer::Output(self.print(request.input())),
            ("diropql", Direction::Decode) => answer_of(self.run(request.input())),
            _ => Answer::Unsupported,
        }
    }
}

impl Language {
    pub(super) fn new(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    fn commands(&self, source: &[u8]) -> Vec<u8> {
        source
            .iter()
            .map(|&byte| if self.has(Bug::CapitalsRun) { byte.to_ascii_lowercase() } else { byte })
            .filter(|byte| COMMANDS.contains(byte))
            .collect()
    }

    /// For each `p` and `q`, where the other end of its loop is.
    fn partners(&self, program: &[u8]) -> Outcome<Vec<usize>> {
        let mask = if self.has(Bug::PartnersSixteenBits) { 0xFFFF } else { usize::MAX };
        let mut partners: Vec<_> = (0..program.len()).collect();
        let mut open = VecDeque::new();
        for (at, &command) in program.iter().enumerate() {
            if command == b'p' {
                open.push_back(at);
            } else if command == b'q' {
                let start = if self.has(Bug::PairsOldestFirst) {
                    open.pop_front()
                } else {
                    open.pop_back()
                };
                let start = start.ok_or("a q has no p")?;
                partners[start] = at & mask;
                partners[at] = start & mask;
            }
        }
        if !open.is_empty() && !self.has(Bug::OpenLoopUnchecked) {
            return Err("a p has no q");
        }
        Ok(partners)
    }

    fn run(&self, source: &[u8]) -> Outcome<Vec<u8>> {
        let program = self.commands(source);
        let partners = self.partners(&program)?;
        let mut cells = vec![0_u8; CELLS];
        let mut output = Vec::new();
        let (mut at, mut pointer) = (0, 0_usize);
        // A step prints one byte at most, so this bounds the output too.
        for _ in 0..STEPS + STEPS_PER_COMMAND * program.len() {
            let Some(&command) = program.get(at) else { return Ok(output) };
            let cell = &mut cells[pointer];
            match command {
                b'l' if self.has(Bug::LeftStopsAtZero) => pointer = pointer.saturating_sub(1),
                b'l' => pointer = (pointer + CELLS - 1) % CELLS,
                b'r' if self.has(Bug::RightWrapsEarly) => pointer = (pointer + 1) % (CELLS - 1),
                b'r' => pointer = (pointer + 1) % CELLS,
                b'i' => *cell = cell.saturating_add(1),
                b'd' if self.has(Bug::DecrementWraps) => *cell = cell.wrapping_sub(1),
                b'd' => *cell = cell.saturating_sub(1),
                b'o' if self.has(Bug::OutputSevenBits) => output.push(*cell & 0x7F),
                b'o' => output.push(*cell),
                b'p' if *cell == 0 => at = partners[at] + usize::from(self.has(Bug::SkipLandsLate)),
                b'q' if self.repeats(*cell) => at = partners[at],
                _ => {}
            }
            at += 1;
        }
        Err("the program takes too many steps")
    }

    fn repeats(&self, cell: u8) -> bool {
        if self.has(Bug::RepeatTestSigned) { cell as i8 > 0 } else { cell != 0 }
    }

    /// Cell 0 goes from each byte to the next, and cell 1 counts the passes of a loop.
    fn print(&self, text: &[u8]) -> Vec<u8> {
        let mut program = Vec::new();
        let mut current = 0;
        for &byte in text {
            let difference = if self.has(Bug::DifferenceWraps) {
                i16::from(byte.wrapping_sub(current) as i8)
            } else {
                i16::from(byte) - i16::from(current)
            };
            if difference == 0 && self.has(Bug::UnchangedByteSkipped) {
                continue;
            }
            self.change(&mut program, difference);
            program.push(b'o');
            current = byte;
        }
        program
    }

    fn change(&self, program: &mut Vec<u8>, difference: i16) {
        let command = if difference < 0 { b'd' } else { b'i' };
        let distance = usize::from(difference.unsigned_abs());
        if distance < SHORTEST_LOOP {
            program.extend(repeat_n(command, distance));
            return;
        }
        // The product is rounded down, since a cell that overshot could clamp.
        let passes = distance.isqrt();
        let step = distance / passes;
        program.push(b'r');
        program.extend(repeat_n(b'i', passes));
        program.extend(b"pl");
        program.extend(repeat_n(command, step));
        program.extend(b"rdql");
        let remainder =
            distance - passes * if self.has(Bug::RemainderFromSquare) { passes } else { step };
        let command = if self.has(Bug::RemainderAlwaysUp) { b'i' } else { command };
        program.extend(repeat_n(command, remainder));
    }
}
