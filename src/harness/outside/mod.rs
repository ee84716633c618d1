//! Programs as subjects: one process for each case, or a long-lived child.

mod command;
pub(crate) mod known;
mod launch;
mod long_lived;
pub(crate) mod process;
pub(crate) mod profile;
pub(crate) mod protocol;
mod template;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::TempDir;
use wildmatch::WildMatch;

use self::launch::Clock;
use self::profile::{Commands, Profile};
use self::template::Template;
use super::subject::{KnownFailure, Lifetime, Line, Subject};
use super::{Answer, Delivery, Request, Suite};
use crate::pipeline::{Codec, Direction, Options, Value};

pub(crate) struct Outside {
    pub profile: Profile,
    arguments: Vec<String>,
    server: long_lived::Server,
    /// One for each command, by its text.
    starts: BTreeMap<String, Start>,
}

/// How the starting of one command has gone.
#[derive(Default)]
struct Start {
    clock: Clock,
    /// Why it cannot start. It is not tried again.
    failure: OnceLock<String>,
}

/// Why a command did not start.
struct CannotStart(String);

/// What answers a request.
enum Route<'a> {
    Command(&'a Commands, &'a Template),
    Server(&'a Template),
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Outside {
    /// `arguments` select this subject on the command line.
    pub fn new(profile: Profile, arguments: Vec<String>) -> Self {
        let starts = profile
            .templates()
            .map(|template| (template.text().to_owned(), Start::default()))
            .collect();
        Self { profile, arguments, server: long_lived::Server::default(), starts }
    }

    /// The patterns among its known failures that match no case of `suite`, nor a built-in one.
    pub fn unused_excuses(&self, suite: &Suite) -> Vec<String> {
        let is_in = |glob: &WildMatch, suite: &Suite| suite.ids().any(|id| glob.matches(id));
        let globs = self.profile.known_failures.iter().flat_map(|known| &known.cases);
        let unused = globs.filter(|glob| !is_in(glob, suite) && !is_in(glob, Suite::shipped()));
        unused.map(ToString::to_string).collect()
    }

    fn route(&self, request: &Request) -> Option<Route<'_>> {
        let profile = &self.profile;
        let commands = profile.commands(request.codec);
        let own =
            commands.and_then(|commands| Some((commands, commands.template(request.direction)?)));
        match (own, &profile.serve) {
            (Some((commands, template)), _) => Some(Route::Command(commands, template)),
            (None, Some(serve)) if commands.is_some() || profile.codecs.is_empty() => {
                Some(Route::Server(serve))
            }
            _ => None,
        }
    }

    /// The request as the subject will treat it.
    fn with_implied<'a>(&self, request: &'a Request) -> Cow<'a, Request> {
        let implied = self.implied_options(request.codec, request.direction);
        match implied.iter().all(|(name, value)| request.options.get(name) == Some(value)) {
            true => Cow::Borrowed(request),
            false => Cow::Owned(Request {
                options: request.options.clone().overlaid(&implied),
                ..request.clone()
            }),
        }
    }

    fn attempt(
        &self,
        template: &Template,
        run: impl FnOnce(&Clock) -> Result<Answer, CannotStart>,
    ) -> Answer {
        let start = &self.starts[template.text()];
        if start.failure.get().is_some() {
            return Answer::Unsupported;
        }
        let sound = if start.clock.has_run() {
            Ok(())
        } else {
            launch::inspect(template, &self.profile.here)
        };
        sound.and_then(|()| run(&start.clock)).unwrap_or_else(|CannotStart(why)| {
            let advice = launch::shell_advice(template).map(|advice| format!("; {advice}"));
            start.failure.get_or_init(|| {
                format!("cannot start {}: {why}{}", template.program(), advice.unwrap_or_default())
            });
            Answer::Unsupported
        })
    }
}

impl Subject for Outside {
    fn name(&self) -> &str {
        &self.profile.name
    }

    fn open(&self) -> Box<dyn Line + '_> {
        Box::new(OutsideLine { subject: self, child: None })
    }

    fn lifetime(&self, request: &Request) -> Lifetime {
        match self.route(request) {
            Some(Route::Server(_)) => Lifetime::Line,
            _ => Lifetime::Request,
        }
    }

    fn could_take(&self, request: &Request) -> bool {
        match self.route(request) {
            Some(Route::Command(commands, template)) => {
                commands.accepts(template, &self.with_implied(request))
            }
            route => route.is_some(),
        }
    }

    fn implied_options(&self, codec: &Codec, direction: Direction) -> Options {
        self.profile
            .commands(codec)
            .map(|commands| commands.implied_for(codec, direction))
            .unwrap_or_default()
    }

    fn known_failures(&self) -> &[KnownFailure] {
        &self.profile.known_failures
    }

    fn max_reply(&self) -> u64 {
        self.profile.max_reply
    }

    fn troubles(&self) -> Vec<String> {
        let troubles: BTreeSet<_> =
            self.starts.values().filter_map(|start| start.failure.get().cloned()).collect();
        troubles.into_iter().collect()
    }

    fn doubts(&self) -> Vec<String> {
        let doubts: BTreeSet<_> =
            self.profile.templates().filter_map(launch::shell_advice).collect();
        doubts.into_iter().collect()
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }
}

struct OutsideLine<'a> {
    subject: &'a Outside,
    child: Option<long_lived::Child>,
}

impl Line for OutsideLine<'_> {
    fn ask(&mut self, request: &Request, delivery: Option<&Delivery>) -> Answer {
        let subject = self.subject;
        let (profile, treated) = (&subject.profile, subject.with_implied(request));
        // An implied option stands in the way only of a case whose result it changes.
        let is_fair =
            || matches!(treated, Cow::Borrowed(_)) || request.is_unchanged_by(&treated.options);
        match subject.route(request).filter(|_| subject.could_take(request) && is_fair()) {
            Some(Route::Command(commands, template)) => {
                let piece_size = match delivery {
                    None => None,
                    Some(Delivery::Pieces(size)) if !template.mentions("input") => Some(*size),
                    Some(_) => return Answer::Unsupported,
                };
                subject.attempt(template, |clock| {
                    command::ask(profile, commands, template, &treated, piece_size, clock)
                })
            }
            Some(Route::Server(serve))
                if delivery.is_none_or(|way| subject.server.is_able(way)) =>
            {
                subject.attempt(serve, |clock| {
                    let call = long_lived::Call { profile, serve, clock };
                    subject.server.ask(&mut self.child, call, request, delivery)
                })
            }
            _ => Answer::Unsupported,
        }
    }

    fn remembered(&self) -> usize {
        self.child.as_ref().map_or(0, long_lived::Child::answered)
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
