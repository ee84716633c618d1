//! Running the binary and other programs from a test.

// Each test crate uses its own part of this.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;

pub const TEXTPRESS: &str = env!("CARGO_BIN_EXE_textpress");

/// What a program did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    /// Runs a command that the caller has set up.
    pub fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        // The time-out only keeps a hang from stalling the whole run.
        let command = command.write_stdin(input.as_ref()).timeout(Duration::from_secs(600));
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { code: output.status.code(), stdout: output.stdout, stderr }
    }

    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert_eq!(self.code, Some(0), "{}\n{}", self.stderr, self.printed());
        self.stdout
    }

    /// As [`bytes`](Self::bytes), for text.
    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    /// Standard output, however the run ended.
    pub fn printed(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Asserts the exit code, and that standard error has each of the words.
    #[track_caller]
    pub fn fails(&self, code: i32, words: &[&str]) {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stderr, self.printed());
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in {:?}", self.stderr);
        }
    }
}

pub fn run(program: impl AsRef<OsStr>, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    Ran::of(Command::new(program).args(arguments).env_remove("CLICOLOR_FORCE"), input)
}

pub fn textpress(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    run(TEXTPRESS, arguments, input)
}

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path among the cases in `tests/data`, which were made for this project.
pub fn data(path: &str) -> PathBuf {
    checkout("tests/data").join(path)
}

/// The Universal Declaration of Human Rights in 24 languages, by language code (such as `rus`).
/// Only peer tests may use it, because `.ci/install` makes it.
pub fn udhr() -> BTreeMap<String, String> {
    let folder = checkout("target/tools/corpora/udhr");
    let files = fs::read_dir(&folder)
        .unwrap_or_else(|error| panic!("{}: {error}; run .ci/install", folder.display()));
    let text = |path: PathBuf| {
        let code = path.file_stem().unwrap().to_str().unwrap().to_owned();
        (code, fs::read_to_string(path).unwrap())
    };
    let texts: BTreeMap<_, _> = files.map(|file| text(file.unwrap().path())).collect();
    assert_eq!(texts.len(), 24, "{} is incomplete; run .ci/install", folder.display());
    texts
}

/// A path among other people's files, which no registry offers. Only peer tests may use it:
/// `let Some(path) = shared("...") else { return };`
///
/// Without the folder of those files, this lists the calling test as not run and returns `None`.
/// If the folder exists, or `TEXTPRESS_SHARED` names one, a missing file fails the test.
pub fn shared(path: &str) -> Option<PathBuf> {
    let named = std::env::var_os("TEXTPRESS_SHARED").map(PathBuf::from);
    let Some(root) = named.or(Some(checkout("../shared")).filter(|root| root.exists())) else {
        let thread = std::thread::current();
        let line = format!("not run: {} (needs ../shared/{path})\n", thread.name().unwrap());
        // The test runner would swallow what `eprintln!` prints.
        std::io::stderr().write_all(line.as_bytes()).unwrap();
        return None;
    };
    let path = root.join(path);
    assert!(path.exists(), "{} is missing; see docs/development.md", path.display());
    Some(path)
}

/// Runs each `$` line in the `console` blocks of a page, and compares what follows it, if
/// anything does. Returns how many there were.
pub fn run_examples(page: &str) -> usize {
    let text = fs::read_to_string(checkout(page)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let binaries = Path::new(TEXTPRESS).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    let blocks = text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let examples = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    let run = |example: &str| {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        let mut shell = Command::new("sh");
        let ran = Ran::of(
            shell
                .args(["-c", line])
                .env("PATH", &path)
                .env("NO_COLOR", "1")
                .current_dir(folder.path()),
            "",
        );
        let printed = if shown.is_empty() { ran.text() } else { ran.printed() };
        assert!(
            shown.is_empty() || printed.trim_end() == shown.trim_end(),
            "{page}: {line}\n{printed}"
        );
    };
    examples.map(run).count()
}

/// A text as people really save it: with marks, in UTF-16, with CRLF, without its last newline.
pub fn as_people_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let windows = marked.replace('\n', "\r\n");
    vec![
        ("UTF-8 mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("UTF-16LE with CRLF", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("no last newline", text.strip_suffix('\n').unwrap_or(text).into()),
    ]
}
