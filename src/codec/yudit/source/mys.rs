//! The `.mys` form, which states every field of every section.

use super::line::{Line, early_end, lines};
use super::{Draft, SECTION_BYTES};
use crate::codec::yudit::{Direction, Entry, Error, MapType, Name, Section, Width};

pub(super) fn parse<'a>(source: &'a [u8], draft: &mut Draft<'a>) -> Result<(), Error> {
    for line in lines(source) {
        let at = line.skip_spaces(0);
        if matches!(line.text.get(at), None | Some(b'#')) {
            continue;
        }
        let word_end = line.skip(at, |&byte| byte.is_ascii_alphabetic() || byte == b'_');
        let equals = line.skip_spaces(word_end);
        if line.text.get(equals) == Some(&b'=') {
            let keyword = line.text[at..word_end].to_ascii_uppercase();
            Setting { line, at, keyword, value: equals + 1 }.apply(draft)?;
        } else {
            add_entry(line, at, draft)?;
        }
    }
    if draft.sections.is_empty() {
        return Err(early_end(source, "`SECTION=`"));
    }
    for section in &mut draft.sections {
        settle(section);
    }
    Ok(())
}

/// Sorts the entries, widens size fields that are too narrow, and ends the comment as Yudit does.
fn settle(section: &mut Section) {
    let (widths, entries) = ((section.key_width, section.result_width), &mut section.entries);
    let sorted = Section::new(section.name, section.direction, widths, std::mem::take(entries));
    section.entries = sorted.entries;
    section.key_size_width = section.key_size_width.max(sorted.key_size_width);
    section.result_size_width = section.result_size_width.max(sorted.result_size_width);
    if let Some(last_line_feed) = section.comment.last_mut() {
        *last_line_feed = 0;
    }
}

/// A line such as `KEY_WIDTH=01`.
struct Setting<'a> {
    line: Line<'a>,
    at: usize,
    keyword: Vec<u8>,
    /// Where the value starts.
    value: usize,
}

impl<'a> Setting<'a> {
    fn apply(&self, draft: &mut Draft<'a>) -> Result<(), Error> {
        let text = self.line.text[self.value..].trim_ascii_end();
        let refuse = |expected| Err(self.line.unexpected(self.at, expected));
        match (&self.keyword[..], draft.sections.last_mut()) {
            (b"SECTION", _) => {
                draft.grow(SECTION_BYTES, self.line, self.at)?;
                let (name, widths) = (Name::new(text.trim_ascii()), (Width::Bits8, Width::Bits16));
                draft.sections.push(Section::new(name, Direction::Decode, widths, Vec::new()));
            }
            (b"NAME", None) => draft.name = Name::new(text.trim_ascii()),
            (b"COMM", None) => draft.comment.push(text),
            (b"TYPE", None) => draft.map_type = MapType(self.number()?),
            (_, None) => return refuse("`NAME=`, `COMM=`, `TYPE=` or `SECTION=`"),
            (_, Some(section)) if !section.entries.is_empty() => {
                return refuse("an entry or `SECTION=`, as settings come before entries");
            }
            (b"COMM", Some(section)) => section.comment.extend(text.iter().chain(b"\n")),
            (b"ENCODE", Some(section)) => {
                let encodes = self.number()? != 0;
                section.direction = if encodes { Direction::Encode } else { Direction::Decode };
            }
            (b"KEY_WIDTH", Some(section)) => section.key_width = self.width()?,
            (b"VALUE_WIDTH", Some(section)) => section.result_width = self.width()?,
            (b"KEY_LENGTH", Some(section)) => section.key_size_width = self.width()?,
            (b"VALUE_LENGTH", Some(section)) => section.result_size_width = self.width()?,
            (_, Some(_)) => {
                return refuse(
                    "`COMM=`, `ENCODE=`, `KEY_WIDTH=`, `VALUE_WIDTH=`, `KEY_LENGTH=` or \
                     `VALUE_LENGTH=`",
                );
            }
        }
        Ok(())
    }

