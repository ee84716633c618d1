//! A whole conversion, from the bytes of a file to the bytes of a file. `encode`, `decode`,
//! `explain` and the reference in the harness all run this.

use std::io::{self, ErrorKind, Read, Write};

use super::converter::Place;
use super::direction::Direction;
use super::entry::{Codec, Form};
use super::error::RunError;
use super::framing::{Carrier, Framing};
use super::item::Item;
use super::lines::Lines;
use super::options::Options;
use super::sink::{Notice, Sink};
use crate::codec::trace::Trace;
use crate::input::encoding::{Encoding, Transcoder};
use crate::input::{dump, text};

/// The first read is small, since most inputs are.
const FIRST_READ: usize = 4 * 1024;
const LARGEST_READ: usize = 128 * 1024;

pub(crate) struct Conversion {
    pub framing: Framing,
    item: Item,
}

/// All that a conversion did, up to its error if it had one.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `explain` shows the output"))]
pub(crate) struct Explanation {
    pub trace: Trace,
    /// The start of the output, which is all of it unless `omitted_output` says otherwise.
    pub output: Vec<u8>,
    pub omitted_output: u64,
    pub error: Option<RunError>,
}

/// How much an explanation keeps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    pub steps: usize,
    /// Of the steps' values, and again of the output.
    pub bytes: u64,
}

/// Keeps the first bytes that are written to it, and counts the rest.
struct Excerpt {
    kept: Vec<u8>,
    limit: usize,
    omitted: u64,
}

impl Write for Excerpt {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (kept, omitted) = bytes.split_at(bytes.len().min(self.limit - self.kept.len()));
        self.kept.extend_from_slice(kept);
        self.omitted += omitted.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Codec {
    /// Converts `input` as the command line would, dropping any warning.
    pub fn convert(
        &self,
        direction: Direction,
        options: &Options,
        mut input: &[u8],
    ) -> Result<Vec<u8>, RunError> {
        let mut output = Held(Vec::new());
        Conversion::new(self, direction, options)?.run(&mut input, &mut output, &mut drop)?;
        Ok(output.0)
    }

    /// Converts `input`, keeping at most `max_steps` of its trace.
    pub fn explain(
        &self,
        direction: Direction,
        options: &Options,
        input: &[u8],
        max_steps: usize,
    ) -> Explanation {
        let bounds = Bounds { steps: max_steps, bytes: Trace::DEFAULT_MAX_BYTES };
        self.explain_within(bounds, direction, options, input, &mut drop)
    }

    /// As [`explain`](Self::explain), passing on each notice as it comes.
    pub fn explain_within(
        &self,
        bounds: Bounds,
        direction: Direction,
        options: &Options,
        mut input: &[u8],
        notify: &mut dyn FnMut(Notice),
    ) -> Explanation {
        let mut trace = Trace::with_limit(bounds.steps).max_bytes(bounds.bytes);
        let limit = usize::try_from(bounds.bytes).unwrap_or(usize::MAX);
        let mut output = Excerpt { kept: Vec::new(), limit, omitted: 0 };
        let result = Conversion::new(self, direction, options).and_then(|mut conversion| {
            conversion.item.remarks.trace = Some(trace.clone());
            let result = conversion.run(&mut input, &mut output, notify);
            trace = conversion.item.remarks.trace.unwrap_or_default();
            result
        });
        Explanation {
            trace,
            output: output.kept,
            omitted_output: output.omitted,
            error: result.err(),
        }
    }
}

/// Output in memory, which fails in place of aborting when there is no more.
struct Held(Vec<u8>);

impl Write for Held {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Conversion {
    /// The kind of error that ends a run in which `--keep-going` passed over some lines.
    #[cfg(feature = "cli")]
    pub const FAILED_LINES: &str = super::lines::FAILED_LINES;

    pub fn new(codec: &Codec, direction: Direction, options: &Options) -> Result<Self, RunError> {
        codec.check_options(direction, options)?;
        let framing = Framing::new(codec, direction, options)?;
        Ok(Self { framing, item: Item::new((codec.prepare)(direction, options)?, &framing) })
    }

    pub fn run(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<(), RunError> {
        let mut sink = Sink::new(self.framing.output, output, notify)?;
        let result = self.pump(input, &mut sink);
        result.and(sink.end_text())?;
        if self.framing.by_line.is_none() && sink.carrier == Carrier::Hex {
            sink.write_framed(&mut vec![b'\n'])?;
        }
        Ok(())
    }

    /// Reads the input to its end or its first error, and gives the sink all that it converts to.
    fn pump(&mut self, input: &mut dyn Read, sink: &mut Sink<'_>) -> Result<(), RunError> {
        let mut lines =
            self.framing.by_line.map(|settings| Lines::new(settings, self.framing.input));
        let mut buffer = vec![0; FIRST_READ];
        let mut filled = read_start(input, &mut buffer)?;
        let (encoding, mut skip) = self.detect(&buffer[..filled], sink)?;
        let mut transcoder = Transcoder::new(encoding, skip as u64);
        self.item.begin(skip as u64);
        let mut converted = Vec::new();
        let mut dumps = (self.framing.input == Carrier::Hex).then(dump::Watch::default);
        loop {
            let read = if filled == 0 { Place::Last } else { Place::Within };
            let (bytes, sound) = transcoder.read(&buffer[skip..filled], read);
            let place = if sound.is_ok() { read } else { Place::Within };
            dumps.iter_mut().try_for_each(|dumps| dumps.push(bytes, place))?;
            let result = match &mut lines {
                Some(lines) => lines.feed(bytes, place, &mut self.item, sink),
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
                return Ok(());
            }
            if filled == buffer.len() {
                buffer.resize(LARGEST_READ.min(4 * filled), 0);
            }
            (skip, filled) = (0, read_some(input, &mut buffer)?);
        }
    }

    /// The input's encoding, and how many bytes of mark to drop.
    fn detect(&self, start: &[u8], sink: &mut Sink<'_>) -> Result<(Encoding, usize), RunError> {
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
        let is_marked_by_name =
            matches!(self.framing.input, Carrier::Text(_, Some(Encoding::MarkedUtf8)));
        Ok((encoding, if self.framing.input.is_exact() && !is_marked_by_name { 0 } else { mark }))
    }
}

/// Reads enough to see any byte-order mark, but never waits past a line that was typed.
fn read_start(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, RunError> {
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

fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, RunError> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map_err(|error| RunError::system("read the input", &error)),
        }
    }
}
