//! Timing two rivals in turn, and printing one row of a Markdown table for each job.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const TEXTPRESS: &str = env!("CARGO_BIN_EXE_textpress");

/// Each rival's time is its best of this many runs.
const PROCESS_ROUNDS: usize = 5;
const CALL_ROUNDS: usize = 60;
/// A fast call is repeated until a round lasts this long. Short rounds are seldom interrupted.
const CALL_ROUND: Duration = Duration::from_millis(1);

pub struct Bench {
    pub corpus: PathBuf,
    scratch: TempDir,
}

/// One row of the table.
pub struct Job<'a> {
    pub name: &'a str,
    pub peer: &'a str,
    /// The size of the plain side, from which speeds are worked out.
    pub bytes: usize,
    /// The ratio that we aim at.
    pub target: f64,
}

/// A whole process, from its start to its end.
pub struct Run {
    pub time: Duration,
    pub peak_bytes: u64,
    pub output: Vec<u8>,
}

impl Bench {
    pub fn new(corpus: PathBuf) -> Self {
        Self { corpus, scratch: TempDir::new().unwrap() }
    }

    pub fn print_heading(&self) {
        println!("| Job | Peer | Ours | Peer's | Ratio | Target | Peak memory, ours and peer's |");
        println!("|---|---|---|---|---|---|---|");
    }

    /// The path of an optional file of the corpus. If it is absent, a row says that `job` was not run.
    pub fn needs(&self, job: &str, file: &str) -> Option<PathBuf> {
        let path = self.corpus.join(file);
        if !path.exists() {
            self.not_run(job, &format!("there is no CORPUS/{file}"));
            return None;
        }
        Some(path)
    }

    pub fn not_run(&self, job: &str, why: &str) {
        println!("| {job} | | not run: {why} | | | | |");
    }

    /// The name and text of each language.
    pub fn languages(&self) -> Vec<(String, String)> {
        let mut paths: Vec<_> = fs::read_dir(self.corpus.join("udhr"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.retain(|path| path.extension().is_some_and(|end| end == "txt"));
        paths.sort();
        let read = |path: &PathBuf| {
            (path.file_stem().unwrap().display().to_string(), fs::read_to_string(path).unwrap())
        };
        paths.iter().map(read).collect()
    }

    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// Runs a command with `input` as standard input and a file as standard output. GNU time
    /// gives its peak memory.
    pub fn run(&self, command: &[&str], input: &[u8]) -> Run {
        fs::write(self.scratch().join("input"), input).unwrap();
        self.run_again(command)
    }

    fn run_again(&self, command: &[&str]) -> Run {
        let [input, output, peak] =
            ["input", "output", "peak"].map(|name| self.scratch().join(name));
        // Truncating a file in place would make some file systems flush it on closing.
        let _ = fs::remove_file(&output);
        let mut timed = Command::new("time");
        timed.args(["-f", "%M", "-o"]).arg(&peak).args(command);
        timed.stdin(File::open(input).unwrap()).stdout(File::create(&output).unwrap());
        let start = Instant::now();
        let status = timed.status().expect("GNU time is needed");
        let time = start.elapsed();
        assert!(status.success(), "{command:?} ended with {status}");
        let kibibytes: u64 = fs::read_to_string(peak).unwrap().trim().parse().unwrap();
        Run { time, peak_bytes: kibibytes << 10, output: fs::read(output).unwrap() }
    }

    /// The best of several runs.
    pub fn best_run(&self, command: &[&str], input: &[u8]) -> Run {
        let first = self.run(command, input);
        (1..PROCESS_ROUNDS).fold(first, |best, _| best.or_faster(self.run_again(command)))
    }

    /// Times two commands in turn, each on its own input, and returns their runs for checking.
    pub fn processes(
        &self,
        job: &Job<'_>,
        ours: (&[&str], &[u8]),
        peer: (&[&str], &[u8]),
    ) -> [Run; 2] {
        let round = || [ours, peer].map(|(command, input)| self.run(command, input));
        let runs = (1..PROCESS_ROUNDS).fold(round(), |[ours, peer], _| {
            let [ours_again, peer_again] = round();
            [ours.or_faster(ours_again), peer.or_faster(peer_again)]
        });
        let [ours, peer] = &runs;
        let memory = format!(
            "{:.1} MB, {:.1} MB",
            ours.peak_bytes as f64 / 1e6,
            peer.peak_bytes as f64 / 1e6
        );
        row(job, [ours.time, peer.time], &memory);
        runs
    }

    /// Times two functions in turn. Check what they give before calling this.
    pub fn calls<A, B>(&self, job: &Job<'_>, ours: impl FnMut() -> A, peer: impl FnMut() -> B) {
        row(job, race(ours, peer), "");
    }

    /// A figure that is no speed: a size, a peak, a rate of growth.
    pub fn figure(&self, name: &str, value: &str, target: &str, met: bool) {
        println!("| {name} | | {value} | | | {target}: {} | |", verdict(met));
    }
}

impl Run {
    fn or_faster(self, other: Self) -> Self {
        assert!(self.output == other.output, "two runs gave different output");
        Self {
            time: self.time.min(other.time),
            peak_bytes: self.peak_bytes.max(other.peak_bytes),
            ..self
        }
    }
}

/// The best time of one call of each function.
pub fn race<A, B>(mut ours: impl FnMut() -> A, mut peer: impl FnMut() -> B) -> [Duration; 2] {
    let (mut ours, mut peer) = (|| drop(black_box(ours())), || drop(black_box(peer())));
    let mut best = [Duration::MAX; 2];
    let mut calls = [1; 2];
    for _ in 0..CALL_ROUNDS {
        for (side, call) in [&mut ours as &mut dyn FnMut(), &mut peer].into_iter().enumerate() {
            let start = Instant::now();
            (0..calls[side]).for_each(|_| call());
            best[side] = best[side].min(start.elapsed() / calls[side]);
            calls[side] = (CALL_ROUND.as_nanos() / best[side].as_nanos().max(1)).max(1) as u32;
        }
    }
    best
}

fn row(job: &Job<'_>, times: [Duration; 2], memory: &str) {
    let [ours, peer] = times.map(|time| job.bytes as f64 / 1e6 / time.as_secs_f64());
    let (Job { name, target, .. }, ratio) = (job, ours / peer);
    let met = verdict(ratio >= *target);
    println!(
        "| {name} | {} | {ours:.1} MB/s | {peer:.1} MB/s | {ratio:.2}x | {target}x: {met} | {memory} |",
        job.peer
    );
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}
