//! The size of the output, and the speed of `--best`, which has no kernels.

use std::ops::Range;

use textpress::codec::scsu;

use crate::measure::{Bench, TEXTPRESS};

/// The size of each hard text, in bytes.
const HARD: usize = 1_200_000;
/// The least speed that we aim at for `--best`, in MB/s.
const LEAST_SPEED: f64 = 2.0;

pub fn run(bench: &Bench) {
    let languages = bench.languages();
    let mix: String = languages.iter().map(|(_, text)| text.as_str()).collect();
    let best = [TEXTPRESS, "encode", "scsu", "--best"];
    let fast: usize = languages.iter().map(|(_, text)| scsu::encode(text).len()).sum();
    bench.figure(
        "SCSU, each language by itself",
        &format!("{fast} bytes"),
        "250174",
        fast <= 250_174,
    );
    let searched: usize =
        languages.iter().map(|(_, text)| bench.run(&best, text.as_bytes()).output.len()).sum();
    bench.figure(
        "SCSU `--best`, each language by itself",
        &format!("{searched} bytes"),
        "249383",
        searched <= 249_383,
    );
    let [small, large] = [1, 10].map(|times| bench.best_run(&best, mix.repeat(times).as_bytes()));
    assert!(scsu::decode(&large.output) == Ok(mix.repeat(10)));
    let growth = large.time.div_duration_f64(small.time);
    let speed = mix.len() as f64 / 1e5 / large.time.as_secs_f64();
    let figures =
        format!("{growth:.1}x, at {speed:.1} MB/s in {:.1} MB", large.peak_bytes as f64 / 1e6);
    bench.figure("SCSU `--best`, time for ten times the input", &figures, "12x", growth <= 12.0);
    hard_texts(bench);
}

/// Random characters keep many paths of the search alive, and those of few bytes earn it least.
fn hard_texts(bench: &Bench) {
    let blocks = |starts: &[u32], size| -> Vec<_> {
        starts.iter().map(|&start| start..start + size).collect()
    };
    let twelve =
        [0x100, 0x370, 0x400, 0x530, 0x5D0, 0x600, 0x900, 0x980, 0xE00, 0x10A0, 0x3040, 0x4E00];
    let overlapping = [0xC0, 0x100, 0x250, 0x280, 0x370, 0x380, 0x530, 0x580];
    let controls = [&overlapping[..], &[0; 40], &[0x20; 20], &[0x4E00; 2]].concat();
    let texts: [(&str, &str, Vec<Range<u32>>); 6] = [
        ("twelve scripts", "scsu", blocks(&twelve, 64)),
        ("all two-byte characters", "scsu", blocks(&[0x80], 0x780)),
        ("overlapping windows", "scsu", blocks(&overlapping, 48)),
        ("those among controls", "scsu", blocks(&controls, 9)),
        ("hundreds of windows", "scsu", vec![0x80..0x3400, 0x1_0000..0x2_0000]),
        ("short lines", "scsu-lines", [blocks(&overlapping, 48), blocks(&[0x0A; 4], 1)].concat()),
    ];
    let mut random = fastrand::Rng::with_seed(6);
    for (name, codec, ranges) in texts {
        let mut text = String::new();
        while text.len() < HARD {
            let range = random.choice(&ranges).unwrap().clone();
            text.extend(char::from_u32(random.u32(range)));
        }
        let run = bench.best_run(&[TEXTPRESS, "encode", codec, "--best"], text.as_bytes());
        let decoded =
            bench.run(&[TEXTPRESS, "decode", codec, "--text-encoding", "utf-8"], &run.output);
        assert!(decoded.output == text.as_bytes());
        let speed = text.len() as f64 / 1e6 / run.time.as_secs_f64();
        bench.figure(
            &format!("SCSU `--best`, random text: {name}"),
            &format!("{speed:.1} MB/s"),
            &format!("{LEAST_SPEED} MB/s"),
            speed >= LEAST_SPEED,
        );
    }
}
