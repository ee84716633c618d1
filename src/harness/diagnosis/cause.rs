//! One finding.

use super::evidence;
use crate::harness::column::Column;
use crate::harness::exam::{Outcome, fingerprint};
use crate::harness::problem::Problem;
use crate::harness::trial::{Trial, Way};
use crate::harness::vectors::Case;
use crate::harness::{Request, Suite};
use crate::pipeline::examiner::{Difference, Rival};

/// One thing that is wrong with an implementation, however many cases show it.
#[derive(Debug, Clone)]
pub struct Cause {
    /// Its smallest example.
    pub(crate) example: Trial,
    pub(crate) problem: Problem,
    /// The rule most to blame first.
    pub(crate) clauses: Vec<String>,
    pub(crate) difference: Option<Difference>,
    /// What the failure depends on, in words.
    pub(crate) condition: Option<String>,
    /// What it does otherwise, as far as a model with those slips answers as it does.
    pub(crate) slips: Vec<String>,
    /// The other reading of the document that the subject follows.
    pub(crate) rival: Option<&'static Rival>,
    /// The places of the outcomes that it explains, the smallest first.
    pub(crate) outcomes: Vec<usize>,
}

impl Cause {
    /// The ids of the rules that it breaks, the one most to blame first.
    pub fn clauses(&self) -> impl Iterator<Item = &str> {
        self.clauses.iter().map(String::as_str)
    }

    /// The stage that it lies in, in a format of stages: a codec id, or `header`.
    pub fn stage(&self) -> Option<&str> {
        let family = self.example.case.family();
        let by_rule = || Suite::shipped().clause(family, self.clauses.first()?)?.stage.as_deref();
        self.difference.as_ref().map(|difference| difference.stage).or_else(by_rule)
    }

    /// The smallest request that shows it.
    pub fn example(&self) -> Request {
        self.example.written_out().request.clone()
    }

    /// The cause that some outcomes have, with the smallest of them as its example.
    pub(super) fn of(outcomes: &[Outcome], mut places: Vec<usize>) -> Option<Self> {
        places.sort_by_key(|&place| evidence::rank(&outcomes[place].trial));
        let first = &outcomes[*places.first()?];
        Some(Self {
            example: first.trial.clone(),
            problem: first.problem.clone()?,
            clauses: Vec::new(),
            difference: None,
            condition: None,
            slips: Vec::new(),
            rival: None,
            outcomes: places,
        })
    }

    /// The smallest vector that it explains, in a run of vectors.
    pub(crate) fn smallest_case<'a>(&self, column: &'a Column) -> Option<&'a Outcome> {
        let first = self.outcomes.first().filter(|_| column.has_ids);
        first.map(|&place| &column.outcomes[place])
    }

    /// Its example as a case. One that `diff` found is named after its input.
    pub(crate) fn case(&self, column: &Column) -> Case {
        let (example, request) = (&self.example, self.example.request());
        let (id, why) = match self.smallest_case(column) {
            Some(outcome) => (outcome.trial.case.id.clone(), outcome.trial.case.why.clone()),
            None => {
                let manner = if example.way() == Way::Whole {
                    String::new()
                } else {
                    format!("{:?}", example.manner)
                };
                let options = format!("{:?}", request.options);
                let number =
                    fingerprint(&[options.as_bytes(), &request.input, manner.as_bytes()].concat());
                let what = match self.problem {
                    Problem::Crashed(_) => "an implementation crashed",
                    _ => "an implementation and the reference disagree",
                };
                (
                    format!("{}/diff/{}-{number:08x}", request.codec.id, request.direction),
                    format!("Differential testing found this input, on which {what}."),
                )
            }
        };
        Case {
            id,
            why,
            clauses: self.clauses.clone(),
            may_reject: example.case.may_reject,
            wide: example.case.wide,
            manner: example.manner.clone(),
            ..Case::unlisted(request.clone(), example.case.expectation.clone())
        }
    }
}
