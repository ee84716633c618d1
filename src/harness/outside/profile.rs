//! An `--impl` file: how to run one implementation, and what it is known to get wrong.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use wildmatch::WildMatch;

use super::template::Template;
use crate::catalog;
use crate::harness::Request;
use crate::harness::subject::KnownFailure;
use crate::harness::vectors::data::DataReader;
use crate::pipeline;
use crate::pipeline::{Codec, Direction, OptionKind, Options, RunError};

pub(super) const VERSION: u32 = 1;
const LARGEST_FILE: u64 = 16 << 20;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const DEFAULT_START_TIMEOUT: Duration = Duration::from_secs(20);
/// Longer time-outs are as good as none, and could overflow a clock.
const LONGEST_TIMEOUT: f64 = 1e8;
const DEFAULT_MAX_REPLY: u64 = 16 << 20;

#[derive(Debug)]
pub(crate) struct Profile {
    pub name: String,
    /// The text of its file, if it has one.
    pub source: Option<String>,
    /// The folder of the file, for `{here}`.
    pub here: PathBuf,
    pub timeout: Duration,
    /// The time that it may take to start, beyond `timeout`.
    pub start_timeout: Duration,
    /// The most bytes it may write for one case.
    pub max_reply: u64,
    pub reject_exit_codes: Vec<i32>,
    pub stderr: Stderr,
    pub serve: Option<Template>,
    pub codecs: BTreeMap<&'static str, Commands>,
    pub known_failures: Vec<KnownFailure>,
}

