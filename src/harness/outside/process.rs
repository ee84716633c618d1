//! A child process that cannot block us, and that ends with its own children.

use std::collections::BTreeSet;
use std::io::{ErrorKind, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::profile::Profile;
use super::{CannotStart, lock};

/// How much of standard error is kept: its end, where a traceback names the error.
const COMPLAINT: usize = 500;
/// How often a silent child is checked on.
const POLL: Duration = Duration::from_millis(20);
/// How long the pipes may stay open after the child has ended, held by a child of its own.
const GRACE: Duration = Duration::from_millis(250);

/// How the account of a hang begins.
pub(crate) const TIMED_OUT: &str = "it timed out";

/// The process groups that are running.
static RUNNING: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());

/// Ends every child, and lets no other start. They are in groups of their own, so an interrupt
/// at the terminal does not reach them.
pub(super) fn end_all() {
    let running = lock(&RUNNING);
    running.iter().copied().for_each(end_group);
    std::mem::forget(running);
}

#[cfg(unix)]
fn end_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = i32::try_from(leader).ok().and_then(Pid::from_raw) {
        // It fails when the group is already gone.
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn end_group(_: u32) {}

enum Event {
    Output(Vec<u8>),
    Errors(Vec<u8>),
}

/// Why waiting for a child stopped.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stop {
    Ended(ExitStatus),
    TimedOut,
    Flooded,
}

pub(super) struct Process {
    child: Child,
    input: Option<Sender<Vec<u8>>>,
    events: Receiver<Event>,
    output: Vec<u8>,
    errors: Vec<u8>,
    /// Bytes written on either pipe since the last `send`.
    written: u64,
    limit: u64,
    ended: Option<(ExitStatus, Instant)>,
}

impl Process {
    pub fn start(words: &[String], limit: u64) -> Result<Self, CannotStart> {
        let (program, arguments) =
            words.split_first().ok_or(CannotStart("the command is empty".to_owned()))?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut running = lock(&RUNNING);
        let mut child = command.spawn().map_err(|error| CannotStart(error.to_string()))?;
        running.insert(child.id());
        drop(running);

        let (sender, events) = mpsc::sync_channel(16);
        forward(child.stdout.take(), sender.clone(), Event::Output);
        forward(child.stderr.take(), sender, Event::Errors);
        let (input, to_write) = mpsc::channel::<Vec<u8>>();
        if let Some(mut stdin) = child.stdin.take() {
            // A child need not read all its input.
            thread::spawn(move || to_write.iter().try_for_each(|bytes| stdin.write_all(&bytes)));
        }
        let (output, errors) = Default::default();
        Ok(Self {
            child,
            input: Some(input),
            events,
            output,
            errors,
            written: 0,
            limit,
            ended: None,
        })
    }

    pub fn send(&mut self, bytes: Vec<u8>) {
        self.written = 0;
        self.errors.clear();
        if let Some(input) = &self.input {
            let _ = input.send(bytes);
        }
    }

    /// Closes its input and waits for it to end.
    pub fn run_to_end(&mut self, deadline: Instant) -> Result<ExitStatus, Stop> {
        self.input = None;
        loop {
            match self.receive(deadline) {
                Ok(()) => {}
                Err(Stop::Ended(status)) => return Ok(status),
                Err(stop) => return Err(stop),
            }
        }
    }

    pub fn read_line(&mut self, deadline: Instant) -> Result<Vec<u8>, Stop> {
        let mut searched = 0;
        loop {
            if let Some(end) = memchr::memchr(b'\n', &self.output[searched..]) {
                return Ok(self.output.drain(..=searched + end).collect());
            }
            searched = self.output.len();
            self.receive(deadline)?;
        }
    }

    /// Waits a little for more output.
    fn receive(&mut self, deadline: Instant) -> Result<(), Stop> {
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Stop::TimedOut)?;
        match self.events.recv_timeout(left.min(POLL)) {
            Ok(Event::Output(bytes)) => {
                self.written += bytes.len() as u64;
                self.output.extend(bytes);
            }
            Ok(Event::Errors(bytes)) => {
                self.written += bytes.len() as u64;
                self.errors.extend(bytes);
                self.errors.drain(..self.errors.len().saturating_sub(COMPLAINT));
            }
            Err(silence) => {
                let closed = silence == RecvTimeoutError::Disconnected;
                if let (None, Ok(Some(status))) = (self.ended, self.child.try_wait()) {
                    self.ended = Some((status, Instant::now()));
                }
                match self.ended {
                    Some((status, since)) if closed || since.elapsed() > GRACE => {
                        return Err(Stop::Ended(status));
                    }
                    None if closed => thread::sleep(Duration::from_micros(200)),
                    _ => {}
                }
            }
        }
        if self.written > self.limit { Err(Stop::Flooded) } else { Ok(()) }
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// The end of what it wrote on standard error.
    pub fn complaint(&self) -> String {
        String::from_utf8_lossy(&self.errors).trim().to_owned()
    }

    pub fn explain(&self, stop: Stop, profile: &Profile) -> String {
        let what = match stop {
            Stop::Ended(status) => format!("it ended with {status}"),
            Stop::TimedOut => format!("{TIMED_OUT} after {:?} (--timeout)", profile.timeout),
            Stop::Flooded => format!("it wrote more than {} bytes (--max-reply)", self.limit),
        };
        match self.complaint() {
            complaint if complaint.is_empty() => what,
            complaint => format!("{what}: {complaint}"),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        end_group(self.child.id());
        let _ = self.child.kill();
        let _ = self.child.wait();
        lock(&RUNNING).remove(&self.child.id());
    }
}

fn forward(
    pipe: Option<impl Read + Send + 'static>,
    events: SyncSender<Event>,
    event: fn(Vec<u8>) -> Event,
) {
    let Some(mut pipe) = pipe else { return };
    thread::spawn(move || {
        let mut buffer = [0; 16 * 1024];
        loop {
            match pipe.read(&mut buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(length @ 1..) if events.send(event(buffer[..length].to_vec())).is_ok() => {}
                _ => break,
            }
        }
    });
}
