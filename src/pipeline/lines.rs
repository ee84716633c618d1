//! Converts each line of the input by itself. Output line N always belongs to input line N.

use super::converter::Place;
use super::entry::Form;
use super::error::{Blame, RunError};
use super::framing::{ByLine, Carrier, LineEnds, OnBadLine};
use super::item::Item;
use super::sink::{Notice, Sink};
use crate::codec::trace::{Observer, Step};

pub(super) const FAILED_LINES: &str = "failed-lines";

pub(super) struct Lines {
    settings: ByLine,
    input: Carrier,
    /// The start of a line whose end has not come, cut off just past the limit.
    partial: Vec<u8>,
    /// The last line ended in CR, so an LF now is part of that end.
    after_cr: bool,
    done: u64,
    failed: u64,
    output: Vec<u8>,
    block: Vec<u8>,
}

impl Lines {
    pub fn new(settings: ByLine, input: Carrier) -> Self {
        let (partial, output, block) = Default::default();
        Self { settings, input, partial, after_cr: false, done: 0, failed: 0, output, block }
    }

    /// Converts the lines that `bytes` completes. What came before an error is still written.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        place: Place,
        item: &mut Item,
        sink: &mut Sink<'_>,
    ) -> Result<(), RunError> {
        let result = self.split(bytes, place, item, sink);
        result.and(sink.write_framed(&mut self.block))?;
        if place == Place::Last && self.failed > 0 {
            let message = format!("{} of {} lines failed", self.failed, self.done);
            return Err(RunError::invalid(FAILED_LINES, None, message));
        }
        Ok(())
    }

    pub fn in_next_line(&self, error: RunError) -> RunError {
        error.within(format_args!("line {}", self.done + 1))
    }

    fn split(
        &mut self,
        mut bytes: &[u8],
        place: Place,
        item: &mut Item,
        sink: &mut Sink<'_>,
    ) -> Result<(), RunError> {
        let other_end = if self.settings.ends == LineEnds::Any { b'\r' } else { b'\n' };
        while !bytes.is_empty() {
            if std::mem::take(&mut self.after_cr) && bytes[0] == b'\n' {
                bytes = &bytes[1..];
            }
            let Some(end) = memchr::memchr2(b'\n', other_end, bytes) else { break };
            self.after_cr = bytes[end] == b'\r';
            if self.partial.is_empty() {
                self.line(&bytes[..end], item, sink)?;
            } else {
                self.hold(&bytes[..end]);
                self.held_line(item, sink)?;
            }
            bytes = &bytes[end + 1..];
        }
        self.hold(bytes);
        // An endless line is refused without waiting for its end.
        let hopeless =
            self.partial.len() >= self.room() && self.settings.on_bad_line == OnBadLine::Stop;
        if !self.partial.is_empty() && (place == Place::Last || hopeless) {
            self.held_line(item, sink)?;
        }
        Ok(())
    }

    /// A line of this length is too long even if it ends in CR.
    fn room(&self) -> usize {
        usize::try_from(self.settings.limit.saturating_add(2)).unwrap_or(usize::MAX)
    }

    fn hold(&mut self, bytes: &[u8]) {
        self.partial.extend_from_slice(&bytes[..bytes.len().min(self.room() - self.partial.len())]);
    }

    fn held_line(&mut self, item: &mut Item, sink: &mut Sink<'_>) -> Result<(), RunError> {
        let line = std::mem::take(&mut self.partial);
        self.line(&line, item, sink)
    }

    fn line(
        &mut self,
        mut line: &[u8],
        item: &mut Item,
        sink: &mut Sink<'_>,
    ) -> Result<(), RunError> {
        self.done += 1;
        if self.settings.ends == LineEnds::CrLf {
            line = line.strip_suffix(b"\r").unwrap_or(line);
            if line.contains(&b'\r') {
                item.remarks
                    .warnings
                    .push("a CR with no LF after it is part of the line".to_owned());
            }
        }
        if self.done > 1 {
            item.remarks.trace.record(|| Step::new("next item").field("line", self.done));
        }
        let start = self.block.len();
        let result = self.convert(line, item, sink);
        let place = format_args!("line {}", self.done);
        for warning in item.remarks.warnings.drain(..) {
            sink.notify(Notice::Warning(format!("{place}: {warning}")));
        }
        if let Err(error) = result {
            self.block.truncate(start);
            if self.settings.on_bad_line == OnBadLine::Stop || error.blame != Blame::Input {
                return Err(error.within(place));
            }
            self.failed += 1;
            sink.notify(Notice::FailedLine(error.within(place)));
        }
        sink.end_line(&mut self.block)
    }

    fn convert(
        &mut self,
        line: &[u8],
        item: &mut Item,
        sink: &mut Sink<'_>,
    ) -> Result<(), RunError> {
        let limit = self.settings.limit;
        if line.len() as u64 > limit {
            let message =
                format!("the line passes the limit of {limit} bytes; raise it with --max-line");
            return Err(RunError::beyond_us("line-limit", Some(limit), message));
        }
        if self.input == Carrier::Hex && line.trim_ascii().is_empty() {
            return Ok(());
        }
        self.output.clear();
        item.begin(0);
        item.feed(line, Place::Last, &mut self.output, &mut |_| Ok(()))?;
        let output = match sink.carrier {
            Carrier::Text(Form::Notation, _) => {
                self.output.strip_suffix(b"\n").unwrap_or(&self.output)
            }
            _ => &self.output,
        };
        if sink.carrier != Carrier::Hex && memchr::memchr(b'\n', output).is_some() {
            let message = "the result holds a line feed, so it cannot be written as one line";
            return Err(RunError::beyond_us("line-break", None, message));
        }
        sink.frame(output, Place::Last, &mut self.block)
    }
}
