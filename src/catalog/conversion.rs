//! A whole conversion, from the bytes of a file to the bytes of a file. `encode`, `decode`,
//! `explain` and the reference in the harness all run this.

use std::io::{ErrorKind, Read, Write};

use super::framing::{Carrier, Framing};
use super::item::Item;
use super::lines::Lines;
use super::{Codec, Direction, Fault, Form, Options, Place};
use crate::codec::trace::Trace;
use crate::input::encoding::{self, Encoding, Transcoder};
use crate::input::{hex, text};

/// The first read is small, since most inputs are.
const FIRST_READ: usize = 4 * 1024;
const LARGEST_READ: usize = 128 * 1024;

/// Something to tell the user while the conversion goes on.
#[derive(Debug)]
pub(crate) enum Notice {
    Warning(String),
    /// A line that `--keep-going` passed over.
    FailedLine(Fault),
}

pub(crate) struct Conversion {
    pub framing: Framing,
    item: Item,
}

/// All that a conversion did, up to its fault if it had one.
#[derive(Debug)]
pub(crate) struct Explanation {
    pub trace: Trace,
    pub output: Vec<u8>,
    pub notices: Vec<Notice>,
    pub fault: Option<Fault>,
}

impl Codec {
    /// Converts `input` as the command line would, dropping any warning.
    pub fn convert(
        &self,
        direction: Direction,
        options: &Options,
        mut input: &[u8],
    ) -> Result<Vec<u8>, Fault> {
        let mut output = Vec::new();
        Conversion::new(self, direction, options)?.run(&mut input, &mut output, &mut drop)?;
        Ok(output)
    }

    /// Converts `input`, keeping at most `max_steps` of its trace.
    pub fn explain(
        &self,
        direction: Direction,
        options: &Options,
        mut input: &[u8],
        max_steps: usize,
    ) -> Explanation {
        let (mut output, mut notices, mut trace) =
            (Vec::new(), Vec::new(), Trace::with_limit(max_steps));
        let result = Conversion::new(self, direction, options).and_then(|mut conversion| {
            conversion.item.remarks.trace = Some(trace.clone());
            let result =
                conversion.run(&mut input, &mut output, &mut |notice| notices.push(notice));
            trace = conversion.item.remarks.trace.unwrap_or_default();
            result
        });
        Explanation { trace, output, notices, fault: result.err() }
    }
}

impl Conversion {
    /// The kind of fault that ends a run in which `--keep-going` passed over some lines.
    pub const FAILED_LINES: &str = "failed-lines";

    pub fn new(codec: &Codec, direction: Direction, options: &Options) -> Result<Self, Fault> {
        codec.check_options(direction, options)?;
        let framing = Framing::new(codec, direction, options)?;
        Ok(Self { framing, item: Item::new((codec.prepare)(direction, options)?, &framing) })
    }

