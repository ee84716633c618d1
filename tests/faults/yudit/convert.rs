//! The hurried lookup and conversion loop.

use super::Bug::*;
use super::Hurried;
use super::read::{Entry, Section, number};

/// How many words were consumed, and what they gave. Nothing consumed is no match.
pub type Lookup<'a> = Box<dyn Fn(&[u32]) -> Option<(usize, Vec<u32>)> + 'a>;

/// One case's work.
pub struct Job<'a> {
    pub file: &'a [u8],
    pub encodes: bool,
    pub passes: bool,
    pub input: &'a [u8],
}

impl Job<'_> {
    fn unmapped(&self, word: u32) -> Option<Vec<u8>> {
        self.passes.then(|| match word {
            _ if !self.encodes => vec![0, word as u8],
            0..0x100 => vec![word as u8],
            0x100..0x1_0000 => format!("\\u{word:04x}").into_bytes(),
            _ => format!("\\U{word:x}").into_bytes(),
        })
    }
}

impl Hurried {
    pub fn convert(&self, job: &Job<'_>) -> Option<Vec<u8>> {
        let (code_bytes, look_up) = self.open(job)?;
        let mut words: Vec<u32> = match job.encodes {
            true if self.has(TextAsUtf16) => {
                str::from_utf8(job.input).ok()?.encode_utf16().map(u32::from).collect()
            }
            true if self.has(CharactersCutAtBufferEnd) => {
                let text: String = job.input.chunks(16384).map(String::from_utf8_lossy).collect();
                text.chars().map(u32::from).collect()
            }
            true => str::from_utf8(job.input).ok()?.chars().map(u32::from).collect(),
            false => job.input.chunks_exact(code_bytes).map(number).collect(),
        };
        if !job.encodes && !job.input.len().is_multiple_of(code_bytes) {
            return None;
        }
        if self.has(LastLineFeedTrimmed) {
            words.pop_if(|word| *word == 10);
        }
        let mut output = Vec::new();
        for mut rest in words.chunks(self.either(MatchesCutAtBufferEnd, 4096, usize::MAX)) {
            while let Some(&first) = rest.first() {
                let (consumed, result) = look_up(rest)?;
                if consumed == 0 {
                    output.extend(job.unmapped(first)?);
                }
                for &word in result.iter().filter(|_| consumed > 0) {
                    self.put(job, word, code_bytes, &mut output)?;
                    if output.len().is_multiple_of(8192) && self.has(ResultsCutAtBufferEnd) {
                        break;
                    }
                }
                rest = rest.get(consumed.max(1)..).unwrap_or_default();
            }
        }
        if job.encodes {
            return Some(output);
        }
        let units: Vec<u16> = output.chunks(2).map(|unit| number(unit) as u16).collect();
        String::from_utf16(&units).ok().map(String::into_bytes)
    }

    /// Writes a code, or a character as UTF-16.
    fn put(&self, job: &Job<'_>, word: u32, code_bytes: usize, output: &mut Vec<u8>) -> Option<()> {
        let word = self.either(ResultsCutTo16Bits, word & 0xFFFF, word);
        if job.encodes {
            let bytes = &word.to_be_bytes()[4 - code_bytes..];
            if number(bytes) != word {
                return job.unmapped(word).map(|escape| output.extend(escape));
            }
            output.extend(bytes);
            Some(())
        } else if let Ok(unit) = u16::try_from(word) {
            output.extend(unit.to_be_bytes());
            Some(())
        } else {
            let mut units = [0; 2];
            char::from_u32(word)?.encode_utf16(&mut units);
            output.extend(units.into_iter().flat_map(u16::to_be_bytes));
            Some(())
        }
    }

