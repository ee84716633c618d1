//! Converting input that arrives in pieces, in memory that does not grow with it.

use std::mem;

use super::matcher::{Input, Matcher};
use super::rules::Rules;
use super::shortcut::Shortcut;
use super::{Direction, Error, Map, Settings};

/// Decodes local codes, piece by piece.
///
/// The input may be cut anywhere, even inside a code: the output and the errors are those of the
/// whole input. Bytes that could still grow into a longer key are held back until the next piece
/// or [`Decoder::finish`]. After an error the output holds all that came before it. An error, like
/// `finish`, leaves the decoder ready for a new input.
///
/// ```
/// use textpress::codec::yudit::{self, Decoder, Format, Settings, Syntax};
///
/// let source = b"\"s=0x441\",\n\"sh=0x448\",";
/// let map = yudit::compile(source, Syntax::Kmap, Format::NtoN)?.map;
/// let mut decoder = Decoder::new(&map, &Settings::default())?;
/// let mut utf8 = Vec::new();
/// decoder.feed(b"s", &mut utf8)?;
/// decoder.feed(b"hs", &mut utf8)?;
/// assert_eq!(utf8, "ш".as_bytes());
/// decoder.finish(&mut utf8)?;
/// assert_eq!(utf8, "шс".as_bytes());
/// # Ok::<(), yudit::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Decoder(Stream);

impl Decoder {
    /// Indexes the map's entries. Keep the decoder to convert many inputs.
    pub fn new(map: &Map, settings: &Settings) -> Result<Self, Error> {
        Stream::new(map, Direction::Decode, settings).map(Self)
    }

    /// Appends, as whole characters of UTF-8, the text that the input so far has decided.
    pub fn feed(&mut self, codes: &[u8], utf8: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(codes, Input::Open, utf8)
    }

    /// Ends the input, and appends the text of what was held back.
    pub fn finish(&mut self, utf8: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(&[], Input::Ended, utf8)
    }

    /// The most bytes of output that one byte of input can give.
    pub fn max_expansion(&self) -> usize {
        self.0.matcher.rules.max_output
    }
}

/// Encodes text, piece by piece, on the same terms as the [`Decoder`].
#[derive(Debug, Clone)]
pub struct Encoder(Stream);

impl Encoder {
    /// Indexes the map's entries. Keep the encoder to convert many texts.
    pub fn new(map: &Map, settings: &Settings) -> Result<Self, Error> {
        Stream::new(map, Direction::Encode, settings).map(Self)
    }

    /// Appends the codes that the text so far has decided.
    pub fn feed(&mut self, text: &str, codes: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(text.as_bytes(), Input::Open, codes)
    }

    /// Ends the text, and appends the codes of what was held back.
    pub fn finish(&mut self, codes: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(&[], Input::Ended, codes)
    }

    /// The most bytes of output that one byte of text can give.
    pub fn max_expansion(&self) -> usize {
        self.0.matcher.rules.max_output
    }
}

#[derive(Debug, Clone)]
struct Stream {
    matcher: Matcher,
    shortcut: Shortcut,
    /// Input that is not decided yet: less than one lookup reads.
    held: Vec<u8>,
    /// How many bytes came before `held`.
    offset: u64,
}

impl Stream {
    fn new(map: &Map, direction: Direction, settings: &Settings) -> Result<Self, Error> {
        let chain = map.chain(direction);
        let matcher = Matcher::new(Rules::new(map, direction, &chain, settings)?, &chain);
        Ok(Self { shortcut: Shortcut::new(&matcher), matcher, held: Vec::new(), offset: 0 })
    }

    fn convert(&mut self, piece: &[u8], state: Input, output: &mut Vec<u8>) -> Result<(), Error> {
        let mut held = mem::take(&mut self.held);
        let outcome = if held.is_empty() {
            self.run(piece, state, output).map(|taken| held.extend_from_slice(&piece[taken..]))
        } else {
            held.extend_from_slice(piece);
            self.run(&held, state, output).map(|taken| drop(held.drain(..taken)))
        };
        if outcome.is_err() || state == Input::Ended {
            held.clear();
            self.offset = 0;
        }
        self.held = held;
        outcome
    }

    /// Converts as much of `input` as is decided, and says how many bytes that was.
    fn run(&mut self, input: &[u8], state: Input, output: &mut Vec<u8>) -> Result<usize, Error> {
        let mut at = 0;
        loop {
            at += self.shortcut.run(&input[at..], output);
            if at == input.len() {
                break;
            }
            match self.matcher.step(&input[at..], state, output) {
                Ok(Some(size)) => at += size,
                Ok(None) => break,
                Err(stop) => return Err(self.matcher.rules.error(stop, self.offset + at as u64)),
            }
        }
        self.offset += at as u64;
        Ok(at)
    }
}
