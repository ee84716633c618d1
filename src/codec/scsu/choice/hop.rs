//! Text that changes window every two or three characters, as Amharic and Inuktitut do.
//!
//! Such changes come at random, so a processor would guess wrong at every other branch. Where only
//! one window holds each character, the choices of [`Chooser::choose`] come down to two questions,
//! and this loop answers both with no branch:
//!
//! 1. Is the character in the active window? If not, it needs a tag.
//! 2. Is the next one? If so, that tag is a quote and the active window stays. If not, it selects.
//!
//! | Active | Its window | The next one's | Tag  | Then active |
//! |--------|------------|----------------|------|-------------|
//! | 3      | 3          | 4              | none | 3           |
//! | 3      | 4          | 3              | SQ4  | 3           |
//! | 3      | 4          | 2              | SC4  | 4           |

use std::hint::{cold_path, select_unpredictable};

use super::Chooser;
use crate::codec::scsu::holders::Slots;
use crate::codec::scsu::kernel::Output;
use crate::codec::scsu::tag::{SC0, SQ0};
use crate::codec::scsu::utf8;

/// After this many characters with no tag, the loops for runs are faster again.
const CALM: u32 = 12;
/// The first byte of U+0400. Below it, Greek needs one window, and Latin letters stand among ASCII.
const CYRILLIC: u8 = 0xD0;

impl Chooser {
    /// Encodes, in single-byte mode, characters that only one window holds, and single spaces
    /// between them. It leaves the last such character, since each choice rests on the next.
    /// Returns how many bytes it has read.
    #[inline(always)]
    pub fn hop(&mut self, text: &[u8], output: &mut Output<'_>) -> usize {
        match text.first() {
            Some(CYRILLIC..0xE0) => output.lend(|output| self.hop_among::<2>(text, output)),
            Some(0xE0..0xF0) => output.lend(|output| self.hop_among::<3>(text, output)),
            _ => 0,
        }
    }

    /// As [`Self::hop`], for as long as the characters take `LENGTH` bytes of UTF-8.
    #[inline(never)]
    fn hop_among<const LENGTH: usize>(&mut self, text: &[u8], output: &mut Output<'_>) -> usize {
        let Some((mut code, mut after)) = utf8::split_first_of::<LENGTH>(text) else { return 0 };
        let Some(mut slot) = self.holders.holding(code).only() else { return 0 };
        let (mut unread, mut active, mut used, mut calm) =
            (text.len(), self.state.active, Slots::NONE, 0);
        while calm < CALM {
            let mut following = after;
            if let [b' ', rest @ ..] = after {
                // A branch here lets the processor read on before this byte has been loaded.
                cold_path();
                following = rest;
            }
            let Some((next, after_next)) = utf8::split_first_of::<LENGTH>(following) else { break };
            let Some(next_slot) = self.holders.holding(next).only() else { break };
            let (is_plain, is_active_next) = (slot == active, next_slot == active);

            let tag = select_unpredictable(is_active_next, SQ0, SC0) + slot.number();
            let byte = 0x80 | self.state.window(slot).place(code);
            // Where no tag is needed, the character's byte overwrites it.
            output.put([tag], usize::from(!is_plain));
            output.put([byte], 1);
            if following.len() < after.len() {
                output.put([b' '], 1);
            }

            active = select_unpredictable(is_active_next, active, slot);
            calm = select_unpredictable(is_plain, calm + 1, 0);
            used = used.with(slot);
            (unread, code, slot, after) = (following.len(), next, next_slot, after_next);
        }
        self.state.active = active;
        used.for_each(|slot| self.recency.note_use(slot));
        text.len() - unread
    }
}
