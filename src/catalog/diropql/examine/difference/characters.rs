//! Recognises the mistakes of the magic string and of Base85.

use super::header::in_header_bytes;
use super::{differs, is_renaming, sorted};
use crate::catalog::diropql::examine::anatomy::{Fields, base85_of};
use crate::catalog::diropql::examine::breaches::clause_broken;
use crate::codec::Diagnostic;
use crate::codec::diropql::container::HEADER_SIZE;
use crate::codec::diropql::diropqlz::MAGIC;
use crate::codec::diropql::{base85, excerpt};
use crate::pipeline::examiner::Difference;

const FIXED_CHARACTERS: usize = 20;

/// The fields of `file`, or what keeps it from having any.
pub(super) fn open(file: &[u8], expected: &Fields) -> Result<Fields, Difference> {
    let Some(text) = base85_of(file) else {
        let start = excerpt::text(file.iter().copied().take(MAGIC.len()));
        return Err(differs("header", "file-magic", MAGIC, start));
    };
    let ours = base85::encode(&expected.bytes());
    if let Some(clause) = in_every_group(ours.as_bytes(), &text) {
        return Err(differs("base85", clause, groups(ours.as_bytes()), groups(&text)));
    }
    let bytes = base85::decode(&text).map_err(|error| {
        differs("base85", clause_broken(error.kind()), groups(ours.as_bytes()), groups(&text))
    })?;
    Fields::read(&bytes).ok_or_else(|| in_header_bytes(&expected.bytes(), &bytes))
}

/// A wrong field spoils a group or two of the header. If the groups keep their characters in another
/// order, or their pattern in other characters, and most of them are spoiled, Base85 is to blame.
fn in_every_group(ours: &[u8], theirs: &[u8]) -> Option<&'static str> {
    // The first groups hold the length, the pad and the index, which leave a writer no choice.
    let [ours, theirs] = [ours.get(..FIXED_CHARACTERS)?, theirs.get(..FIXED_CHARACTERS)?];
    let pairs = || ours.chunks(5).zip(theirs.chunks(5));
    let sorted = |group: &[u8]| sorted(group.iter().copied());
    let spoiled = pairs().filter(|(one, other)| one != other).count();
    let is_reordered = pairs().all(|(one, other)| sorted(one) == sorted(other));
    match spoiled {
        1.. if is_reordered => Some("base85-group"),
        3.. if is_renaming(ours, theirs) => Some("base85-alphabet"),
        _ => None,
    }
}

/// The rule of Base85 that is broken, if the bytes show that no earlier stage is to blame.
pub(super) fn base85_clause(expected: &Fields, theirs: &Fields) -> Option<&'static str> {
    if has_a_filled_group(expected, theirs) {
        return Some("base85-tail");
    }
    let (ours, their_bytes) = (expected.bytes(), theirs.bytes());
    let sorted = |group: &[u8]| sorted(group.iter().copied());
    let header_groups = || ours.chunks(4).zip(their_bytes.chunks(4)).take(HEADER_SIZE / 4);
    if header_groups().filter(|(one, other)| one != other).count() > 2
        && header_groups().all(|(one, other)| sorted(one) == sorted(other))
    {
        return Some("base85-group");
    }
    // Any change to the bytes of a group all but surely changes its last character.
    let changed = changed_characters(expected, theirs)?;
    let [ours, theirs] = [&ours, &their_bytes].map(|bytes| base85::encode(bytes).into_bytes());
    let mut groups = ours.chunks_exact(5).zip(theirs.chunks_exact(5));
    (changed > 10 || groups.any(|(one, other)| one != other && one[4] == other[4]))
        .then_some("base85-alphabet")
}

/// Whether their bytes are the expected ones, with the last group filled up to four.
pub(super) fn has_a_filled_group(expected: &Fields, theirs: &Fields) -> bool {
    theirs.size() == expected.size().next_multiple_of(4)
        && theirs.bytes().starts_with(&expected.bytes())
}

/// How many characters differ, if their text is ours with some characters always put for others.
pub(super) fn changed_characters(expected: &Fields, theirs: &Fields) -> Option<usize> {
    let [ours, theirs] =
        [expected, theirs].map(|fields| base85::encode(&fields.bytes()).into_bytes());
    is_renaming(&ours, &theirs)
        .then(|| ours.iter().zip(&theirs).filter(|(one, other)| one != other).count())
}

pub(super) fn in_base85(clause: &'static str, expected: &Fields, theirs: &Fields) -> Difference {
    let [expected, actual] =
        [expected, theirs].map(|fields| groups(base85::encode(&fields.bytes()).as_bytes()));
    differs("base85", clause, expected, actual)
}

pub(super) fn groups(text: &[u8]) -> String {
    text.chunks(5).map(|group| excerpt::text(group.iter().copied())).collect::<Vec<_>>().join(" ")
}
