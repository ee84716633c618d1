//! What the expected values of the cases rest on.

use std::collections::HashSet;

use include_dir::{Dir, File, include_dir};

use crate::catalog::FAMILIES;
use crate::harness::Suite;
use crate::harness::vectors::{Case, Origin};

/// For each outside program, the ids of the built-in cases that the peer tests see it confirm.
static WITNESSES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/witnesses");

pub(super) const HEADINGS: [&str; 5] =
    ["family", "cases", "the document", "an outside program", "our reading alone"];

/// The strongest support that a case has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Document,
    Program,
    Reading,
}

/// The ids of the built-in cases that some outside program confirms.
pub(super) fn witnessed() -> HashSet<&'static str> {
    let lines = WITNESSES.files().filter_map(File::contents_utf8).flat_map(str::lines);
    lines.filter(|line| !line.starts_with('#')).collect()
}

/// A row under [`HEADINGS`] for each family that the suite has a case of, and one for the total.
pub(super) fn rows(suite: &Suite, witnessed: &HashSet<&str>) -> Vec<Vec<String>> {
    let evidence = |case: &Case| match case.origin {
        Origin::Spec => Evidence::Document,
        Origin::Peer => Evidence::Program,
        _ if witnessed.contains(case.id.as_str()) => Evidence::Program,
        Origin::Derived | Origin::Regression => Evidence::Reading,
    };
    let row = |family: Option<&str>| {
        let own = suite.cases.iter().filter(|case| family.is_none_or(|name| case.family() == name));
        let found: Vec<_> = own.map(|case| evidence(case)).collect();
        let counts = [Evidence::Document, Evidence::Program, Evidence::Reading]
            .map(|kind| found.iter().filter(|&&each| each == kind).count().to_string());
        let start = [family.unwrap_or("all").to_owned(), found.len().to_string()];
        (!found.is_empty()).then(|| [&start[..], &counts].concat())
    };
    FAMILIES.iter().map(|family| Some(family.name)).chain([None]).filter_map(row).collect()
}
