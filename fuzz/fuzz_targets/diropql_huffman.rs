//! Both kinds of code lead back, by bits and by bytes. To decode, the first ten values are code
//! lengths, which must be accepted exactly when they make a complete code.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Stage, huffman_round_trips};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Stage| {
    within_budget(|| huffman_round_trips(&input));
});
