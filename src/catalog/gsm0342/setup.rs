//! The options that the codec and its stages share: parameters, limits and an exact header.

use std::borrow::Cow;

use super::options::{
    CHARSET, HEADER, MAX_CHARACTERS, MAX_HEADER, MAX_MODES, MAX_PARAMETERS, NEW_WEIGHT, PARAMETERS,
    TREE_START,
};
use crate::codec::Diagnostic;
use crate::codec::gsm0342::reading::Reading;
use crate::codec::gsm0342::{Charset, Error, Header, NewWeight, Parameters, Settings, TreeStart};
use crate::codec::trace::Unobserved;
use crate::input::{hex, text};
use crate::pipeline::{FileSource, Options, RunError};

const DEFAULT_MAX_PARAMETERS: u64 = 1 << 20;

/// Settings that own their parameters.
pub(super) struct Setup {
    pub parameters: Cow<'static, Parameters>,
    /// Everything but the parameters.
    rest: Settings<'static>,
}

impl Setup {
    pub fn new(options: &Options) -> Result<Self, RunError> {
        let parameters = match options.file(&PARAMETERS) {
            Some(file) => Cow::Owned(load(file, options)?),
            None => Cow::Borrowed(Parameters::builtin()),
        };
        let mut rest = Settings { reading: reading(options), ..Settings::default() };
        rest = options.number(&MAX_HEADER).map_or(rest, |limit| rest.max_header(limit));
        rest = options.number(&MAX_CHARACTERS).map_or(rest, |limit| rest.max_characters(limit));
        rest = options.number(&MAX_MODES).map_or(rest, |limit| rest.max_modes(limit));
        Ok(Self { parameters, rest })
    }

    pub fn settings(&self) -> Settings<'_> {
        self.rest.parameters(&self.parameters)
    }
}

pub(super) fn reading(options: &Options) -> Reading {
    Reading {
        tree_start: match options.choice(&TREE_START) {
            Some("zero-bit") => TreeStart::ZeroBit,
            Some("both-escapes") => TreeStart::BothEscapes,
            _ => TreeStart::EmptyCode,
        },
        new_weight: match options.choice(&NEW_WEIGHT) {
            Some("2") => NewWeight::Two,
            _ => NewWeight::One,
        },
    }
}

fn load(file: FileSource<'_>, options: &Options) -> Result<Parameters, RunError> {
    let name = match file {
        FileSource::Named(path) => path,
        FileSource::Carried(_) => "the parameter file",
    };
    let limit = options.number(&MAX_PARAMETERS).unwrap_or(DEFAULT_MAX_PARAMETERS);
    let too_large = || {
        let message = format_args!("the file passes the limit of {limit} bytes");
        RunError::beyond_us("input-limit", None, message)
            .within(name)
            .hint("raise it with --max-parameters")
    };
    let bytes = file.read(limit, too_large)?;
    let toml = text::document(&bytes).map_err(|error| {
        let offset = error.offset().unwrap_or(0);
        let message = format!("byte {offset}: the file is neither UTF-8 nor marked UTF-16");
        RunError::invalid("invalid-parameters", None, message).within(name).hint("save it as UTF-8")
    })?;
    Parameters::builtin().extended(&toml).map_err(|error| RunError::from(error).within(name))
}

pub(super) fn charset(options: &Options) -> Option<Charset> {
    options.choice(&CHARSET).and_then(Charset::named)
}

/// The octets of `--header`, and what they say.
pub(super) fn exact_header(options: &Options) -> Result<Option<(Vec<u8>, Header)>, RunError> {
    let Some(digits) = options.text(&HEADER) else { return Ok(None) };
    let octets = hex::parse(digits).map_err(|error| RunError::usage(error).within("--header"))?;
    let header = Header::read_all(&octets, usize::MAX, &mut Unobserved)
        .map_err(|error| RunError::usage(error).within("--header"))?;
    Ok(Some((octets, header)))
}

/// A library error, with the flag that is the way out of it.
pub(super) fn hinted(error: Error) -> RunError {
    let hint = match error {
        Error::HeaderTooLong { .. } => "raise it with --max-header",
        Error::MessageTooLong { .. } => "raise it with --max-characters",
        Error::TooManyModes { .. } => "raise it with --max-modes",
        Error::MissingLanguage { .. } | Error::MissingSet { .. } | Error::LostKeyword { .. } => {
            "--parameters FILE can supply what is missing"
        }
        Error::ReservedLanguage { .. } | Error::ReservedId { .. } => {
            "either the header is damaged, or it follows a later edition, whose sets \
             --parameters FILE can supply"
        }
        _ => return error.into(),
    };
    RunError::from(error).hint(hint)
}
