//! Keyword processing (6.4): the bits of a match, and the passes that make and expand matches.

use std::num::NonZeroU8;

use super::Error;
use super::bits::{BitReader, Bits, width_of};
use super::dictionary::{Case, Dictionary, Match};
use super::steps::under_each;
use super::token::Token;
use crate::codec::trace::{Observer, Step};

/// The width of a partial length in its short form.
const SHORT_LENGTH: u32 = 3;

impl Dictionary {
    /// Replaces each match, from left to right.
    pub fn encode(&self, input: &[u16], observer: &mut impl Observer) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(input.len());
        let mut at = 0;
        while let Some(&value) = input.get(at) {
            let (token, length) = match self.find(&input[at..]) {
                Some((found, length)) => {
                    observer.record(|| self.step(at, found, "keywords-choice"));
                    (Token::Keyword(found), length)
                }
                None => (Token::Character(value), 1),
            };
            tokens.push(token);
            at += length;
        }
        tokens
    }

    /// Table 19, for a match that [`Self::find`] or [`Self::read`] gave.
    #[inline]
    pub fn expand(&self, found: Match, output: &mut Vec<u16>, observer: &mut impl Observer) {
        observer.record(|| self.step(output.len(), found, "keywords-expansion"));
        for part in self.parts(found) {
            output.extend_from_slice(part);
        }
    }

    /// Table 17.
    pub fn bits(&self, found: Match) -> Bits {
        let mut bits = match found.case {
            Case::Exact => Bits::default(),
            Case::Lower => Bits::new(0b0u8, 1),
            Case::Upper => Bits::new(0b10u8, 2),
            Case::Capitalized => Bits::new(0b11u8, 2),
        };
        bits.push(found.entry, width_of(self.last_entry()));
        if self.rules.prefix.is_some() {
            bits.push(found.prefixed, 1);
        }
        if self.rules.max_partial.is_some() {
            bits.push(found.partial.is_some(), 1);
        }
        if let Some(length) = found.partial {
            let excess = (usize::from(length.get()) - self.rules.min_partial()) as u64;
            let is_long = excess >> SHORT_LENGTH != 0;
            bits.push(is_long, 1);
            bits.push(excess, if is_long { self.long_length() } else { SHORT_LENGTH });
        }
        if self.rules.suffix.is_some() {
            bits.push(found.suffixed, 1);
        }
        bits
    }

    /// The inverse of [`Self::bits`].
    #[inline]
    pub fn read(&self, data: &mut BitReader<'_>) -> Result<Match, Error> {
        let bit = data.position();
        let (window, mut used) = (data.peek(), 0);
        let mut take = |width: u32| {
            used += width;
            (window << (used - width)).unbounded_shr(64 - width) as usize
        };
        let case = if self.rules.allows(Case::Exact) {
            Case::Exact
        } else if take(1) == 0 {
            Case::Lower
        } else {
            [Case::Upper, Case::Capitalized][take(1)]
        };
        let last = self.last_entry();
        let entry = take(width_of(last)) as u32;
        let prefixed = self.rules.prefix.is_some() && take(1) == 1;
        let partial = (self.rules.max_partial.is_some() && take(1) == 1).then(|| {
            let width = if take(1) == 1 { self.long_length() } else { SHORT_LENGTH };
            self.rules.min_partial() + take(width)
        });
        let suffixed = self.rules.suffix.is_some() && take(1) == 1;
        data.skip(used, "a keyword match")?;

        if !self.rules.allows(case) {
            return Err(Error::DisabledCase { bit, found: case.name() });
        }
        if entry as usize > last {
            return Err(Error::UnknownKeyword { bit, entry, last: last as u32 });
        }
        let length = self.variant(entry, case).len();
        if length == 0 {
            return Err(Error::LostKeyword { bit, entry });
        }
        let most = (length - 1).min(self.rules.max_partial.unwrap_or(0));
        if let Some(found) = partial.filter(|&found| found > most) {
            return Err(Error::PartialTooLong { bit, found, most });
        }
        let partial = partial.and_then(|length| NonZeroU8::new(length as u8));
        Ok(Match { entry, case, prefixed, partial, suffixed })
    }

    /// The width of a partial length in its long form.
    fn long_length(&self) -> u32 {
        width_of(self.rules.max_partial.map_or(0, |most| most - self.rules.min_partial()))
    }

    /// The prefix, the word and the suffix that a match stands for.
    #[inline]
    pub fn parts(&self, found: Match) -> [&[u16]; 3] {
        let word = self.variant(found.entry, found.case);
        [
            self.rules.prefix.as_deref().filter(|_| found.prefixed).unwrap_or_default(),
            found.partial.map_or(word, |length| &word[..length.get().into()]),
            self.rules.suffix.as_deref().filter(|_| found.suffixed).unwrap_or_default(),
        ]
    }

    fn step(&self, at: usize, found: Match, clause: &'static str) -> Step {
        let [prefix, word, suffix] = self.parts(found);
        let clauses = [
            (clause, true),
            ("keywords-fields", true),
            ("keywords-case", found.case != Case::Exact),
            ("keywords-prefix", found.prefixed),
            ("keywords-partial", found.partial.is_some()),
            ("keywords-suffix", found.suffixed),
        ];
        under_each(Step::new("keywords"), clauses)
            .field("at", at)
            .field("text", self.charset.quote(&[prefix, word, suffix].concat()))
            .field("entry", found.entry)
            .field("case", found.case.name())
            .field("prefix", prefix.len())
            .field(
                "length",
                format_args!("{} of {}", word.len(), self.variant(found.entry, found.case).len()),
            )
            .field("suffix", suffix.len())
            .field("bits", self.bits(found))
    }
}
