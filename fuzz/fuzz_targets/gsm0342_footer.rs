//! Any number of bits comes back, from the fewest octets that hold them and a count.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::gsm0342::bits_round_trip;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| bits_round_trip(&input));
});
