//! The Han order: the list's swaps, and exceptions where they collide.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use textpress::codec::ldude::Variant;

use super::reordered::{Bug, Bugs};

const FIRST: u32 = 0x4E00;
const RANGE: RangeInclusive<u32> = FIRST..=0x9FAF;
const FIRST_PLACE: u32 = 0x5000;
const ENTRIES: u32 = 2816;

/// All but `displaced` have a slot for each number in the range.
#[derive(Clone)]
struct Tables {
    /// Where in the list a character is, if that entry moves it.
    entries: Vec<Option<u32>>,
    /// The value of the character that stood in each place.
    displaced: Vec<u32>,
    /// The values of characters that lose a collision.
    repaired_values: Vec<Option<u32>>,
    /// The characters of values that the swaps do not lead back from.
    repaired_codes: Vec<Option<u32>>,
}

fn slot(number: u32) -> usize {
    (number - FIRST) as usize
}

/// The list is too long to type, so the tables are worked out from the library's two orders.
static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let reorder = |variant: Variant, code| {
        char::from_u32(code).map_or(code, |character| variant.reorder(character).into())
    };
    let swap = |code| reorder(Variant::LdudeDraft, code);
    let places = FIRST_PLACE..FIRST_PLACE + ENTRIES;
    let empty = vec![None; RANGE.count()];
    let mut tables = Tables {
        entries: empty.clone(),
        displaced: places.clone().map(swap).collect(),
        repaired_values: empty.clone(),
        repaired_codes: empty,
    };
    for code in RANGE {
        let (swapped, value) = (swap(code), reorder(Variant::Ldude, code));
        // A character that stands in a place moves as an entry only if that entry comes earlier.
        let is_entry = !places.contains(&code) || (swapped < code && swap(swapped) == code);
        if places.contains(&swapped) && is_entry {
            tables.entries[slot(code)] = Some(swapped - FIRST_PLACE);
        }
        tables.repaired_values[slot(code)] = (value != swapped).then_some(value);
        tables.repaired_codes[slot(value)] = (swap(value) != code).then_some(code);
    }
    tables
});

pub struct Han {
    bugs: Bugs,
    tables: Tables,
}

impl Han {
    pub fn new(bugs: Bugs) -> Self {
        let mut tables = TABLES.clone();
        if bugs.has(Bug::EntryMistyped) {
            let (right, wrong) = (0x8ECA, 0x8EAC);
            if let Some(entry) = tables.entries[slot(right)].take() {
                tables.entries[slot(wrong)] = Some(entry);
                tables.displaced[entry as usize] = wrong;
            }
        }
        Self { bugs, tables }
    }

    pub fn value(&self, code: u32) -> u32 {
        self.tables.repaired_values[slot(code)].unwrap_or_else(|| self.swap(code))
    }

    pub fn code_point(&self, value: u32) -> u32 {
        match self.tables.repaired_codes[slot(value)] {
            Some(code) if !self.bugs.has(Bug::RestoredBySwaps) => code,
            _ => self.swap(value),
        }
    }

    fn swap(&self, number: u32) -> u32 {
        let length = if self.bugs.has(Bug::ListEndsEarly) { 2048 } else { ENTRIES };
        if let Some(entry) = self.tables.entries[slot(number)].filter(|&entry| entry < length) {
            return FIRST_PLACE + entry + u32::from(self.bugs.has(Bug::PlacesFromOne));
        }
        let first = FIRST_PLACE + u32::from(self.bugs.has(Bug::FirstPlaceLeftOut));
        if (first..FIRST_PLACE + length).contains(&number) && !self.bugs.has(Bug::DisplacedStay) {
            return self.tables.displaced[(number - FIRST_PLACE) as usize];
        }
        number
    }
}
