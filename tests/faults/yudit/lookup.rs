//! The hurried lookup in the sections of an NtoN map.

use super::Bug::*;
use super::Hurried;
use super::read::{Entry, Section};

impl Hurried {
    pub fn chain(&self, chain: &[Section], words: &[u32]) -> Option<(usize, Vec<u32>)> {
        if chain.len() == 1 || self.has(SectionsAreAlternatives) {
            let entry = chain.iter().find_map(|section| self.longest(section, words))?;
            let consumed = self.either(LookAheadConsumed, entry.key.len(), entry.consumed);
            let consumed = consumed.max(self.either(
                LookAheadOfOneWordAtMost,
                entry.key.len().saturating_sub(1),
                0,
            ));
            let consumed =
                consumed + usize::from(consumed < entry.key.len() && self.has(LookAheadLosesAWord));
            let consumed = self.either(ConsumesOneWord, consumed.min(1), consumed);
            let mut result = entry.result.clone();
            if result.is_empty() && self.has(EmptyResultUnmapped) {
                return None;
            }
            if self.has(ResultReversed) {
                result.reverse();
            }
            if self.has(ResultRepeatsFirstWord)
                && let Some(&first) = result.first()
            {
                result.fill(first);
            }
            if self.has(ZeroEndsResult)
                && let Some(end) = result.iter().position(|&word| word == 0)
            {
                result.truncate(end);
            }
            result.drain(..self.either(LastResultWordOnly, result.len().saturating_sub(1), 0));
            if result.len() > 1 && self.has(LongResultLosesLastWord) {
                result.pop();
            }
            result.truncate(self.either(FirstResultWordOnly, 1, usize::MAX));
            result.truncate(self.either(ResultsOfFourWords, 4, usize::MAX));
            if result.is_empty() && self.has(EmptyResultWritesKey) {
                result.clone_from(&entry.key);
            }
            if result.is_empty() && !self.has(EmptyResultWritesNothing) {
                result.push(self.either(EmptyResultWritesQuestionMark, 63, 0));
            }
            if !entry.result.is_empty() && self.has(ZerosDroppedFromResult) {
                result.retain(|&word| word != 0);
            }
            if self.has(LookAheadWrittenToo) {
                result.extend(entry.key.iter().skip(entry.consumed));
            }
            let unmapped = result == [0] && self.has(ZeroResultUnmapped);
            return (!unmapped)
                .then_some((self.either(AlwaysAdvances, consumed.max(1), consumed), result));
        }
        let (mut consumed, mut sum, mut terms) = (0, 0_u32, Vec::new());
        let mut last_step = 0;
        for (place, section) in chain.iter().enumerate() {
            let section = self.either(ChainRepeatsFirstSection, &chain[0], section);
            let rest = words.get(self.either(ChainSectionsStartTogether, 0, consumed)..)?;
            let entry = match self.longest(section, rest) {
                _ if rest.is_empty() && self.has(ChainStopsAtEnd) => return None,
                None if consumed > 0 && self.has(PartialChainAccepted) => break,
                None if self.has(ChainSkipsFailedSection) => continue,
                entry => entry?,
            };
            if entry.result.is_empty() && self.has(ChainRefusesEmptyTerm) {
                return None;
            }
            last_step = self.either(ChainConsumesWholeKeys, entry.key.len(), entry.consumed);
            last_step = self.either(ChainStepsOneWord, 1, last_step);
            consumed += last_step;
            if entry.result.is_empty() && self.has(ChainEndsAtEmptyTerm) {
                break;
            }
            if place == 0 && self.has(SumSkipsFirstTerm) {
                continue;
            }
            let skipped = self.either(LastWordsSummed, entry.result.len().saturating_sub(1), 0);
            for &term in
                entry.result.iter().skip(skipped).take(self.either(AllWordsSummed, usize::MAX, 1))
            {
                sum = self.either(TermsJoinedByShift, sum << 8, sum);
                sum = self.either(TermsJoinedByOr, sum | term, sum.checked_add(term)?);
                sum = self.either(ChainKeepsLastTerm, term, sum);
                terms.push(term);
            }
        }
        let sum = self.either(SumWrapsAt16Bits, sum & 0xFFFF, sum);
        let sum = self.either(SumInAByte, sum & 0xFF, sum);
        let consumed = self.either(ChainConsumesLastMatchOnly, last_step, consumed);
        Some((consumed, self.either(ChainTermsConcatenated, terms, vec![sum])))
    }

