//! What every fuzz target shares: its first corpus, and a budget of memory.

mod budget;

use std::path::{Path, PathBuf};
use std::{env, fs};

pub use budget::within_budget;
use textpress::fuzzing;

/// Writes the target's seeds into the folder that `TEXTPRESS_SEEDS` names. Without that variable,
/// it fills the empty corpus that a first `cargo fuzz run` starts with.
pub fn seed(name: &str) {
    let usual = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name);
    let is_empty = usual.read_dir().is_ok_and(|mut files| files.next().is_none());
    let named = env::var_os("TEXTPRESS_SEEDS").map(PathBuf::from);
    let Some(corpus) = named.or(is_empty.then_some(usual)) else { return };
    let target = fuzzing::targets().find(|target| target.name == name).expect("a known target");
    for (number, seed) in target.seeds().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("a writable corpus");
    }
}
