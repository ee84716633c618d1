//! A map of either format, and the start that both formats share.

use std::borrow::Cow;
use std::fmt;

use super::cursor::Cursor;
use super::nton::Gaps;
use super::{Direction, Error, Machine, MapType, Name, Section, Settings, Umap, Width, nton};
use crate::codec::trace::{Observer, Step, Unobserved};

/// The two layouts of a `.my` file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    /// One 16-bit word to one 16-bit word, by table.
    Umap,
    /// Strings of words to strings of words, by longest match.
    NtoN,
}

impl Format {
    /// The format whose magic `file` starts with.
    pub(crate) fn of(file: &[u8]) -> Option<Self> {
        [Self::Umap, Self::NtoN].into_iter().find(|format| file.starts_with(format.magic()))
    }

    /// A sixteenth byte follows, which is written as NUL and never compared.
    fn magic(self) -> &'static [u8; 15] {
        match self {
            Self::Umap => b"YUDIT-UMAP  1.0",
            Self::NtoN => b"YUDIT-NtoN  1.0",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Umap => "UMAP",
            Self::NtoN => "NtoN",
        })
    }
}

/// The content of a `.my` file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Map {
    /// A label only: Yudit finds maps by file name.
    pub name: Name,
    /// Free text in no stated encoding.
    pub comment: Vec<u8>,
    pub(super) body: Body,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Body {
    Umap(Umap),
    /// There is at least one section.
    NtoN(MapType, Vec<Section>),
}

impl Map {
    /// Reads a `.my` file. Every offset and count is checked before anything is allocated for it.
    pub fn read(file: &[u8]) -> Result<Self, Error> {
        Self::read_observed(file, &mut Unobserved)
    }

    /// As [`Map::read`], reporting the headers, and the entries and states of small sections.
    pub fn read_observed(file: &[u8], observer: &mut impl Observer) -> Result<Self, Error> {
        let format = Format::of(file)
            .ok_or_else(|| Error::BadMagic { found: file[..file.len().min(15)].to_vec() })?;
        let mut cursor = Cursor::new(file);
        cursor.bytes("the magic", 16)?;
        let name = cursor.name()?;
        observer.record(|| {
            let step = Step::new("header").under("magic").field("format", format);
            step.field("name", name).field("bytes", file.len())
        });
        let (comment, body) = match format {
            Format::Umap => {
                Umap::read(cursor, observer).map(|(comment, umap)| (comment, Body::Umap(umap)))?
            }
            Format::NtoN => {
                let (comment, map_type, sections) = nton::read(cursor, observer)?;
                (comment, Body::NtoN(map_type, sections))
            }
        };
        Ok(Self { name, comment: comment.to_vec(), body })
    }

    /// The `.my` file, laid out as Yudit's own tool does: with no gaps, each state machine after
    /// its entries.
    pub fn write(&self) -> Result<Vec<u8>, Error> {
        self.write_with_gaps(Gaps::default())
    }

    pub(crate) fn write_with_gaps(&self, gaps: Gaps) -> Result<Vec<u8>, Error> {
        let mut file = [&self.format().magic()[..], b"\0", &self.name.0].concat();
        match &self.body {
            Body::Umap(umap) => umap.write(&self.comment, &mut file)?,
            Body::NtoN(map_type, sections) => {
                nton::write(&self.comment, *map_type, sections, gaps, &mut file)?;
            }
        }
        Ok(file)
    }

    /// The layout that the map is written in.
    pub fn format(&self) -> Format {
        match self.body {
            Body::Umap(_) => Format::Umap,
            Body::NtoN(..) => Format::NtoN,
        }
    }

    /// What the map is for. A UMAP does not say.
    pub fn map_type(&self) -> Option<MapType> {
        match self.body {
            Body::Umap(_) => None,
            Body::NtoN(map_type, _) => Some(map_type),
        }
    }

    /// Says what the map is for. A UMAP has no field for that, and stays as it is.
    pub fn set_map_type(&mut self, new: MapType) {
        if let Body::NtoN(map_type, _) = &mut self.body {
            *map_type = new;
        }
    }

    /// The sections in file order. The two tables of a UMAP are shown as two sections.
    pub fn sections(&self) -> Cow<'_, [Section]> {
        match &self.body {
            Body::Umap(umap) => {
                vec![umap.section(Direction::Decode), umap.section(Direction::Encode)].into()
            }
            Body::NtoN(_, sections) => sections.into(),
        }
    }

    /// The same entries in `format`.
    ///
    /// A UMAP needs a single section to decode with, at most one to encode with, and one 16-bit
    /// word on each side of each entry. It cannot hold a result of 0, so such entries are left
    /// out. With no encode section, the decode section is reversed.
    pub fn into_format(self, format: Format) -> Result<Self, Error> {
        let body = match format {
            _ if format == self.format() => return Ok(self),
            Format::Umap => Body::Umap(Umap::from_sections(&self.sections())?),
            Format::NtoN => Body::NtoN(MapType::FONTMAP, self.sections().into_owned()),
        };
        Ok(Self { body, ..self })
    }

    /// Gives each section a new state machine, within [`Settings::max_map`] in all. A UMAP needs
    /// none. Conversions here go by the entries: machines are for other readers of the file.
    pub fn build_machines(&mut self, settings: &Settings) -> Result<(), Error> {
        self.build_machines_observed(settings, &mut Unobserved)
    }

    /// As [`Map::build_machines`], reporting each state as it is filled.
    pub fn build_machines_observed(
        &mut self,
        settings: &Settings,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let mut states_left = settings.max_map / Machine::STATE_BYTES;
        for section in self.stored_sections() {
            let machine = Machine::build(section, states_left, observer)
                .ok_or(Error::MachineLimit { limit: settings.max_map })?;
            states_left -= machine.state_count();
            section.machine = Some(machine);
        }
        Ok(())
    }

    /// Removes the state machines, which only repeat what the entries say.
    pub fn strip_machines(&mut self) {
        self.stored_sections().iter_mut().for_each(|section| section.machine = None);
    }

    /// The sections of an NtoN map. A UMAP stores none.
    pub(crate) fn stored_sections(&mut self) -> &mut [Section] {
        match &mut self.body {
            Body::Umap(_) => &mut [],
            Body::NtoN(_, sections) => sections,
        }
    }

    /// The size of the local codes that are read when decoding, or written when encoding.
    pub fn local_width(&self, direction: Direction) -> Width {
        match &self.body {
            Body::Umap(umap) => umap.local_width(),
            Body::NtoN(_, sections) => sections
                .iter()
                .filter(|section| section.direction == direction)
                .map(|section| match direction {
                    Direction::Decode => section.key_width,
                    Direction::Encode => section.result_width,
                })
                .max()
                .unwrap_or(Width::Bits8),
        }
    }

    /// The high bytes and the low bytes that have cells, if the map is a UMAP.
    #[cfg(feature = "harness")]
    pub(crate) fn bounds(
        &self,
        direction: Direction,
    ) -> Option<[&std::ops::RangeInclusive<u8>; 2]> {
        let Body::Umap(umap) = &self.body else { return None };
        Some(umap.bounds(direction))
    }

    pub(super) fn chain(&self, direction: Direction) -> Vec<(usize, Cow<'_, Section>)> {
        match &self.body {
            Body::Umap(umap) => vec![(direction as usize, Cow::Owned(umap.section(direction)))],
            Body::NtoN(_, sections) => (sections.iter().map(Cow::Borrowed).enumerate())
                .filter(|(_, section)| section.direction == direction)
                .collect(),
        }
    }
}
