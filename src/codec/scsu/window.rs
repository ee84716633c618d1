//! Windows, and the state that encoder and decoder share.

use std::fmt;
use std::ops::Range;

/// One of the eight window numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot(u8);

impl Slot {
    pub const FIRST: Self = Self(0);

    /// The slot in the low three bits.
    #[inline]
    pub const fn new(bits: u8) -> Self {
        Self(bits & 7)
    }

    #[inline]
    pub fn number(self) -> u8 {
        self.0
    }

    #[inline]
    pub const fn index(self) -> usize {
        (self.0 & 7) as usize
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
pub const INITIAL: [Window; 8] = windows([0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00]);

/// The windows of indexes F9..FF, for scripts that straddle a multiple of 128.
pub const SCRIPTS: [Window; 7] = windows([0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60]);
const FIRST_SCRIPT_INDEX: u8 = 0xF9;

/// The code points that no window reaches: most ideographs, Hangul and the surrogates.
pub const UNREACHED: Range<u32> = 0x3400..0xE000;
/// Indexes from 68 on skip those code points.
const GAP: u32 = UNREACHED.end - UNREACHED.start;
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
    #[inline]
    pub fn extended(argument: u16) -> Self {
        Self(SUPPLEMENTARY + (u32::from(argument & 0x1FFF) << 7))
    }

    /// Whether no window can hold the code point.
    #[inline]
    pub fn none_reaches(code: u32) -> bool {
        UNREACHED.contains(&code)
    }

    /// The window at a multiple of 128 that holds a code point, which some window must reach.
    #[inline]
    pub fn aligned(code: u32) -> Self {
        Self(code & !0x7F)
    }

    #[inline(always)]
    pub fn definition(self) -> Definition {
        if !self.0.is_multiple_of(0x80) {
            let earlier = SCRIPTS.iter().filter(|&&script| script < self).count();
            Definition::Index(FIRST_SCRIPT_INDEX + earlier as u8)
        } else if self.0 >= SUPPLEMENTARY {
            Definition::Extended(((self.0 - SUPPLEMENTARY) >> 7) as u16)
        } else if self.0 >= UNREACHED.end {
            Definition::Index(((self.0 - GAP) >> 7) as u8)
        } else {
            Definition::Index((self.0 >> 7) as u8)
        }
    }

    #[inline]
    pub const fn start(self) -> u32 {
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
        Self::INITIAL
    }
}

impl State {
    pub const INITIAL: Self =
        Self { mode: Mode::SingleByte, active: Slot::FIRST, windows: INITIAL };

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
