//! Makes a disagreement as small as it will go while it keeps its symptom.

use std::collections::HashSet;

use super::trial::{Disagreement, Trials, Tried};
use crate::catalog::{Form, Options};
use crate::harness::Request;
use crate::harness::judge::Problem;

/// How many inputs may be tried. It is a count and not a time, so that a seed repeats exactly.
const ATTEMPTS: usize = 400;
/// Each attempt at a hang costs a whole time-out.
const ATTEMPTS_AT_A_HANG: usize = 12;

struct Shrinker<'a> {
    trials: &'a Trials<'a>,
    best: Disagreement,
    tried: HashSet<(Options, Vec<u8>)>,
    attempts: usize,
}

pub(super) fn shrink(trials: &Trials<'_>, found: Disagreement) -> Disagreement {
    let hangs = matches!(&found.problem, Problem::Crashed(how) if how.contains("timed out"));
    let attempts = if hangs { ATTEMPTS_AT_A_HANG } else { ATTEMPTS };
    let mut shrinker =
        Shrinker { trials, best: found, tried: HashSet::new(), attempts: attempts / 3 };
    shrinker.shrink_entropy();
    shrinker.attempts = attempts;
    shrinker.drop_options();
    let request = &shrinker.best.request;
    let is_text = (request.codec.shape)(&request.options).input(request.direction) != Form::Bytes;
    match String::from_utf8(request.input.clone()) {
        Ok(text) if is_text => {
            shrinker.shrink_units(text.chars().collect(), simpler_characters, |text| {
                String::from_iter(text).into()
            })
        }
        _ => shrinker.shrink_units(request.input.clone(), simpler_bytes, <[u8]>::to_vec),
    }
    shrinker.best
}

impl Shrinker<'_> {
    /// Takes the request as the new best if it shows the same symptom.
    fn improves(&mut self, options: Options, input: Vec<u8>) -> bool {
        if self.tried.len() >= self.attempts || !self.tried.insert((options.clone(), input.clone()))
        {
            return false;
        }
        match self.trials.attempt(Request { options, input, ..self.best.request }) {
            Tried::Disagreed(found) if found.symptom() == self.best.symptom() => {
                self.best = *found;
                true
            }
            _ => false,
        }
    }

    /// Generating from less keeps lengths, checks and codebooks right, as cutting bytes cannot.
    fn shrink_entropy(&mut self) {
        let mut entropy = std::mem::take(&mut self.best.entropy);
        remove_stretches(&mut entropy, |entropy| {
            let Request { direction, options, input, .. } = &self.best.request;
            let fresh = self.trials.generate(*direction, options.clone(), entropy);
            let smaller = fresh.filter(|fresh| fresh.input.len() <= input.len());
            smaller.is_some_and(|fresh| {
                fresh.input == self.best.request.input || self.improves(fresh.options, fresh.input)
            })
        });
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

    fn shrink_units<T: Copy>(
        &mut self,
        mut units: Vec<T>,
        simpler: fn(T) -> Vec<T>,
        bytes: fn(&[T]) -> Vec<u8>,
    ) {
        let mut improves =
            |units: &[T]| self.improves(self.best.request.options.clone(), bytes(units));
        for _ in 0..2 {
            remove_stretches(&mut units, &mut improves);
            for place in 0..units.len().min(32) {
                let unit = units[place];
                let found = simpler(unit).into_iter().find(|&other| {
                    units[place] = other;
                    improves(&units)
                });
                units[place] = found.unwrap_or(unit);
            }
        }
    }
}

/// Removes long stretches first, then short ones from every place, until none can go.
fn remove_stretches<T: Copy>(units: &mut Vec<T>, mut still_fails: impl FnMut(&[T]) -> bool) {
    let mut length = units.len().div_ceil(2);
    while length > 0 {
        let before = units.len();
        let step = if length <= 3 && before <= 24 { 1 } else { length };
        let mut end = units.len();
        while end > 0 {
            let start = end.saturating_sub(length);
            let shorter = [&units[..start], &units[end..]].concat();
            if still_fails(&shorter) {
                (*units, end) = (shorter, start);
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

fn simpler_characters(character: char) -> Vec<char> {
    let round = char::from_u32(u32::from(character) & !0x7F).filter(|round| !round.is_ascii());
    ['a', 'é', '一', '\u{1_0000}']
        .into_iter()
        .chain(round)
        .filter(|&other| other < character)
        .collect()
}

fn simpler_bytes(byte: u8) -> Vec<u8> {
    [0, b'A', 0x80].into_iter().filter(|&other| other < byte).collect()
}
