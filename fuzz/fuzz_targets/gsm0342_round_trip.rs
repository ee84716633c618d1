//! Only punctuation processing changes a message, and a trace changes nothing.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Compression, messages_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Compression| {
    within_budget(|| messages_round_trip(&input));
});
