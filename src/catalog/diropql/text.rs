//! From a text to a file and back in one go, as `write` and `read` of the course's solutions do.

use super::programs::{
    Prepared, append, decoder, execute_file, hinted, interpreter, max_commands, observed,
};
use super::spill::spilling;
use crate::codec::diropql::language::writer::{HORIZON, Writer};
use crate::codec::diropql::{Error, diropqlz};
use crate::codec::trace::{Observer, Unobserved};
use crate::pipeline::{Direction, Options, whole_items};

pub(super) fn diropqlz_text(direction: Direction, options: &Options) -> Prepared {
    if direction == Direction::Decode {
        let (decoder, interpreter) = (decoder(options), interpreter(options));
        return Ok(spilling(move |file, spill, remarks| {
            execute_file(&decoder, &interpreter, file, spill, remarks)
        }));
    }
    let limit = max_commands(options);
    Ok(whole_items(move |text, output, remarks| {
        append(
            observed!(remarks, |trace| write(text.bytes(), limit, trace)).map_err(hinted)?,
            output,
        );
        Ok(())
    }))
}

/// The program is many times as long as the text, so `limit` is checked as it grows.
fn write(text: &[u8], limit: u64, observer: &mut impl Observer) -> Result<String, Error> {
    let mut program = String::new();
    let mut writer = Writer::begin(text, &mut program, observer);
    for piece in text.chunks(HORIZON) {
        writer.append(piece, &mut program, observer);
        if program.len() as u64 > limit {
            return Err(Error::CommandLimit { limit });
        }
    }
    diropqlz::compress(program.into_bytes(), observer)
}
