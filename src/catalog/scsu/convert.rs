//! The converters of both SCSU codecs.

use super::{BEST, LOSSY, OD, PADDED, dump};
use crate::codec::scsu::{Decoder, Dialect, Effort, Encoder, OnError, Padding};
use crate::input::encoding::{self, ByteOrder, Encoding};
use crate::input::text;
use crate::pipeline::{
    Converter, Direction, Intake, Options, Piece, Remarks, RunError, framing, whole_items,
};

const PIECE: Intake = Intake::Pieces(128 * 1024);
/// A dumped byte may become four bytes of UTF-16, and each of those four of a dump.
const DUMP_GROWTH: u64 = 16;
const DUMPED_TEXT: Encoding = Encoding::Utf16(ByteOrder::Little);

pub(super) fn prepare(
    dialect: Dialect,
    direction: Direction,
    options: &Options,
) -> Box<dyn Converter> {
    let effort = if options.has(&BEST) { Effort::Best } else { Effort::Fast };
    let on_error = if options.has(&LOSSY) { OnError::Replace } else { OnError::Stop };
    let padding = if options.has(&PADDED) { Padding::SqlServer } else { Padding::None };
    let decoder = Decoder::new(dialect).on_error(on_error).padding(padding);
    let converter: Box<dyn Converter> = match direction {
        Direction::Encode => Box::new(Compressing {
            encoder: Encoder::new(dialect).effort(effort),
            narrator: Expanding { decoder },
        }),
        Direction::Decode => Box::new(Expanding { decoder }),
    };
    if options.has(&OD) {
        between_dumps(converter, direction, framing::max_input(options) / DUMP_GROWTH)
    } else {
        converter
    }
}

struct Compressing {
    encoder: Encoder,
    /// Reading the output back gives its trace, tag by tag.
    narrator: Expanding,
}

impl Converter for Compressing {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        let start = output.len();
        self.encoder.push_observed(piece.text()?, output, &mut remarks.trace);
        if piece.is_last() {
            self.encoder.finish_observed(output, &mut remarks.trace)?;
        }
        if remarks.trace.is_some() {
            let written = Piece { place: piece.place, ..Piece::whole(&output[start..]) };
            self.narrator.convert(written, &mut Vec::new(), remarks)?;
        }
        Ok(())
    }

    fn intake(&self) -> Intake {
        PIECE
    }
}

struct Expanding {
    decoder: Decoder,
}

impl Converter for Expanding {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        let mut result = self.decoder.push_utf8(piece.bytes(), output, &mut remarks.trace);
        if piece.is_last() || result.is_err() {
            result = self.decoder.finish_utf8(output, &mut remarks.trace);
            match self.decoder.replaced() {
                0 => {}
                1 => remarks.warnings.push("1 fault was replaced with U+FFFD".to_owned()),
                count => remarks.warnings.push(format!("{count} faults were replaced with U+FFFD")),
            }
        }
        result.map_err(|error| RunError::from(error).hint("--lossy writes U+FFFD and goes on"))
    }

    fn intake(&self) -> Intake {
        PIECE
    }
}

/// `--od`: both sides are dumps, and the text in one is UTF-16LE, as in the document's sample.
fn between_dumps(
    mut converter: Box<dyn Converter>,
    direction: Direction,
    limit: u64,
) -> Box<dyn Converter> {
    whole_items(move |piece, output, remarks| {
        let input = match direction {
            Direction::Encode if !dump::begins(piece.bytes()) => piece.bytes().to_vec(),
            Direction::Encode => {
                text::transcode(&dump::read(piece.bytes(), limit)?, DUMPED_TEXT, 0)?
            }
            Direction::Decode => dump::read(piece.bytes(), limit)?,
        };
        if dump::begins(piece.bytes()) && !dump::is_closed(piece.bytes()) {
            remarks
                .warnings
                .push("the dump does not end with its length, so it may be cut short".to_owned());
        }
        let mut converted = Vec::new();
        converter.convert(Piece::whole(&input), &mut converted, remarks)?;
        if direction == Direction::Decode {
            let utf8 = std::mem::take(&mut converted);
            encoding::write(text::utf8(&utf8)?, DUMPED_TEXT, &mut converted)?;
        }
        output.extend_from_slice(dump::write(&converted).as_bytes());
        Ok(())
    })
}
