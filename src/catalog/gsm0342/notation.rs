//! How the stages write what is not text: symbols, bits and a header's fields.
//!
//! Each is a list of words, with white space or commas between them. Brackets and quotes count as
//! white space, so a list may be written as most languages print one.

use std::fmt::{Display, Write};

use crate::codec::gsm0342::bits::{BitReader, BitWriter, Bits};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::{KEYWORD, NEW_ROW, Token};
use crate::codec::gsm0342::{Charset, Header, Processor};
use crate::pipeline::RunError;

/// For each processor, the word for its flag and the name of its ID.
const PROCESSORS: [(Processor, Option<&str>, &str); 4] = [
    (Processor::Huffman, None, "huffman"),
    (Processor::Keywords, Some("keywords"), "dictionary"),
    (Processor::Punctuation, Some("punctuation"), "punctuator"),
    (Processor::Groups, Some("groups"), "character-group"),
];

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    offset: usize,
    text: &'a str,
}

impl Word<'_> {
    fn refuse(self, expected: impl Display) -> RunError {
        let found: String = self.text.chars().take(40).collect();
        let message = format_args!("byte {}: found {found:?}, expected {expected}", self.offset);
        RunError::invalid("malformed-notation", Some(self.offset as u64), message)
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let words = text
        .split(|c: char| c.is_whitespace() || ",[]()'\"".contains(c))
        .filter(|word| !word.is_empty());
    words.map(|word| Word { offset: word.as_ptr().addr() - text.as_ptr().addr(), text: word })
}

pub(super) fn join(words: impl IntoIterator<Item = impl Display>) -> Vec<u8> {
    let mut text = String::new();
    for word in words {
        let _ = write!(text, "{word} ");
    }
    text.pop();
    text.into_bytes()
}

/// Reads `0` and `1`, in words of any length.
pub(super) fn read_bits<'a>(
    words: impl IntoIterator<Item = Word<'a>>,
) -> Result<BitWriter, RunError> {
    let mut bits = BitWriter::default();
    for word in words {
        for digit in word.text.chars() {
            bits.write(Bits::new(digit.to_digit(2).ok_or_else(|| word.refuse("bits"))?, 1));
        }
    }
    Ok(bits)
}

/// The bits that `data` holds, as `0` and `1`.
pub(super) fn written_bits(data: BitWriter) -> Vec<u8> {
    let (length, octets) = (data.position(), data.finish());
    write_bits(BitReader::new(&octets, 0, length))
}

pub(super) fn write_bits(mut data: BitReader<'_>) -> Vec<u8> {
    std::iter::from_fn(|| data.read(1, "a bit").ok()).map(|bit| b'0' + bit as u8).collect()
}

/// Reads the decimal number of a character, or of one of `controls`.
pub(super) fn read_symbol(
    word: Word<'_>,
    controls: &[u16],
    charset: Charset,
) -> Result<u16, RunError> {
    let highest = charset.of_octets().highest();
    let symbol =
        word.text.parse().ok().filter(|symbol| *symbol <= highest || controls.contains(symbol));
    symbol.ok_or_else(|| match controls {
        [] => word.refuse(format_args!("a symbol from 0 to {highest}")),
        _ => word.refuse(format_args!("a symbol from 0 to {highest}, or one of {controls:?}")),
    })
}

/// The control symbols that a processor can hand to the Huffman coder in `mode`.
pub(super) fn controls(mode: &Mode<'_>) -> Vec<u16> {
    let symbols = mode.huffman.leaves(mode.usage()).into_iter().map(|leaf| leaf.0);
    let mut controls: Vec<_> = symbols.filter(|symbol| *symbol >= KEYWORD).collect();
    controls.sort_unstable();
    controls
}

/// Reads a symbol, with a colon and the bits of its field if it has one.
pub(super) fn read_token(
    word: Word<'_>,
    controls: &[u16],
    mode: &Mode<'_>,
) -> Result<Token, RunError> {
    let (number, field) = word.text.split_once(':').unwrap_or((word.text, ""));
    let symbol = read_symbol(Word { text: number, ..word }, controls, mode.charset)?;
    let bits = read_bits([Word { text: field, ..word }])?;
    let (length, octets) = (bits.position(), bits.finish());
    let mut data = BitReader::new(&octets, 0, length);
    let token = mode.token(symbol, &mut data).map_err(|error| RunError {
        offset: Some(word.offset as u64),
        ..super::setup::hinted(error)
            .within(format_args!("the field of the symbol at byte {}", word.offset))
    })?;
    match (data.remaining(), symbol) {
        (0, _) => Ok(token),
        (_, KEYWORD | NEW_ROW) => {
            Err(word.refuse(format_args!("a field of {} bits", data.position())))
        }
        _ => Err(word.refuse("no field after this symbol")),
    }
}

pub(super) fn write_token(token: Token, mode: &Mode<'_>) -> String {
    match mode.field(token) {
        Some(field) => format!("{}:{field}", token.symbol()),
        None => token.symbol().to_string(),
    }
}

/// A symbol and its field, in the one way that [`write_token`] writes them, whatever the mode.
pub(super) fn tidy_token(word: Word<'_>) -> Option<String> {
    let (number, field) = word.text.split_once(':').unwrap_or((word.text, ""));
    let symbol: u16 = number.parse().ok()?;
    Some(if field.is_empty() { symbol.to_string() } else { format!("{symbol}:{field}") })
}

/// Reads words such as `language=1 keywords dictionary=1`, in any order.
pub(super) fn read_header(text: &str) -> Result<Header, RunError> {
    let mut header = Header::default();
    for word in words(text) {
        let lower = word.text.to_ascii_lowercase();
        let with_word = || match lower.split_once('=') {
            None => Some(header.enable(PROCESSORS.iter().find(|known| known.1 == Some(&lower))?.0)),
            Some(("language", number)) => {
                header.language = number.parse().ok()?;
                Some(header)
            }
            Some(("charset", name)) => Some(header.with_charset(Charset::named(name)?)),
            Some(("row", number)) => Some(header.with_ucs2_row(number.parse().ok()?)),
            Some((name, number)) => {
                Some(header.with_id(
                    PROCESSORS.iter().find(|known| known.2 == name)?.0,
                    number.parse().ok()?,
                ))
            }
        };
        header = { with_word }()
            .ok_or_else(|| word.refuse("a flag such as keywords, or a field such as language=1"))?;
    }
    Ok(header)
}

pub(super) fn write_header(header: &Header) -> Vec<u8> {
    let mut words = vec![format!("language={}", header.language)];
    words.extend(header.charset.map(|charset| match charset {
        Charset::Ucs2 => format!("row={}", header.row),
        _ => format!("charset={}", Charset::NAMES[charset as usize]),
    }));
    for (processor, flag, name) in PROCESSORS {
        words.extend(flag.filter(|_| header.is_enabled(processor)).map(str::to_owned));
        words.extend(header.id(processor).map(|id| format!("{name}={id}")));
    }
    join(words)
}
