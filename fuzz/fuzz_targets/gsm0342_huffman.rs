//! Each code leads back to its symbol. After every update the tree has the sibling property, and
//! is the document's list.

#![no_main]

use libfuzzer_sys::fuzz_target;
use textpress::fuzzing::gsm0342::{Compression, the_tree_is_the_documents_list};
use textpress_fuzz::{seed, within_budget};

fuzz_target!(init: seed(env!("CARGO_BIN_NAME")), |input: Compression| {
    within_budget(|| the_tree_is_the_documents_list(&input));
});
