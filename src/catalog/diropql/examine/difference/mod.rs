//! Finds the stage at which a writer's file first goes wrong.
//!
//! Undoing the stages shows that something differs, but not where: once a wrong stage has been
//! undone, the values of all the stages before it come out wrong too. So the wrong stage is
//! recognised by what a mistake in it leaves intact.
//!
//! | If the mistake is in | Then this is still right |
//! |---|---|
//! | `base85` | Most characters, or the bytes of each group |
//! | `header` | The payload |
//! | `huffman` | Which symbols have a codeword, and how many bits they take |
//! | `rle` | The values between the runs, or the runs between the values |
//! | `mtf` | Where the runs are, as a repeated letter is 0 in any list |
//! | `bwt` | How often each letter occurs |

mod characters;
mod early;
mod header;
mod text;

use std::collections::BTreeMap;
use std::fmt::Display;

use self::characters::{base85_clause, changed_characters, in_base85, open};
use self::early::{before_huffman, in_mtf, in_rle};
pub(super) use self::header::in_header_stage;
use self::header::{
    around_payload, begins_alike, in_frame, in_header_bytes, is_shifted, with_one_more_length,
};
pub(super) use self::text::in_file_of_text;
use super::anatomy::{Fields, Habit, Stages, contract, expand, is_digit};
use crate::catalog::diropql::notation;
use crate::codec::diropql::huffman::{self, Bits, Codes};
use crate::pipeline::examiner::Difference;

fn differs(
    stage: &'static str,
    clause: impl Into<Option<&'static str>>,
    expected: impl Display,
    actual: impl Display,
) -> Difference {
    Difference {
        stage,
        clause: clause.into(),
        expected: expected.to_string(),
        actual: actual.to_string(),
    }
}

/// Compares `file` with what the reference makes of `commands`, in the file's own codebook.
pub(super) fn in_file(commands: &[u8], file: &[u8]) -> Option<Difference> {
    let stages = Stages::of(commands, &[])?;
    let ours = stages.fields(stages.lengths(), &[])?;
    let theirs = match open(file, &ours) {
        Ok(theirs) => theirs,
        Err(difference) => return Some(difference),
    };
    let fitted = stages.fields(theirs.lengths, &[]);
    let expected = fitted.as_ref().unwrap_or(&ours);
    if theirs == *expected {
        return None;
    }
    let mirrored = theirs.payload.iter().map(|byte| byte.reverse_bits());
    if fitted.is_some()
        && theirs.payload != expected.payload
        && mirrored.eq(expected.payload.iter().copied())
    {
        return Some(differs("header", "payload-bits", expected, theirs));
    }
    let symbols = theirs.symbols();
    if let Some(symbols) =
        symbols.as_ref().filter(|own| has_other_digits(&stages, own, expected, &theirs))
    {
        return before_huffman(commands, &stages, symbols, theirs.index);
    }
    if let Some(clause) = base85_clause(expected, &theirs) {
        return Some(in_base85(clause, expected, &theirs));
    }
    if is_shifted(expected, &theirs) {
        return Some(in_header_bytes(&expected.bytes(), &theirs.bytes()));
    }
    let has_our_symbols =
        ours.lengths.map(|length| length > 0) == theirs.lengths.map(|length| length > 0);
    let fitted = fitted.as_ref().filter(|_| has_our_symbols);
    if symbols.as_ref() == Some(&stages.symbols)
        || fitted.is_some_and(|fitted| begins_alike(fitted, &theirs))
    {
        return Some(around_payload(&stages, expected, &theirs));
    }
    // Nothing inside a file can be trusted while its frame contradicts itself.
    if let Some(difference) = in_frame(&theirs) {
        return Some(difference);
    }
    if let Some(whole) = with_one_more_length(&stages, &theirs) {
        return Some(differs("header", "header-codebook", whole, theirs));
    }
    let is_our_size = fitted.is_some_and(|fitted| bit_count(fitted) == bit_count(&theirs));
    let has_zero_filling =
        theirs.bits().is_some_and(|bits| theirs.payload.starts_with(bits.as_bytes()));
    let symbols = symbols.filter(|symbols| {
        // A writer makes its code for the symbols that it writes, so it did not mean any others.
        let is_garbled = theirs.index == ours.index
            && is_made_for(&theirs.lengths, &stages.symbols)
            && !is_made_for(&theirs.lengths, symbols);
        has_zero_filling && !is_garbled && (!is_our_size || !is_renaming(&stages.symbols, symbols))
    });
    let earlier = symbols
        .as_ref()
        .and_then(|symbols| before_huffman(commands, &stages, symbols, theirs.index));
    Some(match (earlier, symbols) {
        (Some(difference), _) => difference,
        _ if is_our_size
            && changed_characters(expected, &theirs) == Some(1)
            && theirs.payload.len() > 3 =>
        {
            in_base85("base85-alphabet", expected, &theirs)
        }
        _ if (&theirs.payload, theirs.pad) == (&ours.payload, ours.pad) => {
            differs("header", "header-codebook", ours, theirs)
        }
        (None, Some(symbols)) if !is_our_size => match expand(&symbols, &[]) {
            Some(indexes) if indexes.len() == stages.indexes.len() => in_mtf(&stages, &indexes),
            _ => in_rle(None, &stages, &symbols),
        },
        _ => in_huffman(expected, &theirs, is_our_size),
    })
}

