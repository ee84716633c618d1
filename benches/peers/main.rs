//! Runs us and each peer in turn on the same input, checks the outputs, and prints the ratios.

mod diropql;
mod gsm0342;
mod ldude;
mod measure;
mod scsu;
mod yudit;

use std::path::PathBuf;
use std::process::ExitCode;

use measure::Bench;

const USAGE: &str = "usage: cargo bench --bench peers -- CORPUS [FAMILY...]

CORPUS is a folder with udhr/*.txt, such as the target/tools/corpora that .ci/install makes.
Some jobs also need CORPUS/sms/sms.txt or CORPUS/../peers/build-ldude, and say so if it is absent.
docs/performance.md says where to get them.";

type Family = (&'static str, fn(&mut Bench));

const FAMILIES: [Family; 5] = [
    ("scsu", scsu::run),
    ("ldude", ldude::run),
    ("yudit", yudit::run),
    ("diropql", diropql::run),
    ("gsm0342", gsm0342::run),
];

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let corpus = arguments.next().map(PathBuf::from).filter(|corpus| corpus.join("udhr").is_dir());
    let wanted: Vec<_> = arguments.collect();
    if let (Some(corpus), true) = (&corpus, wanted == [scsu::ONE_KERNEL]) {
        scsu::run_one_kernel(&Bench::new(corpus.clone()));
        return ExitCode::SUCCESS;
    }
    let known = wanted.iter().all(|name| FAMILIES.iter().any(|(family, _)| family == name));
    let (Some(corpus), true) = (corpus, known) else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let mut bench = Bench::new(corpus);
    bench.print_heading();
    for (_, run) in FAMILIES
        .iter()
        .filter(|(family, _)| wanted.is_empty() || wanted.iter().any(|name| name == family))
    {
        run(&mut bench);
    }
    ExitCode::SUCCESS
}
