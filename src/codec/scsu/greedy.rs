//! The fast encoder: plain runs in bulk, and one choice for each character between them.

use super::Dialect;
use super::choice::{Choice, Recency, hop};
use super::kernel::{Job, Kernel, Loops, Output, SLACK};
use super::window::{Mode, State};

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
            let spelling = match state.mode {
                Mode::SingleByte => choice.in_single_byte_mode(),
                Mode::Unicode => choice.in_unicode_mode(),
            };
            recency.note(spelling);
            let spelled = spelling.spell(code, state);
            output.put(spelled.bytes.to_le_bytes(), spelled.length);
            read += 1;
        }
        let end = output.end();
        bytes.truncate(end);
        block.len()
    }
}
