//! Yudit's binary maps: the `.my` files that hold its charsets and keyboard maps.
//!
//! ```
//! use textpress::codec::yudit::{self, Format, Map, Syntax};
//!
//! let source = br#"
//!     "a=0x0430",
//!     "s=0x0441",
//!     "sh=0x0448",
//! "#;
//! let file = yudit::compile(source, Syntax::Kmap, Format::NtoN)?.map.write()?;
//!
//! let map = Map::read(&file)?;
//! assert_eq!(yudit::decode(&map, b"sasha")?, "саша");
//! assert_eq!(yudit::encode(&map, "саша")?, b"sasha");
//! # Ok::<(), yudit::Error>(())
//! ```
//!
//! | In "Binary Map Formats" | Here |
//! |---|---|
//! | 1 to 1 bmap, n to n bmap | a [`Map`] in [`Format::Umap`], [`Format::NtoN`] |
//! | code area | [`Section`] |
//! | element of the data area | [`Entry`] |
//! | SUB_SIZE | [`Entry::consumed`] |
//! | INPUT_BYTE_SIZE, OUTPUT_BYTE_SIZE | [`Section::key_width`], [`Section::result_width`] |
//! | state machine | [`Map::build_machines`], [`Section::machine_states`] |

mod audit;
mod cursor;
mod entry;
mod error;
pub(crate) mod machine;
mod map;
pub(crate) mod matcher;
pub(crate) mod nton;
mod position;
mod rules;
mod section;
mod settings;
mod shortcut;
pub(crate) mod source;
pub(crate) mod stream;
mod trie;
pub(crate) mod twin;
mod umap;
pub(crate) mod word;

pub use self::audit::Oddity;
pub use self::entry::Entry;
pub use self::error::Error;
use self::machine::Machine;
pub use self::map::{Format, Map};
pub use self::position::Position;
pub use self::section::Section;
pub use self::settings::{Settings, Unmapped};
pub use self::source::{Columns, Compiled, Syntax, Warning};
pub use self::stream::{Decoder, Encoder};
use self::umap::Umap;
pub use self::word::{Direction, MapType, Name, Width};
use super::trace::{Observer, Unobserved};

/// The former name of [`Oddity`].
#[deprecated(note = "it is now called `Oddity`")]
pub type Finding = Oddity;

/// Converts text to local codes, the wider ones big-endian. Text that the map lacks is an error.
///
/// Each call indexes the map; an [`Encoder`] does that once.
pub fn encode(map: &Map, text: &str) -> Result<Vec<u8>, Error> {
    Settings::default().encode(map, text)
}

/// Converts local codes to text. Input that the map lacks is an error.
///
/// Each call indexes the map; a [`Decoder`] does that once.
pub fn decode(map: &Map, codes: &[u8]) -> Result<String, Error> {
    Settings::default().decode(map, codes)
}

/// Compiles a source, which is ASCII apart from its comments and literal keys and results.
///
/// Words and size fields are widened as far as the values need; a value that cannot be held is an
/// error. Of equal keys, the one written first wins.
pub fn compile(source: &[u8], syntax: Syntax, format: Format) -> Result<Compiled, Error> {
    Settings::default().compile(source, syntax, format)
}

impl Settings {
    /// As [`encode`], with these settings.
    pub fn encode(&self, map: &Map, text: &str) -> Result<Vec<u8>, Error> {
        let (mut encoder, mut codes) = (Encoder::new(map, self)?, Vec::new());
        encoder.push(text, &mut codes)?;
        encoder.finish(&mut codes)?;
        Ok(codes)
    }

    /// As [`Self::encode`], but by plain search, reporting each lookup.
    pub fn encode_observed(
        &self,
        map: &Map,
        text: &str,
        observer: &mut impl Observer,
    ) -> Result<Vec<u8>, Error> {
        let mut codes = Vec::new();
        twin::convert(map, Direction::Encode, text.as_bytes(), self, &mut codes, observer)?;
        Ok(codes)
    }

    /// As [`decode`], with these settings.
    pub fn decode(&self, map: &Map, codes: &[u8]) -> Result<String, Error> {
        let (mut decoder, mut text) = (Decoder::new(map, self)?, String::new());
        decoder.push(codes, &mut text)?;
        decoder.finish(&mut text)?;
        Ok(text)
    }

    /// As [`Self::decode`], but by plain search, reporting each lookup.
    pub fn decode_observed(
        &self,
        map: &Map,
        codes: &[u8],
        observer: &mut impl Observer,
    ) -> Result<String, Error> {
        let mut utf8 = Vec::new();
        twin::convert(map, Direction::Decode, codes, self, &mut utf8, observer)?;
        Ok(String::from_utf8(utf8).expect("a decoder writes whole characters"))
    }

    /// As [`compile`], with these settings.
    pub fn compile(
        &self,
        source: &[u8],
        syntax: Syntax,
        format: Format,
    ) -> Result<Compiled, Error> {
        self.compile_observed(source, syntax, format, &mut Unobserved)
    }

    /// As [`Self::compile`], reporting each entry as it is read, and then each finished section.
    pub fn compile_observed(
        &self,
        source: &[u8],
        syntax: Syntax,
        format: Format,
        observer: &mut impl Observer,
    ) -> Result<Compiled, Error> {
        source::compile(source, syntax, format, self.max_map, observer)
    }
}
