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
        let mut child = idle.map_or_else(start, Ok)?;
        child.send(line.into_bytes());
        match child.read_line(Instant::now() + profile.timeout) {
            Ok(reply) => {
                self.has_started.store(true, Ordering::Relaxed);
                let answer = protocol::read_reply(id, &reply);
                if answer.is_ok() {
                    lock(&self.idle).push(child);
                }
                Ok(answer.unwrap_or_else(Answer::Crashed))
            }
            Err(stop) => {
                if matches!(stop, Stop::Ended(_)) && !self.has_started.load(Ordering::Relaxed) {
                    // A child that fails with no request at all is not this case's fault.
                    let mut probe = start()?;
                    match probe.run_to_end(Instant::now() + profile.timeout) {
                        Ok(status) if !status.success() => {
                            return Err(CannotStart(probe.explain(Stop::Ended(status), profile)));
                        }
                        _ => self.has_started.store(true, Ordering::Relaxed),
                    }
                }
                Ok(Answer::Crashed(child.explain(stop, profile)))
            }
        }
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
