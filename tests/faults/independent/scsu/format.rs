//! The tags, tables and state that the decoder and the encoder share.

pub const SQ0: u8 = 0x01;
pub const SQ7: u8 = 0x08;
pub const SDX: u8 = 0x0B;
pub const SQU: u8 = 0x0E;
pub const SCU: u8 = 0x0F;
pub const SC0: u8 = 0x10;
pub const SC7: u8 = 0x17;
pub const SD0: u8 = 0x18;
pub const SD7: u8 = 0x1F;

pub const UC0: u8 = 0xE0;
pub const UC7: u8 = 0xE7;
pub const UD0: u8 = 0xE8;
pub const UD7: u8 = 0xEF;
pub const UQU: u8 = 0xF0;
pub const UDX: u8 = 0xF1;
pub const UNICODE_RESERVED: u8 = 0xF2;

pub const STATIC_WINDOWS: [u32; 8] = [0, 0x80, 0x100, 0x300, 0x2000, 0x2080, 0x2100, 0x3000];
pub const INITIAL_WINDOWS: [u32; 8] = [0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00];

/// Windows for scripts that straddle a multiple of 128, in the order of their indexes.
pub const SCRIPT_WINDOWS: [u32; 7] = [0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60];
pub const FIRST_SCRIPT_INDEX: u8 = 0xF9;

/// How many code points the indexes skip, from U+3400 on.
pub const GAP: u32 = 0xAC00;
pub const SUPPLEMENTARY: u32 = 0x1_0000;
pub const LINE_FEED: u32 = 0x0A;
pub const SIGNATURE: u32 = 0xFEFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Full,
    /// Has no extended windows, and starts afresh after each line feed.
    Lines,
}

pub struct State {
    pub unicode_mode: bool,
    pub active: u8,
    pub windows: [u32; 8],
}

impl State {
    pub fn new(windows: [u32; 8]) -> Self {
        Self { unicode_mode: false, active: 0, windows }
    }

    pub fn start(&self, window: u8) -> u32 {
        self.windows[usize::from(window)]
    }
}
