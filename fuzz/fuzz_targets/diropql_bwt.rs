//! libsais, DC3 and a plain sort agree, and so does every way of inverting the transform.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Stage, bwt_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Stage| {
    within_budget(|| bwt_round_trips(&input));
});
