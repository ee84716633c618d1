//! A new file that takes the place of the output file only when it is complete.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::cli::{interrupt, terminal};
use crate::pipeline::RunError;

pub(in crate::cli) struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    replaced: Option<Metadata>,
}

pub(super) fn unwritable(path: &Path, error: &io::Error) -> RunError {
    RunError::system(format_args!("write {}", path.display()), error)
}

impl Draft {
    pub fn new(target: PathBuf) -> io::Result<Self> {
        // Opening it refuses a file that we may not write, which renaming would replace regardless.
        let replaced = match File::options().append(true).open(&target) {
            Ok(file) => Some(file.metadata()?),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        builder.prefix(".textpress-");
        let file = match replaced {
            // It stays private until it is given the old file's permissions.
            Some(_) => builder.tempfile_in(folder)?,
            None => builder.make_in(folder, |path| File::create_new(path))?,
        };
        interrupt::remove_on_interrupt(file.path());
        Ok(Self { file, target, replaced })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn replaces_a_file(&self) -> bool {
        self.replaced.is_some()
    }

    pub fn commit(self) -> Result<(), RunError> {
        let Self { file, target, replaced } = self;
        let mut losses = Vec::new();
        if let Some(old) = replaced {
            // A change of owner clears some permissions, so it comes first.
            losses = inherit(file.as_file(), &old);
            let permitted = file.as_file().set_permissions(old.permissions());
            permitted.map_err(|error| unwritable(&target, &error))?;
        }
        file.persist(&target).map_err(|error| unwritable(&target, &error.error))?;
        for loss in losses {
            terminal::warning(format_args!(
                "{} was replaced by a new file, {loss}",
                target.display()
            ));
        }
        Ok(())
    }
}

/// Gives the draft the old file's owner and group, and returns what it cannot take over.
#[cfg(unix)]
fn inherit(draft: &File, old: &Metadata) -> Vec<&'static str> {
    use std::os::unix::fs::{MetadataExt, fchown};

    // Either may be forbidden, and the result shows which.
    let _ = fchown(draft, None, Some(old.gid()));
    let _ = fchown(draft, Some(old.uid()), None);
    let owners = |file: &Metadata| (file.uid(), file.gid());
    let is_same_owner = draft.metadata().is_ok_and(|new| owners(&new) == owners(old));
    let losses = [
        (!is_same_owner, "which could not be given the old one's owner and group"),
        (old.nlink() > 1, "so its other hard links still have the old content"),
    ];
    losses.into_iter().filter_map(|(happens, loss)| happens.then_some(loss)).collect()
}

#[cfg(not(unix))]
fn inherit(_: &File, _: &Metadata) -> Vec<&'static str> {
    Vec::new()
}
