//! The arguments that say whom to test, shared by `check` and `diff`.

use std::num::NonZero;
use std::path::PathBuf;

use super::{codec_args, interrupt};
use crate::catalog::Fault;
use crate::harness::judge::Strictness;
use crate::harness::outside::Outside;
use crate::harness::outside::profile::{self, Profile};
use crate::harness::run::default_jobs;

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
    /// Seconds that one case may take [default: 10]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<f64>,
    /// The most bytes that a subject may write for one case [default: 16MiB]
    #[arg(long, value_name = "N", value_parser = codec_args::count)]
    max_reply: Option<u64>,
    /// How many cases run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Fail also where bad input is accepted and the document allows that
    #[arg(long)]
    strict: bool,
}

fn flag(name: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(Vec::new(), |value| vec![format!("--{name}"), value.to_string()])
}

impl Subjects {
    pub fn jobs(&self) -> NonZero<usize> {
        self.jobs.unwrap_or_else(default_jobs)
    }

    pub fn strictness(&self) -> Strictness {
        if self.strict { Strictness::Strict } else { Strictness::Usual }
    }

    /// Whether a command was named that is never told which codec a case is for.
    pub fn assumes_one_codec(&self) -> bool {
        self.encoder.iter().chain(&self.decoder).any(|command| !command.contains("{codec}"))
    }

    /// Every outside subject that was named.
    pub fn outside(&self) -> Result<Vec<Outside>, Fault> {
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
        let timeout = self.timeout.map(profile::timeout).transpose().map_err(Fault::usage)?;
        let strict = self.strict.then(|| "--strict".to_owned());
        let common = [
            flag("timeout", self.timeout),
            flag("max-reply", self.max_reply),
            strict.into_iter().collect(),
        ]
        .concat();
        interrupt::watch();
        let subject = |(mut profile, own): (Profile, Vec<String>)| {
            profile.timeout = timeout.unwrap_or(profile.timeout);
            profile.max_reply = self.max_reply.unwrap_or(profile.max_reply);
            Outside::new(profile, [own, common.clone()].concat())
        };
        Ok(named.into_iter().map(subject).collect())
    }
}
