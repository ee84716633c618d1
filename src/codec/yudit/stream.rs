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
/// `finish`, leaves the decoder ready for a new input at once, which keeps
/// [the contract of all incremental types](crate::codec#incremental-types).
///
/// ```
/// use textpress::codec::yudit::{self, Decoder, Format, Settings, Syntax};
///
/// let source = b"\"s=0x441\",\n\"sh=0x448\",";
/// let map = yudit::compile(source, Syntax::Kmap, Format::NtoN)?.map;
/// let mut decoder = Decoder::new(&map, &Settings::default())?;
/// let mut text = String::new();
/// decoder.push(b"s", &mut text)?;
/// decoder.push(b"hs", &mut text)?;
/// assert_eq!(text, "ш");
/// decoder.finish(&mut text)?;
/// assert_eq!(text, "шс");
/// # Ok::<(), yudit::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Decoder(Stream);

impl Decoder {
    /// Indexes the map's entries. Keep the decoder to convert many inputs.
    pub fn new(map: &Map, settings: &Settings) -> Result<Self, Error> {
        Stream::new(map, Direction::Decode, settings).map(Self)
    }

    /// Appends the text that the input so far has decided.
    pub fn push(&mut self, codes: &[u8], text: &mut String) -> Result<(), Error> {
        as_text(text, |utf8| self.0.convert(codes, Input::Open, utf8))
    }

    /// Ends the input, and appends the text of what was held back.
    pub fn finish(&mut self, text: &mut String) -> Result<(), Error> {
        as_text(text, |utf8| self.0.convert(&[], Input::Ended, utf8))
    }
}

/// Appends to `text` what a decoder writes, also when it then fails.
fn as_text<R>(text: &mut String, decode: impl FnOnce(&mut Vec<u8>) -> R) -> R {
    let mut utf8 = Vec::new();
    let outcome = decode(&mut utf8);
    text.push_str(simdutf8::basic::from_utf8(&utf8).expect("a decoder writes whole characters"));
    outcome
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
    pub fn push(&mut self, text: &str, codes: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(text.as_bytes(), Input::Open, codes)
    }

    /// Ends the text, and appends the codes of what was held back.
    pub fn finish(&mut self, codes: &mut Vec<u8>) -> Result<(), Error> {
        self.0.convert(&[], Input::Ended, codes)
    }
}

/// Either direction, on bytes. The text side is UTF-8, and is never cut inside a character.
#[derive(Debug, Clone)]
pub(crate) struct Stream {
    matcher: Matcher,
    shortcut: Shortcut,
    /// Input that is not decided yet: less than one lookup reads.
    held: Vec<u8>,
    /// How many bytes came before `held`.
    offset: u64,
}

impl Stream {
    pub fn new(map: &Map, direction: Direction, settings: &Settings) -> Result<Self, Error> {
        let chain = map.chain(direction);
        let matcher = Matcher::new(Rules::new(map, direction, &chain, settings)?, &chain);
        Ok(Self { shortcut: Shortcut::new(&matcher), matcher, held: Vec::new(), offset: 0 })
    }

    /// The most bytes of output that one byte of input can give.
    #[cfg(feature = "harness")]
    pub fn max_expansion(&self) -> usize {
        self.matcher.max_output()
    }

    pub fn convert(
        &mut self,
        piece: &[u8],
        state: Input,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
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
