//! The one list of codecs and stages. The harness and the command line know formats only
//! through it.

pub(crate) mod generate;
mod respell;

pub(crate) mod diropql;
pub(crate) mod gsm0342;
pub(crate) mod ldude;
pub(crate) mod scsu;
pub(crate) mod yudit;

use crate::input::Suggestion;
use crate::pipeline::{Codec, Family, RunError};

pub(crate) const FAMILIES: &[Family] =
    &[scsu::FAMILY, ldude::FAMILY, yudit::FAMILY, diropql::FAMILY, gsm0342::FAMILY];

pub(crate) fn codecs() -> impl Iterator<Item = &'static Codec> + Clone {
    FAMILIES.iter().flat_map(|family| family.codecs)
}

/// The codec with this id, in any letter case.
pub(crate) fn find(id: &str) -> Result<&'static Codec, RunError> {
    codecs().find(|codec| codec.id.eq_ignore_ascii_case(id.trim())).ok_or_else(|| {
        let suggestion = Suggestion::among(id, codecs().map(|codec| codec.id));
        RunError::usage(format_args!(
            "no codec is called {id:?} (`textpress codecs` lists them){suggestion}"
        ))
    })
}

impl Codec {
    pub fn family(&self) -> &'static Family {
        let owns = |family: &&Family| family.codecs.iter().any(|codec| codec.id == self.id);
        FAMILIES.iter().find(owns).expect("codecs come from the catalog")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::{OptionKind, OptionSpec};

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
