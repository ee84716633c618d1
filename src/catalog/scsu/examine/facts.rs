//! Lists the clauses that the result for a stream or a text depends on. A clause is narrowed to the
//! cases that a bug may treat differently: by the values of its bytes, and by what later input
//! depends on it.

use std::collections::BTreeSet;

use super::walk::{Read, walk};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::{SDX, UDX, collides, is_direct};
use crate::codec::scsu::token::Token;
use crate::codec::scsu::window::{Mode, Slot, State, Window};
use crate::pipeline::examiner::{Fact, Facts, Note};

/// The start of a long input shows what the rest of it does.
const TOKENS: usize = 1500;
const HIGH_SURROGATES: std::ops::Range<u32> = 0xD800..0xDC00;

pub(super) fn of_stream(stream: &[u8], dialect: Dialect) -> Facts {
    let reads: Vec<_> = walk(stream, dialect).take(TOKENS).collect();
    let mut facts = of_reads(&reads, dialect);
    if let Some(last) = reads.last().filter(|last| last.is_invalid()) {
        let clause = match last.token {
            None => "cut-off",
            Some(Token::ReservedOffset(_)) => "reserved-offset",
            Some(Token::ReservedByte(SDX | UDX)) => "lines-no-extended",
            _ => "reserved-byte",
        };
        let telling = if last.token.is_some() { last.bytes.last() } else { last.bytes.first() };
        facts.narrowed(clause, format!("{telling:02X?}"));
    }
    if reads.iter().find_map(|read| read.code) == Some(0xFEFF) {
        facts.plain("signature-kept");
    }
    facts.narrowed_if(
        reads.last().is_none_or(|last| last.code.is_none()),
        "end-of-input",
        "after no character",
    );
    facts.narrowed_if(
        reads.last().is_some_and(leaves_unicode_mode_on),
        "end-of-input",
        "in Unicode mode",
    );
    // A surrogate pair is one code point here, by whichever routes its halves come.
    let units = reads.iter().filter_map(|read| read.code).flat_map(utf16_units);
    char::decode_utf16(units).flatten().for_each(|one| note_unusual(one.into(), &mut facts));
    facts
}

fn leaves_unicode_mode_on(read: &Read<'_>) -> bool {
    match read.token {
        Some(Token::EnterUnicode) => true,
        Some(Token::Select(_) | Token::Define(..) | Token::DefineExtended(..)) => false,
        _ => read.before.mode == Mode::Unicode,
    }
}

fn utf16_units(code: u32) -> Vec<u16> {
    char::from_u32(code).map_or(vec![code as u16], |one| one.encode_utf16(&mut [0; 2]).to_vec())
}

/// Programs use these code points as marks of their own, or take them for errors.
fn note_unusual(code: u32, facts: &mut Facts) {
    let is_noncharacter = code & 0xFFFE == 0xFFFE || (0xFDD0..0xFDF0).contains(&code);
    facts.narrowed_if(is_noncharacter, "noncharacters", "a noncharacter");
    if is_noncharacter || code == 0xFFFD {
        facts.narrowed("noncharacters", format!("one that ends in {:04X}", code & 0xFFFF));
    }
}

/// What an encoder wrote, as far as the first character that is wrong. After that it is noise.
pub(super) fn of_encoding(text: &str, output: &[u8], dialect: Dialect) -> Facts {
    let mut wanted = text.encode_utf16();
    let mut reads = Vec::new();
    for read in walk(output, dialect).take(TOKENS).take_while(|read| !read.is_invalid()) {
        reads.push(read);
        if !read.code.into_iter().flat_map(utf16_units).all(|unit| wanted.next() == Some(unit)) {
            break;
        }
    }
    // The bytes that an encoder wrote are its result, and not what it had to go on.
    let mut facts = of_reads(&reads, dialect);
    facts.retain(|fact| fact.detail.as_ref().is_none_or(|detail| !detail.contains("byte ")));
    facts
}

