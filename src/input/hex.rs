//! Hex as people write it: any case, with `0x` or `\x`, commas, colons and line breaks.

use super::Error;
use super::dump::Layout;

/// The size of the offset that begins each row of a dump by `xxd`.
const OFFSET_BYTES: u64 = 4;

/// Appends lower-case digits with no spaces.
pub fn write(bytes: &[u8], digits: &mut Vec<u8>) {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    digits.extend(
        bytes.iter().flat_map(|&byte| [byte >> 4, byte & 15].map(|n| DIGITS[usize::from(n)])),
    );
}

pub fn to_string(bytes: &[u8]) -> String {
    let mut digits = Vec::new();
    write(bytes, &mut digits);
    digits.into_iter().map(char::from).collect()
}

pub fn parse(text: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut reader = Reader::default();
    reader.push(text.as_bytes(), &mut bytes)?;
    reader.finish(&mut bytes)?;
    Ok(bytes)
}

/// Reads hex that may be split anywhere.
#[derive(Debug, Default)]
pub struct Reader {
    offset: u64,
    state: State,
    /// How many bytes the digits since the last separator have made.
    run: u64,
}

#[derive(Debug, Default, Clone, Copy)]
enum State {
    #[default]
    Between,
    Backslash,
    Prefix,
    /// One digit of a byte, and where it was.
    Half(u8, u64),
    /// As `Half`, after a prefix: `0xA` is a whole byte, as in C.
    PrefixedHalf(u8),
    /// The first byte of a UTF-8 no-break space, which text pasted from a page often has.
    Space,
}

impl Reader {
    pub fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        for &found in text {
            let digit = char::from(found).to_digit(16).map(|digit| digit as u8);
            let separates =
                found.is_ascii_whitespace() || matches!(found, b',' | b':' | b';' | b'-');
            self.state = match (self.state, digit, found) {
                (State::Between, Some(digit), _) => State::Half(digit, self.offset),
                (State::Prefix, Some(digit), _) => State::PrefixedHalf(digit),
                (State::Half(high, _) | State::PrefixedHalf(high), Some(low), _) => {
                    bytes.push(high << 4 | low);
                    self.run += 1;
                    State::Between
                }
                (State::Half(0, _) | State::Backslash, _, b'x' | b'X') => State::Prefix,
                (State::Between, _, b'\\') => State::Backslash,
                (State::Between, _, 0xC2) => State::Space,
                (State::Space, _, 0xA0) => State::Between,
                // A run of digits may be wrapped at any column.
                (half @ State::Half(..), _, b'\r' | b'\n') if self.run > 0 => half,
                (State::Between, _, b':') if self.run == OFFSET_BYTES => {
                    return Err(Error::HexDump {
                        offset: self.offset,
                        layout: Layout::OffsetAndColon,
                    });
                }
                (State::Between, _, b'*') => {
                    return Err(Error::HexDump { offset: self.offset, layout: Layout::FoldedRows });
                }
                (State::Between | State::Half(..) | State::PrefixedHalf(_), ..) if separates => {
                    self.finish(bytes)?;
                    self.run = 0;
                    State::Between
                }
                _ => return Err(Error::NotHex { offset: self.offset, found }),
            };
            self.offset += 1;
        }
        Ok(())
    }

    pub fn finish(&self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let last = |found| Err(Error::NotHex { offset: self.offset - 1, found });
        match self.state {
            State::Between => {}
            State::PrefixedHalf(digit) => bytes.push(digit),
            State::Half(_, offset) => return Err(Error::OddHex { offset }),
            State::Backslash => return last(b'\\'),
            State::Prefix => return last(b'x'),
            State::Space => return last(0xC2),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling() {
        let spellings =
            ["0afe00", "0A FE 00\n", "0x0a, 0XFE,0x0", "0a:fe:00", r"\x0a\xfe\x00", "0af\r\ne00"];
        for text in spellings {
            assert_eq!(parse(text), Ok(vec![0x0A, 0xFE, 0]), "{text:?}");
        }
        assert_eq!(parse("0a\u{A0}fe"), Ok(vec![0x0A, 0xFE]));
    }

    #[test]
    fn says_where_it_is_wrong() {
        assert_eq!(parse("0a f e0"), Err(Error::OddHex { offset: 3 }));
        assert_eq!(parse("0af\n"), Err(Error::OddHex { offset: 2 }));
        assert_eq!(parse("41\n9\n42\nA\n"), Err(Error::OddHex { offset: 3 }));
        assert_eq!(
            parse("00000000: 4142"),
            Err(Error::HexDump { offset: 8, layout: Layout::OffsetAndColon })
        );
        assert_eq!(parse("0ag0"), Err(Error::NotHex { offset: 2, found: b'g' }));
        assert_eq!(parse("0x"), Err(Error::NotHex { offset: 1, found: b'x' }));
    }
}
