//! The options of codecs. Each is described once, and that description serves the command line, the
//! vectors and outside programs.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::direction::Direction;
use super::error::RunError;
use super::files::read_whole;
use crate::input::{Suggestion, count};

/// One option. Codecs that share a name must agree on its kind.
#[derive(Debug)]
pub(crate) struct OptionSpec {
    /// The flag without its dashes.
    pub name: &'static str,
    pub kind: OptionKind,
    pub directions: &'static [Direction],
    /// One line with no full stop, ending in `[default: ...]` if there is one.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub help: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OptionKind {
    Switch,
    /// A count, which may be written `1000`, `1_000`, `1e9` or `256MiB`. One whose name begins
    /// with `max-` is a limit, and may also be `none`, which is read as `u64::MAX`.
    Number,
    /// One of these words, in any letter case.
    Choice(&'static [&'static str]),
    /// Any text; the word stands for it in the help.
    Text(&'static str),
    /// A path, or a file that a vector carries; the word stands for it in the help.
    File(&'static str),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    On,
    Text(String),
    /// The content of a file that need not exist on disk.
    File(Arc<[u8]>),
}

/// The options of one conversion, by name.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options(BTreeMap<String, Value>);

/// Where the content of a [`OptionKind::File`] option is.
#[derive(Debug, Clone, Copy)]
pub(crate) enum FileSource<'a> {
    Named(&'a str),
    Carried(&'a [u8]),
}

impl FileSource<'_> {
    /// More than `limit` bytes give `too_large`.
    pub fn read(
        self,
        limit: u64,
        too_large: impl FnOnce() -> RunError,
    ) -> Result<Vec<u8>, RunError> {
        match self {
            Self::Named(path) => {
                read_whole(super::files::open_file(Path::new(path))?, limit, path, too_large)
            }
            Self::Carried(content) => read_whole(content, limit, "the file", too_large),
        }
    }
}

impl Options {
    pub fn set(&mut self, name: impl Into<String>, value: Value) {
        self.0.insert(name.into(), value);
    }

    #[must_use]
    pub fn with(mut self, spec: &OptionSpec, value: Value) -> Self {
        self.set(spec.name, value);
        self
    }

    /// These options, and `over` in place of any that both have.
    #[must_use]
    pub fn overlaid(mut self, over: &Self) -> Self {
        self.0.extend(over.0.clone());
        self
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|name, _| keep(name));
    }

    pub fn has(&self, spec: &OptionSpec) -> bool {
        self.0.contains_key(spec.name)
    }

    pub fn text(&self, spec: &OptionSpec) -> Option<&str> {
        match self.get(spec.name)? {
            Value::Text(text) => Some(text),
            Value::On | Value::File(_) => None,
        }
    }

    /// The chosen word as the spec writes it. A wrong word was refused by [`OptionSpec::check`].
    pub fn choice(&self, spec: &OptionSpec) -> Option<&'static str> {
        let OptionKind::Choice(words) = spec.kind else { return None };
        let given = self.text(spec)?.trim();
        words.iter().copied().find(|word| word.eq_ignore_ascii_case(given))
    }

    /// The count. A malformed one was refused by [`OptionSpec::check`].
    pub fn number(&self, spec: &OptionSpec) -> Option<u64> {
        spec.count(self.text(spec)?).ok()
    }

    pub fn file(&self, spec: &OptionSpec) -> Option<FileSource<'_>> {
        match self.get(spec.name)? {
            Value::Text(name) => Some(FileSource::Named(name)),
            Value::File(content) => Some(FileSource::Carried(content)),
            Value::On => None,
        }
    }
}

impl OptionSpec {
    /// Reads this option's count, or says what it should look like.
    fn count(&self, text: &str) -> Result<u64, &'static str> {
        if self.name.starts_with("max-") {
            count::parse_limit(text).ok_or(count::LIMIT_EXAMPLES)
        } else {
            count::parse(text).ok_or(count::EXAMPLES)
        }
    }

    /// Refuses a value of the wrong kind.
    pub fn check(&self, value: &Value) -> Result<(), RunError> {
        let wanted = match (self.kind, value) {
            (OptionKind::Switch, Value::On)
            | (OptionKind::Text(_), Value::Text(_))
            | (OptionKind::File(_), Value::Text(_) | Value::File(_)) => return Ok(()),
            (OptionKind::Number, Value::Text(text)) => match self.count(text) {
                Ok(_) => return Ok(()),
                Err(wanted) => format!("{wanted}, not {text:?}"),
            },
            (OptionKind::Choice(words), Value::Text(text)) => {
                if words.iter().any(|word| word.eq_ignore_ascii_case(text.trim())) {
                    return Ok(());
                }
                let suggestion = Suggestion::among(text, words.iter().copied());
                format!("one of {}, not {text:?}{suggestion}", words.join(", "))
            }
            (OptionKind::Switch, _) => "no value".to_owned(),
            (_, Value::On) => "a value".to_owned(),
            (_, Value::File(_)) => "text, not a file".to_owned(),
        };
        Err(RunError::usage(format_args!("--{} takes {wanted}", self.name)))
    }
}