    fn matches(&self, entry: &Entry, words: &[u32]) -> bool {
        let key = &entry.key[..];
        match key {
            [start @ .., _] if key.len() > 1 && self.has(LastKeyWordUnchecked) => {
                words.len() >= key.len() && words.starts_with(start)
            }
            [first, second, _, ..] if self.has(OnlyTwoKeyWordsCompared) => {
                words.len() >= key.len() && words.starts_with(&[*first, *second])
            }
            [_, _, ..] if key.len() == words.len() && self.has(KeyMustEndBeforeInput) => false,
            _ if self.has(CutOffKeyMatches) && !words.is_empty() && key.starts_with(words) => true,
            _ if self.has(LookAheadOptionalAtEnd) && key.get(..entry.consumed) == Some(words) => {
                true
            }
            _ if self.has(LookAheadNotCompared) => {
                words.starts_with(key.get(..entry.consumed).unwrap_or(key))
            }
            // Most keys differ at once, which is quicker to see than by a call to compare them.
            [first, ..] if words.first() != Some(first) => false,
            _ => words.starts_with(key),
        }
    }

    fn longest<'a>(&self, section: &'a Section, words: &[u32]) -> Option<&'a Entry> {
        let mask =
            self.either(InputCutToKeyWidth, u32::MAX >> (32 - 8 * section.key_bytes), u32::MAX);
        let mask = self.either(InputCutTo16Bits, mask & 0xFFFF, mask);
        let longest = section.entries.iter().map(|entry| entry.key.len()).max()?;
        let last_key = section.entries.last()?.key.len();
        let words: Vec<u32> = words
            .iter()
            .take(self.either(ShortKeyBuffer, 64, longest + 1))
            .take(self.either(LongestKeyTakenFromLastEntry, last_key, usize::MAX))
            .take(self.either(LookupSeesThreeWords, 3, usize::MAX))
            .map(|word| word & mask)
            .map(|word| {
                if (65..91).contains(&word) && self.has(KeysIgnoreCase) { word + 32 } else { word }
            })
            .collect();
        let words = words.split(|&word| word == 0 && self.has(ZeroEndsKey)).next()?;
        let entries = &section.entries;
        if self.has(MatchLostAtEnd)
            && entries
                .iter()
                .any(|entry| entry.key.len() > words.len() && entry.key.starts_with(words))
        {
            return None;
        }
        if self.has(NeighbourOnly) {
            let before = entries.iter().rfind(|entry| entry.key[..] <= *words)?;
            return entries
                .iter()
                .find(|entry| entry.key == before.key && words.starts_with(&entry.key));
        }
        let searched =
            entries.iter().take(self.either(EntryCountIsAByte, entries.len() & 255, usize::MAX));
        let mut best: Option<&Entry> = None;
        let signed = |words: &[u32]| words.first().map(|&word| word as i8);
        let stops_early = section.key_bytes == 1 && self.has(SearchComparesSignedBytes);
        let searched =
            searched.take_while(|entry| !stops_early || signed(&entry.key) <= signed(words));
        let rank = |entry: &Entry| match () {
            _ if self.has(MostConsumedWins) => entry.consumed,
            _ if self.has(LongestResultWins) => entry.result.len(),
            _ => entry.key.len(),
        };
        for entry in searched {
            if entry.key.first() == Some(&0) && self.has(KeysFromZeroSkipped) {
                continue;
            }
            if !self.matches(entry, words) {
                if best.is_some() && self.has(SearchEndsAtFirstMiss) {
                    break;
                }
                continue;
            }
            let better = match best {
                None => !(entry.key.is_empty() && self.has(EmptyKeyIgnored)),
                Some(best) if best.key.len() > 1 && self.has(MatchOfTwoWordsEndsSearch) => false,
                Some(_) if self.has(ShortestWins) => false,
                Some(best) if best.key.is_empty() && self.has(EmptyKeyEndsSearch) => false,
                Some(best) if self.has(GapEndsSearch) => rank(entry) == rank(best) + 1,
                Some(best) => {
                    rank(entry) > rank(best)
                        || (rank(entry) == rank(best) && self.has(LastEqualKeyWins))
                }
            };
            best = if better { Some(entry) } else { best };
        }
        let best = best?;
        if self.has(NeverBacksOff)
            && let Some(further) = words.get(..=best.key.len())
            && entries.iter().any(|entry| entry.key.starts_with(further))
        {
            return None;
        }
        if self.has(MiddleEqualKeyWins) {
            let equal: Vec<_> = entries.iter().filter(|entry| entry.key == best.key).collect();
            return Some(equal[equal.len() / 2]);
        }
        Some(best)
    }
}
