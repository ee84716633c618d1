//! Makes a failing input as small as it will go without turning it into another fault's.

use super::Source;
use super::evidence::facts;
use super::lab::Lab;
use crate::harness::trial::{Trial, Way};
use crate::harness::vectors::{Expectation, Manner};
use crate::harness::{Delivery, Direction, Request};
use crate::pipeline::facts::Fact;
use crate::pipeline::{Form, Options};

/// How many inputs one pass may try.
const ATTEMPTS: usize = 160;
/// A larger input is shown by the place where it goes wrong.
const LARGEST: usize = 4 << 20;
/// In an input of at most this many units, every place is tried.
pub(super) const SMALL: usize = 16;

/// What keeps an experiment on one fault.
pub(super) struct Guard {
    /// An input must have one of these facts, if there are any.
    pub keep: Vec<Fact>,
    /// It must gain none of these, which are other causes'.
    pub avoid: Vec<Fact>,
}

/// What came of changing a failing input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// It fails alike, with this place in the pool.
    Fails(usize),
    Passes,
    /// It was not tried, or shows something else.
    Unknown,
}

impl Guard {
    /// Tries `request` in the manner of the failure at `from`.
    pub fn change(&self, lab: &mut Lab<'_>, from: usize, request: Request) -> Change {
        let Some(old) = lab.pool[from].failure.clone() else { return Change::Unknown };
        lab.pay_for_bytes(request.input.len());
        let Some(trial) = lab.has_budget().then(|| lab.exam.suite.memo.trial(request)).flatten()
        else {
            return Change::Unknown;
        };
        let (had, has) = (facts(&old.trial.case), facts(&trial.case));
        if trial.case.is_valid() != old.trial.case.is_valid()
            || self.avoid.iter().any(|atom| has.contains(atom) && !had.contains(atom))
        {
            return Change::Unknown;
        }
        let Some(at) = lab.run(trial.in_manner(old.trial.manner.clone())) else {
            return Change::Unknown;
        };
        match &lab.pool[at].failure {
            None => Change::Passes,
            Some(new) if new.resembles(&old) => Change::Fails(at),
            Some(_) => Change::Unknown,
        }
    }
}

/// An input as the characters or bytes that can be cut or changed.
pub(super) struct Units {
    pub values: Vec<u32>,
    pub is_text: bool,
    /// Many programs want their last line ended, and that is not the finding.
    line_end: Option<u8>,
}

impl Units {
    pub fn of(request: &Request) -> Self {
        let shape = (request.codec.shape)(&request.options);
        let form = shape.input(request.direction);
        let mut input = request.input.clone();
        let line_end = input.pop_if(|last| *last == b'\n' && shape.is_in_lines(form));
        match str::from_utf8(&input) {
            Ok(text) if form != Form::Bytes => {
                Self { values: text.chars().map(u32::from).collect(), is_text: true, line_end }
            }
            _ => Self {
                values: input.into_iter().map(u32::from).collect(),
                is_text: false,
                line_end,
            },
        }
    }

    pub fn write(&self, values: &[u32]) -> Vec<u8> {
        let mut bytes = match self.is_text {
            true => {
                values.iter().copied().filter_map(char::from_u32).collect::<String>().into_bytes()
            }
            false => values.iter().map(|&value| value as u8).collect(),
        };
        bytes.extend(self.line_end);
        bytes
    }

    /// The plainest values of each kind, in ascending order.
    pub fn ordinary(&self) -> &'static [u32] {
        if self.is_text { &[0x61, 0xE9, 0x4E00, 0x1_0000] } else { &[0, 0x41, 0x80] }
    }
}

struct Shrinker<'a, 'b> {
    lab: &'a mut Lab<'b>,
    guard: &'a Guard,
    best: usize,
    trial: Trial,
    attempts_left: usize,
}

/// Makes the input shorter, and gives the place in the pool of the result.
pub(super) fn shrink(lab: &mut Lab<'_>, failing: usize, guard: &Guard) -> usize {
    let Some(mut shrinker) = Shrinker::new(lab, failing, guard) else { return failing };
    shrinker.drop_options();
    shrinker.cut_what_it_holds();
    shrinker.cut();
    shrinker.best
}

/// Also makes each character or byte as ordinary as it can be, for an example that is shown.
pub(super) fn polish(lab: &mut Lab<'_>, failing: usize, guard: &Guard) -> usize {
    let short = shrink(lab, failing, guard);
    let Some(mut shrinker) = Shrinker::new(lab, short, guard) else { return short };
    shrinker.simplify();
    shrinker.cut();
    shrinker.cut_earlier_message();
    shrinker.best
}

impl<'a, 'b> Shrinker<'a, 'b> {
    /// A long input is already as short as its count allows.
    fn new(lab: &'a mut Lab<'b>, best: usize, guard: &'a Guard) -> Option<Self> {
        let trial = lab.pool[best].failure.as_ref()?.trial.clone();
        let can_shrink = !matches!(trial.way(), Way::Long | Way::After) && trial.size() <= LARGEST;
        can_shrink.then_some(Self { lab, guard, best, trial, attempts_left: ATTEMPTS })
    }

