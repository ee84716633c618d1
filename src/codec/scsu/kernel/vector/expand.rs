//! The decoder's loops: from SCSU to UTF-8, a vector at a time.
//!
//! Each lane works out the bytes of its own character, one vector for each place in a sequence.
//! Zipping those vectors lays the sequences end to end, and the [`ABSENT`] bytes are left out.
//! With the Cyrillic window active, and `--` for an absent byte:
//!
//! ```text
//! input    B4 B0 21
//! middle   D0 D0 --
//! last     B4 B0 21
//! zipped   D0 B4 D0 B0 -- 21    which is "да!"
//! ```

use super::bytes::{Bytes, Instructions, first_lanes};
use super::pattern::{ABSENT, Patterns};
use crate::codec::scsu::kernel::Output;
use crate::codec::scsu::tag::{SC0, SQ0, UNICODE_RESERVED};
use crate::codec::scsu::window::Slot;

/// The first lane, the third, and so on: `1010 1010`.
const EVEN_LANES: u64 = u64::MAX / 0b11;
const ODD_LANES: u64 = !EVEN_LANES;
/// In a table of sixteen windows, the eight static ones come first and the dynamic ones from here.
const DYNAMIC: u8 = 8;

/// Decodes single-byte mode up to a tag other than SQn and SCn.
#[inline(always)]
pub fn single_bytes<I: Instructions>(
    cpu: I,
    windows: &Patterns,
    active: &mut Slot,
    bytes: &[u8],
    utf8: &mut Output<'_>,
) -> usize {
    let mut rest = bytes;
    while !rest.is_empty() {
        let (block, present) = (Bytes::load(cpu, rest), rest.len().min(I::LANES));
        let tag_like = block.tag_like();
        if tag_like == 0 {
            if block.high() == 0 {
                block.put(present, utf8);
            } else {
                let numbers = block.if_high(DYNAMIC + active.number(), 0);
                put_characters(windows, numbers, block, 0, present, utf8);
            }
            rest = &rest[present..];
            continue;
        }
        let quotes = quotes(block.within(SQ0, 8));
        let arguments = quotes << 1;
        let selects = block.within(SC0, 8) & !arguments;
        let other_tags = tag_like & !(quotes | arguments | selects);
        let cut_off_quote = quotes & 1 << (present - 1);
        let length = (other_tags | cut_off_quote | !first_lanes(present)).trailing_zeros() as usize;
        if length == 0 {
            break;
        }

        let mut slots = Bytes::splat(cpu, active.number());
        if let Some(last_select) = (selects & first_lanes(length)).checked_ilog2() {
            slots = active_slots(cpu, block, selects, *active);
            *active = Slot::new(rest[last_select as usize]);
        }
        // ASCII is static window 0. A quoted byte names its window by the tag before it.
        let slots = block.if_high(slots, 0).with(arguments, block.previous() - SQ0);
        let numbers = block.if_high(slots + DYNAMIC, slots);
        put_characters(windows, numbers, block, quotes | selects, length, utf8);
        rest = &rest[length..];
        if other_tags != 0 {
            break;
        }
    }
    bytes.len() - rest.len()
}

/// Which of the bytes that look like SQn are tags. In a run of them the first is a tag, the second
/// is its argument, the third is a tag, and so on.
///
/// So the tags are in even lanes if the run starts in an even lane, and otherwise in odd ones. The
/// subtraction tells the two apart: only a run that starts in an even lane takes its first bit
/// from a clear one, and the borrow then travels along that whole run.
///
/// ```text
/// like               1110 0110
/// like << 1 | odd    0111 0111
/// minus like         1110 0001
/// xor odd            1011 0100
/// and like           1010 0100
/// ```
#[inline(always)]
fn quotes(like: u64) -> u64 {
    ((like << 1 | ODD_LANES).wrapping_sub(like) ^ ODD_LANES) & like
}

