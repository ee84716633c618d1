//! A GSM 03.42 compressor and decompressor, with bugs that can be switched on.

mod bits;
mod bugs;
mod charset;
mod groups;
mod header;
mod huffman;
mod keywords;
mod punctuation;

use textpress::harness::{Answer, Direction, Implementation, Rejection, Request};

use crate::planted::Host;
use bits::{Reader, Writer};
use bugs::{ALL, Bug, Bugs};
use charset::{Charset, Charsets};
use groups::{Folder, Groups};
use header::Mode;
use huffman::{KEYWORD, NEW_ROW, Tree};
use keywords::Dictionary;
use punctuation::Punctuator;

type Result<T> = std::result::Result<T, &'static str>;

const MANDATORY_HEADER: &str = "78";

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["gsm0342"], ALL, |bugs| Codec::new(Bugs::new(&bugs)))]
}

struct Codec {
    charsets: Charsets,
    dictionary: Dictionary,
    groups: Groups,
    bugs: Bugs,
}

impl Codec {
    fn new(bugs: Bugs) -> Self {
        Self {
            charsets: Charsets::new(bugs),
            dictionary: Dictionary::english(bugs),
            groups: Groups::english(bugs),
            bugs,
        }
    }

    fn punctuator(&self, mode: &Mode) -> Punctuator<'_> {
        Punctuator::new(mode.language, self.charsets.page(mode.charset), self.bugs)
    }

    fn compress(&self, mut stream: Vec<u8>, input: &[u8]) -> Result<Vec<u8>> {
        let (mode, rest) = Mode::parse(&stream, self.bugs)?;
        if !rest.is_empty() {
            return Err("octets follow the header");
        }
        let mut text = self.charsets.encode(mode.charset, input)?;
        if mode.punctuation {
            text = self.punctuator(&mode).strip(&text);
        }

        let mut tree = Tree::new(&mode, self.bugs);
        let mut folder = Folder::new(&self.groups, self.bugs);
        let mut data = Writer::default();
        let mut row = mode.row;
        let mut rest = &text[..];
        let mut searches = mode.keywords;
        while let Some((&character, after)) = rest.split_first() {
            if let Some(found) = searches.then(|| self.dictionary.find(rest)).flatten() {
                if !self.bugs.has(Bug::HeldPastKeyword) {
                    folder.release(&mut |symbol| tree.write(symbol, &mut data));
                }
                tree.write(KEYWORD, &mut data);
                self.dictionary.write(&found, &mut data);
                let prefix = found.prefix && !self.bugs.has(Bug::PrefixNotConsumed);
                rest = &rest[usize::from(prefix) + found.length..];
                searches = !self.bugs.has(Bug::NoSearchAfterKeyword);
                continue;
            }
            searches = mode.keywords;
            let [high, low] = character.to_be_bytes();
            if mode.charset == Charset::Ucs2 && high != row {
                tree.write(NEW_ROW, &mut data);
                data.put(high.into(), 8);
                row = self.bugs.pick(Bug::RowNotStored, row, high);
            }
            if mode.groups {
                folder.push(low, after.is_empty(), &mut |symbol| tree.write(symbol, &mut data));
            } else {
                tree.write(low.into(), &mut data);
            }
            rest = after;
        }
        stream.extend(data.finish(self.bugs));
        Ok(stream)
    }

    fn decompress(&self, stream: &[u8]) -> Result<Vec<u8>> {
        let (mode, body) = Mode::parse(stream, self.bugs)?;
        let mut data = Reader::new(body, self.bugs)?;
        let mut tree = Tree::new(&mode, self.bugs);
        let mut row = self.bugs.pick(Bug::DecoderStartsInRowZero, 0, mode.row.into());
        let mut group = 0;
        let mut text = Vec::new();
        while !data.is_done() {
            let symbol = tree.read(&mut data)?;
            match u8::try_from(symbol) {
                Ok(low) if mode.charset == Charset::Ucs2 => {
                    let low = self.bugs.pick(Bug::LowOctetSigned, low as i8 as u16, low.into());
                    text.push((row << 8) | low);
                }
                Ok(folded) => text.push(self.groups.unfold(group, folded).into()),
                Err(_) if symbol == KEYWORD => self.dictionary.expand(&mut data, &mut text)?,
                Err(_) if symbol == NEW_ROW => row = data.take(8)? as u16,
                Err(_) => group = self.groups.follow(group, symbol)?,
            }
        }
        if mode.punctuation {
            text = self.punctuator(&mode).restore(&text);
        }
        self.charsets.decode(mode.charset, &text)
    }
}

impl Implementation for Codec {
    fn answer(&self, request: &Request) -> Answer {
        let result = if request.direction() == Direction::Encode {
            match parse_hex(request.option("header").unwrap_or(MANDATORY_HEADER)) {
                Some(header) => self.compress(header, request.input()),
                None => return Answer::Unsupported,
            }
        } else {
            self.decompress(request.input())
        };
        result.map_or_else(|message| Answer::Rejected(Rejection::new(message)), Answer::Output)
    }

    fn takes_option(&self, name: &str) -> bool {
        name == "header"
    }
}

fn parse_hex(hex: &str) -> Option<Vec<u8>> {
    let digits: String = hex.split_whitespace().collect();
    let octet = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(octet).collect()
}
