//! SCSU beside ICU and `charcode`, on each kernel that the processor has.

mod calls;
mod icu;
mod sizes;

use std::process::Command;

use textpress::codec::scsu;

use crate::measure::{Bench, Job, TEXTPRESS};

const LARGE: usize = 50_000_000;
/// The library reads this once, so each kernel is measured in a process of its own.
const KERNEL_VARIABLE: &str = "TEXTPRESS_SCSU_KERNEL";
/// The argument that makes this program that process.
pub const ONE_KERNEL: &str = "--one-scsu-kernel";

/// A form of the inner loops, and the ratios that we aim at with it, to encode and to decode.
struct Kernel {
    name: &'static str,
    title: &'static str,
    is_present: fn() -> bool,
    /// For each of [`calls::SHORT_LENGTHS`], in both directions.
    short: [f64; 3],
    all_languages: [f64; 2],
    worst_language: [f64; 2],
    whole_process: [f64; 2],
}

macro_rules! has {
    ($($feature:tt)*) => {
        || {
            #[cfg(target_arch = "x86_64")]
            return $(is_x86_feature_detected!($feature))&&*;
            #[cfg(not(target_arch = "x86_64"))]
            false
        }
    };
}

const KERNELS: [Kernel; 3] = [
    Kernel {
        name: "avx2",
        title: "AVX2",
        is_present: has!("avx2" "bmi1" "bmi2" "lzcnt" "popcnt"),
        short: [1.5, 2.0, 3.0],
        all_languages: [3.0, 4.0],
        worst_language: [1.0, 1.0],
        whole_process: [2.5, 3.0],
    },
    Kernel {
        name: "avx512",
        title: "AVX-512",
        is_present: has!("avx512bw" "avx512vl" "avx512vbmi" "avx512vbmi2"),
        short: [1.5, 2.0, 3.0],
        all_languages: [3.0, 4.0],
        worst_language: [1.3, 1.6],
        whole_process: [2.5, 3.0],
    },
    Kernel {
        name: "portable",
        title: "portable",
        is_present: || true,
        short: [1.0; 3],
        all_languages: [1.8, 2.5],
        worst_language: [1.0, 1.0],
        whole_process: [1.0, 1.0],
    },
];

pub fn run(bench: &mut Bench) {
    for kernel in &KERNELS {
        if !(kernel.is_present)() {
            bench.not_run(&format!("SCSU, {}", kernel.title), "this processor lacks it");
            continue;
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.arg(&bench.corpus).arg(ONE_KERNEL).env(KERNEL_VARIABLE, kernel.name);
        assert!(child.status().unwrap().success());
    }
    sizes::run(bench);
}

/// Measures the kernel that the environment names.
pub fn run_one_kernel(bench: &Bench) {
    let name = std::env::var(KERNEL_VARIABLE).unwrap();
    let kernel = KERNELS.iter().find(|kernel| kernel.name == name).unwrap();
    let languages = bench.languages();
    let mix: String = languages.iter().map(|(_, text)| text.as_str()).collect();
    calls::run(bench, kernel, &languages, &mix);
    whole_process(bench, kernel, &mix.repeat(LARGE.div_ceil(mix.len())));
}

fn whole_process(bench: &Bench, kernel: &Kernel, text: &str) {
    let title = kernel.title;
    let names =
        ["encode", "decode"].map(|way| format!("SCSU {way}, {title}, 50 MB, whole process"));
    let job = |way: usize| Job {
        name: &names[way],
        peer: "`uconv`",
        bytes: text.len(),
        target: kernel.whole_process[way],
    };
    let (encode, decode) = ([TEXTPRESS, "encode", "scsu"], [TEXTPRESS, "decode", "scsu"]);
    let [ours, icu] = bench.processes(
        &job(0),
        (&encode, text.as_bytes()),
        (&["uconv", "-f", "UTF-8", "-t", "SCSU"], text.as_bytes()),
    );
    let uconv = ["uconv", "-f", "SCSU", "-t", "UTF-8"];
    assert!(bench.run(&uconv, &ours.output).output == text.as_bytes());
    let sizes = format!("{} bytes", ours.output.len());
    bench.figure(
        &format!("SCSU encode, {title}, 50 MB, size"),
        &sizes,
        &format!("ICU's {}", icu.output.len()),
        ours.output.len() <= icu.output.len(),
    );
    let runs = bench.processes(&job(1), (&decode, &icu.output), (&uconv, &icu.output));
    assert!(runs.iter().all(|run| run.output == text.as_bytes()));

    let tenth = &text[..text.floor_char_boundary(text.len() / 10)];
    let small =
        [bench.best_run(&encode, tenth.as_bytes()), bench.best_run(&decode, &scsu::encode(tenth))];
    let growth = [&ours, &runs[0]]
        .iter()
        .zip(&small)
        .map(|(large, small)| large.time.div_duration_f64(small.time))
        .fold(0.0, f64::max);
    bench.figure(
        &format!("SCSU, {title}, time for ten times the input"),
        &format!("{growth:.1}x"),
        "12x",
        growth <= 12.0,
    );
}
