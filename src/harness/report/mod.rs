//! Reports for people and for programs. What a subject wrote stays text in all of them.

pub(crate) mod finding;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod junit;
pub(crate) mod table;
pub(crate) mod text;

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use super::run::Column;
use super::vectors::Case;

pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const CAUTION: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const QUIET: Style = Style::new().dimmed();

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Palette {
    #[default]
    Plain,
    Colour,
}

impl Palette {
    pub fn paint(self, style: Style, text: impl Display) -> String {
        match self {
            Self::Plain => text.to_string(),
            Self::Colour => format!("{style}{text}{style:#}"),
        }
    }
}

/// How a report is shown.
#[derive(Debug, Clone)]
pub(crate) struct Presentation {
    pub palette: Palette,
    /// How many failures of each subject are shown in full.
    pub in_full: usize,
    /// The arguments of `check`, beside the case and the subject, that repeat the run.
    pub arguments: Vec<String>,
}

impl Presentation {
    pub const DEFAULT_IN_FULL: usize = 10;

    /// The command that runs one case again. An implementation in a user's own test has none.
    pub fn repeat(&self, case: &Case, column: &Column) -> Option<String> {
        let start = ["textpress", "check"].map(str::to_owned);
        let words = start.iter().chain([&case.id]).chain(&self.arguments).chain(&column.arguments);
        (!column.name.is_empty()).then(|| command_line(words))
    }
}

impl Default for Presentation {
    fn default() -> Self {
        Self { palette: Palette::Plain, in_full: Self::DEFAULT_IN_FULL, arguments: Vec::new() }
    }
}

/// Words as a POSIX shell must be given them.
pub(crate) fn command_line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quote =
        |word: &str| shlex::try_quote(&word.replace('\0', "")).unwrap_or_default().into_owned();
    words.into_iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// Escapes whatever could steer a terminal, reorder a line or be illegal in XML.
pub(crate) fn inert(text: &str) -> String {
    // After a letter, `escape_debug` leaves combining marks as they are.
    let shows = |c: char| matches!(c, ' '..='~') || format!("a{c}").escape_debug().count() == 2;
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if shows(character) {
            safe.push(character);
        } else {
            safe.extend(character.escape_debug());
        }
    }
    safe
}
