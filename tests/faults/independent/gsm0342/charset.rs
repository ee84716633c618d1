//! Conversion between UTF-8 and the values of a character set.

use std::collections::BTreeMap;

use super::Result;
use super::bugs::{Bug, Bugs};

const GSM: &str = "\
    @£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1BÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?\
    ¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
const ESCAPE: u16 = 27;
const EXTENSION: &str = "\x0C^{}\\[~]|€";
const EXTENSION_SEPTETS: [u16; 10] = [10, 20, 40, 41, 47, 60, 61, 62, 64, 101];
const CP437_HIGH: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";
const CP850_HIGH: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";

const LACKING: &str = "the character set lacks a character";
const UNDEFINED: &str = "a value is no character";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Binary,
    Gsm,
    Cp437,
    Cp850,
    Ucs2,
}

/// A character set of at most 256 values.
pub struct Page {
    characters: Vec<char>,
    values: BTreeMap<char, u16>,
    bugs: Bugs,
}

impl Page {
    fn new(characters: impl Iterator<Item = char>, bugs: Bugs) -> Self {
        let characters: Vec<_> = characters.collect();
        Self { values: characters.iter().copied().zip(0..).collect(), characters, bugs }
    }

    fn value(&self, character: char) -> Result<u16> {
        self.values.get(&character).copied().ok_or(LACKING)
    }

    fn character(&self, value: u16) -> Result<char> {
        self.characters.get(usize::from(value)).copied().ok_or(UNDEFINED)
    }

    pub fn lower(&self, value: u16) -> u16 {
        self.other_case(value, char::to_lowercase, char::to_uppercase).unwrap_or(value)
    }

    pub fn upper(&self, value: u16) -> u16 {
        self.other_case(value, char::to_uppercase, char::to_lowercase).unwrap_or(value)
    }

    /// The mapping must lead back, or the dotless i would pair with I.
    fn other_case<A, B>(&self, value: u16, there: fn(char) -> A, back: fn(char) -> B) -> Option<u16>
    where
        A: Iterator<Item = char>,
        B: Iterator<Item = char>,
    {
        let letter = self.character(value).ok()?;
        if !letter.is_ascii() && self.bugs.has(Bug::AsciiCaseOnly) {
            return None;
        }
        let other = there(letter).next()?;
        self.value(other).ok().filter(|_| back(other).eq([letter]))
    }
}

pub struct Charsets {
    gsm: Page,
    extension: Vec<(char, u16)>,
    cp437: Page,
    cp850: Page,
    bugs: Bugs,
}

impl Charsets {
    pub(super) fn new(bugs: Bugs) -> Self {
        let code_page = |high: &str| Page::new(('\0'..='\x7F').chain(high.chars()), bugs);
        let mut septets = EXTENSION_SEPTETS;
        if bugs.has(Bug::ExtensionEntriesSwapped) {
            septets.swap(6, 7);
        }
        let gsm = GSM.replace('Ç', bugs.pick(Bug::SmallCedilla, "ç", "Ç"));
        Self {
            gsm: Page::new(gsm.chars(), bugs),
            extension: EXTENSION.chars().zip(septets).collect(),
            cp437: code_page(&CP437_HIGH.replace('ß', bugs.pick(Bug::BetaForSharpS, "β", "ß"))),
            cp850: code_page(CP850_HIGH),
            bugs,
        }
    }

    pub fn page(&self, charset: Charset) -> &Page {
        match charset {
            Charset::Gsm => &self.gsm,
            Charset::Cp850 => &self.cp850,
            _ => &self.cp437,
        }
    }

    pub fn encode(&self, charset: Charset, input: &[u8]) -> Result<Vec<u16>> {
        let text = || str::from_utf8(input).map(str::chars).map_err(|_| "the text is not UTF-8");
        match charset {
            Charset::Binary => Ok(input.iter().map(|&octet| octet.into()).collect()),
            Charset::Gsm => self.encode_gsm(text()?),
            Charset::Ucs2 => text()?.map(|character| self.ucs2_value(character)).collect(),
            _ => text()?.map(|character| self.page(charset).value(character)).collect(),
        }
    }

    fn ucs2_value(&self, character: char) -> Result<u16> {
        let mask = self.bugs.pick(Bug::AstralTruncated, 0xFFFF, u32::MAX);
        u16::try_from(u32::from(character) & mask).map_err(|_| LACKING)
    }

    fn encode_gsm(&self, text: impl Iterator<Item = char>) -> Result<Vec<u16>> {
        let mut values = Vec::new();
        for character in text {
            match self.gsm.value(character) {
                Ok(value) if value != ESCAPE => values.push(value),
                _ => {
                    let entry = self.extension.iter().find(|entry| entry.0 == character);
                    values.extend([ESCAPE, entry.ok_or(LACKING)?.1]);
                }
            }
        }
        Ok(values)
    }

    pub fn decode(&self, charset: Charset, values: &[u16]) -> Result<Vec<u8>> {
        let values = values.iter().copied();
        let text: Result<String> = match charset {
            Charset::Binary => return Ok(values.map(|value| value as u8).collect()),
            Charset::Gsm => self.decode_gsm(values),
            Charset::Ucs2 => values.map(|it| char::from_u32(it.into()).ok_or(UNDEFINED)).collect(),
            _ => values.map(|value| self.page(charset).character(value)).collect(),
        };
        text.map(String::into_bytes)
    }

    fn decode_gsm(&self, mut values: impl Iterator<Item = u16>) -> Result<String> {
        let mut text = String::new();
        while let Some(value) = values.next() {
            if value != ESCAPE {
                text.push(self.gsm.character(value)?);
                continue;
            }
            let septet = values.next().ok_or("the text ends with an escape")?;
            match self.extension.iter().find(|entry| entry.1 == septet) {
                Some(entry) => text.push(entry.0),
                None if septet == ESCAPE => text.push(' '),
                None if self.bugs.has(Bug::UnknownEscapeDropped) => {}
                None => text.push(self.gsm.character(septet)?),
            }
        }
        Ok(text)
    }
}