/// What it means when a command that exits 0 writes to standard error.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stderr {
    #[default]
    Ignore,
    Reject,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Commands {
    encode: Option<Template>,
    decode: Option<Template>,
    implied: Options,
    /// The program's own flags for our options. Without them `{options}` writes ours.
    pub flags: Option<BTreeMap<String, Template>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    name: String,
    timeout: Option<f64>,
    start_timeout: Option<f64>,
    max_reply: Option<u64>,
    reject_exit_codes: Option<Vec<i32>>,
    #[serde(default)]
    stderr: Stderr,
    serve: Option<Template>,
    #[serde(default)]
    codec: BTreeMap<String, CodecEntry>,
    #[serde(default)]
    known_failure: Vec<KnownEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CodecEntry {
    encode: Option<Template>,
    decode: Option<Template>,
    #[serde(default)]
    implied: toml::Table,
    flags: Option<BTreeMap<String, Template>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KnownEntry {
    cases: Vec<String>,
    reason: String,
}

pub(crate) fn timeout(seconds: f64) -> Result<Duration, String> {
    match seconds > 0.0 {
        true => Ok(Duration::from_secs_f64(seconds.min(LONGEST_TIMEOUT))),
        false => Err(format!("a time-out is a number of seconds above 0, not {seconds}")),
    }
}

impl Profile {
    fn named(name: String) -> Self {
        Self {
            name,
            source: None,
            here: PathBuf::from("."),
            timeout: DEFAULT_TIMEOUT,
            start_timeout: DEFAULT_START_TIMEOUT,
            max_reply: DEFAULT_MAX_REPLY,
            reject_exit_codes: vec![1],
            stderr: Stderr::Ignore,
            serve: None,
            codecs: BTreeMap::new(),
            known_failures: Vec::new(),
        }
    }

    /// `--encoder` and `--decoder`, which serve every codec.
    pub fn of_commands(encode: Option<&str>, decode: Option<&str>) -> Result<Self, RunError> {
        let template = |command: Option<&str>| {
            command
                .map(|text| Template::try_from(text.to_owned()))
                .transpose()
                .map_err(RunError::usage)
        };
        let commands = Commands {
            encode: template(encode)?,
            decode: template(decode)?,
            ..Commands::default()
        };
        let mut programs: Vec<_> =
            commands.encode.iter().chain(&commands.decode).map(Template::program).collect();
        programs.dedup();
        let codecs = catalog::codecs().map(|codec| (codec.id, commands.clone())).collect();
        Ok(Self { codecs, ..Self::named(programs.join(" and ")) })
    }

    /// `--server`.
    pub fn of_server(command: &str) -> Result<Self, RunError> {
        let serve = Template::try_from(command.to_owned()).map_err(RunError::usage)?;
        let name = serve.program().to_owned();
        Ok(Self { serve: Some(serve), ..Self::named(name) })
    }

    pub fn load(path: &Path) -> Result<Self, RunError> {
        let bytes = pipeline::read_file(path, LARGEST_FILE)?;
        let profile = Self::parse(&bytes)
            .map_err(|message| RunError::usage(message).within(path.display()))?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(Self { here: folder.map_or(profile.here.clone(), Path::to_owned), ..profile })
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let file: File = pipeline::parse_toml(bytes, VERSION).map_err(|error| error.message)?;
        if file.name.trim().is_empty() {
            return Err("`name` is empty".to_owned());
        }
        let mut profile = Self::named(file.name);
        profile.source = crate::input::text::document(bytes).ok();
        profile.timeout = file.timeout.map_or(Ok(profile.timeout), timeout)?;
        profile.start_timeout = file.start_timeout.map_or(Ok(profile.start_timeout), timeout)?;
        profile.max_reply = file.max_reply.unwrap_or(profile.max_reply);
        profile.reject_exit_codes = file.reject_exit_codes.unwrap_or(profile.reject_exit_codes);
        (profile.stderr, profile.serve) = (file.stderr, file.serve);
        for (id, entry) in file.codec {
            let codec = catalog::find(&id).map_err(|error| error.message)?;
            let commands =
                entry.check(codec).map_err(|message| format!("codec.{id}: {message}"))?;
            profile.codecs.insert(codec.id, commands);
        }
        let has_command =
            |commands: &Commands| commands.encode.is_some() || commands.decode.is_some();
        if profile.serve.is_none() && !profile.codecs.values().any(has_command) {
            return Err(
                "it names no command: give `serve`, or `encode` or `decode` under [codec.ID]"
                    .to_owned(),
            );
        }
        for KnownEntry { cases, reason } in file.known_failure {
            if reason.trim().is_empty() {
                return Err(format!("the known failure {cases:?} has an empty reason"));
            }
            let cases = cases.iter().map(|glob| WildMatch::new(glob)).collect();
            profile.known_failures.push(KnownFailure { cases, reason });
        }
        Ok(profile)
    }

    /// Every command that it has.
    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        let own = self
            .codecs
            .values()
            .flat_map(|commands| commands.encode.iter().chain(&commands.decode));
        own.chain(&self.serve)
    }

    pub fn commands(&self, codec: &Codec) -> Option<&Commands> {
        self.codecs.get(codec.id)
    }
}

impl CodecEntry {
    fn check(self, codec: &Codec) -> Result<Commands, String> {
        let no_files = |_: &str| Err(RunError::usage("an implied option cannot name a file"));
        let implied =
            DataReader::new(&no_files, self.implied.len() as u64 * 4096).options(&self.implied)?;
        let flagged = self.flags.iter().flatten().map(|(name, _)| name.as_str());
        let unknown = |name: &&str| !codec.all_options().any(|spec| spec.name == *name);
        if let Some(name) = implied.iter().map(|(name, _)| name).chain(flagged).find(unknown) {
            return Err(format!("{} has no option {name:?}", codec.id));
        }
        Ok(Commands { encode: self.encode, decode: self.decode, implied, flags: self.flags })
    }
}

impl Commands {
    pub fn template(&self, direction: Direction) -> Option<&Template> {
        match direction {
            Direction::Encode => self.encode.as_ref(),
            Direction::Decode => self.decode.as_ref(),
        }
    }

    pub fn implied_for(&self, codec: &Codec, direction: Direction) -> Options {
        let mut implied = self.implied.clone();
        implied.retain(|name| codec.option(name, direction).is_some());
        implied
    }

    /// Whether the option reaches the program without `{options}`.
    pub fn settles(&self, template: &Template, request: &Request, name: &str) -> bool {
        let has_value = request
            .codec
            .option(name, request.direction)
            .is_some_and(|spec| spec.kind != OptionKind::Switch);
        self.implied.get(name).is_some() || (has_value && template.mentions(name))
    }

    /// Whether the command can be told all of the request's options, and needs no other. The
    /// request must have the implied ones.
    pub fn accepts(&self, template: &Template, request: &Request) -> bool {
        let has_flag = |name| {
            template.mentions("options")
                && self.flags.as_ref().is_none_or(|flags| flags.contains_key(name))
        };
        request
            .options
            .iter()
            .all(|(name, _)| self.settles(template, request, name) || has_flag(name))
            && catalog::codecs()
                .flat_map(Codec::all_options)
                .all(|spec| request.options.has(spec) || !template.mentions(spec.name))
    }
}
