//! DUDE and LDUDE, two proposals of 2001 for writing a Unicode domain label in ASCII.
//!
//! DUDE writes each code point as its XOR difference from the one before, in base 32. LDUDE
//! (draft-ietf-idn-lsb-ace-00) first reorders Latin, Han and Hangul so that frequent characters lie
//! close together.
//!
//! ```
//! use textpress::codec::ldude::{self, Variant};
//!
//! assert_eq!(ldude::encode("세계의모든사", Variant::Dude), "6txiy79ny53nz79a8wizwwn");
//! assert_eq!(ldude::encode("세계의모든사", Variant::Ldude), "5szf8pt3bttat3jt6i");
//! assert_eq!(ldude::decode("5szf8pt3bttat3jt6i", Variant::Ldude)?, "세계의모든사");
//!
//! // The draft's own order gives two characters one value.
//! let label = ldude::encode("꽃", Variant::LdudeDraft);
//! assert_eq!(ldude::decode(label, Variant::LdudeDraft)?, "꼳");
//! # Ok::<(), ldude::Error>(())
//! ```
//!
//! | In the draft | Here |
//! |---|---|
//! | `dude_encode`, `dude_decode` | [`Encoder`], [`Decoder`] |
//! | `uppercase_flags` | [`Flag`], part of each [`CodePoint`] |
//! | `case_sensitivity` | [`Comparison`] |
//! | `reorder`, `restore_order` | [`Variant::reorder`], [`Variant::restore`] |

pub(crate) mod base32;
mod code_point;
mod decoder;
mod encoder;
mod error;
pub(crate) mod han;
pub(crate) mod han_frequency;
mod hangul;
pub(crate) mod latin;
mod order;
mod steps;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod twin;
mod variant;

pub use code_point::{CodePoint, Flag};
pub use decoder::{Comparison, Decoder};
pub use encoder::Encoder;
pub use error::Error;
pub use variant::Variant;

/// The most characters that DNS allows in a label. The codecs themselves have no limit.
pub const DNS_LABEL_LIMIT: usize = 63;

/// Encodes one label.
///
/// A capital letter keeps its code point and is also flagged, as in the draft's examples.
/// With [`Variant::LdudeDraft`] some characters will not come back: see [`Variant::round_trip`].
///
/// ```
/// use textpress::codec::ldude::{self, Variant};
///
/// assert_eq!(ldude::encode("Proč", Variant::Ldude), "uAukfyc");
/// ```
pub fn encode(text: &str, variant: Variant) -> String {
    let mut label = Vec::with_capacity(text.len() + 16);
    Encoder::new(variant).push_str(text, &mut label);
    String::from_utf8(label).expect("base-32 characters and hyphens are ASCII")
}

/// Decodes one label, to the same text whatever the label's letter case.
///
/// The flags are not applied. A [`Decoder`] reports them.
///
/// ```
/// use textpress::codec::ldude::{self, Variant};
///
/// assert_eq!(ldude::decode("UAUKFYC", Variant::Ldude)?, "Proč");
/// assert!(ldude::decode("uauk-u", Variant::Ldude).is_err());
/// # Ok::<(), ldude::Error>(())
/// ```
pub fn decode(label: impl AsRef<[u8]>, variant: Variant) -> Result<String, Error> {
    let label = label.as_ref();
    let mut text = String::with_capacity(label.len());
    let mut decoder = Decoder::new(variant);
    decoder.for_each(label, |code_point| text.push(code_point.character))?;
    decoder.finish()?;
    Ok(text)
}
