//! Describes a short failing stream as a sentence made of parts, such as a tag's window or its
//! argument, or the way in which a character is written. The diagnosis varies each part alone, to
//! learn which of them the failure depends on.

use super::walk::{Read, walk};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;
use crate::codec::scsu::token::Token;
use crate::codec::scsu::window::Mode;
use crate::pipeline::Request;
use crate::pipeline::examiner::Part;

/// A longer stream would make a sentence that nobody reads.
const MOST_TOKENS: usize = 5;

pub(super) fn of_stream(request: &Request, dialect: Dialect) -> Vec<Part> {
    let reads: Vec<_> = walk(&request.input, dialect).take(MOST_TOKENS + 1).collect();
    if reads.len() > MOST_TOKENS || reads.iter().any(Read::is_invalid) {
        return Vec::new();
    }
    let words = |(place, read): (usize, &Read<'_>)| {
        let mut parts = Varier { request, read }.parts();
        if let Some(first) = parts.first_mut().filter(|_| place > 0) {
            first.lead = "; then ";
        }
        parts
    };
    reads.iter().enumerate().flat_map(words).collect()
}

struct Varier<'a> {
    request: &'a Request,
    read: &'a Read<'a>,
}

impl Varier<'_> {
    fn parts(&self) -> Vec<Part> {
        let bytes = self.read.bytes;
        let fixed = |lead, words: &str| Part {
            lead,
            noun: "",
            value: words.to_owned(),
            others: Vec::new(),
        };
        match self.read.token {
            Some(Token::Direct(_)) => {
                vec![self.byte("", "plain byte", 0, [0, b'\t', b'\n', b'\r', b' ', b'A', 0x7F])]
            }
            Some(Token::Windowed(_)) => {
                vec![
                    self.byte("", "byte", 0, [0x80, 0x81, 0xC0, 0xFF]),
                    fixed(" ", "of the active window"),
                ]
            }
            Some(Token::Quote(_, byte)) => {
                let (lead, noun) =
                    (" of ", if byte < 0x80 { "static window" } else { "dynamic window" });
                let places = [0, 1, 0x40, 0x7F].map(|place| place | (byte & 0x80));
                vec![
                    self.byte("", "byte", 1, places),
                    self.window(lead, noun, |slot| SQ0 + slot, 0),
                    fixed(", ", "quoted by SQn"),
                ]
            }
            Some(Token::Unit(unit)) => vec![self.unit(unit, 0)],
            Some(Token::QuotedUnit(unit)) => {
                vec![self.unit(unit, 1), self.route(", quoted by ", ["SQU", "UQU"], [SQU, UQU], 0)]
            }
            Some(Token::EnterUnicode) => vec![fixed("", "SCU")],
            Some(Token::Select(slot)) => vec![
                self.window("", "window", |other| bytes[0] & !7 | other, 0),
                self.route(" selected by ", ["SCn", "UCn"], [SC0, UC0], slot.number()),
            ],
            Some(Token::Define(slot, _)) => {
                let near = [bytes[1].wrapping_sub(1), bytes[1].wrapping_add(1)];
                vec![
                    self.window("", "window", |other| bytes[0] & !7 | other, 0),
                    self.byte(
                        " moved to ",
                        "index",
                        1,
                        near.into_iter().chain([0x01, 0x67, 0x68, 0xA7, 0xF9, 0xFF]),
                    ),
                    self.route(", by ", ["SDn", "UDn"], [SD0, UD0], slot.number()),
                ]
            }
            Some(Token::DefineExtended(..)) => {
                let offset = |high: u8| {
                    format!(
                        "U+{:X}",
                        0x1_0000 + ((u32::from(high & 0x1F) << 8 | u32::from(bytes[2])) << 7)
                    )
                };
                let highs = [0x00, 0x01, 0x0F, 0x10, 0x1F].map(|high| bytes[1] & 0xE0 | high);
                let others =
                    highs.into_iter().map(|high| (offset(high), self.with_byte(1, high))).collect();
                vec![
                    self.window("", "window", |other| bytes[1] & 0x1F | other << 5, 1),
                    Part { lead: " moved to ", noun: "offset", value: offset(bytes[1]), others },
                    self.route(", by ", ["SDX", "UDX"], [SDX, UDX], 0),
                ]
            }
            _ => Vec::new(),
        }
    }

    /// The input with these bytes in the place of the token's.
    fn with(&self, bytes: &[u8]) -> Request {
        let (input, start) = (&self.request.input, self.read.offset);
        self.request
            .with_input([&input[..start], bytes, &input[start + self.read.bytes.len()..]].concat())
    }

    fn with_byte(&self, place: usize, value: u8) -> Request {
        let mut bytes = self.read.bytes.to_vec();
        bytes[place] = value;
        self.with(&bytes)
    }

    fn byte(
        &self,
        lead: &'static str,
        noun: &'static str,
        place: usize,
        values: impl IntoIterator<Item = u8>,
    ) -> Part {
        let others =
            values.into_iter().map(|value| (format!("{value:02X}"), self.with_byte(place, value)));
        Part {
            lead,
            noun,
            value: format!("{:02X}", self.read.bytes[place]),
            others: others.collect(),
        }
    }

    /// `spell` gives the byte at `place` that names each window.
    fn window(
        &self,
        lead: &'static str,
        noun: &'static str,
        spell: impl Fn(u8) -> u8,
        place: usize,
    ) -> Part {
        let own = (0..8).find(|&slot| spell(slot) == self.read.bytes[place]).unwrap_or(0);
        let others = (0..8).map(|slot| (slot.to_string(), self.with_byte(place, spell(slot))));
        Part { lead, noun, value: own.to_string(), others: others.collect() }
    }

    fn unit(&self, unit: u16, place: usize) -> Part {
        let with = |other: u16| {
            let bytes = [&self.read.bytes[..place], &other.to_be_bytes()].concat();
            (format!("{other:04X}"), self.with(&bytes))
        };
        let others = [unit ^ 1, unit ^ 0x100, 0x0041, 0x4E2D, 0xF300].into_iter();
        let others =
            others.filter(|&other| place > 0 || !collides(other.into())).map(with).collect();
        Part { lead: "", noun: "UTF-16 unit", value: format!("{unit:04X}"), others }
    }

    /// The same tag in the other mode: `tags` has the first of its kind in each.
    fn route(&self, lead: &'static str, names: [&str; 2], tags: [u8; 2], slot: u8) -> Part {
        let (state, arguments) = (&self.read.before, &self.read.bytes[1..]);
        let leave = UC0 + state.active.number();
        // A quotation changes no mode, so the mode is put back after it.
        let is_quote = self.read.code.is_some();
        let (own, enter, back) = match state.mode {
            Mode::SingleByte => (0, SCU, leave),
            Mode::Unicode => (1, leave, SCU),
        };
        let back = if is_quote { &[back][..] } else { &[] };
        let other = self.with(&[&[enter, tags[1 - own] + slot], arguments, back].concat());
        Part {
            lead,
            noun: "",
            value: names[own].to_owned(),
            others: vec![(names[1 - own].to_owned(), other)],
        }
    }
}
