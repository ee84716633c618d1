//! Tables in columns, such as the mapping files of the Unicode Consortium and of Apple.

use super::Draft;
use super::line::{Line, early_end, lines};
use super::survey::{Number, Row, Survey};
use crate::codec::yudit::{Direction, Entry, Error, Format, MapType, Name, Section, Width};

/// Where a table has what. Columns are separated by white space and counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The column of the local code: 0 by default.
    pub local: usize,
    /// The column of the Unicode character: 1 by default.
    pub unicode: usize,
    /// Bits to set in every local code that is wide enough to have them. 0x8080 turns a 94 by 94
    /// set into its EUC form.
    pub set_bits: u32,
}

impl Default for Columns {
    fn default() -> Self {
        Self { local: 0, unicode: 1, set_bits: 0 }
    }
}

impl Columns {
    /// Sets the column of the local code.
    #[must_use]
    pub fn local(self, local: usize) -> Self {
        Self { local, ..self }
    }

    /// Sets the column of the Unicode character.
    #[must_use]
    pub fn unicode(self, unicode: usize) -> Self {
        Self { unicode, ..self }
    }

    /// Sets these bits in every local code.
    #[must_use]
    pub fn set_bits(self, set_bits: u32) -> Self {
        Self { set_bits, ..self }
    }
}

/// The table is read twice: only all of it can show how wide the words of the map must be.
pub(super) fn parse(source: &[u8], columns: Columns, draft: &mut Draft<'_>) -> Result<(), Error> {
    let width = survey(source, columns, draft)?;
    let mut entries = Vec::new();
    for line in table_lines(source) {
        let Some(Row { local, unicode }) = row(line, columns)? else { continue };
        let at = local[0].at;
        if unicode.is_empty() {
            // With a comment, that is how a table lists a code that is not in use.
            if !line.text.contains(&b'#') {
                draft.warn(line, at, "this code has no character, so it stays unmapped");
            }
            continue;
        }
        let third = column(line, 2).filter(|&at| line.text[at..].starts_with(b"0x"));
        if let Some(at) =
            third.filter(|_| entries.is_empty() && columns.local.max(columns.unicode) < 2)
        {
            draft.warn(line, at, "the table has a third column of numbers, which is not used");
        }
        let mut code = Vec::new();
        for number in local {
            code.extend(&(number.value | columns.set_bits).to_be_bytes()[4 - number.size()..]);
        }
        let characters: Vec<_> = unicode.iter().map(|number| number.value).collect();
        let comment = line.text.get(comment_start(line) + 1..).unwrap_or_default();
        entries.push(draft.admit(
            Entry::new(&width.split(&code), &characters),
            comment,
            line,
            at,
        )?);
    }
    // A UMAP has its own rule for reversing a section.
    let reversed =
        (draft.format == Format::NtoN).then(|| entries.iter().map(Entry::reversed).collect());
    draft.add_charset(width, entries, reversed);
    Ok(())
}

/// Refuses or doubts a table that does not look like one, and gives the width of its words.
fn survey(source: &[u8], columns: Columns, draft: &mut Draft<'_>) -> Result<Width, Error> {
    let mut survey: Option<Survey<'_>> = None;
    for line in table_lines(source) {
        if let Some(row) = row(line, columns)?.filter(|row| !row.unicode.is_empty()) {
            survey.get_or_insert_with(|| Survey::starting(line, &row)).add(line, &row);
        }
    }
    survey.ok_or_else(|| early_end(source, "a line such as `0xC1 0x0430`"))?.conclude(draft)
}

impl Draft<'_> {
    /// Makes the sections of a charset whose local codes are words of this width.
    pub(super) fn add_charset(
        &mut self,
        local: Width,
        decode: Vec<Entry>,
        encode: Option<Vec<Entry>>,
    ) {
        let section = |direction: Direction, widths, entries| {
            Section::new(Name::new(direction.to_string()), direction, widths, entries)
        };
        self.map_type = MapType::FONTMAP;
        self.sections.push(section(Direction::Decode, (local, Width::Bits16), decode));
        let encode =
            encode.map(|encode| section(Direction::Encode, (Width::Bits16, local), encode));
        self.sections.extend(encode);
    }
}

/// Files from DOS, among them some of the Consortium's, end in a Control-Z.
fn table_lines(source: &[u8]) -> impl Iterator<Item = Line<'_>> {
    lines(source).filter(|line| line.text.trim_ascii() != b"\x1A")
}

fn comment_start(line: Line<'_>) -> usize {
    line.skip(0, |&byte| byte != b'#')
}

/// Where the column with this number starts, if the line has it.
fn column(line: Line<'_>, number: usize) -> Option<usize> {
    let is_space = |at: usize| line.text[at].is_ascii_whitespace();
    (0..comment_start(line))
        .filter(|&at| !is_space(at) && (at == 0 || is_space(at - 1)))
        .nth(number)
}

/// The two columns of a line that is neither empty nor a comment.
fn row(line: Line<'_>, columns: Columns) -> Result<Option<Row>, Error> {
    if column(line, 0).is_none() {
        return Ok(None);
    }
    let local = column(line, columns.local)
        .ok_or_else(|| line.unexpected(comment_start(line), "a column with the local code"))?;
    let local = sequence(line, local)?;
    if let Some(long) = local.iter().find(|number| number.size() > 4) {
        return Err(line.unexpected(long.at, "at most 8 digits: join more bytes with `+`"));
    }
    let unicode = column(line, columns.unicode).map(|at| sequence(line, after_tag(line, at)));
    Ok(Some(Row { local, unicode: unicode.transpose()?.unwrap_or_default() }))
}

/// Apple writes `<LR>+0x0020` for a space that runs left to right. A map cannot hold a direction.
fn after_tag(line: Line<'_>, at: usize) -> usize {
    let is_here = |tag: &&str| line.text[at..].starts_with(tag.as_bytes());
    at + ["<LR>+", "<RL>+"].into_iter().find(is_here).map_or(0, str::len)
}

/// One number, or several joined by `+`.
fn sequence(line: Line<'_>, mut at: usize) -> Result<Vec<Number>, Error> {
    let mut numbers = Vec::new();
    loop {
        let (value, end) = line.hex_number(at)?;
        numbers.push(Number { value, at, digits: end - line.after_prefix(at) });
        match line.text.get(end) {
            Some(b'+') => at = end + 1,
            Some(byte) if *byte != b'#' && !byte.is_ascii_whitespace() => {
                return Err(line.unexpected(end, "white space after the number"));
            }
            _ => return Ok(numbers),
        }
    }
}
