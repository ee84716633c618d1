//! The decoder, one token at a time. It is also the twin of `decode_fast`, which it calls on
//! whenever nobody is watching.

use super::kernel::Kernel;
use super::token::{self, Token};
use super::window::{Mode, State};
use super::{Dialect, Error, decode_fast};
use crate::codec::show;
use crate::codec::trace::{Observer, Step, Unobserved};

/// Input is decoded in blocks of this size, so that scratch space stays in the cache.
const BLOCK: usize = 8 * 1024;

/// What the decoder does with bad input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// Returns the error.
    #[default]
    Stop,
    /// Writes U+FFFD for the tag or unit at fault, leaves the state as it was, and goes on.
    Replace,
}

/// What may follow the last character of a stream without being part of it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Padding {
    /// Nothing may.
    #[default]
    None,
    /// One byte, 01 or 10, as SQL Server adds to give a value an odd length. The length is not
    /// checked. A last byte that completes a character or a tag is never taken for padding.
    ///
    /// ```
    /// use textpress::codec::scsu::{Decoder, Padding};
    ///
    /// let (mut decoder, mut text) = (Decoder::default().padding(Padding::SqlServer), String::new());
    /// decoder.push(&[0x41, 0x0F, 0x4E, 0x2D, 0x10], &mut text)?;
    /// decoder.finish(&mut text)?;
    /// assert_eq!(text, "A中");
    /// # Ok::<(), textpress::codec::scsu::Error>(())
    /// ```
    SqlServer,
}

/// An incremental decoder, which keeps [the contract](crate::codec#incremental-types) of such
/// types.
///
/// Each call appends whole characters only. After an error the text before it has been appended,
/// and every call returns that error again, up to and including [`finish`](Self::finish).
#[derive(Debug, Clone, Default)]
pub struct Decoder {
    dialect: Dialect,
    on_error: OnError,
    padding: Padding,
    kernel: Kernel,
    state: State,
    /// Where the next token begins.
    offset: u64,
    /// The start of a token whose end has not come.
    partial: Vec<u8>,
    /// A high surrogate that waits for its partner, and where it began.
    high: Option<(u16, u64)>,
    replaced: u64,
    /// Whether `replaced` counts for a stream that has been finished.
    is_finished: bool,
    failure: Option<Error>,
    scratch: Vec<u8>,
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    /// Sets what happens on bad input.
    #[must_use]
    pub fn on_error(mut self, on_error: OnError) -> Self {
        self.on_error = on_error;
        self
    }

    /// Sets what may follow the last character.
    #[must_use]
    pub fn padding(mut self, padding: Padding) -> Self {
        self.padding = padding;
        self
    }

