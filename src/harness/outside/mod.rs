//! Programs as subjects: one process for each case, or a long-lived child.

mod command;
mod long_lived;
pub(crate) mod process;
pub(crate) mod profile;
pub(crate) mod protocol;
mod template;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;
use wildmatch::WildMatch;

use self::profile::Profile;
use super::run::Subject;
use super::{Answer, Request, Suite};
use crate::catalog::{Codec, Direction, Options, Value};

pub(crate) struct Outside {
    profile: Profile,
    arguments: Vec<String>,
    idle: long_lived::Pool,
    /// Why each command that could not start did not. It is not tried again.
    unstartable: Mutex<BTreeMap<String, String>>,
}

/// Why a command did not start.
struct CannotStart(String);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Outside {
    /// `arguments` select this subject on the command line.
    pub fn new(profile: Profile, arguments: Vec<String>) -> Self {
        Self {
            profile,
            arguments,
            idle: long_lived::Pool::default(),
            unstartable: Mutex::default(),
        }
    }

    /// The patterns among its known failures that match no case of `suite`, nor a built-in one.
    pub fn unused_excuses(&self, suite: &Suite) -> Vec<String> {
        let is_in = |glob: &WildMatch, suite: &Suite| suite.ids().any(|id| glob.matches(id));
        let globs = self.profile.known_failures.iter().flat_map(|known| &known.cases);
        let unused = globs.filter(|glob| !is_in(glob, suite) && !is_in(glob, &Suite::built_in()));
        unused.map(ToString::to_string).collect()
    }

    fn attempt(&self, command: &str, run: impl FnOnce() -> Result<Answer, CannotStart>) -> Answer {
        if lock(&self.unstartable).contains_key(command) {
            return Answer::Unsupported;
        }
        run().unwrap_or_else(|CannotStart(why)| {
            lock(&self.unstartable).insert(command.to_owned(), why);
            Answer::Unsupported
        })
    }
}

impl Subject for Outside {
    fn name(&self) -> &str {
        &self.profile.name
    }

    fn ask(&self, request: &Request) -> Answer {
        let profile = &self.profile;
        let commands = profile.commands(request.codec);
        let own =
            commands.and_then(|commands| Some((commands, commands.template(request.direction)?)));
        match (own, &profile.serve) {
            (Some((commands, template)), _) if commands.accepts(template, request) => self
                .attempt(template.program(), || command::ask(profile, commands, template, request)),
            (None, Some(serve)) if commands.is_some() || profile.codecs.is_empty() => {
                self.attempt(serve.program(), || self.idle.ask(profile, serve, request))
            }
            _ => Answer::Unsupported,
        }
    }

    fn implied_options(&self, codec: &Codec, direction: Direction) -> Options {
        self.profile
            .commands(codec)
            .map(|commands| commands.implied_for(codec, direction))
            .unwrap_or_default()
    }

    fn known_failure(&self, id: &str) -> Option<&str> {
        let known = self
            .profile
            .known_failures
            .iter()
            .find(|known| known.cases.iter().any(|glob| glob.matches(id)));
        known.map(|known| known.reason.as_str())
    }

    fn troubles(&self) -> Vec<String> {
        lock(&self.unstartable)
            .iter()
            .map(|(command, why)| format!("cannot start {command}: {why}"))
            .collect()
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }
}

/// A folder for one case's files, made when it is first wanted and removed after the case.
#[derive(Default)]
struct Scratch(Option<TempDir>);

impl Scratch {
    fn folder(&mut self) -> Result<&Path, CannotStart> {
        let folder = match self.0.take() {
            Some(folder) => folder,
            None => TempDir::with_prefix(scratch_prefix()).map_err(no_scratch)?,
        };
        Ok(self.0.insert(folder).path())
    }

    fn write(&mut self, name: &str, content: &[u8]) -> Result<PathBuf, CannotStart> {
        let path = self.folder()?.join(name);
        std::fs::write(&path, content).map_err(no_scratch)?;
        Ok(path)
    }

    /// An option's value as a program gets it: a carried file is written out and named.
    fn value(&mut self, name: &str, value: &Value) -> Result<Option<String>, CannotStart> {
        Ok(match value {
            Value::On => None,
            Value::Text(text) => Some(text.clone()),
            Value::File(content) => Some(self.write(name, content)?.display().to_string()),
        })
    }
}

fn scratch_prefix() -> String {
    format!("textpress-{}-", std::process::id())
}

/// Ends every child and removes its files, for a process that is about to be ended itself.
pub(crate) fn abandon() {
    process::end_all();
    for entry in std::env::temp_dir().read_dir().into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(scratch_prefix().as_bytes()) {
            let _ = std::fs::remove_dir_all(entry.path());
        }
    }
}

fn no_scratch(error: std::io::Error) -> CannotStart {
    CannotStart(format!("its temporary files cannot be written: {error}"))
}
