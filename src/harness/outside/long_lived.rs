//! Children that answer case after case, so that a slow runtime starts once.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::process::{Process, Stop};
use super::profile::Profile;
use super::template::Template;
use super::{CannotStart, Scratch, lock, protocol};
use crate::harness::{Answer, Request};

/// How long children get to end by themselves, and so to write what they keep, such as coverage.
const FAREWELL: Duration = Duration::from_secs(1);

/// How many requests may time out before the first answer.
const SILENT_REQUESTS: u64 = 8;

/// The children that wait for a request. One that misbehaves is not put back.
#[derive(Default)]
pub(super) struct Pool {
    idle: Mutex<Vec<Process>>,
    requests: AtomicU64,
    has_started: AtomicBool,
}

impl Pool {
    pub fn ask(
        &self,
        profile: &Profile,
        serve: &Template,
        request: &Request,
    ) -> Result<Answer, CannotStart> {
        let mut scratch = Scratch::default();
        let id = self.requests.fetch_add(1, Ordering::Relaxed);
        let line = protocol::write_request(id, request, |name, value| scratch.value(name, value))?;
        let start = || Process::start(&serve.words_in(&profile.here), profile.max_reply);
        let idle = lock(&self.idle).pop();
        let history = if idle.is_some() { "; it had answered other cases before" } else { "" };
        let mut child = idle.map_or_else(start, Ok)?;
        child.send(line.into_bytes());
        let reply = child.read_line(Instant::now() + profile.timeout);
        self.has_started.fetch_or(reply.is_ok(), Ordering::Relaxed);
        let how = match reply.map(|reply| protocol::read_reply(id, &reply)) {
            Ok(Ok(answer)) => {
                lock(&self.idle).push(child);
                return Ok(answer);
            }
            Ok(Err(malformed)) => malformed,
            Err(stop) => {
                if !self.has_started.load(Ordering::Relaxed) {
                    self.give_up_if_hopeless(stop, id, profile, start)?;
                }
                child.explain(stop, profile)
            }
        };
        Ok(Answer::Crashed(how + history))
    }

    /// While no child has ever answered, the fault may not be the case's at all.
    fn give_up_if_hopeless(
        &self,
        stop: Stop,
        request: u64,
        profile: &Profile,
        start: impl Fn() -> Result<Process, CannotStart>,
    ) -> Result<(), CannotStart> {
        match stop {
            Stop::Ended(_) => {
                let mut unasked = start()?;
                match unasked.run_to_end(Instant::now() + profile.timeout) {
                    Ok(status) if !status.success() => {
                        return Err(CannotStart(unasked.explain(Stop::Ended(status), profile)));
                    }
                    _ => self.has_started.store(true, Ordering::Relaxed),
                }
            }
            Stop::TimedOut if request >= SILENT_REQUESTS => {
                return Err(CannotStart(
                    "it never answers; does it flush after each reply?".to_owned(),
                ));
            }
            Stop::TimedOut | Stop::Flooded => {}
        }
        Ok(())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let deadline = Instant::now() + FAREWELL;
        for mut child in lock(&self.idle).drain(..) {
            let _ = child.run_to_end(deadline);
        }
    }
}
