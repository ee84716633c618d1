//! diropql and diropqlz, with bugs that can be switched on.

mod language;
mod reader;
mod writer;

use textpress::harness::{Answer, Rejection};

use crate::planted::Host;

const COMMANDS: &[u8] = b"dilopqr";
const MAGIC: &[u8] = b"DIROPQLZ";
const SENTINEL: u8 = 0;
/// The move-to-front list before any letter has moved.
const LETTERS: [u8; 8] = *b"\0dilopqr";
/// How many symbols the Huffman code has room for.
const SYMBOLS: usize = 10;
const HEADER_SIZE: usize = 33;
const DIGITS: [u8; 85] =
    *b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";

type Outcome<T> = Result<T, &'static str>;

pub fn hosts() -> Vec<Host> {
    let files = ["diropqlz/decode/*", "diropqlz/damaged/*", "diropqlz/dialects/*"];
    vec![
        Host::new(&["diropql"], language::ALL, |bugs| language::Language::new(&bugs)),
        Host::new(&["diropqlz/encode/*"], writer::ALL, |bugs| writer::Writer::new(&bugs)),
        Host::new(&files, reader::ALL, |bugs| reader::Reader::new(&bugs)),
    ]
}

fn answer_of(outcome: Outcome<Vec<u8>>) -> Answer {
    match outcome {
        Ok(output) => Answer::Output(output),
        Err(message) => Answer::Rejected(Rejection::new(message)),
    }
}
