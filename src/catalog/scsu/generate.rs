//! Inputs for `diff`: SCSU streams that use every legal way to write a text, and streams that are
//! slightly damaged.

use arbitrary::{Result, Unstructured};

use super::{OD, dump};
use crate::catalog::generate::{near_miss, rarely, text};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;
use crate::pipeline::{Direction, Options};

/// Offset indexes at the edges of the table's ranges, and those of the script windows.
const EDGE_INDEXES: [u8; 11] = [0x01, 0x67, 0x68, 0xA7, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF];

pub(super) fn input(
    u: &mut Unstructured<'_>,
    dialect: Dialect,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    if direction == Direction::Encode {
        return Ok(text(u, 200)?.into_bytes());
    }
    let damage = if rarely(u, 4)? { Some(u.bytes(u.len().min(4))?) } else { None };
    let mut bytes = stream(u, dialect)?;
    if let Some(entropy) = damage {
        near_miss(&mut Unstructured::new(entropy), &mut bytes)?;
    }
    Ok(if options.has(&OD) { dump::write(&bytes).into_bytes() } else { bytes })
}

/// A valid stream. Only the mode decides what is valid, so the windows need no tracking.
pub(crate) fn stream(u: &mut Unstructured<'_>, dialect: Dialect) -> Result<Vec<u8>> {
    let mut writer = Writer { bytes: Vec::new(), unicode: false, dialect };
    while !u.is_empty() {
        match u.int_in_range(0..=9)? {
            0..=3 => writer.character(u)?,
            4..=6 => writer.tag(u)?,
            7 => writer.unit(u.int_in_range(0..=0xD7FF)?, u)?,
            8 => writer.unit(u.int_in_range(0xE000..=0xFFFF)?, u)?,
            _ => {
                writer.unit(u.int_in_range(0xD800..=0xDBFF)?, u)?;
                if rarely(u, 3)? {
                    writer.tag(u)?;
                }
                writer.unit(u.int_in_range(0xDC00..=0xDFFF)?, u)?;
            }
        }
    }
    Ok(writer.bytes)
}

struct Writer {
    bytes: Vec<u8>,
    unicode: bool,
    dialect: Dialect,
}

impl Writer {
    fn character(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        if self.unicode {
            let unit = *u.choose(&[0x4E00, 0x20, 0x0A, 0x4E0A, 0x0A0A, 0x30E0, 0xF300])?;
            return self.unit(unit, u);
        }
        match u.int_in_range(0..=5)? {
            0 => self.bytes.push(u.int_in_range(0x20..=0x7F)?),
            1 => self.bytes.push(*u.choose(b"\n\r\t\0")?),
            2 => self.bytes.extend([SQ0 + u.int_in_range(0..=7)?, u.arbitrary()?]),
            _ => self.bytes.push(u.int_in_range(0x80..=0xFF)?),
        }
        Ok(())
    }

    fn unit(&mut self, unit: u16, u: &mut Unstructured<'_>) -> Result<()> {
        if !self.unicode {
            self.bytes.push(SQU);
        } else if collides(unit.into()) || rarely(u, 5)? {
            self.bytes.push(UQU);
        }
        self.bytes.extend(unit.to_be_bytes());
        self.unicode &= unit != 0x0A || self.dialect != Dialect::Lines;
        Ok(())
    }

    fn tag(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let [select, define, extend] = if self.unicode { [UC0, UD0, UDX] } else { [SC0, SD0, SDX] };
        let was_unicode = std::mem::take(&mut self.unicode);
        let slot = u.int_in_range(0..=7)?;
        match u.int_in_range(0..=5)? {
            0 | 1 if !was_unicode => {
                self.bytes.push(SCU);
                self.unicode = true;
            }
            2 => self.bytes.extend([define + slot, u.int_in_range(0x01..=0xA7)?]),
            3 => self.bytes.extend([define + slot, *u.choose(&EDGE_INDEXES)?]),
            4 if self.dialect == Dialect::Standard => {
                self.bytes.extend([extend, u.arbitrary()?, u.arbitrary()?]);
            }
            _ => self.bytes.push(select + slot),
        }
        Ok(())
    }
}
