//! Runs a program for a limited number of steps, under any reading of the language, and notes the
//! clauses that the run depends on.

use crate::codec::diropql::language::command::{CELLS, carry_out, partners};
use crate::codec::diropql::language::source;
use crate::codec::diropql::{Interpreter, Overflow};
use crate::pipeline::examiner::{Facts, Note};

/// No subject is judged on a generated program that takes more steps.
const BUDGET: u64 = 1_000_000;
/// The tape whose last cell is 99999, as one sentence of the document prints it.
pub(super) const LONG_TAPE: usize = 100_000;

/// What the program prints with clamping cells, if it ends within the budget. This is far quicker
/// than a [`Walk`].
pub(super) fn printed(program: &[u8]) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    Interpreter::new().max_steps(BUDGET).run(program, &mut output).ok()?;
    Some(output)
}

/// A run that has ended.
pub(super) struct Walk {
    pub output: Vec<u8>,
    seen: [bool; Event::ALL.len()],
}

macro_rules! events {
    ($($event:ident: $clause:literal $detail:literal,)*) => {
        /// Something that happens in a run, and that an interpreter could get wrong by itself.
        #[derive(Clone, Copy)]
        enum Event { $($event),* }

        impl Event {
            /// The clause of each, and the words that narrow it, if any do.
            const ALL: &[(&str, &str)] = &[$(($clause, $detail)),*];
        }
    };
}

events! {
    Left: "move" "the command l",
    Right: "move" "the command r",
    Back: "move" "a return to a cell that has been changed",
    Fresh: "initial-state" "a value that counts from the start of its cell",
    Far: "initial-state" "a cell 256 or more away from the first",
    BelowFirst: "pointer-wraps" "l from cell 0",
    AboveLast: "pointer-wraps" "r from the last cell",
    Round: "pointer-wraps" "a way round the whole tape",
    Up: "change" "the command i",
    Down: "change" "the command d",
    High: "change" "a cell above 127",
    Full: "change" "a cell that reaches 255",
    Empty: "change" "a cell that reaches 0",
    AtZero: "cell-clamps" "d on a cell that holds 0",
    AtFull: "cell-clamps" "i on a cell that holds 255",
    Print: "output" "",
    PrintZero: "output" "the byte 0",
    PrintLineEnd: "output" "a line feed or a carriage return",
    PrintHigh: "output" "a byte above 127",
    PrintOther: "output" "two different values",
    Reuse: "output" "a cell that is used again after o",
    Enter: "loop-entry" "",
    Skip: "loop-entry" "a loop that is skipped",
    EnterAway: "loop-entry" "p on another cell than the first",
    EnterHigh: "loop-entry" "p on a cell above 127",
    Leave: "loop-repeat" "",
    Repeat: "loop-repeat" "a loop that repeats",
    RepeatShown: "loop-repeat" "output that a repeat has changed",
    RepeatHigh: "loop-repeat" "q on a cell above 127",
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
        let mut walk = Self { output: Vec::new(), seen: [false; _] };
        let (mut cells, mut was_printed) = (vec![0; size], vec![false; size]);
        // A clamp, or a loop that ends, leaves a cell the same whatever it began with.
        let mut is_fresh = vec![true; size];
        // Whether a loop is past its first round, and the cells that were changed then.
        let (mut repeats, mut was_repeated) = (false, vec![false; size]);
        // For each `p`, the pointer that it last met.
        let mut entered_at = vec![0; commands.len()];
        // The place is the pointer as it would be if it never wrapped.
        let (mut ip, mut pointer, mut place) = (0, 0, 0_isize);
        let (mut reach, mut has_moved) = ((0, 0), false);
        for _ in 0..BUDGET {
            let Some(&command) = commands.get(ip) else { return Some(walk) };
            let (cell, other_end) = (cells[pointer], partners[ip] as usize);
            let mut note = |event: Event, happens: bool| walk.seen[event as usize] |= happens;
            note(Event::Reuse, was_printed[pointer] && !matches!(command, b'l' | b'r'));
            note(Event::Fresh, is_fresh[pointer] && matches!(command, b'o' | b'p'));
            is_fresh[pointer] &= !matches!((command, cell), (b'd' | b'q', 0) | (b'i', 255));
            note(Event::Back, has_moved && cell != 0);
            has_moved = matches!(command, b'l' | b'r');
            was_repeated[pointer] |= repeats && matches!(command, b'i' | b'd');
            match command {
                b'l' | b'r' => {
                    let is_right = command == b'r';
                    place += if is_right { 1 } else { -1 };
                    note(if is_right { Event::Right } else { Event::Left }, true);
                    note(Event::BelowFirst, !is_right && pointer == 0);
                    note(Event::AboveLast, is_right && pointer == size - 1);
                    note(Event::Far, place.unsigned_abs() >= 256);
                    reach = (reach.0.min(place), reach.1.max(place));
                    note(Event::Round, reach.1.abs_diff(reach.0) >= size - 1);
                }
                b'i' => {
                    note(if cell == 255 { Event::AtFull } else { Event::Up }, true);
                    note(Event::High, cell == 127);
                    note(Event::Full, cell == 254);
                }
                b'd' => {
                    note(if cell == 0 { Event::AtZero } else { Event::Down }, true);
                    note(Event::Empty, cell == 1);
                }
                b'o' => {
                    note(if cell == 0 { Event::PrintZero } else { Event::Print }, true);
                    note(Event::PrintLineEnd, matches!(cell, b'\n' | b'\r'));
                    note(Event::PrintHigh, cell > 127);
                    note(Event::RepeatShown, repeats || was_repeated[pointer]);
                    note(Event::PrintOther, walk.output.last().is_some_and(|&last| last != cell));
                    was_printed[pointer] = cell != 0;
                    walk.output.push(cell);
                }
                b'p' => {
                    note(if cell == 0 { Event::Skip } else { Event::Enter }, true);
                    note(Event::EnterAway, pointer != 0);
                    note(Event::EnterHigh, cell > 127);
                    note(Event::SkipInner, cell == 0 && holds_a_loop[ip]);
                    entered_at[ip] = pointer;
                }
                _ => {
                    note(if cell == 0 { Event::Leave } else { Event::Repeat }, true);
                    repeats = cell != 0;
                    note(Event::RepeatHigh, cell > 127);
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
            facts.plain(clause);
            facts.narrowed_if(!detail.is_empty(), clause, detail);
        }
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
