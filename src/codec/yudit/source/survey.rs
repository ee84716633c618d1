//! Looks over a whole table for the size of its codes, and for signs that it would be misread.

use super::Draft;
use super::line::Line;
use crate::codec::yudit::{Error, Format, Width};

/// The command line turns this warning into an error, unless the user has named the columns.
pub(crate) const COLUMNS_SWAPPED: &str =
    "this column looks like Unicode, and the one taken for Unicode looks like local codes";

/// So many rows do not share a pattern by chance.
const MANY_ROWS: usize = 32;

/// The two columns of one line. A code that is not in use has no Unicode.
pub(super) struct Row {
    pub local: Vec<Number>,
    pub unicode: Vec<Number>,
}

/// A number as it is written.
pub(super) struct Number {
    pub value: u32,
    /// Its place in the line.
    pub at: usize,
    pub digits: usize,
}

impl Number {
    /// How many bytes its digits spell: `0x41` is one, and `0x0041` is two.
    pub fn size(&self) -> usize {
        self.digits.div_ceil(2)
    }
}

pub(super) struct Survey<'a> {
    /// The first code, and its size.
    first: (Line<'a>, usize),
    size: usize,
    /// The first code of another size.
    other_size: Option<(Line<'a>, usize)>,
    rows: usize,
    local: Tally,
    unicode: Tally,
    /// Rows such as `0391 41`, in which a long code gives a short and different character.
    narrowing: usize,
    /// Rows that end in a name in brackets, as those of a WHATWG index do.
    named: usize,
}

/// How many of the first numbers of a column have each trait.
#[derive(Default)]
struct Tally {
    /// It has neither a prefix nor a letter.
    decimal: usize,
    ends_in_nine: usize,
    prefixed: usize,
    /// Its prefix is `U+`.
    marked_unicode: usize,
    odd_digits: usize,
    /// It has at least four digits, as a code point is written.
    long: usize,
    above_255: usize,
    lone_surrogate: usize,
    /// Both its bytes lie in a 94 by 94 set, with or without their top bits.
    in_grid: usize,
}

impl Tally {
    fn add(&mut self, line: Line<'_>, numbers: &[Number]) {
        let Number { value, at, digits } = numbers[0];
        let in_row = |byte: u8| (0x21..=0x7E).contains(&(byte & 0x7F));
        let is_prefixed = line.after_prefix(at) > at;
        let has_letter = line.text[at..at + digits].iter().any(u8::is_ascii_alphabetic);
        self.decimal += usize::from(!is_prefixed && !has_letter);
        self.ends_in_nine += usize::from(value & 0xF == 9);
        self.prefixed += usize::from(is_prefixed);
        self.marked_unicode += usize::from(line.text[at].eq_ignore_ascii_case(&b'U'));
        self.odd_digits += digits % 2;
        self.long += usize::from(digits >= 4);
        self.above_255 += usize::from(value > 0xFF);
        self.lone_surrogate += usize::from(numbers.len() == 1 && (0xD800..0xE000).contains(&value));
        self.in_grid +=
            usize::from(matches!(value.to_be_bytes(), [0, 0, a, b] if in_row(a) && in_row(b)));
    }
}

impl<'a> Survey<'a> {
    pub fn starting(line: Line<'a>, row: &Row) -> Self {
        Self {
            first: (line, row.local[0].at),
            size: row.local[0].size(),
            other_size: None,
            rows: 0,
            local: Tally::default(),
            unicode: Tally::default(),
            narrowing: 0,
            named: 0,
        }
    }

    pub fn add(&mut self, line: Line<'a>, row: &Row) {
        let other = row.local.iter().find(|number| number.size() != self.size);
        self.other_size = self.other_size.or(other.map(|number| (line, number.at)));
        self.rows += 1;
        self.local.add(line, &row.local);
        self.unicode.add(line, &row.unicode);
        let (code, character) = (&row.local[0], &row.unicode[0]);
        self.narrowing += usize::from(character.size() == 1 && code.value > 0xFF);
        let is_named = !line.text.contains(&b'#') && line.text.trim_ascii_end().ends_with(b")");
        self.named += usize::from(is_named);
    }

    /// The width of the map's local words. Codes of mixed sizes become strings of bytes.
    pub fn conclude(self, draft: &mut Draft<'_>) -> Result<Width, Error> {
        let (line, at) = self.first;
        if self.is_decimal() {
            let found = "a column of decimal numbers, such as the pointers of a WHATWG index";
            return Err(line.refuse(at, found, "the charset's codes in hexadecimal, as in 0xC1"));
        }
        if self.is_swapped() {
            draft.warn(line, at, COLUMNS_SWAPPED);
        } else if self.size > 1 && self.other_size.is_none() && self.local.above_255 == 0 {
            draft.warn(line, at, "the zeros in front of every code count as bytes of it");
        }
        let (line, at, found) = match (self.other_size, self.size) {
            (None, 1) => return Ok(Width::Bits8),
            (None, 2) => return Ok(Width::Bits16),
            (None, 4) => return Ok(Width::Bits32),
            (None, _) => (line, at, "codes of three bytes"),
            (Some((line, at)), _) => (line, at, "codes of different sizes"),
        };
        match draft.format {
            Format::NtoN => Ok(Width::Bits8),
            Format::Umap => Err(Error::NotUmap { place: line.position(at).to_string(), found }),
        }
    }

    /// A few bare numbers such as `41` are hexadecimal, unless something else speaks against it.
    fn is_decimal(&self) -> bool {
        let is_unlike_hex = self.local.odd_digits > 0 || self.named > 0;
        let never_passes_nine = self.rows >= MANY_ROWS && self.local.ends_in_nine > 0;
        self.local.decimal == self.rows
            && (never_passes_nine || (self.unicode.prefixed == self.rows && is_unlike_hex))
    }

    fn is_swapped(&self) -> bool {
        let Self { local, unicode, rows, .. } = self;
        if local.marked_unicode > 0 || unicode.marked_unicode > 0 {
            return unicode.marked_unicode == 0;
        }
        let is_narrow = self.narrowing > 0 || unicode.long == 0;
        let is_grid = *rows >= MANY_ROWS && unicode.in_grid == *rows && local.in_grid < *rows;
        local.long == *rows
            && local.lone_surrogate == 0
            && (is_narrow || is_grid || unicode.lone_surrogate > 0)
    }
}
