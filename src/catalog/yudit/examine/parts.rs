//! Describes a failing request as a sentence about its map, so that the diagnosis can vary the map
//! as well as the input.
//!
//! Each part of the sentence is a property of the map, and each variation is the same request with
//! that one property changed. A property that the map does not have, such as a state machine, is
//! not mentioned.

use super::conversion::Conversion;
use crate::catalog::yudit::MAP;
use crate::codec::yudit::{Direction, Entry, Format, Map, MapType, Section, Width};
use crate::pipeline::examiner::Part;
use crate::pipeline::{Request, Value};

const WIDTHS: [Width; 3] = [Width::Bits8, Width::Bits16, Width::Bits32];
const OTHER_KEYS: usize = 8;

pub(super) fn of(request: &Request, conversion: &Conversion) -> Vec<Part> {
    let sentence = Sentence { request, conversion };
    let parts = if conversion.map.write().is_ok_and(|file| file == conversion.file) {
        vec![
            Some(sentence.kind()),
            sentence.unicode_width(),
            sentence.size_fields(),
            sentence.comments(),
            sentence.map_type(),
            sentence.machines(),
            sentence.unused_entries(),
        ]
    } else {
        // Writing the map again would lose its layout along with whatever else was changed.
        let other = sentence.changed("laid out as Yudit's tool does", |_| ());
        vec![Some(part("a map ", "", "with gaps or unused values", other))]
    };
    parts.into_iter().chain([sentence.key()]).flatten().collect()
}

type Other = (String, Request);

fn part(
    lead: &'static str,
    noun: &'static str,
    value: impl ToString,
    others: impl IntoIterator<Item = Other>,
) -> Part {
    Part { lead, noun, value: value.to_string(), others: others.into_iter().collect() }
}

struct Sentence<'a> {
    request: &'a Request,
    conversion: &'a Conversion,
}

impl Sentence<'_> {
    fn with_map(&self, value: impl ToString, map: &Map) -> Option<Other> {
        let mut request = self.request.clone();
        request.options.set(MAP.name, Value::File(map.write().ok()?.into()));
        Some((value.to_string(), request))
    }

    fn changed(&self, value: impl ToString, change: impl FnOnce(&mut Map)) -> Option<Other> {
        let mut map = self.conversion.map.clone();
        change(&mut map);
        self.with_map(value, &map)
    }

    /// The one section of an NtoN map that the conversion uses, if it has no machine that a
    /// change would leave out of date.
    fn only_section(&self) -> Option<&Section> {
        let [section] = &self.conversion.chain[..] else { return None };
        let is_nton = self.conversion.map.format() == Format::NtoN;
        (is_nton && section.machine_states().is_none()).then_some(section)
    }

    fn in_section(&self, value: impl ToString, change: impl Fn(&mut Section)) -> Option<Other> {
        let is_used = |section: &&mut Section| section.direction() == self.conversion.direction;
        self.changed(value, |map| map.stored_sections().iter_mut().filter(is_used).for_each(change))
    }

    /// Notes a property of the map, if taking it away changes the file.
    fn property(&self, words: [&str; 2], remove: impl FnOnce(&mut Map)) -> Option<Part> {
        let other = self.changed(words[1], remove)?;
        (other.1.file(MAP.name) != Some(&self.conversion.file))
            .then(|| part(", ", "", words[0], [other]))
    }

    fn kind(&self) -> Part {
        let (value, other, format) = match self.conversion.map.format() {
            Format::Umap => ("a UMAP", "an NtoN map", Format::NtoN),
            Format::NtoN => ("an NtoN map", "a UMAP", Format::Umap),
        };
        let map = self.conversion.map.clone().into_format(format).ok();
        let other = map.and_then(|map| self.with_map(other, &map));
        let output = |request: &Request| request.convert().ok();
        part("", "", value, other.filter(|(_, other)| output(other) == output(self.request)))
    }

    /// The width of the local codes is not varied, as the input or the output would change too.
    fn unicode_width(&self) -> Option<Part> {
        let (section, direction) = (self.only_section()?, self.conversion.direction);
        let (noun, present, side): (_, _, fn(&Entry) -> &[u32]) = match direction {
            Direction::Decode => ("result width", section.result_width(), Entry::result),
            Direction::Encode => ("key width", section.key_width(), Entry::key),
        };
        let least = Width::holding(section.entries().iter().flat_map(side).copied());
        let others = WIDTHS.into_iter().filter(|&width| width >= least && width != present);
        let others = others.filter_map(|width| {
            self.in_section(width, |section| match direction {
                Direction::Decode => section.result_width = width,
                Direction::Encode => section.key_width = width,
            })
        });
        (!self.conversion.words.is_empty()).then(|| part(" with ", noun, present, others))
    }

    fn size_fields(&self) -> Option<Part> {
        self.property(["with wide size fields", "with size fields of one byte"], |map| {
            for section in map.stored_sections() {
                (section.key_size_width, section.result_size_width) = (Width::Bits8, Width::Bits8);
            }
        })
    }

    fn comments(&self) -> Option<Part> {
        self.property(["with comments", "with no comments"], |map| {
            map.comment.clear();
            for section in map.stored_sections() {
                section.comment.clear();
                section.entries.iter_mut().for_each(|entry| entry.comment = Box::default());
            }
        })
    }

    fn map_type(&self) -> Option<Part> {
        let present = self.conversion.map.map_type().filter(|present| present.0 > 1)?;
        let others = (0..=4).filter(|&other| other != present.0);
        let others = others.filter_map(|n| self.changed(n, |map| map.set_map_type(MapType(n))));
        Some(part(", of ", "type", present.0, others))
    }

    fn machines(&self) -> Option<Part> {
        self.property(["with a state machine", "with no machine"], Map::strip_machines)
    }

    fn unused_entries(&self) -> Option<Part> {
        let section = self.only_section()?;
        let mut used: Vec<_> =
            self.conversion.lookups().filter_map(|lookup| lookup.searches[0].found).collect();
        used.sort_unstable();
        used.dedup();
        let kept: Vec<_> = used.iter().map(|&index| section.entries()[index].clone()).collect();
        let other = self.in_section("with no others", |section| section.entries.clone_from(&kept));
        let has_unused = (1..section.entries().len()).contains(&kept.len());
        has_unused.then(|| part(", ", "", "with entries that do not match", other))
    }

    /// The key that the input begins with, against other keys of the same section.
    fn key(&self) -> Option<Part> {
        let Conversion { chain, words, .. } = self.conversion;
        let section = chain.first()?;
        let entries = section.entries();
        let key = entries[section.find(words.iter().copied())?].key();
        let mut keys: Vec<_> = entries.iter().map(Entry::key).filter(|&k| k != key).collect();
        keys.dedup();
        let show = |key: &[u32]| match key {
            [] => "(empty)".to_owned(),
            key => section.key_width().show(key),
        };
        let other = |other: &&[u32]| {
            let input = self.conversion.input_of(&[other, &words[key.len()..]].concat())?;
            Some((show(other), self.request.with_input(input)))
        };
        let others = keys.iter().step_by(keys.len().div_ceil(OTHER_KEYS).max(1)).filter_map(other);
        Some(part(", on ", "key", show(key), others))
    }
}
