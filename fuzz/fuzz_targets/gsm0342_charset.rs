//! Text and values are one to one, and so are the two cases of a letter.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::gsm0342::characters_round_trip;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| characters_round_trip(&input));
});
