//! Only what the encoder writes is accepted, white space apart.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Stage, base85_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Stage| {
    within_budget(|| base85_round_trips(&input));
});
