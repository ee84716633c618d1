//! `Read` and `Write` adapters, with UTF-8 on the text side.

use std::io::{self, Read, Write};

use super::{Decoder, Encoder, Error};
use crate::codec::trace::Unobserved;

const BUFFER: usize = 32 * 1024;

fn invalid(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, error)
}

/// Reads SCSU and gives UTF-8.
///
/// Bad input is an error of kind `InvalidData` that holds an [`Error`]. It comes after the text
/// that precedes it.
///
/// ```
/// use textpress::codec::scsu::{DecodeReader, Decoder};
///
/// let reader = DecodeReader::new(&b"\xD6l"[..], Decoder::default());
/// assert_eq!(std::io::read_to_string(reader)?, "Öl");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct DecodeReader<R> {
    source: R,
    decoder: Decoder,
    input: Box<[u8]>,
    text: Vec<u8>,
    given: usize,
    /// How the stream ended, once it has.
    end: Option<Result<(), Error>>,
}

impl<R: Read> DecodeReader<R> {
    /// Decodes what `source` gives.
    pub fn new(source: R, decoder: Decoder) -> Self {
        let input = vec![0; BUFFER].into();
        Self { source, decoder, input, text: Vec::new(), given: 0, end: None }
    }

    /// The decoder, which knows how much it has replaced.
    pub fn decoder(&self) -> &Decoder {
        &self.decoder
    }

    /// The source. What was read from it and not yet given is lost.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: Read> Read for DecodeReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() && !buffer.is_empty() {
            if let Some(end) = self.end.clone() {
                return end.map(|()| 0).map_err(invalid);
            }
            let length = self.source.read(&mut self.input)?;
            self.text.clear();
            self.given = 0;
            self.end = match &self.input[..length] {
                [] => Some(self.decoder.finish_utf8(&mut self.text, &mut Unobserved)),
                bytes => {
                    self.decoder.push_utf8(bytes, &mut self.text, &mut Unobserved).err().map(Err)
                }
            };
        }
        let length = (&self.text[self.given..]).read(buffer)?;
        self.given += length;
        Ok(length)
    }
}

/// Takes UTF-8, split anywhere, and writes SCSU.
///
/// The encoder holds text back, so the stream is complete only after [`finish`](Self::finish).
/// Dropping the writer finishes it too, but hides any error.
///
/// ```
/// use std::io::Write;
/// use textpress::codec::scsu::{EncodeWriter, Encoder};
///
/// let mut writer = EncodeWriter::new(Vec::new(), Encoder::default());
/// write!(writer, "Öl")?;
/// assert_eq!(writer.finish()?, b"\xD6l");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct EncodeWriter<W: Write> {
    /// Taken by `finish`.
    sink: Option<W>,
    encoder: Encoder,
    /// The start of a character whose end has not come.
    partial: Vec<u8>,
    offset: u64,
    encoded: Vec<u8>,
}

impl<W: Write> EncodeWriter<W> {
    /// Encodes into `sink`.
    pub fn new(sink: W, encoder: Encoder) -> Self {
        Self { sink: Some(sink), encoder, partial: Vec::new(), offset: 0, encoded: Vec::new() }
    }

    /// Writes the end of the stream and returns the sink.
    pub fn finish(mut self) -> io::Result<W> {
        let result = self.end();
        let sink = self.sink.take().expect("only this method takes the sink");
        result.map(|()| sink)
    }

    fn end(&mut self) -> io::Result<()> {
        self.encoder.finish(&mut self.encoded).map_err(invalid)?;
        self.flush()?;
        if self.partial.is_empty() {
            Ok(())
        } else {
            Err(invalid(Error::NotUtf8 { offset: self.offset }))
        }
    }

    /// Keeps what the sink did not take, so that a failed write can be tried again.
    fn drain(&mut self) -> io::Result<()> {
        while let (Some(sink), false) = (&mut self.sink, self.encoded.is_empty()) {
            match sink.write(&self.encoded) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(length) => drop(self.encoded.drain(..length)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<W: Write> Write for EncodeWriter<W> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.drain()?;
        let held = self.partial.len();
        self.partial.extend_from_slice(&buffer[..buffer.len().min(BUFFER)]);
        let (valid, taken) = match simdutf8::compat::from_utf8(&self.partial) {
            Ok(text) => (text.len(), text.len()),
            Err(error) if error.error_len().is_none() => (error.valid_up_to(), self.partial.len()),
            // The text before the fault is taken now, and the next call meets the fault first.
            Err(error) if error.valid_up_to() > 0 => (error.valid_up_to(), error.valid_up_to()),
            Err(_) => {
                self.partial.truncate(held);
                return Err(invalid(Error::NotUtf8 { offset: self.offset }));
            }
        };
        let text = simdutf8::basic::from_utf8(&self.partial[..valid]).expect("checked above");
        self.encoder.push(text, &mut self.encoded);
        self.offset += valid as u64;
        self.partial.truncate(taken);
        self.partial.drain(..valid);
        Ok(taken - held)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.sink.as_mut().map_or(Ok(()), Write::flush)
    }
}

impl<W: Write> Drop for EncodeWriter<W> {
    fn drop(&mut self) {
        if self.sink.is_some() && !std::thread::panicking() {
            let _ = self.end();
        }
    }
}
