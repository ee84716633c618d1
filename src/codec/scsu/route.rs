//! The *routes*: the ways to write one character. Both encoders choose among them.

use super::tag::*;
use super::window::{Definition, Mode, STATIC, Slot, State, Window};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// With no change of state: one byte, or its UTF-16 in Unicode mode.
    Plain,
    QuoteStatic(Slot),
    QuoteDynamic(Slot),
    /// SQU before each of its UTF-16 units.
    QuoteUnits,
    /// SCU, then plainly.
    EnterUnicode,
    /// SCn or UCn, then plainly.
    Select(Slot),
    /// SDn, UDn, SDX or UDX, then plainly.
    Define(Slot, Window),
}

/// The bytes of one character, with the tags before it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Written {
    /// First byte lowest.
    pub bytes: u64,
    pub length: usize,
}

impl Written {
    #[inline(always)]
    fn and(self, byte: u8) -> Self {
        Self { bytes: self.bytes | u64::from(byte) << (8 * self.length), length: self.length + 1 }
    }

    #[inline(always)]
    fn and_unit(self, unit: u32) -> Self {
        self.and((unit >> 8) as u8).and(unit as u8)
    }

    #[inline(always)]
    fn and_plain(self, code: u32, state: &State) -> Self {
        match state.mode {
            Mode::SingleByte if code < 0x80 => self.and(code as u8),
            Mode::SingleByte => self.and(0x80 | state.active_window().place(code)),
            Mode::Unicode if collides(code) => self.and(UQU).and_unit(code),
            Mode::Unicode => match surrogates(code) {
                Some([high, low]) => self.and_unit(high).and_unit(low),
                None => self.and_unit(code),
            },
        }
    }

    pub fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.bytes.to_le_bytes()[..self.length]);
    }
}

#[inline(always)]
fn surrogates(code: u32) -> Option<[u32; 2]> {
    code.checked_sub(0x1_0000).map(|bits| [0xD800 | bits >> 10, 0xDC00 | bits & 0x3FF])
}

impl Route {
    /// Writes the code point and changes the state to match. The route must suit both.
    #[inline(always)]
    pub fn write(self, code: u32, state: &mut State) -> Written {
        let start = Written::default();
        let [select, define, extend] = match state.mode {
            Mode::SingleByte => [SC0, SD0, SDX],
            Mode::Unicode => [UC0, UD0, UDX],
        };
        let tags = match self {
            Self::Plain => start,
            Self::QuoteStatic(slot) => {
                return start.and(SQ0 + slot.number()).and(STATIC[slot.index()].place(code));
            }
            Self::QuoteDynamic(slot) => {
                return start.and(SQ0 + slot.number()).and(0x80 | state.window(slot).place(code));
            }
            Self::QuoteUnits => {
                return match surrogates(code) {
                    Some([high, low]) => start.and(SQU).and_unit(high).and(SQU).and_unit(low),
                    None => start.and(SQU).and_unit(code),
                };
            }
            Self::EnterUnicode => {
                state.mode = Mode::Unicode;
                start.and(SCU)
            }
            Self::Select(slot) => {
                state.select(slot);
                start.and(select + slot.number())
            }
            Self::Define(slot, window) => {
                state.define(slot, window);
                match window.definition() {
                    Definition::Index(index) => start.and(define + slot.number()).and(index),
                    Definition::Extended(number) => start
                        .and(extend)
                        .and_unit(u32::from(slot.number()) << 13 | u32::from(number)),
                }
            }
        };
        tags.and_plain(code, state)
    }
}
