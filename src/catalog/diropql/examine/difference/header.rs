//! Recognises the mistakes of the header.

use super::characters::{has_a_filled_group, in_base85};
use super::differs;
use super::early::in_bwt;
use crate::catalog::diropql::examine::anatomy::{Fields, Stages};
use crate::codec::diropql::bwt::Transformed;
use crate::codec::diropql::huffman::Bits;
use crate::codec::show;
use crate::pipeline::examiner::Difference;

/// Compares two outputs of the codec `diropqlz-header`.
pub(crate) fn in_header_stage(expected: &[u8], actual: &[u8]) -> Option<Difference> {
    let ours = Fields::read(expected).filter(|_| expected != actual)?;
    Some(match Fields::read(actual).filter(|theirs| !is_shifted(&ours, theirs)) {
        Some(theirs) => in_header(&ours, &theirs),
        None => in_header_bytes(expected, actual),
    })
}

pub(super) fn in_header(expected: &Fields, theirs: &Fields) -> Difference {
    let clauses = [
        ("header-pad", theirs.pad != expected.pad),
        ("header-length", theirs.length != expected.length),
        ("header-index", theirs.index != expected.index),
        ("header-codebook", theirs.lengths != expected.lengths),
        ("header-reserved", theirs.reserved != expected.reserved),
        ("header-pad", begins_alike(expected, theirs)),
    ];
    let clause =
        clauses.iter().find(|(_, differs)| *differs).map_or("payload-bits", |found| found.0);
    differs("header", clause, expected, theirs)
}

/// A mistake that a file shows by itself, whatever program it holds.
pub(super) fn in_frame(theirs: &Fields) -> Option<Difference> {
    let stated = usize::try_from(theirs.length).ok().and_then(|size| theirs.payload.get(..size));
    let cut = stated.map(|payload| Fields { payload: payload.to_vec(), ..theirs.clone() });
    if let Some(cut) = cut.filter(|cut| cut != theirs && has_a_filled_group(cut, theirs)) {
        return Some(in_base85("base85-tail", &cut, theirs));
    }
    let length = theirs.payload.len() as u64;
    let expected = Fields { length, pad: theirs.pad % 8, reserved: [0; 6], ..theirs.clone() };
    (expected != *theirs).then(|| in_header(&expected, theirs))
}

pub(super) fn in_header_bytes(expected: &[u8], actual: &[u8]) -> Difference {
    differs("header", "header-size", show::hex(expected), show::hex(actual))
}

/// Whether the right payload follows a header of another size.
pub(super) fn is_shifted(expected: &Fields, theirs: &Fields) -> bool {
    let has_our_numbers = (theirs.length, theirs.pad) == (expected.length, expected.pad);
    has_our_numbers
        && theirs.size() != expected.size()
        && theirs.bytes().ends_with(&expected.payload)
}

/// Whether their payload begins with all of the expected bits, whatever their pad says.
pub(super) fn begins_alike(expected: &Fields, theirs: &Fields) -> bool {
    let all = Bits::padded(theirs.payload.clone(), 0);
    expected.bits().is_some_and(|bits| bits.iter().eq(all.iter().take(bits.len() as usize)))
}

/// The payload is right, so the mistake is in a field. A wrong index is the BWT's own if it is
/// still about a row, and is not the right one cut short.
pub(super) fn around_payload(stages: &Stages, expected: &Fields, theirs: &Fields) -> Difference {
    let only_index = Fields { index: expected.index, ..theirs.clone() } == *expected;
    let is_cut = [8, 16].iter().any(|bits| theirs.index == expected.index % (1 << bits));
    if only_index && !is_cut && theirs.index <= stages.indexes.len() as u64 {
        let actual = Transformed { index: theirs.index, ..stages.transformed.clone() };
        return in_bwt("bwt-index", stages, &actual);
    }
    in_header(expected, theirs)
}

/// The fields with a length that the header has lost, if the payload shows what it was.
pub(super) fn with_one_more_length(stages: &Stages, theirs: &Fields) -> Option<Fields> {
    let lost = stages
        .symbols
        .iter()
        .map(|&symbol| usize::from(symbol))
        .find(|&at| theirs.lengths[at] == 0)?;
    (1..=9).find_map(|length| {
        let mut lengths = theirs.lengths;
        lengths[lost] = length;
        stages.fields(lengths, &[]).filter(|whole| whole.payload == theirs.payload)
    })
}
