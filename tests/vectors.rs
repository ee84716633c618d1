//! Runs every vector on the reference, each as a test of its own.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use textpress::harness::{Reference, Suite, Verdict};

/// datatest-stable makes one test of each file, and a vector file holds many cases. So each case
/// gets a file here, named after it and holding its id.
fn one_file_for_each_case() -> String {
    let suite = Suite::built_in();
    let mut hasher = DefaultHasher::new();
    suite.ids().for_each(|id| id.hash(&mut hasher));
    let root = format!("{}/cases-{:016x}", env!("CARGO_TARGET_TMPDIR"), hasher.finish());
    if !Path::new(&root).exists() {
        let draft = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        for id in suite.ids() {
            let path = draft.path().join(format!("{id}.case"));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, id).unwrap();
        }
        // Another process may have got there first.
        assert!(fs::rename(draft.path(), &root).is_ok() || Path::new(&root).exists());
    }
    root
}

fn vector(_: &Path, id: String) -> datatest_stable::Result<()> {
    let report = Suite::built_in().select([id])?.check(&Reference);
    assert_eq!(report.count(Verdict::Passed), 1, "\n{report}");
    Ok(())
}

datatest_stable::harness! {
    { test = vector, root = one_file_for_each_case(), pattern = r"\.case$" },
}
