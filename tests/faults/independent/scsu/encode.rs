//! A greedy encoder that looks a few characters ahead, and moves the window least recently used.

use super::format::{
    Dialect, FIRST_SCRIPT_INDEX, GAP, INITIAL_WINDOWS, LINE_FEED, SC0, SCRIPT_WINDOWS, SCU, SD0,
    SDX, SIGNATURE, SQ0, SQU, STATIC_WINDOWS, SUPPLEMENTARY, State, UC0, UD0, UDX,
    UNICODE_RESERVED, UQU,
};
use super::{Bug, Bugs};

/// Bounds the search for the next character that needs a window, which keeps the time linear.
const LOOKAHEAD: usize = 16;

pub fn encode(text: &str, dialect: Dialect, bugs: Bugs) -> Vec<u8> {
    let codes: Vec<u32> = text.chars().map(u32::from).collect();
    let state = State::new(INITIAL_WINDOWS);
    let mut encoder = Encoder { dialect, bugs, state, last_used: [0; 8], output: Vec::new() };
    for (at, &code) in codes.iter().enumerate() {
        let ahead = &codes[at + 1..];
        if at == 0 && code == SIGNATURE && !bugs.has(Bug::SignatureNotSpecial) {
            encoder.output.extend([SQU, 0xFE, 0xFF]);
        } else if encoder.state.unicode_mode {
            encoder.unicode_step(code, ahead);
        } else {
            encoder.single_byte_step(code, ahead);
        }
        let skips_reset = encoder.state.unicode_mode && bugs.has(Bug::NoResetInUnicodeMode);
        if code == LINE_FEED && dialect == Dialect::Lines && !skips_reset {
            encoder.state = State::new(INITIAL_WINDOWS);
        }
    }
    encoder.output
}

fn holds(start: u32, code: u32) -> bool {
    (start..start + 0x80).contains(&code)
}

/// Where a window could be moved.
#[derive(Clone, Copy)]
struct Placement {
    start: u32,
    /// An extended window has none.
    index: Option<u8>,
}

struct Encoder {
    dialect: Dialect,
    bugs: Bugs,
    state: State,
    /// The length of the output when each window last gave a character.
    last_used: [usize; 8],
    output: Vec<u8>,
}

impl Encoder {
    fn single_byte_step(&mut self, code: u32, ahead: &[u32]) {
        let bugs = self.bugs;
        if self.is_direct(code) {
            return self.output.push(code as u8);
        }
        let next = ahead.iter().take(LOOKAHEAD).copied().find(|&next| next >= 0x80);
        let holds_next = |start| next.is_some_and(|next| holds(start, next));
        if let Some(window) = self.dynamic_window(code) {
            if window == self.state.active {
                self.write_place(window, code, 0x80);
            } else if holds_next(self.state.start(window)) {
                self.output.push(SC0 + window);
                if !bugs.has(Bug::ScnNotNoted) {
                    self.state.active = window;
                }
                self.write_place(window, code, 0x80);
            } else {
                self.output.push(SQ0 + window);
                if bugs.has(Bug::QuoteNotedAsActive) {
                    self.state.active = window;
                }
                self.write_place(window, code, bugs.pick(Bug::QuoteLacksHighBit, 0, 0x80));
            }
            return;
        }
        // Above U+FFFF a new window is cheaper than two quotes, even for one character.
        let placement =
            self.placement(code).filter(|it| it.index.is_none() || holds_next(it.start));
        if let Some(placement) = placement {
            self.define(placement, code);
        } else if let Some(window) = self.static_window(code) {
            self.output.extend([SQ0 + window, (code & 0x7F) as u8]);
        } else if ahead.first().is_some_and(|&next| self.is_wide(next)) {
            self.output.push(SCU);
            self.state.unicode_mode = true;
            if !bugs.has(Bug::CharacterLostAtScu) {
                self.write_units(code);
            }
        } else {
            self.write_units(code);
        }
    }

    fn unicode_step(&mut self, code: u32, ahead: &[u32]) {
        // Leaving pays only if the next character takes one byte too.
        let next = ahead.first().copied();
        let next_is_direct = next.is_some_and(|next| self.is_direct(next));
        let pays = |start| next_is_direct || next.is_some_and(|next| holds(start, next));
        if self.is_direct(code) {
            if pays(self.state.start(self.state.active)) {
                self.leave_unicode_mode(self.state.active);
                return self.output.push(code as u8);
            }
        } else if let Some(window) = self.dynamic_window(code) {
            if pays(self.state.start(window)) {
                self.leave_unicode_mode(window);
                return self.write_place(window, code, 0x80);
            }
        } else if let Some(placement) = self.placement(code).filter(|it| pays(it.start)) {
            return self.define(placement, code);
        }
        self.write_units(code);
    }