/// The number of the window that is active at each lane, given the one active at the `first`.
///
/// Each of the number's three bits is a latch that SCn sets or clears, and an addition runs such a
/// latch along the lanes: `1 + 1` starts a carry, `1 + 0` passes it on and `0 + 0` ends it.
///
/// ```text
/// input           B4 11 E1 E2 12 B4    for bit 0, SC1 sets and SC2 clears
/// set              0  1  0  0  0  0
/// not cleared      1  1  1  1  0  1
/// carry into it    0  0  1  1  1  0
/// ```
#[inline(always)]
fn active_slots<I: Instructions>(cpu: I, block: Bytes<I>, selects: u64, first: Slot) -> Bytes<I> {
    let mut slots = Bytes::splat(cpu, 0);
    for bit in 0..3 {
        let set = selects & (block << (7 - bit)).high();
        let not_cleared = !selects | set;
        let sum = not_cleared.wrapping_add(set).wrapping_add(u64::from(first.number() >> bit & 1));
        let carries = sum ^ not_cleared ^ set;
        slots = slots.with(carries, slots | 1 << bit);
    }
    slots
}

/// Writes the first `length` lanes of `block` but the `tags`, each as a character of the window
/// that `numbers` has for it. [`Pattern`](super::pattern::Pattern) explains the arithmetic.
#[inline(always)]
fn put_characters<I: Instructions>(
    dynamic: &Patterns,
    numbers: Bytes<I>,
    block: Bytes<I>,
    tags: u64,
    length: usize,
    utf8: &mut Output<'_>,
) {
    let fixed = Patterns::STATIC;
    let sum = numbers.look_up_in([fixed.low, dynamic.low]) + (block & 0x7F);
    // Saturating keeps an absent byte absent.
    let middle = numbers.look_up_in([fixed.middle, dynamic.middle]).saturating_add(sum >> 6);
    // Only window 0, which is ASCII, wraps around to a high byte.
    let last = (numbers - 1).if_high(block, sum & 0x3F | 0x80).with(tags, ABSENT);
    let second = numbers.look_up_in([fixed.prefix[1], dynamic.prefix[1]]);
    if !second.equal_to(ABSENT) & first_lanes(length) == 0 {
        return put_present(middle.zip(last), 2 * length, utf8);
    }
    let first = numbers.look_up_in([fixed.prefix[0], dynamic.prefix[0]]);
    let (even, odd) = (first.zip(middle), second.zip(last));
    put_present(even[0].zip(odd[0]), 4 * length, utf8);
    if length > I::LANES / 2 {
        put_present(even[1].zip(odd[1]), 4 * (length - I::LANES / 2), utf8);
    }
}

/// Writes those of the first `length` lanes of two vectors that are not absent.
#[inline(always)]
fn put_present<I: Instructions>(
    [first, second]: [Bytes<I>; 2],
    length: usize,
    utf8: &mut Output<'_>,
) {
    first.put_masked(!first.equal_to(ABSENT) & first_lanes(length), utf8);
    if length > I::LANES {
        second.put_masked(!second.equal_to(ABSENT) & first_lanes(length - I::LANES), utf8);
    }
}

/// Decodes Unicode mode up to a tag or a surrogate.
///
/// The lane of a unit's high byte gives the first of three bytes, and the next lane the other two:
///
/// ```text
/// input    4E 2D 04 34 00 21
/// middle   -- B8 -- D0 -- --
/// last     E4 AD -- B4 -- 21    which is "中д!"
/// ```
#[inline(always)]
pub fn units<I: Instructions>(cpu: I, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
    // The surrogates, D8 to DF, lie just below the tags.
    const FIRST_STOP: u8 = 0xD8;
    let mut read = 0;
    loop {
        let rest = &bytes[read..];
        let (block, present) = (Bytes::load(cpu, rest), rest.len().min(I::LANES) & !1);
        let stops = block.within(FIRST_STOP, UNICODE_RESERVED + 1 - FIRST_STOP) & EVEN_LANES;
        let length = (stops | !first_lanes(present)).trailing_zeros() as usize;

        let mut middle = (block.previous() & 0x0F) << 2 | block >> 6 | 0x80;
        let mut last = (block & 0x3F | 0x80).with(EVEN_LANES, block >> 4 | 0xE0);
        let below_800 = block.within(0, 0x08) & EVEN_LANES & first_lanes(length);
        if below_800 != 0 {
            let ascii = (block.equal_to(0) & EVEN_LANES) << 1 & !block.high();
            middle = middle.with(below_800 << 1, middle | 0xC0).with(ascii, ABSENT);
            last = last.with(below_800, ABSENT).with(ascii, block);
        }
        put_present(middle.with(EVEN_LANES, ABSENT).zip(last), 2 * length, utf8);
        if length < I::LANES {
            return read + length;
        }
        read += I::LANES;
    }
}
