//! GSM 03.42 beside raw deflate, one message at a time.

use std::fs;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use textpress::codec::gsm0342::{self, Settings};

use crate::measure::{Bench, Job, race};

/// English, with keywords and character groups.
const HEADER: &[u8] = &[0x8B, 0x41];

pub fn run(bench: &mut Bench) {
    let Some(messages) = bench.needs("GSM 03.42", "sms/sms.txt") else { return };
    let corpus = fs::read_to_string(messages).unwrap();
    speeds(bench, &corpus);
    size(bench, &corpus);
    growth(bench, &corpus);
}

fn encode(message: &[u8]) -> Vec<u8> {
    Settings::default().encode(HEADER, message).unwrap()
}

fn decode(stream: &[u8]) -> usize {
    gsm0342::decode(stream).unwrap().as_bytes().len()
}

/// The messages that code page 437 can hold.
fn english(corpus: &str) -> Vec<&[u8]> {
    corpus
        .lines()
        .map(str::as_bytes)
        .filter(|message| Settings::default().encode(HEADER, message).is_ok())
        .collect()
}

fn speeds(bench: &Bench, corpus: &str) {
    let messages = english(corpus);
    let (mut deflater, mut inflater) = (Deflater::new(), Inflater::new());
    let ours: Vec<_> = messages.iter().map(|message| encode(message)).collect();
    let theirs: Vec<_> = messages.iter().map(|message| deflater.run(message).to_vec()).collect();
    for ((message, ours), theirs) in messages.iter().zip(&ours).zip(&theirs) {
        assert!(
            gsm0342::decode(ours).unwrap().as_bytes() == *message
                && inflater.run(theirs) == *message
        );
    }

    let bytes = messages.iter().map(|message| message.len()).sum();
    let job = |name| Job { name, peer: "raw deflate (zlib)", bytes, target: 1.0 };
    bench.calls(
        &job("GSM 03.42, header 8B 41, each message there and back"),
        || messages.iter().map(|message| decode(&encode(message))).sum::<usize>(),
        || messages.iter().map(|message| inflater.run(deflater.run(message)).len()).sum::<usize>(),
    );
    bench.calls(
        &job("GSM 03.42, header 8B 41, encode each message"),
        || messages.iter().map(|message| encode(message).len()).sum::<usize>(),
        || messages.iter().map(|message| deflater.run(message).len()).sum::<usize>(),
    );
    bench.calls(
        &job("GSM 03.42, header 8B 41, decode each message"),
        || ours.iter().map(|stream| decode(stream)).sum::<usize>(),
        || theirs.iter().map(|stream| inflater.run(stream).len()).sum::<usize>(),
    );
}

fn size(bench: &Bench, corpus: &str) {
    let mut total = 0;
    for message in corpus.lines() {
        let stream = gsm0342::encode_best(message).unwrap();
        assert!(gsm0342::decode(&stream).unwrap().as_bytes() == message.as_bytes());
        total += stream.len();
    }
    let mean = total as f64 / corpus.lines().count() as f64;
    bench.figure(
        "GSM 03.42 `--best`, mean size",
        &format!("{mean:.2} bytes"),
        "41.6",
        mean <= 41.6,
    );
}

fn growth(bench: &Bench, corpus: &str) {
    let small = english(corpus).concat();
    let large = small.repeat(10);
    let [large, small] = race(|| decode(&encode(&large)), || decode(&encode(&small)));
    let growth = large.div_duration_f64(small);
    bench.figure(
        "GSM 03.42, time for ten times the input",
        &format!("{growth:.1}x"),
        "12x",
        growth <= 12.0,
    );
}

/// Both keep their context and their buffer from one message to the next.
struct Deflater(Compress, Vec<u8>);
struct Inflater(Decompress, Vec<u8>);

const BUFFER: usize = 1 << 16;

impl Deflater {
    fn new() -> Self {
        Self(Compress::new(Compression::default(), false), vec![0; BUFFER])
    }

    fn run(&mut self, message: &[u8]) -> &[u8] {
        self.0.reset();
        self.0.compress(message, &mut self.1, FlushCompress::Finish).unwrap();
        &self.1[..self.0.total_out() as usize]
    }
}

impl Inflater {
    fn new() -> Self {
        Self(Decompress::new(false), vec![0; BUFFER])
    }

    fn run(&mut self, stream: &[u8]) -> &[u8] {
        self.0.reset(false);
        self.0.decompress(stream, &mut self.1, FlushDecompress::Finish).unwrap();
        &self.1[..self.0.total_out() as usize]
    }
}
