//! The compression footer (5.4), which says where in its last octet the data ends.

use super::Error;
use super::bits::{BitReader, BitWriter, Bits};
use crate::codec::trace::{Observer, Step};

const COUNT_WIDTH: u32 = 3;

/// Ends the data that began at octet `start`.
pub(crate) fn write(mut data: BitWriter, start: usize, observer: &mut impl Observer) -> Vec<u8> {
    let length = data.position() - start as u64 * 8;
    observer.record(|| step(length));
    // The count ends the first octet that has room for it, which after a full one is a new one.
    let count = (length % 8) as u32;
    let unused = (16 - COUNT_WIDTH - count) % 8;
    data.write(Bits::new(count, unused + COUNT_WIDTH));
    data.finish()
}

/// The data between octet `start` and the footer.
#[inline]
pub(crate) fn read<'a>(
    stream: &'a [u8],
    start: usize,
    observer: &mut impl Observer,
) -> Result<BitReader<'a>, Error> {
    let offset = start as u64;
    let [before @ .., last] = &stream[start..] else { return Err(Error::MissingFooter { offset }) };
    let count = last & 0b111;
    let full_octets = (before.len() as u64)
        .checked_sub(u64::from(count > 5))
        .ok_or(Error::InvalidFooter { offset, found: count })?;
    let length = full_octets * 8 + u64::from(count);
    observer.record(|| step(length));
    Ok(BitReader::new(stream, offset * 8, offset * 8 + length))
}

fn step(length: u64) -> Step {
    let (place, clause) = match length % 8 {
        1..=5 => ("in the last data octet", "footer-shared"),
        _ => ("in an octet of its own", "footer-own-octet"),
    };
    Step::new("footer")
        .field("data bits", length)
        .field("count", Bits::new(length % 8, COUNT_WIDTH))
        .field("place", place)
        .under(clause)
}
