//! A list is read alike in pieces of any size, and what is written for it reads the same.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::ldude::lists_round_trip;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| lists_round_trip(&input));
});
