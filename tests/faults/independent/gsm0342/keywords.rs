//! The English dictionary.

use super::Result;
use super::bits::{Reader, Writer};
use super::bugs::{Bug, Bugs};

/// An underscore stands for a space, and a question mark for an entry whose text is unknown.
const ENTRIES: &str = "\
    about afternoon again agenda agreed and_ appointment are_ arrange arrive attend available \
    away because before benefit business but_ call can't_ cancel commit company complete confirm \
    contact convenient could deliver demand department dinner discuss don't_ exist flight for_ \
    forward friday from_ going goodbye hardware have_ hear hello help home hotel how_ immediate \
    important information its_ later letter machine make_ manage meeting message mobile monday \
    morning need_ office other passed personal phone please possible post postpone price priority \
    product project quick receive reference regards remember return ring saturday send service \
    should since software soon speak still subject success sunday talk telephone thank that the_ \
    them_ there they_ think this thursday today tomorrow tonight total travel tuesday until_ ? ? \
    using want wednesday weekend welcome when_ where_ will would yesterday you_";
const PREFIX: u16 = b' ' as u16;
const THRESHOLD: usize = 4;
const PARTIAL_THRESHOLD: usize = THRESHOLD + 2;
const SHORT_LENGTH_WIDTH: u32 = 3;
const LONG_LENGTH_WIDTH: u32 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Lower,
    Upper,
    Capitalized,
}

#[derive(Clone, Copy)]
pub struct Match {
    id: usize,
    case: Case,
    pub prefix: bool,
    /// Without the prefix.
    pub length: usize,
}

pub struct Dictionary {
    /// Each entry in each `Case`.
    entries: Vec<[Vec<u16>; 3]>,
    /// For each ASCII value, the spellings that start with it.
    starts: Vec<Vec<(usize, Case)>>,
    id_width: u32,
    bugs: Bugs,
}

impl Dictionary {
    pub(super) fn english(bugs: Bugs) -> Self {
        let mut entries = Vec::new();
        let mut starts = vec![Vec::new(); 128];
        let business = bugs.pick(Bug::EntryMisspelt, "buisness", "business");
        let words = ENTRIES.replace("business", business);
        for (id, word) in words.split(' ').enumerate() {
            let word = word.replace('_', " ").replace('?', "");
            let spellings = [0, word.len(), 1].map(|capitals| {
                let spell = |(at, letter): (usize, u8)| {
                    u16::from(if at < capitals { letter.to_ascii_uppercase() } else { letter })
                };
                word.bytes().enumerate().map(spell).collect::<Vec<_>>()
            });
            for case in [Case::Lower, Case::Upper, Case::Capitalized] {
                if let Some(&first) = spellings[case as usize].first() {
                    starts[usize::from(first)].push((id, case));
                }
            }
            entries.push(spellings);
        }
        let highest = bugs.pick(Bug::IdWidthFromCount, entries.len(), entries.len() - 1);
        Self { entries, starts, id_width: highest.ilog2() + 1, bugs }
    }

    /// The best match at the start of the text.
    pub fn find(&self, text: &[u16]) -> Option<Match> {
        let prefix = text.first() == Some(&PREFIX);
        let text = &text[usize::from(prefix)..];
        let threshold = self.bugs.pick(Bug::ThresholdExclusive, THRESHOLD + 1, THRESHOLD);
        let (mut whole, mut partial) = (None::<Match>, None::<Match>);
        for &(id, case) in self.starts.get(usize::from(*text.first()?))? {
            let entry = &self.entries[id][case as usize];
            let length = entry.iter().zip(text).take_while(|(one, other)| one == other).count();
            let (best, least) = if length < entry.len() {
                (
                    &mut partial,
                    self.bugs.pick(Bug::PartialThresholdLow, THRESHOLD, PARTIAL_THRESHOLD),
                )
            } else {
                (&mut whole, threshold)
            };
            if length >= best.map_or(least, |best| best.length) {
                *best = Some(Match { id, case, prefix, length });
            }
        }
        partial.filter(|it| whole.is_none_or(|whole| it.length >= whole.length + 2)).or(whole)
    }

    /// The cases that the codes 10 and 11 stand for.
    fn long_cases(&self) -> [Case; 2] {
        let (upper, capitalized) = (Case::Upper, Case::Capitalized);
        self.bugs.pick(Bug::CaseCodesSwapped, [capitalized, upper], [upper, capitalized])
    }

    pub fn write(&self, found: &Match, data: &mut Writer) {
        match self.long_cases().iter().position(|&case| case == found.case) {
            Some(place) => data.put(0b10 | place, 2),
            None => data.put(0, 1),
        }
        let (id, prefix) = ((found.id, self.id_width), (found.prefix.into(), 1));
        for (value, width) in self.bugs.pick(Bug::PrefixBitEarly, [prefix, id], [id, prefix]) {
            data.put(value, width);
        }
        let is_partial = found.length < self.entries[found.id][0].len();
        data.put(is_partial.into(), 1);
        if is_partial {
            // No entry is long enough to need the long form.
            data.put(0, 1);
            data.put(found.length.wrapping_sub(PARTIAL_THRESHOLD), SHORT_LENGTH_WIDTH);
        }
    }

    /// Reads a match and appends what it stands for.
    pub fn expand(&self, data: &mut Reader, text: &mut Vec<u16>) -> Result<()> {
        let case = if data.bit()? { self.long_cases()[data.take(1)?] } else { Case::Lower };
        let entry = self.entries.get(data.take(self.id_width)?);
        let entry = entry.filter(|entry| !entry[0].is_empty()).ok_or("the keyword is unknown")?;
        if data.bit()? {
            text.push(PREFIX);
        }
        if !data.bit()? {
            text.extend(&entry[case as usize]);
            return Ok(());
        }
        let width = if data.bit()? { LONG_LENGTH_WIDTH } else { SHORT_LENGTH_WIDTH };
        let base = self.bugs.pick(Bug::PartialBaseShort, THRESHOLD, PARTIAL_THRESHOLD);
        let length = base + data.take(width)?;
        let spelling = &entry[self.bugs.pick(Bug::PartialLosesCase, Case::Lower, case) as usize];
        if length >= spelling.len() {
            return Err("a partial match is not shorter than its entry");
        }
        text.extend(&spelling[..length]);
        Ok(())
    }
}