    fn number(&self) -> Result<u32, Error> {
        let (number, end) = self.line.hex_number(self.line.skip_spaces(self.value))?;
        comment_at(self.line, self.line.skip_spaces(end), "the end of the line").map(|_| number)
    }

    fn width(&self) -> Result<Width, Error> {
        Width::from_code(self.number()?).ok_or_else(|| {
            let at = self.line.skip_spaces(self.value);
            self.line.unexpected(at, "0, 1 or 2 for 8, 16 or 32 bits")
        })
    }
}

fn add_entry(line: Line<'_>, start: usize, draft: &mut Draft<'_>) -> Result<(), Error> {
    let Some(&Section { key_width, result_width, .. }) = draft.sections.last() else {
        return Err(line.unexpected(start, "`SECTION=` before the first entry"));
    };
    let mut at = start;
    let mut key = words(line, &mut at, key_width, draft)?;
    let consumed = key.len();
    if line.text.get(at) == Some(&b'/') {
        at += 1;
        key.extend(words(line, &mut at, key_width, draft)?);
    }
    if !line.text[at..].starts_with(b"->") {
        return Err(line.unexpected(at, "hexadecimal digits, `'c` or `->`"));
    }
    at += 2;
    let result = words(line, &mut at, result_width, draft)?;
    let comment = comment_at(line, at, "hexadecimal digits, `'c` or `#`")?;
    let mut entry = Entry::new(&key, &result);
    entry.consumed = consumed;
    let entry = draft.admit(entry, comment, line, start)?;
    draft.sections.last_mut().expect("it gave the widths").entries.push(entry);
    Ok(())
}

/// Reads bytes, written as two digits or as `'c`, up to the first thing that is neither.
fn words(
    line: Line<'_>,
    at: &mut usize,
    width: Width,
    draft: &mut Draft<'_>,
) -> Result<Vec<u32>, Error> {
    let whole_words = match width {
        Width::Bits8 => "words of 2 hexadecimal digits",
        Width::Bits16 => "words of 4 hexadecimal digits (the width is 1)",
        Width::Bits32 => "words of 8 hexadecimal digits (the width is 2)",
    };
    let mut bytes = Vec::new();
    let mut item = line.skip_spaces(*at);
    *at = item;
    loop {
        if *at == item && width == Width::Bits16 && is_one_wide_character(&line.text[item..]) {
            draft.warn(line, item, "these digits are two words: one word of 8 needs a width of 2");
        }
        match line.text[*at..] {
            [b'\'', byte, ..] if !byte.is_ascii_whitespace() => bytes.push(byte),
            [high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                bytes.push(line.value(*at, [high, low], 16, Width::Bits8)? as u8);
            }
            [digit, ..] if digit.is_ascii_hexdigit() => {
                return Err(line.unexpected(item, whole_words));
            }
            [space, ..] if space.is_ascii_whitespace() => {
                *at = line.skip_spaces(*at);
                if bytes.len().is_multiple_of(width.bytes()) {
                    item = *at;
                }
                continue;
            }
            _ if bytes.len().is_multiple_of(width.bytes()) => return Ok(width.split(&bytes)),
            _ => return Err(line.unexpected(item, whole_words)),
        }
        *at += 2;
    }
}

/// Whether `text` starts with eight digits such as `0001F600`.
fn is_one_wide_character(text: &[u8]) -> bool {
    let digits = text.iter().take(9).take_while(|byte| byte.is_ascii_hexdigit()).count();
    digits == 8 && text.starts_with(b"000")
}

/// The comment at `at`, where nothing else may be.
fn comment_at<'a>(line: Line<'a>, at: usize, expected: &'static str) -> Result<&'a [u8], Error> {
    match &line.text[at..] {
        [] => Ok(&[]),
        [b'#', comment @ ..] => Ok(comment),
        _ => Err(line.unexpected(at, expected)),
    }
}
