//! The bytes are refused at a place inside them, or are a map that can be written and searched.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::yudit::{File, files_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: File| {
    within_budget(|| files_round_trip(&input));
});
