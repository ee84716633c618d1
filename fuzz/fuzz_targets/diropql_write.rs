//! The command, which writes a program in pieces, writes the same one as the library. It prints
//! the bytes whether cells clamp or wrap.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::diropql::{Printing, written_programs_print_their_bytes};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Printing| {
    within_budget(|| written_programs_print_their_bytes(&input));
});
