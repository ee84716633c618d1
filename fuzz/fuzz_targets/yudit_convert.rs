//! The output and any error are the twin's, when the input comes whole and again when the same
//! stream gets it in pieces.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::yudit::{Conversion, the_matcher_equals_its_twin};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Conversion| {
    within_budget(|| the_matcher_equals_its_twin(&input));
});
