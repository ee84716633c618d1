//! Yudit maps beside glibc's `iconv` and Yudit's `uniconv`.

use std::fs;

use crate::measure::{Bench, Job, TEXTPRESS};

const LARGE: usize = 50_000_000;
/// `uniconv` is slow, and holds all its input.
const SMALL: usize = 10_000_000;

pub fn run(bench: &mut Bench) {
    let russian = fs::read_to_string(bench.corpus.join("udhr/rus.txt")).unwrap();
    // KOI8-R lacks a few marks of punctuation.
    let russian: String =
        russian.chars().filter(|c| c.is_ascii() || ('А'..='я').contains(c)).collect();
    let text = |size: usize| russian.repeat(size.div_ceil(russian.len()));

    let (large, tenth) = (text(LARGE), text(LARGE / 10));
    // The map has only the upper half of the charset, so ASCII must pass.
    let table = |verb| [TEXTPRESS, verb, "yudit", "--map", "koi8-r", "--unmapped", "pass"];
    let iconv = |from, to| ["iconv", "-f", from, "-t", to];
    let job = |name| Job { name, peer: "`iconv`", bytes: large.len(), target: 2.0 };
    let codes = agreed(
        bench,
        &job("Yudit koi8-r encode, 50 MB, whole process"),
        [&table("encode"), &iconv("UTF-8", "KOI8-R")],
        large.as_bytes(),
    );
    let decoded = agreed(
        bench,
        &job("Yudit koi8-r decode, 50 MB, whole process"),
        [&table("decode"), &iconv("KOI8-R", "UTF-8")],
        &codes,
    );
    assert!(decoded == large.as_bytes());

    let small = text(SMALL);
    let kmap = |verb| [TEXTPRESS, verb, "yudit", "--map", "Russian", "--unmapped", "pass"];
    let uniconv = |from, to| ["uniconv", "-decode", from, "-encode", to];
    let job = |name| Job { name, peer: "`uniconv`", bytes: small.len(), target: 10.0 };
    let keys = agreed(
        bench,
        &job("Yudit Russian kmap encode, 10 MB, whole process"),
        [&kmap("encode"), &uniconv("utf-8", "Russian")],
        small.as_bytes(),
    );
    agreed(
        bench,
        &job("Yudit Russian kmap decode, 10 MB, whole process"),
        [&kmap("decode"), &uniconv("Russian", "utf-8")],
        &keys,
    );

    let [short, long] = [tenth, large].map(|text| {
        bench.best_run(&kmap("decode"), &bench.run(&kmap("encode"), text.as_bytes()).output)
    });
    let growth = long.time.div_duration_f64(short.time);
    let figures = format!("{growth:.1}x, in {:.1} MB", long.peak_bytes as f64 / 1e6);
    bench.figure(
        "Yudit kmap decode, time for ten times the input",
        &figures,
        "12x",
        growth <= 12.0,
    );
}

/// Times both commands on `input`, and gives the output that they must agree on.
fn agreed(bench: &Bench, job: &Job<'_>, [ours, peer]: [&[&str]; 2], input: &[u8]) -> Vec<u8> {
    let [ours, peer] = bench.processes(job, (ours, input), (peer, input));
    assert!(ours.output == peer.output, "{}: the outputs differ", job.name);
    ours.output
}