    pub fn run(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<(), Fault> {
        let mut sink = Sink { carrier: self.framing.output, output, notify, framed: Vec::new() };
        let mut lines =
            self.framing.by_line.map(|settings| Lines::new(settings, self.framing.input));
        let mut buffer = vec![0; FIRST_READ];
        let mut filled = read_start(input, &mut buffer)?;
        let (encoding, mut skip) = self.detect(&buffer[..filled], &mut sink)?;
        let mut transcoder = Transcoder::new(encoding, skip as u64);
        self.item.begin(skip as u64);
        let mut converted = Vec::new();
        loop {
            let read = if filled == 0 { Place::Last } else { Place::Within };
            let (bytes, sound) = transcoder.read(&buffer[skip..filled], read);
            let place = if sound.is_ok() { read } else { Place::Within };
            let result = match &mut lines {
                Some(lines) => lines.feed(bytes, place, &mut self.item, &mut sink),
                None => {
                    self.item.feed(bytes, place, &mut converted, &mut |bytes| sink.write(bytes))
                }
            };
            self.item
                .remarks
                .warnings
                .drain(..)
                .for_each(|warning| sink.notify(Notice::Warning(warning)));
            result?;
            sound.map_err(|error| match &lines {
                Some(lines) => lines.in_next_line(error.into()),
                None => error.into(),
            })?;
            if place == Place::Last {
                break;
            }
            if filled == buffer.len() {
                buffer.resize(LARGEST_READ.min(4 * filled), 0);
            }
            (skip, filled) = (0, read_some(input, &mut buffer)?);
        }
        if lines.is_none() && sink.carrier == Carrier::Hex {
            sink.write_framed(&mut vec![b'\n'])?;
        }
        Ok(())
    }

    /// The input's encoding, and how many bytes of mark to drop.
    fn detect(&self, start: &[u8], sink: &mut Sink<'_>) -> Result<(Encoding, usize), Fault> {
        let (encoding, mark) = match self.framing.input {
            Carrier::Bytes => (Encoding::Utf8, 0),
            Carrier::Hex => text::detect(start, None),
            Carrier::Text(_, named) => text::detect(start, named),
        };
        match (self.framing.input, if mark == 0 { text::refuse_unmarked(start) } else { Ok(()) }) {
            (Carrier::Hex | Carrier::Text(Form::Text, None), Err(error)) => {
                return Err(error.into());
            }
            // Here NULs may be data.
            (Carrier::Text(Form::ExactText | Form::ExactUtf16, None), Err(error)) => {
                sink.notify(Notice::Warning(error.to_string()));
            }
            _ => {}
        }
        Ok((encoding, if self.framing.input.is_exact() { 0 } else { mark }))
    }
}

/// Reads enough to see any byte-order mark, but never waits past a line that was typed.
fn read_start(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, Fault> {
    let mut filled = 0;
    while filled < 4
        && !buffer[..filled].starts_with(b"\n")
        && buffer[..filled].get(1) != Some(&b'\n')
    {
        match read_some(input, &mut buffer[filled..])? {
            0 => break,
            length => filled += length,
        }
    }
    Ok(filled)
}

fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, Fault> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map_err(|error| Fault::system("read the input", &error)),
        }
    }
}

/// Where output and notices go.
pub(super) struct Sink<'a> {
    pub carrier: Carrier,
    output: &'a mut dyn Write,
    notify: &'a mut dyn FnMut(Notice),
    framed: Vec<u8>,
}

impl Sink<'_> {
    pub fn notify(&mut self, notice: Notice) {
        (self.notify)(notice);
    }

    /// Appends a converter's output as it is to be written: in hex, or in the text's encoding.
    pub fn frame(&self, bytes: &[u8], framed: &mut Vec<u8>) -> Result<(), Fault> {
        match self.carrier.written_as() {
            Some(encoding) => encoding::write(text::utf8(bytes)?, encoding, framed)?,
            None if self.carrier == Carrier::Hex => hex::write(bytes, framed),
            None => framed.extend_from_slice(bytes),
        }
        Ok(())
    }

    pub fn end_line(&mut self, framed: &mut Vec<u8>) -> Result<(), Fault> {
        match self.carrier.written_as() {
            Some(encoding) => encoding::write("\n", encoding, framed)?,
            None => framed.push(b'\n'),
        }
        if framed.len() >= LARGEST_READ { self.write_framed(framed) } else { Ok(()) }
    }

    /// Frames, writes and empties a converter's output.
    fn write(&mut self, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        if self.carrier != Carrier::Hex && self.carrier.written_as().is_none() {
            return self.write_framed(bytes);
        }
        let mut framed = std::mem::take(&mut self.framed);
        let result = self.frame(bytes, &mut framed).and(self.write_framed(&mut framed));
        bytes.clear();
        self.framed = framed;
        result
    }

    pub fn write_framed(&mut self, framed: &mut Vec<u8>) -> Result<(), Fault> {
        let result = self.output.write_all(framed);
        framed.clear();
        result.map_err(|error| Fault::system("write the output", &error))
    }
}
