//! The rules that a stream or a text rests on, each narrowed to the cases that bugs tell apart:
//! the values of its bytes, and what later comes to depend on it.

use super::walk::{Read, walk};
use crate::catalog::examiner::{Fact, Facts};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::{SDX, UDX, collides, is_direct};
use crate::codec::scsu::token::Token;
use crate::codec::scsu::window::{Mode, State, Window};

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
        facts.extend(Fact::narrowed(clause, format!("{telling:02X?}")));
    }
    if reads.iter().find_map(|read| read.code) == Some(0xFEFF) && dialect == Dialect::Standard {
        facts.insert(Fact::plain("signature-kept"));
    }
    if reads.last().is_none_or(|last| last.code.is_none() || last.before.mode == Mode::Unicode) {
        facts.insert(Fact::plain("end-of-input"));
    }
    facts
}

/// What an encoder wrote, as far as the first character that is wrong. After that it is noise.
pub(super) fn of_encoding(text: &str, output: &[u8], dialect: Dialect) -> Facts {
    let mut wanted = text.encode_utf16();
    let mut reads = Vec::new();
    for read in walk(output, dialect).take(TOKENS).take_while(|read| !read.is_invalid()) {
        reads.push(read);
        let is_right = read.code.is_none_or(|code| match char::from_u32(code) {
            Some(character) => {
                character.encode_utf16(&mut [0; 2]).iter().all(|&unit| wanted.next() == Some(unit))
            }
            None => wanted.next().map(u32::from) == Some(code),
        });
        if !is_right {
            break;
        }
    }
    of_reads(&reads, dialect)
}

/// What any encoding of the text must get right.
pub(super) fn of_text(text: &str, dialect: Dialect) -> Facts {
    let mut facts = Facts::from([Fact::plain("round-trip")]);
    let mut previous = None;
    for code in text.chars().map(u32::from).take(TOKENS) {
        let is_after_wide = previous.is_some_and(Window::none_reaches);
        let need = match code {
            ..0x20 if !is_direct(code) => Some(("direct", format!("U+{code:04X} must be quoted"))),
            ..0x80 => None,
            _ if collides(code) && is_after_wide => {
                Some(("uqu", format!("{:02X} after an ideograph", code >> 8)))
            }
            _ if Window::none_reaches(code) => {
                Some(("unicode-mode", format!("row {:02X}", code >> 8)))
            }
            0xE000..0x1_0000 => Some(("offset-high", "a character from U+E000 up".to_owned())),
            0x1_0000.. if dialect == Dialect::Lines => {
                Some(("lines-no-extended", "a pair".to_owned()))
            }
            0x1_0000.. => Some(("extended-offset", "a character above U+FFFF".to_owned())),
            _ => None,
        };
        facts.extend(need.into_iter().flat_map(|(clause, detail)| Fact::narrowed(clause, detail)));
        if is_after_wide && code >= 0x80 && !Window::none_reaches(code) {
            facts.extend(Fact::narrowed(
                if code > 0xFFFF { "udx" } else { "udn" },
                "a window after an ideograph",
            ));
        }
        previous = Some(code);
    }
    if text.split_once('\n').is_some_and(|(first, rest)| !first.is_ascii() && !rest.is_empty()) {
        facts.insert(Fact::plain(line_rule(dialect)));
    }
    facts
}

fn line_rule(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Standard => "no-reset",
        Dialect::Lines => "lines-reset",
    }
}

/// A rule whose effect a later token can show.
struct Pending {
    clause: &'static str,
    /// The state as it was when the rule was applied.
    state: State,
}

