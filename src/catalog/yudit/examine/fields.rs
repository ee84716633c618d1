//! Finds the numbers in the file of a sound map. A [`Map`] keeps neither their places nor its offsets.

use crate::codec::yudit::{Direction, Format, Map, Section};

/// The size of the magic and the name that start a map, and of the name that starts a section.
const MAP_START: usize = 48;
const SECTION_START: usize = 32;

const BOUNDS: [&str; 8] = [
    "the decode HIGH_MIN",
    "the decode HIGH_MAX",
    "the decode LOW_MIN",
    "the decode LOW_MAX",
    "the encode HIGH_MIN",
    "the encode HIGH_MAX",
    "the encode LOW_MIN",
    "the encode LOW_MAX",
];

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub clause: &'static str,
    pub name: &'static str,
    pub at: usize,
    pub size: usize,
    pub value: u64,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It tells how to read the rest.
    Layout,
    /// A cell, or a word of a key or a result.
    Content,
}

/// In the order of the file.
pub(super) fn of(file: &[u8], map: &Map) -> Vec<Field> {
    let mut reader = Reader { file, at: MAP_START, fields: Vec::new() };
    match map.format() {
        Format::Umap => reader.umap(map),
        Format::NtoN => reader.nton(map),
    }
    reader.fields
}

struct Reader<'a> {
    file: &'a [u8],
    at: usize,
    fields: Vec<Field>,
}

impl Reader<'_> {
    fn read(&mut self, role: Role, clause: &'static str, name: &'static str, size: usize) -> usize {
        let bytes = &self.file[self.at..][..size];
        let value = bytes.iter().fold(0, |high, &byte| high << 8 | u64::from(byte));
        self.fields.push(Field { clause, name, at: self.at, size, value, role });
        self.at += size;
        value as usize
    }

    fn number(&mut self, clause: &'static str, name: &'static str, size: usize) -> usize {
        self.read(Role::Layout, clause, name, size)
    }

    fn words(&mut self, clause: &'static str, name: &'static str, size: usize, count: usize) {
        for _ in 0..count {
            self.read(Role::Content, clause, name, size);
        }
    }

    fn comment(&mut self, clause: &'static str, name: &'static str, size: usize) {
        self.at += self.number(clause, name, size);
    }

    /// Where each of `count` things starts.
    fn starts(&mut self, clause: &'static str, name: &'static str, count: usize) -> Vec<usize> {
        let data = self.at + 4 * (count + 1);
        let starts = (0..count).map(|_| data + self.number(clause, name, 4)).collect();
        self.at = data;
        starts
    }

    fn umap(&mut self, map: &Map) {
        self.at = self.number("umap-header", "SOFFSET", 2);
        for name in BOUNDS {
            self.number("umap-bounds", name, 2);
        }
        let bounds = [Direction::Decode, Direction::Encode].map(|it| map.bounds(it));
        let cells = bounds.iter().flatten().map(|[high, low]| high.len() * low.len()).sum();
        self.words("umap-index", "each cell", 2, cells);
    }

    fn nton(&mut self, map: &Map) {
        self.comment("nton-header", "the map's COMMENT_SIZE", 4);
        self.number("map-type", "MAP_TYPE", 4);
        let count = self.number("nton-header", "MAP_SIZE", 4);
        let starts = self.starts("section-offsets", "each section's offset", count);
        for (start, section) in starts.into_iter().zip(map.sections().iter()) {
            self.at = start + SECTION_START;
            self.section(section);
        }
    }

    fn section(&mut self, section: &Section) {
        self.comment("section-header", "a section's COMMENT_SIZE", 4);
        self.number("direction", "DECODE", 1);
        self.number("word-sizes", "INPUT_BYTE_SIZE", 1);
        self.number("word-sizes", "OUTPUT_BYTE_SIZE", 1);
        self.number("size-fields", "INPUT_BYTE_LENGTH", 1);
        self.number("size-fields", "OUTPUT_BYTE_LENGTH", 1);
        self.number("machine-place", "STATE_MACHINE", 4);
        self.number("section-header", "SPARE", 4);
        let count = self.number("section-header", "CODE_SIZE", 4);
        let (key, result) = (section.key_width().bytes(), section.result_width().bytes());
        for start in self.starts("entry-offsets", "each entry's offset", count) {
            self.at = start;
            let size = self.number("entry-layout", "KEY_SIZE", section.key_size_width.bytes());
            self.number("entry-layout", "SUB_SIZE", section.key_size_width.bytes());
            self.words("word-sizes", "each word of a key", key, size / key);
            let size =
                self.number("entry-layout", "RESULT_SIZE", section.result_size_width.bytes());
            self.words("word-sizes", "each word of a result", result, size / result);
            self.comment("entry-layout", "an entry's COMMENT_SIZE", 1);
        }
    }
}
