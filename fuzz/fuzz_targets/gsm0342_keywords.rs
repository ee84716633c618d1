//! The search finds what Table 18 does, and a match's bits expand to the text it replaced.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Compression, keywords_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Compression| {
    within_budget(|| keywords_round_trip(&input));
});
