//! The changes of group are the twin's, and the characters come back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Compression, groups_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Compression| {
    within_budget(|| groups_round_trip(&input));
});
