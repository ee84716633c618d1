//! The fast encoder. It converts in bulk each run of characters that needs no decision, and chooses
//! how to write the characters between those runs one at a time.

use super::choice::{Ahead, Choice, Chooser, LOOK_AHEAD};
use super::kernel::{Buffer, Job, Kernel, Loops, Output, Pace, Rounds, Stop, alternate};
use super::reason;
use super::route::Route;
use super::utf8;
use super::window::Mode;
use crate::codec::trace::Observer;

/// About the most text that one call reads, in bytes. A control character doubles, and nothing
/// grows more. The last character may reach three bytes past the block.
pub const BLOCK: usize = Buffer::CAPACITY / 2 - 3;
/// How many bytes from the start of a character must be known to encode it.
pub const SIGHT: usize = 4 * (1 + LOOK_AHEAD);

/// A change of window after a run of fewer bytes than this is taken as a sign that more will follow.
const HOPPING: usize = 10;

/// Encodes the characters that start before `end`, or a block of them. Returns how many bytes it
/// has read, and their encoding.
#[inline(always)]
pub fn run<'a>(
    kernel: Kernel,
    chooser: &mut Chooser,
    text: &str,
    end: usize,
    buffer: &'a mut Buffer,
) -> (usize, Output<'a>) {
    let end = text.ceil_char_boundary(end.min(BLOCK));
    (end, kernel.run(Block { chooser, text: text.as_bytes(), end, buffer }))
}

/// The twin of [`run`]: encodes only the first character, which is at byte `offset` of the whole
/// text, and reports any choice. Returns how many bytes it has read.
pub fn step(
    chooser: &mut Chooser,
    text: &str,
    offset: u64,
    bytes: &mut Vec<u8>,
    observer: &mut impl Observer,
) -> usize {
    let mut characters = text.chars();
    let Some(character) = characters.next() else { return 0 };
    if chooser.is_plain(character.into()) {
        chooser.write(Route::Plain, character.into()).append_to(bytes);
    } else {
        let (before, ahead) = (*chooser.state(), Ahead::new(characters.as_str().as_bytes()));
        let Choice { route, reason, written } = chooser.choose(character.into(), ahead);
        observer.record(|| reason::step(offset, character, &before, route, reason));
        written.append_to(bytes);
    }
    character.len_utf8()
}

struct Block<'a, 'b> {
    chooser: &'a mut Chooser,
    text: &'a [u8],
    end: usize,
    buffer: &'b mut Buffer,
}

impl<'b> Job for Block<'_, 'b> {
    type Outcome = Output<'b>;

    #[inline(always)]
    fn run(self, loops: impl Loops) -> Output<'b> {
        let Self { chooser, text, end, buffer } = self;
        let mut writer = Writer { chooser, text, read: 0, end, output: Output::new(buffer) };
        alternate(&mut writer, loops);
        writer.output
    }
}

struct Writer<'a, 'b> {
    chooser: &'a mut Chooser,
    /// The block, and the text after it at which choices may look.
    text: &'a [u8],
    read: usize,
    end: usize,
    output: Output<'b>,
}

impl Rounds for Writer<'_, '_> {
    /// Makes choices for as long as characters need them, and writes the runs in between.
    #[inline(always)]
    fn rounds(&mut self, loops: impl Loops, mut pace: impl Pace) -> Stop {
        let mut run = usize::MAX;
        while self.read < self.end
            && let Some((code, after)) = utf8::split_first(&self.text[self.read..])
        {
            if !self.chooser.is_plain(code) {
                let Choice { route, written, .. } = self.chooser.choose(code, Ahead::new(after));
                self.output.put(written.bytes.to_le_bytes(), written.length);
                self.read = self.text.len() - after.len();
                if run < HOPPING
                    && matches!(
                        route,
                        Route::Select(_) | Route::QuoteDynamic(_) | Route::Define(..)
                    )
                {
                    let rest = &self.text[self.read..self.end];
                    self.read += self.chooser.hop(rest, &mut self.output);
                }
            }
            if self.read == self.end {
                break;
            }
            let (state, rest) = (self.chooser.state(), &self.text[self.read..self.end]);
            run = match state.mode {
                Mode::SingleByte => loops.pack_bytes(state.active_window(), rest, &mut self.output),
                Mode::Unicode => loops.pack_units(rest, &mut self.output),
            };
            self.read += run;
            if !pace.goes_on(run) {
                return Stop::Handover;
            }
        }
        Stop::Done
    }
}
