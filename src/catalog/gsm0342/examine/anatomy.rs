//! A message taken apart: what it is at each stage between its text and its stream.

use crate::catalog::gsm0342::notation::{self, words};
use crate::catalog::gsm0342::options::MODE_OPTIONS;
use crate::catalog::gsm0342::setup::{self, Setup};
use crate::catalog::gsm0342::stages::{Stage, read_values};
use crate::codec::gsm0342::decompression::within;
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::{SYMBOLS, Token};
use crate::codec::gsm0342::{Error, Header, Settings, footer};
use crate::codec::trace::Unobserved;
use crate::pipeline::{Codec, Direction, Request};

/// How much of the format a codec covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Whole,
    Header,
    Charset,
    Processor(Stage),
    Footer,
}

impl Scope {
    pub fn of(codec: &Codec) -> Self {
        match codec.id {
            "gsm0342-header" => Self::Header,
            "gsm0342-charset" => Self::Charset,
            "gsm0342-punctuation" => Self::Processor(Stage::Punctuation),
            "gsm0342-keywords" => Self::Processor(Stage::Keywords),
            "gsm0342-ucs2" => Self::Processor(Stage::Ucs2),
            "gsm0342-groups" => Self::Processor(Stage::Groups),
            "gsm0342-huffman" => Self::Processor(Stage::Huffman),
            "gsm0342-footer" => Self::Footer,
            _ => Self::Whole,
        }
    }
}

/// Whether the options tell an encoder which mode to use. Otherwise the choice is its own.
pub(super) fn names_a_mode(request: &Request) -> bool {
    MODE_OPTIONS[1..].iter().any(|spec| request.options.has(spec))
}

/// How many octets of a stream are its header, whether or not that is valid.
pub(super) fn header_length(stream: &[u8]) -> usize {
    stream.iter().position(|octet| octet & 0x80 == 0).map_or(stream.len(), |at| at + 1)
}

/// Where a token lies in a stream.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coded {
    /// The width of its Huffman code or, for a new character, of its escape's.
    pub code: u64,
    /// Its bits, the field included.
    pub width: u64,
    pub is_new: bool,
}

/// The stages that a codec does not cover are empty.
pub(super) struct Anatomy<'a> {
    pub header: Header,
    pub mode: Mode<'a>,
    /// The text, as values of the character set.
    pub text: Vec<u16>,
    /// The same without what punctuation processing drops.
    pub stripped: Vec<u16>,
    pub tokens: Vec<Token>,
    /// One for each token of a stream.
    pub coded: Vec<Coded>,
    /// The stream, and how many of its octets are the header.
    pub stream: Vec<u8>,
    pub header_length: usize,
    /// Why the stream could not be read past `tokens`.
    pub error: Option<Error>,
    /// Whether that error lies in the last symbol.
    pub is_used_up: bool,
}

impl<'a> Anatomy<'a> {
    fn empty(header: Header, settings: &Settings<'a>) -> Option<Self> {
        Some(Self {
            header,
            mode: settings.mode(&header, &mut Unobserved).ok()?,
            text: Vec::new(),
            stripped: Vec::new(),
            tokens: Vec::new(),
            coded: Vec::new(),
            stream: Vec::new(),
            header_length: 0,
            error: None,
            is_used_up: true,
        })
    }

    /// The reference's view of a request, if it has a mode and the reference gets that far.
    pub fn of(request: &Request, setup: &'a Setup) -> Option<Self> {
        let (settings, input) = (setup.settings(), request.input());
        let is_encoding = request.direction == Direction::Encode;
        let mut anatomy = match Scope::of(request.codec) {
            Scope::Header | Scope::Footer => return None,
            Scope::Whole if is_encoding => Self::of_stream(&request.convert().ok()?, &settings)?,
            Scope::Whole => return Self::of_stream(input, &settings),
            Scope::Charset => {
                let charset = setup::charset(&request.options);
                Self::empty(
                    charset.map_or_else(Header::default, |set| Header::default().with_charset(set)),
                    &settings,
                )?
            }
            Scope::Processor(stage) => {
                Self::empty(stage.header(&request.options).ok()?, &settings)?
            }
        };
        let mode = anatomy.mode;
        match (Scope::of(request.codec), request.direction) {
            (Scope::Processor(Stage::Huffman), _) => {}
            (Scope::Whole, _) => anatomy.text = mode.charset.encode(input).ok()?,
            (Scope::Charset, Direction::Decode) => {
                anatomy.text = read_values(input, mode.charset);
            }
            (Scope::Processor(Stage::Punctuation), Direction::Decode) => {
                anatomy.stripped = mode.charset.encode(input).ok()?;
                anatomy.text = mode.punctuator?.decode(&anatomy.stripped, &mut Unobserved);
            }
            (Scope::Processor(Stage::Punctuation), Direction::Encode) => {
                anatomy.text = mode.charset.encode(input).ok()?;
                anatomy.stripped = mode.punctuator?.encode(&anatomy.text, &mut Unobserved);
            }
            (scope, direction) => {
                anatomy.mode.punctuator = None;
                if direction == Direction::Decode {
                    let controls = notation::controls(&mode);
                    let token = |word| notation::read_token(word, &controls, &mode).ok();
                    anatomy.tokens = words(str::from_utf8(input).ok()?).map_while(token).collect();
                    anatomy.expand();
                } else {
                    anatomy.text = mode.charset.encode(input).ok()?;
                    if scope != Scope::Charset {
                        anatomy.tokens = mode.tokens(&anatomy.text, &mut Unobserved);
                        anatomy.stripped = anatomy.text.clone();
                    }
                }
            }
        }
        Some(anatomy)
    }

