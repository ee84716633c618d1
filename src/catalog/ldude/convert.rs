//! The converters of all three label codecs.

use std::io::Write;

use super::{CASE_SENSITIVE, CODE_POINTS, list, warn};
use crate::codec::ldude::{CodePoint, Comparison, Decoder, Encoder, Error, Variant};
use crate::codec::show;
use crate::pipeline::framing::{HEX, LINES};
use crate::pipeline::{Converter, Direction, Intake, Options, Piece, Remarks, RunError};

/// How the text side is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// As plain text, one label a line.
    Text,
    /// As code points, one label a line.
    ListPerLine,
    /// As code points, all of one label: the form of the draft's program.
    OneList,
}

impl Layout {
    fn intake(self) -> Intake {
        match self {
            Self::Text | Self::ListPerLine => Intake::Whole,
            Self::OneList => Intake::Pieces(128 * 1024),
        }
    }
}

pub(super) fn prepare(
    variant: Variant,
    direction: Direction,
    options: &Options,
) -> Box<dyn Converter> {
    let layout = match (options.has(&CODE_POINTS), options.has(&LINES)) {
        (false, _) => Layout::Text,
        (true, true) => Layout::ListPerLine,
        (true, false) => Layout::OneList,
    };
    let code_points = Vec::new();
    match direction {
        Direction::Encode => {
            // Otherwise the input layer ends the line.
            let line_end = if layout == Layout::OneList && !options.has(&HEX) { "\n" } else { "" };
            Box::new(Encoding {
                variant,
                layout,
                line_end,
                code_points,
                label: Writing::new(variant),
            })
        }
        Direction::Decode => {
            let comparison = match options.has(&CASE_SENSITIVE) {
                true => Comparison::CaseSensitive,
                false => Comparison::CaseInsensitive,
            };
            let fresh = Reading::new(Decoder::new(variant).comparison(comparison));
            Box::new(Decoding { layout, code_points, label: fresh.clone(), fresh })
        }
    }
}

struct Encoding {
    variant: Variant,
    layout: Layout,
    line_end: &'static str,
    code_points: Vec<CodePoint>,
    label: Writing,
}

/// The state of the label being written.
struct Writing {
    list: list::Reader,
    encoder: Encoder,
    losses: warn::Losses,
    length: u64,
}

impl Writing {
    fn new(variant: Variant) -> Self {
        let (list, losses) = Default::default();
        Self { list, encoder: Encoder::new(variant), losses, length: 0 }
    }
}

impl Converter for Encoding {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        let Self { code_points, label, .. } = self;
        code_points.clear();
        let result = match self.layout {
            Layout::Text => piece.text().map(|text| {
                code_points.extend(text.chars().map(CodePoint::from));
                remarks.warnings.extend(warn::unseen_edge(code_points));
                remarks.warnings.extend(warn::control_character(code_points));
            }),
            Layout::ListPerLine | Layout::OneList => {
                label.list.read(piece.bytes(), piece.place, code_points)
            }
        };
        let start = output.len();
        label.encoder.push_observed(code_points, output, &mut remarks.trace);
        label.length += (output.len() - start) as u64;
        label.losses.report(self.variant, code_points, &mut remarks.warnings);
        if piece.is_last() && result.is_ok() {
            remarks.warnings.extend(warn::too_long(label.length));
            output.extend_from_slice(self.line_end.as_bytes());
        }
        if piece.is_last() || result.is_err() {
            *label = Writing::new(self.variant);
        }
        result
    }

    fn intake(&self) -> Intake {
        self.layout.intake()
    }
}

struct Decoding {
    layout: Layout,
    code_points: Vec<CodePoint>,
    label: Reading,
    fresh: Reading,
}

/// The state of the label being read. White space around it is no part of it.
#[derive(Clone)]
struct Reading {
    decoder: Decoder,
    /// How much white space came before the label.
    indent: u64,
    length: u64,
    /// The first byte of the white space that has followed it.
    gap: Option<u8>,
}

impl Reading {
    fn new(decoder: Decoder) -> Self {
        Self { decoder, indent: 0, length: 0, gap: None }
    }

    fn read(
        &mut self,
        piece: Piece<'_>,
        code_points: &mut Vec<CodePoint>,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        let mut bytes = piece.bytes();
        if self.length == 0 {
            bytes = bytes.trim_ascii_start();
            self.indent += (piece.bytes().len() - bytes.len()) as u64;
            self.decoder = self.decoder.clone().starting_at(self.indent);
        }
        let digits = bytes.trim_ascii_end();
        if !digits.is_empty() {
            // With more to follow, a gap was inside the label, and the decoder refuses it.
            self.decoder.push_observed(self.gap.as_slice(), code_points, &mut remarks.trace)?;
            self.decoder.push_observed(digits, code_points, &mut remarks.trace)?;
            self.length += digits.len() as u64;
        }
        self.gap = self.gap.or(bytes.get(digits.len()).copied());
        if piece.is_last() {
            self.decoder.finish_observed(&mut remarks.trace)?;
            remarks.warnings.extend(warn::too_long(self.length));
        }
        Ok(())
    }
}

impl Converter for Decoding {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        self.code_points.clear();
        let result = self.label.read(piece, &mut self.code_points, remarks).map_err(with_hint);
        if piece.is_last() || result.is_err() {
            self.label = self.fresh.clone();
        }
        match self.layout {
            Layout::Text => result.and_then(|()| write_text(&self.code_points, output, remarks)),
            Layout::ListPerLine => {
                write_list(&self.code_points, ' ', output);
                output.pop_if(|byte| *byte == b' ');
                result
            }
            Layout::OneList => {
                write_list(&self.code_points, '\n', output);
                result
            }
        }
    }

    fn intake(&self) -> Intake {
        self.layout.intake()
    }
}

fn write_list(code_points: &[CodePoint], after_each: char, output: &mut Vec<u8>) {
    for code_point in code_points {
        write!(output, "{code_point}{after_each}").expect("a vector takes any write");
    }
}

fn write_text(
    code_points: &[CodePoint],
    output: &mut Vec<u8>,
    remarks: &mut Remarks,
) -> Result<(), RunError> {
    let text = code_points.iter().map(|each| each.character);
    if let Some(line_end) = text.clone().find(|character| matches!(character, '\n' | '\r')) {
        let message = format!(
            "the text holds {}, so it cannot be written as one line",
            show::character(line_end)
        );
        return Err(
            RunError::beyond_us("line-break", None, message).hint("--code-points can show it")
        );
    }
    remarks.warnings.extend(warn::unapplied_flag(code_points));
    remarks.warnings.extend(warn::unseen_edge(code_points));
    for character in text {
        output.extend(character.encode_utf8(&mut [0; 4]).bytes());
    }
    Ok(())
}

fn with_hint(error: Error) -> RunError {
    let hint = match error {
        Error::NotBase32 { found: b'\n' | b'\r', .. } => "for one label a line, add --lines",
        Error::NotBase32 { found: b'.', .. } => {
            "give each label of a domain name a line of its own"
        }
        Error::NotBase32 { found: 0, .. } => "UTF-16 needs a byte-order mark",
        Error::NotBase32 { found: 0x80.., .. } => "an encoded label is ASCII",
        Error::MisplacedCapital { .. } => "without --case-sensitive it is accepted",
        Error::UnusedValue { .. } => {
            "the label may have been written by the codec ldude, so try that"
        }
        _ => return error.into(),
    };
    RunError::from(error).hint(hint)
}
