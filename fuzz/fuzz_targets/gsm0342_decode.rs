//! Any stream gives the twin's message or error, and a valid one is refused only at a limit or for
//! a value that has no character.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Decompression, streams_decode_as_the_twin_does};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Decompression| {
    within_budget(|| streams_decode_as_the_twin_does(&input));
});
