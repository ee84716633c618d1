//! Runs a program for a limited number of steps, under any reading of the language, and notes the
//! clauses that the run depends on.

use crate::codec::diropql::language::command::{CELLS, carry_out, partners};
use crate::codec::diropql::language::source;
use crate::codec::diropql::{Interpreter, Overflow};
use crate::pipeline::facts::{Facts, Note};

/// No subject is judged on a generated program that takes more steps.
const BUDGET: u64 = 1_000_000;
/// No tape is shorter.
const FAR: usize = 100;
/// The tape whose last cell is 99999, as one sentence of the document prints it.
pub(super) const LONG_TAPE: usize = 100_000;

/// What the program prints with clamping cells, if it ends within the budget. This is far quicker
/// than a [`Walk`].
pub(super) fn printed(program: &[u8]) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    Interpreter::new().max_steps(BUDGET).run(program, &mut output).ok()?;
    Some(output)
}

/// The commands that read a cell, with the clause of each and what it calls the value.
const TESTS: [(u8, &str, &str); 5] = [
    (b'i', "change", "the cell before i"),
    (b'd', "change", "the cell before d"),
    (b'o', "output", "the byte"),
    (b'p', "loop-entry", "the cell"),
    (b'q', "loop-repeat", "the cell"),
];

/// A run that has ended.
pub(super) struct Walk {
    pub output: Vec<u8>,
    seen: [bool; Event::ALL.len()],
    /// For each of [`TESTS`], the values of the cell that it met.
    met: [[bool; 256]; TESTS.len()],
    /// The farthest that the pointer got below and above the first cell, had it never wrapped.
    reach: (isize, isize),
    /// The most commands that a jump passed, forwards and back.
    jumps: [usize; 2],
    /// How often any loop repeated.
    repeats: u64,
}

macro_rules! events {
    ($($event:ident: $clause:literal $detail:literal,)*) => {
        /// Something that happens in a run, and that an interpreter could get wrong by itself.
        #[derive(Clone, Copy)]
        enum Event { $($event),* }

        impl Event {
            /// The clause of each, and the words that narrow it.
            const ALL: &[(&str, &str)] = &[$(($clause, $detail)),*];
        }
    };
}

events! {
    Left: "move" "the command l",
    Right: "move" "the command r",
    Back: "move" "a return to a cell that has been changed",
    Fresh: "initial-state" "a value that counts from the start of its cell",
    BelowFirst: "pointer-wraps" "l from cell 0",
    AboveLast: "pointer-wraps" "r from the last cell",
    ToFirst: "pointer-wraps" "l to cell 0, which is no wrap",
    Round: "initial-state" "a way round the whole tape",
    AtZero: "cell-clamps" "d on a cell that holds 0",
    AtFull: "cell-clamps" "i on a cell that holds 255",
    TurnUp: "cell-clamps" "i after a clamp at 0",
    TurnDown: "cell-clamps" "d after a clamp at 255",
    PrintOther: "output" "two different values",
    Reuse: "output" "a cell that is used again after o",
    Skip: "loop-entry" "a loop that is skipped",
    SkipTo: "loop-entry" "a command after a loop that is skipped",
    EnterAway: "loop-entry" "p on another cell than the first",
    Repeat: "loop-repeat" "a loop that repeats",
    RepeatShown: "loop-repeat" "output that a repeat has changed",
    LeaveFor: "loop-repeat" "a command after a q that is left",
    OtherCell: "loop-repeat" "q on another cell than its p",
    SkipInner: "nesting" "a skip over an inner loop",
    RepeatInner: "nesting" "a jump back over an inner loop",
}

impl Walk {
    /// There is none if the loops do not match, or if the budget runs out.
    pub fn of(program: &[u8], overflow: Overflow) -> Option<Self> {
        Self::on_tape(program, overflow, CELLS)
    }

