//! What each error says.

use std::fmt;

use super::Error;
use crate::codec::show;

/// A language as messages and traces give it.
pub(in crate::codec::gsm0342) fn describe(language: u32, name: Option<&str>) -> String {
    match name {
        Some(name) => format!("language {language} ({name})"),
        None => format!("language {language}"),
    }
}

/// A bit's place as the document gives it: bit 7 of an octet comes first.
fn place(bit: &u64) -> String {
    format!("byte {}, bit {}", bit / 8, 7 - bit % 8)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TruncatedHeader { offset } => {
                write!(f, "byte {offset}: the input ends where a header octet is expected")
            }
            Self::HeaderTooLong { limit } => {
                write!(f, "byte {limit}: the header goes on past the limit of {limit} octets")
            }
            Self::AfterHeader { offset } => {
                write!(f, "byte {offset}: the header has ended, but more octets follow")
            }
            Self::ReservedExtension { offset, found } => write!(
                f,
                "byte {offset}: header octet {found:02X} has the reserved extension type 7"
            ),
            Self::ValueTooLarge { offset, field, bits } => {
                write!(f, "byte {offset}: the header's {field} does not fit in {bits} bits")
            }
            Self::UnknownCharset { offset, found } => {
                let status = if *found <= 255 { "reserved" } else { "private" };
                write!(
                    f,
                    "byte {offset}: character set {found} is {status}; only 0 to 3 are defined"
                )
            }
            Self::MissingLanguage { language, name } => {
                let language = describe(*language, name.as_deref());
                write!(f, "header: the parameters of {language} are missing")
            }
            Self::ReservedLanguage { language } => {
                write!(f, "header: language {language} is reserved, and has no parameters")
            }
            Self::MissingSet { processor, id, language, name, charset } => {
                let (set, language) = (processor.set_name(), describe(*language, name.as_deref()));
                write!(f, "header: {set} {id} of {language} in {charset} is missing")
            }
            Self::ReservedId { processor, id, language, name } => {
                let (set, language) = (processor.set_name(), describe(*language, name.as_deref()));
                write!(f, "header: {language} has no {set} {id}; that ID is reserved")
            }
            Self::GroupMismatch { huffman, groups } => write!(
                f,
                "header: Huffman initialization {huffman} is not made for character group {groups}"
            ),
            Self::MissingFooter { offset } => {
                write!(f, "byte {offset}: the stream ends where a footer is expected")
            }
            Self::InvalidFooter { offset, found } => write!(
                f,
                "byte {offset}: the footer counts {found} bits in a data octet, but there is none"
            ),
            Self::TruncatedData { bit, expected } => {
                write!(f, "{}: the data ends inside {expected}", place(bit))
            }
            Self::UnknownCode { bit } => {
                write!(
                    f,
                    "{}: the data starts with 1, but under this way of starting the tree it must start with 0",
                    place(bit)
                )
            }
            Self::RepeatedCharacter { bit, found } => write!(
                f,
                "{}: character {found} is sent as new, but is in the tree already",
                place(bit)
            ),
            Self::LostKeyword { bit, entry } => write!(
                f,
                "{}: the text of keyword entry {entry} is missing from the dictionary",
                place(bit)
            ),
            Self::UnknownKeyword { bit, entry, last } => {
                write!(f, "{}: keyword entry {entry} is past the last one, {last}", place(bit))
            }
            Self::DisabledCase { bit, found } => {
                write!(f, "{}: the dictionary does not allow {found} matches", place(bit))
            }
            Self::PartialTooLong { bit, found, most } => write!(
                f,
                "{}: a partial match has {found} characters, where {most} is the most",
                place(bit)
            ),
            Self::UndefinedCharacter { index, found, charset } => {
                write!(f, "character {index}: {charset} has no character of value {found:02X}")
            }
            Self::Unencodable { offset, found, charset, holder } => {
                let found = show::character(*found);
                write!(
                    f,
                    "byte {offset}: {found} is not in {charset}, but {holder} can hold this text"
                )
            }
            Self::NotText { offset } => write!(
                f,
                "byte {offset}: the message is not UTF-8, so only binary data can hold it"
            ),
            Self::MessageTooLong { limit } => write!(
                f,
                "character {limit}: the message goes on past the limit of {limit} characters"
            ),
            Self::TooManyModes { limit } => write!(
                f,
                "parameters: the sets combine into more than the limit of {limit} modes to try"
            ),
            Self::InvalidParameters { line, reason } => write!(f, "line {line}: {reason}"),
        }
    }
}