    fn leave_unicode_mode(&mut self, window: u8) {
        self.output.push(UC0 + window);
        self.state.active = window;
        self.state.unicode_mode = self.bugs.has(Bug::UcnModeNotNoted);
    }

    /// Moves a window, and writes `code` from it.
    fn define(&mut self, placement: Placement, code: u32) {
        let bugs = self.bugs;
        // Ties go to the highest window, since the low ones begin on the commonest scripts.
        let oldest = (0..8).rev().min_by_key(|&window| self.last_used[usize::from(window)]);
        let window: u8 = oldest.unwrap_or_default();
        if let Some(index) = placement.index {
            let tag = if self.state.unicode_mode {
                bugs.pick(Bug::SdnForUdn, SD0, UD0) + window
            } else {
                SD0 + bugs.pick(Bug::SdnNamesActive, self.state.active, window)
            };
            self.output.extend([tag, index]);
        } else {
            let base = bugs.pick(Bug::ExtendedBaseKept, 0, SUPPLEMENTARY);
            let block = ((placement.start - base) >> 7) as u16;
            let number = bugs.pick(Bug::ExtendedNumberOmitted, 0, u16::from(window) << 13);
            self.output.push(if self.state.unicode_mode { UDX } else { SDX });
            self.output.extend((number | block).to_be_bytes());
        }
        self.state.windows[usize::from(window)] = placement.start;
        self.state.active = window;
        self.state.unicode_mode = false;
        self.write_place(window, code, 0x80);
    }

    fn write_place(&mut self, window: u8, code: u32, base: u32) {
        self.output.push((base + code - self.state.start(window)) as u8);
        self.last_used[usize::from(window)] = self.output.len();
    }

    fn write_units(&mut self, code: u32) {
        if let Some(bits) = code.checked_sub(SUPPLEMENTARY) {
            let mask = self.bugs.pick(Bug::LowSurrogateMask, 0x1FF, 0x3FF);
            self.write_unit(0xD800 | (bits >> 10) as u16);
            self.write_unit(0xDC00 | (bits & mask) as u16);
        } else {
            self.write_unit(code as u16);
        }
    }

    fn write_unit(&mut self, unit: u16) {
        let [high, low] = unit.to_be_bytes();
        if self.state.unicode_mode {
            let last_tag = self.bugs.pick(Bug::UquRangeShort, UDX, UNICODE_RESERVED);
            if (UC0..=last_tag).contains(&high) {
                self.output.push(UQU);
            }
            self.output.extend([high, low]);
        } else {
            self.output.push(SQU);
            self.output.extend(self.bugs.pick(Bug::SquLittleEndian, [low, high], [high, low]));
        }
    }

    fn is_direct(&self, code: u32) -> bool {
        matches!(code, 0 | 0x09 | 0x0A | 0x0D | 0x20..0x80)
            || (code == 0x0C && self.bugs.has(Bug::FormFeedWritten))
    }

    /// Whether it can only be written as UTF-16.
    fn is_wide(&self, code: u32) -> bool {
        code >= 0x80 && self.placement(code).is_none()
    }

    fn dynamic_window(&self, code: u32) -> Option<u8> {
        let start = self.state.start(self.state.active);
        let size = self.bugs.pick(Bug::ActiveWindowLong, 0x81, 0x80);
        if (start..start + size).contains(&code) && !self.bugs.has(Bug::ActiveNotPreferred) {
            return Some(self.state.active);
        }
        (0..8).rev().find(|&window| holds(self.state.start(window), code))
    }

    fn static_window(&self, code: u32) -> Option<u8> {
        let mut starts = STATIC_WINDOWS;
        if self.bugs.has(Bug::StaticWindowsSwapped) {
            starts.swap(5, 6);
        }
        (0..8).find(|&window| holds(starts[usize::from(window)], code))
    }

    fn placement(&self, code: u32) -> Option<Placement> {
        let bugs = self.bugs;
        if let Some(script) = SCRIPT_WINDOWS.iter().position(|&start| holds(start, code)) {
            let first = bugs.pick(Bug::ScriptIndexBase, 0xFA, FIRST_SCRIPT_INDEX);
            let index = Some(first.wrapping_add(script as u8));
            return Some(Placement { start: SCRIPT_WINDOWS[script], index });
        }
        let low_end = bugs.pick(Bug::LowWindowsTooFar, 0x4000, 0x3400);
        let has_extended = self.dialect == Dialect::Full || bugs.has(Bug::LinesWritesExtended);
        let index = match code {
            0x80.. if code < low_end => Some((code >> 7) as u8),
            0xE000..SUPPLEMENTARY => {
                Some(((code - bugs.pick(Bug::GapNotSubtracted, 0, GAP)) >> 7) as u8)
            }
            SUPPLEMENTARY.. if has_extended => None,
            _ => return None,
        };
        Some(Placement { start: code & !0x7F, index })
    }
}
