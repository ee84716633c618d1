//! With no reordering, any differences and flags are spelled as the twin does, and read back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::ldude::{Text, groups_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Text| {
    within_budget(|| groups_round_trip(&input));
});
