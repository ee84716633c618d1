//! From parsed TOML to the typed tables of a parameter file.
//!
//! This stands in for serde, so that the codecs compile without a procedural macro. Stored files
//! must stay readable, so it also takes three undocumented forms that serde takes: a table as a list
//! of its values in order, a word as the one key of a table, and a pair with further items.

use std::fmt::Display;

use toml::Spanned;
use toml::de::DeValue;

use crate::codec::gsm0342::Charset;

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

/// Why a file is refused, and at which byte.
#[derive(Debug)]
pub(super) struct Invalid {
    pub offset: usize,
    pub reason: String,
}

impl Invalid {
    pub fn at<T>(place: &Spanned<T>, reason: impl Display) -> Self {
        // The reason may quote the file, control characters and all.
        let tame =
            |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
        Self { offset: place.span().start, reason: reason.to_string().chars().map(tame).collect() }
    }

    pub fn expected(value: &Value<'_>, wanted: impl Display) -> Self {
        let found = match value.get_ref() {
            DeValue::String(text) => format!("the string {text:?}"),
            DeValue::Integer(number) => format!("the number {number}"),
            DeValue::Array(items) => format!("a list of {}", items.len()),
            other => format!("a {}", other.type_str()),
        };
        Self::at(value, format_args!("found {found}, expected {wanted}"))
    }
}

impl From<toml::de::Error> for Invalid {
    fn from(error: toml::de::Error) -> Self {
        Self::at(&Spanned::new(error.span().unwrap_or(0..0), ()), error.message())
    }
}

/// What a TOML value can be read as.
pub(super) trait Read: Sized {
    fn read(value: &Value<'_>) -> Result<Self, Invalid>;
}

/// One kind of parameter set, as a file gives it.
pub(super) trait SetTable {
    type Set;
    /// Its key in a file.
    const NAME: &str;

    /// Its ID, and the name of its character set if that is not the language's default.
    fn identity(&self) -> (u32, Option<&str>);

    /// Checks the set, which replaces `earlier`.
    fn build(&self, charset: Charset, earlier: Option<&Self::Set>) -> Result<Self::Set, String>;
}

/// Refuses a set unless a condition holds. The caller adds the set's place to the reason.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        match $condition {
            true => {}
            false => return Err(format!($($reason)+)),
        }
    };
}

/// Declares a struct that is read from a table. The field `max_partial` has the key `max-partial`,
/// and a field with `= VALUE` is optional.
macro_rules! table {
    ($name:ident { $($field:ident: $type:ty $(= $default:expr)?,)* }) => {
        pub(super) struct $name { $($field: $type),* }

        impl super::table::Read for $name {
            fn read(value: &super::table::Value<'_>) -> Result<Self, super::table::Invalid> {
                let table = super::table::Fields::new(value, &[$(stringify!($field)),*])?;
                Ok(Self { $($field: table.get(stringify!($field), None$(.or(Some($default)))?)?),* })
            }
        }
    };
}

/// Declares an enum that is read from the name of a variant in lower case.
macro_rules! words {
    ($name:ident { $($word:ident),* }) => {
        #[derive(Clone, Copy, PartialEq)]
        enum $name { $($word),* }

        impl super::table::Read for $name {
            fn read(value: &super::table::Value<'_>) -> Result<Self, super::table::Invalid> {
                Ok([$(Self::$word),*][super::table::choice(value, &[$(stringify!($word)),*])?])
            }
        }
    };
}

pub(super) use {require, table, words};

/// The key or word that stands in a file for a name in the code.
fn key(name: &str) -> String {
    name.trim_start_matches("r#").replace('_', "-").to_ascii_lowercase()
}

fn one_of(names: &[&str]) -> String {
    let keys: Vec<_> = names.iter().map(|name| format!("`{}`", key(name))).collect();
    format!("one of {}", keys.join(", "))
}

/// The position among `names` of the word in `value`.
pub(super) fn choice(value: &Value<'_>, names: &[&str]) -> Result<usize, Invalid> {
    let given = match value.get_ref() {
        DeValue::Table(table) if table.len() == 1 => {
            table.keys().next().map(|key| &**key.get_ref())
        }
        other => other.as_str(),
    };
    let is_given = |name: &&str| given == Some(&key(name));
    names.iter().position(is_given).ok_or_else(|| Invalid::expected(value, one_of(names)))
}

/// A table that has no unknown key.
pub(super) struct Fields<'a> {
    table: &'a Value<'a>,
    names: &'a [&'a str],
}

impl<'a> Fields<'a> {
    pub fn new(table: &'a Value<'a>, names: &'a [&'a str]) -> Result<Self, Invalid> {
        let unknown = match table.get_ref() {
            DeValue::Table(table) => {
                table.keys().find(|given| names.iter().all(|name| key(name) != *given.get_ref()))
            }
            DeValue::Array(_) => None,
            _ => return Err(Invalid::expected(table, "a table")),
        };
        match unknown {
            Some(given) => Err(Invalid::at(
                given,
                format_args!("unknown field `{given}`, expected {}", one_of(names)),
            )),
            None => Ok(Self { table, names }),
        }
    }

    pub fn get<T: Read>(&self, name: &str, default: Option<T>) -> Result<T, Invalid> {
        let (key, table) = (key(name), self.table.get_ref());
        let by_position = || table.get(self.names.iter().position(|known| *known == name)?);
        match table.get(key.as_str()).or_else(by_position) {
            Some(value) => T::read(value),
            None => default
                .ok_or_else(|| Invalid::at(self.table, format_args!("missing field `{key}`"))),
        }
    }
}

macro_rules! read_numbers {
    ($($type:ty),*) => {$(
        impl Read for $type {
            fn read(value: &Value<'_>) -> Result<Self, Invalid> {
                (value.get_ref().as_integer())
                    .and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok())
                    .and_then(|number| number.try_into().ok())
                    .ok_or_else(|| Invalid::expected(value, format_args!("a number from 0 to {}", Self::MAX)))
            }
        }
    )*};
}

read_numbers!(u8, u16, u32, usize);

impl Read for String {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        value
            .get_ref()
            .as_str()
            .map(str::to_owned)
            .ok_or_else(|| Invalid::expected(value, "a string"))
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        let items = value.get_ref().as_array().ok_or_else(|| Invalid::expected(value, "a list"))?;
        items.iter().map(T::read).collect()
    }
}

impl<A: Read, B: Read> Read for (A, B) {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        match value.get_ref().as_array().map(|items| &items[..]) {
            Some([first, second, ..]) => Ok((A::read(first)?, B::read(second)?)),
            _ => Err(Invalid::expected(value, "a list of 2")),
        }
    }
}

impl<T: Read> Read for Option<T> {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        T::read(value).map(Some)
    }
}

impl<T: Read> Read for Spanned<T> {
    fn read(value: &Value<'_>) -> Result<Self, Invalid> {
        Ok(Self::new(value.span(), T::read(value)?))
    }
}
