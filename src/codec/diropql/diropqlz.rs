//! The diropqlz file: a program through all five stages, behind a header and a magic string.
//!
//! ```
//! use textpress::codec::diropql::diropqlz;
//!
//! let file = diropqlz::encode("iiiii o  # PRINTS 5")?;
//! assert_eq!(file, "DIROPQLZ00000000021ONa4000000Rsa70ssO600000000000Egf");
//! assert_eq!(diropqlz::decode(file)?, "iiiiio");
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

use std::fmt;

use super::bwt::{self, SENTINEL, Transformed};
use super::container::{self, Container, SYMBOLS};
use super::error::MOST_SYMBOLS;
use super::huffman::{self, Codebook, Codes};
use super::language::source;
use super::mtf::{self, Alphabet};
use super::{Error, base85, excerpt, rle};
use crate::codec::trace::{Observer, Step, Unobserved};

pub(crate) const MAGIC: &str = "DIROPQLZ";

/// Compresses the commands of `program`; its comments are dropped.
pub fn encode(program: impl AsRef<[u8]>) -> Result<String, Error> {
    encode_observed(program, &mut Unobserved)
}

/// As [`encode`], reporting the steps of every stage.
pub fn encode_observed(
    program: impl AsRef<[u8]>,
    observer: &mut impl Observer,
) -> Result<String, Error> {
    compress(source::commands(program.as_ref()), observer)
}

/// Takes a program that has no comments.
pub(crate) fn compress(commands: Vec<u8>, observer: &mut impl Observer) -> Result<String, Error> {
    observer.record(|| commands_row(&commands).under("file-commands"));
    let Transformed { text, index } = bwt::encode_observed(commands, observer)?;
    let indexes = mtf::encode_observed(text, &Alphabet::diropqlz(), observer)?;
    let symbols = rle::encode_observed(&indexes, observer);
    drop(indexes);
    let (codebook, payload) = huffman::encode_observed(&symbols, Codes::Canonical, observer);
    drop(symbols);
    let bytes = container::encode_observed(&Container::new(index, &codebook, payload)?, observer);
    Ok([MAGIC, &base85::encode_observed(&bytes, observer)].concat())
}

/// Returns the program in `file`, as the default [`Decoder`] does.
pub fn decode(file: impl AsRef<[u8]>) -> Result<String, Error> {
    Ok(Decoder::new().decode(file)?.program)
}

/// Whether `content` starts as a diropqlz file does, and so is not a plain program.
pub fn has_magic(content: impl AsRef<[u8]>) -> bool {
    after_magic(content.as_ref()).is_ok()
}

/// A departure from the format that other writers make, and that can be read without a guess.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The length field counts bits when there is no padding.
    LengthInBits,
    /// A payload that fills its last byte is followed by a whole byte of padding.
    PadOfEight,
    /// A zero at the very end is written as the symbol 2.
    FinalTwo,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LengthInBits => "length-in-bits (the length field counts bits, not bytes)",
            Self::PadOfEight => "pad-8 (the payload ends in a whole byte of padding)",
            Self::FinalTwo => "final-2 (the last zero is written as the symbol 2)",
        })
    }
}

/// What a [`Decoder`] does on meeting a [`Dialect`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strictness {
    /// It refuses the file, naming the dialect.
    #[default]
    Strict,
    /// It reads the file, and lists the dialect in [`Decoded::dialects`].
    Lenient,
}

/// What a file held.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The commands.
    pub program: String,
    /// The dialects that a lenient decoder met.
    pub dialects: Vec<Dialect>,
}

/// Reads files. White space and a UTF-8 byte-order mark are always allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Decoder {
    strictness: Strictness,
    max_commands: u64,
}

impl Decoder {
    pub(crate) const DEFAULT_MAX_COMMANDS: u64 = 128 << 20;

