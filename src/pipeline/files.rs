//! Reads a whole input, within a limit.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::RunError;

/// For a limit that no flag raises.
pub(crate) fn over_limit(name: impl Display, limit: u64) -> RunError {
    RunError::beyond_us(
        "input-limit",
        Some(limit),
        format!("{name} passes the limit of {limit} bytes"),
    )
}

pub(crate) fn too_large(name: impl Display, limit: u64) -> RunError {
    over_limit(name, limit).hint("raise it with --max-input")
}

/// Reads all of `source`, which is called `name`. More than `limit` bytes give `too_large`.
pub(crate) fn read_whole(
    source: impl Read,
    limit: u64,
    name: impl Display,
    too_large: impl FnOnce() -> RunError,
) -> Result<Vec<u8>, RunError> {
    let mut bytes = Vec::new();
    let read = source.take(limit.saturating_add(1)).read_to_end(&mut bytes);
    match read.map_err(|error| RunError::system(format_args!("read {name}"), &error))? as u64 {
        length if length > limit => Err(too_large()),
        _ => Ok(bytes),
    }
}

pub(crate) fn open_file(path: &Path) -> Result<File, RunError> {
    File::open(path)
        .map_err(|error| RunError::system(format_args!("read {}", path.display()), &error))
}

/// Reads a whole file whose `limit` no flag of a codec raises.
pub(crate) fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, RunError> {
    let name = path.display();
    read_whole(open_file(path)?, limit, &name, || over_limit(&name, limit))
}
