//! Differential testing: generated inputs, with the reference as the oracle.

mod cause;
mod shrink;
mod trial;

use std::num::NonZero;

use arbitrary::Unstructured;
pub(crate) use cause::Cause;
use trial::{Trials, Tried};

use super::judge::Strictness;
use super::run::{Subject, in_parallel};
use crate::catalog::{Codec, Conversion, Direction, Fault, Options};

pub(crate) struct Plan {
    pub codec: &'static Codec,
    /// Options that the user fixed.
    pub options: Options,
    /// Whether others are generated beside them.
    pub generates_options: bool,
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
    /// Tries the fixed options, since wrong ones would only show as skipped cases. If the codec
    /// needs more than those, such as a map, the rest are generated.
    pub fn settle_options(&mut self) -> Result<(), Fault> {
        for &direction in Direction::BOTH {
            let fixed = self.options_for(direction);
            if let Err(fault) = Conversion::new(self.codec, direction, &fixed) {
                let simplest =
                    (self.codec.generator.options)(&mut Unstructured::new(&[]), direction);
                let completed = simplest.unwrap_or_default().overlaid(&fixed);
                Conversion::new(self.codec, direction, &completed).map_err(|_| fault)?;
                self.generates_options = true;
            }
        }
        Ok(())
    }

    /// The fixed options that apply in a direction.
    fn options_for(&self, direction: Direction) -> Options {
        let mut options = self.options.clone();
        options.retain(|name| self.codec.option(name, direction).is_some());
        options
    }
}