    /// A strict decoder with the default limit.
    pub const fn new() -> Self {
        Self { strictness: Strictness::Strict, max_commands: Self::DEFAULT_MAX_COMMANDS }
    }

    /// Sets whether dialects are read.
    pub const fn strictness(self, strictness: Strictness) -> Self {
        Self { strictness, ..self }
    }

    /// Sets the length of the longest program: 134,217,728 by default. Decoding takes about four
    /// bytes for each command.
    pub const fn max_commands(self, max_commands: u64) -> Self {
        Self { max_commands, ..self }
    }

    /// Decompresses `file`.
    pub fn decode(&self, file: impl AsRef<[u8]>) -> Result<Decoded, Error> {
        self.decode_observed(file, &mut Unobserved)
    }

    /// As [`Decoder::decode`], reporting the steps of every stage.
    pub fn decode_observed(
        &self,
        file: impl AsRef<[u8]>,
        observer: &mut impl Observer,
    ) -> Result<Decoded, Error> {
        let (file, mut dialects) = (file.as_ref(), Vec::new());
        let mut meet = |found| {
            dialects.push(found);
            match self.strictness {
                Strictness::Strict => Err(Error::Dialect { found }),
                Strictness::Lenient => Ok(()),
            }
        };
        let bytes = base85::decode_from(file, after_magic(file)?, observer)?;
        let container = container::read(bytes, &mut meet, observer)?;
        let index = container.index;
        let indexes = self.expand(container, meet, observer)?;
        let text = mtf::decode_observed(indexes, &Alphabet::diropqlz(), observer)?;
        let found = memchr::memchr_iter(SENTINEL, &text).count();
        if found != 1 {
            return Err(Error::SentinelCount { found });
        }
        let commands = bwt::decode_observed(Transformed { text, index }, observer)?;
        observer.record(|| commands_row(&commands));
        Ok(Decoded { program: base85::ascii(commands), dialects })
    }

    /// Undoes the Huffman code and the runs, the two stages that make data longer.
    fn expand(
        &self,
        container: Container,
        mut meet: impl FnMut(Dialect) -> Result<(), Error>,
        observer: &mut impl Observer,
    ) -> Result<Vec<u8>, Error> {
        if container.lengths == [0; SYMBOLS] {
            return Err(Error::EmptyCodebook);
        }
        let codebook = Codebook::from_lengths_observed(&container.lengths, observer)?;
        let limit = self.max_commands.min(MOST_SYMBOLS as u64);
        let mut room = limit + 1;
        // Every symbol stands for at least one value.
        let tree = huffman::decoder::Decoder::new(&codebook);
        let mut symbols = tree.read(&container.payload, room as usize, observer)?;
        drop(container);
        if symbols.len() as u64 > room {
            return Err(Error::CommandLimit { limit });
        }
        let final_zero = symbols.pop_if(|symbol| *symbol == rle::OFFSET).map(|_| 0);
        room -= u64::from(final_zero.is_some());
        let mut indexes = match rle::decode_observed(&symbols, room, observer) {
            Err(Error::RunLimit { .. }) => return Err(Error::CommandLimit { limit }),
            result => result?,
        };
        if let Some(zero) = final_zero {
            meet(Dialect::FinalTwo)?;
            indexes.reserve_exact(1);
            indexes.push(zero);
        }
        Ok(indexes)
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

/// Where the Base85 starts.
fn after_magic(file: &[u8]) -> Result<usize, Error> {
    let mut offset = if file.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    for expected in MAGIC.as_bytes() {
        offset += file[offset..].iter().take_while(|&&byte| base85::is_space(byte)).count();
        if file.get(offset) != Some(expected) {
            return Err(Error::MissingMagic { offset });
        }
        offset += 1;
    }
    Ok(offset)
}

fn commands_row(commands: &[u8]) -> Step {
    Step::new("program")
        .field("length", commands.len())
        .field("commands", excerpt::text(commands.iter().copied()))
}
