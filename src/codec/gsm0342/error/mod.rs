//! Why a conversion can be refused.

mod message;

pub(super) use message::describe;

use super::{Charset, Processor};
use crate::codec::Diagnostic;

/// Why a message, a stream or a parameter file was refused.
///
/// An `offset` counts bytes and a `bit` counts bits, both from 0 at the start of the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input ends before the header's last octet.
    TruncatedHeader {
        /// Where the octet should be.
        offset: u64,
    },
    /// The header passes [`Settings::max_header`](super::Settings::max_header).
    HeaderTooLong {
        /// The most octets allowed.
        limit: usize,
    },
    /// Octets follow what was given as a header alone.
    AfterHeader {
        /// The first octet too many.
        offset: u64,
    },
    /// A header octet has extension type 7.
    ReservedExtension {
        /// Where the octet is.
        offset: u64,
        /// The octet.
        found: u8,
    },
    /// Extensions add up to a value that its field cannot hold.
    ValueTooLarge {
        /// The octet that made it too large.
        offset: u64,
        /// The field's name.
        field: &'static str,
        /// The field's width.
        bits: u32,
    },
    /// The header names a reserved or private character set.
    UnknownCharset {
        /// The last octet of its number.
        offset: u64,
        /// Its number.
        found: u32,
    },
    /// The header names a language whose defaults are not known.
    MissingLanguage {
        /// The compression language context.
        language: u32,
        /// Its name, if it has one.
        name: Option<String>,
    },
    /// The header needs a parameter set that is not known.
    MissingSet {
        /// The processor that needs the set.
        processor: Processor,
        /// The set's ID.
        id: u32,
        /// The compression language context.
        language: u32,
        /// Its name, if it has one.
        name: Option<String>,
        /// The character set that it must be made for.
        charset: Charset,
    },
    /// The header pairs a Huffman initialization with groups that it is not made for.
    GroupMismatch {
        /// The ID of the Huffman initialization.
        huffman: u32,
        /// The ID of the character group.
        groups: u32,
    },
    /// Nothing follows the header.
    MissingFooter {
        /// Where the footer should be.
        offset: u64,
    },
    /// The footer counts bits in an octet before it, and there is none.
    InvalidFooter {
        /// Where the footer is.
        offset: u64,
        /// Its count, 6 or 7.
        found: u8,
    },
    /// The data ends inside a code or a field.
    TruncatedData {
        /// Where the code or field starts.
        bit: u64,
        /// What was being read.
        expected: &'static str,
    },
    /// A character is introduced as new, though the tree has it.
    RepeatedCharacter {
        /// Where its escape starts.
        bit: u64,
        /// Its value.
        found: u8,
    },
    /// A keyword match names an entry whose text is not known.
    LostKeyword {
        /// Where the match starts.
        bit: u64,
        /// The entry's ID, from 0.
        entry: u32,
    },
    /// A keyword match names an entry past the dictionary's end.
    UnknownKeyword {
        /// Where the match starts.
        bit: u64,
        /// The entry's ID, from 0.
        entry: u32,
        /// The highest ID.
        last: u32,
    },
    /// A keyword match uses a case that the dictionary's options leave out.
    DisabledCase {
        /// Where the match starts.
        bit: u64,
        /// The match option's name.
        found: &'static str,
    },
    /// A partial match is as long as its entry, or longer than the dictionary allows.
    PartialTooLong {
        /// Where the match starts.
        bit: u64,
        /// Its length.
        found: usize,
        /// The longest that a part of this entry can be.
        most: usize,
    },
    /// The data decodes to a value that stands for no character.
    UndefinedCharacter {
        /// How many values came before it.
        index: u64,
        /// The value. An escape of the GSM alphabet and its septet are given together.
        found: u16,
        /// The stream's character set.
        charset: Charset,
    },
    /// The message has a character that the character set lacks.
    Unencodable {
        /// Where the character starts.
        offset: u64,
        /// The character.
        found: char,
        /// The header's character set.
        charset: Charset,
        /// A character set that has every character of the message.
        holder: Charset,
    },
    /// The message is not UTF-8, and the header's character set is one for text.
    NotText {
        /// The first byte that is not UTF-8.
        offset: u64,
    },
    /// The message passes [`Settings::max_characters`](super::Settings::max_characters).
    MessageTooLong {
        /// The most characters allowed.
        limit: usize,
    },
    /// The search for the best mode passes [`Settings::max_modes`](super::Settings::max_modes).
    TooManyModes {
        /// The most modes allowed.
        limit: usize,
    },
    /// A parameter file is malformed, or breaks a rule for its sets.
    InvalidParameters {
        /// The line, from 1.
        line: usize,
        /// What is wrong.
        reason: String,
    },
    /// The header names a language whose number the document reserves.
    ReservedLanguage {
        /// The compression language context, from 16 to 255.
        language: u32,
    },
    /// The header names a parameter set whose ID the annex of its language reserves.
    ReservedId {
        /// The processor that needs the set.
        processor: Processor,
        /// The set's ID.
        id: u32,
        /// The compression language context.
        language: u32,
        /// Its name, if it has one.
        name: Option<String>,
    },
    /// Under [`TreeStart::ZeroBit`](super::TreeStart::ZeroBit), the data starts with a 1.
    UnknownCode {
        /// Where the code is.
        bit: u64,
    },
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn kind(&self) -> &'static str {
        match self {
            Self::TruncatedHeader { .. } => "truncated-header",
            Self::HeaderTooLong { .. } => "header-limit",
            Self::AfterHeader { .. } => "after-header",
            Self::ReservedExtension { .. } => "reserved-extension",
            Self::ValueTooLarge { .. } => "value-too-large",
            Self::UnknownCharset { .. } => "unknown-charset",
            Self::MissingLanguage { .. } => "missing-language",
            Self::MissingSet { .. } => "missing-set",
            Self::GroupMismatch { .. } => "group-mismatch",
            Self::MissingFooter { .. } => "missing-footer",
            Self::InvalidFooter { .. } => "invalid-footer",
            Self::TruncatedData { .. } => "truncated-data",
            Self::RepeatedCharacter { .. } => "repeated-character",
            Self::LostKeyword { .. } => "lost-keyword",
            Self::UnknownKeyword { .. } => "unknown-keyword",
            Self::DisabledCase { .. } => "disabled-case",
            Self::PartialTooLong { .. } => "partial-too-long",
            Self::UndefinedCharacter { .. } => "undefined-character",
            Self::Unencodable { .. } => "unencodable",
            Self::NotText { .. } => "not-text",
            Self::MessageTooLong { .. } => "message-limit",
            Self::TooManyModes { .. } => "mode-limit",
            Self::InvalidParameters { .. } => "invalid-parameters",
            Self::ReservedLanguage { .. } => "reserved-language",
            Self::ReservedId { .. } => "reserved-id",
            Self::UnknownCode { .. } => "unknown-code",
        }
    }

    fn offset(&self) -> Option<u64> {
        match *self {
            Self::TruncatedHeader { offset }
            | Self::AfterHeader { offset }
            | Self::ReservedExtension { offset, .. }
            | Self::ValueTooLarge { offset, .. }
            | Self::UnknownCharset { offset, .. }
            | Self::MissingFooter { offset }
            | Self::InvalidFooter { offset, .. }
            | Self::Unencodable { offset, .. }
            | Self::NotText { offset } => Some(offset),
            Self::HeaderTooLong { limit } => Some(limit as u64),
            Self::TruncatedData { bit, .. }
            | Self::RepeatedCharacter { bit, .. }
            | Self::LostKeyword { bit, .. }
            | Self::UnknownKeyword { bit, .. }
            | Self::DisabledCase { bit, .. }
            | Self::UnknownCode { bit }
            | Self::PartialTooLong { bit, .. } => Some(bit / 8),
            Self::MissingLanguage { .. }
            | Self::MissingSet { .. }
            | Self::ReservedLanguage { .. }
            | Self::ReservedId { .. }
            | Self::GroupMismatch { .. }
            | Self::UndefinedCharacter { .. }
            | Self::MessageTooLong { .. }
            | Self::TooManyModes { .. }
            | Self::InvalidParameters { .. } => None,
        }
    }

    fn is_limit(&self) -> bool {
        matches!(
            self,
            Self::HeaderTooLong { .. } | Self::MessageTooLong { .. } | Self::TooManyModes { .. }
        )
    }
}
