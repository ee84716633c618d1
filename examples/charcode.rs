//! Tests the SCSU codec of the crate `charcode` in process: `cargo run --example charcode`.

use charcode::{Bom, DecodeOptions, Malformed, SCSU};
use textpress::harness::{Answer, Delivery, Direction, Implementation, Request, Suite};

/// The adapter. It can take its input in pieces, so that is tested too.
pub struct Charcode;

impl Implementation for Charcode {
    fn answer(&self, request: &Request) -> Answer {
        self.answer_by(request, &Delivery::Pieces(usize::MAX))
    }

    fn answer_by(&self, request: &Request, delivery: &Delivery) -> Answer {
        match (request.codec(), request.direction(), delivery) {
            ("scsu", Direction::Decode, &Delivery::Pieces(size)) => {
                decode(request.input(), size).into()
            }
            ("scsu", Direction::Encode, &Delivery::Pieces(size)) => {
                encode(request.input(), size).into()
            }
            _ => Answer::Unsupported,
        }
    }
}

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn decode(bytes: &[u8], size: usize) -> Outcome<String> {
    let options = DecodeOptions::new().bom(Bom::Ignore).malformed(Malformed::Fail);
    let (mut decoder, mut text) = (SCSU.new_decoder_with(options), String::new());
    for piece in bytes.chunks(size) {
        decoder.decode_to_string(piece, &mut text, false)?;
    }
    decoder.decode_to_string(&[], &mut text, true)?;
    Ok(text)
}

fn encode(text: &[u8], size: usize) -> Outcome<Vec<u8>> {
    let (mut encoder, mut bytes) = (SCSU.new_encoder(), Vec::new());
    let mut rest = str::from_utf8(text)?;
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(rest.ceil_char_boundary(size.min(rest.len())));
        encoder.encode_from_str(piece, &mut bytes, false)?;
    }
    encoder.encode_from_str("", &mut bytes, true)?;
    Ok(bytes)
}

/// Runs the vectors, then 1,000 generated inputs.
pub fn main() -> Result<(), textpress::harness::Error> {
    let suite = Suite::built_in().select(["scsu"])?;
    for report in [suite.check(&Charcode), suite.diff("scsu", 1, 1000, &Charcode)?] {
        print!("{report}");
        report.assert_passed();
    }
    Ok(())
}
