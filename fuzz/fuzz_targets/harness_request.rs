//! With any codec, neither a trace nor the size of the reads changes the result, and a failure is
//! never the system's. Where encoders are judged by decoding, our own output decodes.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::harness::{Command, conversions_agree};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Command| {
    within_budget(|| conversions_agree(&input));
});
