//! Nothing is lost but separators, letter case and terminators at the end.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Compression, punctuation_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Compression| {
    within_budget(|| punctuation_round_trips(&input));
});
