//! Where a conversion's output goes: into hex or the text's encoding, and then to its writer.

use std::io::Write;

use super::converter::Place;
use super::error::RunError;
use super::framing::Carrier;
use crate::input::encoding::{self, Encoding};
use crate::input::{hex, text};

/// About how many bytes are framed, or gathered from lines, before they are written.
const BLOCK: usize = 128 * 1024;

/// Something to tell the user while the conversion goes on.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
pub(crate) enum Notice {
    Warning(String),
    /// A line that `--keep-going` passed over.
    FailedLine(RunError),
}

pub(super) struct Sink<'a> {
    pub carrier: Carrier,
    /// Present if the output is text in an encoding other than plain UTF-8.
    text: Option<encoding::Writer>,
    output: &'a mut dyn Write,
    notify: &'a mut dyn FnMut(Notice),
    framed: Vec<u8>,
}

impl<'a> Sink<'a> {
    pub fn new(
        carrier: Carrier,
        output: &'a mut dyn Write,
        notify: &'a mut dyn FnMut(Notice),
    ) -> Result<Self, RunError> {
        let text = carrier.written_as().map(encoding::Writer::new);
        let mut sink = Self { carrier, text, output, notify, framed: Vec::new() };
        if carrier.written_as() == Some(Encoding::MarkedUtf8) {
            sink.write_framed(&mut "\u{FEFF}".into())?;
        }
        Ok(sink)
    }

    pub fn notify(&mut self, notice: Notice) {
        (self.notify)(notice);
    }

    /// Appends a converter's output as it is to be written: in hex, or in the text's encoding.
    pub fn frame(
        &mut self,
        bytes: &[u8],
        place: Place,
        framed: &mut Vec<u8>,
    ) -> Result<(), RunError> {
        match &mut self.text {
            Some(writer) => writer.write(text::utf8(bytes)?, place, framed)?,
            None if self.carrier == Carrier::Hex => hex::write(bytes, framed),
            None => framed.extend_from_slice(bytes),
        }
        Ok(())
    }

    pub fn end_line(&mut self, framed: &mut Vec<u8>) -> Result<(), RunError> {
        match &mut self.text {
            Some(writer) => writer.write("\n", Place::Last, framed)?,
            None => framed.push(b'\n'),
        }
        if framed.len() >= BLOCK { self.write_framed(framed) } else { Ok(()) }
    }

    /// Frames, writes and empties a converter's output.
    pub fn write(&mut self, bytes: &mut Vec<u8>) -> Result<(), RunError> {
        if self.carrier != Carrier::Hex && self.text.is_none() {
            return self.write_framed(bytes);
        }
        let mut rest = &bytes[..];
        let mut result = Ok(());
        while result.is_ok() && !rest.is_empty() {
            let length = if rest.len() > BLOCK {
                text::whole_characters(&rest[..BLOCK])
            } else {
                rest.len()
            };
            result = self.write_block(&rest[..length], Place::Within);
            rest = &rest[length..];
        }
        bytes.clear();
        result
    }

    /// Writes what the text's encoding needs at its end, as ISO-2022-JP's return to ASCII.
    pub fn end_text(&mut self) -> Result<(), RunError> {
        self.write_block(&[], Place::Last)
    }

    fn write_block(&mut self, bytes: &[u8], place: Place) -> Result<(), RunError> {
        let mut framed = std::mem::take(&mut self.framed);
        let result = self.frame(bytes, place, &mut framed).and(self.write_framed(&mut framed));
        self.framed = framed;
        result
    }

    pub fn write_framed(&mut self, framed: &mut Vec<u8>) -> Result<(), RunError> {
        let result = self.output.write_all(framed);
        framed.clear();
        result.map_err(|error| RunError::system("write the output", &error))
    }
}
