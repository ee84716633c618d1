//! Runs a subject's command as a new process for each case.

use std::path::Path;

use super::launch::Clock;
use super::launch::Stop;
use super::process::Process;
use super::profile::{Commands, Profile, Stderr};
use super::template::{Template, fill};
use super::{CannotStart, Scratch};
use crate::harness::{Answer, Rejection, Request};
use crate::pipeline;

const OUTPUT: &str = "output";

pub(super) fn ask(
    profile: &Profile,
    commands: &Commands,
    template: &Template,
    request: &Request,
    piece_size: Option<usize>,
    clock: &Clock,
) -> Result<Answer, CannotStart> {
    let mut scratch = Scratch::default();
    let words = expand(commands, template, request, &profile.here, &mut scratch)?;
    let mut process = Process::start(&words, profile.max_reply)?;
    process.send(request.input.clone(), piece_size);
    let status = match clock.time_start(profile, |deadline| process.run_to_end(deadline)) {
        Ok(status) => status,
        Err(Stop::Interrupted) => return Ok(Answer::Unsupported),
        Err(stop) => return Ok(Answer::Crashed(process.explain(stop, profile))),
    };
    let complained = profile.stderr == Stderr::Reject && !process.complaint().is_empty();
    Ok(match status.code() {
        Some(code) if profile.reject_exit_codes.contains(&code) || (code == 0 && complained) => {
            Answer::Rejected(Rejection::new(process.complaint()))
        }
        Some(0) if template.mentions(OUTPUT) => {
            match pipeline::read_file(&scratch.folder()?.join(OUTPUT), profile.max_reply) {
                Ok(output) => Answer::Output(output),
                Err(error) => Answer::Crashed(format!("it left no usable output file: {error}")),
            }
        }
        Some(0) => Answer::Output(process.take_output()),
        _ => Answer::Crashed(process.explain(Stop::Ended(status), profile)),
    })
}

fn expand(
    commands: &Commands,
    template: &Template,
    request: &Request,
    here: &Path,
    scratch: &mut Scratch,
) -> Result<Vec<String>, CannotStart> {
    let mut value = |name: &str| {
        let path = match name {
            "codec" => return Ok(Some(request.codec.id.to_owned())),
            "direction" => return Ok(Some(request.direction.to_string())),
            "here" => here.to_owned(),
            "scratch" => scratch.folder()?.to_owned(),
            "input" => scratch.write(name, &request.input)?,
            OUTPUT => scratch.folder()?.join(OUTPUT),
            _ => {
                return request
                    .options
                    .get(name)
                    .map_or(Ok(None), |value| scratch.value(name, value));
            }
        };
        Ok(Some(path.display().to_string()))
    };
    let mut words = Vec::new();
    for word in template.words() {
        if word != "{options}" {
            words.push(fill(word, &mut value)?);
            continue;
        }
        for (name, _) in
            request.options.iter().filter(|(name, _)| !commands.settles(template, request, name))
        {
            if let Some(own) = commands.flags.as_ref().and_then(|flags| flags.get(name)) {
                for word in own.words() {
                    words.push(fill(word, &mut value)?);
                }
            } else {
                words.push(format!("--{name}"));
                words.extend(value(name)?);
            }
        }
    }
    Ok(words)
}
