//! The keywords and letters on which a correct implementation may differ from the reference.

use std::ops::Range;

use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::dictionary::{Case, Dictionary};

/// The English keywords whose IDs depend on where the two lost ones lie (reading D3). Those are
/// taken to come next.
pub(super) const ENTRIES: Range<u32> = 55..115;

/// Whether a complete copy of the document might give this keyword another ID.
pub(super) fn of_entry(dictionary: &Dictionary, entry: u32) -> bool {
    ENTRIES.contains(&entry)
        && dictionary.last_entry() > ENTRIES.end as usize
        && Case::ALL.into_iter().all(|case| dictionary.variant(ENTRIES.end, case).is_empty())
}

/// Whether one table of cases might pair this letter with another, and a second table not.
pub(super) fn of_case(charset: Charset, value: u16) -> bool {
    charset.character(value).is_some_and(|letter| match charset {
        Charset::Ucs2 => !letter.is_ascii(),
        Charset::Cp437 | Charset::Cp850 => "σΣφΦµı".contains(letter),
        Charset::Gsm | Charset::Binary => false,
    })
}
