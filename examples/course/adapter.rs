//! Lets textpress test a solution of the course problem, whose functions stay as they are.
//!
//! Copy this file into the solution's `src/`, declare `mod adapter;`, and make `main` call
//! `adapter::main()`. It needs no crate. `solution.toml`, beside this file, says how it is run.
//!
//! Data goes through files, so whatever the solution prints while it works does no harm.

use std::{env, fs, process};

use crate::compressor::{bwt, huffman, mtf, rle};
use crate::dpql;

/// The move-to-front alphabet of a file.
const ALPHABET: &str = "\0dilopqr";

pub fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [codec, direction, input, output] = &arguments[..] else {
        stop(2, "expected four arguments: CODEC encode|decode INPUT-FILE OUTPUT-FILE");
    };
    let input = fs::read(input).unwrap_or_else(|error| stop(2, &format!("{input}: {error}")));
    let result = convert(codec, direction, input).unwrap_or_else(|why| stop(1, &why));
    fs::write(output, result).unwrap_or_else(|error| stop(2, &format!("{output}: {error}")));
}

/// Exit code 1 tells textpress that the input was refused.
fn stop(code: i32, message: &str) -> ! {
    eprintln!("{message}");
    process::exit(code)
}

/// If the solution's functions take other types, this is the one place to change.
pub fn convert(codec: &str, direction: &str, input: Vec<u8>) -> Result<Vec<u8>, String> {
    let text = || String::from_utf8(input.clone()).map_err(|_| "the input is not UTF-8");
    // textpress reads a list or a tuple for its values, so `{:?}` will do.
    let output = match (codec, direction) {
        ("diropql", "encode") => dpql::write(text()?),
        ("diropql", "decode") => dpql::read(text()?),
        ("diropqlz-text", "encode") => dpql::zip::write(&text()?),
        ("diropqlz-text", "decode") => dpql::zip::read(&text()?),
        ("bwt", "encode") => format!("{:?}", bwt::encode(&text()?)),
        ("bwt", "decode") => {
            let line = text()?;
            let (index, letters) = line.trim_end().split_once(' ').ok_or("expected INDEX TEXT")?;
            let index = index.parse().map_err(|_| "the index is not a number")?;
            bwt::decode(&letters.replace("\\0", "\0"), &index)
        }
        ("mtf", "encode") => format!("{:?}", mtf::encode(&text()?, ALPHABET)),
        ("mtf", "decode") => mtf::decode(&numbers(&text()?)?, ALPHABET),
        ("rle", "encode") => format!("{:?}", rle::encode(&input)),
        ("rle", "decode") => return Ok(rle::decode(&numbers(&text()?)?)),
        ("huffman", "encode") => {
            let (bits, lengths) = huffman::encode(&input);
            format!("lengths {lengths:?}; bits {bits:?}")
        }
        ("huffman", "decode") => {
            let line = text()?;
            let parts = line.strip_prefix("lengths").and_then(|rest| rest.split_once("; bits"));
            let (lengths, bits) = parts.ok_or("expected lengths ...; bits ...")?;
            let bits: Vec<u8> = bits.trim().bytes().map(|digit| u8::from(digit == b'1')).collect();
            return Ok(huffman::decode(&bits, &numbers(lengths)?));
        }
        _ => stop(2, &format!("the solution has no function to {direction} {codec}")),
    };
    Ok(output.into_bytes())
}

fn numbers(list: &str) -> Result<Vec<u8>, String> {
    let number = |word: &str| word.parse().map_err(|_| format!("{word} is not a byte"));
    list.split_whitespace().map(number).collect()
}
