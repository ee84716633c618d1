//! Runs a child process so that it cannot make the harness wait for ever. When it is ended, so are
//! the processes that it started.

use std::collections::BTreeSet;
use std::io::{ErrorKind, Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use super::launch::{self, Stop};
use super::profile::Profile;
use super::{CannotStart, lock};
use crate::harness::exam::is_interrupted;
use crate::harness::problem::TIMED_OUT;

/// How much is kept of each end of standard error. A panic names its error first, and a traceback last.
const COMPLAINT: usize = 300;
/// How often a silent child is checked on.
const POLL: Duration = Duration::from_millis(20);
/// How long the pipes may stay open after the child has ended, held by a child of its own.
const GRACE: Duration = Duration::from_millis(250);

/// The threads that serve a pipe need little, and there are three for each child.
const STACK: usize = 128 * 1024;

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

/// Bytes for a child, and how many of them to write at a time.
type Input = (Vec<u8>, Option<usize>);

pub(super) struct Process {
    child: Child,
    input: Option<Sender<Input>>,
    /// Tells the writing thread that the child is still wanted.
    _wanted: Arc<()>,
    events: Receiver<Event>,
    output: Vec<u8>,
    errors: Vec<u8>,
    /// Whether the middle of `errors` was dropped.
    is_cut: bool,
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
        let mut child = command.spawn().map_err(|error| launch::explain(program, &error))?;
        running.insert(child.id());
        drop(running);

        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (sender, events) = mpsc::sync_channel(16);
        let (input, to_write) = mpsc::channel::<Input>();
        let wanted = Arc::new(());
        let is_wanted = Arc::downgrade(&wanted);
        let process = Self {
            child,
            input: Some(input),
            _wanted: wanted,
            events,
            output: Vec::new(),
            errors: Vec::new(),
            is_cut: false,
            written: 0,
            limit,
            ended: None,
        };
        if let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes {
            let errors = sender.clone();
            spawn(move || forward(stdout, &sender, Event::Output))?;
            spawn(move || forward(stderr, &errors, Event::Errors))?;
            // A child need not read all its input.
            spawn(move || {
                _ = to_write.iter().try_for_each(|input| write(&mut stdin, input, &is_wanted))
            })?;
        }
        Ok(process)
    }

    /// With a `piece_size`, each piece is written once the one before has been read.
    pub fn send(&mut self, bytes: Vec<u8>, piece_size: Option<usize>) {
        (self.written, self.is_cut) = (0, false);
        self.errors.clear();
        if let Some(input) = &self.input {
            let _ = input.send((bytes, piece_size));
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
        if is_interrupted() {
            return Err(Stop::Interrupted);
        }
        if let (None, Ok(Some(status))) = (self.ended, self.child.try_wait()) {
            self.ended = Some((status, Instant::now()));
        }
        let since_end = self.ended.map(|(status, at)| (status, at.elapsed()));
        match since_end {
            None if Instant::now() > deadline => return Err(Stop::TimedOut),
            // What it wrote itself is in the pipes, so only its children's writing is cut short.
            Some((_, since)) if since > GRACE => end_group(self.child.id()),
            _ => {}
        }
        match (self.events.recv_timeout(POLL), since_end) {
            (Ok(Event::Output(bytes)), _) => {
                self.written += bytes.len() as u64;
                self.output.extend(bytes);
            }
            (Ok(Event::Errors(bytes)), _) => {
                self.written += bytes.len() as u64;
                self.errors.extend(bytes);
                if self.errors.len() > 2 * COMPLAINT {
                    self.errors.drain(COMPLAINT..self.errors.len() - COMPLAINT);
                    self.is_cut = true;
                }
            }
            (Err(RecvTimeoutError::Disconnected), Some((status, _))) => {
                return Err(Stop::Ended(status));
            }
            (Err(RecvTimeoutError::Disconnected), None) => {
                thread::sleep(Duration::from_micros(200))
            }
            (Err(RecvTimeoutError::Timeout), _) => {}
        }
        match since_end {
            _ if self.written > self.limit => Err(Stop::Flooded),
            // A child of its own has left the group, and holds the pipes open.
            Some((status, since)) if since > 8 * GRACE => Err(Stop::Ended(status)),
            _ => Ok(()),
        }
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// Both ends of what it wrote on standard error.
    pub fn complaint(&self) -> String {
        let (start, end) =
            self.errors.split_at(if self.is_cut { COMPLAINT } else { self.errors.len() });
        let gap: &[u8] = if self.is_cut { b" [...] " } else { b"" };
        String::from_utf8_lossy(&[start, gap, end].concat()).trim().to_owned()
    }

    pub fn explain(&self, stop: Stop, profile: &Profile) -> String {
        let what = match stop {
            Stop::Ended(status) => format!("it ended with {status}"),
            Stop::TimedOut => format!("{TIMED_OUT} after {:?} (--timeout)", profile.timeout),
            Stop::Flooded => format!("it wrote more than {} bytes (--max-reply)", self.limit),
            Stop::Interrupted => "it was interrupted".to_owned(),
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

fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), CannotStart> {
    let thread = thread::Builder::new().stack_size(STACK).spawn(work);
    thread
        .map(drop)
        .map_err(|error| CannotStart(format!("no thread can serve it: {error}; lower --jobs")))
}

fn write(
    stdin: &mut ChildStdin,
    (bytes, piece_size): Input,
    wanted: &Weak<()>,
) -> std::io::Result<()> {
    let Some(size) = piece_size else { return stdin.write_all(&bytes) };
    for piece in bytes.chunks(size.max(1)) {
        stdin.write_all(piece)?;
        let mut pause = Duration::from_micros(20);
        while is_unread(stdin) && wanted.strong_count() > 0 {
            thread::sleep(pause);
            pause = (2 * pause).min(Duration::from_millis(2));
        }
    }
    Ok(())
}

/// Linux tells this at either end of a pipe. Elsewhere the pieces may run together.
fn is_unread(stdin: &ChildStdin) -> bool {
    #[cfg(unix)]
    return rustix::io::ioctl_fionread(stdin).is_ok_and(|bytes| bytes > 0);
    #[cfg(not(unix))]
    false
}

fn forward(mut pipe: impl Read, events: &SyncSender<Event>, event: fn(Vec<u8>) -> Event) {
    let mut buffer = vec![0; 64 * 1024];
    loop {
        match pipe.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(length @ 1..) if events.send(event(buffer[..length].to_vec())).is_ok() => {}
            _ => break,
        }
    }
}
