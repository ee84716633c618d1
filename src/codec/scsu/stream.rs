//! The decoding of one stream, a token at a time, as the format describes it.
//!
//! This is the slow, plain form of `decode_fast`, and the two must agree. Unless the conversion is
//! being traced, it hands the common tokens to `decode_fast`.

use super::kernel::{Buffer, Kernel};
use super::token::{self, Token};
use super::window::{Mode, State};
use super::{Dialect, Error, decode_fast};
use crate::codec::show;
use crate::codec::trace::{Observer, Step};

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

/// What a decoder keeps from one stream to the next.
#[derive(Debug, Clone, Copy, Default)]
pub struct Settings {
    pub dialect: Dialect,
    pub on_error: OnError,
    pub padding: Padding,
    pub kernel: Kernel,
}

/// Takes decoded text.
pub trait Sink: FnMut(&str) {}

impl<F: FnMut(&str)> Sink for F {}

#[derive(Debug, Clone)]
pub struct Stream {
    pub settings: Settings,
    pub replaced: u64,
    state: State,
    /// Where the next token begins.
    offset: u64,
    /// The first `held` bytes are the start of a token whose end has not come.
    partial: [u8; 3],
    held: usize,
    /// A high surrogate that waits for its partner, and where it began.
    high: Option<(u16, u64)>,
    failure: Option<Error>,
}

impl Stream {
    #[inline]
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            replaced: 0,
            state: State::INITIAL,
            offset: 0,
            partial: [0; 3],
            held: 0,
            high: None,
            failure: None,
        }
    }

    pub fn push(
        &mut self,
        mut bytes: &[u8],
        sink: &mut impl Sink,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.check()?;
        let Settings { kernel, dialect, .. } = self.settings;
        let mut buffer = Buffer::new();
        while !bytes.is_empty() {
            if !observer.is_watching() && self.held == 0 && self.high.is_none() {
                let (read, text) =
                    decode_fast::run(kernel, &mut self.state, dialect, bytes, &mut buffer);
                sink(text.as_str());
                self.offset += read as u64;
                bytes = &bytes[read..];
            }
            while let Some(&byte) = bytes.split_off_first() {
                self.partial[self.held] = byte;
                self.held += 1;
                if self.held == self.token_length() {
                    self.step(Some(Token::parse(self.partial(), self.state.mode)), sink, observer)?;
                    break;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn end(&mut self, sink: &mut impl Sink, observer: &mut impl Observer) -> Result<(), Error> {
        self.check()?;
        match (self.settings.padding, self.partial()) {
            (_, []) => {}
            (Padding::SqlServer, [0x01 | 0x10]) => {
                observer.record(|| self.row("padding", "").under("padded"))
            }
            _ => self.step(None, sink, observer)?,
        }
        self.drop_high(sink)
    }

    #[inline]
    fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    #[inline]
    fn partial(&self) -> &[u8] {
        &self.partial[..self.held]
    }

    fn token_length(&self) -> usize {
        token::length(self.partial[0], self.state.mode, self.settings.dialect)
    }

    /// Carries out the token in `partial`; `None` is one that was cut off.
    fn step(
        &mut self,
        token: Option<Token>,
        sink: &mut impl Sink,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let (before, joining, mut written) = (self.state, self.high.is_some(), String::new());
        let result = self.apply(token, &mut |text: &str| {
            sink(text);
            if observer.is_watching() {
                written.push_str(text);
            }
        });
        observer.record(|| {
            let (meaning, clause) = match token {
                Some(token) => token.describe(&before),
                None => ("cut off".to_owned(), "cut-off"),
            };
            let pairing = match &result {
                Err(Error::LoneSurrogate { .. }) => Some("lone-surrogate"),
                Ok(()) if joining && self.high.is_none() => Some("surrogates"),
                _ => None,
            };
            let line_end = written.ends_with('\n').then_some(match self.settings.dialect {
                Dialect::Standard => "no-reset",
                Dialect::Lines => "lines-reset",
            });
            let further = token.map(|token| token.further_clauses(&before)).unwrap_or_default();
            let clauses = pairing.into_iter().chain([clause]).chain(further).chain(line_end);
            let mut text = show::characters(&written);
            if self.high.is_some_and(|(_, offset)| offset == self.offset) {
                text.push_str("(high surrogate)");
            }
            clauses.fold(self.row(&meaning, &text), Step::under)
        });
        self.offset += std::mem::take(&mut self.held) as u64;
        result
    }

    fn row(&self, meaning: &str, text: &str) -> Step {
        Step::new("scsu")
            .field("offset", self.offset)
            .field("bytes", show::hex(self.partial()))
            .field("meaning", meaning)
            .field("text", text)
            .field("state after", self.state)
    }

    fn apply(&mut self, token: Option<Token>, sink: &mut impl Sink) -> Result<(), Error> {
        let offset = self.offset;
        let Some(token) = token else {
            let expected = self.token_length();
            return self.bad_token(Error::CutOff { offset, found: self.held, expected }, sink);
        };
        match token {
            Token::Direct(byte) => self.write(byte.into(), sink)?,
            Token::Windowed(byte) => self.write(self.state.active_window().code(byte), sink)?,
            Token::Quote(slot, byte) => self.write(self.state.quoted(slot, byte), sink)?,
            Token::Unit(unit) | Token::QuotedUnit(unit) => self.write(unit.into(), sink)?,
            Token::EnterUnicode => self.state.mode = Mode::Unicode,
            Token::Select(slot) => self.state.select(slot),
            Token::Define(slot, window) | Token::DefineExtended(slot, window) => {
                self.state.define(slot, window);
            }
            Token::ReservedByte(found) => {
                self.bad_token(Error::ReservedByte { offset, found }, sink)?;
            }
            Token::ReservedOffset(found) => {
                self.bad_token(Error::ReservedOffset { offset, found }, sink)?;
            }
        }
        Ok(())
    }

    /// Writes a code point. The halves of a pair may come by any route, with tags between them.
    fn write(&mut self, mut code: u32, sink: &mut impl Sink) -> Result<(), Error> {
        if let (Some((high, _)), 0xDC00..=0xDFFF) = (self.high, code) {
            code = decode_fast::join_surrogates(high.into(), code);
            self.high = None;
        }
        self.drop_high(sink)?;
        match char::from_u32(code) {
            Some(character) => {
                sink(character.encode_utf8(&mut [0; 4]));
                if character == '\n' && self.settings.dialect == Dialect::Lines {
                    self.state = State::INITIAL;
                }
            }
            None if code < 0xDC00 => self.high = Some((code as u16, self.offset)),
            None => {
                self.bad(Error::LoneSurrogate { offset: self.offset, found: code as u16 }, sink)?
            }
        }
        Ok(())
    }

    fn drop_high(&mut self, sink: &mut impl Sink) -> Result<(), Error> {
        match self.high.take() {
            Some((found, offset)) => self.bad(Error::LoneSurrogate { offset, found }, sink),
            None => Ok(()),
        }
    }

    /// A damaged token is the likelier cause than the surrogate before it, so it is the error.
    fn bad_token(&mut self, error: Error, sink: &mut impl Sink) -> Result<(), Error> {
        self.bad(error, sink)?;
        self.drop_high(sink)
    }

    fn bad(&mut self, error: Error, sink: &mut impl Sink) -> Result<(), Error> {
        match self.settings.on_error {
            OnError::Stop => Err(self.failure.insert(error).clone()),
            OnError::Replace => {
                self.replaced += 1;
                sink("\u{FFFD}");
                Ok(())
            }
        }
    }
}
