//! The properties that the targets in `fuzz/` check. They live here so that they can reach the
//! twins, and so that `cargo test` can replay findings. None of this is a stable interface.

mod diropql;
mod gsm0342;
mod harness;
mod ldude;
mod scsu;
mod yudit;

use std::collections::BTreeSet;

use arbitrary::Unstructured;

use crate::catalog::{Direction, Value};
use crate::harness::Suite;

/// One fuzz target.
pub struct Target {
    /// Its family, then what it checks.
    pub name: &'static str,
    /// Panics if the property does not hold. An error only means that the bytes made no input.
    pub check: fn(&mut Unstructured<'_>) -> arbitrary::Result<()>,
    /// Its first corpus.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

impl Target {
    /// Checks the property on one input.
    pub fn run(&self, data: &[u8]) {
        let _ = (self.check)(&mut Unstructured::new(data));
    }
}

/// Every target.
pub fn targets() -> impl Iterator<Item = &'static Target> {
    [
        scsu::TARGETS,
        ldude::TARGETS,
        yudit::TARGETS,
        diropql::TARGETS,
        gsm0342::TARGETS,
        harness::TARGETS,
    ]
    .into_iter()
    .flatten()
}

/// All the bytes that are left, for a target that takes any bytes.
fn rest<'a>(u: &mut Unstructured<'a>) -> &'a [u8] {
    u.bytes(u.len()).unwrap_or_default()
}

/// The inputs of a codec's vectors.
fn inputs(codec: &str, direction: Direction) -> Vec<Vec<u8>> {
    let suite = Suite::built_in();
    let requests = suite.cases.iter().map(|case| &case.request);
    requests
        .filter(|request| request.codec.id == codec && request.direction == direction)
        .map(|request| request.input.clone())
        .collect()
}

/// The files that vectors carry under an option.
fn carried(option: &str) -> Vec<Vec<u8>> {
    let file = |value: Option<&Value>| match value {
        Some(Value::File(content)) => Some(content.to_vec()),
        _ => None,
    };
    let files = Suite::built_in()
        .cases
        .into_iter()
        .filter_map(|case| file(case.request.options.get(option)));
    files.collect::<BTreeSet<_>>().into_iter().collect()
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::{Path, PathBuf};

    use super::*;

    const RANDOM_INPUTS: usize = 150;
    const LONGEST_SEED: usize = 4096;

    /// The packaged crate does not have it.
    fn fuzz_folder() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz")
    }

    /// Each target gets its seeds, damaged copies of them, and random bytes.
    fn exercise(targets: &[Target]) {
        for target in targets {
            println!("{}", target.name);
            let mut random = fastrand::Rng::with_seed(1);
            let mut seeds = (target.seeds)();
            seeds.retain(|seed| seed.len() <= LONGEST_SEED);
            assert!(!seeds.is_empty(), "{} has no seed", target.name);
            random.shuffle(&mut seeds);
            for mut seed in seeds.into_iter().take(RANDOM_INPUTS) {
                target.run(&seed);
                let entropy = random.u64(..).to_le_bytes();
                crate::catalog::generate::near_miss(&mut Unstructured::new(&entropy), &mut seed)
                    .unwrap();
                target.run(&seed);
            }
            for length in 0..RANDOM_INPUTS {
                target.run(
                    &std::iter::repeat_with(|| random.u8(..)).take(2 * length).collect::<Vec<_>>(),
                );
            }
        }
    }

    macro_rules! properties_hold {
        ($($family:ident),*) => {$(
            #[test]
            fn $family() {
                exercise(super::$family::TARGETS);
            }
        )*};
    }
    properties_hold!(scsu, ldude, yudit, diropql, gsm0342, harness);

    #[test]
    fn every_property_is_a_fuzz_target() {
        let Ok(manifest) = fs::read_to_string(fuzz_folder().join("Cargo.toml")) else { return };
        let manifest: toml::Table = manifest.parse().unwrap();
        let binaries =
            manifest["bin"].as_array().unwrap().iter().map(|bin| bin["name"].as_str().unwrap());
        assert_eq!(
            binaries.collect::<BTreeSet<_>>(),
            targets().map(|target| target.name).collect()
        );
    }

    #[test]
    fn findings_stay_fixed() {
        let Ok(folders) = fs::read_dir(fuzz_folder().join("regressions")) else {
            return;
        };
        for folder in folders.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
            let target = targets().find(|target| folder.ends_with(target.name));
            let target =
                target.unwrap_or_else(|| panic!("{} belongs to no target", folder.display()));
            for finding in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
                println!("{}", finding.display());
                target.run(&fs::read(finding).unwrap());
            }
        }
    }
}