    /// Runs on this kernel, so that each can be checked on one machine.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn kernel(mut self, kernel: super::kernel::Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// Uses no vector instructions, so that both forms can be checked on one machine.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn portable(self) -> Self {
        self.kernel(Kernel::Portable)
    }

    /// How many times U+FFFD has been written in place of bad input in this stream. After
    /// [`finish`](Self::finish) it is the count for the stream just ended, until the next one begins.
    pub fn replaced(&self) -> u64 {
        self.replaced
    }

    /// Decodes the next bytes.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) -> Result<(), Error> {
        self.push_observed(bytes, text, &mut Unobserved)
    }

    /// As [`push`](Self::push), reporting each character and tag.
    pub fn push_observed(
        &mut self,
        bytes: &[u8],
        text: &mut String,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.check()?;
        bytes.chunks(BLOCK).try_for_each(|block| {
            self.via_utf8(|this, utf8| this.push_utf8(block, utf8, observer), |s| text.push_str(s))
        })
    }

    /// As [`push`](Self::push), giving UTF-16.
    pub fn push_utf16(&mut self, bytes: &[u8], units: &mut Vec<u16>) -> Result<(), Error> {
        self.check()?;
        bytes.chunks(BLOCK).try_for_each(|block| {
            self.via_utf8(
                |this, utf8| this.push_utf8(block, utf8, &mut Unobserved),
                |text| units.extend(text.encode_utf16()),
            )
        })
    }

    /// Ends the stream, which must not stop inside a tag or a surrogate pair.
    pub fn finish(&mut self, text: &mut String) -> Result<(), Error> {
        self.via_utf8(|this, utf8| this.finish_utf8(utf8, &mut Unobserved), |s| text.push_str(s))
    }

    /// As [`finish`](Self::finish), giving UTF-16.
    pub fn finish_utf16(&mut self, units: &mut Vec<u16>) -> Result<(), Error> {
        self.via_utf8(
            |this, utf8| this.finish_utf8(utf8, &mut Unobserved),
            |text| units.extend(text.encode_utf16()),
        )
    }

    fn via_utf8(
        &mut self,
        decode: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<(), Error>,
        take: impl FnOnce(&str),
    ) -> Result<(), Error> {
        let mut utf8 = std::mem::take(&mut self.scratch);
        utf8.clear();
        let result = decode(self, &mut utf8);
        take(simdutf8::basic::from_utf8(&utf8).expect("only whole scalar values are written"));
        self.scratch = utf8;
        result
    }

    fn check(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.is_finished) {
            self.replaced = 0;
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn push_utf8(
        &mut self,
        mut bytes: &[u8],
        utf8: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.check()?;
        while !bytes.is_empty() {
            if !observer.is_watching() && self.partial.is_empty() && self.high.is_none() {
                let read =
                    decode_fast::run(self.kernel, &mut self.state, self.dialect, bytes, utf8);
                self.offset += read as u64;
                bytes = &bytes[read..];
            }
            let Some(&first) = self.partial.first().or(bytes.first()) else { break };
            let length = token::length(first, self.state.mode, self.dialect);
            let (taken, rest) = bytes.split_at(bytes.len().min(length - self.partial.len()));
            self.partial.extend_from_slice(taken);
            bytes = rest;
            if self.partial.len() == length {
                self.step(Some(Token::parse(&self.partial, self.state.mode)), utf8, observer)?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish_utf8(
        &mut self,
        utf8: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let result = self.end(utf8, observer);
        (self.state, self.offset, self.high, self.failure) = Default::default();
        self.partial.clear();
        self.is_finished = true;
        result
    }

    fn end(&mut self, utf8: &mut Vec<u8>, observer: &mut impl Observer) -> Result<(), Error> {
        self.check()?;
        if self.padding == Padding::SqlServer && matches!(self.partial[..], [0x01 | 0x10]) {
            observer.record(|| {
                Step::new("scsu")
                    .under("padded")
                    .field("offset", self.offset)
                    .field("bytes", show::hex(&self.partial))
                    .field("meaning", "padding")
                    .field("text", "")
                    .field("state after", self.state)
            });
        } else if !self.partial.is_empty() {
            self.step(None, utf8, observer)?;
        }
        self.drop_high(utf8)
    }

    /// Carries out the token in `partial`; `None` is one that was cut off.
    fn step(
        &mut self,
        token: Option<Token>,
        utf8: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let (before, written, joining) = (self.state, utf8.len(), self.high.is_some());
        let result = self.apply(token, utf8);
        observer.record(|| {
            let (meaning, clause) = match token {
                Some(token) => token.describe(&before),
                None => ("cut off".to_owned(), "cut-off"),
            };
            let mut text = show::characters(&String::from_utf8_lossy(&utf8[written..]));
            if self.high.is_some_and(|(_, offset)| offset == self.offset) {
                text.push_str("(high surrogate)");
            }
            let pairing = match &result {
                Err(Error::LoneSurrogate { .. }) => Some("lone-surrogate"),
                Ok(()) if joining && self.high.is_none() => Some("surrogates"),
                _ => None,
            };
            let line_end = utf8[written..].ends_with(b"\n").then_some(match self.dialect {
                Dialect::Standard => "no-reset",
                Dialect::Lines => "lines-reset",
            });
            let further = token.map(|token| token.further_clauses(&before)).unwrap_or_default();
            let clauses = pairing.into_iter().chain([clause]).chain(further).chain(line_end);
            clauses
                .fold(Step::new("scsu"), Step::under)
                .field("offset", self.offset)
                .field("bytes", show::hex(&self.partial))
                .field("meaning", meaning)
                .field("text", text)
                .field("state after", self.state)
        });
        self.offset += self.partial.len() as u64;
        self.partial.clear();
        result
    }

    fn apply(&mut self, token: Option<Token>, utf8: &mut Vec<u8>) -> Result<(), Error> {
        let offset = self.offset;
        let Some(token) = token else {
            let expected = token::length(self.partial[0], self.state.mode, self.dialect);
            return self
                .bad_token(Error::CutOff { offset, found: self.partial.len(), expected }, utf8);
        };
        match token {
            Token::Direct(byte) => self.write(byte.into(), utf8)?,
            Token::Windowed(byte) => self.write(self.state.active_window().code(byte), utf8)?,
            Token::Quote(slot, byte) => self.write(self.state.quoted(slot, byte), utf8)?,
            Token::Unit(unit) | Token::QuotedUnit(unit) => self.write(unit.into(), utf8)?,
            Token::EnterUnicode => self.state.mode = Mode::Unicode,
            Token::Select(slot) => self.state.select(slot),
            Token::Define(slot, window) | Token::DefineExtended(slot, window) => {
                self.state.define(slot, window);
            }
            Token::ReservedByte(found) => {
                self.bad_token(Error::ReservedByte { offset, found }, utf8)?;
            }
            Token::ReservedOffset(found) => {
                self.bad_token(Error::ReservedOffset { offset, found }, utf8)?;
            }
        }
        Ok(())
    }

    /// Writes a code point. The halves of a pair may come by any route, with tags between them.
    fn write(&mut self, mut code: u32, utf8: &mut Vec<u8>) -> Result<(), Error> {
        if let (Some((high, _)), 0xDC00..=0xDFFF) = (self.high, code) {
            code = decode_fast::join_surrogates(high.into(), code);
            self.high = None;
        }
        self.drop_high(utf8)?;
        match char::from_u32(code) {
            Some(character) => {
                utf8.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                if character == '\n' && self.dialect == Dialect::Lines {
                    self.state = State::default();
                }
            }
            None if code < 0xDC00 => self.high = Some((code as u16, self.offset)),
            None => {
                self.bad(Error::LoneSurrogate { offset: self.offset, found: code as u16 }, utf8)?
            }
        }
        Ok(())
    }

    fn drop_high(&mut self, utf8: &mut Vec<u8>) -> Result<(), Error> {
        match self.high.take() {
            Some((found, offset)) => self.bad(Error::LoneSurrogate { offset, found }, utf8),
            None => Ok(()),
        }
    }

    /// A damaged token is the likelier cause than the surrogate before it, so it is the error.
    fn bad_token(&mut self, error: Error, utf8: &mut Vec<u8>) -> Result<(), Error> {
        self.bad(error, utf8)?;
        self.drop_high(utf8)
    }

    fn bad(&mut self, error: Error, utf8: &mut Vec<u8>) -> Result<(), Error> {
        match self.on_error {
            OnError::Stop => Err(self.failure.insert(error).clone()),
            OnError::Replace => {
                self.replaced += 1;
                utf8.extend_from_slice("\u{FFFD}".as_bytes());
                Ok(())
            }
        }
    }
}
