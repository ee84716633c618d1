//! Child processes that answer case after case, so that a slow runtime is seldom started.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::launch::Clock;
use super::launch::Stop;
use super::process::Process;
use super::profile::Profile;
use super::protocol::{self, Ability};
use super::template::Template;
use super::{CannotStart, Scratch, lock};
use crate::harness::{Answer, Delivery, Request};

/// How long a child gets to end by itself, and so to write what it keeps, such as coverage.
const FAREWELL: Duration = Duration::from_secs(1);

/// How many requests may time out before the first answer.
const SILENT_REQUESTS: usize = 3;

/// What is known of all the children of one command.
#[derive(Default)]
pub(super) struct Server {
    abilities: Mutex<Vec<Ability>>,
    silences: AtomicUsize,
    /// Whether a child has been seen to start, though it answered nothing.
    runs_unasked: AtomicBool,
    has_replied: AtomicBool,
}

/// How to start a child.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub profile: &'a Profile,
    pub serve: &'a Template,
    pub clock: &'a Clock,
}

/// A child that waits for a request. One that misbehaves is not kept.
pub(super) struct Child {
    process: Option<Process>,
    answered: usize,
}

impl Child {
    pub fn answered(&self) -> usize {
        self.answered
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            let _ = process.run_to_end(Instant::now() + FAREWELL);
        }
    }
}

impl Call<'_> {
    fn start(self) -> Result<Process, CannotStart> {
        Process::start(&self.serve.words_in(&self.profile.here), self.profile.max_reply)
    }
}

impl Server {
    pub fn is_able(&self, delivery: &Delivery) -> bool {
        lock(&self.abilities).contains(&Ability::needed_for(delivery))
    }

    pub fn ask(
        &self,
        child: &mut Option<Child>,
        call: Call<'_>,
        request: &Request,
        delivery: Option<&Delivery>,
    ) -> Result<Answer, CannotStart> {
        let (mut scratch, profile) = (Scratch::default(), call.profile);
        let answered = child.as_ref().map_or(0, Child::answered);
        let id = answered as u64;
        let line = protocol::write_request(id, request, delivery, |name, value| {
            scratch.value(name, value)
        })?;
        let mut process = child
            .take()
            .and_then(|mut child| child.process.take())
            .map_or_else(|| call.start(), Ok)?;
        process.send(line.into_bytes(), None);
        let mut read = |deadline| loop {
            match process.read_line(deadline) {
                Ok(line) if protocol::without_mark(&line).trim_ascii().is_empty() => {}
                reply => break reply,
            }
        };
        let reply = match answered {
            0 => call.clock.time_start(profile, read),
            _ => read(Instant::now() + profile.timeout),
        };
        let how = match reply.map(|line| (protocol::read_reply(id, &line), line)) {
            Ok((Ok((answer, abilities)), _)) => {
                self.has_replied.store(true, Ordering::Relaxed);
                if !abilities.is_empty() {
                    *lock(&self.abilities) = abilities;
                }
                *child = Some(Child { process: Some(process), answered: answered + 1 });
                return Ok(answer);
            }
            Ok((Err(malformed), line)) => {
                self.give_up_on_a_banner(&line)?;
                malformed
            }
            Err(Stop::Interrupted) => return Ok(Answer::Unsupported),
            Err(stop) => {
                if !call.clock.has_answered() {
                    self.give_up_if_hopeless(stop, call)?;
                }
                process.explain(stop, profile)
            }
        };
        Ok(Answer::Crashed(how))
    }

    fn give_up_on_a_banner(&self, line: &[u8]) -> Result<(), CannotStart> {
        let line = String::from_utf8_lossy(protocol::without_mark(line));
        if self.has_replied.load(Ordering::Relaxed) || line.trim_start().starts_with('{') {
            return Ok(());
        }
        Err(CannotStart(format!(
            "it printed `{:.200}` before its first reply; a banner or a log belongs on standard error",
            line.trim()
        )))
    }

    /// While no child has ever answered, the fault may not be the case's at all.
    fn give_up_if_hopeless(&self, stop: Stop, call: Call<'_>) -> Result<(), CannotStart> {
        match stop {
            Stop::Ended(_) if !self.runs_unasked.load(Ordering::Relaxed) => {
                let mut unasked = call.start()?;
                match unasked.run_to_end(Instant::now() + call.profile.timeout) {
                    Ok(status) if !status.success() => {
                        return Err(CannotStart(
                            unasked.explain(Stop::Ended(status), call.profile),
                        ));
                    }
                    _ => self.runs_unasked.store(true, Ordering::Relaxed),
                }
            }
            Stop::TimedOut
                if self.silences.fetch_add(1, Ordering::Relaxed) + 1 >= SILENT_REQUESTS =>
            {
                return Err(CannotStart(
                    "it never answers; does it flush after each reply? If it is only slow to start, \
                     raise --start-timeout"
                        .to_owned(),
                ));
            }
            _ => {}
        }
        Ok(())
    }
}
