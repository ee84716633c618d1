//! Builds the short inputs that `diff` starts with, and the variations of an input that fails.

use super::anatomy::{Anatomy, Scope};
use crate::catalog::gsm0342::options::HEADER;
use crate::catalog::gsm0342::setup::Setup;
use crate::catalog::gsm0342::stages::Stage;
use crate::codec::gsm0342::Settings;
use crate::codec::gsm0342::dictionary::{Case, Match};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::{self, Token};
use crate::codec::show;
use crate::codec::trace::Unobserved;
use crate::input::hex;
use crate::pipeline::examiner::Part;
use crate::pipeline::{Codec, Direction, Options, Request, Value};

/// One header for each character set and each processor.
const HEADERS: [&[u8]; 8] = [
    &[0x78],
    &[0x08],
    &[0x09],
    &[0x8A, 0x41],
    &[0x0C],
    &[0xF8, 0x12],
    &[0xF8, 0x13],
    &[0xF8, 0x20],
];

/// A character of each kind that some processor treats in a way of its own.
const CHARACTERS: [char; 8] = ['a', 'z', 'Q', '1', ' ', '.', '£', 'é'];

/// How many of an input's last characters or tokens are varied.
const VARIED: usize = 4;

/// Each text grows when encoded, or meets a boundary of one processor.
const TEXTS: [&str; 22] = [
    "",
    "a",
    "€",
    "@",
    "à",
    "€€€",
    "abc",
    "[{|",
    "abcdefgh",
    "aab",
    "AB",
    "a1",
    "A1a",
    "12A",
    "aд",
    "дaд",
    "call",
    " Call",
    "busine",
    "a. b",
    "a i b",
    "ÿ\u{7F}Ç",
];

pub(super) fn short(codec: &'static Codec, direction: Direction) -> Vec<Request> {
    let scope = Scope::of(codec);
    let plain: Vec<String> = match scope {
        Scope::Header => {
            let fields =
                ["language", "row", "huffman", "dictionary", "punctuator", "character-group"];
            let field = |number| fields.map(|name| format!("{name}={number}"));
            [0, 1, 15, 16, 255, 256].into_iter().flat_map(field).collect()
        }
        Scope::Footer => {
            (0..=17).flat_map(|length| ["1".repeat(length), "0".repeat(length + 1)]).collect()
        }
        Scope::Processor(Stage::Huffman) => sequences(&["65 ", "0 ", "127 "], 4),
        _ => TEXTS
            .map(str::to_owned)
            .into_iter()
            .chain(sequences(&["a", "€", "B"], 3).into_iter().skip(4))
            .collect(),
    };
    let request = |options: &Options, text: &str| {
        Request::new(codec, Direction::Encode, options.clone(), text.into())
    };
    let mut requests: Vec<_> =
        plain.iter().map(|text| request(&Options::default(), text)).collect();
    if scope == Scope::Whole {
        for options in HEADERS[1..].iter().map(|octets| with_header(Options::default(), octets)) {
            requests.extend(TEXTS.map(|text| request(&options, text)));
        }
    }
    let usable = |request: Request| {
        let encoded = request.convert().ok()?;
        Some(if direction == Direction::Encode { request } else { request.reading_back(&encoded) })
    };
    let mut all = match (scope, direction) {
        (Scope::Whole, Direction::Decode) => edge_streams()
            .into_iter()
            .map(|stream| Request::new(codec, direction, Options::default(), stream))
            .collect(),
        (Scope::Whole | Scope::Charset, Direction::Encode) => {
            ["`", "\t", "\u{1B}", "ç", "😀"].map(|text| request(&Options::default(), text)).into()
        }
        _ => Vec::new(),
    };
    all.extend(requests.into_iter().filter_map(usable));
    all
}

/// Streams with no data or too little, and headers with a boundary value in each field.
fn edge_streams() -> Vec<Vec<u8>> {
    let mut streams =
        vec![vec![], vec![0x78], vec![0x78, 0x06], vec![0x78, 0x07], vec![0x78, 0x81]];
    let mut headers = vec![
        vec![0x0A],
        vec![0x7F],
        vec![0x10],
        vec![0xF8, 0x70],
        vec![0x88, 0x01],
        vec![0xF8, 0x00],
    ];
    headers.extend([
        vec![0xF8, 0xA4, 0x12],
        vec![0xF8, 0x92, 0x24],
        vec![0xF8, 0x14],
        vec![0x88, 0x11],
    ]);
    for kind in (1..=6).map(|kind| kind << 4) {
        // The values 0, 2, 1 in two octets, 16 and 257, with every processor on.
        let more = 0x80 | kind;
        let values = [
            &[kind][..],
            &[kind | 2],
            &[more | 1, kind],
            &[more, kind | 1],
            &[more | 1, more, kind | 1],
        ];
        headers
            .extend(values.map(|value| [&[if kind < 0x30 { 0xF8 } else { 0x8F }], value].concat()));
    }
    streams.extend(headers.into_iter().map(|header| {
        Settings::default()
            .encode(&header, "a call, ok")
            .unwrap_or_else(|_| [&header[..], &[0]].concat())
    }));
    streams
}

/// Every sequence of at most `longest` items, the shortest first.
fn sequences(items: &[&str], longest: usize) -> Vec<String> {
    let (mut all, mut start) = (vec![String::new()], 0);
    for _ in 0..longest {
        let longer: Vec<_> = all[start..]
            .iter()
            .flat_map(|head| items.iter().map(move |item| format!("{head}{item}")))
            .collect();
        start = all.len();
        all.extend(longer);
    }
    all
}

