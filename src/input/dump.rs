//! Recognises the dumps that common tools print, so that they are not read as plain hex.
//!
//! A dump's offsets are hex digits too, and its words may have their bytes swapped, so reading one
//! as plain hex would often succeed and give the wrong bytes.

use std::fmt;

use super::{Error, Place};

/// The first two rows of a dump lie within this many bytes.
const SAMPLE: usize = 4096;

/// No tool prints an offset with fewer digits.
const NARROWEST_OFFSET: usize = 4;

/// What gives a dump away.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    OffsetAndColon,
    Offset,
    Words,
    FoldedRows,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffsetAndColon => {
                "a dump by xxd, tcpdump or gdb, whose rows begin with an offset"
            }
            Self::Offset => "a dump by od, hexdump or the like, whose rows begin with an offset",
            Self::Words => "a dump by od in words, whose bytes may be swapped or in octal",
            Self::FoldedRows => "a dump by od or hexdump, which write `*` for repeated rows",
        })
    }
}

/// Watches the start of an input, which may be split anywhere.
#[derive(Debug, Default)]
pub struct Watch {
    start: Vec<u8>,
}

impl Watch {
    pub fn push(&mut self, text: &[u8], place: Place) -> Result<(), Error> {
        let room = SAMPLE - self.start.len();
        if room == 0 {
            return Ok(());
        }
        self.start.extend_from_slice(&text[..text.len().min(room)]);
        let is_line_end = |character| matches!(character, '\n' | '\r');
        let start = String::from_utf8_lossy(&self.start);
        let whole_rows = match place {
            Place::Within if text.len() < room => &start[..start.rfind(is_line_end).unwrap_or(0)],
            _ => &start,
        };
        let mut rows = whole_rows.split(is_line_end).filter(|row| !row.trim().is_empty());
        let offset = (start.len() - start.trim_start().len()) as u64;
        match rows.next().and_then(|first| layout(first, rows.next())) {
            Some(layout) => Err(Error::HexDump { offset, layout }),
            None => Ok(()),
        }
    }
}

fn layout(first: &str, second: Option<&str>) -> Option<Layout> {
    let (head, rest) = first.trim().split_once(char::is_whitespace)?;
    let offset =
        digits(head.trim_end_matches(':')).filter(|word| word.len() >= NARROWEST_OFFSET)?;
    if head.ends_with(':') || rest.starts_with('<') {
        return (!rest.split_whitespace().next()?.ends_with(':')).then_some(Layout::OffsetAndColon);
    }
    // OpenSSL has a dash after the offset, and another in the middle of the row.
    let words = rest.split([' ', '\t', '-']).filter(|word| !word.is_empty());
    let mut words = words.map_while(digits).peekable();
    let width = words.peek()?.len();
    let count = words.take_while(|word| word.len() == width).count();
    if width == offset.len() {
        // `od -An` indents a row of 16 bytes by one space. In octal, a word of two has six digits.
        let is_indented = first.starts_with(' ') && !first.starts_with("  ");
        let is_row = matches!((width, count + 1), (4 | 6, 8) | (8, 4) | (16, 2));
        return (is_indented && is_row).then_some(Layout::Words);
    }
    let is_set_apart = offset.len() >= 6 || rest.starts_with([' ', '-']) || first.contains('\t');
    let starts_at_zero = is_set_apart && offset.bytes().all(|digit| digit == b'0');
    let next = second.and_then(|row| digits(row.split_whitespace().next()?));
    let counts_the_row = |next: &str| {
        // The last word of the last row may be filled up.
        let bytes = (count - 1) * width / 2 + 1..=count * width / 2;
        let step = |radix| {
            let number = |word| usize::from_str_radix(word, radix).ok();
            number(next)?.checked_sub(number(offset)?)
        };
        next.len() == offset.len()
            && [16, 8, 10].into_iter().filter_map(step).any(|step| bytes.contains(&step))
    };
    let is_odd = offset.len() == 7;
    (starts_at_zero || is_odd || next.is_some_and(counts_the_row)).then_some(Layout::Offset)
}

/// The digits of a word that is a number in hex.
fn digits(word: &str) -> Option<&str> {
    let digits = word.strip_prefix("0x").unwrap_or(word);
    Some(digits).filter(|digits| {
        !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}
