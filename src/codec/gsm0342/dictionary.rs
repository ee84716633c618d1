//! Keyword dictionaries (6.4.1), and the search for a match in one (Table 18).

use std::cmp::Reverse;
use std::num::NonZeroU8;

use super::Charset;
use super::keywords::Match;

/// How an entry is spelled in a match: bits 0 to 3 of the match options, in order of preference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Case {
    Exact,
    Lower,
    Upper,
    Capitalized,
}

impl Case {
    pub const ALL: [Self; 4] = [Self::Exact, Self::Lower, Self::Upper, Self::Capitalized];

    pub fn name(self) -> &'static str {
        ["exact", "lower", "upper", "capitalized"][self as usize]
    }

    fn spell(self, entry: &[u16], charset: Charset) -> Box<[u16]> {
        let mut spelling = Box::<[u16]>::from(entry);
        match self {
            Self::Exact => {}
            Self::Upper => charset.convert_case(&mut spelling, Charset::upper),
            Self::Lower | Self::Capitalized => charset.convert_case(&mut spelling, Charset::lower),
        }
        if let (Self::Capitalized, Some(first)) = (self, spelling.first_mut()) {
            *first = charset.upper(*first);
        }
        spelling
    }
}

/// All of a dictionary but its entries. `None` stands for a match option that is off.
#[derive(Debug, Clone)]
pub(crate) struct Rules {
    /// Exact matching leaves no bits to signal a case with, so it comes alone.
    pub cases: Vec<Case>,
    pub prefix: Option<Vec<u16>>,
    pub suffix: Option<Vec<u16>>,
    pub threshold: usize,
    pub max_partial: Option<usize>,
}

impl Rules {
    #[inline]
    pub fn allows(&self, case: Case) -> bool {
        self.cases.contains(&case)
    }

    pub fn min_partial(&self) -> usize {
        self.threshold + 2
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Dictionary {
    pub charset: Charset,
    pub rules: Rules,
    /// Each entry in each case. Empty for a lost entry, and for a case that is not allowed.
    spellings: Vec<[Box<[u16]>; 4]>,
    /// Every spelling that can match, in the order of its text.
    sorted: Vec<(u32, Case)>,
    openings: Openings,
}

impl Dictionary {
    /// `entries` has at least one, and an empty one is lost.
    pub fn new(charset: Charset, rules: Rules, entries: &[&[u16]]) -> Self {
        let spell = |entry: &[u16], case| match rules.allows(case) {
            true => case.spell(entry, charset),
            false => Box::default(),
        };
        let spellings: Vec<_> =
            entries.iter().map(|entry| Case::ALL.map(|case| spell(entry, case))).collect();
        let text = |&(entry, case): &(u32, Case)| &*spellings[entry as usize][case as usize];
        let shortest = rules.threshold.max(1);
        let mut sorted: Vec<_> = (0..entries.len() as u32)
            .flat_map(|entry| Case::ALL.map(|case| (entry, case)))
            .filter(|spelling| text(spelling).len() >= shortest)
            .collect();
        sorted.sort_by_key(text);
        let openings = Openings::new(shortest, sorted.iter().map(text));
        Self { charset, rules, spellings, sorted, openings }
    }

    #[inline]
    pub fn last_entry(&self) -> usize {
        self.spellings.len() - 1
    }

    #[inline]
    pub fn spelling(&self, entry: u32, case: Case) -> &[u16] {
        &self.spellings[entry as usize][case as usize]
    }

    /// The match at the start of `input`, and how many characters it stands for.
    #[inline]
    pub fn find(&self, input: &[u16]) -> Option<(Match, usize)> {
        let prefix = affix_length(self.rules.prefix.as_deref(), input);
        let rest = &input[prefix..];
        if !self.openings.may_start(rest) {
            return None;
        }
        let (mut found, length) = self.longest(rest)?;
        let suffix = affix_length(self.rules.suffix.as_deref(), &rest[length..]);
        (found.prefixed, found.suffixed) = (prefix > 0, suffix > 0);
        Some((found, prefix + length + suffix))
    }

    /// Step 3: narrows the sorted spellings, one character at a time, to those that agree.
    fn longest(&self, input: &[u16]) -> Option<(Match, usize)> {
        let best = |spellings: &[(u32, Case)], partial| {
            let &(entry, case) =
                spellings.iter().max_by_key(|&&(entry, case)| (entry, Reverse(case)))?;
            Some(Match { entry, case, prefixed: false, partial, suffixed: false })
        };
        let mut whole = None;
        let (mut longer, mut length) = (&self.sorted[..], 0);
        for &value in input {
            let next = |&(entry, case): &(u32, Case)| self.spelling(entry, case)[length];
            let agreeing = &longer[longer.partition_point(|spelling| next(spelling) < value)..];
            let agreeing =
                &agreeing[..agreeing.partition_point(|spelling| next(spelling) == value)];
            if agreeing.is_empty() {
                break;
            }
            length += 1;
            let ends = |&(entry, case): &(u32, Case)| self.spelling(entry, case).len() == length;
            let (ended, rest) = agreeing.split_at(agreeing.iter().take_while(|s| ends(s)).count());
            whole = best(ended, None).map(|found| (found, length)).or(whole);
            longer = rest;
        }
        let needed = whole.map_or(self.rules.min_partial(), |(_, length)| length + 2);
        match self.rules.max_partial {
            Some(most) if length >= needed => {
                let length = length.min(most);
                best(longer, NonZeroU8::new(length as u8)).map(|found| (found, length))
            }
            _ => whole,
        }
    }
}

/// The length of `affix` if `input` starts with it, or else 0.
#[inline]
fn affix_length(affix: Option<&[u16]>, input: &[u16]) -> usize {
    match affix {
        Some([only]) => usize::from(input.first() == Some(only)),
        Some(affix) if input.starts_with(affix) => affix.len(),
        _ => 0,
    }
}

/// A Bloom filter of how spellings start, which spares most positions the search.
#[derive(Debug, Clone)]
struct Openings {
    length: usize,
    bits: Box<[u64; 512]>,
}

impl Openings {
    fn new<'a>(shortest: usize, spellings: impl Iterator<Item = &'a [u16]>) -> Self {
        let mut openings = Self { length: shortest.min(4), bits: Box::new([0; 512]) };
        for spelling in spellings {
            let hash = openings.hash(spelling);
            openings.bits[hash / 64] |= 1 << (hash % 64);
        }
        openings
    }

    #[inline]
    fn may_start(&self, input: &[u16]) -> bool {
        let hash = self.hash(input);
        self.bits[hash / 64] >> (hash % 64) & 1 != 0
    }

    #[inline]
    fn hash(&self, text: &[u16]) -> usize {
        let pack =
            |values: &[u16]| values.iter().rfold(0, |all, &next| all << 16 | u64::from(next));
        let packed = text.first_chunk::<4>().map_or_else(|| pack(text), |four| pack(four));
        let opening = packed & u64::MAX >> (64 - 16 * self.length);
        (opening.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 49) as usize
    }
}
