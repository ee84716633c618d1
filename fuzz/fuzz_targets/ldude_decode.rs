//! The decoder accepts just what the draft's procedure does, in pieces of any size.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::ldude::{Label, labels_are_judged_as_the_draft_says};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Label| {
    within_budget(|| labels_are_judged_as_the_draft_says(&input));
});
