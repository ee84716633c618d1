//! Runs come back, and the limit on their length is exact.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Stage, rle_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Stage| {
    within_budget(|| rle_round_trips(&input));
});
