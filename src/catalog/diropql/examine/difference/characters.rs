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

/// The fields of `file`, or what keeps it from having any.
pub(super) fn open(file: &[u8], expected: &Fields) -> Result<Fields, Difference> {
    let Some(text) = base85_of(file) else {
        let start = excerpt::text(file.iter().copied().take(MAGIC.len()));
        return Err(differs("header", "file-magic", MAGIC, start));
    };
    let bytes = base85::decode(&text).map_err(|error| {
        let ours = base85::encode(&expected.bytes());
        differs("base85", clause_broken(error.kind()), groups(ours.as_bytes()), groups(&text))
    })?;
    Fields::read(&bytes).ok_or_else(|| in_header_bytes(&expected.bytes(), &bytes))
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
