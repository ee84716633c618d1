//! The catalog's codecs and options as command-line arguments.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, ValueHint};

use crate::catalog::{self, FAMILIES};
use crate::input::count;
use crate::pipeline::{Codec, OptionKind, OptionSpec, Options, Value, framing};

/// Reads a codec id in any letter case, and offers the ids to the help and to completions.
#[derive(Clone)]
pub(super) struct CodecId;

impl TypedValueParser for CodecId {
    type Value = &'static Codec;

    fn parse_ref(
        &self,
        _: &Command,
        _: Option<&Arg>,
        id: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        catalog::find(&id.to_string_lossy())
            .map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n")))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(catalog::codecs().map(|codec| PossibleValue::new(codec.id))))
    }
}

/// Every option of every codec. Which of them one codec takes is checked when it is known.
pub(super) struct CodecOptions(pub Options);

/// Each name once, with its heading in the help.
fn specs() -> Vec<(&'static str, &'static OptionSpec)> {
    let own = FAMILIES.iter().flat_map(|family| {
        family.codecs.iter().flat_map(|codec| codec.options).map(|spec| (family.title, spec))
    });
    let mut all: Vec<(_, &OptionSpec)> =
        framing::OPTIONS.iter().map(|spec| ("Input and output", spec)).collect();
    for (title, spec) in own {
        match all.iter_mut().find(|(_, known)| known.name == spec.name) {
            Some((heading, _)) if *heading != title => *heading = "Several formats",
            Some(_) => {}
            None => all.push((title, spec)),
        }
    }
    all
}

/// The word that stands for an option's value, if it has one.
pub(super) fn value_name(spec: &OptionSpec) -> Option<String> {
    match spec.kind {
        OptionKind::Switch => None,
        OptionKind::Number => Some("N".to_owned()),
        OptionKind::Choice(words) => Some(words.join("|")),
        OptionKind::Text(word) | OptionKind::File(word) => Some(word.to_owned()),
    }
}

pub(super) fn argument(spec: &'static OptionSpec) -> Arg {
    let hint = if matches!(spec.kind, OptionKind::File(_)) {
        ValueHint::FilePath
    } else {
        ValueHint::Other
    };
    let argument = Arg::new(spec.name).long(spec.name).help(spec.help);
    match value_name(spec) {
        Some(name) => argument.value_name(name).value_hint(hint),
        None => argument.action(ArgAction::SetTrue),
    }
}

/// The options among `specs` that were given.
pub(super) fn given(
    specs: impl IntoIterator<Item = &'static OptionSpec>,
    matches: &ArgMatches,
) -> Options {
    let mut options = Options::default();
    for spec in specs {
        let value = match spec.kind {
            OptionKind::Switch => matches.get_flag(spec.name).then_some(Value::On),
            _ => matches.get_one::<String>(spec.name).cloned().map(Value::Text),
        };
        value.into_iter().for_each(|value| options.set(spec.name, value));
    }
    options
}

impl clap::Args for CodecOptions {
    fn augment_args(command: Command) -> Command {
        let add = |command: Command, (title, spec): (_, &'static OptionSpec)| {
            let takers = catalog::codecs()
                .filter(|codec| codec.options.iter().any(|own| own.name == spec.name));
            let ids: Vec<_> = takers.map(|codec| codec.id).collect();
            let help = if ids.is_empty() {
                spec.help.to_owned()
            } else {
                format!("{} ({})", spec.help, ids.join(", "))
            };
            command.arg(argument(spec).help(help).help_heading(title))
        };
        specs()
            .into_iter()
            .fold(command, add)
            .after_help("`textpress codecs CODEC` lists the options of one codec.")
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CodecOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(given(specs().into_iter().map(|(_, spec)| spec), matches)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

/// Parses a count for a subcommand's own flag.
pub(super) fn count(text: &str) -> Result<u64, String> {
    count::parse(text).ok_or_else(|| format!("expected {}", count::EXAMPLES))
}

/// Parses a limit for a subcommand's own flag. `none` is `u64::MAX`.
pub(super) fn limit(text: &str) -> Result<u64, String> {
    count::parse_limit(text).ok_or_else(|| format!("expected {}", count::LIMIT_EXAMPLES))
}
