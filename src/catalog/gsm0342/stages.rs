//! The converters of the stages. Each runs the same code as the whole codec.

use super::notation::{self, words};
use super::options::CASE;
use super::setup::{self, Setup, hinted};
use crate::codec::gsm0342::bits::{BitReader, BitWriter};
use crate::codec::gsm0342::decompression::within;
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::{Charset, Error, Header, Processor, footer};
use crate::codec::trace::{Trace, Unobserved};
use crate::pipeline::{Converter, Direction, Options, Piece, RunError, whole_items};

type Prepared = Result<Box<dyn Converter>, RunError>;

/// A processor whose parameters come from a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Punctuation,
    Keywords,
    Ucs2,
    Groups,
    Huffman,
}

impl Stage {
    /// `--header`, or else the plainest built-in header that uses the processor.
    pub(super) fn header(self, options: &Options) -> Result<Header, RunError> {
        let english = Header::new(Header::ENGLISH);
        Ok(match (setup::exact_header(options)?, self) {
            (Some((_, header)), _) => header,
            (None, Self::Punctuation) => english.enable(Processor::Punctuation),
            (None, Self::Keywords) => {
                english.enable(Processor::Keywords).with_id(Processor::Keywords, 1)
            }
            (None, Self::Ucs2) => Header::default().with_charset(Charset::Ucs2),
            (None, Self::Groups) => english.enable(Processor::Groups),
            (None, Self::Huffman) => Header::default(),
        })
    }

    pub(super) fn prepare(self, direction: Direction, options: &Options) -> Prepared {
        let (setup, header) = (Setup::new(options)?, self.header(options)?);
        let mode = Mode::of(&header, &setup.parameters, &mut Unobserved).map_err(hinted)?;
        let is_on = match self {
            Self::Punctuation => mode.punctuator.is_some(),
            Self::Keywords => mode.dictionary.is_some(),
            Self::Ucs2 => mode.charset == Charset::Ucs2,
            Self::Groups => mode.groups.is_some(),
            Self::Huffman => true,
        };
        if !is_on {
            return Err(RunError::usage(
                "this stage is turned off in the header; give a --header that turns it on",
            ));
        }
        Ok(whole_items(move |piece, output, remarks| {
            let mode = setup.settings().mode(&header, &mut Unobserved)?;
            let run = Run {
                mode,
                limit: setup.settings().max_characters,
                piece,
                trace: &mut remarks.trace,
            };
            output.extend(match (self, direction) {
                (Self::Punctuation, _) => run.punctuation(direction),
                (Self::Huffman, Direction::Encode) => run.symbols_to_bits(),
                (Self::Huffman, Direction::Decode) => run.bits_to_symbols(),
                (_, Direction::Encode) => run.text_to_tokens(),
                (_, Direction::Decode) => run.tokens_to_text(),
            }?);
            Ok(())
        }))
    }
}

/// One item on its way through a stage.
struct Run<'a> {
    mode: Mode<'a>,
    limit: usize,
    piece: Piece<'a>,
    trace: &'a mut Option<Trace>,
}

