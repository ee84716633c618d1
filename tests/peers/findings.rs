//! What the harness must find, and must not, in SCSU implementations that others wrote.

#[path = "../../examples/charcode.rs"]
mod charcode_adapter;

use std::sync::Once;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Ran, checkout, run, textpress};

/// Runs `check` or `diff` on a subject in examples/, with a JSON report.
fn examine(arguments: &[&str], subject: &str) -> Ran {
    static COMPILED: Once = Once::new();
    COMPILED.call_once(|| {
        // The command that each file gives for compiling its adapter.
        for file in ["icu4j-charset", "go-scsu"] {
            let text = std::fs::read_to_string(checkout(&format!("examples/{file}.toml"))).unwrap();
            let command = text.lines().find_map(|line| line.strip_prefix("#   ")).unwrap();
            run(
                "sh",
                &["-c", &format!("cd \"$0\" && {command}"), checkout("").to_str().unwrap()],
                "",
            )
            .text();
        }
    });
    let file = checkout(&format!("examples/{subject}.toml"));
    textpress(&[arguments, &["--format", "json", "--impl", file.to_str().unwrap()]].concat(), "")
}

fn failures(ran: &Ran) -> Vec<Value> {
    assert_eq!(ran.code, Some(1), "{}", ran.stderr);
    let report = ran.json();
    report["subjects"][0]["causes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cause| cause["failure"].clone())
        .collect()
}

/// How many characters the input of an encoder has.
fn characters(failure: &Value) -> usize {
    // Each has one byte that does not continue another.
    failure["input"]
        .as_str()
        .unwrap()
        .bytes()
        .step_by(2)
        .filter(|digit| !b"89ab".contains(digit))
        .count()
}

#[test]
fn charcode_and_uconv_pass() {
    charcode_adapter::main().unwrap();
    for command in ["check", "diff"] {
        examine(&[command, "scsu"], "uconv").text();
    }
}

#[test]
fn pypi_scsu_has_one_fault_which_is_in_udx() {
    let diff = |seed| vec!["diff", "scsu", "--seed", seed];
    for arguments in ["1", "2", "3", "4", "5"].map(diff).into_iter().chain([vec!["check", "scsu"]])
    {
        // It is too slow for the longest inputs, which only makes it lenient, so little is spent on them.
        let arguments = [&arguments[..], &["--timeout", "3"]].concat();
        let [failure] = &failures(&examine(&arguments, "pypi-scsu"))[..] else {
            panic!("{arguments:?}")
        };
        assert_eq!(failure["clauses"][0], "udx", "{arguments:?}");
        assert!(characters(failure) <= 5, "{failure}");
    }
}

#[test]
fn icu4j_compress_drops_the_last_of_three_characters() {
    for seed in ["1", "2", "3", "4", "5"] {
        let failures = failures(&examine(&["diff", "scsu", "--seed", seed], "icu4j-compressor"));
        let is_truncation =
            |failure: &Value| failure["direction"] == "encode" && characters(failure) == 3;
        assert!(failures.iter().any(is_truncation), "seed {seed}: {failures:#?}");
    }
}

#[test]
fn icu4j_decompress_misreads_a_quoted_unit_that_comes_in_pieces() {
    let folder = TempDir::new().unwrap();
    let case = "version = 1\n[[case]]\nid = 'squ'\ncodec = 'scsu'\ndirection = 'decode'\n\
                origin = 'derived'\ninput = { hex = '0E 4E 2D' }\noutput = '中'";
    std::fs::write(folder.path().join("squ.toml"), case).unwrap();
    let ran = examine(&["check", "--vectors", folder.path().to_str().unwrap()], "icu4j-compressor");
    let failure = &ran.json()["cases"][0]["failure"];
    assert_eq!((&failure["input"], &failure["pieces"]), (&"0e4e2d".into(), &1.into()));
    assert!(
        failures(&examine(&["check", "scsu"], "icu4j-compressor"))
            .iter()
            .any(|failure| failure["pieces"] == 1)
    );
}

#[test]
fn icu4j_charset_loses_a_byte_in_a_small_buffer() {
    for command in ["check", "diff"] {
        let failures = failures(&examine(&[command, "scsu"], "icu4j-charset"));
        assert!(failures.iter().any(|failure| failure["buffer"].is_u64()), "{failures:#?}");
    }
}

#[test]
fn go_scsu_has_one_fault_which_is_in_surrogates() {
    for command in ["check", "diff"] {
        let [failure] = &failures(&examine(&[command, "scsu"], "go-scsu"))[..] else {
            panic!("{command}")
        };
        assert_eq!(failure["clauses"][0], "surrogates");
    }
}
