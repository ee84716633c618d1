//! Carries one item to its converter. An *item* is the whole input, or one line where each line is
//! converted by itself. On the way it is decoded from hex or checked as UTF-8, as needed, and cut
//! into pieces of the size that the converter takes.

use super::converter::{Content, Converter, Drain, Intake, Piece, Place, Remarks};
use super::error::RunError;
use super::framing::{Carrier, Framing};
use crate::input::{hex, text};

pub(super) struct Item {
    converter: Box<dyn Converter>,
    carrier: Carrier,
    max_input: u64,
    hex: hex::Reader,
    /// What the converter has not had yet.
    held: Vec<u8>,
    /// Where `held` begins in the item.
    offset: u64,
    pub remarks: Remarks,
}

impl Item {
    pub fn new(converter: Box<dyn Converter>, framing: &Framing) -> Self {
        Self {
            converter,
            carrier: framing.input,
            max_input: framing.max_input,
            hex: hex::Reader::default(),
            held: Vec::new(),
            offset: 0,
            remarks: Remarks::default(),
        }
    }

    /// Starts an item whose first byte lies at `offset` of the file.
    pub fn begin(&mut self, offset: u64) {
        self.hex = hex::Reader::default();
        self.held.clear();
        self.offset = offset;
    }

    pub fn feed(
        &mut self,
        bytes: &[u8],
        place: Place,
        output: &mut Vec<u8>,
        drain: Drain<'_>,
    ) -> Result<(), RunError> {
        let mut held = std::mem::take(&mut self.held);
        if self.carrier == Carrier::Hex {
            self.hex.push(bytes, &mut held)?;
            if place == Place::Last {
                self.hex.finish(&mut held)?;
            }
        } else if held.is_empty() {
            let used = self.deliver(bytes, place, output, drain)?;
            held.extend_from_slice(&bytes[used..]);
            self.held = held;
            return Ok(());
        } else {
            held.extend_from_slice(bytes);
        }
        held.drain(..self.deliver(&held, place, output, drain)?);
        self.held = held;
        Ok(())
    }

    /// Returns how many of the bytes the converter has taken.
    fn deliver(
        &mut self,
        bytes: &[u8],
        place: Place,
        output: &mut Vec<u8>,
        drain: Drain<'_>,
    ) -> Result<usize, RunError> {
        let size = match self.converter.intake() {
            Intake::Whole if bytes.len() as u64 > self.max_input => {
                return Err(super::files::too_large("the input", self.max_input));
            }
            Intake::Whole if place == Place::Within => return Ok(0),
            Intake::Whole => usize::MAX,
            Intake::Pieces(size) => size.max(4),
        };
        let ready = match place {
            Place::Within if self.carrier.is_unicode() => text::whole_characters(bytes),
            Place::Within | Place::Last => bytes.len(),
        };
        // All is checked first, so that no converter is left in the middle of a bad line.
        let content = match self.carrier.is_unicode() {
            true => Content::Text(text::utf8_from(&bytes[..ready], self.offset)?),
            false => Content::Bytes(&bytes[..ready]),
        };
        self.offset += ready as u64;
        let mut rest = content;
        loop {
            let (content, after) = rest.split(size);
            let more = after.is_some() || place == Place::Within;
            let piece = Piece { content, place: if more { Place::Within } else { Place::Last } };
            let result = self.converter.convert_draining(piece, output, &mut self.remarks, drain);
            result.and(drain(output))?;
            let Some(after) = after else { return Ok(ready) };
            rest = after;
        }
    }
}

impl Content<'_> {
    fn split(self, size: usize) -> (Self, Option<Self>) {
        match self {
            Self::Bytes(bytes) if bytes.len() > size => {
                (Self::Bytes(&bytes[..size]), Some(Self::Bytes(&bytes[size..])))
            }
            Self::Text(text) if text.len() > size => {
                let (first, rest) = text.split_at(text.floor_char_boundary(size));
                (Self::Text(first), Some(Self::Text(rest)))
            }
            whole => (whole, None),
        }
    }
}
