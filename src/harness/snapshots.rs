//! Locks the trace and the output of the cases that `snapshots/<family>/cases.txt` lists, and of
//! the transforms that no case's trace shows: Yudit's compilers, and the folding of diropql loops.
//!
//! Tracing takes the slow twin of any tuned code, so the output is that of a second, untraced run.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::fs;
use std::path::{Path, PathBuf};

use super::Suite;
use super::report::{Palette, table};
use super::vectors::Manner;
use crate::catalog::FAMILIES;
use crate::codec::diropql::{Interpreter, language};
use crate::codec::show;
use crate::codec::trace::Trace;
use crate::codec::yudit::{Format, Settings, Syntax};
use crate::pipeline::Explanation;

/// How much of a trace and of an output a snapshot shows.
const STEPS: usize = 400;
const BYTES: usize = 512;

/// The id of each snapshot of Yudit's compilers and machine builder, and its source file.
const COMPILED: [(&str, &str); 6] = [
    ("compile/table", "byte.txt"),
    ("compile/kmap", "keys.kmap"),
    ("compile/kmap-parts", "parts.kmap"),
    ("compile/mys", "ahead.mys"),
    ("machine/prefixes", "keys.kmap"),
    ("machine/look-ahead", "ahead.mys"),
];

/// The id of each snapshot of loop folding, and its program.
const FOLDED: [(&str, &str); 2] = [
    ("folding/simple", "iiiii pdriiirillq ro prq lo pdq o"),
    ("folding/nested", "iii p r iiii p d r ii l q l d q rro p o d d q ii pdrpqlq o"),
];

fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn folder(family: &str) -> PathBuf {
    checkout("snapshots").join(family)
}

fn listed(family: &str) -> Vec<String> {
    let list = fs::read_to_string(folder(family).join("cases.txt")).expect(family);
    list.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(str::to_owned)
        .collect()
}

/// The whole id, since the last parts of two ids may be equal.
fn name(id: &str) -> String {
    id.replace('/', "__")
}

/// Text as a quoted string, and other bytes in hex. A long output is cut short, and its checksum
/// stands for the rest.
fn output_lines(output: &[u8]) -> Vec<String> {
    let mut checksum = flate2::Crc::new();
    checksum.update(output);
    let heading = format!("output: {} bytes, CRC-32 {:08X}", output.len(), checksum.sum());
    let is_plain = |text: &&str| !text.contains(|c: char| c.is_control() && !c.is_whitespace());
    let body: Vec<_> = match str::from_utf8(output).ok().filter(is_plain) {
        Some(text) => vec![format!("{:?}", &text[..text.floor_char_boundary(BYTES)])],
        None => output[..output.len().min(BYTES)].chunks(32).map(show::hex).collect(),
    };
    [vec![heading], body].concat()
}

/// `traced` is the result of the run that made the trace, and `untraced` that of the tuned code.
fn lock<T: Display + Debug + PartialEq>(
    family: &str,
    id: &str,
    trace: &Trace,
    [traced, untraced]: [Result<Vec<u8>, T>; 2],
) {
    assert_eq!(traced, untraced, "{id}: tracing changes the result");
    let mut lines = table::trace(trace, Palette::Plain);
    assert!(!lines.is_empty(), "{id} has no trace");
    lines.push(String::new());
    lines.extend(
        untraced.map_or_else(|error| vec![format!("error: {error}")], |o| output_lines(&o)),
    );
    insta::with_settings!(
        { snapshot_path => folder(family), prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(name(id), lines.join("\n")) }
    );
}

#[test]
fn cases_are_as_reviewed() {
    let suite = Suite::built_in();
    for family in FAMILIES {
        for id in listed(family.name) {
            let case = suite.cases.iter().find(|case| case.id == id);
            let case = case.unwrap_or_else(|| panic!("no case is called {id}"));
            // A long case is there for its output, and its trace only repeats itself.
            let (request, steps) = match &case.manner {
                Manner::Stretched(stretch) => (case.stretched(stretch).request, 10),
                _ => (case.request.clone(), STEPS),
            };
            let Explanation { trace, output, error, .. } = request.explain(steps);
            lock(family.name, &id, &trace, [error.map_or(Ok(output), Err), request.convert()]);
        }
    }
}

#[test]
fn compiled_maps_are_as_reviewed() {
    let settings = Settings::default();
    for (id, file) in COMPILED {
        let source = fs::read(checkout("tests/data/yudit").join(file)).unwrap();
        let (syntax, mut trace) = (Syntax::detect(&source), Trace::with_limit(STEPS));
        let format = if matches!(syntax, Syntax::Table(_)) { Format::Umap } else { Format::NtoN };
        let mut traced =
            settings.compile_observed(&source, syntax, format, &mut trace).unwrap().map;
        let mut untraced = settings.compile(&source, syntax, format).unwrap().map;
        if id.starts_with("machine/") {
            trace = Trace::with_limit(STEPS);
            traced.build_machines_observed(&settings, &mut trace).unwrap();
            untraced.build_machines(&settings).unwrap();
        }
        lock("yudit", id, &trace, [traced.write(), untraced.write()]);
    }
}

#[test]
fn folded_loops_are_as_reviewed() {
    for (id, program) in FOLDED {
        let mut trace = Trace::with_limit(STEPS);
        language::report_folding(program.as_bytes(), &mut trace);
        let results = [Some(Trace::with_limit(0)), None].map(|mut watcher| {
            let mut output = Vec::new();
            Interpreter::new().run_observed(program, &mut output, &mut watcher).map(|()| output)
        });
        lock("diropql", id, &trace, results);
    }
}

#[test]
fn no_snapshot_is_orphaned() {
    let file = |family: &str, id: &str| folder(family).join(name(id) + ".snap");
    let mut wanted = BTreeSet::from(COMPILED.map(|(id, _)| file("yudit", id)));
    wanted.extend(FOLDED.map(|(id, _)| file("diropql", id)));
    for family in FAMILIES {
        wanted.extend(listed(family.name).iter().map(|id| file(family.name, id)));
    }
    let mut unvisited = vec![checkout("snapshots")];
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
        let ids = listed(family.name);
        for codec in family.codecs {
            assert!(ids.iter().any(|id| id.split('/').next() == Some(codec.id)), "{}", codec.id);
        }
    }
}
