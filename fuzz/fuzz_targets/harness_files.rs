//! No reader panics, and what each accepts is sound.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::harness::{Document, what_is_read_can_be_written};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Document| {
    within_budget(|| what_is_read_can_be_written(&input));
});