    pub fn on_tape(program: &[u8], overflow: Overflow, size: usize) -> Option<Self> {
        source::check_loops(program).ok()?;
        let commands = source::commands(program);
        let partners = partners(&commands).ok()?;
        let holds_a_loop = holds_a_loop(&commands, &partners);
        let mut walk = Self {
            output: Vec::new(),
            seen: [false; _],
            met: [[false; _]; _],
            reach: (0, 0),
            jumps: [0; _],
            repeats: 0,
        };
        let (mut cells, mut was_printed) = (vec![0; size], vec![false; size]);
        // A clamp, or a loop that ends, leaves a cell the same whatever it began with.
        let mut is_fresh = vec![true; size];
        // Whether a loop is past its first round, and the cells that were changed then.
        let (mut repeats, mut was_repeated) = (false, vec![false; size]);
        // For each `p`, the pointer that it last met.
        let mut entered_at = vec![0; commands.len()];
        // The place is the pointer as it would be if it never wrapped.
        let (mut ip, mut pointer, mut place) = (0, 0, 0_isize);
        let (mut has_moved, mut clamped_by) = (false, None);
        for _ in 0..BUDGET {
            let Some(&command) = commands.get(ip) else { return Some(walk) };
            let (cell, other_end) = (cells[pointer], partners[ip] as usize);
            if let Some(test) = TESTS.iter().position(|test| test.0 == command) {
                walk.met[test][usize::from(cell)] = true;
            }
            let mut note = |event: Event, happens: bool| walk.seen[event as usize] |= happens;
            note(Event::Reuse, was_printed[pointer] && !matches!(command, b'l' | b'r'));
            note(Event::Fresh, is_fresh[pointer] && matches!(command, b'o' | b'p'));
            is_fresh[pointer] &= !matches!((command, cell), (b'd' | b'q', 0) | (b'i', 255));
            note(Event::TurnUp, clamped_by == Some(b'd') && command == b'i');
            note(Event::TurnDown, clamped_by == Some(b'i') && command == b'd');
            if matches!((command, cell), (b'd', 0) | (b'i', 255)) {
                clamped_by = Some(command);
            }
            note(Event::Back, has_moved && cell != 0);
            has_moved = matches!(command, b'l' | b'r');
            was_repeated[pointer] |= repeats && matches!(command, b'i' | b'd');
            match command {
                b'l' | b'r' => {
                    let is_right = command == b'r';
                    place += if is_right { 1 } else { -1 };
                    note(if is_right { Event::Right } else { Event::Left }, true);
                    note(Event::BelowFirst, !is_right && pointer == 0);
                    note(Event::ToFirst, !is_right && pointer == 1);
                    note(Event::AboveLast, is_right && pointer == size - 1);
                    walk.reach = (walk.reach.0.min(place), walk.reach.1.max(place));
                    note(Event::Round, walk.reach.1.abs_diff(walk.reach.0) >= size - 1);
                }
                b'i' => {
                    note(Event::AtFull, cell == 255);
                }
                b'd' => {
                    note(Event::AtZero, cell == 0);
                }
                b'o' => {
                    note(Event::RepeatShown, repeats || was_repeated[pointer]);
                    note(Event::PrintOther, walk.output.last().is_some_and(|&last| last != cell));
                    was_printed[pointer] = cell != 0;
                    walk.output.push(cell);
                }
                b'p' => {
                    note(Event::Skip, cell == 0);
                    walk.jumps[0] = walk.jumps[0].max(if cell == 0 { other_end - ip } else { 0 });
                    note(Event::SkipTo, cell == 0 && other_end + 1 < commands.len());
                    note(Event::EnterAway, pointer != 0);
                    note(Event::SkipInner, cell == 0 && holds_a_loop[ip]);
                    entered_at[ip] = pointer;
                }
                _ => {
                    note(Event::Repeat, cell != 0);
                    walk.jumps[1] = walk.jumps[1].max(if cell == 0 { 0 } else { ip - other_end });
                    walk.repeats += u64::from(cell != 0);
                    repeats = cell != 0;
                    note(Event::LeaveFor, cell == 0 && ip + 1 < commands.len());
                    note(Event::OtherCell, entered_at[other_end] != pointer);
                    note(Event::RepeatInner, cell != 0 && holds_a_loop[other_end]);
                }
            }
            ip = 1 + if carry_out(command, &mut cells, &mut pointer, overflow) {
                other_end
            } else {
                ip
            };
        }
        None
    }

    /// Whether `i` met 255 or `d` met 0, so that clamping and wrapping cells part ways.
    pub fn overflows(&self) -> bool {
        self.seen[Event::AtZero as usize] || self.seen[Event::AtFull as usize]
    }

    /// Whether the size of the tape could matter.
    pub fn goes_round(&self) -> bool {
        self.seen[Event::Round as usize]
    }

    pub fn facts(&self, overflow: Overflow) -> Facts {
        let seen = Event::ALL.iter().zip(self.seen).filter(|(_, seen)| *seen);
        let mut facts = Facts::new();
        for (&(clause, detail), _) in seen {
            let wraps = clause == "cell-clamps" && overflow == Overflow::Wrap;
            let clause = if wraps { "cell-wraps" } else { clause };
            facts.narrowed(clause, detail);
        }
        for (&(command, clause, what), met) in TESTS.iter().zip(&self.met) {
            for cell in (0..=u8::MAX).filter(|&cell| met[usize::from(cell)]) {
                match (command, cell) {
                    (b'i', 255) | (b'd', 0) => {}
                    // Every failure shows in what is printed, so small values would explain any.
                    (b'o', _) | (b'd', 255) => {
                        facts.plain(clause);
                        facts.size(clause, what, cell);
                        if b"\0\n\r\x1A \xFF".contains(&cell) && command == b'o' {
                            facts.row(clause, what, cell);
                        }
                    }
                    (b'i', 254) => {
                        facts.row(clause, what, cell);
                        facts.amount(clause, what, cell);
                    }
                    _ => facts.amount(clause, what, cell),
                }
            }
        }
        let (below, above) = (self.reach.0.unsigned_abs(), self.reach.1.unsigned_abs());
        if below + above >= FAR {
            facts.size("initial-state", "the cells that are reached", below + above);
        }
        facts.size("move", "the way to the right", above);
        facts.size("pointer-wraps", "the way below cell 0", below);
        for (clause, jump) in ["loop-entry", "loop-repeat"].into_iter().zip(self.jumps) {
            facts.size(clause, "the jump", jump);
        }
        facts.size("loop-repeat", "the repeats", self.repeats);
        facts
    }

    /// Whether the output is `text`: as bytes, or with each byte as the character of its number.
    pub fn prints(&self, text: &[u8]) -> bool {
        self.output == text
            || self.output.iter().copied().map(char::from).collect::<String>().as_bytes() == text
    }
}

/// For each `p`, whether another loop lies within its own.
fn holds_a_loop(commands: &[u8], partners: &[u32]) -> Vec<bool> {
    let mut holds = vec![false; commands.len()];
    let mut next_end = 0;
    for at in memchr::memchr2_iter(b'p', b'q', commands).rev() {
        holds[at] = partners[at] as usize != next_end;
        next_end = at;
    }
    holds
}
