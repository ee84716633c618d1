//! The inputs and properties of the fuzz targets in `fuzz/`. None of this is a stable interface.
//!
//! A property is a function that panics if something that must hold for every input does not.
//! They live in this crate so that they can reach the twins (the slow, plain forms of tuned code),
//! and so that `cargo test` can run them too.

/// A [`Target`] that gives its input to `$property`.
macro_rules! target {
    ($name:literal, $property:path, $seeds:expr) => {
        $crate::fuzzing::Target {
            name: $name,
            property: stringify!($property),
            run: |bytes| $crate::fuzzing::run($property, bytes),
            describe: |bytes| $crate::fuzzing::describe($property, bytes),
            cases: $seeds,
        }
    };
}

pub mod diropql;
pub mod gsm0342;
pub mod harness;
pub mod ldude;
mod recipe;
pub mod scsu;
#[cfg(test)]
mod tests;
pub mod yudit;

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};

pub use self::recipe::Data;
use self::recipe::{LONGEST_INPUT, ORIGIN_AT, SIZE_AT};
use crate::codec::trace::Trace;
use crate::harness::Suite;
use crate::pipeline::{Direction, Request};

/// One fuzz target.
pub struct Target {
    /// Its family, then what it checks. The file in `fuzz/fuzz_targets` has the same name.
    pub name: &'static str,
    /// The name of the function that it calls.
    pub property: &'static str,
    /// Checks the property on the input that these bytes stand for, if they stand for one.
    pub run: fn(&[u8]),
    /// That input, as `cargo fuzz fmt` prints it.
    pub describe: fn(&[u8]) -> Option<String>,
    /// Real cases, mostly from the vectors, in the layout that [`recipe`] describes.
    cases: fn() -> Vec<Vec<u8>>,
}

impl Target {
    /// Its first corpus: the cases, inputs for its generator, and some of each stretched.
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut seeds = self.cases();
        for length in 1..=32 {
            let mut seed: Vec<u8> = (0..13 * length).map(|_| random.u8(..)).collect();
            (seed[ORIGIN_AT], seed[SIZE_AT]) = (1, 0);
            seeds.push(seed);
        }
        for size in (192..=255).rev().step_by(4) {
            let mut seed = seeds[random.usize(..seeds.len())].clone();
            seed[SIZE_AT] = size;
            seeds.push(seed);
        }
        seeds
    }

    fn cases(&self) -> Vec<Vec<u8>> {
        let mut cases = (self.cases)();
        cases.retain(|case| case.len() <= LONGEST_INPUT);
        cases.sort();
        cases.dedup();
        cases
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

/// Reads the bytes as `fuzz_target!` does.
fn run<T: for<'a> Arbitrary<'a>>(property: fn(&T), bytes: &[u8]) {
    if let Ok(input) = T::arbitrary_take_rest(Unstructured::new(bytes)) {
        property(&input);
    }
}

fn describe<T: for<'a> Arbitrary<'a> + Debug>(_: fn(&T), bytes: &[u8]) -> Option<String> {
    T::arbitrary_take_rest(Unstructured::new(bytes)).ok().map(|input| format!("{input:#?}"))
}

/// An observer that keeps nothing, but makes a stage take its twin's path.
fn watcher() -> Trace {
    Trace::with_limit(0)
}

/// What the vectors ask of a codec in one direction.
fn requests(codec: &str, direction: Direction) -> impl Iterator<Item = Request> {
    let all = Suite::built_in().cases.into_iter().map(|case| case.request.clone());
    all.filter(move |request| request.codec.id == codec && request.direction == direction)
}

/// The inputs of a codec's vectors as seeds, each with these settings.
fn inputs(codec: &str, direction: Direction, settings: &[u8]) -> Vec<Vec<u8>> {
    requests(codec, direction).map(|request| recipe::seed(settings, &request.input)).collect()
}

/// Cuts a text into pieces of about `size` bytes.
fn pieces(mut text: &str, size: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, text) = text.split_at(text.ceil_char_boundary(size));
        (!piece.is_empty()).then_some(piece)
    })
}
