//! The hurried conversion loop.

use super::Bug::*;
use super::Hurried;
use super::read::{Section, Table, number};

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
            true if self.has(TextAsLatin1) => job.input.iter().copied().map(u32::from).collect(),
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
        self.trim(&mut words);
        let mut output = Vec::new();
        for mut rest in words.chunks(self.either(MatchesCutAtBufferEnd, 4096, usize::MAX)) {
            while let Some(&first) = rest.first() {
                if rest.len() == 1 && self.has(LastWordOfInputLost) {
                    break;
                }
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
        if self.has(OutputBufferOverwritten) {
            output.drain(..output.len().saturating_sub(1) / 2048 * 2048);
        }
        if output.len() > 4096 && self.has(LastBufferNotFlushed) {
            output.truncate(output.len() / 4096 * 4096);
        }
        if job.encodes {
            return Some(output);
        }
        let units: Vec<u16> = output.chunks(2).map(|unit| number(unit) as u16).collect();
        String::from_utf16(&units).ok().map(String::into_bytes)
    }

    /// Drops the input that is lost before any lookup.
    fn trim(&self, words: &mut Vec<u32>) {
        if self.has(ControlCharactersDropped) {
            words.retain(|word| !matches!(word, 1..=8 | 11 | 12 | 14..=31));
        }
        if self.has(LastLineFeedTrimmed) {
            words.pop_if(|word| *word == 10);
        }
        if self.has(SpacesDropped) {
            words.retain(|&word| word != 32);
        }
        if self.has(NulEndsInput)
            && let Some(end) = words.iter().position(|&word| word == 0)
        {
            words.truncate(end);
        }
        if self.has(CarriageReturnsTrimmed) {
            let is_kept = |&at: &usize| !words[at..].starts_with(&[13, 10]);
            *words = (0..words.len()).filter(is_kept).map(|at| words[at]).collect();
        }
        if self.has(WordLostEvery1024) {
            *words =
                words.chunks(1024).flat_map(|buffer| buffer.iter().take(1023)).copied().collect();
        }
        if self.has(WordRepeatedEvery4096) {
            *words = words
                .chunks(4096)
                .flat_map(|buffer| buffer.iter().chain(buffer.get(4095)))
                .copied()
                .collect();
        }
        words.truncate(self.either(OnlyFirst1024WordsRead, 1024, usize::MAX));
    }

    /// Writes a code, or a character as UTF-16.
    fn put(&self, job: &Job<'_>, word: u32, code_bytes: usize, output: &mut Vec<u8>) -> Option<()> {
        let word = self.either(ResultsCutTo16Bits, word & 0xFFFF, word);
        if job.encodes {
            let bytes = &word.to_be_bytes()[4 - code_bytes..];
            if number(bytes) != word && !self.has(WideCodeCutToFit) {
                return job.unmapped(word).map(|escape| output.extend(escape));
            }
            output.extend(bytes);
            Some(())
        } else if (0xD800..0xE000).contains(&word) && self.has(SurrogatesInResultRefused) {
            None
        } else if let Ok(unit) = u16::try_from(word) {
            output.extend(unit.to_be_bytes());
            Some(())
        } else {
            let mut units = [0; 2];
            char::from_u32(word)?.encode_utf16(&mut units);
            units[0] += self.either(AstralResultKeepsPlane, 0x40, 0);
            units[1] &= self.either(AstralResultLosesABit, !0x200, !0);
            output.extend(units.into_iter().flat_map(u16::to_be_bytes));
            Some(())
        }
    }

    /// The size of a local code, and the lookup.
    pub fn open<'a>(&'a self, job: &Job<'a>) -> Option<(usize, Lookup<'a>)> {
        let encodes = job.encodes;
        if self.has(NameNeedsNul) && !job.file.get(16..48)?.contains(&0)
            || self.has(NameMustBeAscii) && !job.file.get(16..48)?.is_ascii()
        {
            return None;
        }
        if self.has_magic(job.file, "YUDIT-UMAP  1.0") {
            let mut tables = self.tables(job.file)?;
            let wide = tables[0].bounds[1] > 0;
            tables.swap(0, usize::from(self.has(TablesExchanged)));
            let [decode, encode] = tables;
            let look_up = move |words: &[u32]| {
                let cell = match encodes {
                    _ if words[0] < 128 && self.has(AsciiBypassesUmap) => words[0],
                    true if self.has(EncodeTableComputed) => self.search(&decode, words[0]),
                    false if self.has(DecodeTableComputed) => self.search(&encode, words[0]),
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
        if self.has(OtherDirectionEndsChain) {
            let is_own = |section: &Section| section.encodes == encodes;
            chain = chain
                .into_iter()
                .skip_while(|section| !is_own(section))
                .take_while(is_own)
                .collect();
        }
        chain.retain(|section| {
            section.encodes == encodes || encodes && self.has(EncoderTakesEverySection)
        });
        chain.drain(..self.either(LastSectionOnly, chain.len().saturating_sub(1), 0));
        chain.truncate(self.either(FirstSectionOnly, 1, usize::MAX));
        chain.truncate(self.either(ChainOfTwoSectionsAtMost, 2, usize::MAX));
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

    /// The highest word whose cell is `cell`, or 0.
    fn search(&self, table: &Table<'_>, cell: u32) -> u32 {
        let mut words = table.bounds[0] as u32 * 256..=table.bounds[1].min(255) as u32 * 256 + 255;
        words.rfind(|&word| self.cell(table, word) == Some(cell)).unwrap_or(0)
    }
}
