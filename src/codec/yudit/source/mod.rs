//! The kinds of text that maps are compiled from.

mod charmap;
mod dump;
mod kmap;
mod line;
mod mys;
pub(crate) mod survey;
mod table;

use std::fmt;

use self::line::Line;
pub use self::table::Columns;
use super::map::Body;
use super::word::{clip, printable};
use super::{Entry, Error, Format, Map, MapType, Name, Position, Section, Umap, Width};
use crate::codec::trace::{Observer, Step};

/// The form of a source.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Columns of hexadecimal numbers, as in `0xC1 0x0430 # a`. Gives both directions.
    Table(Columns),
    /// A `.kmap`, as in `"sh=0x0448",`. Gives both directions.
    Kmap,
    /// A `.mys`, which spells out each section, as in `'s 'h -> 0448`.
    Mys,
    /// A glibc charmap or an ICU `.ucm` file, as in `<U0430> /xc1`. Gives both directions.
    Charmap,
}

impl Syntax {
    /// The form that the first line which is not a `#` comment looks like.
    pub fn detect(source: &[u8]) -> Self {
        let uncommented =
            line::lines(source).map(|line| &line.text[..line.skip(0, |&b| b != b'#')]);
        match uncommented.map(<[u8]>::trim_ascii).find(|text| !text.is_empty()) {
            Some([b'"' | b'/', ..]) => Self::Kmap,
            Some([b'<' | b'%', ..] | b"CHARMAP") => Self::Charmap,
            Some(text) if text.contains(&b'=') || memchr::memmem::find(text, b"->").is_some() => {
                Self::Mys
            }
            _ => Self::Table(Columns::default()),
        }
    }
}

/// A map, and the doubts about its source.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compiled {
    /// The map. Only a `.mys` or a charmap gives it a name.
    pub map: Map,
    /// The first hundred, in the order of the source.
    pub warnings: Vec<Warning>,
    /// How many more warnings there were.
    pub omitted: usize,
}

/// A place where a source may not say what its author meant.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Where.
    pub position: Position,
    /// How the text there was read.
    pub message: &'static str,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

const MAX_WARNINGS: usize = 100;
/// The least that a section and an entry take in a file, each with its offset.
const SECTION_BYTES: usize = 57;
const ENTRY_BYTES: usize = 8;

pub(super) fn compile(
    source: &[u8],
    syntax: Syntax,
    format: Format,
    max_map: usize,
    observer: &mut impl Observer,
) -> Result<Compiled, Error> {
    let mut draft = Draft {
        report: &mut |step| observer.record(step),
        format,
        name: Name::default(),
        comment: Vec::new(),
        map_type: MapType::NONE,
        sections: Vec::new(),
        warnings: Vec::new(),
        omitted: 0,
        said: (0, Vec::new()),
        copies: if syntax == Syntax::Mys { 1 } else { 2 },
        bytes: 0,
        max_map,
    };
    match syntax {
        Syntax::Table(columns) => table::parse(source, columns, &mut draft)?,
        Syntax::Kmap => kmap::parse(source, &mut draft)?,
        Syntax::Mys => mys::parse(source, &mut draft)?,
        Syntax::Charmap => charmap::parse(source, &mut draft)?,
    }
    let Draft { name, comment, map_type, sections, mut warnings, omitted, .. } = draft;
    warnings.sort_by_key(|warning| warning.position.offset);
    let map = Map { name, comment: comment.join(&b'\n'), body: Body::NtoN(map_type, sections) };
    let map = map.into_format(format)?;
    if observer.is_watching() {
        report_sections(&map.sections(), observer);
    }
    Ok(Compiled { map, warnings, omitted })
}

/// Shows the widths that were chosen, and the entries as they were sorted and reversed.
fn report_sections(sections: &[Section], observer: &mut impl Observer) {
    for section in sections {
        observer.record(|| {
            Step::new("compiled")
                .under("section-header")
                .field("name", section.name)
                .field("direction", section.direction)
                .field("keys", section.key_width)
                .field("results", section.result_width)
                .field("key sizes", section.key_size_width)
                .field("result sizes", section.result_size_width)
        });
        for (number, entry) in section.entries.iter().enumerate() {
            observer.record(|| {
                let step = Step::new("sorted").under("sorted-keys").field("entry", number);
                step.field("rule", section.show(entry))
            });
        }
    }
}

/// An [`Observer`] behind a pointer, so that the parsers need not be generic.
type Report<'a> = &'a mut dyn FnMut(&dyn Fn() -> Step);

/// What a parser has found so far. It leaves at least one section.
struct Draft<'a> {
    report: Report<'a>,
    format: Format,
    name: Name,
    /// The lines of the map's comment.
    comment: Vec<&'a [u8]>,
    map_type: MapType,
    sections: Vec<Section>,
    warnings: Vec<Warning>,
    omitted: usize,
    /// The line of the last warning, and all that was said of it.
    said: (usize, Vec<&'static str>),
    /// How many sections each entry of the source goes into.
    copies: usize,
    /// The least that the map takes so far.
    bytes: usize,
    max_map: usize,
}

impl Draft<'_> {
    /// Says each thing once for a line, as finding a column takes a pass over the line.
    fn warn(&mut self, line: Line<'_>, at: usize, message: &'static str) {
        if self.said.0 != line.number {
            self.said = (line.number, Vec::new());
        }
        if self.said.1.contains(&message) {
            return;
        }
        self.said.1.push(message);
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Warning { position: line.position(at), message });
        } else {
            self.omitted += 1;
        }
    }

    /// Counts `bytes` towards the limit. A line of a few bytes can take fifty times that in memory.
    fn grow(&mut self, bytes: usize, line: Line<'_>, at: usize) -> Result<(), Error> {
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(self.copies));
        if self.bytes > self.max_map {
            return Err(Error::MapLimit { position: line.position(at), limit: self.max_map });
        }
        Ok(())
    }

    /// Completes the entry that starts at `at`, while there is still a line to blame.
    fn admit(
        &mut self,
        mut entry: Entry,
        comment: &[u8],
        line: Line<'_>,
        at: usize,
    ) -> Result<Entry, Error> {
        if self.format == Format::Umap {
            if let Some(found) = Umap::obstacle(&entry) {
                return Err(Error::NotUmap { place: line.position(at).to_string(), found });
            }
            if entry.result() == [0] {
                self.warn(
                    line,
                    at,
                    "in a UMAP the value 0 means \"no entry\", so this key stays unmapped",
                );
            }
        } else if comment.len() > Entry::MAX_COMMENT {
            self.warn(line, at, "only the first 255 bytes of the comment are kept");
        }
        entry.comment = clip(comment, Entry::MAX_COMMENT).into();
        self.grow(ENTRY_BYTES + entry.key().len() + entry.result().len(), line, at)?;
        (self.report)(&|| {
            let show = |words: &[u32]| Width::holding(words.iter().copied()).show(words);
            Step::new("source")
                .field("line", line.number)
                .field("key", show(entry.key()))
                .field("consumes", entry.consumed)
                .field("result", show(entry.result()))
                .field("comment", printable(&entry.comment).trim())
        });
        Ok(entry)
    }
}
