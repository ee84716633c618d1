//! The fast form of one lookup. The keys are stored as the bytes that the input would hold, and the
//! results as the bytes that the output needs, so that neither is converted during a lookup.

use std::ops::Range;

use super::rules::{Rules, Stop};
use super::section::Chain;
use super::trie::{Longest, Trie};
use super::{Entry, Section};

/// Whether more input may follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Open,
    Ended,
}

#[derive(Debug, Clone)]
pub(super) struct Matcher {
    pub rules: Rules,
    sections: Sections,
}

#[derive(Debug, Clone)]
enum Sections {
    /// The results are stretches of `outputs`.
    One { trie: Trie<Match<Result<Range<usize>, Stop>>>, outputs: Vec<u8> },
    /// The results are the terms of a sum.
    Chain(Vec<Trie<Match<u32>>>),
}

#[derive(Debug, Clone)]
struct Match<R> {
    consumed_bytes: usize,
    result: R,
}

impl Matcher {
    pub fn new(rules: Rules, chain: &Chain<'_>) -> Self {
        let sections = if let [(_, section)] = chain {
            let mut outputs = Vec::new();
            let trie = index(section, &rules, |entry| {
                let start = outputs.len();
                rules.write_result(entry.result(), &mut outputs).map(|()| start..outputs.len())
            });
            Sections::One { trie, outputs }
        } else {
            let term = |entry: &Entry| entry.result().first().copied().unwrap_or(0);
            Sections::Chain(chain.iter().map(|(_, section)| index(section, &rules, term)).collect())
        };
        Self { rules, sections }
    }

    /// The most bytes that one step writes.
    #[cfg(feature = "harness")]
    pub fn max_output(&self) -> usize {
        const LONGEST_ESCAPE: usize = r"\U10000000000".len();
        let Sections::One { trie, .. } = &self.sections else { return LONGEST_ESCAPE };
        let outputs = trie.values.iter().filter_map(|found| found.result.as_ref().ok());
        outputs.map(Range::len).fold(LONGEST_ESCAPE, usize::max)
    }

    /// Converts the start of `input` and says how many bytes that took, unless it takes more
    /// input to decide.
    #[inline]
    pub fn step(
        &self,
        input: &[u8],
        state: Input,
        output: &mut Vec<u8>,
    ) -> Result<Option<usize>, Stop> {
        match &self.sections {
            Sections::One { trie, outputs } => {
                let Some(found) = decided(trie.longest(input), state) else { return Ok(None) };
                if let Some(Match { consumed_bytes: size @ 1.., result }) = found {
                    output.extend_from_slice(&outputs[result.clone()?]);
                    return Ok(Some(*size));
                }
            }
            Sections::Chain(tries) => {
                let (mut size, mut sum) = (0, 0);
                for trie in tries {
                    match decided(trie.longest(&input[size..]), state) {
                        None => return Ok(None),
                        Some(None) => return self.unmapped(input, state, output),
                        Some(Some(found)) => {
                            size += found.consumed_bytes;
                            sum += u64::from(found.result);
                        }
                    }
                }
                if size > 0 {
                    return self.rules.write_word(sum, output).map(|()| Some(size));
                }
            }
        }
        self.unmapped(input, state, output)
    }

    fn unmapped(
        &self,
        input: &[u8],
        state: Input,
        output: &mut Vec<u8>,
    ) -> Result<Option<usize>, Stop> {
        if state == Input::Open && self.rules.read_word(input).is_none() {
            return Ok(None);
        }
        self.rules.write_unmapped(input, output).map(Some)
    }
}

#[inline(always)]
fn decided<T>(longest: Longest<'_, T>, state: Input) -> Option<Option<&T>> {
    match (longest, state) {
        (Longest::SoFar(_), Input::Open) => None,
        (Longest::SoFar(found) | Longest::Final(found), _) => Some(found),
    }
}

/// Big-endian words and UTF-8 both sort as the numbers do, so the spelled keys stay in order.
fn index<R>(
    section: &Section,
    rules: &Rules,
    mut result: impl FnMut(&Entry) -> R,
) -> Trie<Match<R>> {
    let (mut spelled, mut keys, mut matches) = (Vec::new(), Vec::new(), Vec::new());
    for equals in section.entries.chunk_by(|a, b| a.key() == b.key()) {
        let entry = &equals[0];
        let start = spelled.len();
        let mut spell = |words: &[u32]| {
            words.iter().try_for_each(|&word| rules.spell_word(word, &mut spelled))?;
            Some(spelled.len())
        };
        let (consumed, ahead) = entry.key().split_at(entry.consumed);
        if let (Some(middle), Some(end)) = (spell(consumed), spell(ahead)) {
            keys.push(start..end);
            matches.push(Match { consumed_bytes: middle - start, result: result(entry) });
        }
    }
    Trie::new(&keys.into_iter().map(|key| &spelled[key]).collect::<Vec<_>>(), matches)
}
