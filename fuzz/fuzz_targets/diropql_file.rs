//! A program's commands come back from its file. Any file, and any bytes as what a file's Base85
//! holds, are read alike by the tuned stages and by their twins.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{File, files_round_trip};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: File| {
    within_budget(|| files_round_trip(&input));
});
