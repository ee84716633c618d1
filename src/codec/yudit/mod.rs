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
//! | state machine | [`Machine`] |

mod audit;
mod cursor;
mod error;
mod machine;
mod map;
pub(crate) mod matcher;
mod nton;
mod rules;
mod section;
mod shortcut;
mod source;
pub(crate) mod stream;
mod trie;
pub(crate) mod twin;
mod umap;
pub(crate) mod word;

pub use self::audit::Finding;
pub use self::error::Error;
pub use self::machine::{Machine, Walk};
pub use self::map::{Format, Map};
pub use self::rules::{Settings, Unmapped};
pub use self::section::{Entry, Section};
pub use self::source::{Columns, Compiled, Position, Syntax, Warning, compile};
pub use self::stream::{Decoder, Encoder};
use self::umap::Umap;
pub use self::word::{Direction, MapType, Name, Width};
use super::trace::Observer;

/// Converts local codes to text. Input that the map lacks is an error.
///
/// Each call indexes the map; a [`Decoder`] does that once, and takes [`Settings`].
pub fn decode(map: &Map, codes: &[u8]) -> Result<String, Error> {
    let mut decoder = Decoder::new(map, &Settings::default())?;
    let mut text = String::new();
    decoder.push(codes, &mut text)?;
    decoder.finish(&mut text)?;
    Ok(text)
}

/// Converts text to local codes, the wider ones big-endian. Text that the map lacks is an error.
///
/// Each call indexes the map; an [`Encoder`] does that once, and takes [`Settings`].
pub fn encode(map: &Map, text: &str) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(map, &Settings::default())?;
    let mut codes = Vec::new();
    encoder.push(text, &mut codes)?;
    encoder.finish(&mut codes)?;
    Ok(codes)
}

/// Decodes by plain search, reporting each lookup, and appends the result to `text`.
pub fn decode_observed(
    map: &Map,
    codes: &[u8],
    settings: &Settings,
    text: &mut String,
    observer: &mut impl Observer,
) -> Result<(), Error> {
    stream::as_text(text, |utf8| {
        twin::convert(map, Direction::Decode, codes, settings, utf8, observer)
    })
}

/// Encodes by plain search, reporting each lookup, and appends the result to `codes`.
pub fn encode_observed(
    map: &Map,
    text: &str,
    settings: &Settings,
    codes: &mut Vec<u8>,
    observer: &mut impl Observer,
) -> Result<(), Error> {
    twin::convert(map, Direction::Encode, text.as_bytes(), settings, codes, observer)
}
