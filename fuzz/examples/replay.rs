//! Runs either the fuzz corpora or the vectors, and nothing else, for `.ci/coverage.py`.
//! It is to be started in the root of the checkout.

use std::path::Path;
use std::{env, fs};

use textpress::fuzzing;
use textpress::harness::{Reference, Suite};

fn main() -> std::io::Result<()> {
    match env::args().nth(1).as_deref() {
        Some("vectors") => Suite::built_in().check(&Reference).assert_passed(),
        Some("corpora") => {
            for target in fuzzing::targets() {
                let corpus = Path::new("fuzz/corpus").join(target.name);
                let Ok(files) = corpus.read_dir() else {
                    eprintln!("{} has no corpus; .ci/fuzz makes one", target.name);
                    continue;
                };
                for file in files {
                    (target.run)(&fs::read(file?.path())?);
                }
            }
        }
        _ => panic!("usage: replay vectors|corpora"),
    }
    Ok(())
}
