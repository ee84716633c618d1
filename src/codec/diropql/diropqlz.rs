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

use super::bwt::{self, SENTINEL, Transformed};
use super::container::{self, Container, SYMBOLS};
#[deprecated = "it is now called `FileDialect`"]
pub use super::dialect::FileDialect as Dialect;
#[deprecated = "it is now called `Tolerance`"]
pub use super::dialect::Tolerance as Strictness;
pub use super::dialect::{FileDialect, Tolerance};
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
    observer.record(|| commands_row(&commands));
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
///
/// [`Content::of`](super::Content::of) also recognises a file whose start is damaged.
pub fn has_magic(content: impl AsRef<[u8]>) -> bool {
    after_magic(content.as_ref()).is_ok()
}

/// What a file held.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The commands.
    pub program: String,
    /// The dialects that a lenient decoder met.
    pub dialects: Vec<FileDialect>,
}

/// Reads files. White space and a UTF-8 byte-order mark are always allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Decoder {
    tolerance: Tolerance,
    max_commands: u64,
}

impl Decoder {
    pub(crate) const DEFAULT_MAX_COMMANDS: u64 = 128 << 20;

    /// A strict decoder with the default limit.
    pub const fn new() -> Self {
        Self { tolerance: Tolerance::Strict, max_commands: Self::DEFAULT_MAX_COMMANDS }
    }

    /// Sets whether dialects are read.
    pub const fn tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// The earlier name of [`Decoder::tolerance`].
    #[deprecated = "it is now called `tolerance`"]
    pub const fn strictness(self, tolerance: Tolerance) -> Self {
        self.tolerance(tolerance)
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
            match self.tolerance {
                Tolerance::Strict => Err(Error::Dialect { found }),
                Tolerance::Lenient => Ok(()),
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
        mut meet: impl FnMut(FileDialect) -> Result<(), Error>,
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
            meet(FileDialect::FinalTwo)?;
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
pub(crate) fn after_magic(file: &[u8]) -> Result<usize, Error> {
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
        .under("file-stages")
}
