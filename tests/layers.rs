//! Imports point one way, from the command line down to the codecs.

use std::fs;
use std::path::{Path, PathBuf};

/// Each layer may name those before it. `fuzzing` tests them all.
const LAYERS: [&str; 7] = ["codec", "input", "pipeline", "catalog", "harness", "cli", "fuzzing"];
const FAMILIES: [&str; 5] = ["scsu", "ldude", "yudit", "diropql", "gsm0342"];

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}

/// A file's code, without its comments or the unit tests at its end.
fn code(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = before_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// What the code of a layer names that it may not.
fn forbidden(layer: usize, code: &str) -> Vec<String> {
    let above = LAYERS[layer + 1..]
        .iter()
        .flat_map(|name| [format!("crate::{name}"), format!("super::{name}")]);
    let knows_no_format = ["input", "pipeline", "harness"].contains(&LAYERS[layer]);
    let formats = FAMILIES.iter().filter(|_| knows_no_format).map(|name| format!("{name}::"));
    // A group of imports from the root would hide a layer's name.
    let names = above.chain(formats).chain(["crate::{".to_owned()]);
    names.filter(|name| code.contains(name)).collect()
}

#[test]
fn no_import_runs_up_through_the_layers() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (layer, name) in LAYERS.iter().enumerate() {
        let mut files = sources(root.join(name));
        assert!(!files.is_empty(), "{name}");
        files.retain(|path| {
            !path.ends_with("tests.rs") && !path.to_string_lossy().contains("snapshots")
        });
        for path in files {
            assert_eq!(forbidden(layer, &code(&path)), [""; 0], "{}", path.display());
        }
    }
    let folders =
        fs::read_dir(root).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), LAYERS.len(), "a folder of src is no layer");
}

#[test]
fn an_import_that_runs_up_would_be_seen() {
    assert_eq!(forbidden(2, "use crate::catalog::find;"), ["crate::catalog"]);
    assert_eq!(forbidden(2, "use crate::codec::scsu::Decoder;"), ["scsu::"]);
    assert_eq!(forbidden(3, "use crate::codec::scsu::Decoder;"), [""; 0]);
}
