//! The DC3 or skew algorithm (Annex D), which sorts suffixes in linear time.
//!
//! The suffixes that start at a position not divisible by 3, the sample, are sorted first, by a
//! recursion on a text two thirds as long. Their ranks then sort the rest and merge the two.

/// Where each suffix of `text` starts, in sorted order. A suffix sorts before any that it starts.
pub(crate) fn suffix_array(text: &[u8]) -> Vec<u32> {
    sort_suffixes(text, 256)
}

/// Every letter of `text` is below `letters`.
fn sort_suffixes<L: Copy + Into<u32>>(text: &[L], letters: usize) -> Vec<u32> {
    let length = text.len() as u32;
    if length < 2 {
        return (0..length).collect();
    }
    // Letters count from 1, so that the end of the text sorts first.
    let letter = |at: u32| text.get(at as usize).map_or(0, |&letter| letter.into() + 1);
    let layout = Layout::new(length);
    let sample = sort_sample(layout, letter, letters + 1);

    let mut ranks = vec![0; sample.len()];
    for (rank, &start) in (1..).zip(&sample) {
        ranks[layout.slot(start)] = rank;
    }
    let rank = |at: u32| if at < length { ranks[layout.slot(at)] } else { 0 };

    let by_second_letter: Vec<u32> =
        sample.iter().filter(|&&start| start % 3 == 1).map(|start| start - 1).collect();
    let rest = counting_sort(by_second_letter, letter, letters + 1);

    let goes_first = |sampled: u32, other: u32| {
        if sampled % 3 == 1 {
            (letter(sampled), rank(sampled + 1)) < (letter(other), rank(other + 1))
        } else {
            let key = |at| (letter(at), letter(at + 1), rank(at + 2));
            key(sampled) < key(other)
        }
    };
    let mut sorted = Vec::with_capacity(text.len());
    let mut sample = sample.into_iter().filter(|&start| start < length).peekable();
    for other in rest {
        while let Some(sampled) = sample.next_if(|&sampled| goes_first(sampled, other)) {
            sorted.push(sampled);
        }
        sorted.push(other);
    }
    sorted.extend(sample);
    sorted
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

fn sort_sample(layout: Layout, letter: impl Fn(u32) -> u32, keys: usize) -> Vec<u32> {
    let mut sample: Vec<u32> =
        (0..layout.ones + layout.twos).map(|slot| layout.start(slot)).collect();
    for place in [2, 1, 0] {
        sample = counting_sort(sample, |start| letter(start + place), keys);
    }

    let mut names = vec![0_u32; sample.len()];
    let (mut distinct, mut previous) = (0, None);
    for &start in &sample {
        let triple = Some([letter(start), letter(start + 1), letter(start + 2)]);
        distinct += u32::from(triple != previous);
        previous = triple;
        names[layout.slot(start)] = distinct - 1;
    }
    if distinct as usize == sample.len() {
        return sample;
    }
    drop(sample);
    sort_suffixes(&names, distinct as usize).into_iter().map(|slot| layout.start(slot)).collect()
}

/// A stable sort by a key below `keys`.
fn counting_sort(items: Vec<u32>, key: impl Fn(u32) -> u32, keys: usize) -> Vec<u32> {
    let mut next = vec![0_u32; keys];
    for &item in &items {
        next[key(item) as usize] += 1;
    }
    let mut total = 0;
    for slot in &mut next {
        total += std::mem::replace(slot, total);
    }
    let mut sorted = vec![0; items.len()];
    for item in items {
        let slot = &mut next[key(item) as usize];
        sorted[*slot as usize] = item;
        *slot += 1;
    }
    sorted
}