fn of_reads(reads: &[Read<'_>], dialect: Dialect) -> Facts {
    let mut facts = Facts::new();
    let mut narrow = |clause, detail: String| facts.extend(Fact::narrowed(clause, detail));
    // The rules applied since the active window was last chosen, and since each window was moved.
    let (mut since_chosen, mut since_moved): (Vec<Pending>, [Vec<&'static str>; 8]) =
        Default::default();
    let mut definitions: [Vec<(&'static str, String)>; 8] = Default::default();
    let mut previous: Option<(&Read<'_>, Vec<&'static str>)> = None;
    let mut awaits_low = false;
    for read in reads.iter().filter(|read| !read.is_invalid()) {
        let Some(token) = read.token else { break };
        let (state, own) = (&read.before, token.describe(&read.before).1);
        let mut rules = vec![own];
        rules.extend(
            token.further_clauses(state).into_iter().filter(|id| ["sdn", "sdx"].contains(id)),
        );
        for (place, byte) in read.bytes.iter().enumerate() {
            narrow(own, format!("byte {place} is {byte:02X}"));
        }
        if let Some((before, rules)) = &previous {
            rules.iter().for_each(|rule| narrow(rule, format!("before {own}")));
            if before.code.is_none() && awaits_low {
                narrow("surrogates", "a tag between the halves".to_owned());
            }
        }
        awaits_low = is_high(read) || (awaits_low && read.code.is_none());
        if is_high(read) {
            narrow("surrogates", format!("by {own}"));
        }
        let used = match token {
            Token::Windowed(_) => Some(state.active),
            Token::Quote(slot, 0x80..) => Some(slot),
            _ => None,
        };
        if let Some(slot) = used {
            let is_moved = state.window(slot) != State::default().window(slot);
            narrow(own, format!("a window that has moved: {is_moved}"));
            match is_moved {
                true => definitions[slot.index()]
                    .iter()
                    .for_each(|(rule, detail)| narrow(rule, format!("{detail}, and used"))),
                false => narrow("initial-windows", format!("window {}", slot.number())),
            }
            since_moved[slot.index()]
                .iter()
                .for_each(|rule| narrow(rule, "a window moved before it is used".to_owned()));
        }
        if let Token::Windowed(_) = token {
            for Pending { clause, state: then } in since_chosen.drain(..) {
                narrow(
                    clause,
                    format!(
                        "then the active window, the same as before: {}",
                        then.active == state.active
                    ),
                );
            }
        }
        match token {
            Token::Quote(slot, ..0x80) => {
                narrow("static-windows", format!("window {}", slot.number()))
            }
            Token::Select(_) => since_chosen.clear(),
            Token::Define(slot, _) | Token::DefineExtended(slot, _) => {
                let table = token.further_clauses(state)[0];
                let mut details = vec![format!("argument {:02X?}", &read.bytes[1..])];
                if table == "extended-offset" {
                    details = vec![format!("plane {}", (read.bytes[1] & 0x1F) / 2 + 1)];
                }
                details.push("any".to_owned());
                details.iter().for_each(|detail| narrow(table, detail.clone()));
                rules.iter().for_each(|rule| narrow(rule, format!("window {}", slot.number())));
                let of_rules = rules
                    .iter()
                    .map(|rule| (*rule, format!("the active one: {}", slot == state.active)));
                definitions[slot.index()] =
                    details.into_iter().map(|detail| (table, detail)).chain(of_rules).collect();
                since_chosen.clear();
                since_moved[slot.index()].clear();
            }
            _ => {}
        }
        // A line feed, or a unit that ends like one, matters only where there is state to lose.
        if let Some(code) =
            read.code.filter(|code| code & 0xFF == 0x0A && *state != State::default())
        {
            rules.push(line_rule(dialect));
            narrow(line_rule(dialect), format!("by {own}, a line feed: {}", code == 0x0A));
        }
        for (slot, rules_since) in since_moved.iter_mut().enumerate() {
            if !definitions[slot].is_empty() {
                let new: Vec<_> =
                    rules.iter().filter(|rule| !rules_since.contains(rule)).copied().collect();
                rules_since.extend(new);
            }
        }
        since_chosen.extend(rules.iter().map(|&clause| Pending { clause, state: *state }));
        previous = Some((read, rules));
    }
    facts
}

fn is_high(read: &Read<'_>) -> bool {
    read.code.is_some_and(|code| HIGH_SURROGATES.contains(&code))
}
