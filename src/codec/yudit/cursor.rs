//! Reads fields from one part of a map, never beyond its end. Also writes a size, after checking
//! that it fits its field.

use std::ops::Range;

use super::word::big_endian;
use super::{Error, Name, Width};

/// A trace lists entries and states only where there are at most this many, or they would bury the
/// lookups.
pub(super) const TRACED: u32 = 8;

/// A number in the file, with what an error needs to point at it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub name: &'static str,
    pub offset: u64,
    pub value: u32,
}

impl Field {
    /// The value as an offset that must lie in `min..=max`.
    pub fn between(self, min: usize, max: usize) -> Result<usize, Error> {
        let Self { name: field, offset, value } = self;
        if (min..=max).contains(&(value as usize)) {
            return Ok(value as usize);
        }
        Err(Error::BadOffset {
            offset,
            field,
            found: value.into(),
            min: min as u64,
            max: max as u64,
        })
    }
}

#[derive(Debug, Clone)]
pub(super) struct Cursor<'a> {
    file: &'a [u8],
    rest: Range<usize>,
    /// What the stretch is: the file, a section or an entry.
    within: &'static str,
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self { file, rest: 0..file.len(), within: "file" }
    }

    /// Another stretch of the same file, which the caller has checked to be inside it.
    pub fn part(&self, within: &'static str, rest: Range<usize>) -> Self {
        Self { file: self.file, rest, within }
    }

    pub fn at(&self) -> usize {
        self.rest.start
    }

    pub fn left(&self) -> usize {
        self.rest.len()
    }

    pub fn file_size(&self) -> usize {
        self.file.len()
    }

    pub fn bytes(&mut self, field: &'static str, size: usize) -> Result<&'a [u8], Error> {
        let (offset, available) = (self.at() as u64, self.left() as u64);
        let (within, needed) = (self.within, size as u64);
        if needed > available {
            return Err(Error::Truncated { offset, field, within, needed, available });
        }
        self.rest.start += size;
        Ok(&self.file[self.at() - size..self.at()])
    }

    pub fn number(&mut self, name: &'static str, width: Width) -> Result<Field, Error> {
        let offset = self.at() as u64;
        Ok(Field { name, offset, value: big_endian(self.bytes(name, width.bytes())?) })
    }

    pub fn name(&mut self) -> Result<Name, Error> {
        let mut name = Name::default();
        name.0.copy_from_slice(self.bytes("the name", 32)?);
        Ok(name)
    }

    pub fn width(&mut self, field: &'static str) -> Result<Width, Error> {
        let Field { offset, value, .. } = self.number(field, Width::Bits8)?;
        Width::from_code(value).ok_or(Error::BadSizeCode { offset, field, found: value as u8 })
    }

    /// The `needed` bytes that `count` announces. If they are not there, the count is to blame.
    pub fn announced(&mut self, count: Field, needed: u64) -> Result<&'a [u8], Error> {
        let Field { name: field, offset, value } = count;
        let (found, within, available) = (value.into(), self.within, self.left() as u64);
        if needed > available {
            return Err(Error::BadCount { offset, field, found, within, needed, available });
        }
        self.bytes(field, needed as usize)
    }

    /// A size, and then that many bytes.
    pub fn sized(&mut self, field: &'static str, width: Width) -> Result<&'a [u8], Error> {
        let size = self.number(field, width)?;
        self.announced(size, size.value.into())
    }

    /// Reads the `count + 1` offsets that divide what follows them, and gives the parts.
    pub fn parts(&mut self, name: &'static str, count: Field) -> Result<Vec<Range<usize>>, Error> {
        let start = self.at();
        let array = self.announced(count, 4 * (u64::from(count.value) + 1))?;
        let mut parts = Vec::with_capacity(count.value as usize);
        let mut previous = 0;
        for (index, value) in array.chunks_exact(4).map(big_endian).enumerate() {
            let offset = (start + 4 * index) as u64;
            let next = Field { name, offset, value }.between(previous, self.left())?;
            if index > 0 {
                parts.push(self.at() + previous..self.at() + next);
            }
            previous = next;
        }
        Ok(parts)
    }

    /// Insists that `field`, just read, was the last.
    pub fn finish(self, field: &'static str) -> Result<(), Error> {
        match self.left() as u64 {
            0 => Ok(()),
            found => {
                let (offset, within) = (self.at() as u64, self.within);
                Err(Error::TrailingBytes { offset, field, within, found })
            }
        }
    }
}

impl Width {
    /// Appends a size or an offset, which may not fit.
    pub(super) fn put_size(
        self,
        field: &'static str,
        size: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (found, max) = (size as u64, self.max_value().into());
        if found > max {
            return Err(Error::FieldOverflow { field, found, max });
        }
        self.put(size as u32, output);
        Ok(())
    }
}
