//! Which of the family's codecs a request is for.

use crate::pipeline::framing::{HEX, LINES, TEXT_ENCODING};
use crate::pipeline::{Codec, Request};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Language,
    File,
    Text,
    Bwt,
    Mtf,
    Rle,
    Huffman,
    Header,
    Base85,
}

impl Kind {
    /// There is none if an option changes how the input is written down.
    pub fn of(request: &Request) -> Option<Self> {
        let is_framed = [&HEX, &LINES, &TEXT_ENCODING].iter().any(|spec| request.options.has(spec));
        (!is_framed).then(|| Self::of_codec(request.codec))
    }

    pub fn of_codec(codec: &Codec) -> Self {
        match codec.id {
            "diropql" => Self::Language,
            "diropqlz" => Self::File,
            "diropqlz-text" => Self::Text,
            "bwt" => Self::Bwt,
            "mtf" => Self::Mtf,
            "rle" => Self::Rle,
            "huffman" => Self::Huffman,
            "diropqlz-header" => Self::Header,
            "base85" => Self::Base85,
            other => unreachable!("{other} is not of this family"),
        }
    }
}
