//! Ties the properties in `textpress::fuzzing` to libFuzzer.

mod budget;

use std::fs;
use std::path::Path;

pub use libfuzzer_sys;
use textpress::fuzzing::{self, Target};

/// What one input may allocate: room for the small limits that the properties set, and then in
/// proportion to its size.
const BASE_BYTES: usize = 32 << 20;
const BYTES_PER_INPUT_BYTE: usize = 4 << 10;

/// Makes a binary the fuzz target of its own name.
#[macro_export]
macro_rules! target {
    () => {
        $crate::libfuzzer_sys::fuzz_target!(
            init: $crate::seed(env!("CARGO_BIN_NAME")),
            |data: &[u8]| $crate::run(env!("CARGO_BIN_NAME"), data)
        );
    };
}

fn find(name: &str) -> &'static Target {
    fuzzing::targets().find(|target| target.name == name).expect("a property of this name")
}

/// Writes the target's seeds, which come from the vectors, into its corpus.
pub fn seed(name: &str) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name);
    fs::create_dir_all(&corpus).expect("a writable corpus");
    for (number, seed) in (find(name).seeds)().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("a writable corpus");
    }
}

/// Checks the property on one input, within its budget of memory.
pub fn run(name: &str, data: &[u8]) {
    budget::within(BASE_BYTES + BYTES_PER_INPUT_BYTE * data.len(), || find(name).run(data));
}
