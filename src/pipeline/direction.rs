//! The two ways through a codec.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Which way a conversion goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// Into the format.
    Encode,
    /// Out of the format.
    Decode,
}

impl Direction {
    pub(crate) const BOTH: &[Self] = &[Self::Encode, Self::Decode];
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Encode => "encode",
            Self::Decode => "decode",
        })
    }
}
