//! Character set conversion (6.2.2). The other processors see only the values made here.

use std::fmt;
use std::sync::LazyLock;

use super::alphabets::{self, CP437_HIGH, CP850_HIGH, ESCAPE, GSM, GSM_EXTENSION};
use super::{Error, Message};
use crate::codec::trace::{Observer, Step};

/// The character set in which a message is compressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Charset {
    /// The default alphabet of GSM 03.38, with its extension table.
    Gsm,
    /// Code page 437.
    Cp437,
    /// Code page 850.
    Cp850,
    /// The Basic Multilingual Plane of Unicode.
    Ucs2,
    /// No character set: any bytes.
    Binary,
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gsm => "the GSM alphabet",
            Self::Cp437 => "code page 437",
            Self::Cp850 => "code page 850",
            Self::Ucs2 => "UCS2",
            Self::Binary => "binary data",
        })
    }
}

impl Charset {
    /// In order of preference.
    pub(crate) const ALL: [Self; 5] =
        [Self::Gsm, Self::Cp437, Self::Cp850, Self::Ucs2, Self::Binary];
    /// Those that hold text.
    pub(crate) const TEXT: [Self; 4] = [Self::Gsm, Self::Cp437, Self::Cp850, Self::Ucs2];
    /// What options and parameter files call them.
    pub(crate) const NAMES: [&str; 5] = ["gsm", "cp437", "cp850", "ucs2", "binary"];

    pub(crate) fn named(name: &str) -> Option<Self> {
        let is_named = |&charset: &Self| Self::NAMES[charset as usize].eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(is_named)
    }

    /// Its number in a header. UCS2 has none: naming a row chooses it.
    pub(crate) fn id(self) -> Option<u32> {
        match self {
            Self::Binary => Some(0),
            Self::Gsm => Some(1),
            Self::Cp437 => Some(2),
            Self::Cp850 => Some(3),
            Self::Ucs2 => None,
        }
    }

