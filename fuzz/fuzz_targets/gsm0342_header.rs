//! The shortest spelling of a header says the same.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::gsm0342::headers_round_trip;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| headers_round_trip(&input));
});
