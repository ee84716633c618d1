//! One character or tag with its arguments, read as the standard's tables describe it.

use super::Dialect;
use super::tag::*;
use super::window::{Definition, Mode, STATIC, Slot, State, Window};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// A byte that is its own character.
    Direct(u8),
    /// A byte from 80 up, in the active window.
    Windowed(u8),
    /// SQn.
    Quote(Slot, u8),
    /// A UTF-16 unit in Unicode mode.
    Unit(u16),
    /// SQU and UQU.
    QuotedUnit(u16),
    /// SCU.
    EnterUnicode,
    /// SCn and UCn.
    Select(Slot),
    /// SDn and UDn.
    Define(Slot, Window),
    /// SDX and UDX.
    DefineExtended(Slot, Window),
    ReservedByte(u8),
    ReservedOffset(u8),
}

/// How many bytes the token that starts with `first` has.
pub fn length(first: u8, mode: Mode, dialect: Dialect) -> usize {
    match (mode, first) {
        (Mode::SingleByte, SDX) | (Mode::Unicode, UDX) if dialect == Dialect::Lines => 1,
        (Mode::SingleByte, SDX | SQU) | (Mode::Unicode, UDX | UQU) => 3,
        (Mode::SingleByte, SQ0..=SQ7 | SD0..=SD7) => 2,
        (Mode::SingleByte, _) | (Mode::Unicode, UC0..=UC7 | UNICODE_RESERVED) => 1,
        (Mode::Unicode, _) => 2,
    }
}

impl Token {
    /// Reads `bytes`, which has the [`length`] that its first byte calls for.
    pub fn parse(bytes: &[u8], mode: Mode) -> Self {
        match (mode, bytes) {
            (Mode::SingleByte, &[byte]) if is_direct(byte.into()) => Self::Direct(byte),
            (Mode::SingleByte, &[byte @ 0x80..=0xFF]) => Self::Windowed(byte),
            (Mode::SingleByte, &[SCU]) => Self::EnterUnicode,
            (Mode::SingleByte, &[tag @ SQ0..=SQ7, byte]) => Self::Quote(Slot::new(tag - SQ0), byte),
            (Mode::SingleByte, &[tag @ SC0..=SC7]) | (Mode::Unicode, &[tag @ UC0..=UC7]) => {
                Self::Select(Slot::new(tag))
            }
            (Mode::SingleByte, &[tag @ SD0..=SD7, index])
            | (Mode::Unicode, &[tag @ UD0..=UD7, index]) => match Window::from_index(index) {
                Some(window) => Self::Define(Slot::new(tag), window),
                None => Self::ReservedOffset(index),
            },
            (Mode::SingleByte, &[SDX, high, low]) | (Mode::Unicode, &[UDX, high, low]) => {
                let window = Window::extended(u16::from_be_bytes([high, low]));
                Self::DefineExtended(Slot::new(high >> 5), window)
            }
            (Mode::SingleByte, &[SQU, high, low]) | (Mode::Unicode, &[UQU, high, low]) => {
                Self::QuotedUnit(u16::from_be_bytes([high, low]))
            }
            (Mode::Unicode, &[high, low]) => Self::Unit(u16::from_be_bytes([high, low])),
            _ => Self::ReservedByte(bytes[0]),
        }
    }

    /// The token in words, and the clause that defines it. `state` is the one before it.
    pub fn describe(self, state: &State) -> (String, &'static str) {
        let by_mode = |single, unicode| match state.mode {
            Mode::SingleByte => single,
            Mode::Unicode => unicode,
        };
        let letter = by_mode("S", "U");
        match self {
            Self::Direct(_) => ("itself".to_owned(), "direct"),
            Self::Windowed(byte) => {
                (format!("{} + {:02X}", state.active_window(), byte & 0x7F), "active-window")
            }
            Self::Quote(slot, byte) => {
                let (kind, window, clause) = match byte {
                    ..0x80 => ("static", STATIC[slot.index()], "quote-static"),
                    _ => ("dynamic", state.window(slot), "quote-dynamic"),
                };
                (
                    format!("SQ{}: quote {kind} {window} + {:02X}", slot.number(), byte & 0x7F),
                    clause,
                )
            }
            Self::Unit(_) => ("UTF-16 unit".to_owned(), "unicode-mode"),
            Self::QuotedUnit(_) => (format!("{letter}QU: quote a unit"), by_mode("squ", "uqu")),
            Self::EnterUnicode => ("SCU: enter Unicode mode".to_owned(), "scu"),
            Self::Select(slot) => {
                (format!("{letter}C{0}: select window {0}", slot.number()), by_mode("scn", "ucn"))
            }
            Self::Define(slot, window) => (
                format!("{letter}D{0}: move window {0} to {window}", slot.number()),
                by_mode("sdn", "udn"),
            ),
            Self::DefineExtended(slot, window) => (
                format!("{letter}DX: move window {} to {window}", slot.number()),
                by_mode("sdx", "udx"),
            ),
            Self::ReservedByte(_) => ("reserved byte".to_owned(), "reserved-byte"),
            Self::ReservedOffset(_) => ("reserved offset index".to_owned(), "reserved-offset"),
        }
    }

    /// The clauses that it rests on, beside the one that defines it. `state` is the one before it.
    pub fn further_clauses(self, state: &State) -> Vec<&'static str> {
        let initial = |slot| {
            (state.window(slot) == State::default().window(slot)).then_some("initial-windows")
        };
        // UDn and UDX are defined by what SDn and SDX do.
        let twin = |clause| (state.mode == Mode::Unicode).then_some(clause);
        let clauses = match self {
            Self::Windowed(_) => [initial(state.active), None],
            Self::Quote(_, ..0x80) => [Some("static-windows"), None],
            Self::Quote(slot, _) => [initial(slot), None],
            Self::Define(_, window) => {
                let table = match window.definition() {
                    Definition::Index(..0x68) => "offset-low",
                    Definition::Index(..0xA8) => "offset-high",
                    _ => "offset-scripts",
                };
                [Some(table), twin("sdn")]
            }
            Self::DefineExtended(..) => [Some("extended-offset"), twin("sdx")],
            _ => [None, None],
        };
        clauses.into_iter().flatten().collect()
    }
}