    /// The size of a local code, and the lookup.
    pub fn open<'a>(&'a self, job: &Job<'a>) -> Option<(usize, Lookup<'a>)> {
        let encodes = job.encodes;
        if self.has_magic(job.file, "YUDIT-UMAP  1.0") {
            let mut tables = self.tables(job.file)?;
            let wide = tables[0].bounds[1] > 0;
            tables.swap(0, usize::from(self.has(TablesExchanged)));
            let [decode, encode] = tables;
            let look_up = move |words: &[u32]| {
                let cell = match encodes {
                    true if self.has(EncodeTableComputed) => (decode.bounds[0] as u32 * 256
                        ..=decode.bounds[1] as u32 * 256 + 255)
                        .rfind(|&code| self.cell(&decode, code) == Some(words[0]))
                        .unwrap_or(0),
                    true => self.cell(&encode, words[0])?,
                    false => self.cell(&decode, words[0])?,
                };
                Some((usize::from(cell != 0 || self.has(ZeroCellIsNul)), vec![cell]))
            };
            return Some((1 + usize::from(wide), Box::new(look_up)));
        }
        if !self.has_magic(job.file, "YUDIT-NtoN  1.0") && !self.has(AnyOtherMagicIsNtoN) {
            return None;
        }
        let mut chain = self.sections(job.file)?;
        chain.retain(|section| section.encodes == encodes);
        chain.truncate(self.either(FirstSectionOnly, 1, usize::MAX));
        if self.has(ChainReversed) {
            chain.reverse();
        }
        let code_bytes = chain
            .first()
            .map_or(1, |first| if encodes { first.result_bytes } else { first.key_bytes });
        Some((
            code_bytes,
            Box::new(move |words| Some(self.chain(&chain, words).unwrap_or_default())),
        ))
    }

    fn chain(&self, chain: &[Section], words: &[u32]) -> Option<(usize, Vec<u32>)> {
        if chain.len() == 1 || self.has(SectionsAreAlternatives) {
            let entry = chain.iter().find_map(|section| self.longest(section, words))?;
            let consumed = self.either(LookAheadConsumed, entry.key.len(), entry.consumed);
            let consumed = self.either(ConsumesOneWord, consumed.min(1), consumed);
            let mut result = entry.result.clone();
            if self.has(ResultReversed) {
                result.reverse();
            }
            if self.has(ZeroEndsResult)
                && let Some(end) = result.iter().position(|&word| word == 0)
            {
                result.truncate(end);
            }
            result.truncate(self.either(FirstResultWordOnly, 1, usize::MAX));
            if result.is_empty() && !self.has(EmptyResultWritesNothing) {
                result.push(0);
            }
            let unmapped = result == [0] && self.has(ZeroResultUnmapped);
            return (!unmapped)
                .then_some((self.either(AlwaysAdvances, consumed.max(1), consumed), result));
        }
        let (mut consumed, mut sum) = (0, 0_u32);
        for section in chain {
            let rest = words.get(consumed..)?;
            let entry = match self.longest(section, rest) {
                _ if rest.is_empty() && self.has(ChainStopsAtEnd) => return None,
                None if consumed > 0 && self.has(PartialChainAccepted) => break,
                entry => entry?,
            };
            consumed += self.either(ChainConsumesWholeKeys, entry.key.len(), entry.consumed);
            let skipped = self.either(LastWordsSummed, entry.result.len().saturating_sub(1), 0);
            for &term in
                entry.result.iter().skip(skipped).take(self.either(AllWordsSummed, usize::MAX, 1))
            {
                sum = self.either(TermsJoinedByOr, sum | term, sum.checked_add(term)?);
            }
        }
        Some((consumed, vec![self.either(SumWrapsAt16Bits, sum & 0xFFFF, sum)]))
    }

    fn longest<'a>(&self, section: &'a Section, words: &[u32]) -> Option<&'a Entry> {
        let mask =
            self.either(InputCutToKeyWidth, u32::MAX >> (32 - 8 * section.key_bytes), u32::MAX);
        let longest = section.entries.iter().map(|entry| entry.key.len()).max()?;
        let words: Vec<u32> = words
            .iter()
            .take(self.either(ShortKeyBuffer, 64, longest + 1))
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
        for entry in searched.filter(|entry| words.starts_with(&entry.key)) {
            let rank =
                |entry: &Entry| self.either(MostConsumedWins, entry.consumed, entry.key.len());
            let better = match best {
                None => !(entry.key.is_empty() && self.has(EmptyKeyIgnored)),
                Some(_) if self.has(ShortestWins) => false,
                Some(best) if self.has(GapEndsSearch) => rank(entry) == rank(best) + 1,
                Some(best) => {
                    rank(entry) > rank(best)
                        || (rank(entry) == rank(best) && self.has(LastEqualKeyWins))
                }
            };
            best = if better { Some(entry) } else { best };
        }
        best
    }
}
