//! Lists the clauses that the result for a stream depends on. A clause is narrowed to the
//! cases that a bug may treat differently: by the values of its bytes, and by what later input
//! depends on it.

use std::collections::BTreeSet;

use super::walk::{Read, walk};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::{SDX, UDX, collides};
use crate::codec::scsu::token::Token;
use crate::codec::scsu::window::{Mode, Slot, State};
use crate::pipeline::facts::{Detail, Fact, Facts, Note};

/// The start of a long input shows what the rest of it does.
pub(super) const TOKENS: usize = 600;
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
        // A slip in the tag's own rule may hide what is wrong with its bytes.
        let whole = [&stream[..=last.offset], &[1, 1]].concat();
        let read = walk(&whole, dialect).find(|read| read.offset == last.offset);
        if let Some(token) = read.filter(|read| !read.is_invalid()).and_then(|read| read.token) {
            facts.plain(token.describe(&last.before).1);
        }
    }
    for (place, code) in reads.iter().filter_map(|read| read.code).enumerate() {
        if code == 0xFEFF {
            facts.narrowed("signature-kept", if place == 0 { "at the start" } else { "later" });
        }
        if dialect == Dialect::Lines {
            facts.narrowed_if(
                code >> 8 != code & 0xFF,
                "lines-output",
                "a unit whose bytes differ",
            );
            facts.narrowed_if(code > 0x7F, "lines-output", "a unit outside ASCII");
        }
    }
    facts.plain_if(dialect == Dialect::Lines, "lines-output");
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

pub(super) fn utf16_units(code: u32) -> Vec<u16> {
    char::from_u32(code).map_or(vec![code as u16], |one| one.encode_utf16(&mut [0; 2]).to_vec())
}

/// Programs use these code points as marks of their own, or take them for errors.
pub(super) fn note_unusual(code: u32, facts: &mut Facts) {
    let is_noncharacter = code & 0xFFFE == 0xFFFE || (0xFDD0..0xFDF0).contains(&code);
    facts.narrowed_if(is_noncharacter, "noncharacters", "a noncharacter");
    if is_noncharacter || matches!(code, 0xFEFF | 0xFFFD) {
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
    // The bytes that an encoder wrote are its result, and not what it had to go on. A character of
    // the active window only shows what was done to that window.
    let mut facts = of_reads(&reads, dialect);
    facts.retain(|fact| match fact.detail {
        Some(Detail::Value(..)) => false,
        Some(Detail::Words(_)) => fact.clause != "active-window",
        _ => true,
    });
    facts
}

pub(super) fn line_rule(dialect: Dialect) -> &'static str {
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
    /// The rule that selected the active window, until that is used.
    selected_by: Option<&'static str>,
    has_chosen_a_window: bool,
    awaits_low_surrogate: bool,
}

