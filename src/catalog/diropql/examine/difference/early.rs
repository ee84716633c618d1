//! Tells apart the mistakes of the stages before Huffman coding.

use super::characters::groups;
use super::{differs, is_renaming, sorted};
use crate::catalog::diropql::examine::anatomy::{Stages, expand, is_digit};
use crate::catalog::diropql::notation;
use crate::codec::diropql::bwt::{self, SENTINEL, Transformed};
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::pipeline::examiner::Difference;

/// The stage that made `symbols` wrong, if they show it.
pub(super) fn before_huffman(
    commands: &[u8],
    stages: &Stages,
    symbols: &[u16],
    index: u64,
) -> Option<Difference> {
    let ours = &stages.symbols[..];
    let values = |symbols: &[u16]| {
        symbols.iter().copied().filter(|symbol| !is_digit(symbol)).collect::<Vec<_>>()
    };
    let indexes = expand(symbols, &[]);
    let has_our_index = index == stages.transformed.index;
    if indexes.as_ref() == Some(&stages.indexes) {
        return Some(in_rle(Some("rle-no-two"), stages, symbols));
    }
    let text =
        indexes.as_ref().and_then(|indexes| mtf::decode(&indexes[..], &Alphabet::diropqlz()).ok());
    let actual = text.map(|text| Transformed { text, index });
    let other_program = actual.clone().and_then(|actual| bwt::decode(actual).ok());
    if values(ours) == values(symbols) && (has_our_index || other_program.is_none()) {
        let before_last_run =
            |symbols: &[u16]| symbols.iter().rposition(|symbol| !is_digit(symbol));
        let is_lost = before_last_run(ours).is_some_and(|last| symbols == &ours[..=last]);
        return Some(in_rle(
            Some(if is_lost { "rle-final-run" } else { "rle-run" }),
            stages,
            symbols,
        ));
    }
    // A short text may keep its letters by chance, but a wrong BWT seldom keeps runs and index.
    let has_our_runs = has_our_index && ours.iter().map(is_digit).eq(symbols.iter().map(is_digit));
    if let Some(actual) = &actual {
        let letters = sorted(actual.text.iter().copied().filter(|&letter| letter != SENTINEL));
        if letters == sorted(commands.iter().copied()) && !has_our_runs {
            let has_one_sentinel = actual.text.len() == letters.len() + 1;
            return Some(in_bwt(
                if has_one_sentinel { "bwt-sort" } else { "bwt-sentinel" },
                stages,
                actual,
            ));
        }
    }
    if has_our_runs {
        let mut shifts = ours
            .iter()
            .zip(symbols)
            .filter(|(ours, _)| !is_digit(ours))
            .map(|(ours, theirs)| ours.wrapping_sub(*theirs));
        let first = shifts.next();
        if shifts.all(|shift| Some(shift) == first) {
            return Some(in_rle(Some("rle-offset"), stages, symbols));
        }
        // The runs may be wrong as well, but the earlier stage is named, and shown without them.
        let with_our_runs: Vec<u16> = ours
            .iter()
            .zip(symbols)
            .map(|(ours, theirs)| if is_digit(ours) { *ours } else { *theirs })
            .collect();
        return Some(in_mtf(stages, &expand(&with_our_runs, &[])?));
    }
    let program = other_program.filter(|program| program.len() != commands.len())?;
    let [expected, actual] = [commands, &program].map(groups);
    Some(differs("diropqlz", "file-commands", expected, actual))
}

pub(super) fn in_rle(clause: Option<&'static str>, stages: &Stages, symbols: &[u16]) -> Difference {
    differs("rle", clause, notation::numbers(&stages.symbols), notation::numbers(symbols))
}

/// With another starting list, the letters come out renamed but in the right pattern.
pub(super) fn in_mtf(stages: &Stages, indexes: &[u8]) -> Difference {
    let text = mtf::decode(indexes, &Alphabet::diropqlz());
    let is_renamed = text.is_ok_and(|text| is_renaming(&stages.transformed.text, &text));
    // A short text fits any list, but the first index alone is taken before any move.
    let starts_otherwise = indexes.first() != stages.indexes.first();
    let clause = (is_renamed && starts_otherwise)
        .then_some("mtf-alphabet")
        .or((!is_renamed).then_some("mtf-encode"));
    differs("mtf", clause, notation::numbers(&stages.indexes), notation::numbers(indexes))
}

pub(super) fn in_bwt(clause: &'static str, stages: &Stages, actual: &Transformed) -> Difference {
    differs(
        "bwt",
        clause,
        notation::transformed(&stages.transformed),
        notation::transformed(actual),
    )
}
