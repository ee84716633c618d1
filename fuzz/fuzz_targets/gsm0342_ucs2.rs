//! A row is sent exactly where it differs from the one before, whichever row comes first.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::gsm0342::rows_round_trip;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| rows_round_trip(&input));
});
