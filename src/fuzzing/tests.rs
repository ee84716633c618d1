//! Runs each property briefly, without libFuzzer, and replays what fuzzing has found.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::*;
use crate::catalog::generate::near_miss;

const SEEDS_TRIED: usize = 150;
/// Stretches to an eighth of the most, which is as much as a debug build runs quickly.
const SIZE_TRIED: u8 = 231;

/// The packaged crate does not have it.
fn fuzz_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz")
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
}

fn check(target: &Target, bytes: &[u8]) {
    let passed = std::panic::catch_unwind(|| (target.run)(bytes)).is_ok();
    assert!(passed, "{} fails on {}", target.name, (target.describe)(bytes).unwrap());
}

/// Each target gets its seeds, damaged copies of them, and random bytes.
fn exercise(targets: &[Target]) {
    for target in targets {
        assert!(!target.cases().is_empty(), "{} has no case", target.name);
        let mut random = fastrand::Rng::with_seed(1);
        let mut seeds = target.seeds();
        random.shuffle(&mut seeds);
        for (length, seed) in seeds.into_iter().take(SEEDS_TRIED).enumerate() {
            let mut damaged = seed.clone();
            near_miss(&mut Unstructured::new(&random.u64(..).to_le_bytes()), &mut damaged).unwrap();
            let noise = (0..2 * length).map(|_| random.u8(..)).collect();
            for mut bytes in [seed, damaged, noise] {
                if let Some(size) = bytes.get_mut(SIZE_AT) {
                    *size = SIZE_TRIED.min(*size);
                }
                check(target, &bytes);
            }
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
fn a_seed_is_read_as_the_case_that_it_was_made_from() {
    for (name, parts) in [
        ("scsu_encode", &["dialect: Standard", "text: \"àéîõüÀÉÎÕÜ\""][..]),
        ("gsm0342_round_trip", &["header: \"78\"", "message: \"AAA\""]),
        ("gsm0342_huffman", &["header: \"f810\"", "message: \"AAA\""]),
        ("diropql_bwt", &["direction: Encode", "data: \"banana\""]),
        ("harness_request", &["codec: \"bwt\"", "input: \"banana\""]),
    ] {
        let target = targets().find(|target| target.name == name).unwrap();
        let mut inputs = target.cases().into_iter().filter_map(|case| (target.describe)(&case));
        assert!(inputs.any(|input| parts.iter().all(|part| input.contains(part))), "{name}");
    }
}

#[test]
fn every_property_is_a_fuzz_target() {
    let Ok(manifest) = fs::read_to_string(fuzz_folder().join("Cargo.toml")) else { return };
    let manifest: toml::Table = manifest.parse().unwrap();
    let binaries = manifest["bin"].as_array().unwrap().iter();
    let names: BTreeSet<_> = binaries.map(|binary| binary["name"].as_str().unwrap()).collect();
    assert_eq!(names, targets().map(|target| target.name).collect());
    for Target { name, property, .. } in targets() {
        let source = fs::read_to_string(fuzz_folder().join(format!("fuzz_targets/{name}.rs")));
        assert!(source.unwrap().contains(&format!("{property}(&input)")), "{name}");
    }
}

#[test]
fn findings_stay_fixed() {
    for folder in entries(fuzz_folder().join("regressions")) {
        let target = targets().find(|target| folder.ends_with(target.name));
        let target = target.unwrap_or_else(|| panic!("{} belongs to no target", folder.display()));
        for finding in entries(folder) {
            let bytes = fs::read(&finding).unwrap();
            assert!((target.describe)(&bytes).is_some(), "{} is no input", finding.display());
            check(target, &bytes);
        }
    }
}
