//! Makes a disagreement as small as it will go while it keeps its symptom.

use std::collections::HashSet;

use super::trial::{Disagreement, Trials, Tried};
use crate::catalog::{Form, Options};
use crate::harness::Request;
use crate::harness::judge::Problem;
use crate::harness::outside::process::TIMED_OUT;

/// How many inputs one pass may try. It is a count and not a time, so that a seed repeats exactly.
const ATTEMPTS: usize = 200;
/// Each attempt at a hang costs a whole time-out.
const ATTEMPTS_AT_A_HANG: usize = 6;
/// An input that has come down to this many bytes is not generated anew.
const SMALL: usize = 16;

struct Shrinker<'a> {
    trials: &'a Trials<'a>,
    best: Disagreement,
    tried: HashSet<(Options, Vec<u8>)>,
    attempts_left: usize,
}

/// What a pass does to the characters or bytes of an input.
#[derive(Clone, Copy)]
enum Edit {
    Remove,
    Simplify,
}

/// Makes the input shorter.
pub(super) fn shrink(trials: &Trials<'_>, found: Disagreement) -> Disagreement {
    let mut shrinker = Shrinker::new(trials, found);
    let (entropy, direction) = (shrinker.best.entropy.clone(), shrinker.best.request.direction);
    shrinker.drop_options();
    if shrinker.best.request.input.len() > SMALL {
        // Generating from less keeps lengths, checks and codebooks right, as cutting cannot.
        remove_stretches(entropy, |entropy| {
            let Request { options, input, .. } = &shrinker.best.request;
            let fresh = trials.generate(direction, options.clone(), entropy);
            let smaller =
                fresh.filter(|fresh| input.len() > SMALL && fresh.input.len() <= input.len());
            smaller.is_some_and(|fresh| {
                fresh.input == shrinker.best.request.input
                    || shrinker.improves(fresh.options, fresh.input)
            })
        });
    }
    Shrinker::new(trials, shrinker.best).edit(Edit::Remove)
}

/// Makes each character or byte as ordinary as it can be. It costs as much as shrinking does, so
/// it is left for the examples that are shown.
pub(super) fn simplify(trials: &Trials<'_>, found: Disagreement) -> Disagreement {
    let simpler = Shrinker::new(trials, found).edit(Edit::Simplify);
    Shrinker::new(trials, simpler).edit(Edit::Remove)
}

impl<'a> Shrinker<'a> {
    fn new(trials: &'a Trials<'a>, best: Disagreement) -> Self {
        let hangs = matches!(&best.problem, Problem::Crashed(how) if how.starts_with(TIMED_OUT));
        let attempts_left = if hangs { ATTEMPTS_AT_A_HANG } else { ATTEMPTS };
        Self { trials, best, tried: HashSet::new(), attempts_left }
    }

    /// Takes the request as the new best if it shows the same symptom.
    fn improves(&mut self, options: Options, input: Vec<u8>) -> bool {
        if self.attempts_left == 0 || !self.tried.insert((options.clone(), input.clone())) {
            return false;
        }
        self.attempts_left -= 1;
        match self.trials.attempt(Request { options, input, ..self.best.request }) {
            Tried::Disagreed(found) if found.symptom() == self.best.symptom() => {
                self.best = *found;
                true
            }
            _ => false,
        }
    }

    fn drop_options(&mut self) {
        let all = self.best.request.options.clone();
        for (name, _) in all.iter().filter(|(name, _)| self.trials.plan.options.get(name).is_none())
        {
            let mut fewer = self.best.request.options.clone();
            fewer.retain(|other| other != name);
            self.improves(fewer, self.best.request.input.clone());
        }
    }

    fn edit(mut self, edit: Edit) -> Disagreement {
        let Request { codec, direction, options, mut input } = self.best.request.clone();
        let shape = (codec.shape)(&options);
        let form = shape.input(direction);
        // Many programs want their last line ended, and that is not the finding.
        let line_end = input.pop_if(|last| *last == b'\n' && shape.is_in_lines(form));
        let mut improves = |mut input: Vec<u8>| {
            input.extend(line_end);
            self.improves(options.clone(), input)
        };
        match str::from_utf8(&input) {
            Ok(text) if form != Form::Bytes => {
                let ordinary = ['a', 'é', '一', '\u{1_0000}'];
                edit.apply(text.chars().collect(), &ordinary, |text| {
                    improves(String::from_iter(text).into())
                });
            }
            _ => edit.apply(input, &[0, b'A', 0x80], |bytes| improves(bytes.to_vec())),
        }
        self.best
    }
}

impl Edit {
    /// `ordinary` lists the values worth trying in a unit's place, in ascending order.
    fn apply<T: Copy + Ord>(
        self,
        mut units: Vec<T>,
        ordinary: &[T],
        mut still_fails: impl FnMut(&[T]) -> bool,
    ) {
        match self {
            Self::Remove => remove_stretches(units, still_fails),
            Self::Simplify => {
                for place in 0..units.len().min(SMALL) {
                    let unit = units[place];
                    let found =
                        ordinary.iter().take_while(|&&other| other < unit).find(|&&other| {
                            units[place] = other;
                            still_fails(&units)
                        });
                    units[place] = found.copied().unwrap_or(unit);
                }
            }
        }
    }
}

/// Removes long stretches first, then short ones from every place, until none can go.
fn remove_stretches<T: Copy>(mut units: Vec<T>, mut still_fails: impl FnMut(&[T]) -> bool) {
    let mut length = units.len().div_ceil(2);
    while length > 0 {
        let before = units.len();
        let step = if length <= 3 && before <= SMALL { 1 } else { length };
        let mut end = units.len();
        while end > 0 {
            let start = end.saturating_sub(length);
            let shorter = [&units[..start], &units[end..]].concat();
            if still_fails(&shorter) {
                (units, end) = (shorter, start);
            } else {
                end = end.saturating_sub(step);
            }
        }
        length = match length {
            1 if units.len() < before => units.len().min(3),
            ..=4 => length - 1,
            _ => length / 2,
        };
    }
}
