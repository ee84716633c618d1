//! The "n to n bmap" as bytes: its header, its sections and their entries.

use super::cursor::{Cursor, Field, TRACED};
use super::word::printable;
use super::{Direction, Entry, Error, Machine, MapType, Section, Width};
use crate::codec::trace::{Observer, Step};

const U4: Width = Width::Bits32;

/// Free bytes in an NtoN file, which its offsets allow and Yudit's own tool never writes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gaps {
    pub before_sections: usize,
    pub before_entries: usize,
}

/// Gives the comment, the type and the sections.
pub(super) fn read<'a>(
    mut cursor: Cursor<'a>,
    observer: &mut impl Observer,
) -> Result<(&'a [u8], MapType, Vec<Section>), Error> {
    let comment = cursor.sized("COMMENT_SIZE", U4)?;
    let map_type = MapType(cursor.number("MAP_TYPE", U4)?.value);
    let count = cursor.number("MAP_SIZE", U4)?;
    if count.value == 0 {
        return Err(Error::NoSections { offset: count.offset });
    }
    // A machine may lie outside its section, so only this keeps a small file from naming one
    // large machine many times over.
    let mut machine_room = cursor.file_size();
    let mut sections = Vec::new();
    let parts = cursor.parts("OFFSET", count)?;
    let mut filled = cursor.at();
    for part in parts {
        let cursor = cursor.part("section", part);
        sections.push(read_section(cursor, &mut filled, &mut machine_room, observer)?);
    }
    Ok((comment, map_type, sections))
}

/// `filled` is where the content of the section before ended, and becomes where this one's does.
fn read_section(
    mut cursor: Cursor<'_>,
    filled: &mut usize,
    machine_room: &mut usize,
    observer: &mut impl Observer,
) -> Result<Section, Error> {
    let start = cursor.at();
    let (name, comment) = (cursor.name()?, cursor.sized("COMMENT_SIZE", U4)?.to_vec());
    let direction = cursor.number("DECODE", Width::Bits8)?.value;
    let mut section = Section {
        name,
        comment,
        direction: if direction == 0 { Direction::Decode } else { Direction::Encode },
        key_width: cursor.width("INPUT_BYTE_SIZE")?,
        result_width: cursor.width("OUTPUT_BYTE_SIZE")?,
        key_size_width: cursor.width("INPUT_BYTE_LENGTH")?,
        result_size_width: cursor.width("OUTPUT_BYTE_LENGTH")?,
        entries: Vec::new(),
        machine: None,
    };
    let machine = cursor.number("STATE_MACHINE", U4)?;
    let spare = cursor.number("SPARE", U4)?.value;
    let count = cursor.number("CODE_SIZE", U4)?;
    let parts = cursor.parts("CODE_MAP", count);
    let data = cursor.at();
    observer.record(|| {
        let rules = ["section-header", "section-offsets", "entry-offsets"].into_iter();
        let rules = rules.chain((direction > 1).then_some("direction-byte"));
        let rules = rules.chain((spare != 0).then_some("spare"));
        let first_entry = parts.iter().flatten().next().map_or(data, |part| part.start);
        rules
            .fold(Step::new("section"), Step::under)
            .field("byte", start)
            .field("name", section.name)
            .field("direction", section.direction)
            .field("keys", section.key_width)
            .field("results", section.result_width)
            .field("entries", count.value)
            .field("gap before", start.saturating_sub(*filled))
            .field("gap inside", first_entry - data)
    });

    let parts = parts?;
    let entries_size = parts.last().map_or(0, |part| part.end - data);
    for (number, part) in parts.into_iter().enumerate() {
        let at = part.start;
        let entry = read_entry(cursor.part("entry", part), &section)?;
        if section.entries.last().is_some_and(|above| above.key() > entry.key()) {
            return Err(Error::Unsorted { offset: at as u64, entry: number });
        }
        if count.value <= TRACED {
            observer.record(|| entry_step(at, number, &entry, &section));
        }
        section.entries.push(entry);
    }
    *filled = data + entries_size;
    if machine.value != 0 {
        let end = cursor.file_size();
        let cursor = cursor.part("file", data + machine.between(entries_size, end - data)?..end);
        let machine = Machine::read(cursor, count.value, machine_room, observer)?;
        *filled += U4.bytes() + machine.state_count() * Machine::STATE_BYTES;
        section.machine = Some(machine);
    }
    Ok(section)
}

