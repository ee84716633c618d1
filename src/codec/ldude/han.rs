//! The Han reordering: the listed characters change places with U+5000 and those after it.
//!
//! The draft moves a character by the first swap that names it. That is not one to one, because the
//! list repeats some characters, and lists others that lie in the range which it moves them to.

use std::ops::RangeInclusive;

use super::han_frequency::BY_FREQUENCY;
use super::order::{Order, Reading};
use crate::codec::trace::Step;

pub(super) const RANGE: RangeInclusive<u16> = 0x4E00..=0x9FAF;

/// Where the most frequent character goes.
const FIRST_PLACE: u16 = 0x5000;

const SWAPS: u16 = BY_FREQUENCY.len() as u16;

/// The one character of the draft's examples that shares its value with a more frequent one.
const NEEDED_BY_EXAMPLE: u16 = '共' as u16;

/// The characters of the draft's examples that its own program does not give back.
pub(crate) const LOST_FROM_EXAMPLES: [char; 4] = ['術', '共', '策', '究'];

pub(super) const fn fill(order: &mut Order, reading: Reading) {
    // Last to first, so that the first swap to name a character has the last word.
    let mut rank = SWAPS;
    while rank > 0 {
        rank -= 1;
        order.send(BY_FREQUENCY[rank as usize], FIRST_PLACE + rank);
        order.send(FIRST_PLACE + rank, BY_FREQUENCY[rank as usize]);
    }
    match reading {
        Reading::Printed => restore_by_swapping_again(order),
        Reading::Repaired => repair(order),
    }
}

/// The characters that swaps name, with repeats: the list, and then the places.
const fn swapped(index: u16) -> u16 {
    if index < SWAPS { BY_FREQUENCY[index as usize] } else { FIRST_PLACE + index - SWAPS }
}

/// The draft's way back. Its decoder refuses a result that does not encode to the same value.
const fn restore_by_swapping_again(order: &mut Order) {
    let mut index = 0;
    while index < 2 * SWAPS {
        let value = swapped(index);
        let character = order.value_of(value);
        if order.value_of(character) == value {
            order.pair(character, value);
        } else {
            order.vacate(value);
        }
        index += 1;
    }
}

/// Leaves each value to one character, and gives the others the unused values, both ascending.
const fn repair(order: &mut Order) {
    const NOBODY: u16 = 0;

    // The first claim holds: the example's, then by frequency, then by code point.
    let mut owners = [NOBODY; *RANGE.end() as usize + 1];
    owners[order.value_of(NEEDED_BY_EXAMPLE) as usize] = NEEDED_BY_EXAMPLE;
    let mut is_swapped = [false; *RANGE.end() as usize + 1];
    let mut index = 0;
    while index < 2 * SWAPS {
        let character = swapped(index);
        is_swapped[character as usize] = true;
        let owner = &mut owners[order.value_of(character) as usize];
        if *owner == NOBODY {
            *owner = character;
        }
        index += 1;
    }

    let mut unused = *RANGE.start();
    let (mut character, last) = (*RANGE.start(), *RANGE.end());
    while character <= last {
        if is_swapped[character as usize] {
            let mut value = order.value_of(character);
            if owners[value as usize] != character {
                while !is_swapped[unused as usize] || owners[unused as usize] != NOBODY {
                    unused += 1;
                }
                value = unused;
                unused += 1;
            }
            order.pair(character, value);
        }
        character += 1;
    }
}

/// Adds to `step` why `character` has the value that it has.
pub(super) fn explain(
    step: Step,
    character: u16,
    reading: Reading,
    [as_printed, repaired]: [&Order; 2],
) -> Step {
    let printed = as_printed.value_of(character);
    let rank = printed.wrapping_sub(FIRST_PLACE);
    if reading == Reading::Repaired && repaired.value_of(character) != printed {
        let rule = format_args!("repaired, as {printed:04X} is taken");
        return step.field("rule", rule).under("repair-han");
    }
    let (rule, clause) = if BY_FREQUENCY.get(usize::from(rank)) == Some(&character) {
        (format!("list entry {rank}"), "han-list")
    } else if printed != character {
        (format!("makes way for list entry {}", character - FIRST_PLACE), "han-displaced")
    } else {
        ("not listed".to_owned(), "unmoved")
    };
    let is_in_example = LOST_FROM_EXAMPLES.iter().any(|&each| each as u16 == character);
    let step = step.field("rule", rule);
    match reading {
        _ if as_printed.value_of(printed) == character => step,
        Reading::Printed => step.under("draft-han"),
        Reading::Repaired if is_in_example => step.under("restored"),
        Reading::Repaired => step.under("repair-han"),
    }
    .under(clause)
}
