//! The decimal dumps of `od -A x -t u1`, in which the subset's document prints its sample.

use std::fmt::Write;

use crate::pipeline;
use crate::pipeline::RunError;

const ROW: usize = 16;

/// As the document prints it: offsets of seven hex digits, and bytes of three decimal ones.
pub(crate) fn write(bytes: &[u8]) -> String {
    let mut dump = String::new();
    for (number, row) in bytes.chunks(ROW).enumerate() {
        let _ = write!(dump, "{:07x}", number * ROW);
        row.iter().for_each(|byte| _ = write!(dump, " {byte:03}"));
        dump.push('\n');
    }
    dump + &format!("{:07x}\n", bytes.len())
}

/// Whether the first word is the offset with which every dump starts.
pub(crate) fn begins(text: &[u8]) -> bool {
    let first = text.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
    first.len() >= 6 && first.iter().all(|&digit| digit == b'0')
}

/// Whether the last row is an offset alone, as in a whole dump.
pub(crate) fn is_closed(text: &[u8]) -> bool {
    let last = text.trim_ascii().rsplit(|byte| matches!(byte, b'\n' | b'\r')).next();
    !last.unwrap_or_default().trim_ascii().iter().any(u8::is_ascii_whitespace)
}

/// `od` writes `*` for rows that repeat, so a short dump can claim any length: hence `limit`.
pub(crate) fn read(dump: &[u8], limit: u64) -> Result<Vec<u8>, RunError> {
    let mut bytes = Vec::new();
    let (mut row_length, mut repeating) = (0, false);
    let text = String::from_utf8_lossy(dump).replace("\r\n", "\n");
    for (index, line) in text.split(['\n', '\r']).enumerate() {
        let wrong = |problem: String| {
            RunError::invalid(
                "malformed-dump",
                None,
                format!("line {} of the dump: {problem}", index + 1),
            )
        };
        let mut words = line.split_whitespace();
        let offset = match words.next() {
            None => continue,
            Some("*") if row_length > 0 && words.next().is_none() => {
                repeating = true;
                continue;
            }
            Some(word) => usize::from_str_radix(word, 16)
                .map_err(|_| wrong(format!("found {word:?}, expected an offset in hex")))?,
        };
        if std::mem::take(&mut repeating) {
            if offset as u64 > limit {
                return Err(pipeline::too_large("what the dump repeats", limit));
            }
            while bytes.len() + row_length <= offset {
                bytes.extend_from_within(bytes.len() - row_length..);
            }
        }
        if offset != bytes.len() {
            return Err(wrong(format!(
                "the offset is {offset:x}, but {:x} (hex) bytes precede it",
                bytes.len()
            )));
        }
        for word in words {
            bytes.push(
                word.parse().map_err(|_| wrong(format!("found {word:?}, expected 0 to 255")))?,
            );
        }
        row_length = bytes.len() - offset;
    }
    if repeating {
        return Err(RunError::invalid(
            "malformed-dump",
            None,
            "the dump ends in `*`, with no offset after it",
        ));
    }
    Ok(bytes)
}
