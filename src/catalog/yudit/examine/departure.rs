//! Telling another program's own choices from corruption.
//!
//! The document does not say what to write for an unmapped word, or how to write a wide code as
//! bytes. So an output is followed lookup by lookup, with any such choice allowed. With the map
//! `a -> α`, the input `a-a` may give `α-α`, `α?α`, `α\x2dα` or `αα`, but not `αβα` or `α-`.

use std::collections::HashSet;

use super::conversion::Conversion;
use crate::codec::yudit::{Direction, Width};
use crate::pipeline::examiner::Departure;

/// What programs commonly write for input that they cannot convert.
const SUBSTITUTES: [char; 7] = ['\u{FFFD}', '?', '\x1A', ' ', '_', '*', '.'];
/// The most bytes in an escape such as `<U+0001F600>`.
const LONGEST_ESCAPE: usize = 14;

/// How far the input and the output have been explained.
#[derive(Clone, Copy, Default)]
struct Progress {
    word: usize,
    byte: usize,
    /// Words before this one belong to a key that failed, and may be given up with it.
    failed_until: usize,
    /// A choice that the output has made so far.
    choice: Option<Choice>,
}

/// A way in which an output may differ.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Choice {
    Unmapped,
    WideCode,
}

pub(super) fn find(conversion: &Conversion, output: &[u8]) -> Option<Departure> {
    let mut open = vec![Progress::default()];
    let mut seen = HashSet::new();
    while let Some(progress) = open.pop() {
        if (progress.word, progress.byte) == (conversion.words.len(), output.len()) {
            return progress.choice.map(|choice| choice.describe(conversion));
        }
        if progress.word < conversion.words.len()
            && seen.insert((progress.word, progress.byte, progress.failed_until))
        {
            let follower = Follower { conversion, rest: &output[progress.byte..], progress };
            open.extend(follower.next_steps().into_iter().rev());
        }
    }
    None
}

impl Choice {
    fn describe(self, conversion: &Conversion) -> Departure {
        let (clause, words) = match self {
            Self::Unmapped => {
                (conversion.unmapped_clause(), "it has its own way with input that the map lacks")
            }
            Self::WideCode => ("wide-codes", "it has its own way to write a code of several bytes"),
        };
        Departure { clause, words: words.to_owned() }
    }
}

struct Follower<'a> {
    conversion: &'a Conversion,
    /// The output that is not explained yet.
    rest: &'a [u8],
    progress: Progress,
}

impl Follower<'_> {
    /// Every way to explain one more lookup, the reference's own first.
    fn next_steps(&self) -> Vec<Progress> {
        let lookup = self.conversion.look_up(self.progress.word);
        let mut steps = Vec::new();
        if lookup.consumed > 0 {
            steps.extend(self.after_result(&lookup.result(), lookup.consumed));
        }
        if lookup.consumed == 0 || lookup.at < self.progress.failed_until {
            let reach = lookup.searches.first().map_or(0, |search| search.reach());
            let failed_until = match lookup.consumed {
                0 if reach > 0 => lookup.at + reach + 1,
                _ => self.progress.failed_until,
            };
            for size in self.stand_ins(self.conversion.words[lookup.at].into(), self.rest) {
                steps
                    .push(Progress { failed_until, ..self.after(1, size, Some(Choice::Unmapped)) });
            }
        }
        steps
    }

    fn after(&self, words: usize, bytes: usize, choice: Option<Choice>) -> Progress {
        let Progress { word, byte, failed_until, choice: before } = self.progress;
        Progress {
            word: word + words,
            byte: byte + bytes,
            failed_until,
            choice: before.max(choice),
        }
    }

    /// The ways in which the output can begin with `result`.
    fn after_result(&self, result: &[u64], consumed: usize) -> Vec<Progress> {
        let mut ends = vec![(0, None)];
        for &word in result {
            let further = |&(end, before): &(usize, Option<Choice>)| {
                let spellings = self.spellings(word, &self.rest[end..]).into_iter();
                spellings.map(move |(size, choice)| (end + size, before.max(choice)))
            };
            ends = ends.iter().flat_map(further).collect();
            ends.sort();
            ends.dedup_by_key(|(end, _)| *end);
        }
        ends.sort_by_key(|&(_, choice)| choice);
        ends.into_iter().map(|(end, choice)| self.after(consumed, end, choice)).collect()
    }

    /// The size of each start of `output` that can be the result `word`.
    fn spellings(&self, word: u64, output: &[u8]) -> Vec<(usize, Option<Choice>)> {
        let Some(ours) = self.conversion.written(word) else {
            let stand_ins = self.stand_ins(word, output).into_iter();
            return stand_ins.map(|size| (size, Some(Choice::Unmapped))).collect();
        };
        let mut sizes = Vec::from_iter(output.starts_with(&ours).then_some((ours.len(), None)));
        if self.conversion.direction == Direction::Encode && self.conversion.local > Width::Bits8 {
            let zeros = ours.iter().take_while(|&&byte| byte == 0).count().min(ours.len() - 1);
            let forms = [ours.iter().rev().copied().collect(), ours[zeros..].to_vec()];
            let others = sizes_among(forms, output).chain(escapes(word, output));
            sizes.extend(others.map(|size| (size, Some(Choice::WideCode))));
        }
        sizes
    }

    /// The size of each start of `output` that can stand for a word which has no conversion:
    /// nothing, the word itself, a substitute, or an escape with its number.
    fn stand_ins(&self, word: u64, output: &[u8]) -> Vec<usize> {
        let itself = u32::try_from(word).ok().and_then(char::from_u32);
        let forms = itself.into_iter().chain(SUBSTITUTES).flat_map(|character| {
            let as_byte = u8::try_from(character).ok().map(|byte| vec![byte]);
            let as_code = self.conversion.written(u32::from(character).into());
            [Some(character.to_string().into_bytes()), as_byte, as_code].into_iter().flatten()
        });
        let mut sizes: Vec<_> = sizes_among(forms, output).chain(escapes(word, output)).collect();
        sizes.push(0);
        sizes.dedup();
        sizes
    }
}

fn sizes_among(
    forms: impl IntoIterator<Item = Vec<u8>>,
    output: &[u8],
) -> impl Iterator<Item = usize> {
    forms.into_iter().filter(|form| output.starts_with(form)).map(|form| form.len())
}

/// The size of each start of `output` that is an escape for `word`, such as `\u20ac` or `&#8364;`.
fn escapes(word: u64, output: &[u8]) -> impl Iterator<Item = usize> {
    (2..=LONGEST_ESCAPE.min(output.len())).filter(move |&size| {
        let Ok(escape) = str::from_utf8(&output[..size]) else { return false };
        let number = escape.strip_prefix("0x").unwrap_or(escape);
        let number = number.trim_start_matches(|c| r"\%&#<[{(uUxX+".contains(c));
        let digits = number.trim_end_matches(|c| ";>]})".contains(c));
        number.len() < size
            && [16, 10].iter().any(|&radix| u64::from_str_radix(digits, radix) == Ok(word))
    })
}
