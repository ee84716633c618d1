//! The bytes are the same however the text arrives and whichever kernel runs. They keep to the
//! size bound, and both we and the `charcode` crate read the text back from them.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::scsu::{Encoding, every_encoding_agrees_and_decodes};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Encoding| {
    within_budget(|| every_encoding_agrees_and_decodes(&input));
});
