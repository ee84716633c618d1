//! diropqlz beside `bzip2`, and the interpreter beside its step-by-step twin.

use textpress::codec::diropql::{self, Interpreter};
use textpress::codec::trace::{Observer, Step, Trace};

use crate::measure::{Bench, Job, Run, TEXTPRESS};

const LARGE: usize = 10_000_000;
const ENCODE: [&str; 3] = [TEXTPRESS, "encode", "diropqlz"];
const DECODE: [&str; 3] = [TEXTPRESS, "decode", "diropqlz"];

pub fn run(bench: &mut Bench) {
    let mut random = fastrand::Rng::with_seed(8);
    let commands: Vec<u8> = (0..10 * LARGE).map(|_| b"dilopqr"[random.usize(..7)]).collect();
    let large = beside_bzip2(bench, "random commands", &commands[..LARGE], 1.3);
    beside_bzip2(bench, "generated program", &generated(bench, &mut random)[..LARGE], 1.0);
    growth(bench, &commands, &large);
    interpreter(bench);
}

/// A program that prints the corpus's words in random order, so that no long stretch repeats.
fn generated(bench: &Bench, random: &mut fastrand::Rng) -> Vec<u8> {
    let corpus: String = bench.languages().into_iter().map(|(_, text)| text).collect();
    let words: Vec<&str> = corpus.split_inclusive(' ').collect();
    let mut text = String::new();
    while text.len() < LARGE / 3 {
        text += words[random.usize(..words.len())];
    }
    diropql::encode(text.as_bytes()).into_bytes()
}

/// Returns our runs, encoding and decoding.
fn beside_bzip2(bench: &Bench, what: &str, program: &[u8], target: f64) -> [Run; 2] {
    let names = ["encode", "decode"].map(|way| format!("diropqlz {way}, 10 MB of {what}"));
    let job = |name, peer, target| Job { name, peer, bytes: program.len(), target };
    let [encoded, bzipped] = bench.processes(
        &job(&names[0], "`bzip2 -9`", target),
        (&ENCODE, program),
        (&["bzip2", "-9"], program),
    );
    let [decoded, unzipped] = bench.processes(
        &job(&names[1], "`bzip2 -d`", 1.0),
        (&DECODE, &encoded.output),
        (&["bzip2", "-d"], &bzipped.output),
    );
    assert!(decoded.output == program && unzipped.output == program);
    [encoded, decoded]
}

fn growth(bench: &Bench, commands: &[u8], large: &[Run; 2]) {
    let both_ways = |program: &[u8], run: fn(&Bench, &[&str], &[u8]) -> Run| {
        let encoded = run(bench, &ENCODE, program);
        let decoded = run(bench, &DECODE, &encoded.output);
        assert!(decoded.output == program);
        [encoded, decoded]
    };
    let small = both_ways(&commands[..LARGE / 10], Bench::best_run);
    let huge = both_ways(commands, Bench::run);
    for (at, way) in ["encode", "decode"].into_iter().enumerate() {
        let steps =
            [("1 to 10 MB", &small[at], &large[at]), ("10 to 100 MB", &large[at], &huge[at])];
        for (sizes, less, more) in steps {
            let ratio = more.time.div_duration_f64(less.time);
            let name = format!("diropqlz {way}, time from {sizes}");
            bench.figure(
                &name,
                &format!("{ratio:.1}x"),
                "12x, but for cache misses",
                ratio <= 12.0,
            );
        }
        let (peak, bound) = (huge[at].peak_bytes, 7 * commands.len() as u64 + 32_000_000);
        let name = format!("diropqlz {way}, peak memory for 100 MB");
        let target = format!("{} MB", bound / 1_000_000);
        bench.figure(&name, &format!("{} MB", peak / 1_000_000), &target, peak <= bound);
    }
}

/// Watches and keeps nothing, so that the interpreter takes single steps at its full speed.
struct Idle;

impl Observer for Idle {
    fn record(&mut self, _: impl FnOnce() -> Step) {}
}

fn interpreter(bench: &Bench) {
    let set = |value| "i".repeat(value);
    let repeated = |body: String| format!("{0}pr{0}pr{body}ldqldq", set(40));
    // The division is Brainfuck's usual one. Its outer loops hold others, so none is a simple loop.
    let divide = "pdrdprirrqrpipdlirqrirrqlllllq";
    let programs = [
        ("multiplying", repeated(format!("{}pdriiirillqrpdlirqropdqllpdq", set(60)))),
        ("dividing", repeated(format!("{}r{}l{divide}rpdqrpdqropdqlll", set(250), set(7)))),
        (
            "searching",
            format!("rrrr{}ppdrilqirdqlplqlll{}", set(250), repeated("rrprqlplqlo".into())),
        ),
    ];
    for (what, program) in programs {
        let (program, interpreter) = (program.as_bytes(), Interpreter::new());
        let (mut expected, mut counter) = (Vec::new(), Trace::with_limit(0));
        interpreter.run_observed(program, &mut expected, &mut counter).unwrap();
        assert_eq!((expected.len(), diropql::decode(program)), (40 * 40, Ok(expected)));
        let name = format!("diropql, {what} (a byte is a step)");
        let bytes = counter.omitted() as usize;
        bench.calls(
            &Job { name: &name, peer: "single steps", bytes, target: 5.0 },
            || interpreter.run(program, &mut Vec::new()),
            || interpreter.run_observed(program, &mut Vec::new(), &mut Idle),
        );
    }
}
