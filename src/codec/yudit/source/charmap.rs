//! POSIX charmaps as glibc writes them, and ICU's `.ucm` files, which have the same form.
//!
//! ```text
//! <code_set_name> "example"
//! CHARMAP
//! <U0416>          \xC1 |0
//! <U3400>..<U3402> /xe3/x90
//! END CHARMAP
//! ```

use super::Draft;
use super::line::{Line, early_end, lines};
use crate::codec::yudit::{Direction, Entry, Error, Name, Width};

/// How glibc marks a code that decodes to a character which has another code.
const IRREVERSIBLE: &[u8] = b"%IRREVERSIBLE%";
const A_CHARACTER: &str = "a character such as `<U0416>`";
const BOTH: &[Direction] = &[Direction::Decode, Direction::Encode];

pub(super) fn parse(source: &[u8], draft: &mut Draft<'_>) -> Result<(), Error> {
    let mut lines = lines(source);
    for line in lines.by_ref().take_while(|line| !starts_with_words(*line, &["CHARMAP"])) {
        read_setting(line, draft)?;
    }
    let (mut decode, mut encode) = (Vec::new(), Vec::new());
    for line in lines {
        if starts_with_words(line, &["END", "CHARMAP"]) {
            draft.add_charset(Width::Bits8, decode, Some(encode));
            return Ok(());
        }
        let Some(Mapping { at, entries, directions }) = Mapping::read(line)? else { continue };
        for entry in entries {
            let entry = draft.admit(entry, b"", line, at)?;
            encode.extend(directions.contains(&Direction::Encode).then(|| entry.reversed()));
            decode.extend(directions.contains(&Direction::Decode).then_some(entry));
        }
    }
    Err(early_end(source, "a charmap's lines between `CHARMAP` and `END CHARMAP`"))
}

fn words(line: Line<'_>) -> impl Iterator<Item = &[u8]> {
    line.text.split(|byte| byte.is_ascii_whitespace() || *byte == b'"').filter(|w| !w.is_empty())
}

fn starts_with_words(line: Line<'_>, expected: &[&str]) -> bool {
    let mut words = words(line);
    expected
        .iter()
        .all(|word| words.next().is_some_and(|w| w.eq_ignore_ascii_case(word.as_bytes())))
}

/// Takes the name from the lines before `CHARMAP`, and refuses what the mappings alone cannot say.
fn read_setting(line: Line<'_>, draft: &mut Draft<'_>) -> Result<(), Error> {
    let mut words = words(line);
    let refuse = |found, expected| Err(line.refuse(line.skip_spaces(0), found, expected));
    match (words.next().unwrap_or_default(), words.next().unwrap_or_default()) {
        (b"<code_set_name>", name) => draft.name = Name::new(name),
        (b"<icu:base>", _) => {
            return refuse("an ICU .ucm file that only adds to another", "a whole table");
        }
        (b"<uconv_class>", b"EBCDIC_STATEFUL") => {
            return refuse("an ICU .ucm file with shift states", "a charset that has none");
        }
        _ => {}
    }
    Ok(())
}

/// One line between `CHARMAP` and `END CHARMAP`.
struct Mapping {
    at: usize,
    /// From the code to the characters. A range has several.
    entries: Vec<Entry>,
    directions: &'static [Direction],
}

impl Mapping {
    fn read(line: Line<'_>) -> Result<Option<Self>, Error> {
        let start = line.skip_spaces(0);
        let (at, directions) = match &line.text[start..] {
            text if text.starts_with(IRREVERSIBLE) => (start + IRREVERSIBLE.len(), &BOTH[..1]),
            [] | [b'#' | b'%', ..] => return Ok(None),
            _ => (start, BOTH),
        };
        let mut reader = Reader { line, at };
        let characters = reader.characters()?;
        let last = if reader.eat("..") { Some(reader.characters()?) } else { None };
        let code = reader.code()?;
        let directions = reader.precision()?.unwrap_or(directions);
        let entries = match (&characters[..], last.as_deref()) {
            (_, None) => Some(vec![Entry::new(&code, &characters)]),
            (&[first], Some(&[last])) if first <= last => range(code, first, last),
            _ => None,
        };
        let entries = entries
            .ok_or_else(|| line.unexpected(at, "a rising range that fits the code's last byte"))?;
        Ok(Some(Self { at, entries, directions }))
    }
}

/// The last byte of the code counts up with the characters.
fn range(mut code: Vec<u32>, first: u32, last: u32) -> Option<Vec<Entry>> {
    let entry = |character| {
        let entry = Entry::new(&code, &[character]);
        let byte = code.last_mut().filter(|byte| **byte <= 0xFF)?;
        *byte += 1;
        Some(entry)
    };
    (first..=last).map(entry).collect()
}

struct Reader<'a> {
    line: Line<'a>,
    at: usize,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        let is_here = self.line.text[self.at..].starts_with(text.as_bytes());
        self.at += if is_here { text.len() } else { 0 };
        is_here
    }

    /// One `<U0416>` or several, perhaps joined by `+`.
    fn characters(&mut self) -> Result<Vec<u32>, Error> {
        let mut characters = Vec::new();
        loop {
            let (start, line) = (self.at, self.line);
            if !self.eat("<U") {
                return Err(line.unexpected(start, A_CHARACTER));
            }
            let (value, end) =
                line.hex_number(self.at).map_err(|_| line.unexpected(start, A_CHARACTER))?;
            characters.push(value);
            self.at = end;
            if !self.eat(">") {
                return Err(line.unexpected(start, A_CHARACTER));
            }
            if !self.eat("+") && line.text.get(self.at) != Some(&b'<') {
                return Ok(characters);
            }
        }
    }

    /// Bytes such as `\x81\x40` or `/x81/x40`, perhaps joined by `+`.
    fn code(&mut self) -> Result<Vec<u32>, Error> {
        self.at = self.line.skip_spaces(self.at);
        let mut bytes = Vec::new();
        loop {
            match self.line.text[self.at..] {
                [b'\\' | b'/', b'x', high, low, ..]
                    if [high, low].iter().all(u8::is_ascii_hexdigit) =>
                {
                    bytes.push(self.line.value(self.at, [high, low], 16, Width::Bits8)?);
                    self.at += 4;
                    self.eat("+");
                }
                [] | [b' ' | b'\t' | b'|' | b'#', ..] if !bytes.is_empty() => return Ok(bytes),
                _ => return Err(self.line.unexpected(self.at, "a byte such as `\\xC1` or `/xc1`")),
            }
        }
    }

    /// The directions that ICU's mark after the code gives, if there is a mark.
    fn precision(&mut self) -> Result<Option<&'static [Direction]>, Error> {
        self.at = self.line.skip_spaces(self.at);
        Ok(Some(match self.line.text[self.at..] {
            [b'|', b'0', ..] => BOTH,
            // A fallback or a substitute loses the character, so it is left out.
            [b'|', b'1' | b'2', ..] => &[],
            [b'|', b'3', ..] => &[Direction::Decode],
            [b'|', b'4', ..] => &[Direction::Encode],
            [b'|', ..] => return Err(self.line.unexpected(self.at, "`|0` to `|4`")),
            _ => return Ok(None),
        }))
    }
}
