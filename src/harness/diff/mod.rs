//! Differential testing: generated inputs, with the reference as the oracle.

mod cause;
mod shrink;
mod trial;

use std::num::NonZero;

pub(crate) use cause::Cause;
use trial::{Trials, Tried};

use super::judge::Strictness;
use super::run::{Subject, in_parallel};
use crate::catalog::{Codec, Direction, Options};

pub(crate) struct Plan {
    pub codec: &'static Codec,
    /// Options that the user fixed. With none, options are generated too.
    pub options: Options,
    pub seed: u64,
    pub cases: usize,
    pub strictness: Strictness,
    pub jobs: NonZero<usize>,
}

pub(crate) struct Findings {
    pub agreed: usize,
    /// Bad inputs that the subject accepted where the document lets it.
    pub lenient: usize,
    pub skipped: usize,
    pub causes: Vec<Cause>,
}

impl Findings {
    pub fn disagreed(&self) -> usize {
        self.causes.iter().map(|cause| cause.count).sum()
    }
}

pub(crate) fn diff(plan: &Plan, subject: &dyn Subject, progress: &(dyn Fn() + Sync)) -> Findings {
    let trials = Trials::new(plan, subject);
    let tried = in_parallel(plan.cases, plan.jobs, |number| {
        let tried = trials.generate_and_try(number as u64);
        progress();
        tried
    });
    let (mut agreed, mut disagreements, mut lenient, mut skipped) = (Vec::new(), Vec::new(), 0, 0);
    for tried in tried {
        match tried {
            Tried::Agreed(clauses) => agreed.push(clauses),
            Tried::Disagreed(disagreement) => disagreements.push(*disagreement),
            Tried::Lenient => lenient += 1,
            Tried::Skipped => skipped += 1,
        }
    }
    Findings {
        agreed: agreed.len(),
        lenient,
        skipped,
        causes: cause::group(&trials, disagreements, &agreed),
    }
}

impl Plan {
    /// The fixed options that apply in a direction.
    pub fn options_for(&self, direction: Direction) -> Options {
        let mut options = self.options.clone();
        options.retain(|name| self.codec.option(name, direction).is_some());
        options
    }
}