/// What any encoding of the text must get right.
pub(super) fn of_text(text: &str, dialect: Dialect) -> Facts {
    let mut facts = Facts::from([Fact::plain("round-trip")]);
    let mut previous = None;
    for code in text.chars().map(u32::from).take(TOKENS) {
        let is_after_wide =
            previous.is_some_and(|code| Window::none_reaches(code) || collides(code));
        let need = match code {
            ..0x20 if !is_direct(code) => Some(("direct", format!("U+{code:04X} must be quoted"))),
            ..0x80 => None,
            _ if collides(code) && is_after_wide => {
                Some(("uqu", format!("{:02X} after an ideograph", code >> 8)))
            }
            _ if Window::none_reaches(code) => {
                facts.plain("unicode-mode");
                Some(("offset-high", format!("row {:02X}, in the gap before it", code >> 8)))
            }
            0xE000..0x1_0000 => Some(("offset-high", "a character from U+E000 up".to_owned())),
            0x1_0000.. if dialect == Dialect::Lines => {
                Some(("lines-no-extended", "a pair".to_owned()))
            }
            0x1_0000.. => Some(("extended-offset", "a character above U+FFFF".to_owned())),
            _ => None,
        };
        if let Some((clause, detail)) = need {
            facts.narrowed(clause, detail);
        }
        if is_after_wide && code >= 0x80 && !Window::none_reaches(code) {
            facts.narrowed("udn", "a window after Unicode mode");
            facts.narrowed_if(code > 0xFFFF, "udx", "a window after Unicode mode");
        }
        note_unusual(code, &mut facts);
        previous = Some(code);
    }
    if text.trim_end_matches('\n').rsplit_once('\n').is_some_and(|(before, _)| !before.is_ascii()) {
        facts.plain(line_rule(dialect));
    }
    facts
}

fn line_rule(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Standard => "no-reset",
        Dialect::Lines => "lines-reset",
    }
}

