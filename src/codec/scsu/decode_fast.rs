//! Decodes the common tokens in bulk, and leaves anything unusual to the decoder's own steps.

use super::Dialect;
use super::kernel::{Buffer, Job, Kernel, Loops, Output, Pace, Rounds, Stop, alternate};
use super::tag::*;
use super::window::{Mode, Slot, State, Window};

/// The most input that one call reads. A byte gives at most four bytes of UTF-8.
pub const BLOCK: usize = Buffer::CAPACITY / 4;

/// Decodes as much of the first block of `bytes` as it can. Returns how many bytes it has read, and
/// their text.
#[inline(always)]
pub fn run<'a>(
    kernel: Kernel,
    state: &mut State,
    dialect: Dialect,
    bytes: &[u8],
    buffer: &'a mut Buffer,
) -> (usize, Text<'a>) {
    let mut bytes = &bytes[..bytes.len().min(BLOCK)];
    if dialect == Dialect::Lines {
        // Every way to write a line feed holds this byte.
        bytes = &bytes[..memchr::memchr(b'\n', bytes).unwrap_or(bytes.len())];
    }
    let (read, utf8) = kernel.run(Block { state, dialect, bytes, buffer });
    debug_assert!(str::from_utf8(utf8.written()).is_ok());
    (read, Text(utf8))
}

/// What the loops have decoded, which is UTF-8.
///
/// They write only the whole sequences of scalar values: no window holds a surrogate, and whatever
/// reads a UTF-16 unit stops at a surrogate or joins a pair. Debug builds and the fuzz targets check
/// that. Release builds do not, since for a short string it would cost as much as the decoding.
pub struct Text<'a>(Output<'a>);

#[allow(unsafe_code)]
impl Text<'_> {
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: the bytes are UTF-8, for the reasons given with the type.
        unsafe { str::from_utf8_unchecked(self.0.written()) }
    }

    #[inline(always)]
    pub fn into_string(self) -> String {
        // SAFETY: as in `as_str`.
        unsafe { String::from_utf8_unchecked(self.0.to_vec()) }
    }
}

pub fn join_surrogates(high: u32, low: u32) -> u32 {
    0x1_0000 + ((high & 0x3FF) << 10 | low & 0x3FF)
}

struct Block<'a, 'b> {
    state: &'a mut State,
    dialect: Dialect,
    bytes: &'a [u8],
    buffer: &'b mut Buffer,
}

impl<'b> Job for Block<'_, 'b> {
    type Outcome = (usize, Output<'b>);

    #[inline(always)]
    fn run(self, loops: impl Loops) -> Self::Outcome {
        let Self { state, dialect, bytes, buffer } = self;
        let mut reader = Reader { state, dialect, rest: bytes, output: Output::new(buffer) };
        alternate(&mut reader, loops);
        (bytes.len() - reader.rest.len(), reader.output)
    }
}

struct Reader<'a, 'b> {
    state: &'a mut State,
    dialect: Dialect,
    rest: &'a [u8],
    output: Output<'b>,
}

impl Rounds for Reader<'_, '_> {
    /// Reads a tag, if one is next, and then a run, until neither can be read.
    #[inline(always)]
    fn rounds(&mut self, loops: impl Loops, mut pace: impl Pace) -> Stop {
        let mut windows = loops.prepare(&self.state.windows);
        loop {
            let tag = match self.state.mode {
                Mode::SingleByte => self.single_byte_tag(loops, &mut windows),
                Mode::Unicode => self.unicode_tag(loops, &mut windows),
            };
            let rest = &self.rest[tag..];
            let run = match self.state.mode {
                Mode::SingleByte => {
                    loops.expand_bytes(&windows, self.state, rest, &mut self.output)
                }
                Mode::Unicode => loops.expand_units(rest, &mut self.output),
            };
            self.rest = &rest[run..];
            if self.rest.is_empty() || tag + run == 0 {
                return Stop::Done;
            }
            if !pace.goes_on(run) {
                return Stop::Handover;
            }
        }
    }
}

impl Reader<'_, '_> {
    /// Carries out the next tag and returns its length, or 0 if no usual tag is next.
    #[inline(always)]
    fn single_byte_tag<L: Loops>(&mut self, loops: L, windows: &mut L::Windows) -> usize {
        match *self.rest {
            [0x20..=0xFF, ..] => 0,
            [tag @ SC0..=SC7, ..] => self.select(tag),
            [tag @ SQ0..=SQ7, byte, ..] => {
                self.put(self.state.quoted(Slot::new(tag - SQ0), byte), 2)
            }
            [tag @ SD0..=SD7, index, ..] => {
                self.define(loops, windows, tag, Window::from_index(index), 2)
            }
            [SCU, ..] => {
                self.state.mode = Mode::Unicode;
                1
            }
            [SQU, high @ (0..=0xD7 | 0xE0..=0xFF), low, ..] => self.put(unit(high, low), 3),
            [SDX, high, low, ..] => {
                self.define(loops, windows, high >> 5, self.extended(high, low), 3)
            }
            _ => 0,
        }
    }

    /// As [`Self::single_byte_tag`]. A surrogate pair counts as a tag.
    #[inline(always)]
    fn unicode_tag<L: Loops>(&mut self, loops: L, windows: &mut L::Windows) -> usize {
        match *self.rest {
            [tag @ UC0..=UC7, ..] => self.select(tag),
            [tag @ UD0..=UD7, index, ..] => {
                self.define(loops, windows, tag, Window::from_index(index), 2)
            }
            [UQU, high @ (0..=0xD7 | 0xE0..=0xFF), low, ..] => self.put(unit(high, low), 3),
            [UDX, high, low, ..] => {
                self.define(loops, windows, high >> 5, self.extended(high, low), 3)
            }
            [a @ 0xD8..=0xDB, b, c @ 0xDC..=0xDF, d, ..] => {
                self.put(join_surrogates(unit(a, b), unit(c, d)), 4)
            }
            _ => 0,
        }
    }

    #[inline(always)]
    fn select(&mut self, tag: u8) -> usize {
        self.state.select(Slot::new(tag));
        1
    }

    /// Writes the character of a token of this `length`, and returns the length.
    #[inline(always)]
    fn put(&mut self, code: u32, length: usize) -> usize {
        self.output.put_utf8(code);
        length
    }

    /// Moves the window whose number is in the low bits of `slot`, by a tag of this `length`.
    /// Returns the length, or 0 if the tag names no window.
    #[inline(always)]
    fn define<L: Loops>(
        &mut self,
        loops: L,
        windows: &mut L::Windows,
        slot: u8,
        window: Option<Window>,
        length: usize,
    ) -> usize {
        let Some(window) = window else { return 0 };
        self.state.define(Slot::new(slot), window);
        loops.redefine(windows, Slot::new(slot), window);
        length
    }

    #[inline(always)]
    fn extended(&self, high: u8, low: u8) -> Option<Window> {
        (self.dialect != Dialect::Lines).then(|| Window::extended(u16::from_be_bytes([high, low])))
    }
}

#[inline(always)]
fn unit(high: u8, low: u8) -> u32 {
    u16::from_be_bytes([high, low]).into()
}
