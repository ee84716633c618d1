//! The Burrows-Wheeler transform (Annex C).
//!
//! The sentinel is written as NUL. A message may hold NULs of its own: the sentinel sorts before
//! them, and the index tells it from them.
//!
//! ```
//! use textpress::codec::diropql::bwt;
//!
//! let transformed = bwt::encode(b"banana")?;
//! assert_eq!((&transformed.text[..], transformed.index), (&b"annb\0aa"[..], 4));
//! assert_eq!(bwt::decode(transformed)?, b"banana");
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

pub(crate) mod dc3;
pub(crate) mod inverse;
pub(crate) mod ranks;

use self::inverse::{Table, follow_many, follow_one};
use self::ranks::Ranks;
use super::error::{Error, check_length};
use super::excerpt;
use crate::codec::trace::{Observer, Step, Unobserved};

/// What the sentinel is written as.
pub(crate) const SENTINEL: u8 = 0;

const SORTING: &str = "sorting the rotations";

/// From this many rows the inverse leaves the fastest caches, and several chains beat one.
const MANY_ROWS: usize = 1 << 15;
/// The chains then start at the rows that are multiples of 2 to this power.
const SPACING: u32 = 10;

/// A transformed message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Transformed {
    /// The last letter of each sorted rotation, the sentinel among them.
    pub text: Vec<u8>,
    /// The row of the message itself, counted from 0, which is where `text` has the sentinel.
    pub index: u64,
}

/// Transforms `message`, in linear time. It must be shorter than 2 GiB.
///
/// A `Vec` that is handed over is reused for the result.
pub fn encode(message: impl Into<Vec<u8>>) -> Result<Transformed, Error> {
    encode_observed(message, &mut Unobserved)
}

/// As [`encode`], reporting the sorted rotations.
pub fn encode_observed(
    message: impl Into<Vec<u8>>,
    observer: &mut impl Observer,
) -> Result<Transformed, Error> {
    let message = message.into();
    check_length(message.len())?;
    #[cfg(feature = "libsais")]
    if !observer.is_watching() {
        return by_libsais(message);
    }
    let suffixes = dc3::suffix_array(&message, observer)?;
    let transformed = from_suffixes(&message, &suffixes, observer);
    observer.record(|| summary(&transformed));
    Ok(transformed)
}

/// Restores the message, in linear time, refusing a text that no message transforms to.
pub fn decode(transformed: Transformed) -> Result<Vec<u8>, Error> {
    decode_observed(transformed, &mut Unobserved)
}

/// As [`decode`], reporting each row visited.
pub fn decode_observed(
    transformed: Transformed,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    observer.record(|| summary(&transformed));
    let index = sentinel_row(&transformed)?;
    let text = transformed.text;
    if observer.is_watching() || text.len() < MANY_ROWS {
        return follow_one(&Table::new(text, index)?, observer);
    }
    match Ranks::new(&text, index) {
        Some(ranks) => {
            drop(text);
            follow_many(ranks, SPACING)
        }
        None => follow_many(Table::new(text, index)?, SPACING),
    }
}

pub(crate) fn sentinel_row(Transformed { text, index }: &Transformed) -> Result<usize, Error> {
    check_length(text.len().saturating_sub(1))?;
    match usize::try_from(*index).ok().and_then(|index| Some((index, *text.get(index)?))) {
        Some((index, SENTINEL)) => Ok(index),
        Some((index, found)) => Err(Error::WrongIndex { index, found }),
        None => Err(Error::IndexOutOfRange { found: *index, rows: text.len() }),
    }
}

fn summary(transformed: &Transformed) -> Step {
    Step::new("bwt")
        .field("text", excerpt::text(transformed.text.iter().copied()))
        .field("index", transformed.index)
        .under("bwt-index")
        .under("bwt-sentinel")
}

/// `suffixes` lists where each suffix starts, in sorted order, without the empty one.
pub(crate) fn from_suffixes(
    message: &[u8],
    suffixes: &[u32],
    observer: &mut impl Observer,
) -> Transformed {
    let mut transformed = Transformed { text: Vec::with_capacity(message.len() + 1), index: 0 };
    let starts = [message.len()].into_iter().chain(suffixes.iter().map(|&start| start as usize));
    for (row, start) in starts.enumerate() {
        let (before, after) = message.split_at(start);
        let last = before.last().copied().unwrap_or(SENTINEL);
        if start == 0 {
            transformed.index = row as u64;
        }
        transformed.text.push(last);
        observer.record(|| {
            let rotation = after.iter().chain(&[SENTINEL]).chain(before);
            Step::new("bwt")
                .field("row", row)
                .field("start", start)
                .field("rotation", excerpt::text(rotation.copied()))
                .field("last", excerpt::text([last]))
                .under("bwt-sort")
        });
    }
    transformed
}

#[cfg(feature = "libsais")]
fn by_libsais(mut text: Vec<u8>) -> Result<Transformed, Error> {
    let mut index = 0;
    if !text.is_empty() {
        let mut workspace = super::error::zeros::<i32>(text.len(), SORTING)?;
        index = libsais::BwtConstruction::replace_text(&mut text)
            .with_borrowed_temporary_array_buffer(&mut workspace)
            .single_threaded()
            .run()
            .map_err(|_| Error::OutOfMemory { purpose: SORTING })?
            .primary_index();
    }
    // libsais sorts as if the sentinel were there, but leaves it out of its result.
    text.reserve_exact(1);
    text.insert(index, SENTINEL);
    Ok(Transformed { text, index: index as u64 })
}