/// Whether the digits of the runs are reversed, or some are lost from the end. The first can look
/// like a wrong character, and the second like a wrong pad if the lost bits were zeros.
fn has_other_digits(stages: &Stages, symbols: &[u16], expected: &Fields, theirs: &Fields) -> bool {
    let is_lost =
        stages.symbols.strip_prefix(symbols).is_some_and(|lost| lost.iter().all(is_digit));
    let counts_used_bits = theirs.pad + expected.pad == 8;
    symbols != stages.symbols
        && ((is_lost && !counts_used_bits)
            || symbols == contract(&stages.indexes, &[Habit::HighDigitFirst]))
}

/// Whether these are the lengths of a Huffman code for the symbols.
fn is_made_for(lengths: &[u8], symbols: &[u16]) -> bool {
    let (best, bits) = huffman::encode(symbols, Codes::Canonical);
    let used = |lengths: &[u8]| lengths.iter().filter(|&&length| length > 0).count();
    let size = symbols.iter().map(|&symbol| u64::from(lengths[usize::from(symbol)])).sum::<u64>();
    used(lengths) == used(&best.lengths()) && size == bits.len()
}

fn bit_count(fields: &Fields) -> Option<u64> {
    fields.bits().map(|bits| bits.len())
}

/// Whether each value of one list always stands where the same value of the other does.
fn is_renaming<T: Ord>(one: &[T], other: &[T]) -> bool {
    let is_function = |from: &[T], to: &[T]| {
        let mut images = BTreeMap::new();
        from.iter().zip(to).all(|(from, to)| *images.entry(from).or_insert(to) == to)
    };
    one.len() == other.len() && is_function(one, other) && is_function(other, one)
}

fn sorted(bytes: impl Iterator<Item = u8>) -> Vec<u8> {
    let mut bytes: Vec<u8> = bytes.collect();
    bytes.sort_unstable();
    bytes
}

fn in_huffman(expected: &Fields, theirs: &Fields, is_our_size: bool) -> Difference {
    let [expected, actual] = [expected, theirs].map(|fields| {
        let bits =
            fields.bits().unwrap_or_else(|| Bits::padded(fields.payload.clone(), 0)).to_string();
        let bytes: Vec<_> = bits.as_bytes().chunks(8).map(String::from_utf8_lossy).collect();
        format!("lengths {}; bits {}", notation::numbers(&fields.lengths), bytes.join(" "))
    });
    differs("huffman", is_our_size.then_some("huffman-canonical"), expected, actual)
}
