//! Any index, code lengths and bits come back, and only what the writer writes is read.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Stage, container_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Stage| {
    within_budget(|| container_round_trips(&input));
});
