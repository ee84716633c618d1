//! Finds vector files, in the binary or on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, DirEntry, include_dir};

use super::data::{DataReader, MOST_BYTES};
use super::{ClauseBook, VERSION, file};
use crate::catalog;
use crate::harness::Suite;
use crate::pipeline;
use crate::pipeline::RunError;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/vectors");

const CLAUSES: &str = "clauses.toml";
/// A folder of this name holds what cases carry, which may be TOML too.
const CARRIED: &str = "files";

type Read<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>, RunError>;

pub(crate) fn built_in() -> Result<Suite, RunError> {
    load(built_in_paths(&BUILT_IN), &read_built_in)
}

pub(crate) fn built_in_books() -> Result<Vec<Arc<ClauseBook>>, RunError> {
    let mut paths = built_in_paths(&BUILT_IN);
    paths.retain(|path| path.ends_with(CLAUSES));
    Ok(load(paths, &read_built_in)?.books)
}

fn built_in_paths(folder: &Dir<'_>) -> Vec<PathBuf> {
    let paths = |entry: &DirEntry<'_>| match entry {
        DirEntry::Dir(folder) if !folder.path().ends_with(CARRIED) => built_in_paths(folder),
        DirEntry::File(file) if is_toml(file.path()) => vec![file.path().to_owned()],
        _ => Vec::new(),
    };
    folder.entries().iter().flat_map(paths).collect()
}

fn read_built_in(path: &Path) -> Result<Vec<u8>, RunError> {
    let file = BUILT_IN.get_file(path).map(|file| file.contents().to_vec());
    file.ok_or_else(|| RunError::usage(format_args!("{} is not built in", path.display())))
}

pub(crate) fn on_disk(root: &Path) -> Result<Suite, RunError> {
    let mut paths = Vec::new();
    if root.is_dir() {
        walk(root, &mut paths)?;
    } else {
        paths.push(root.to_owned());
    }
    let suite = load(paths, &|path| pipeline::read_file(path, MOST_BYTES))?;
    if suite.cases.is_empty() {
        return Err(RunError::usage(format_args!("{} holds no case", root.display())));
    }
    Ok(suite)
}

/// Links to folders are not followed, since they can form a loop.
fn walk(folder: &Path, paths: &mut Vec<PathBuf>) -> Result<(), RunError> {
    let unreadable = |error| RunError::system(format_args!("read {}", folder.display()), &error);
    for entry in folder.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name(), entry.path());
        if name == CARRIED || name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type().map_err(unreadable)?.is_dir() {
            walk(&path, paths)?;
        } else if is_toml(&path) {
            paths.push(path);
        }
    }
    Ok(())
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn load(mut paths: Vec<PathBuf>, read: Read<'_>) -> Result<Suite, RunError> {
    paths.sort();
    let mut suite = Suite::default();
    for path in &paths {
        let (name, bytes) = (path.display().to_string(), read(path)?);
        if path.ends_with(CLAUSES) {
            let book = pipeline::parse_toml(&bytes, VERSION).map_err(|error| error.within(name))?;
            suite.books.push(Arc::new(book));
        } else {
            let beside = |name: &str| read(&path.with_file_name(name));
            let cases = file::read(&name, &bytes, &mut DataReader::new(&beside, MOST_BYTES))?;
            suite.cases.extend(cases);
        }
    }
    let place = |codec: &str| catalog::codecs().position(|known| known.id == codec);
    suite.cases.sort_by_cached_key(|case| place(case.request.codec.id));
    Ok(suite)
}
