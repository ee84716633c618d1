//! The audit passes every machine that we build, and each finds what the search finds.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::yudit::{Conversion, built_machines_equal_the_search};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Conversion| {
    within_budget(|| built_machines_equal_the_search(&input));
});
