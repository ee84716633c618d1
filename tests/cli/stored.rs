//! What users stored with the first release still opens. That release's binary wrote or checked every
//! file in tests/data/version-1, and they never change.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

use crate::assert_has;
use crate::support::{Ran, TEXTPRESS, data};

/// Runs in the folder of stored files, with textpress on PATH.
fn textpress(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let binaries = Path::new(TEXTPRESS).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    Ran::of(
        Command::new(TEXTPRESS).args(arguments).current_dir(data("version-1")).env("PATH", path),
        input,
    )
}

fn stored(name: &str) -> String {
    fs::read_to_string(data("version-1").join(name)).unwrap()
}

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_released_case_and_clause_keeps_its_id() {
    let export = textpress(&["vectors", "export"], "").json();
    let id = |entry: &Value| entry["id"].as_str().unwrap().to_owned();
    let cases = export["cases"].as_array().unwrap().iter().map(id);
    let clauses = export["families"].as_array().unwrap().iter().flat_map(|family| {
        let name = family["name"].as_str().unwrap();
        family["clauses"]
            .as_array()
            .unwrap()
            .iter()
            .map(move |clause| format!("{name} {}", id(clause)))
    });
    let present: BTreeSet<_> = cases.chain(clauses).collect();
    let released = stored("case-ids.txt") + &stored("clause-ids.txt");
    let lost: Vec<_> = released.lines().filter(|id| !present.contains(*id)).collect();
    assert!(lost.is_empty() && released.lines().count() == 2941 + 213, "{lost:?}");
}

#[test]
fn vector_clause_and_parameter_files_open_whole() {
    assert_has(&textpress(&["check", "--vectors", "vectors"], "").text(), &["6 passed, 0 failed"]);
    let shown = textpress(&["vectors", "show", "stored/output", "--vectors", "vectors"], "").text();
    assert_has(
        &shown,
        &["A rule of a user's own.", "A reading of a user's own.", "A note.", "ICU 72"],
    );
}

#[test]
fn an_impl_file_runs_each_of_its_commands() {
    for (filter, counts) in [
        ("scsu/basics/ascii", "0 passed, 0 failed, 0 lenient, 1 known"),
        ("scsu/lossy/cut-off", "1 passed"),
        ("scsu/encode/korean", "1 passed"),
        ("dude", "0 failed"),
        ("base85", "0 failed"),
    ] {
        assert_has(&textpress(&["check", filter, "--impl", "impl.toml"], "").text(), &[counts]);
    }
}

#[test]
fn the_protocol_gives_the_same_replies() {
    let replies = objects(&textpress(&["serve"], stored("requests.jsonl")).text());
    let released = objects(&stored("replies.jsonl"));
    assert_eq!(replies.len(), released.len());
    for (reply, released) in replies.iter().zip(&released) {
        for (field, value) in released.as_object().unwrap() {
            // The words of a rejection are for people, and may change.
            assert!(
                reply[field] == *value || (field == "rejected" && reply[field].is_string()),
                "{reply}"
            );
        }
    }
}

#[test]
fn what_each_codec_wrote_decodes_as_it_did() {
    let rows = objects(&stored("encoded.jsonl"));
    for row in &rows {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let options = row["options"].as_array().unwrap().iter().map(text);
        let words: Vec<_> =
            ["decode".into(), text(&row["codec"])].into_iter().chain(options).collect();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let digits = text(&row["encoded"]);
        let bytes: Vec<_> = (0..digits.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
            .collect();
        let plain: String =
            textpress(&words, bytes).bytes().iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(row["plain"], plain, "{row}");
    }
    assert_eq!(rows.iter().map(|row| row["codec"].as_str()).collect::<BTreeSet<_>>().len(), 22);
}

/// It fails to compile if one of them loses a trait that it had.
#[test]
fn the_public_types_of_the_harness_keep_their_auto_traits() {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use textpress::harness::{Report, Request, Suite};

    fn has_all<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_all::<(Request, Suite, Report)>();
}
