//! Places on the tape, as folded code names them: by their distance from the pointer.

use std::collections::BTreeMap;

use super::change::Change;
use super::command::{CELLS, Overflow};

pub(super) type Cells = [u8; CELLS];

/// A number of cells to the right, or if negative to the left, the shorter way round the tape.
pub(super) type Distance = i16;

/// A change to the cell at some distance from where a block or a pass begins.
pub(super) type Effect = (Distance, Change);

pub(super) fn further(distance: Distance, by: Distance) -> Distance {
    const ROUND: Distance = CELLS as Distance;
    match distance + by {
        sum if sum > ROUND / 2 => sum - ROUND,
        sum if sum <= -ROUND / 2 => sum + ROUND,
        sum => sum,
    }
}

#[inline(always)]
pub(super) fn moved(pointer: usize, distance: Distance) -> usize {
    let place = pointer.wrapping_add_signed(distance.into());
    if place < CELLS {
        return place;
    }
    std::hint::cold_path();
    place.wrapping_add(CELLS) % CELLS
}

/// What `effects`, in their order, do to each cell.
pub(super) fn combined(effects: impl IntoIterator<Item = Effect>) -> BTreeMap<Distance, Change> {
    let mut changes = BTreeMap::new();
    for (distance, next) in effects {
        let change = changes.entry(distance).or_insert(Change::NONE);
        *change = change.followed_by(next);
    }
    changes
}

/// Applies `effects`, no two of them on one cell, so many `times`: at least one.
#[inline(always)]
pub(super) fn repeat(
    effects: &[Effect],
    times: u32,
    cells: &mut Cells,
    pointer: usize,
    overflow: Overflow,
) {
    for &(distance, change) in effects {
        let cell = &mut cells[moved(pointer, distance)];
        *cell = change.repeat(*cell, times, overflow);
    }
}
