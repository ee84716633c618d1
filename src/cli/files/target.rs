//! What the path after `-o` leads to.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) enum Target {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that is already open. It is added to, and never replaced.
    Stream,
    /// An ordinary file at the end of any links. It need not exist.
    File(PathBuf),
}

/// Follows links one at a time. Resolving the path at once would fail on a link to a file that does
/// not exist yet, and would take `/dev/stderr` for the log that the shell has opened.
pub(super) fn follow(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MOST_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        if lists_open_files(&folder) {
            let is_ours = fs::canonicalize("/dev/fd").is_ok_and(|ours| ours == folder);
            return Ok(match path.file_name().and_then(|name| name.to_str()) {
                Some("1") if is_ours => Target::StandardOutput,
                Some("2") if is_ours => Target::StandardError,
                _ => Target::Stream,
            });
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&path)?),
            Ok(found) if !found.is_file() => return Ok(Target::Stream),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Ok(_) | Err(_) => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn lists_open_files(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}
