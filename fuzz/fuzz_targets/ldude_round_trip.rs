//! A text comes back as `Variant::round_trip` says it will, however the label's case is changed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::ldude::{Text, texts_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Text| {
    within_budget(|| texts_round_trip(&input));
});
