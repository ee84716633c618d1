//! Every kernel, the `Read` adapter and the `charcode` crate give what the twin gives, however the
//! stream arrives. Replacing bad input changes nothing before the first error.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::scsu::{Decoding, every_decoding_agrees};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Decoding| {
    within_budget(|| every_decoding_agrees(&input));
});
