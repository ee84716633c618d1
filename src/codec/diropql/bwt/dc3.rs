//! The DC3 or skew algorithm (Annex D), which sorts suffixes in linear time.
//!
//! The suffixes that start at a position not divisible by 3, the sample, are sorted first, by a
//! recursion on a text two thirds as long. Their ranks then sort the rest and merge the two.

use super::SORTING;
use crate::codec::diropql::error::{Error, zeros};
use crate::codec::diropql::excerpt;
use crate::codec::trace::{Observer, Step};

/// Where each suffix of `text` starts, in sorted order. A suffix sorts before any that it starts.
pub(crate) fn suffix_array(text: &[u8], observer: &mut impl Observer) -> Result<Vec<u32>, Error> {
    sort_suffixes(text, 256, observer)
}

/// Up to `most` numbers. Sorting takes many times the text's size, so memory may well run out.
fn list(most: usize, numbers: impl Iterator<Item = u32>) -> Result<Vec<u32>, Error> {
    let mut list = Vec::new();
    list.try_reserve_exact(most).map_err(|_| Error::OutOfMemory { purpose: SORTING })?;
    list.extend(numbers);
    Ok(list)
}

/// Every letter of `text` is below `letters`.
fn sort_suffixes<L: Copy + Into<u32>>(
    text: &[L],
    letters: usize,
    observer: &mut impl Observer,
) -> Result<Vec<u32>, Error> {
    let length = text.len() as u32;
    if length < 2 {
        return Ok((0..length).collect());
    }
    // Letters count from 1, so that the end of the text sorts first.
    let letter = |at: u32| text.get(at as usize).map_or(0, |&letter| letter.into() + 1);
    let layout = Layout::new(length);
    let sample = sort_sample(layout, letter, letters + 1, observer)?;

    let mut ranks = zeros::<u32>(sample.len(), SORTING)?;
    for (rank, &start) in (1..).zip(&sample) {
        ranks[layout.slot(start)] = rank;
    }
    let rank = |at: u32| if at < length { ranks[layout.slot(at)] } else { 0 };

    let ones = sample.iter().filter(|&&start| start % 3 == 1);
    let by_second_letter = list(layout.ones as usize, ones.map(|start| start - 1))?;
    let rest = counting_sort(by_second_letter, letter, letters + 1)?;

    let goes_first = |sampled: u32, other: u32| {
        if sampled % 3 == 1 {
            (letter(sampled), rank(sampled + 1)) < (letter(other), rank(other + 1))
        } else {
            let key = |at| (letter(at), letter(at + 1), rank(at + 2));
            key(sampled) < key(other)
        }
    };
    let mut sorted = list(text.len(), std::iter::empty())?;
    let mut sample = sample.into_iter().filter(|&start| start < length).peekable();
    for other in rest {
        while let Some(sampled) = sample.next_if(|&sampled| goes_first(sampled, other)) {
            sorted.push(sampled);
        }
        sorted.push(other);
    }
    sorted.extend(sample);
    observer.record(|| {
        Step::new("dc3")
            .field("length", length)
            .field("sorted suffixes", excerpt::list(&sorted))
            .under("dc3")
    });
    Ok(sorted)
}

/// The order of the sample in the shorter text: positions 1, 4, 7, ... and then 2, 5, 8, ...
///
/// The first part may take in the position just past the end. Its last triple then always runs
/// off the text, so no comparison carries on from one part into the other.
#[derive(Clone, Copy)]
struct Layout {
    ones: u32,
    twos: u32,
}

impl Layout {
    fn new(length: u32) -> Self {
        Self { ones: length.div_ceil(3), twos: length / 3 }
    }

    fn slot(self, start: u32) -> usize {
        (start / 3 + if start % 3 == 1 { 0 } else { self.ones }) as usize
    }

    fn start(self, slot: u32) -> u32 {
        if slot < self.ones { slot * 3 + 1 } else { (slot - self.ones) * 3 + 2 }
    }
}

fn sort_sample(
    layout: Layout,
    letter: impl Fn(u32) -> u32,
    keys: usize,
    observer: &mut impl Observer,
) -> Result<Vec<u32>, Error> {
    let size = layout.ones + layout.twos;
    let mut sample = list(size as usize, (0..size).map(|slot| layout.start(slot)))?;
    for place in [2, 1, 0] {
        sample = counting_sort(sample, |start| letter(start + place), keys)?;
    }

    let mut names = zeros::<u32>(sample.len(), SORTING)?;
    let (mut distinct, mut previous) = (0, None);
    for &start in &sample {
        let triple = Some([letter(start), letter(start + 1), letter(start + 2)]);
        distinct += u32::from(triple != previous);
        previous = triple;
        names[layout.slot(start)] = distinct - 1;
    }
    let is_sorted = distinct as usize == sample.len();
    observer.record(|| {
        Step::new("dc3")
            .field("triples", sample.len())
            .field("their ranks", excerpt::list(&names))
            .field("recurses", if is_sorted { "no" } else { "yes" })
            .under("dc3")
    });
    if is_sorted {
        return Ok(sample);
    }
    drop(sample);
    let mut sorted = sort_suffixes(&names, distinct as usize, observer)?;
    sorted.iter_mut().for_each(|slot| *slot = layout.start(*slot));
    Ok(sorted)
}

/// A stable sort by a key below `keys`.
fn counting_sort(
    items: Vec<u32>,
    key: impl Fn(u32) -> u32,
    keys: usize,
) -> Result<Vec<u32>, Error> {
    let mut next = zeros::<u32>(keys, SORTING)?;
    for &item in &items {
        next[key(item) as usize] += 1;
    }
    let mut total = 0;
    for slot in &mut next {
        total += std::mem::replace(slot, total);
    }
    let mut sorted = zeros(items.len(), SORTING)?;
    for item in items {
        let slot = &mut next[key(item) as usize];
        sorted[*slot as usize] = item;
        *slot += 1;
    }
    Ok(sorted)
}
