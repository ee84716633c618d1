//! The facts of the header and of the footer.

use crate::catalog::gsm0342::examine::anatomy::{Anatomy, header_length};
use crate::catalog::gsm0342::setup::Setup;
use crate::codec::gsm0342::{Charset, Error, Header, Processor, footer};
use crate::codec::trace::Unobserved;
use crate::pipeline::facts::{Facts, Note};

pub(super) fn header(stream: &[u8], setup: &Setup, found: &mut Facts) {
    let extensions = stream.get(1..header_length(stream)).unwrap_or_default();
    let count = |kind: u8| extensions.iter().filter(|&octet| octet >> 4 & 0b111 == kind).count();
    // The language starts in the first octet.
    let longest = (0..7).map(|kind| count(kind) + usize::from(kind == 0)).max().unwrap_or(0);
    if !extensions.is_empty() {
        found.amount("header-extensions", "the octets of one value", longest);
        found.amount("header-extensions", "the number of octets", extensions.len());
    }
    for (at, octet) in extensions.iter().enumerate() {
        let (kind, nibble) = (octet >> 4 & 0b111, octet & 0xF);
        let is_later = kind == 0 || extensions[..at].iter().any(|it| it >> 4 & 0b111 == kind);
        found.bits(
            "header-extensions",
            if is_later { "a later nibble" } else { "a first nibble" },
            nibble,
        );
    }
    if !extensions.is_sorted_by_key(|octet| octet & 0x70) {
        found.narrowed("header-extensions", "types out of order");
    }
    if count(0) > 0 {
        found.plain("header-language");
    }
    if let Some(first) = stream.first() {
        found.narrowed("header-first-octet", format!("the flags {:03b}", first & 0b111));
        for bit in (3..7).filter(|bit| first >> bit & 1 == 1) {
            found.narrowed("header-first-octet", format!("bit {bit}, of the language"));
        }
    }
    let Ok((header, _)) = Header::parse(stream) else { return };
    if header == Header::default() && extensions.is_empty() {
        return;
    }
    match header.charset {
        Some(Charset::Ucs2) => found.narrowed(
            "header-row",
            if header.ucs2_row() == Some(0) { "row 0" } else { "another row" },
        ),
        Some(charset) => found.narrowed("header-charset", charset.to_string()),
        None if header.language != Header::UNSPECIFIED => {
            found.row("parameter-sets", "the default character set", header.language)
        }
        None => {}
    }
    if count(1) > 0 && count(2) > 0 {
        let last = if header.charset == Some(Charset::Ucs2) { "row" } else { "character set" };
        found.narrowed("header-row", format!("a row and a character set, the {last} last"));
    }

    let language = setup.parameters.languages.get(&header.language);
    let defaults = language.and_then(|language| language.defaults.as_ref());
    if header.language != Header::UNSPECIFIED {
        found.narrowed("parameter-sets", setup.parameters.describe(header.language));
    }
    for processor in Processor::ALL {
        let set = processor.set_name();
        let id = header.id(processor).or(defaults.map(|defaults| defaults.ids[processor as usize]));
        let default = defaults.map_or(0, |defaults| defaults.ids[processor as usize]);
        match header.id(processor) {
            Some(own) => {
                found.narrowed("header-ids", format!("the ID of the {set}"));
                found.narrowed_if(own != default, "header-ids", format!("not the default {set}"));
            }
            None if header.is_enabled(processor) && header.language != Header::UNSPECIFIED => found
                .narrowed(
                    "parameter-sets",
                    format!("the default {set} of language {}", header.language),
                ),
            None => {}
        }
        match (processor, header.is_enabled(processor), id) {
            (Processor::Huffman, ..) => {}
            (_, true, Some(0)) => found.narrowed("header-zero-id", format!("{set} 0")),
            (_, true, _) => found.narrowed("header-first-octet", format!("the flag of the {set}")),
            (_, false, _) if header.id(processor).is_some() => {
                found.narrowed("header-first-octet", "an ID without its flag");
            }
            _ => {}
        }
    }
}

pub(super) fn footer(anatomy: &Anatomy<'_>, found: &mut Facts) {
    let Ok(data) = footer::read(&anatomy.stream, anatomy.header_length, &mut Unobserved) else {
        return;
    };
    let length = data.remaining() as usize;
    let clause = if matches!(length % 8, 1..=5) { "footer-shared" } else { "footer-own-octet" };
    found.narrowed(clause, format!("a count of {}", length % 8));
    if length % 8 > 5 {
        found.narrowed(clause, "a count of 6 or 7");
    }
    let end = anatomy.header_length * 8 + length;
    if (end..anatomy.stream.len() * 8 - 3).any(|bit| anatomy.stream[bit / 8] << (bit % 8) >= 0x80) {
        let place = if length % 8 > 5 { "a count of 6 or 7" } else { "a count below 6" };
        found.narrowed("footer-unused", format!("unused bits set, with {place}"));
    }
    if length == 0 {
        found.narrowed("stream-structure", "no data");
    }
}

pub(super) fn cut_off(error: &Error, found: &mut Facts) {
    if let Error::TruncatedData { expected, .. } = error {
        let place = if *expected == "a Huffman code" { expected } else { "a field" };
        found.narrowed("data-complete", format!("the end inside {place}"));
    }
}
