//! Writes a header otherwise: that of a stream, whose data stays as it is, or that which an encoder
//! is told to use.

use super::anatomy::{Scope, header_length};
use super::inputs::with_header;
use crate::catalog::gsm0342::options::HEADER;
use crate::catalog::gsm0342::setup::Setup;
use crate::catalog::respell::Respellings;
use crate::codec::gsm0342::{Header, Processor};
use crate::codec::trace::Unobserved;
use crate::input::hex;
use crate::pipeline::examiner::Respelling;
use crate::pipeline::{Direction, Request};

const CONTINUES: u8 = 0x80;
/// The clause of each type of extension.
const TYPES: [&str; 7] = [
    "header-language",
    "header-charset",
    "header-row",
    "header-ids",
    "header-ids",
    "header-ids",
    "header-ids",
];
const ROW: u8 = 2;

/// An extension's type and its four bits of value.
type Extension = (u8, u8);

pub(super) fn of(request: &Request) -> Option<Vec<Respelling>> {
    let stream = match (Scope::of(request.codec), request.direction) {
        (Scope::Whole, Direction::Decode) => request.input.clone(),
        (Scope::Whole, Direction::Encode) => hex::parse(request.option(HEADER.name)?).ok()?,
        _ => return None,
    };
    let (octets, data) = stream.split_at(header_length(&stream));
    let (&first, rest) = octets.split_first()?;
    let extensions = rest.iter().map(|octet| (octet >> 4 & 0b111, octet & 0xF)).collect();
    let mut writer =
        Writer { out: Respellings::of(request), request, octets, data, first, extensions };
    writer.defaults();
    writer.first_octet();
    writer.each_type();
    writer.nibbles();
    Some(writer.out.found)
}

struct Writer<'a> {
    out: Respellings<'a>,
    request: &'a Request,
    octets: &'a [u8],
    data: &'a [u8],
    first: u8,
    extensions: Vec<Extension>,
}

impl Writer<'_> {
    fn with_octets(&mut self, clause: &'static str, words: impl ToString, header: Vec<u8>) {
        if self.request.direction == Direction::Decode {
            self.out.add_input(clause, words, [&header[..], self.data].concat());
        } else if header != self.octets {
            let options = with_header(self.request.options.clone(), &header);
            let request = Request { options, ..self.request.clone() };
            self.out.add_echoed(clause, words, request, [self.octets.to_vec(), header]);
        }
    }

    fn with(&mut self, clause: &'static str, words: impl ToString, first: u8, rest: &[Extension]) {
        let rest = rest.iter().map(|(kind, nibble)| kind << 4 | nibble);
        let mut header: Vec<_> = [first].into_iter().chain(rest).map(|it| it | CONTINUES).collect();
        header.last_mut().into_iter().for_each(|last| *last &= !CONTINUES);
        self.with_octets(clause, words, header);
    }

    /// `change` gives what becomes of each extension, from it and its place.
    fn with_each(
        &mut self,
        clause: &'static str,
        words: impl ToString,
        change: impl Fn(Extension, usize) -> Option<Extension>,
    ) {
        let changed = self.extensions.iter().zip(0..).filter_map(|(&one, at)| change(one, at));
        self.with(clause, words, self.first, &Vec::from_iter(changed));
    }

    /// This changes nothing for a program that knows the defaults.
    fn defaults(&mut self) -> Option<()> {
        let setup = Setup::new(&self.request.options).ok()?;
        let (header, _) = Header::parse(self.octets).ok()?;
        let charset = setup.settings().mode(&header, &mut Unobserved).ok()?.charset;
        let defaults = setup.parameters.languages.get(&header.language)?.defaults.as_ref()?;
        let mut named = header;
        named.charset = Some(charset);
        for processor in Processor::ALL.into_iter().filter(|&it| header.is_enabled(it)) {
            let id = header.id(processor).unwrap_or(defaults.ids[processor as usize]);
            named = named.with_id(processor, id);
        }
        let words = "the header names the language's defaults";
        (header.to_bytes() == self.octets)
            .then(|| self.with_octets("parameter-sets", words, named.to_bytes()))
    }

    fn first_octet(&mut self) {
        let (first, extensions) = (self.first, self.extensions.clone());
        let mut with =
            |words: String, first| self.with("header-first-octet", words, first, &extensions);
        for (one, other) in [(0, 1), (0, 2), (1, 2)] {
            let differs = (first >> one ^ first >> other) & 1;
            let words = format!("bits {one} and {other} of the first octet change places");
            with(words, first ^ (differs << one | differs << other));
        }
        for bit in 0..3 {
            with(format!("bit {bit} of the first octet is clear"), first & !(1 << bit));
        }
    }

    fn each_type(&mut self) {
        for (kind, clause) in (0..).zip(TYPES) {
            let words = format!("the extensions of type {kind} are left out");
            self.with_each(clause, words, |one, _| (one.0 != kind).then_some(one));
            let lowest = self.extensions.iter().position(|one| one.0 == kind);
            let of_value = if kind == ROW { "ucs2-first-row" } else { clause };
            for (words, other) in [
                ("inverted in its lowest bit", (|it| it ^ 1) as fn(u8) -> u8),
                ("one more", |it| it + 1),
                ("one less", |it| it + 15),
            ] {
                self.with_each(
                    of_value,
                    format!("the value of type {kind} is {words}"),
                    |one, at| {
                        Some(if Some(at) == lowest { (kind, other(one.1) % 16) } else { one })
                    },
                );
            }
            for lower in 1..kind {
                let other = |own| {
                    if own == kind {
                        lower
                    } else if own == lower {
                        kind
                    } else {
                        own
                    }
                };
                let words = format!("the types {lower} and {kind} change places");
                self.with_each(clause, words, |(own, nibble), _| Some((other(own), nibble)));
            }
        }
    }

    fn nibbles(&mut self) {
        const CLAUSE: &str = "header-extensions";
        let all = self.extensions.clone();
        let of_type = |kind: u8, among: &[Extension]| {
            Vec::from_iter(among.iter().filter(|one| one.0 == kind).map(|one| one.1))
        };
        self.with_each(
            CLAUSE,
            "the nibbles of each value are in reverse order",
            |(kind, _), at| {
                let earlier = of_type(kind, &all[..at]).len();
                Some((kind, of_type(kind, &all).into_iter().nth_back(earlier)?))
            },
        );
        self.with_each(CLAUSE, "each value keeps only its first nibble", |one, at| {
            of_type(one.0, &all[..at]).is_empty().then_some(one)
        });
        self.with_each(CLAUSE, "each value keeps only its last nibble", |one, at| {
            of_type(one.0, &all[at + 1..]).is_empty().then_some(one)
        });
        self.with_each(CLAUSE, "each nibble loses its highest bit", |one, _| {
            Some((one.0, one.1 & 7))
        });
    }
}
