//! The fast encoder: each character's spelling is chosen from the few that follow it.

use super::Dialect;
use super::spelling::Spelling;
use super::tag::{collides, is_direct};
use super::window::{Mode, Slot, State, Window};

/// The output is grown for this many bytes of text at a time.
const BLOCK: usize = 4096;
/// How many bytes past a character its choice may look.
const LOOK_AHEAD: usize = 96;

#[derive(Debug, Clone)]
pub struct Greedy {
    /// When each window was last wanted, to know which one to give up.
    last_use: [u64; 8],
    clock: u64,
}

impl Default for Greedy {
    fn default() -> Self {
        // Latin-1 and the kana are the likeliest of the initial windows to be wanted later.
        Self { last_use: [7, 4, 2, 1, 0, 6, 5, 3], clock: 8 }
    }
}

impl Greedy {
    /// How many bytes from the start of a character must be known to encode it.
    pub const SIGHT: usize = 4 + LOOK_AHEAD + 4;

    /// Encodes characters that start before `end`, and returns how many bytes it has read.
    pub fn encode(
        &mut self,
        state: &mut State,
        dialect: Dialect,
        text: &str,
        end: usize,
        bytes: &mut Vec<u8>,
    ) -> usize {
        let end = end.min(BLOCK);
        let mut written = bytes.len();
        // A control character doubles; nothing grows more. Each store is eight bytes wide.
        bytes.resize(written + 2 * end + 16, 0);
        let mut characters = text.chars();
        let left = text.len() - end;
        while characters.as_str().len() > left {
            let Some(code) = characters.next().map(u32::from) else { break };
            let window = state.active_window();
            if state.mode == Mode::SingleByte && (is_direct(code) || window.holds(code)) {
                bytes[written] = if code < 0x80 { code as u8 } else { 0x80 | window.place(code) };
                written += 1;
                continue;
            }
            let rest = characters.as_str();
            let ahead = Ahead { text: &rest[..rest.floor_char_boundary(LOOK_AHEAD)], dialect };
            let spelling = match state.mode {
                Mode::SingleByte => self.choose_in_single_byte(code, state, ahead),
                Mode::Unicode => self.choose_in_unicode(code, state, ahead),
            };
            if let Spelling::QuoteDynamic(slot)
            | Spelling::Select(slot)
            | Spelling::Define(slot, _) = spelling
            {
                self.clock += 1;
                self.last_use[slot.index()] = self.clock;
            }
            let spelled = spelling.spell(code, state);
            bytes[written..written + 8].copy_from_slice(&spelled.bytes.to_le_bytes());
            written += spelled.length;
        }
        bytes.truncate(written);
        text.len() - characters.as_str().len()
    }

    /// For a character that is neither direct nor in the active window.
    #[inline(always)]
    fn choose_in_single_byte(&self, code: u32, state: &State, ahead: Ahead<'_>) -> Spelling {
        if code < 0x80 {
            return Spelling::QuoteStatic(Slot::FIRST);
        }
        if ahead.is_wide(code) {
            let more =
                code > 0xFFFF || ahead.codes().next().is_some_and(|next| ahead.is_wide(next));
            return if more { Spelling::EnterUnicode } else { Spelling::QuoteUnits };
        }
        let holding = state.holding(code);
        if let Some(slot) = holding.first() {
            // Selecting costs what quoting does, so it pays unless the old window is wanted first.
            return match ahead.beyond_ascii().next() {
                Some(next) => match holding.and(state.holding(next)).first() {
                    Some(shared) => Spelling::Select(shared),
                    None if state.active_window().holds(next) => Spelling::QuoteDynamic(slot),
                    None => Spelling::Select(slot),
                },
                None => Spelling::QuoteDynamic(slot),
            };
        }
        let (window, uses) = ahead.best_window(code);
        match Spelling::quote_static(code) {
            Some(quote) if uses < 2 => quote,
            _ => Spelling::Define(self.stalest(state), window),
        }
    }

    /// Leaving costs a byte, or two with a definition, and coming back costs another.
    #[inline(always)]
    fn choose_in_unicode(&self, code: u32, state: &State, ahead: Ahead<'_>) -> Spelling {
        if ahead.is_wide(code) {
            return Spelling::Plain;
        }
        let next = ahead.codes().next();
        let costly = code > 0xFFFF || collides(code);
        let alone = next.is_none_or(|next| ahead.is_wide(next));
        if (alone && !costly) || (code < 0x80 && !is_direct(code)) {
            return Spelling::Plain;
        }
        let wanted = if code < 0x80 { ahead.beyond_ascii().next().unwrap_or(code) } else { code };
        let holding = state.holding(wanted);
        if code < 0x80 {
            return Spelling::Select(holding.first().unwrap_or(state.active));
        }
        let shared = next.and_then(|next| holding.and(state.holding(next)).first());
        if let Some(slot) = shared.or(holding.first()) {
            return Spelling::Select(slot);
        }
        let (window, _) = ahead.best_window(code);
        let run = ahead.codes().take(2).take_while(|&next| is_direct(next) || window.holds(next));
        if run.count() == 2 || (costly && !alone) {
            Spelling::Define(self.stalest(state), window)
        } else {
            Spelling::Plain
        }
    }

    fn stalest(&self, state: &State) -> Slot {
        let others = Slot::all().filter(|&slot| slot != state.active);
        others.min_by_key(|slot| self.last_use[slot.index()]).unwrap_or(Slot::FIRST)
    }
}

/// The text after the character being encoded.
#[derive(Clone, Copy)]
struct Ahead<'a> {
    text: &'a str,
    dialect: Dialect,
}

impl Ahead<'_> {
    #[inline(always)]
    fn codes(self) -> impl Iterator<Item = u32> {
        self.text.chars().map(u32::from)
    }

    #[inline(always)]
    fn beyond_ascii(self) -> impl Iterator<Item = u32> {
        self.codes().filter(|&code| code >= 0x80)
    }

    /// Whether the code point can only be written as UTF-16.
    #[inline(always)]
    fn is_wide(self, code: u32) -> bool {
        Window::none_reaches(code) || (code > 0xFFFF && self.dialect == Dialect::Lines)
    }

    /// The window for `code` that holds the longest run of the next non-ASCII characters, and
    /// the length of that run.
    fn best_window(self, code: u32) -> (Window, usize) {
        let uses =
            |window: Window| self.beyond_ascii().take(4).take_while(|&c| window.holds(c)).count();
        Window::around(code)
            .map(|window| (window, uses(window)))
            .reduce(|best, other| if other.1 > best.1 { other } else { best })
            .expect("a window reaches every code point that is neither ASCII nor wide")
    }
}
