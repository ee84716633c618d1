//! Decompression (6.1.2), from the data's bits to the character set's values.

use super::bits::BitReader;
use super::groups::{BASE, UNFOLDED};
use super::mode::Mode;
use super::token::{KEYWORD, NEW_7_BIT, NEW_ROW, Token};
use super::{Charset, Error, ucs2};
use crate::codec::trace::{Observer, Unobserved};

/// Holds a message to `limit` characters. An encoder needs at most three symbols for one (a row,
/// a transition and itself), so an endless run of symbols that yield none is refused too.
#[inline]
pub(crate) fn within(limit: usize, characters: usize, symbols: usize) -> Result<(), Error> {
    match characters <= limit && symbols <= limit.saturating_mul(3) {
        true => Ok(()),
        false => Err(Error::MessageTooLong { limit }),
    }
}

impl Mode<'_> {
    /// Steps 4 to 10 of Table 10.
    #[inline]
    pub fn decompress(
        &self,
        data: BitReader<'_>,
        limit: usize,
        observer: &mut impl Observer,
    ) -> Result<Vec<u16>, Error> {
        let values = match observer.is_watching() {
            true => self.decode_in_turn(data, limit, observer)?,
            false => self.decode_at_once(data, limit)?,
        };
        Ok(match self.punctuator {
            Some(punctuator) => punctuator.decode(&values, observer),
            None => values,
        })
    }

    /// Takes each symbol through all the processors before it reads the next.
    fn decode_at_once(&self, mut data: BitReader<'_>, limit: usize) -> Result<Vec<u16>, Error> {
        let mut values = Vec::with_capacity(limit.min(data.remaining() as usize / 3 + 16));
        let mut coder = self.coder(&mut Unobserved);
        let (mut group, mut row, mut symbols) = (BASE, u16::from(self.row) << 8, 0);
        let mut unfold = self.groups.map_or(&UNFOLDED, |groups| groups.unfold(group));
        while data.remaining() > 0 {
            let symbol = coder.decode(&mut data, &mut Unobserved)?;
            if let Some(&low) = unfold.get(usize::from(symbol)) {
                values.push(row | u16::from(low));
            } else {
                match (self.token(symbol, &mut data)?, self.groups) {
                    (Token::Transition(symbol), Some(groups)) => {
                        group = groups.target(group, symbol);
                        unfold = groups.unfold(group);
                    }
                    (Token::Row(new), _) => row = u16::from(new) << 8,
                    (token, _) => self.expand(token, &mut values, &mut Unobserved),
                }
            }
            symbols += 1;
            within(limit, values.len(), symbols)?;
        }
        Ok(values)
    }

    /// Runs one processor after another, so that the steps of each stay together in a trace.
    fn decode_in_turn(
        &self,
        mut data: BitReader<'_>,
        limit: usize,
        observer: &mut impl Observer,
    ) -> Result<Vec<u16>, Error> {
        let mut coder = self.coder(observer);
        let (mut tokens, mut length) = (Vec::new(), 0);
        while data.remaining() > 0 {
            let symbol = coder.decode(&mut data, observer)?;
            let token = self.token(symbol, &mut data)?;
            tokens.push(token);
            length += self.length(token);
            within(limit, length, tokens.len())?;
        }
        Ok(self.values(tokens, observer))
    }

    /// The inverse of [`Self::tokens`].
    pub fn values(&self, mut tokens: Vec<Token>, observer: &mut impl Observer) -> Vec<u16> {
        if let Some(groups) = self.groups {
            tokens = groups.decode(tokens, observer);
        }
        if self.charset == Charset::Ucs2 {
            tokens = ucs2::decode(tokens, self.row, observer);
        }
        let mut values = Vec::with_capacity(tokens.len());
        for token in tokens {
            self.expand(token, &mut values, observer);
        }
        values
    }

    /// How many characters `token` stands for.
    pub fn length(&self, token: Token) -> usize {
        match (token, self.dictionary) {
            (Token::Character(_), _) => 1,
            (Token::Keyword(found), Some(dictionary)) => {
                dictionary.parts(found).iter().map(|part| part.len()).sum()
            }
            _ => 0,
        }
    }

    /// Reads the field that follows `symbol`, which is not an escape.
    #[inline(always)]
    pub fn token(&self, symbol: u16, data: &mut BitReader<'_>) -> Result<Token, Error> {
        Ok(match (symbol, self.dictionary) {
            (..NEW_7_BIT, _) => Token::Character(symbol),
            (KEYWORD, Some(dictionary)) => Token::Keyword(dictionary.read(data)?),
            (NEW_ROW, _) => Token::Row(data.read(u8::BITS, "a UCS2 row")? as u8),
            _ => Token::Transition(symbol),
        })
    }

    /// Appends the characters that `token` stands for.
    #[inline]
    fn expand(&self, token: Token, values: &mut Vec<u16>, observer: &mut impl Observer) {
        match (token, self.dictionary) {
            (Token::Character(value), _) => values.push(value),
            (Token::Keyword(found), Some(dictionary)) => dictionary.expand(found, values, observer),
            _ => {}
        }
    }
}
