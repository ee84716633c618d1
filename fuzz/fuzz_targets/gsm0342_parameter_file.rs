//! Whatever file is accepted, its modes can be used without loss.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::Data;
use textpress::fuzzing::gsm0342::accepted_files_lose_nothing;
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Data| {
    within_budget(|| accepted_files_lose_nothing(&input));
});