    /// Reads as much of a stream as can be read, if its header names a known mode.
    pub fn of_stream(stream: &[u8], settings: &Settings<'a>) -> Option<Self> {
        let (header, rest) = Header::parse(stream).ok()?;
        let mut anatomy = Self::empty(header, settings)?;
        (anatomy.stream, anatomy.header_length) = (stream.to_vec(), stream.len() - rest.len());
        anatomy.error = anatomy.read(stream, settings.max_characters).err();
        anatomy.expand();
        Some(anatomy)
    }

    fn read(&mut self, stream: &[u8], limit: usize) -> Result<(), Error> {
        let mut data = footer::read(stream, self.header_length, &mut Unobserved)?;
        let (mut coder, mut length) = (self.mode.coder(&mut Unobserved), 0);
        let mut has_leaf = [false; SYMBOLS];
        for (symbol, _) in self.leaves() {
            has_leaf[usize::from(symbol)] = true;
        }
        while data.remaining() > 0 {
            let start = data.position();
            let symbol = coder.decode(&mut data, &mut Unobserved);
            self.is_used_up = data.remaining() == 0;
            let symbol = symbol?;
            let is_new = !std::mem::replace(&mut has_leaf[usize::from(symbol)], true);
            let code = data.position() - start - if is_new { 7 } else { 0 };
            let token = self.mode.token(symbol, &mut data)?;
            self.tokens.push(token);
            self.coded.push(Coded { code, width: data.position() - start, is_new });
            length += self.mode.length(token);
            within(limit, length, self.tokens.len())?;
        }
        Ok(())
    }

    /// Works out the text from the tokens.
    pub fn expand(&mut self) {
        self.stripped = self.mode.values(self.tokens.clone(), &mut Unobserved);
        self.text = match self.mode.punctuator {
            Some(punctuator) => punctuator.decode(&self.stripped, &mut Unobserved),
            None => self.stripped.clone(),
        };
    }

    /// Cuts each run of equal characters to a few, which rest on the same rules as the whole run.
    pub fn shorten_runs(&mut self) {
        fn kept<T: PartialEq>(items: &[T]) -> Vec<bool> {
            (0..items.len())
                .map(|at| at < 4 || items[at - 4..at].iter().any(|item| *item != items[at]))
                .collect()
        }
        fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            items.retain(|_| kept.next() == Some(&true));
        }
        let tokens = kept(&self.tokens);
        keep(&mut self.tokens, &tokens);
        keep(&mut self.coded, &tokens);
        for values in [&mut self.text, &mut self.stripped] {
            let wanted = kept(values);
            keep(values, &wanted);
        }
    }

    /// The symbols and weights that the Huffman tree starts with.
    pub fn leaves(&self) -> Vec<(u16, u16)> {
        self.mode.huffman.leaves(self.mode.usage())
    }

    pub fn header_octets(&self) -> &[u8] {
        &self.stream[..self.header_length]
    }

    pub fn is_mandatory(&self) -> bool {
        self.header_octets() == Header::default().to_bytes()
    }

    /// Every bit after the header, those of the footer included, as `0` and `1`.
    pub fn bits(&self) -> String {
        self.stream[self.header_length..].iter().map(|octet| format!("{octet:08b}")).collect()
    }

    /// How many bits the tokens take.
    pub fn data_length(&self) -> usize {
        self.coded.iter().map(|coded| coded.width as usize).sum()
    }

    /// What a decoder writes for `values`.
    pub fn output(&self, values: &[u16]) -> Option<Vec<u8>> {
        Some(self.mode.charset.decode(values).ok()?.as_bytes().to_vec())
    }
}
