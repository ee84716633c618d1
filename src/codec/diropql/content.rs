//! Tells a plain program from a diropqlz file.
//!
//! Any text is a valid program, so a file with a damaged start would otherwise be run as one, and
//! would print nonsense.

use super::container::{self, HEADER_SIZE};
use super::{base85, diropqlz};

/// How far into the input a file is looked for.
const SIGHT: usize = 64 * 1024;
/// How the Base85 starts, since no payload has 4 GiB.
const START: &[u8] = b"00000";
/// The whole groups that hold the header.
const HEADER_CHARACTERS: usize = HEADER_SIZE / 4 * 5;

/// What some bytes are. This is how `textpress run` tells a program from a compressed file.
///
/// ```
/// use textpress::codec::diropql::{self, Content, diropqlz};
///
/// fn run(input: &[u8]) -> Result<Vec<u8>, diropql::Error> {
///     match Content::of(input) {
///         Content::Program => diropql::decode(input),
///         _ => diropql::decode(diropqlz::decode(input)?),
///     }
/// }
///
/// let file = diropqlz::encode("iiio")?;
/// assert_eq!(run(file.as_bytes())?, [3]);
/// assert_eq!(run(b"iiio")?, [3]);
/// assert_eq!(Content::of(&file.as_bytes()[1..]), Content::DamagedFile);
/// # Ok::<(), diropql::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A plain program, which is whatever does not look like a file.
    Program,
    /// A diropqlz file: it starts with `DIROPQLZ`, if perhaps in UTF-16.
    File,
    /// A diropqlz file that follows other text, or has lost some of its `DIROPQLZ`.
    DamagedFile,
}

impl Content {
    /// Decides from the first 64 KiB of `content`.
    pub fn of(content: &[u8]) -> Self {
        let shows = |byte: &u8| *byte != 0 && !base85::is_space(*byte);
        let start: Vec<u8> = content.iter().take(SIGHT).copied().filter(shows).collect();
        if diropqlz::has_magic(content) || diropqlz::has_magic(&start) {
            return Self::File;
        }
        let starts_base85 = |at: usize| {
            let (before, rest) = start.split_at(at);
            rest.starts_with(START) && (ends_in_magic(before) || starts_with_header(rest))
        };
        if (0..start.len()).any(starts_base85) { Self::DamagedFile } else { Self::Program }
    }
}

fn ends_in_magic(text: &[u8]) -> bool {
    let magic = diropqlz::MAGIC.as_bytes();
    text[text.len().saturating_sub(magic.len())..].eq_ignore_ascii_case(magic)
}

fn starts_with_header(text: &[u8]) -> bool {
    let bytes = text.get(..HEADER_CHARACTERS).and_then(|groups| base85::decode(groups).ok());
    bytes.is_some_and(|bytes| container::resembles_header(&bytes))
}
