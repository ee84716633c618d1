//! The fast encoder: plain runs in bulk, and one choice for each character between them.

use super::Dialect;
use super::choice::{Choice, Recency, hop};
use super::kernel::{Job, Kernel, Loops, Output, Portable, SLACK};
use super::reason;
use super::route::Route;
use super::tag::is_direct;
use super::window::{Mode, State, Window};
use crate::codec::trace::Observer;

/// How many bytes of text are turned into code points at a time.
const BLOCK: usize = 4096;
/// How many characters past its own a choice may look.
const LOOK_AHEAD: usize = 64;
/// How many bytes from the start of a character must be known to encode it.
pub const SIGHT: usize = 4 * (1 + LOOK_AHEAD);

/// After more than this many runs that are shorter than this, the text is taken to be hopping
/// between windows. That changes only the speed.
const SHORT_RUN: usize = 3;

#[derive(Debug, Clone, Default)]
pub struct Greedy {
    pub kernel: Kernel,
    pub recency: Recency,
    codes: Vec<u32>,
}

impl Greedy {
    /// Encodes the first character, reports the choice, and returns how many bytes it has read.
    pub fn encode_one(
        &mut self,
        state: &mut State,
        dialect: Dialect,
        text: &str,
        offset: u64,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> usize {
        let Some(character) = text.chars().next() else { return 0 };
        let code = u32::from(character);
        let is_plain = match state.mode {
            Mode::SingleByte => is_direct(code) || state.active_window().holds(code),
            Mode::Unicode => Window::none_reaches(code),
        };
        let mut route = Route::Plain;
        if !is_plain {
            let ahead: Vec<u32> = text.chars().skip(1).take(LOOK_AHEAD).map(u32::from).collect();
            let choice = Choice {
                code,
                ahead: &ahead,
                state,
                recency: &self.recency,
                dialect,
                loops: Portable,
            };
            let why;
            (route, why) = match state.mode {
                Mode::SingleByte => choice.in_single_byte_mode(),
                Mode::Unicode => choice.in_unicode_mode(),
            };
            observer.record(|| reason::step(offset, character, state, route, why));
        }
        self.recency.note(route);
        route.write(code, state).append_to(bytes);
        character.len_utf8()
    }

    /// Encodes characters that start before `end`, and returns how many bytes it has read.
    pub fn encode(
        &mut self,
        state: &mut State,
        dialect: Dialect,
        text: &str,
        end: usize,
        bytes: &mut Vec<u8>,
    ) -> usize {
        let (block, rest) = text.split_at(text.ceil_char_boundary(end.min(BLOCK)));
        let following = &rest[..rest.floor_char_boundary(4 * LOOK_AHEAD)];
        self.codes.resize(self.codes.len().max(block.len() + following.len() + SLACK), 0);
        self.kernel.run(Block { greedy: self, state, dialect, block, following, bytes })
    }
}

struct Block<'a> {
    greedy: &'a mut Greedy,
    state: &'a mut State,
    dialect: Dialect,
    block: &'a str,
    following: &'a str,
    bytes: &'a mut Vec<u8>,
}

impl Job for Block<'_> {
    #[inline(always)]
    fn run(self, loops: impl Loops) -> usize {
        let Self { greedy: Greedy { recency, codes, .. }, state, dialect, block, following, bytes } =
            self;
        let count = loops.split(block, codes);
        let known = count + loops.split(following, &mut codes[count..]);
        // A control character doubles, and nothing grows more.
        let mut output = Output::new(bytes, 2 * block.len());
        let (mut read, mut short_runs) = (0, 0);
        loop {
            let (rest, left) = (&codes[read..], count - read);
            let run = match state.mode {
                Mode::SingleByte => {
                    loops.pack_bytes(state.active_window(), rest, left, &mut output)
                }
                Mode::Unicode => loops.pack_units(rest, left, &mut output),
            };
            read += run;
            short_runs =
                if run < SHORT_RUN && state.mode == Mode::SingleByte { short_runs + 1 } else { 0 };
            if short_runs > SHORT_RUN {
                read += hop(loops, &codes[read..count], state, recency, &mut output);
                short_runs = 0;
                continue;
            }
            if read == count {
                break;
            }
            let (code, ahead) = (codes[read], &codes[read + 1..known.min(read + 1 + LOOK_AHEAD)]);
            let choice = Choice { code, ahead, state, recency, dialect, loops };
            let (route, _) = match state.mode {
                Mode::SingleByte => choice.in_single_byte_mode(),
                Mode::Unicode => choice.in_unicode_mode(),
            };
            recency.note(route);
            let written = route.write(code, state);
            output.put(written.bytes.to_le_bytes(), written.length);
            read += 1;
        }
        let end = output.end();
        bytes.truncate(end);
        block.len()
    }
}
