//! Windows, and the state that encoder and decoder share.

use std::fmt;

/// One of the eight window numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot(u8);

impl Slot {
    pub const FIRST: Self = Self(0);

    /// The slot in the low three bits.
    #[inline]
    pub fn new(bits: u8) -> Self {
        Self(bits & 7)
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..8).map(Self)
    }

    #[inline]
    pub fn number(self) -> u8 {
        self.0
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0 & 7)
    }
}

/// 128 neighbouring code points, known by the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window(u32);

const fn windows<const N: usize>(starts: [u32; N]) -> [Window; N] {
    let mut all = [Window(0); N];
    let mut index = 0;
    while index < N {
        all[index] = Window(starts[index]);
        index += 1;
    }
    all
}

pub const STATIC: [Window; 8] = windows([0, 0x80, 0x100, 0x300, 0x2000, 0x2080, 0x2100, 0x3000]);
const INITIAL: [Window; 8] = windows([0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00]);

/// The windows of indexes F9..FF, for scripts that straddle a multiple of 128.
const SCRIPTS: [Window; 7] = windows([0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60]);
const FIRST_SCRIPT_INDEX: u8 = 0xF9;

/// Indexes from 68 on skip this many code points: the ideographs, Hangul and the surrogates.
const GAP: u32 = 0xAC00;
const SUPPLEMENTARY: u32 = 0x1_0000;

/// What follows the tag that defines a window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    /// An entry of the window offset table.
    Index(u8),
    /// The 13-bit number of a window above U+FFFF.
    Extended(u16),
}

impl Window {
    /// The window offset table. Reserved indexes have no window.
    #[inline]
    pub fn from_index(index: u8) -> Option<Self> {
        match index {
            0x01..=0x67 => Some(Self(u32::from(index) << 7)),
            0x68..=0xA7 => Some(Self((u32::from(index) << 7) + GAP)),
            FIRST_SCRIPT_INDEX.. => Some(SCRIPTS[usize::from(index - FIRST_SCRIPT_INDEX)]),
            _ => None,
        }
    }

    /// The window in the low 13 bits of an SDX or UDX argument.
    pub fn extended(argument: u16) -> Self {
        Self(SUPPLEMENTARY + (u32::from(argument & 0x1FFF) << 7))
    }

    /// Whether no window can hold the code point.
    #[inline]
    pub fn none_reaches(code: u32) -> bool {
        (0x3400..0xE000).contains(&code)
    }

    /// Every window that could be defined to hold the code point, the script windows first.
    pub fn around(code: u32) -> impl Iterator<Item = Self> + Clone {
        let aligned = (code >= 0x80 && !Self::none_reaches(code)).then_some(Self(code & !0x7F));
        SCRIPTS.into_iter().filter(move |window| window.holds(code)).chain(aligned)
    }

    #[inline]
    pub fn definition(self) -> Definition {
        match SCRIPTS.iter().position(|&script| script == self) {
            Some(place) => Definition::Index(FIRST_SCRIPT_INDEX + place as u8),
            None if self.0 >= SUPPLEMENTARY => {
                Definition::Extended(((self.0 - SUPPLEMENTARY) >> 7) as u16)
            }
            None if self.0 > GAP => Definition::Index(((self.0 - GAP) >> 7) as u8),
            None => Definition::Index((self.0 >> 7) as u8),
        }
    }

    #[inline]
    pub fn start(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn holds(self, code: u32) -> bool {
        code.wrapping_sub(self.0) < 0x80
    }

    /// The code point that the low seven bits of `byte` stand for.
    #[inline]
    pub fn code(self, byte: u8) -> u32 {
        self.0 + u32::from(byte & 0x7F)
    }

    /// Where in the window a code point that it holds lies, 0 to 127.
    #[inline]
    pub fn place(self, code: u32) -> u8 {
        (code - self.0) as u8
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "U+{:04X}", self.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    SingleByte,
    Unicode,
}

/// All that earlier bytes leave behind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct State {
    pub mode: Mode,
    pub active: Slot,
    pub windows: [Window; 8],
}

impl Default for State {
    fn default() -> Self {
        Self { mode: Mode::SingleByte, active: Slot::FIRST, windows: INITIAL }
    }
}

impl State {
    #[inline]
    pub fn window(&self, slot: Slot) -> Window {
        self.windows[slot.index()]
    }

    #[inline]
    pub fn active_window(&self) -> Window {
        self.window(self.active)
    }

    /// The effect of SCn and UCn.
    #[inline]
    pub fn select(&mut self, slot: Slot) {
        self.mode = Mode::SingleByte;
        self.active = slot;
    }

    /// The effect of SDn, UDn, SDX and UDX.
    #[inline]
    pub fn define(&mut self, slot: Slot, window: Window) {
        self.windows[slot.index()] = window;
        self.select(slot);
    }

    /// The code point of `SQn byte`.
    #[inline]
    pub fn quoted(&self, slot: Slot, byte: u8) -> u32 {
        if byte < 0x80 { STATIC[slot.index()] } else { self.window(slot) }.code(byte)
    }

    /// The dynamic windows that hold the code point.
    #[inline]
    pub fn holding(&self, code: u32) -> Slots {
        Slots::of(&self.windows, code)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.mode {
            Mode::SingleByte => {
                write!(f, "single-byte, window {} at {}", self.active.0, self.active_window())
            }
            Mode::Unicode => f.write_str("Unicode"),
        }
    }
}

/// A set of slots, one bit each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slots(u8);

impl From<Slot> for Slots {
    #[inline]
    fn from(slot: Slot) -> Self {
        Self(1 << slot.index())
    }
}

impl Slots {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u8::MAX);

    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn has(self, slot: Slot) -> bool {
        self.and(slot.into()) != Self::NONE
    }

    /// The first slot, or any if there is none.
    #[inline]
    pub fn lowest(self) -> Slot {
        Slot::new(self.0.trailing_zeros() as u8)
    }

    #[inline]
    pub fn from_bits(bits: u8) -> Self {
        Self(bits)
    }

    #[inline]
    pub fn of(windows: &[Window; 8], code: u32) -> Self {
        let bits = windows.iter().enumerate();
        Self::from_bits(
            bits.fold(0, |set, (slot, window)| set | u8::from(window.holds(code)) << slot),
        )
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn first(self) -> Option<Slot> {
        (self.0 != 0).then(|| self.lowest())
    }

    pub fn iter(self) -> impl Iterator<Item = Slot> {
        Slot::all().filter(move |&slot| self.has(slot))
    }
}
