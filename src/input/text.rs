//! Telling what encoding a text is in, and checking UTF-8.

use super::encoding::{ByteOrder, Encoding, Transcoder};
use super::{Error, Place};

/// How much of a file's start shows whether it is UTF-16.
const SAMPLE: usize = 256;

pub fn utf8(bytes: &[u8]) -> Result<&str, Error> {
    utf8_from(bytes, 0)
}

/// As [`utf8`], for bytes that begin at `offset` of their file.
pub fn utf8_from(bytes: &[u8], offset: u64) -> Result<&str, Error> {
    simdutf8::basic::from_utf8(bytes).map_err(|_| {
        let valid = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        Error::Malformed { offset: offset + valid as u64, encoding: "UTF-8" }
    })
}

/// How much of `bytes` comes before a UTF-8 sequence that has been cut short at their end.
pub fn whole_characters(bytes: &[u8]) -> usize {
    let last = bytes.iter().rev().take(3).position(|byte| byte & 0xC0 != 0x80);
    match last.map(|back| (back + 1, bytes[bytes.len() - 1 - back].leading_ones() as usize)) {
        Some((present, needed)) if present < needed => bytes.len() - present,
        _ => bytes.len(),
    }
}

/// The encoding of a text that begins with `start`, and the length of its byte-order mark.
///
/// A mark outranks the name, unless the name gives a byte order: then FF FE may be a character.
pub fn detect(start: &[u8], named: Option<Encoding>) -> (Encoding, usize) {
    let marked = match named {
        // A NUL may follow the mark of UTF-16.
        Some(Encoding::Utf16(_)) => Encoding::marked(&start[..start.len().min(3)]),
        _ => Encoding::marked(start),
    };
    match (named, marked) {
        (Some(named @ (Encoding::Utf16(order) | Encoding::Utf32(order))), Some((marked, _)))
            if order != ByteOrder::Unstated && named != marked =>
        {
            (named, 0)
        }
        (_, Some(marked)) => marked,
        (named, None) => (named.unwrap_or(Encoding::Utf8), 0),
    }
}

/// Refuses UTF-16 with no mark, which would often pass for UTF-8 with NULs in it.
pub fn refuse_unmarked(start: &[u8]) -> Result<(), Error> {
    let sample = &start[..start.len().min(SAMPLE)];
    if !sample.is_ascii() && utf8(&sample[..whole_characters(sample)]).is_ok() {
        return Ok(());
    }
    let (units, _) = sample.as_chunks::<2>();
    for (order, high) in [(ByteOrder::Little, 1), (ByteOrder::Big, 0)] {
        let ascii = |unit: &&[u8; 2]| unit[high] == 0 && unit[1 - high] != 0;
        let spaces = units.iter().filter(ascii).any(|unit| unit[1 - high].is_ascii_whitespace());
        let only_ascii = units.len() >= 4 && units.iter().all(|unit| ascii(&unit));
        let alphabetic = units.iter().filter(|unit| unit[high] < 0x20 && **unit != [0, 0]).count();
        if units.len() >= 2 && (spaces || only_ascii) && 2 * alphabetic > units.len() {
            let offset = memchr::memchr(0, start).unwrap_or(0) as u64;
            return Err(Error::Unmarked { offset, encoding: Encoding::Utf16(order).name() });
        }
    }
    Ok(())
}

/// A whole file as UTF-8 without its mark. With no mark and no name, the bytes stay as they are.
pub fn unmark(bytes: &[u8], named: Option<Encoding>) -> Result<Vec<u8>, Error> {
    let (encoding, mark) = detect(bytes, named);
    if named.is_none() && mark == 0 {
        refuse_unmarked(bytes)?;
    }
    transcode(bytes, encoding, mark)
}

/// All of `bytes` from `start` on, as UTF-8.
pub fn transcode(bytes: &[u8], encoding: Encoding, start: usize) -> Result<Vec<u8>, Error> {
    let mut transcoder = Transcoder::new(encoding, start as u64);
    let (text, result) = transcoder.read(&bytes[start..], Place::Last);
    result.map(|()| text.to_vec())
}

/// A whole text file, such as TOML, however it was saved. Its lines end in LF.
pub fn document(bytes: &[u8]) -> Result<String, Error> {
    Ok(utf8(&unmark(bytes, None)?)?.replace("\r\n", "\n").replace('\r', "\n"))
}
