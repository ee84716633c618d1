//! Tables in columns, such as the Unicode Consortium's mapping files.

use super::Draft;
use super::line::{Line, early_end, lines};
use crate::codec::yudit::{Direction, Entry, Error, Format, MapType, Name, Section, Width};

/// Where a table has what. Columns are separated by white space and counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The column of the local code.
    pub local: usize,
    /// The column of the Unicode character.
    pub unicode: usize,
    /// Bits to set in every local code: 0x8080 turns a 94 by 94 set into its EUC form.
    pub set_bits: u32,
}

impl Default for Columns {
    fn default() -> Self {
        Self { local: 0, unicode: 1, set_bits: 0 }
    }
}

const MIXED_SIZES: &str = "this code gets zeros in front, to be as wide as the widest: \
                           in a charset of mixed sizes, write each byte apart, as in 0x81+0x40";

pub(super) fn parse(source: &[u8], columns: Columns, draft: &mut Draft<'_>) -> Result<(), Error> {
    let mut entries = Vec::new();
    // The first of the codes with the fewest digits.
    let mut shortest: Option<(usize, Line<'_>, usize)> = None;
    // Files from DOS, among them some of the Consortium's, end in a Control-Z.
    for line in lines(source).filter(|line| line.text.trim_ascii() != b"\x1A") {
        let end = line.skip(0, |&byte| byte != b'#');
        let starts = (0..end).filter(|&at| {
            let is_space = |at: usize| line.text[at].is_ascii_whitespace();
            !is_space(at) && (at == 0 || is_space(at - 1))
        });
        let column = |number| starts.clone().nth(number);
        let (local, unicode) = match (column(columns.local), column(columns.unicode)) {
            (Some(local), Some(unicode)) => (local, unicode),
            (None, None) if column(0).is_none() => continue,
            (Some(local), None) => {
                sequence(line, local)?;
                // With a comment, that is how a table lists a code that is not in use.
                if end == line.text.len() {
                    draft.warn(line, local, "this code has no character, so it stays unmapped");
                }
                continue;
            }
            (None, _) => return Err(line.unexpected(end, "a column with the local code")),
        };
        let third = column(2).filter(|&at| line.text[at..].starts_with(b"0x"));
        if let Some(at) =
            third.filter(|_| entries.is_empty() && columns.local.max(columns.unicode) < 2)
        {
            draft.warn(line, at, "the table has a third column of numbers, which is not used");
        }
        let key: Vec<_> =
            sequence(line, local)?.into_iter().map(|code| code | columns.set_bits).collect();
        let entry = Entry::new(&key, &sequence(line, unicode)?);
        let size = written_size(line, local).max(if columns.set_bits > 0xFF { 2 } else { 1 });
        if shortest.is_none_or(|(least, ..)| size < least) {
            shortest = Some((size, line, local));
        }
        let comment = line.text.get(end + 1..).unwrap_or_default();
        entries.push(draft.admit(entry, comment, line, local)?);
    }
    let Some((size, line, at)) = shortest else {
        return Err(early_end(source, "a line such as `0xC1 0x0430`"));
    };
    if size < Width::holding(entries.iter().flat_map(Entry::key).copied()).bytes() {
        draft.warn(line, at, MIXED_SIZES);
    }

    let reversed = entries.iter().map(Entry::reversed).collect();
    let section = |direction: Direction, widths, entries| {
        Section::new(Name::new(direction.to_string()), direction, widths, entries)
    };
    draft.map_type = MapType::FONTMAP;
    draft.sections.push(section(Direction::Decode, (Width::Bits8, Width::Bits16), entries));
    // A UMAP has its own rule for reversing a section.
    if draft.format == Format::NtoN {
        draft.sections.push(section(Direction::Encode, (Width::Bits16, Width::Bits8), reversed));
    }
    Ok(())
}

/// How many bytes the digits of the number at `at` spell.
fn written_size(line: Line<'_>, at: usize) -> usize {
    let start = line.after_prefix(at);
    (line.skip(start, u8::is_ascii_hexdigit) - start).div_ceil(2)
}

/// One number, or several joined by `+`.
fn sequence(line: Line<'_>, mut at: usize) -> Result<Vec<u32>, Error> {
    let mut words = Vec::new();
    loop {
        let (word, end) = line.hex_number(at)?;
        words.push(word);
        match line.text.get(end) {
            Some(b'+') => at = end + 1,
            Some(byte) if *byte != b'#' && !byte.is_ascii_whitespace() => {
                return Err(line.unexpected(end, "white space after the number"));
            }
            _ => return Ok(words),
        }
    }
}