pub(super) fn with_header(options: Options, octets: &[u8]) -> Options {
    options.with(&HEADER, Value::Text(hex::to_string(octets)))
}

/// The header, and then the last few characters of a text or tokens of a stream.
pub(super) fn parts(request: &Request) -> Option<Vec<Part>> {
    let setup = Setup::new(&request.options).ok()?;
    let anatomy = Anatomy::of(request, &setup)
        .filter(|anatomy| Scope::of(request.codec) == Scope::Whole && anatomy.error.is_none())?;
    let under = |octets: &[u8]| match request.direction {
        Direction::Encode if request.options.has(&HEADER) => {
            let options = with_header(request.options.clone(), octets);
            Some(Request { options, ..request.clone() }).filter(|other| other.convert().is_ok())
        }
        Direction::Encode => None,
        Direction::Decode => {
            let stream = setup.settings().encode(octets, anatomy.output(&anatomy.stripped)?);
            Some(request.with_input(stream.ok()?))
        }
    };
    let headers = HEADERS.into_iter().filter(|&octets| octets != anatomy.header_octets());
    let mut parts = vec![Part {
        lead: "",
        noun: "header",
        value: show::hex(anatomy.header_octets()),
        others: headers.filter_map(|octets| Some((show::hex(octets), under(octets)?))).collect(),
    }];
    parts.extend(match request.direction {
        Direction::Encode => characters(request)?,
        Direction::Decode => tokens(request, &anatomy),
    });
    Some(parts)
}

fn lead(at: usize, length: usize) -> &'static str {
    match (at == length.saturating_sub(VARIED), at) {
        (true, 0) => ", with ",
        (true, _) => ", ending in ",
        (false, _) => ", then ",
    }
}

fn characters(request: &Request) -> Option<Vec<Part>> {
    let text: Vec<char> = str::from_utf8(request.input()).ok()?.chars().collect();
    let part = |at: usize| {
        let other = |character: char| {
            let mut text = text.clone();
            text[at] = character;
            (format!("{character:?}"), request.with_input(String::from_iter(text).into_bytes()))
        };
        let others = CHARACTERS.into_iter().filter(|&other| other != text[at]).map(other).collect();
        Part {
            lead: lead(at, text.len()),
            noun: "character",
            value: format!("{:?}", text[at]),
            others,
        }
    };
    Some((text.len().saturating_sub(VARIED)..text.len()).map(part).collect())
}

fn tokens(request: &Request, anatomy: &Anatomy<'_>) -> Vec<Part> {
    let (mode, length) = (&anatomy.mode, anatomy.tokens.len());
    let part = |at: usize| {
        let other = |token: Token| {
            let mut tokens = anatomy.tokens.clone();
            tokens[at] = token;
            let stream = mode.write(anatomy.header_octets(), &tokens, &mut Unobserved);
            (name(token, mode).1, request.with_input(stream))
        };
        let own = anatomy.tokens[at];
        let (noun, value) = name(own, mode);
        let others = alternatives(own, mode).into_iter().filter(|&token| token != own).map(other);
        let others = others.filter(|other| other.1.convert().is_ok()).collect();
        Part { lead: lead(at, length), noun, value, others }
    };
    (length.saturating_sub(VARIED)..length).map(part).collect()
}

/// What kind of token it is, and which one.
fn name(token: Token, mode: &Mode<'_>) -> (&'static str, String) {
    match (token, mode.dictionary) {
        (Token::Keyword(found), Some(dictionary)) => {
            ("keyword", mode.charset.quote(&dictionary.parts(found).concat()))
        }
        (Token::Row(row), _) => ("row", show::hex(&[row])),
        (Token::Character(value), _) => ("character", token::show(value, mode.charset)),
        _ => ("transition", token.symbol().to_string()),
    }
}

/// Tokens of the same kind.
fn alternatives(token: Token, mode: &Mode<'_>) -> Vec<Token> {
    match (token, mode.dictionary, mode.groups) {
        (Token::Keyword(found), Some(dictionary), _) => {
            let whole = Match { partial: None, ..found };
            let entries =
                [0, 1, dictionary.last_entry() as u32].map(|entry| Match { entry, ..whole });
            let cases = Case::ALL.map(|case| Match { case, ..found });
            let prefixed =
                Match { prefixed: !found.prefixed && dictionary.rules.prefix.is_some(), ..found };
            let is_valid = |other: &Match| {
                other.entry as usize <= dictionary.last_entry()
                    && !dictionary.variant(other.entry, other.case).is_empty()
            };
            let mut all: Vec<_> = [whole, prefixed]
                .into_iter()
                .chain(entries)
                .chain(cases)
                .filter(is_valid)
                .map(Token::Keyword)
                .collect();
            all.dedup();
            all
        }
        (Token::Transition(_), _, Some(groups)) => {
            groups.symbols().iter().copied().map(Token::Transition).collect()
        }
        (Token::Row(_), ..) => [0x00, 0x01, 0x04, 0x7F, 0x80, 0xFF].map(Token::Row).into(),
        _ => {
            let value = |character| mode.charset.value(character).unwrap_or(character as u16);
            CHARACTERS
                .map(|character| {
                    Token::Character(value(character) & mode.charset.of_octets().highest())
                })
                .into()
        }
    }
}
