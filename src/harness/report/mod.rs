//! Reports for people and for programs. What a subject wrote stays text in all of them.

pub(crate) mod finding;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod junit;
mod rows;
pub(crate) mod table;
pub(crate) mod text;

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use super::Cause;
use super::column::Column;
use super::exam::Outcome;
use super::trial::Way;

pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const CAUTION: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const QUIET: Style = Style::new().dimmed();

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Palette {
    #[default]
    Plain,
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only the command writes to a terminal")
    )]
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
    /// How many causes of each subject are shown in full.
    pub in_full: usize,
    pub listing: Listing,
    /// The command that repeats the whole run, without the subject. A user's own test has none.
    pub command: Vec<String>,
    /// The arguments of `check` that find the cases again, if they can be found.
    pub vectors: Option<Vec<String>>,
}

/// Which cases get a line of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    OneOfEachKind,
    #[cfg(feature = "cli")]
    Every,
}

impl Presentation {
    pub const DEFAULT_IN_FULL: usize = 10;

    /// The command that shows one case's problem again.
    pub fn repeat(&self, outcome: &Outcome, column: &Column) -> Option<String> {
        let case = &outcome.trial.case;
        // Alone, a case would not follow the requests whose state it depends on.
        let needs_others = outcome.trial.way() == Way::After && !case.manner.is_after();
        self.repeat_case(Some(case.id.as_str()).filter(|_| !needs_others), column)
    }

    pub fn repeat_cause(&self, cause: &Cause, id: &str, column: &Column) -> Option<String> {
        match cause.smallest_case(column) {
            Some(outcome) => self.repeat(outcome, column),
            None => self.repeat_case(Some(id), column),
        }
    }

    fn repeat_case(&self, id: Option<&str>, column: &Column) -> Option<String> {
        let start = match (id, &self.vectors) {
            (Some(id), Some(vectors)) => {
                [&["textpress", "check", id].map(str::to_owned), &vectors[..]].concat()
            }
            _ => self.command.clone(),
        };
        (!self.command.is_empty()).then(|| command_line(start.iter().chain(&column.arguments)))
    }
}

impl Default for Presentation {
    fn default() -> Self {
        Self {
            palette: Palette::Plain,
            in_full: Self::DEFAULT_IN_FULL,
            listing: Listing::OneOfEachKind,
            command: Vec::new(),
            vectors: None,
        }
    }
}

/// Words as a POSIX shell must be given them, on one line that is safe to print.
pub(crate) fn command_line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quote = |word: &str| {
        if word.chars().all(shows) {
            return shlex::try_quote(word).unwrap_or_default().into_owned();
        }
        // No quotation has an escape for a tab or a line feed, but printf has.
        let escape = |byte: u8| match byte {
            b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b' ' | b'.' | b'/' | b'_' => {
                char::from(byte).to_string()
            }
            _ => format!("\\{byte:03o}"),
        };
        format!("\"$(printf '{}')\"", word.bytes().map(escape).collect::<String>())
    };
    words.into_iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// `count` things, such as `1 case` or `2 cases`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn shows(character: char) -> bool {
    // After a letter, `escape_debug` leaves combining marks as they are.
    matches!(character, ' '..='~') || format!("a{character}").escape_debug().count() == 2
}

/// Escapes whatever could steer a terminal, reorder a line or be illegal in XML.
pub(crate) fn inert(text: &str) -> String {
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
