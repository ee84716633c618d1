//! How bytes and lists appear in traces and messages.

use std::fmt::{self, Display, Write};

/// How many items of a list are shown. A bound keeps the cost of a step constant.
const SHOWN: usize = 48;

/// Bytes as ASCII, with `\0` and `\xNN` for the rest.
pub(crate) fn text(bytes: impl IntoIterator<Item = u8>) -> String {
    joined(bytes.into_iter().map(Escaped), "")
}

/// Items with spaces between them.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    joined(items, " ")
}

pub(super) fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut shown = String::new();
    for (count, item) in items.into_iter().take(SHOWN + 1).enumerate() {
        let separator = if count == 0 { "" } else { separator };
        let item: &dyn Display = if count < SHOWN { &item } else { &"..." };
        let _ = write!(shown, "{separator}{item}");
    }
    shown
}

/// One byte of [`text`].
pub(crate) struct Escaped(pub u8);

impl Display for Escaped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("\\0"),
            b'\\' => f.write_str("\\\\"),
            byte @ b'!'..=b'~' => write!(f, "{}", char::from(byte)),
            byte => write!(f, "\\x{byte:02X}"),
        }
    }
}
