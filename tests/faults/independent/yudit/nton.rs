//! Reads the maps that are lists of sections.

use super::machine::Machine;
use super::reader::{Reader, big_endian};
use super::{Bug, Bugs, Result};

pub(super) struct Entry {
    pub key: Vec<u32>,
    /// How many words of the key a match consumes.
    pub consumed: usize,
    pub result: Vec<u32>,
}

/// The widths of a section's words and size fields, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    pub key: usize,
    pub result: usize,
    key_size: usize,
    result_size: usize,
}

pub(super) struct Section<'a> {
    encodes: bool,
    pub widths: Widths,
    pub entries: Vec<Entry>,
    /// The number of words in the longest key.
    pub longest: usize,
    pub machine: Option<Machine<'a>>,
}

/// Checks all the sections, and gives those of one direction.
pub(super) fn read<'a>(
    mut reader: Reader<'a>,
    encoding: bool,
    bugs: Bugs,
) -> Result<Vec<Section<'a>>> {
    let mut comment = reader.number(4)?;
    if bugs.on(Bug::FileCommentPadded) {
        comment = comment.next_multiple_of(4);
    }
    if bugs.on(Bug::FileCommentUnchecked) {
        reader = Reader::new(&reader.rest()[comment..]);
    } else {
        reader.take(comment)?;
    }
    let map_type = reader.number(4)?;
    if bugs.on(Bug::UnknownTypeRefused) && map_type > 3 {
        return Err("unknown map type");
    }
    let count = reader.number(4)?;
    if count == 0 {
        return Err("the map has no section");
    }
    let offsets = reader.offsets(count)?;
    let area = reader.rest();
    if !offsets.is_sorted() || offsets[count] > area.len() {
        return Err("the offset of a section is invalid");
    }
    let mut sections = Vec::new();
    let mut previous_end = 0;
    for (index, place) in offsets.windows(2).enumerate() {
        let start = if bugs.on(Bug::SectionsBackToBack) { previous_end } else { place[0] };
        let (section, size) = read_section(&area[start..], place[1] - start, bugs)?;
        previous_end = start + size;
        let encodes = if bugs.on(Bug::DirectionByPlace) { index % 2 == 1 } else { section.encodes };
        if encodes == encoding {
            sections.push(section);
        }
    }
    Ok(sections)
}

fn width(reader: &mut Reader) -> Result<usize> {
    match reader.number(1)? {
        code @ 0..=2 => Ok(1 << code),
        _ => Err("unknown size code"),
    }
}

/// Gives a section and where its entries end. `bytes` runs to the end of the file, because the
/// state machine may lie beyond the section's own `size`.
fn read_section(bytes: &[u8], size: usize, bugs: Bugs) -> Result<(Section<'_>, usize)> {
    let mut reader = Reader::new(&bytes[..size]);
    reader.name(bugs)?;
    let comment = reader.number(4)?;
    if !bugs.on(Bug::SectionCommentNotSkipped) {
        reader.take(comment)?;
    }
    let encodes = reader.number(1)? != 0;
    let mut widths = Widths {
        key: width(&mut reader)?,
        result: width(&mut reader)?,
        key_size: width(&mut reader)?,
        result_size: width(&mut reader)?,
    };
    if bugs.on(Bug::ResultWordsAtMost16Bits) {
        widths.result = widths.result.min(2);
    }
    let machine_offset = reader.number(4)?;
    reader.take(4)?;
    let count = reader.number(4)?;
    if count == 0 && bugs.on(Bug::EmptySectionRefused) {
        return Err("a section has no entries");
    }
    let offsets = reader.offsets(count)?;
    let (data, data_start) = (reader.rest(), reader.position);
    let entries = read_entries(data, &offsets, widths, bugs)?;
    let machine = match machine_offset {
        0 => None,
        offset if offset < offsets[count] => return Err("a state machine overlaps the entries"),
        offset => {
            let base = if bugs.on(Bug::MachineFromSectionStart) { 0 } else { data_start };
            Some(Machine::read(&bytes[base..], offset, count)?)
        }
    };
    let longest = entries.iter().map(|entry| entry.key.len()).max().unwrap_or(0);
    Ok((Section { encodes, widths, entries, longest, machine }, data_start + offsets[count]))
}

fn read_entries(data: &[u8], offsets: &[usize], widths: Widths, bugs: Bugs) -> Result<Vec<Entry>> {
    if offsets.last().is_some_and(|&end| end > data.len()) {
        return Err("the entries run beyond their section");
    }
    if !bugs.on(Bug::EntryOffsetsUnchecked) && !offsets.is_sorted() {
        return Err("the offsets of entries run backwards");
    }
    let count = (offsets.len() - 1).saturating_sub(usize::from(bugs.on(Bug::LastEntryDropped)));
    let mut entries: Vec<Entry> = Vec::with_capacity(count);
    for index in 0..count {
        let start = if index == 0 && bugs.on(Bug::FirstEntryAtZero) { 0 } else { offsets[index] };
        let entry = read_entry(&data[start..offsets[index + 1]], widths, bugs)?;
        let is_misplaced = |previous: &Entry| {
            previous.key > entry.key
                || (bugs.on(Bug::EqualKeysRefused) && previous.key == entry.key)
        };
        if entries.last().is_some_and(is_misplaced) {
            return Err("the keys are out of order");
        }
        entries.push(entry);
    }
    Ok(entries)
}

fn read_entry(bytes: &[u8], widths: Widths, bugs: Bugs) -> Result<Entry> {
    let mut reader = Reader::new(bytes);
    let key_size = size(&mut reader, widths.key_size, bugs)?;
    let sub_width = if bugs.on(Bug::SubSizeOneByte) { 1 } else { widths.key_size };
    let sub_size = size(&mut reader, sub_width, bugs)?;
    if sub_size > key_size || !sub_size.is_multiple_of(widths.key) {
        return Err("an entry consumes an invalid part of its key");
    }
    let key = words(reader.take(key_size)?, widths.key, bugs)?;
    let size_width =
        if bugs.on(Bug::ResultSizeByKeyCode) { widths.key_size } else { widths.result_size };
    let result_size = size(&mut reader, size_width, bugs)?;
    let result = words(reader.take(result_size)?, widths.result, bugs)?;
    let comment_size = reader.number(1)?;
    let comment = reader.take(comment_size)?;
    if bugs.on(Bug::CommentMustBeUtf8) && std::str::from_utf8(comment).is_err() {
        return Err("a comment is not text");
    }
    if !reader.rest().is_empty() {
        return Err("an entry has spare bytes");
    }
    let consumed = if bugs.on(Bug::SubSizeAsWords) { sub_size } else { sub_size / widths.key };
    Ok(Entry { key, consumed, result })
}

fn size(reader: &mut Reader, width: usize, bugs: Bugs) -> Result<usize> {
    let size = reader.number(width)?;
    Ok(if width == 1 && bugs.on(Bug::SizeByteSigned) { size as i8 as usize } else { size })
}

fn words(bytes: &[u8], width: usize, bugs: Bugs) -> Result<Vec<u32>> {
    if !bytes.len().is_multiple_of(width) {
        return Err("a key or a result ends inside a word");
    }
    let word = |bytes: &[u8]| match width {
        4 if bugs.on(Bug::UpperHalfShiftedBy8) => {
            (big_endian(&bytes[..2]) << 8) | big_endian(&bytes[2..])
        }
        _ => big_endian(bytes),
    };
    Ok(bytes.chunks_exact(width).map(word).collect())
}
