//! A cursor over the big-endian fields of a map.

use super::{Bug, Bugs, Result};

pub(super) fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |value, &byte| (value << 8) | u32::from(byte))
}

pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let field = self.rest().get(..length).ok_or("a field of the map is cut off")?;
        self.position += length;
        Ok(field)
    }

    pub fn number(&mut self, width: usize) -> Result<usize> {
        Ok(big_endian(self.take(width)?) as usize)
    }

    /// Passes over the name of a map or a section.
    pub fn name(&mut self, bugs: Bugs) -> Result<()> {
        let name = self.take(32)?;
        if bugs.on(Bug::NameNeedsNul) && !name.contains(&0) {
            return Err("a name has no end");
        }
        Ok(())
    }

    /// Reads where each of `count` items starts, and where the last one ends.
    pub fn offsets(&mut self, count: usize) -> Result<Vec<usize>> {
        let array = self.take(count.saturating_add(1).saturating_mul(4))?;
        Ok(array.chunks_exact(4).map(|offset| big_endian(offset) as usize).collect())
    }
}
