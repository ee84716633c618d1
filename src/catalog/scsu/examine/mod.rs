//! What the harness must know of SCSU to judge an answer and to explain it.

mod facts;
mod model;
mod needs;
mod parts;
mod short;
mod walk;

use super::OD;
use crate::codec::scsu::tag::{SQU, is_direct};
use crate::codec::scsu::{self, Dialect};
use crate::codec::show;
use crate::pipeline::examiner::{Departure, Examiner, Part, Standing};
use crate::pipeline::facts::{Facts, facts_of};
use crate::pipeline::model::Replay;
use crate::pipeline::{Codec, Direction, Request};

const SIGNATURE: [u8; 3] = [SQU, 0xFE, 0xFF];

pub(super) struct Scsu;

fn dialect(codec: &Codec) -> Dialect {
    if codec.id == "scsu" { Dialect::Standard } else { Dialect::Lines }
}

/// Whether the input and output are the stream and the text themselves.
fn is_bare(request: &Request) -> bool {
    request.options.iter().all(|(name, _)| name == super::BEST.name)
}

impl Examiner for Scsu {
    fn standing(&self, request: &Request) -> Standing {
        // Where a dump is valid, ours is only one of the ways to write it.
        match request.options.has(&OD) && request.convert().is_err() {
            true => Standing::Convention,
            false => Standing::Covered,
        }
    }

    fn departure(&self, request: &Request, output: &[u8]) -> Option<Departure> {
        if dialect(request.codec) == Dialect::Lines || !is_bare(request) {
            return None;
        }
        match request.direction {
            Direction::Encode => unadvised_start(str::from_utf8(&request.input).ok()?, output),
            Direction::Decode => {
                let text = scsu::decode(&request.input).ok()?;
                (text.strip_prefix('\u{FEFF}')?.as_bytes() == output).then(|| Departure {
                    clause: "signature-kept",
                    words: "it drops the initial U+FEFF".to_owned(),
                })
            }
        }
    }

    fn facts(&self, request: &Request) -> Facts {
        match (request.direction, str::from_utf8(&request.input)) {
            (Direction::Decode, _) if is_bare(request) => {
                facts::of_stream(&request.input, dialect(request.codec))
            }
            (Direction::Encode, Ok(text)) if is_bare(request) => {
                needs::of_text(text, dialect(request.codec))
            }
            _ => facts_of(&request.trace()),
        }
    }

    fn output_facts(&self, request: &Request, output: &[u8]) -> Facts {
        match (request.direction, str::from_utf8(&request.input)) {
            (Direction::Encode, Ok(text)) if is_bare(request) => {
                facts::of_encoding(text, output, dialect(request.codec))
            }
            _ => Facts::new(),
        }
    }

    fn twins(&self) -> &'static [[&'static str; 2]] {
        &[
            ["scn", "ucn"],
            ["sdn", "udn"],
            ["sdx", "udx"],
            ["udn", "udx"],
            ["quote-static", "quote-dynamic"],
            ["offset-low", "offset-high"],
        ]
    }

    fn parts(&self, request: &Request) -> Vec<Part> {
        match request.direction {
            Direction::Decode if is_bare(request) => {
                parts::of_stream(request, dialect(request.codec))
            }
            _ => Vec::new(),
        }
    }

    fn replay(&self, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
        match request.direction {
            _ if !is_bare(request) => None,
            Direction::Decode => model::decoder::replay(request, output, dialect(request.codec)),
            Direction::Encode => {
                model::encoder::replay(&request.input, output?, dialect(request.codec))
            }
        }
    }

    fn short_inputs(&self, codec: &'static Codec, direction: Direction) -> Vec<Request> {
        let inputs = match direction {
            Direction::Encode => short::texts(),
            Direction::Decode => short::streams(dialect(codec)),
        };
        inputs
            .into_iter()
            .map(|input| Request::new(codec, direction, Default::default(), input))
            .collect()
    }
}

/// How an output that decodes rightly departs from the advice on how to begin.
fn unadvised_start(text: &str, output: &[u8]) -> Option<Departure> {
    let latin_1 = text
        .chars()
        .map_while(|c| u8::try_from(c).ok().filter(|&byte| byte >= 0x80 || is_direct(byte.into())));
    let (clause, advised) = match text.starts_with('\u{FEFF}') {
        true => ("signature", SIGNATURE.to_vec()),
        false => ("latin-1", latin_1.collect()),
    };
    if output.starts_with(&advised) || scsu::decode(output).ok()? != text {
        return None;
    }
    let start = advised.iter().zip(output).take_while(|(one, other)| one == other).count();
    let from = |bytes: &[u8]| show::hex(&bytes[start..bytes.len().min(start + 3)]);
    Some(Departure {
        clause,
        words: format!("from byte {start} it has {}, not {}", from(output), from(&advised)),
    })
}