fn read_entry(mut cursor: Cursor<'_>, section: &Section) -> Result<Entry, Error> {
    let key_size = cursor.number("KEY_SIZE", section.key_size_width)?;
    let sub_size = cursor.number("SUB_SIZE", section.key_size_width)?;
    let key = read_words(&mut cursor, key_size, section.key_width)?;
    if sub_size.value > key_size.value {
        let (offset, found) = (sub_size.offset, sub_size.value);
        return Err(Error::BadSubSize { offset, found, key_size: key_size.value });
    }
    let consumed = whole_words(sub_size, section.key_width)?;
    let result_size = cursor.number("RESULT_SIZE", section.result_size_width)?;
    let result = read_words(&mut cursor, result_size, section.result_width)?;
    let comment = cursor.sized("COMMENT_SIZE", Width::Bits8)?;
    cursor.finish("COMMENT")?;
    let mut entry = Entry::new(&key, &result);
    (entry.consumed, entry.comment) = (consumed, comment.into());
    Ok(entry)
}

fn read_words(cursor: &mut Cursor<'_>, size: Field, width: Width) -> Result<Vec<u32>, Error> {
    let bytes = cursor.announced(size, size.value.into())?;
    whole_words(size, width)?;
    Ok(width.split(bytes))
}

fn whole_words(size: Field, width: Width) -> Result<usize, Error> {
    let Field { name: field, offset, value: found } = size;
    if !(found as usize).is_multiple_of(width.bytes()) {
        return Err(Error::SplitWord { offset, field, found, width });
    }
    Ok(found as usize / width.bytes())
}

fn entry_step(at: usize, number: usize, entry: &Entry, section: &Section) -> Step {
    Step::new("entry")
        .under("entry-layout")
        .field("byte", at)
        .field("entry", number)
        .field("key", section.key_width.show(entry.key()))
        .field("consumes", entry.consumed)
        .field("result", section.result_width.show(entry.result()))
        .field("comment", printable(&entry.comment).trim())
}

pub(super) fn write(
    comment: &[u8],
    map_type: MapType,
    sections: &[Section],
    gaps: Gaps,
    file: &mut Vec<u8>,
) -> Result<(), Error> {
    put_comment(U4, comment, file)?;
    U4.put(map_type.0, file);
    U4.put_size("MAP_SIZE", sections.len(), file)?;
    let (offsets, data) = lay_out("OFFSET", sections, gaps.before_sections, |section, data| {
        write_section(section, gaps.before_entries, data)
    })?;
    file.extend(offsets);
    file.extend(data);
    Ok(())
}

fn write_section(section: &Section, gap: usize, file: &mut Vec<u8>) -> Result<(), Error> {
    let (offsets, mut data) = lay_out("CODE_MAP", &section.entries, gap, |entry, data| {
        write_entry(entry, section, data)
    })?;
    if section.machine.is_some() && data.is_empty() {
        // An offset of 0 would mean that there is no machine.
        data.push(0);
    }
    file.extend(section.name.0);
    put_comment(U4, &section.comment, file)?;
    file.extend([
        u8::from(section.direction == Direction::Encode),
        section.key_width.code(),
        section.result_width.code(),
        section.key_size_width.code(),
        section.result_size_width.code(),
    ]);
    U4.put_size("STATE_MACHINE", section.machine.as_ref().map_or(0, |_| data.len()), file)?;
    U4.put(0, file);
    U4.put_size("CODE_SIZE", section.entries.len(), file)?;
    file.extend(offsets);
    file.extend(data);
    if let Some(machine) = &section.machine {
        machine.write(file);
    }
    Ok(())
}

fn write_entry(entry: &Entry, section: &Section, data: &mut Vec<u8>) -> Result<(), Error> {
    let Section { key_width, result_width, key_size_width, result_size_width, .. } = *section;
    key_size_width.put_size("KEY_SIZE", entry.key().len() * key_width.bytes(), data)?;
    key_size_width.put_size("SUB_SIZE", entry.consumed * key_width.bytes(), data)?;
    entry.key().iter().for_each(|&word| key_width.put(word, data));
    result_size_width.put_size("RESULT_SIZE", entry.result().len() * result_width.bytes(), data)?;
    entry.result().iter().for_each(|&word| result_width.put(word, data));
    put_comment(Width::Bits8, &entry.comment, data)
}

/// Writes `items` back to back after `gap` free bytes, and the array of their offsets with one
/// more for the end.
fn lay_out<T>(
    field: &'static str,
    items: &[T],
    gap: usize,
    write: impl Fn(&T, &mut Vec<u8>) -> Result<(), Error>,
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let (mut offsets, mut data) = (Vec::new(), vec![0; gap]);
    U4.put_size(field, gap, &mut offsets)?;
    for item in items {
        write(item, &mut data)?;
        U4.put_size(field, data.len(), &mut offsets)?;
    }
    Ok((offsets, data))
}

fn put_comment(size_width: Width, comment: &[u8], file: &mut Vec<u8>) -> Result<(), Error> {
    size_width.put_size("COMMENT_SIZE", comment.len(), file)?;
    file.extend_from_slice(comment);
    Ok(())
}