    /// Takes the request as the new best if it fails alike.
    fn improves(&mut self, request: Request) -> bool {
        self.attempts_left = self.attempts_left.saturating_sub(1);
        match (self.attempts_left > 0).then(|| self.guard.change(self.lab, self.best, request)) {
            Some(Change::Fails(at)) => self.take(at),
            _ => false,
        }
    }

    fn take(&mut self, at: usize) -> bool {
        let has =
            |at: usize| self.guard.keep.iter().any(|atom| self.lab.pool[at].facts.contains(atom));
        match &self.lab.pool[at].failure {
            Some(failure) if has(at) || !has(self.best) => {
                (self.best, self.trial) = (at, failure.trial.clone());
                true
            }
            _ => false,
        }
    }

    fn drop_options(&mut self) {
        for (name, _) in self.trial.request().options.clone().iter() {
            if !matches!(self.lab.source, Source::Generated(generator) if generator.fixes(name)) {
                let mut request = self.trial.request().clone();
                request.options.retain(|other| other != name);
                self.improves(request);
            }
        }
    }

    fn cut(&mut self) {
        let request = self.trial.request().clone();
        let units = Units::of(&request);
        self.attempts_left = ATTEMPTS;
        remove_stretches(units.values.clone(), |values| {
            self.attempts_left > 0 && self.improves(request.with_input(units.write(values)))
        });
    }

    /// Cutting an encoded input breaks its lengths, checks and codebooks. This cuts what it decodes
    /// to, and encodes that again.
    fn cut_what_it_holds(&mut self) {
        let (request, case) = (self.trial.request().clone(), self.trial.case.clone());
        let Expectation::Output(plain) = &case.expectation else { return };
        if request.direction == Direction::Encode || request.input.len() <= SMALL {
            return;
        }
        let mut options: Options = request.options.clone();
        options.retain(|name| request.codec.option(name, Direction::Encode).is_some());
        let encoding = Request::new(request.codec, Direction::Encode, options, plain.clone());
        let units = Units::of(&encoding);
        self.attempts_left = ATTEMPTS;
        let mut encodings_left = 2 * ATTEMPTS;
        remove_stretches(units.values.clone(), |values| {
            encodings_left = encodings_left.saturating_sub(1);
            let encoded =
                (encodings_left > 0).then(|| encoding.with_input(units.write(values)).convert());
            matches!(encoded, Some(Ok(input)) if input.len() <= self.trial.request().input.len()
                && self.improves(request.with_input(input.clone())))
        });
    }

    fn simplify(&mut self) {
        let request = self.trial.request().clone();
        let units = Units::of(&request);
        let mut values = units.values.clone();
        self.attempts_left = ATTEMPTS;
        for place in 0..values.len().min(SMALL) {
            let value = values[place];
            let mut plainer = units.ordinary().iter().take_while(|&&other| other < value);
            let found = plainer.find(|&&other| {
                values[place] = other;
                self.improves(request.with_input(units.write(&values)))
            });
            values[place] = found.copied().unwrap_or(value);
        }
    }

    fn cut_earlier_message(&mut self) {
        let Manner::Delivered(Delivery::Reused(earlier)) = self.trial.manner.clone() else {
            return;
        };
        let [message] = &earlier[..] else { return };
        let units = Units::of(&self.trial.request().with_input(message.clone()));
        remove_stretches(units.values.clone(), |values| {
            let manner = Manner::Delivered(Delivery::Reused(vec![units.write(values)]));
            self.lab.run(self.trial.in_manner(manner)).is_some_and(|at| self.take(at))
        });
    }
}

/// Removes long stretches first, then short ones from every place, until none can go.
pub(super) fn remove_stretches<T: Clone>(
    mut units: Vec<T>,
    mut still_fails: impl FnMut(&[T]) -> bool,
) -> Vec<T> {
    // Each try copies the input, so a huge one that will not shrink is given up.
    let mut misses_left = 8 * ATTEMPTS;
    let mut length = units.len().div_ceil(2);
    while length > 0 && misses_left > 0 {
        let before = units.len();
        let step = if length <= 3 && before <= SMALL { 1 } else { length };
        let mut end = units.len();
        while end > 0 && misses_left > 0 {
            let start = end.saturating_sub(length);
            let shorter = [&units[..start], &units[end..]].concat();
            if still_fails(&shorter) {
                (units, end) = (shorter, start);
            } else {
                (end, misses_left) = (end.saturating_sub(step), misses_left - 1);
            }
        }
        length = match length {
            1 if units.len() < before => units.len().min(3),
            ..=4 => length - 1,
            _ => length / 2,
        };
    }
    units
}
