//! Keyword dictionaries (6.4.1), and the search for a match in one (Table 18).

use std::array;
use std::cmp::Reverse;
use std::num::NonZeroU8;
use std::ops::Range;

use super::Charset;

/// How an entry is written in a match: bits 0 to 3 of the match options, in order of preference.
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

    fn apply(self, entry: &[u16], charset: Charset) -> Box<[u16]> {
        let mut variant = Box::<[u16]>::from(entry);
        match self {
            Self::Exact => {}
            Self::Upper => charset.convert_case(&mut variant, Charset::upper),
            Self::Lower | Self::Capitalized => charset.convert_case(&mut variant, Charset::lower),
        }
        if let (Self::Capitalized, Some(first)) = (self, variant.first_mut()) {
            *first = charset.upper(*first);
        }
        variant
    }
}

/// A reference to a dictionary entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Match {
    pub entry: u32,
    pub case: Case,
    pub prefixed: bool,
    /// How many of the entry's characters, if not all.
    pub partial: Option<NonZeroU8>,
    pub suffixed: bool,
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

    #[inline]
    pub fn min_partial(&self) -> usize {
        self.threshold + 2
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Dictionary {
    pub charset: Charset,
    pub rules: Rules,
    /// A variant is an entry in one case. It is empty for a lost entry, and for a case that is not allowed.
    variants: Vec<[Box<[u16]>; 4]>,
    /// Every variant that can match, in the order of its text.
    sorted: Vec<(u32, Case)>,
    openings: Openings,
}

impl Dictionary {
    /// `entries` has at least one, and an empty one is lost.
    pub fn new(charset: Charset, rules: Rules, entries: &[&[u16]]) -> Self {
        let variant = |entry: &[u16], case| match rules.allows(case) {
            true => case.apply(entry, charset),
            false => Box::default(),
        };
        let variants: Vec<_> =
            entries.iter().map(|entry| Case::ALL.map(|case| variant(entry, case))).collect();
        let text = |&(entry, case): &(u32, Case)| &*variants[entry as usize][case as usize];
        let shortest = rules.threshold.max(1);
        let mut sorted: Vec<_> = (0..entries.len() as u32)
            .flat_map(|entry| Case::ALL.map(|case| (entry, case)))
            .filter(|variant| text(variant).len() >= shortest)
            .collect();
        sorted.sort_by_key(text);
        let openings = Openings::new(shortest, sorted.iter().map(text));
        Self { charset, rules, variants, sorted, openings }
    }

    #[inline]
    pub fn last_entry(&self) -> usize {
        self.variants.len() - 1
    }

    #[inline]
    pub fn variant(&self, entry: u32, case: Case) -> &[u16] {
        &self.variants[entry as usize][case as usize]
    }

    /// The match at the start of `input`, and how many characters it stands for.
    #[inline]
    pub fn find(&self, input: &[u16]) -> Option<(Match, usize)> {
        let prefix = affix_length(self.rules.prefix.as_deref(), input);
        let rest = &input[prefix..];
        let (mut found, length) = self.longest(rest, self.openings.matching(rest)?)?;
        let suffix = affix_length(self.rules.suffix.as_deref(), &rest[length..]);
        (found.prefixed, found.suffixed) = (prefix > 0, suffix > 0);
        Some((found, prefix + length + suffix))
    }

    /// Step 3: narrows the sorted variants, one character at a time, to those that agree.
    fn longest(&self, input: &[u16], opening_alike: Range<usize>) -> Option<(Match, usize)> {
        let best = |variants: &[(u32, Case)], partial| {
            let &(entry, case) =
                variants.iter().max_by_key(|&&(entry, case)| (entry, Reverse(case)))?;
            Some(Match { entry, case, prefixed: false, partial, suffixed: false })
        };
        let mut whole = None;
        let (mut longer, mut length) = (&self.sorted[opening_alike], self.openings.length - 1);
        for &value in &input[length..] {
            let next = |&(entry, case): &(u32, Case)| self.variant(entry, case)[length];
            let agreeing = &longer[longer.partition_point(|variant| next(variant) < value)..];
            let agreeing = &agreeing[..agreeing.partition_point(|variant| next(variant) == value)];
            if agreeing.is_empty() {
                break;
            }
            length += 1;
            let ends = |&(entry, case): &(u32, Case)| self.variant(entry, case).len() == length;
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

/// How each sorted variant starts, which spares most positions the search and shortens the rest.
#[derive(Debug, Clone)]
struct Openings {
    /// No match is shorter.
    length: usize,
    keys: Vec<u64>,
    /// A Bloom filter of the keys.
    filter: Box<[u64; 512]>,
}

impl Openings {
    fn new<'a>(shortest: usize, variants: impl Iterator<Item = &'a [u16]>) -> Self {
        let length = shortest.min(4);
        let keys: Vec<_> = variants.map(|variant| Self::key(variant, length)).collect();
        let mut filter = Box::new([0; 512]);
        for hash in keys.iter().copied().map(Self::hash) {
            filter[hash / 64] |= 1 << (hash % 64);
        }
        Self { length, keys, filter }
    }

    /// The positions of the variants that start as `input` does, unless there clearly is none.
    #[inline]
    fn matching(&self, input: &[u16]) -> Option<Range<usize>> {
        let key = Self::key(input, self.length);
        let hash = Self::hash(key);
        (self.filter[hash / 64] >> (hash % 64) & 1 != 0 && input.len() >= self.length).then(|| {
            self.keys.partition_point(|&other| other < key)
                ..self.keys.partition_point(|&other| other <= key)
        })
    }

    /// The first `length` values, as a number that sorts as they do.
    #[inline]
    fn key(text: &[u16], length: usize) -> u64 {
        let padded = || array::from_fn(|at| text.get(at).copied().unwrap_or(0));
        let four: [u16; 4] = text.first_chunk().copied().unwrap_or_else(padded);
        four.into_iter().fold(0, |high, low| high << 16 | u64::from(low)) >> (64 - 16 * length)
    }

    #[inline]
    fn hash(key: u64) -> usize {
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 49) as usize
    }
}