    pub(crate) fn from_id(id: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|charset| charset.id() == Some(id))
    }

    pub(crate) fn highest(self) -> u16 {
        match self {
            Self::Gsm => 0x7F,
            Self::Cp437 | Self::Cp850 | Self::Binary => 0xFF,
            Self::Ucs2 => 0xFFFF,
        }
    }

    /// The character that `value` stands for by itself.
    #[inline]
    pub(crate) fn character(self, value: u16) -> Option<char> {
        let index = usize::from(value);
        match self {
            Self::Binary => None,
            Self::Gsm => GSM.get(index).copied().filter(|_| value != ESCAPE),
            Self::Cp437 if index >= 128 => CP437_HIGH.get(index - 128).copied(),
            Self::Cp850 if index >= 128 => CP850_HIGH.get(index - 128).copied(),
            Self::Cp437 | Self::Cp850 | Self::Ucs2 => char::from_u32(value.into()),
        }
    }

    /// The one value that stands for `character`.
    #[inline]
    pub(crate) fn value(self, character: char) -> Option<u16> {
        static INVERSES: LazyLock<[Inverse; 3]> =
            LazyLock::new(|| [Charset::Gsm, Charset::Cp437, Charset::Cp850].map(Inverse::of));
        match self {
            Self::Binary => None,
            Self::Ucs2 => u16::try_from(character).ok(),
            Self::Cp437 | Self::Cp850 if character.is_ascii() => Some(character as u16),
            Self::Gsm | Self::Cp437 | Self::Cp850 => INVERSES[self as usize].value(character),
        }
    }

    /// The values of `message`, which is UTF-8 unless this is binary data.
    pub(crate) fn encode(self, message: &[u8]) -> Result<Vec<u16>, Error> {
        if self == Self::Binary || (self != Self::Gsm && message.is_ascii()) {
            return Ok(message.iter().map(|&byte| byte.into()).collect());
        }
        let text = str::from_utf8(message)
            .map_err(|error| Error::NotText { offset: error.valid_up_to() as u64 })?;
        let mut values = Vec::with_capacity(text.len());
        for (offset, found) in text.char_indices() {
            if let Some(value) = self.value(found) {
                values.push(value);
            } else if let Some(septet) = self.extension(found) {
                values.extend([ESCAPE, septet]);
            } else {
                let (offset, holder) = (offset as u64, Self::holder(text));
                return Err(Error::Unencodable { offset, found, charset: self, holder });
            }
        }
        Ok(values)
    }

    /// As [`Self::encode`], for a message of at most `limit` values.
    pub(crate) fn encode_within(self, message: &[u8], limit: usize) -> Result<Vec<u16>, Error> {
        // No value takes more than three bytes, so a huge message is refused unread.
        (message.len() / 3 <= limit)
            .then(|| self.encode(message))
            .transpose()?
            .filter(|values| values.len() <= limit)
            .ok_or(Error::MessageTooLong { limit })
    }

    pub(crate) fn decode(self, values: &[u16]) -> Result<Message, Error> {
        let low_octets = || values.iter().map(|&value| value as u8).collect();
        if self == Self::Binary {
            return Ok(Message::Binary(low_octets()));
        }
        if self != Self::Gsm
            && values.iter().fold(0, |all, value| all | value) < 0x80
            && let Ok(ascii) = String::from_utf8(low_octets())
        {
            return Ok(Message::Text(ascii));
        }
        let mut text = String::with_capacity(values.len() + 8);
        let mut rest = (0..).zip(values);
        while let Some((index, &value)) = rest.next() {
            let mut found = value;
            let mut character = self.character(value);
            if (self, value) == (Self::Gsm, ESCAPE)
                && let Some((_, &septet)) = rest.next()
            {
                found = ESCAPE << 8 | septet;
                character = alphabets::escaped(septet);
            }
            text.push(character.ok_or(Error::UndefinedCharacter {
                index,
                found,
                charset: self,
            })?);
        }
        Ok(Message::Text(text))
    }

    /// Reports a message's values, a few to a step.
    #[inline]
    pub(crate) fn observe(self, values: &[u16], observer: &mut impl Observer) {
        const PER_STEP: usize = 16;
        let digits = if self == Self::Ucs2 { 4 } else { 2 };
        for (at, values) in (0..).step_by(PER_STEP).zip(values.chunks(PER_STEP)) {
            observer.record(|| {
                let listed: Vec<_> =
                    values.iter().map(|value| format!("{value:0digits$X}")).collect();
                let text: String =
                    values.iter().map(|&value| self.character(value).unwrap_or('·')).collect();
                let step = Step::new("charset")
                    .field("at", at)
                    .field("values", listed.join(" "))
                    .field("characters", format_args!("{text:?}"))
                    .under("charset-conversion");
                let has_escape = self == Self::Gsm && values.contains(&ESCAPE);
                if has_escape { step.under("gsm-extension") } else { step }
            });
        }
    }

    /// A value as a trace shows it.
    pub(crate) fn show(self, value: u16) -> String {
        match self.character(value) {
            Some(character) => format!("{value} {character:?}"),
            None => value.to_string(),
        }
    }

    /// Values as a trace or a message shows them: in quotes, if they are text.
    pub(crate) fn quote(self, values: &[u16]) -> String {
        match self.decode(values) {
            Ok(Message::Text(text)) => format!("{text:?}"),
            _ => format!("{values:?}"),
        }
    }

    /// What the low octets of this set's values can be shown as: nothing, without their row.
    pub(crate) fn of_octets(self) -> Self {
        if self == Self::Ucs2 { Self::Binary } else { self }
    }

    fn extension(self, character: char) -> Option<u16> {
        let pair = GSM_EXTENSION.iter().find(|pair| self == Self::Gsm && pair.1 == character);
        pair.map(|pair| pair.0)
    }

    fn holds(self, text: &str) -> bool {
        self == Self::Binary || text.chars().all(|c| self.value(c).or(self.extension(c)).is_some())
    }

    fn holder(text: &str) -> Self {
        Self::ALL.into_iter().find(|charset| charset.holds(text)).unwrap_or(Self::Binary)
    }
}

/// From characters to the values of an 8-bit set.
struct Inverse {
    latin1: [Option<u8>; 256],
    /// Sorted.
    others: Vec<(char, u8)>,
}

impl Inverse {
    fn of(charset: Charset) -> Self {
        let mut inverse = Self { latin1: [None; 256], others: Vec::new() };
        for value in 0..=u8::MAX {
            let Some(character) = charset.character(value.into()) else { continue };
            match inverse.latin1.get_mut(character as usize) {
                Some(slot) => *slot = Some(value),
                None => inverse.others.push((character, value)),
            }
        }
        inverse.others.sort_unstable();
        inverse
    }

    #[inline]
    fn value(&self, character: char) -> Option<u16> {
        let search = || {
            let index = self.others.binary_search_by_key(&character, |pair| pair.0).ok()?;
            Some(self.others[index].1)
        };
        self.latin1.get(character as usize).copied().unwrap_or_else(search).map(u16::from)
    }
}
