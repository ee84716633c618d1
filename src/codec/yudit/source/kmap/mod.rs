//! Keyboard maps: one quoted `"keys=result",` to a line.

mod string;

use std::collections::HashMap;

use self::string::Quoted;
use super::line::{Line, early_end, lines};
use super::{Draft, SECTION_BYTES};
use crate::codec::yudit::{Direction, Entry, Error, MapType, Name, Section, Width};

const AN_ENTRY: &str = "an entry such as `\"sh=0x0448\",`";

pub(super) fn parse<'a>(source: &'a [u8], draft: &mut Draft<'a>) -> Result<(), Error> {
    let mut parts = Parts::default();
    let mut scanner = Scanner { open_comment: None };
    for line in lines(source) {
        let at = scanner.skip_blank(line, 0);
        match line.text[at..] {
            [] | [b'#', ..] => {}
            [b'/', b'/', ..] if parts.list.is_empty() => draft.comment.push(&line.text[at + 2..]),
            [b'/', b'/', ..] => {}
            [b'"', ..] => {
                let quoted = Quoted::read(line, at, draft)?;
                let comment = scanner.finish_line(line, quoted.end, draft);
                match quoted.entry(draft)? {
                    Some(entry) => parts.add(draft.admit(entry, comment, line, at)?, line, at)?,
                    None => parts.obey(&quoted.bytes, line, at, draft)?,
                }
            }
            _ => return Err(line.unexpected(at, AN_ENTRY)),
        }
    }
    if let Some((line, at)) = scanner.open_comment {
        return Err(line.refuse(at, "a comment that never ends", "`*/`"));
    }
    if parts.list.is_empty() {
        return Err(early_end(source, AN_ENTRY));
    }
    if parts.open.is_some() && !parts.numbers.is_empty() {
        return Err(early_end(source, "the \"end\" of the last part"));
    }
    if parts.list.iter().any(|(_, entries)| entries.is_empty()) {
        return Err(early_end(source, "entries for every part that the chain names"));
    }

    let (narrow, wide) = (Width::Bits8, Width::Bits16);
    let mut reversed = Vec::new();
    for (name, entries) in parts.list {
        let back = entries.iter().map(Entry::reversed).collect();
        reversed.push(Section::new(name, Direction::Encode, (wide, narrow), back));
        draft.sections.push(Section::new(name, Direction::Decode, (narrow, wide), entries));
    }
    draft.sections.extend(reversed);
    draft.map_type = MapType::KMAP;
    Ok(())
}

/// Finds its way between the strings.
struct Scanner<'a> {
    /// Where the `/*` is that has not been closed.
    open_comment: Option<(Line<'a>, usize)>,
}

impl<'a> Scanner<'a> {
    /// Skips white space, commas and `/* */`.
    fn skip_blank(&mut self, line: Line<'a>, mut at: usize) -> usize {
        loop {
            if self.open_comment.is_some() {
                let Some(end) = memchr::memmem::find(&line.text[at..], b"*/") else {
                    return line.text.len();
                };
                self.open_comment = None;
                at += end + 2;
            }
            at = line.skip(at, |&byte| byte == b',' || byte.is_ascii_whitespace());
            if !line.text[at..].starts_with(b"/*") {
                return at;
            }
            self.open_comment = Some((line, at));
            at += 2;
        }
    }

    /// The `//` comment after a string.
    fn finish_line(&mut self, line: Line<'a>, at: usize, draft: &mut Draft<'_>) -> &'a [u8] {
        let at = self.skip_blank(line, at);
        let rest = &line.text[at..];
        if !matches!(rest, [] | [b'#', ..] | [b'/', b'/', ..]) {
            draft.warn(line, at, "a line holds one entry, so this text is ignored");
        }
        memchr::memmem::find(rest, b"//").map_or(&[], |start| &rest[start + 2..])
    }
}

/// The sections in the making: one, or those that a first string such as `"a+b"` names.
#[derive(Default)]
struct Parts {
    list: Vec<(Name, Vec<Entry>)>,
    /// The place in `list` of each named part.
    numbers: HashMap<Vec<u8>, usize>,
    open: Option<usize>,
}

impl Parts {
    fn add(&mut self, entry: Entry, line: Line<'_>, at: usize) -> Result<(), Error> {
        if self.list.is_empty() {
            self.list.push((Name::new("Section1"), Vec::new()));
            self.open = Some(0);
        }
        let open = self.open.ok_or_else(|| line.refuse(at, "an entry", "\"begin\" and a part"))?;
        self.list[open].1.push(entry);
        Ok(())
    }

    /// Takes a string that is not an entry.
    fn obey(
        &mut self,
        text: &[u8],
        line: Line<'_>,
        at: usize,
        draft: &mut Draft<'_>,
    ) -> Result<(), Error> {
        let text = text.trim_ascii();
        if self.list.is_empty() && text.contains(&b'+') {
            for name in text.split(|&byte| byte == b'+').map(<[u8]>::trim_ascii) {
                if name.is_empty() || self.numbers.insert(name.to_vec(), self.list.len()).is_some()
                {
                    return Err(line.unexpected(at, "different names joined by `+`"));
                }
                draft.grow(SECTION_BYTES, line, at)?;
                self.list.push((Name::new(name), Vec::new()));
            }
            return Ok(());
        }
        if self.numbers.is_empty() {
            return Err(line.refuse(at, "a string with no `=`", AN_ENTRY));
        }
        let (verb, name) =
            text.split_at(text.iter().take_while(|b| b.is_ascii_alphabetic()).count());
        let part = self.numbers.get(name.trim_ascii()).copied();
        self.open = match self.open {
            None if part.is_some() && verb.eq_ignore_ascii_case(b"begin") => part,
            None => return Err(line.unexpected(at, "\"begin\" and a part that the chain names")),
            open if open == part && verb.eq_ignore_ascii_case(b"end") => None,
            Some(_) => return Err(line.unexpected(at, "an entry, or \"end\" and the open part")),
        };
        Ok(())
    }
}
