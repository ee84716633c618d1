//! The tag bytes. A tag that names a window has eight consecutive values, one for each window. Only
//! the first and the last have a constant, such as `SQ0` and `SQ7`.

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

/// One bit for each control character that is no tag.
pub const DIRECT_CONTROLS: u32 = 1 | 1 << b'\t' | 1 << b'\n' | 1 << b'\r';

/// Whether a code point is its own byte in single-byte mode: NUL, TAB, LF, CR and U+0020..U+007F.
#[inline]
pub fn is_direct(code: u32) -> bool {
    (0x20..0x80).contains(&code) || (code < 0x20 && DIRECT_CONTROLS >> code & 1 == 1)
}

/// Whether a code point's high byte would be read as a tag in Unicode mode.
#[inline]
pub fn collides(code: u32) -> bool {
    (u32::from(UC0)..=u32::from(UNICODE_RESERVED)).contains(&(code >> 8))
}
