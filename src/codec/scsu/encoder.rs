//! The incremental encoder: it holds back as much text as its strategy looks ahead.

use super::choice::Chooser;
use super::kernel::{Buffer, Kernel};
use super::reason::{self, Reason};
use super::route::Route;
use super::search::Budget;
use super::utf16::Utf16;
use super::{Dialect, Error, greedy, search};
use crate::codec::trace::{Observer, Unobserved};

/// Text is taken in blocks of this size, so that memory does not grow with the input.
const BLOCK: usize = if cfg!(fuzzing) { 512 } else { 32 * 1024 };
pub const SIGNATURE: &str = "\u{FEFF}";

/// How hard the encoder tries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Decides each character from the next few.
    #[default]
    Fast,
    /// Searches among many ways to write the text. The output is a little smaller, and takes
    /// far longer. The time still grows only in step with the text.
    Best,
}

/// An incremental encoder, which keeps [the contract](crate::codec#incremental-types) of such
/// types.
///
/// The bytes lag behind the text until [`finish`](Self::finish). The only error is a lone surrogate
/// in UTF-16. After it the encoder takes no more text, and returns that error again from each call
/// that can fail, up to and including `finish`.
#[derive(Debug, Clone)]
pub struct Encoder {
    effort: Effort,
    kernel: Kernel,
    chooser: Chooser,
    budget: Budget,
    /// Text that waits until more of what follows it is known.
    pending: String,
    /// Whether a character has been written since the state was last reset.
    started: bool,
    /// How many bytes of UTF-8 have been encoded.
    offset: u64,
    utf16: Utf16,
}

/// Whether more text can follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    More,
    None,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new(Dialect::default())
    }
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            effort: Effort::default(),
            kernel: Kernel::default(),
            chooser: Chooser::new(dialect),
            budget: Budget::FULL,
            pending: String::new(),
            started: false,
            offset: 0,
            utf16: Utf16::default(),
        }
    }

    /// Sets how hard it tries.
    #[must_use]
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Runs on this kernel, so that each can be checked on one machine.
    #[cfg(any(all(test, feature = "cli"), feature = "fuzzing"))]
    pub(crate) fn kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// Encodes the next text.
    pub fn push(&mut self, text: &str, bytes: &mut Vec<u8>) {
        self.push_observed(text, bytes, &mut Unobserved);
    }

    /// As [`push`](Self::push), reporting each choice and the reason for it.
    pub(crate) fn push_observed(
        &mut self,
        mut text: &str,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) {
        if !text.is_empty() {
            self.utf16.close();
        }
        if self.utf16.failure.is_some() {
            return;
        }
        while self.chooser.dialect == Dialect::Lines
            && let Some(end) = text.find('\n')
        {
            self.push_last(&text[..=end], bytes, observer);
            text = &text[end + 1..];
        }
        self.push_more(text, bytes, observer);
    }

    /// Encodes the next UTF-16. A surrogate pair may be split between two such calls.
    pub fn push_utf16(&mut self, units: &[u16], bytes: &mut Vec<u8>) -> Result<(), Error> {
        for block in units.chunks(BLOCK) {
            for &unit in block {
                if self.utf16.failure.is_some() {
                    break;
                }
                let character = self.utf16.take(unit);
                self.pending.extend(character);
                if character == Some('\n') && self.chooser.dialect == Dialect::Lines {
                    self.push_last("", bytes, &mut Unobserved);
                }
            }
            self.encode_pending(Sequel::More, bytes, &mut Unobserved);
        }
        self.utf16.failure.clone().map_or(Ok(()), Err)
    }

    /// Writes what was held back, and makes the encoder ready for a new stream. It fails only if
    /// UTF-16 held a lone surrogate, or ended in one.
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
        (self.offset, self.budget) = (0, Budget::FULL);
        self.utf16.close();
        std::mem::take(&mut self.utf16).failure.map_or(Ok(()), Err)
    }

    fn push_more(&mut self, mut text: &str, bytes: &mut Vec<u8>, observer: &mut impl Observer) {
        while !text.is_empty() {
            let (block, rest) = text.split_at(text.floor_char_boundary(BLOCK));
            self.pending.push_str(block);
            if self.pending.len() > self.sight() {
                self.encode_pending(Sequel::More, bytes, observer);
            }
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
            self.encode_pending(Sequel::None, bytes, observer);
        }
        self.chooser.reset();
        self.started = false;
    }

    fn encode_pending(
        &mut self,
        sequel: Sequel,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) {
        let mut pending = std::mem::take(&mut self.pending);
        pending.drain(..self.encode(&pending, sequel, bytes, observer));
        self.pending = pending;
    }

    /// How many bytes from the start of a character must be known before it is encoded.
    fn sight(&self) -> usize {
        match self.effort {
            Effort::Fast => greedy::SIGHT,
            Effort::Best => search::SIGHT,
        }
    }

    /// Encodes as much of `text` as can be decided, and returns how many bytes that is.
    fn encode(
        &mut self,
        text: &str,
        sequel: Sequel,
        bytes: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> usize {
        let end = match sequel {
            Sequel::More => text.len().saturating_sub(self.sight()),
            Sequel::None => text.len(),
        };
        let (chooser, mut buffer, mut done) = (&mut self.chooser, Buffer::new(), 0);
        if end > 0 && !std::mem::replace(&mut self.started, true) && text.starts_with(SIGNATURE) {
            // Only this route leaves the state alone, so that a reader may strip it.
            let route = Route::QuoteUnits;
            observer.record(|| {
                reason::step(self.offset, '\u{FEFF}', chooser.state(), route, Reason::Signature)
            });
            chooser.write(route, 0xFEFF).append_to(bytes);
            done = SIGNATURE.len();
        }
        while done < end {
            let (rest, offset) = (&text[done..], self.offset + done as u64);
            done += match self.effort {
                Effort::Fast if observer.is_watching() => {
                    greedy::step(chooser, rest, offset, bytes, observer)
                }
                Effort::Fast => {
                    let (read, encoded) =
                        greedy::run(self.kernel, chooser, rest, end - done, &mut buffer);
                    bytes.extend_from_slice(encoded.written());
                    read
                }
                Effort::Best => {
                    search::encode_block(chooser, &mut self.budget, rest, offset, bytes, observer)
                }
            };
        }
        self.offset += done as u64;
        done
    }
}
