//! The options that the codec and its stages share: parameters, limits and an exact header.

use std::borrow::Cow;

use super::{CHARSET, HEADER, MAX_CHARACTERS, MAX_HEADER, MAX_MODES, MAX_PARAMETERS, PARAMETERS};
use crate::catalog::{Fault, FileSource, OptionSpec, Options};
use crate::codec::Diagnostic;
use crate::codec::gsm0342::{Charset, Error, Header, Parameters, Settings};
use crate::codec::trace::Unobserved;
use crate::input::{hex, text};

const DEFAULT_MAX_PARAMETERS: u64 = 1 << 20;

/// What [`Settings`] borrows.
pub(super) struct Setup {
    pub parameters: Cow<'static, Parameters>,
    max_header: usize,
    max_characters: usize,
    max_modes: usize,
}

impl Setup {
    pub fn new(options: &Options) -> Result<Self, Fault> {
        let limit = |spec: &OptionSpec, default| {
            options.number(spec).map_or(default, |count| count.try_into().unwrap_or(usize::MAX))
        };
        let parameters = match options.file(&PARAMETERS) {
            Some(file) => Cow::Owned(load(file, options)?),
            None => Cow::Borrowed(Parameters::builtin()),
        };
        let defaults = Settings::default();
        Ok(Self {
            parameters,
            max_header: limit(&MAX_HEADER, defaults.max_header),
            max_characters: limit(&MAX_CHARACTERS, defaults.max_characters),
            max_modes: limit(&MAX_MODES, defaults.max_modes),
        })
    }

    pub fn settings(&self) -> Settings<'_> {
        let Self { ref parameters, max_header, max_characters, max_modes } = *self;
        Settings { parameters, max_header, max_characters, max_modes }
    }
}

fn load(file: FileSource<'_>, options: &Options) -> Result<Parameters, Fault> {
    let name = match file {
        FileSource::Named(path) => path,
        FileSource::Carried(_) => "the parameter file",
    };
    let limit = options.number(&MAX_PARAMETERS).unwrap_or(DEFAULT_MAX_PARAMETERS);
    let too_large = || {
        let message = format_args!("the file passes the limit of {limit} bytes");
        Fault::invalid("input-limit", None, message)
            .within(name)
            .hint("raise it with --max-parameters")
    };
    let bytes = file.read(limit, too_large)?;
    let toml = text::document(&bytes).map_err(|error| {
        let offset = error.offset().unwrap_or(0);
        let message = format!("byte {offset}: the file is neither UTF-8 nor marked UTF-16");
        Fault::invalid("invalid-parameters", None, message).within(name).hint("save it as UTF-8")
    })?;
    Parameters::builtin().extended(&toml).map_err(|error| Fault::from(error).within(name))
}

pub(super) fn charset(options: &Options) -> Option<Charset> {
    options.choice(&CHARSET).and_then(Charset::named)
}

/// The octets of `--header`, and what they say.
pub(super) fn exact_header(options: &Options) -> Result<Option<(Vec<u8>, Header)>, Fault> {
    let Some(digits) = options.text(&HEADER) else { return Ok(None) };
    let octets = hex::parse(digits).map_err(|error| Fault::usage(error).within("--header"))?;
    let header = Header::read_all(&octets, usize::MAX, &mut Unobserved)
        .map_err(|error| Fault::usage(error).within("--header"))?;
    Ok(Some((octets, header)))
}

/// A library error, with the flag that is the way out of it.
pub(super) fn hinted(error: Error) -> Fault {
    let hint = match error {
        Error::HeaderTooLong { .. } => "raise it with --max-header",
        Error::MessageTooLong { .. } => "raise it with --max-characters",
        Error::TooManyModes { .. } => "raise it with --max-modes",
        Error::MissingLanguage { .. } | Error::MissingSet { .. } | Error::LostKeyword { .. } => {
            "--parameters FILE can supply what is missing"
        }
        _ => return error.into(),
    };
    Fault::from(error).hint(hint)
}