struct Move {
    by: Vec<&'static str>,
    /// The rule of the table that gave the offset, and the table's entry.
    table: (&'static str, u32),
    /// The rules applied since.
    since: BTreeSet<&'static str>,
}

/// Extended windows are too many to tell apart, so they go by their plane.
fn row_of(table: &str, entry: u32) -> u32 {
    if table == "extended-offset" { entry >> 9 } else { entry }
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
        self.values(read, token, own);
        match token {
            Token::Windowed(_) => {
                self.facts.plain_if(!self.has_chosen_a_window, "initial-state");
                self.use_window(state.active, own);
                if let Some(rule) = self.selected_by.take() {
                    self.facts.bits(rule, "a window that is then used", state.active.number());
                    self.use_by_number(state.active);
                }
                for (rule, active) in std::mem::take(&mut self.since_chosen) {
                    self.facts.narrowed(
                        rule,
                        format!("then the active window, as before: {}", active == state.active),
                    );
                }
            }
            Token::Quote(slot, 0x80..) => {
                self.use_window(slot, own);
                self.use_by_number(slot);
            }
            Token::Quote(slot, _) => self.facts.row("static-windows", "the window", slot.number()),
            Token::Select(slot) | Token::Define(slot, _) | Token::DefineExtended(slot, _) => {
                rules.iter().for_each(|rule| self.facts.row(rule, "the window", slot.number()));
                self.selected_by = matches!(token, Token::Select(_)).then_some(own);
                self.since_chosen.clear();
                self.has_chosen_a_window = true;
                if let Some(&table) = further.first() {
                    let entry =
                        read.bytes[1..].iter().fold(0, |high, &byte| high << 8 | u32::from(byte));
                    let entry = entry & 0x1FFF;
                    self.facts.row(table, "the entry", row_of(table, entry));
                    if slot != state.active {
                        self.moved_another.extend(&rules);
                    }
                    self.moves[slot.index()] = Some(Move {
                        by: rules.clone(),
                        table: (table, entry),
                        since: BTreeSet::new(),
                    });
                }
            }
            _ => {}
        }
        // A line feed, or what may be taken for one, matters only where there is state to lose.
        let is_like_a_line_end = |code: &u32| {
            code & 0xFF == 0x0A || matches!(code, 0..0x20 | 0x85 | 0x2028 | 0x2029 | 0xFEFF)
        };
        if let Some(code) =
            read.code.filter(is_like_a_line_end).filter(|_| *state != State::default())
        {
            rules.extend((code & 0xFF == 0x0A || code == 0x0D).then_some(line_rule(dialect)));
            let kind = match code {
                0x0A => "a line feed",
                _ if code & 0xFF == 0x0A => "a unit that ends in 0A",
                _ => "another line end or control",
            };
            self.facts.row(line_rule(dialect), "the character", code);
            self.facts.narrowed(line_rule(dialect), format!("{kind}, by {own}"));
        }
        let moved_here = matches!(token, Token::Define(..) | Token::DefineExtended(..));
        for moved in self.moves.iter_mut().flatten().filter(|_| !moved_here) {
            moved.since.extend(&rules);
        }
        self.since_chosen.extend(rules.iter().map(|&rule| (rule, state.active)));
        self.previous = rules;
    }

    /// The bytes and numbers that the rule `own` handles in this token.
    fn values(&mut self, read: &Read<'_>, token: Token, own: &'static str) {
        let facts = &mut self.facts;
        for &byte in &read.bytes[1..] {
            facts.row("arguments", "a byte", byte);
            facts.narrowed_if(byte < 0x20, "arguments", "like a tag of single-byte mode");
            facts.narrowed_if(
                collides(u32::from(byte) << 8),
                "arguments",
                "like a tag of Unicode mode",
            );
        }
        match token {
            Token::Direct(byte) => facts.row(own, "the byte", byte),
            Token::Windowed(byte) | Token::Quote(_, byte) => {
                let place = u32::from(byte & 0x7F);
                facts.row(own, "the byte", byte);
                facts.bits(own, "the place", place);
                facts.sum(own, "the character", [read.code.unwrap_or(place) - place, place]);
                if let Token::Quote(slot, _) = token {
                    facts.bits(own, "the window", slot.number());
                }
            }
            Token::Unit(unit) | Token::QuotedUnit(unit) => {
                facts.row(own, "the high byte", unit >> 8);
                facts.row(own, "the low byte", unit & 0xFF);
                facts.bits(own, "the unit", unit);
            }
            _ => {}
        }
        if let Some(code @ 0xD800..0xE000) = read.code {
            let half = if HIGH_SURROGATES.contains(&code) { "the high one" } else { "the low one" };
            facts.bits("surrogates", half, code & 0x3FF);
            facts.amount("surrogates", half, code & 0x3FF);
        }
    }

    /// Only a later tag that names a window can show that an earlier one moved the wrong window.
    fn use_by_number(&mut self, used: Slot) {
        for (number, moved) in (0_u8..).zip(&self.moves) {
            let what = if number == used.number() {
                "a window named later"
            } else {
                "a window not named later"
            };
            for rule in moved.iter().flat_map(|moved| &moved.by) {
                self.facts.bits(rule, what, number);
                self.facts.bits(rule, "a window, before any is named", number);
            }
        }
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
            return self.facts.row("initial-windows", "the window", slot.number());
        };
        let (table, entry) = moved.table;
        self.facts.narrowed(own, "a moved window");
        self.facts.narrowed(own, format!("a window moved by {table}"));
        self.facts.narrowed(table, "used");
        self.facts.row(table, "an entry that is used", row_of(table, entry));
        if table != "offset-scripts" {
            self.facts.bits(table, "an entry that is used", entry);
        }
        moved.since.iter().for_each(|rule| self.facts.narrowed(rule, "between a move and its use"));
        self.moves[slot.index()] = Some(moved);
    }
}
