//! The text gives a sound map, or an error that points into it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::yudit::{Source, sources_compile_or_say_where_not};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Source| {
    within_budget(|| sources_compile_or_say_where_not(&input));
});
