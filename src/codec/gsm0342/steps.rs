//! What the processors' trace steps share.

use crate::codec::trace::Step;

/// Names each clause that is paired with `true`, in the order given.
pub(super) fn under_each<const N: usize>(step: Step, clauses: [(&'static str, bool); N]) -> Step {
    clauses.into_iter().filter(|pair| pair.1).fold(step, |step, pair| step.under(pair.0))
}
