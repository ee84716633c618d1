//! The output, the error and its place are all those of single steps, also when the output is
//! taken away as it comes.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Run, folding_changes_nothing};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Run| {
    within_budget(|| folding_changes_nothing(&input));
});
