//! The Latin reordering. It moves frequent letters into one aligned run of 16 values, and accented
//! letters and accents into the first 256 values, so that their differences are small.

use std::ops::RangeInclusive;

use super::order::Order;
use crate::codec::trace::Step;

pub(super) const RANGE: RangeInclusive<u16> = 0x0000..=0x036F;

/// Two runs of code points that change places.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Swap {
    pub first: u16,
    pub second: u16,
    pub len: u16,
}

const fn runs(first: u16, second: u16, len: u16) -> Swap {
    Swap { first, second, len }
}

const fn letters(first: char, second: char) -> Swap {
    runs(first as u16, second as u16, 1)
}

/// No two of these overlap, so the reordering is its own inverse.
pub(crate) const SWAPS: [Swap; 17] = [
    runs(0x0100, 0x0000, 48),
    runs(0x0130, 0x0080, 32),
    runs(0x0150, 0x00A0, 16),
    runs(0x0300, 0x00B0, 48),
    letters('p', '`'),
    letters('r', 'j'),
    letters('s', 'k'),
    letters('t', 'f'),
    letters('u', 'g'),
    letters('P', '@'),
    letters('R', 'J'),
    letters('S', 'K'),
    letters('T', 'F'),
    letters('U', 'G'),
    runs(0x0160, 0x003A, 6),
    runs(0x0166, 0x005B, 5),
    runs(0x016B, 0x007B, 5),
];

pub(super) const fn fill(order: &mut Order) {
    let mut index = 0;
    while index < SWAPS.len() {
        let Swap { first, second, len } = SWAPS[index];
        let mut step = 0;
        while step < len {
            order.pair(first + step, second + step);
            order.pair(second + step, first + step);
            step += 1;
        }
        index += 1;
    }
}

/// Adds to `step` the swap that moves `code_point`, if one does.
pub(super) fn explain(step: Step, code_point: u16) -> Step {
    let holds = |start: u16, len: u16| (start..start + len).contains(&code_point);
    let run = |start: u16, len: u16| match len {
        1 => format!("{start:04X}"),
        _ => format!("{start:04X}-{:04X}", start + len - 1),
    };
    match SWAPS.into_iter().find(|swap| holds(swap.first, swap.len) || holds(swap.second, swap.len))
    {
        Some(Swap { first, second, len }) => step
            .field("swap", format_args!("{} with {}", run(first, len), run(second, len)))
            .under(if len == 1 { "latin-letters" } else { "latin-runs" }),
        None => step.field("swap", "none").under("unmoved"),
    }
}
