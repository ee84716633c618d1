//! The arguments that name the implementations to test, shared by `check` and `diff`.

use std::num::NonZero;
use std::path::PathBuf;

use super::{Status, codec_args, interrupt, terminal};
use crate::harness::Report;
use crate::harness::exam::{Reach, Settings};
use crate::harness::judge::Strictness;
use crate::harness::outside::Outside;
use crate::harness::outside::profile::{self, Profile};
use crate::harness::parallel::default_jobs;
use crate::pipeline::RunError;

#[derive(clap::Args)]
#[command(next_help_heading = "Subject")]
pub(super) struct Subjects {
    /// A command that encodes standard input to standard output, and exits 1 to reject it
    #[arg(long, value_name = "CMD")]
    encoder: Option<String>,
    /// A command that decodes in the same way
    #[arg(long, value_name = "CMD")]
    decoder: Option<String>,
    /// A command that speaks the long-lived protocol
    #[arg(long, value_name = "CMD")]
    server: Option<String>,
    /// A TOML file that describes an implementation; may be repeated
    #[arg(long = "impl", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Seconds that one case may take, or `none` [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<f64>,
    /// Seconds more that a subject may take to start, or `none` [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    start_timeout: Option<f64>,
    /// The most bytes that a subject may write for one case [default: 16MiB]
    #[arg(long, value_name = "N", value_parser = codec_args::limit)]
    max_reply: Option<u64>,
    /// How many cases run at once, up to 8 for each core [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Fail also what the document allows but does not recommend, such as accepting bad input
    #[arg(long)]
    strict: bool,
    /// Also give a stage the inputs that no real file holds
    #[arg(long)]
    wide: bool,
}

fn seconds(text: &str) -> Result<f64, String> {
    match text.trim() {
        none if none.eq_ignore_ascii_case("none") => Ok(f64::INFINITY),
        number => number.parse().map_err(|_| "expected a number of seconds, or `none`".to_owned()),
    }
}

fn flag(name: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(Vec::new(), |value| vec![format!("--{name}"), value.to_string()])
}

impl Subjects {
    pub fn settings(&self) -> Settings {
        Settings {
            strictness: if self.strict { Strictness::Strict } else { Strictness::Usual },
            reach: if self.wide { Reach::Wide } else { Reach::Real },
            jobs: self.jobs.unwrap_or_else(default_jobs),
        }
    }

    /// Whether a command was named that is never told which codec a case is for.
    pub fn assumes_one_codec(&self) -> bool {
        self.encoder.iter().chain(&self.decoder).any(|command| !command.contains("{codec}"))
    }

    /// Every outside subject that was named.
    pub fn outside(&self) -> Result<Vec<Outside>, RunError> {
        let mut named = Vec::new();
        let (encoder, decoder) = (self.encoder.as_deref(), self.decoder.as_deref());
        if encoder.or(decoder).is_some() {
            named.push((
                Profile::of_commands(encoder, decoder)?,
                [flag("encoder", encoder), flag("decoder", decoder)].concat(),
            ));
        }
        if let Some(server) = &self.server {
            named.push((Profile::of_server(server)?, flag("server", Some(server))));
        }
        for file in &self.files {
            named.push((Profile::load(file)?, flag("impl", Some(file.display()))));
        }
        let duration = |seconds: Option<f64>| {
            seconds.map(profile::timeout).transpose().map_err(RunError::usage)
        };
        let (timeout, start_timeout) = (duration(self.timeout)?, duration(self.start_timeout)?);
        let switches = [("--strict", self.strict), ("--wide", self.wide)];
        let common = [
            flag("timeout", self.timeout),
            flag("max-reply", self.max_reply),
            flag("start-timeout", self.start_timeout),
            switches.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| name.to_string()).collect(),
        ]
        .concat();
        interrupt::watch();
        let subject = |(mut profile, own): (Profile, Vec<String>)| {
            profile.timeout = timeout.unwrap_or(profile.timeout);
            profile.start_timeout = start_timeout.unwrap_or(profile.start_timeout);
            profile.max_reply = self.max_reply.unwrap_or(profile.max_reply);
            Outside::new(profile, [own, common.clone()].concat())
        };
        Ok(named.into_iter().map(subject).collect())
    }
}

/// Prints why a run could not be made, if it could not, and gives its exit status.
pub(super) fn status(report: &Report, nothing_ran: impl FnOnce() -> Vec<String>) -> Status {
    let mut troubles: Vec<_> =
        report.columns.iter().flat_map(|column| column.troubles.clone()).collect();
    if troubles.is_empty() {
        troubles = nothing_ran();
    }
    troubles.iter().for_each(terminal::error);
    match (troubles.is_empty(), report.passed()) {
        (false, _) => Status::Trouble,
        (true, false) => Status::Failure,
        (true, true) => Status::Success,
    }
}