impl Run<'_> {
    fn values(&self) -> Result<Vec<u16>, RunError> {
        self.mode.charset.encode_within(self.piece.bytes(), self.limit).map_err(hinted)
    }

    fn text(&self, values: &[u16]) -> Result<Vec<u8>, RunError> {
        Ok(self.mode.charset.decode(values)?.as_bytes().to_vec())
    }

    fn punctuation(self, direction: Direction) -> Result<Vec<u8>, RunError> {
        let values = self.values()?;
        let values = match (self.mode.punctuator, direction) {
            (Some(punctuator), Direction::Encode) => punctuator.encode(&values, self.trace),
            (Some(punctuator), Direction::Decode) => punctuator.decode(&values, self.trace),
            (None, _) => values,
        };
        self.text(&values)
    }

    fn text_to_tokens(self) -> Result<Vec<u8>, RunError> {
        let tokens = self.mode.tokens(&self.values()?, self.trace);
        Ok(notation::join(tokens.into_iter().map(|token| notation::write_token(token, &self.mode))))
    }

    fn tokens_to_text(self) -> Result<Vec<u8>, RunError> {
        let controls = notation::controls(&self.mode);
        let (mut tokens, mut length) = (Vec::new(), 0);
        for word in words(self.piece.text()?) {
            let token = notation::read_token(word, &controls, &self.mode)?;
            length += self.mode.length(token);
            tokens.push(token);
            within(self.limit, length, tokens.len()).map_err(hinted)?;
        }
        let values = self.mode.values(tokens, self.trace);
        self.text(&values)
    }

    fn symbols_to_bits(self) -> Result<Vec<u8>, RunError> {
        let controls = notation::controls(&self.mode);
        let (mut coder, mut data) = (self.mode.coder(self.trace), BitWriter::default());
        for (count, word) in (1..).zip(words(self.piece.text()?)) {
            within(self.limit, count, 0).map_err(hinted)?;
            coder.encode(
                notation::read_symbol(word, &controls, self.mode.charset)?,
                &mut data,
                self.trace,
            );
        }
        Ok(notation::written_bits(data))
    }

    fn bits_to_symbols(self) -> Result<Vec<u8>, RunError> {
        let bits = notation::read_bits(words(self.piece.text()?))?;
        let (length, octets) = (bits.position(), bits.finish());
        let mut data = BitReader::new(&octets, 0, length);
        let (mut coder, mut symbols) = (self.mode.coder(self.trace), Vec::new());
        while data.remaining() > 0 {
            symbols.push(coder.decode(&mut data, self.trace)?);
            within(self.limit, symbols.len(), 0).map_err(hinted)?;
        }
        Ok(notation::join(symbols))
    }
}

pub(super) fn header(direction: Direction, options: &Options) -> Prepared {
    let limit = Setup::new(options)?.settings().max_header;
    Ok(whole_items(move |piece, output, remarks| {
        let octets = match direction {
            Direction::Encode => &notation::read_header(piece.text()?)?.to_bytes(),
            Direction::Decode => piece.bytes(),
        };
        let header = Header::read_all(octets, limit, &mut remarks.trace).map_err(hinted)?;
        match direction {
            Direction::Encode => output.extend_from_slice(octets),
            Direction::Decode => output.extend(notation::write_header(&header)),
        }
        Ok(())
    }))
}

fn value_width(charset: Charset) -> usize {
    if charset == Charset::Ucs2 { 2 } else { 1 }
}

/// The values on the encoded side of [`charset`].
pub(super) fn read_values(bytes: &[u8], charset: Charset) -> Vec<u16> {
    let value = |octets: &[u8]| octets.iter().fold(0, |high, &low| high << 8 | u16::from(low));
    bytes.chunks(value_width(charset)).map(value).collect()
}

/// The encoded side has one octet for each value, or in UCS2 two, with the row first.
pub(super) fn charset(direction: Direction, options: &Options) -> Prepared {
    let charset = setup::charset(options).unwrap_or(Charset::Gsm);
    let limit = Setup::new(options)?.settings().max_characters;
    let width = value_width(charset);
    let case = options
        .choice(&CASE)
        .map(|case| if case == "lower" { Charset::lower } else { Charset::upper });
    Ok(whole_items(move |piece, output, remarks| {
        let bytes = piece.bytes();
        let mut values = match direction {
            Direction::Encode => charset.encode_within(bytes, limit).map_err(hinted)?,
            Direction::Decode if bytes.len() % width != 0 => {
                return Err(Error::TruncatedData {
                    bit: (bytes.len() as u64 - 1) * 8,
                    expected: "a character",
                }
                .into());
            }
            Direction::Decode => {
                within(limit, bytes.len() / width, 0).map_err(hinted)?;
                read_values(bytes, charset)
            }
        };
        if let Some(case) = case {
            charset.convert_case(&mut values, case);
        }
        charset.observe(&values, &mut remarks.trace);
        match direction {
            Direction::Encode => {
                output.extend(
                    values.iter().flat_map(|value| value.to_be_bytes().into_iter().skip(2 - width)),
                );
            }
            Direction::Decode => output.extend_from_slice(charset.decode(&values)?.as_bytes()),
        }
        Ok(())
    }))
}

pub(super) fn footer(direction: Direction, _: &Options) -> Prepared {
    Ok(whole_items(move |piece, output, remarks| {
        output.extend(match direction {
            Direction::Encode => {
                footer::write(notation::read_bits(words(piece.text()?))?, 0, &mut remarks.trace)
            }
            Direction::Decode => {
                notation::write_bits(footer::read(piece.bytes(), 0, &mut remarks.trace)?)
            }
        });
        Ok(())
    }))
}
