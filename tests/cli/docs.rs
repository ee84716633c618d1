//! The examples in the manual. Those that need a peer are among the peer tests.

use crate::support::{checkout, run_examples, textpress};

#[test]
fn examples_print_what_the_pages_show() {
    for page in ["guide", "scsu", "ldude", "diropql", "gsm0342"] {
        assert!(run_examples(&format!("docs/{page}.md")) > 0, "{page}");
    }
    assert!(run_examples("README.md") > 0);
}

#[test]
fn the_table_of_limits_has_every_limit() {
    let table = std::fs::read_to_string(checkout("docs/limits.md")).unwrap();
    for command in ["check", "encode", "explain", "serve", "run"] {
        let help = textpress(&[command, "--help"], "").text();
        for flag in help.split_whitespace().filter(|word| word.starts_with("--max-")) {
            assert!(table.contains(&format!("`{flag}`")), "{flag}");
        }
    }
}
