//! The command line, as its users meet it. Subjects are small POSIX shell scripts.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod between_calls;
mod check;
mod diff;
mod docs;
mod input;
mod limits;
mod output;
mod stored;
mod subjects;
mod vectors;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

/// A folder of one test's own.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        fs::create_dir_all(PathBuf::from(&path).parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }
}

/// The reference's own command, for use as a subject.
fn reference(arguments: &str) -> String {
    format!("'{}' {arguments}", support::TEXTPRESS)
}

/// Runs `check` with a JSON report, and gives its exit code and each verdict in order.
fn verdicts(arguments: &[&str]) -> (i32, Vec<String>) {
    let ran = support::textpress(&[&["check", "--format", "json"], arguments].concat(), "");
    let report = ran.json();
    let verdicts = report["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["verdict"].as_str().unwrap().to_owned());
    (ran.code.unwrap(), verdicts.collect())
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
