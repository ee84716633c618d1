//! Lists the clauses that an encoder needs for a text, whichever spelling it chooses.

use super::facts::{TOKENS, line_rule, note_unusual};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::{collides, is_direct};
use crate::codec::scsu::window::{State, Window};
use crate::pipeline::facts::{Fact, Facts, Note};

pub(super) fn of_text(text: &str, dialect: Dialect) -> Facts {
    let mut facts = Facts::from([Fact::plain("round-trip")]);
    facts.narrowed_if(text.starts_with('\u{FEFF}'), "signature", "the text starts with it");
    let (mut previous, mut window) = (None, State::default().active_window());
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
                facts.plain_if(!is_after_wide, "scu");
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
        if is_after_wide && (code < 0x80 || window.holds(code)) {
            facts.narrowed("ucn", "back from Unicode mode");
        } else if is_after_wide && !Window::none_reaches(code) {
            facts.narrowed("udn", "a window after Unicode mode");
            facts.narrowed_if(code > 0xFFFF, "udx", "a window after Unicode mode");
        }
        note_window(code, &mut window, &mut facts);
        note_unusual(code, &mut facts);
        previous = Some(code);
    }
    if text.trim_end_matches('\n').rsplit_once('\n').is_some_and(|(before, _)| !before.is_ascii()) {
        facts.plain(line_rule(dialect));
    }
    facts
}

/// `window` holds the last character that needed one.
fn note_window(code: u32, window: &mut Window, facts: &mut Facts) {
    if code < 0x80 || Window::none_reaches(code) {
        return;
    }
    let (table, tag) = match code {
        ..0x3400 => ("offset-low", "sdn"),
        0x3400..0x1_0000 => ("offset-high", "sdn"),
        _ => ("extended-offset", "sdx"),
    };
    facts.plain("active-window");
    if [0, 0x7F].contains(&(code & 0x7F)) {
        facts.row("active-window", "the character's place", code & 0x7F);
    }
    facts.narrowed_if(
        [window.start() - 1, window.start() + 0x80].contains(&code),
        "active-window",
        "a character just outside the last window",
    );
    if !window.holds(code) {
        *window = Window::aligned(code);
        facts.narrowed(tag, "a character of another window");
        facts.bits(table, "the character's window", code >> 7);
    }
}
