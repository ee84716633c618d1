//! The one list of codecs and stages. The harness and the command line know formats only
//! through it.

mod conversion;
mod converter;
mod entry;
pub(crate) mod examiner;
mod fault;
pub(crate) mod framing;
pub(crate) mod generate;
mod item;
mod lines;
mod options;
mod request;
mod sink;
mod toml_file;

pub(crate) mod diropql;
pub(crate) mod gsm0342;
pub(crate) mod ldude;
pub(crate) mod scsu;
pub(crate) mod yudit;

use std::fs::File;
use std::path::Path;

pub(crate) use conversion::{Bounds, Conversion, Explanation};
pub(crate) use converter::*;
pub use entry::Direction;
pub(crate) use entry::{Codec, Family, Form, Generator, Items, Shape, Spelling};
pub(crate) use fault::{Blame, Fault};
pub(crate) use options::*;
pub use request::Request;
pub(crate) use sink::Notice;
pub(crate) use toml_file::{TomlText, ensure_memory, parse_toml};

use crate::input::Suggestion;

pub(crate) const FAMILIES: &[Family] =
    &[scsu::FAMILY, ldude::FAMILY, yudit::FAMILY, diropql::FAMILY, gsm0342::FAMILY];

pub(crate) fn codecs() -> impl Iterator<Item = &'static Codec> + Clone {
    FAMILIES.iter().flat_map(|family| family.codecs)
}

/// The codec with this id, in any letter case.
pub(crate) fn find(id: &str) -> Result<&'static Codec, Fault> {
    codecs().find(|codec| codec.id.eq_ignore_ascii_case(id.trim())).ok_or_else(|| {
        let suggestion = Suggestion::among(id, codecs().map(|codec| codec.id));
        Fault::usage(format_args!(
            "no codec is called {id:?} (`textpress codecs` lists them){suggestion}"
        ))
    })
}

impl Codec {
    pub fn family(&self) -> &'static Family {
        let owns = |family: &&Family| family.codecs.iter().any(|codec| codec.id == self.id);
        FAMILIES.iter().find(owns).expect("codecs come from the catalog")
    }

    /// Its own options, then those that every codec takes.
    pub fn all_options(&self) -> impl Iterator<Item = &'static OptionSpec> + Clone + use<> {
        self.options.iter().chain(framing::OPTIONS)
    }

    pub fn option(&self, name: &str, direction: Direction) -> Option<&'static OptionSpec> {
        self.all_options().find(|spec| spec.name == name && spec.directions.contains(&direction))
    }

    /// Refuses options that the codec does not take in this direction, and malformed values.
    pub fn check_options(&self, direction: Direction, options: &Options) -> Result<(), Fault> {
        options.iter().try_for_each(|(name, value)| match self.option(name, direction) {
            Some(spec) => spec.check(value),
            None => {
                let usable = self.all_options().filter(|spec| spec.directions.contains(&direction));
                let suggestion = Suggestion::among(name, usable.map(|spec| spec.name));
                Err(Fault::usage(format_args!(
                    "{direction} {} takes no --{name}{suggestion}",
                    self.id
                )))
            }
        })
    }
}

pub(crate) fn open_file(path: &Path) -> Result<File, Fault> {
    File::open(path).map_err(|error| Fault::system(format_args!("read {}", path.display()), &error))
}

/// Reads a whole file whose `limit` no flag of a codec raises.
pub(crate) fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, Fault> {
    let name = path.display();
    framing::read_whole(open_file(path)?, limit, &name, || framing::over_limit(&name, limit))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command line has one flag for each name.
    #[test]
    fn options_that_share_a_name_share_a_kind() {
        let specs = codecs().flat_map(Codec::all_options);
        for (one, other) in
            specs.clone().flat_map(|one| specs.clone().map(move |other| (one, other)))
        {
            let switch = |spec: &OptionSpec| spec.kind == OptionKind::Switch;
            assert!(one.name != other.name || switch(one) == switch(other), "--{}", one.name);
        }
    }
}