fn of_reads(reads: &[Read<'_>], dialect: Dialect) -> Facts {
    let mut tracker = Tracker::default();
    for read in reads {
        match read.token.filter(|_| !read.is_invalid()) {
            Some(token) => tracker.take(read, token, dialect),
            None => break,
        }
    }
    tracker.facts
}

/// Follows each rule from the token that applies it to the tokens that show its effect.
#[derive(Default)]
struct Tracker {
    facts: Facts,
    /// The rules of the token before.
    previous: Vec<&'static str>,
    /// The rules applied since the active window was chosen, each with the window active before it.
    since_chosen: Vec<(&'static str, Slot)>,
    /// For each window that has been moved, how.
    moves: [Option<Move>; 8],
    /// The rules that have moved a window other than the active one.
    moved_another: BTreeSet<&'static str>,
    has_chosen_a_window: bool,
    awaits_low_surrogate: bool,
}

struct Move {
    /// The rule of the table that gave the offset, and the table's entry.
    table: (&'static str, String),
    /// The rules applied since.
    since: BTreeSet<&'static str>,
}

impl Tracker {
    fn take(&mut self, read: &Read<'_>, token: Token, dialect: Dialect) {
        let (state, own) = (&read.before, token.describe(&read.before).1);
        let further = token.further_clauses(state);
        let mut rules = vec![own];
        rules.extend(further.iter().filter(|id| ["sdn", "sdx"].contains(id)));
        self.facts.extend(
            rules
                .iter()
                .copied()
                .chain((read.bytes.len() > 1).then_some("arguments"))
                .map(Fact::plain),
        );
        for rule in std::mem::take(&mut self.previous) {
            self.facts.narrowed(rule, format!("before {own}"));
        }
        self.pair(read, own);
        // A window's number or index picks a row of a table, so it narrows the table's rule alone.
        match token {
            Token::Direct(byte) | Token::Windowed(byte) | Token::Quote(_, byte) => {
                self.facts.narrowed(own, format!("byte {byte:02X}"))
            }
            Token::Unit(unit) | Token::QuotedUnit(unit) => {
                self.facts.narrowed(own, format!("high byte {:02X}", unit >> 8));
                self.facts.narrowed(own, format!("low byte {:02X}", unit & 0xFF));
            }
            _ => {}
        }
        match token {
            Token::Windowed(_) => {
                self.facts.plain_if(!self.has_chosen_a_window, "initial-state");
                self.use_window(state.active, own);
                for (rule, active) in std::mem::take(&mut self.since_chosen) {
                    self.facts.narrowed(
                        rule,
                        format!("then the active window, as before: {}", active == state.active),
                    );
                }
            }
            Token::Quote(slot, 0x80..) => self.use_window(slot, own),
            Token::Quote(slot, _) => {
                self.facts.narrowed("static-windows", format!("window {}", slot.number()))
            }
            Token::Select(slot) | Token::Define(slot, _) | Token::DefineExtended(slot, _) => {
                rules.iter().for_each(|rule| {
                    self.facts.narrowed(rule, format!("window {}", slot.number()))
                });
                self.since_chosen.clear();
                self.has_chosen_a_window = true;
                if let Some(&table) = further.first() {
                    let entry = match read.bytes {
                        [_, high, _] => format!("plane {}", (high & 0x1F) / 2 + 1),
                        bytes => format!("index {:02X?}", &bytes[1..]),
                    };
                    self.facts.narrowed(table, &entry);
                    if slot != state.active {
                        self.moved_another.extend(&rules);
                    }
                    self.moves[slot.index()] =
                        Some(Move { table: (table, entry), since: BTreeSet::new() });
                }
            }
            _ => {}
        }
        // A line feed, or what may be taken for one, matters only where there is state to lose.
        let is_like_a_line_end = |code: &u32| {
            code & 0xFF == 0x0A || matches!(code, 0x0B..=0x0D | 0x85 | 0x2028 | 0x2029)
        };
        if let Some(code) =
            read.code.filter(is_like_a_line_end).filter(|_| *state != State::default())
        {
            rules.push(line_rule(dialect));
            let kind = match code {
                0x0A => "a line feed",
                _ if code & 0xFF == 0x0A => "a unit that ends in 0A",
                _ => "another line end",
            };
            self.facts.narrowed(line_rule(dialect), format!("{kind}, by {own}"));
        }
        let moved_here = matches!(token, Token::Define(..) | Token::DefineExtended(..));
        for moved in self.moves.iter_mut().flatten().filter(|_| !moved_here) {
            moved.since.extend(&rules);
        }
        self.since_chosen.extend(rules.iter().map(|&rule| (rule, state.active)));
        self.previous = rules;
    }

    fn pair(&mut self, read: &Read<'_>, own: &'static str) {
        let is_high = read.code.is_some_and(|code| HIGH_SURROGATES.contains(&code));
        match read.code {
            None if self.awaits_low_surrogate => {
                self.facts.narrowed("surrogates", "a tag after a high one")
            }
            Some(_) if is_high || self.awaits_low_surrogate => {
                self.facts.narrowed("surrogates", format!("by {own}"))
            }
            _ => {}
        }
        self.awaits_low_surrogate = is_high || (self.awaits_low_surrogate && read.code.is_none());
    }

    /// The rule `own` reads a character of this window.
    fn use_window(&mut self, slot: Slot, own: &'static str) {
        for rule in std::mem::take(&mut self.moved_another) {
            self.facts.narrowed(rule, "not the active window, and then a window is used");
        }
        let Some(moved) = self.moves[slot.index()].take() else {
            return self.facts.narrowed("initial-windows", format!("window {}", slot.number()));
        };
        let (table, entry) = &moved.table;
        self.facts.narrowed(own, "a moved window");
        self.facts.narrowed(own, format!("a window moved by {table}"));
        self.facts.narrowed(table, "used");
        self.facts.narrowed(table, format!("{entry}, used"));
        moved.since.iter().for_each(|rule| self.facts.narrowed(rule, "between a move and its use"));
        self.moves[slot.index()] = Some(moved);
    }
}
