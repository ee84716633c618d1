//! Starting a command: the time that may take, and the usual reasons why it fails.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::CannotStart;
use super::profile::Profile;
use super::template::Template;

/// Why waiting for a child stopped.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stop {
    Ended(ExitStatus),
    TimedOut,
    Flooded,
    Interrupted,
}

/// How long one command takes to start.
#[derive(Default)]
pub(super) struct Clock {
    first_start: OnceLock<Instant>,
    /// How long its first answer took.
    first_answer: OnceLock<Duration>,
}

impl Clock {
    pub fn has_run(&self) -> bool {
        self.first_start.get().is_some()
    }

    pub fn has_answered(&self) -> bool {
        self.first_answer.get().is_some()
    }

    /// Waits for a new process's first answer. Until the command has ever answered, the allowance
    /// for starting runs from its first start, so that a command that hangs uses it up once. After
    /// that each start may take twice as long as the first did.
    pub fn time_start<T>(
        &self,
        profile: &Profile,
        wait: impl FnOnce(Instant) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let now = Instant::now();
        let first = *self.first_start.get_or_init(|| now);
        let started = match self.first_answer.get() {
            Some(&taken) => now + profile.start_timeout.min(2 * taken),
            None => now.max(first + profile.start_timeout),
        };
        wait(started + profile.timeout).inspect(|_| _ = self.first_answer.set(now.elapsed()))
    }
}

/// Refuses a script whose first line ends in CR LF. The system's own error would blame a program
/// that seems to exist.
pub(super) fn inspect(template: &Template, here: &Path) -> Result<(), CannotStart> {
    match first_line(&template.words_in(here)[0]) {
        Some(line) if line.starts_with("#!") && line.ends_with('\r') => Err(CannotStart(
            "its #! line ends in a carriage return; save the script with LF line ends".to_owned(),
        )),
        Some(line) if line.starts_with("\u{FEFF}#!") => Err(CannotStart(
            "a byte-order mark stands before its #! line; save the script without one".to_owned(),
        )),
        _ => Ok(()),
    }
}

pub(super) fn explain(program: &str, error: &io::Error) -> CannotStart {
    let advice = match (error.kind(), first_line(program)) {
        (ErrorKind::NotFound, Some(line)) if line.starts_with("#!") => {
            format!("; the file exists, but not the program that its line `{line}` names")
        }
        (ErrorKind::NotFound, None) if !program.contains('/') && Path::new(program).is_file() => {
            format!("; it is not on PATH, so write ./{program}")
        }
        (ErrorKind::PermissionDenied, Some(_)) => "; make it executable with chmod +x".to_owned(),
        _ => String::new(),
    };
    CannotStart(format!("{error}{advice}"))
}

pub(super) fn shell_advice(template: &Template) -> Option<String> {
    template.shell_syntax().map(|syntax| {
        format!("`{syntax}` in the command is plain text, since no shell runs it; to use one, write sh -c '...'")
    })
}

fn first_line(program: &str) -> Option<String> {
    let path = match program.contains('/') {
        true => PathBuf::from(program),
        false => std::env::split_paths(&std::env::var_os("PATH")?)
            .map(|folder| folder.join(program))
            .find(|path| path.is_file())?,
    };
    let mut start = Vec::new();
    path.is_file().then(|| std::fs::File::open(path)?.take(256).read_to_end(&mut start))?.ok()?;
    String::from_utf8_lossy(&start).split('\n').next().map(str::to_owned)
}
