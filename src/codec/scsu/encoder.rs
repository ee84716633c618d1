//! The incremental encoder: it holds back as much text as its strategy looks ahead.

use super::greedy::{self, Greedy};
use super::reason::{self, Reason};
use super::route::Route;
use super::window::State;
use super::{Dialect, Error, search};
use crate::codec::trace::{Observer, Unobserved};

/// Text is taken in blocks of this size, so that memory does not grow with the input.
const BLOCK: usize = 32 * 1024;
const SIGNATURE: char = '\u{FEFF}';

/// How hard the encoder tries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Decides each character from the next few.
    #[default]
    Fast,
    /// Searches among many states: a little smaller and far slower, still in linear time.
    Best,
}

/// An incremental encoder.
///
/// Text may be split anywhere: the bytes are the same. They lag behind the text until
/// [`finish`](Self::finish).
#[derive(Debug, Clone, Default)]
pub struct Encoder {
    dialect: Dialect,
    effort: Effort,
    state: State,
    greedy: Greedy,
    /// Text that waits until more of what follows it is known.
    pending: String,
    started: bool,
    /// How many bytes of UTF-8 have been encoded.
    offset: u64,
    units_taken: u64,
    /// A high surrogate that ended the last piece of UTF-16.
    high: Option<u16>,
}

/// Whether more text can follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    More,
    None,
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    /// Sets how hard it tries.
    #[must_use]
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Runs on this kernel, so that each can be checked on one machine.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn kernel(mut self, kernel: super::kernel::Kernel) -> Self {
        self.greedy.kernel = kernel;
        self
    }

    /// Uses no vector instructions, so that they can be checked.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn portable(self) -> Self {
        self.kernel(super::kernel::Kernel::Portable)
    }

    /// Encodes the next text.
    pub fn push(&mut self, text: &str, bytes: &mut Vec<u8>) {
        self.push_observed(text, bytes, &mut Unobserved);
    }

    /// As [`push`](Self::push), reporting each choice and the reason for it.
    pub(crate) fn push_observed(
        &mut self,
        text: &str,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) {
        match self.dialect {
            Dialect::Standard => self.push_more(text, bytes, observer),
            Dialect::Lines => {
                for line in text.split_inclusive('\n') {
                    if line.ends_with('\n') {
                        self.push_last(line, bytes, observer);
                    } else {
                        self.push_more(line, bytes, observer);
                    }
                }
            }
        }
    }

    /// Encodes the next UTF-16. A surrogate pair may be split between two such calls.
    pub fn push_utf16(&mut self, units: &[u16], bytes: &mut Vec<u8>) -> Result<(), Error> {
        let mut text = String::new();
        for block in units.chunks(BLOCK) {
            let held = self.high.take();
            self.high = block.last().copied().filter(|unit| (0xD800..0xDC00).contains(unit));
            let ready = &block[..block.len() - usize::from(self.high.is_some())];
            text.clear();
            let result =
                char::decode_utf16(held.iter().chain(ready).copied()).try_for_each(|next| {
                    let character = next.map_err(|error| self.lone(error.unpaired_surrogate()))?;
                    self.units_taken += character.len_utf16() as u64;
                    text.push(character);
                    Ok(())
                });
            self.push(&text, bytes);
            result?;
        }
        Ok(())
    }

    /// Writes what was held back and returns to the start of a stream. It fails only if UTF-16
    /// ended in a high surrogate.
    pub fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.finish_observed(bytes, &mut Unobserved)
    }

    /// As [`finish`](Self::finish), reporting each choice and the reason for it.
    pub(crate) fn finish_observed(
        &mut self,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.push_last("", bytes, observer);
        let result = self.high.take().map_or(Ok(()), |high| Err(self.lone(high)));
        (self.units_taken, self.offset) = (0, 0);
        result
    }

    fn lone(&self, found: u16) -> Error {
        Error::LoneSurrogate { offset: 2 * self.units_taken, found }
    }

    fn push_more(&mut self, mut text: &str, bytes: &mut Vec<u8>, observer: &mut impl Observer) {
        while !text.is_empty() {
            let (block, rest) = text.split_at(text.floor_char_boundary(BLOCK));
            let mut pending = std::mem::take(&mut self.pending);
            pending.push_str(block);
            pending.drain(..self.encode(&pending, Sequel::More, bytes, observer));
            self.pending = pending;
            text = rest;
        }
    }

    /// Encodes the text after which all state is forgotten.
    pub(super) fn push_last(
        &mut self,
        text: &str,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) {
        if self.pending.is_empty() {
            self.encode(text, Sequel::None, bytes, observer);
        } else {
            self.push_more(text, bytes, observer);
            let pending = std::mem::take(&mut self.pending);
            self.encode(&pending, Sequel::None, bytes, observer);
        }
        (self.state, self.greedy.recency, self.started) = Default::default();
    }

    /// Encodes as much of `text` as can be decided, and returns how many bytes that is.
    fn encode(
        &mut self,
        text: &str,
        sequel: Sequel,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> usize {
        let mut done = 0;
        if !self.started && text.starts_with(SIGNATURE) {
            // Only this route leaves the state alone, so that a reader may strip it.
            observer.record(|| {
                reason::step(
                    self.offset,
                    SIGNATURE,
                    &self.state,
                    Route::QuoteUnits,
                    Reason::Signature,
                )
            });
            Route::QuoteUnits.write(SIGNATURE.into(), &mut self.state).append_to(bytes);
            done = SIGNATURE.len_utf8();
        }
        self.started |= !text.is_empty();
        let needed = match self.effort {
            Effort::Fast => greedy::SIGHT,
            Effort::Best => search::SIGHT,
        };
        let end = match sequel {
            Sequel::More => text.len().saturating_sub(needed),
            Sequel::None => text.len(),
        };
        while done < end {
            let (rest, offset) = (&text[done..], self.offset + done as u64);
            done += match self.effort {
                Effort::Fast if observer.is_watching() => self.greedy.encode_one(
                    &mut self.state,
                    self.dialect,
                    rest,
                    offset,
                    bytes,
                    observer,
                ),
                Effort::Fast => {
                    self.greedy.encode(&mut self.state, self.dialect, rest, end - done, bytes)
                }
                Effort::Best => search::encode_block(
                    &mut self.state,
                    self.dialect,
                    rest,
                    offset,
                    bytes,
                    observer,
                ),
            };
        }
        self.offset += done as u64;
        done
    }
}
