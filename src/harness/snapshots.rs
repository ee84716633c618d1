//! Locks the trace of the cases that `snapshots/<family>/cases.txt` lists.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::Suite;
use super::report::{Palette, table};
use crate::catalog::{FAMILIES, Family};

const STEPS: usize = 400;

fn folder(family: &Family) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots").join(family.name)
}

fn listed(family: &Family) -> Vec<String> {
    let list = fs::read_to_string(folder(family).join("cases.txt")).expect(family.name);
    list.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(str::to_owned)
        .collect()
}

/// The whole id, since the last parts of two ids may be equal.
fn name(id: &str) -> String {
    id.replace('/', "__")
}

#[test]
fn traces_are_as_reviewed() {
    let suite = Suite::built_in();
    for (family, id) in
        FAMILIES.iter().flat_map(|family| listed(family).into_iter().map(move |id| (family, id)))
    {
        let case = suite
            .cases
            .iter()
            .find(|case| case.id == id)
            .unwrap_or_else(|| panic!("no case is called {id}"));
        let explanation = case.request.explain(STEPS);
        let mut lines = table::trace(&explanation.trace, Palette::Plain);
        assert!(!lines.is_empty(), "{id} has no trace");
        lines.extend(explanation.fault.map(|fault| format!("error: {fault}")));
        insta::with_settings!(
            { snapshot_path => folder(family), prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(name(&id), lines.join("\n")) }
        );
    }
}

#[test]
fn no_snapshot_is_orphaned() {
    let files =
        |family| listed(family).into_iter().map(move |id| folder(family).join(name(&id) + ".snap"));
    let wanted: BTreeSet<_> = FAMILIES.iter().flat_map(files).collect();
    let mut unvisited = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots")];
    while let Some(path) = unvisited.pop() {
        if path.is_dir() {
            unvisited.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "snap") {
            assert!(wanted.contains(&path), "{} is in no cases.txt", path.display());
        }
    }
}

#[test]
fn every_codec_has_a_snapshot() {
    for family in FAMILIES {
        let ids = listed(family);
        for codec in family.codecs {
            assert!(ids.iter().any(|id| id.split('/').next() == Some(codec.id)), "{}", codec.id);
        }
    }
}
