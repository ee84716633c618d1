//! A reordering equals its twin, keeps to its script, and in `ldude` leads back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::ldude::{Text, reorderings_equal_their_twins};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Text| {
    within_budget(|| reorderings_equal_their_twins(&input));
});
