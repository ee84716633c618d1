//! How a file arrives does not change what it converts to.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::harness::{Framed, arrival_changes_nothing};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Framed| {
    within_budget(|| arrival_changes_nothing(&input));
});
