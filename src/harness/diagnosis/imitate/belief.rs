//! Decides which of the faults that a search has found are more than chance.

use std::collections::BTreeSet;

use super::fault::{Fault, count, origin};
use super::search::Account;
use crate::harness::diagnosis::evidence::Observation;
use crate::harness::diagnosis::fit::Group;
use crate::pipeline::model::Fit;

/// A slip that is not proven must explain this share of a group's failures.
const WHOLE: f64 = 0.8;
/// A slip that is picked twice does not overrule facts that predict failure so surely.
const SURE: f64 = 0.85;
/// Facts that predict failure less surely than this say little.
const LIKELY: f64 = 0.7;
const REJECTIONS_THAT_TELL: usize = 8;
/// A fault may leave a remnant of one failure for so many that it explains.
const EXPLAINED_PER_REMNANT: usize = 5;
const SHARP_OUTPUTS: usize = 12;
const SHARP_OUTPUTS_PER_TOUCHED: usize = 6;

/// How many answers a slip gives, for each that it changes but not to the subject's.
enum Precision {
    /// Four or more.
    High,
    /// One or more.
    Fair,
    Low,
}

/// Proven faults are believed at once. The others are judged on the failures that those leave, and
/// in a second round on what the first has left. Sharp ones may share a group.
pub(super) fn believed(
    pool: &[Observation],
    mut faults: Vec<Fault>,
    groups: &[Group],
    replayed: &BTreeSet<usize>,
) -> Vec<Fault> {
    Fault::drop_remnants(&mut faults);
    let (mut believed, mut doubted): (Vec<_>, Vec<_>) =
        faults.into_iter().partition(Fault::is_proven);
    let sharp = doubted.iter().filter(|fault| fault.is_sharp()).flat_map(|it| &it.explained);
    let sharp = BTreeSet::from_iter(sharp.copied());
    for admits in [|_: &Fault| true, Fault::may_follow] {
        let open = replayed - &believed.iter().flat_map(|it| &it.explained).copied().collect();
        believed.extend(doubted.extract_if(.., |fault| {
            let mut open = fault.within_reach(pool, &open);
            if fault.is_sharp() {
                open.retain(|at| fault.explained.contains(at) || !sharp.contains(at));
            }
            admits(fault) && fault.is_believed(groups, &open)
        }));
    }
    believed
}

impl Fault {
    /// A slip that is nearly right changes a few answers without giving them, and some other slip
    /// will fit those few by chance.
    fn drop_remnants(faults: &mut Vec<Self>) {
        let all = Vec::from_iter(faults.iter().map(|it| (it.explained.len(), it.touched.clone())));
        faults.retain(|small| {
            let is_left_by = |(count, touched): &(usize, BTreeSet<usize>)| {
                *count >= EXPLAINED_PER_REMNANT * small.explained.len()
                    && small.explained.is_subset(touched)
            };
            small.is_proven() || !all.iter().any(is_left_by)
        });
    }

    /// Whether it gives so many outputs exactly that it is believed whatever else fails. It takes more
    /// if its slip was picked, or often changes an answer but not to the subject's.
    fn is_proven(&self) -> bool {
        let Account { planted, outputs, explained, touched, .. } = self.first();
        let precision = match explained.len().checked_div(touched.len()) {
            None | Some(4..) => Precision::High,
            Some(1..) => Precision::Fair,
            Some(0) => Precision::Low,
        };
        let outputs_needed = match (planted.fit, planted.is_common(), precision) {
            (Fit::Plain, _, Precision::High) => 5,
            (Fit::Plain, true, Precision::Fair) | (Fit::Picked, true, Precision::High) => 10,
            (Fit::Plain, false, Precision::Fair) | (Fit::Plain, true, Precision::Low) => 20,
            (Fit::Picked, false, Precision::High) => 40,
            _ => return false,
        };
        *outputs >= outputs_needed
    }

    /// Whether it is believed without being proven. `open` are the failures that it could have explained.
    fn is_believed(&self, groups: &[Group], open: &BTreeSet<usize>) -> bool {
        let Some(group) = origin(groups, &self.explained).map(|at| &groups[at]) else {
            return false;
        };
        let Account { slips, outputs, .. } = self.first();
        let is_among = |count: usize| {
            let mut suspects = group.suspects.iter().take(count);
            suspects.any(|&rule| slips.iter().any(|it| it.site.clause == rule))
        };
        let first = slips[0];
        let is_overruled = first.fit == Fit::PickedTwice && group.certainty >= SURE && !is_among(1);
        let credit = count(group, &self.explained) + count(group, &self.touched) / 4;
        let is_whole = credit as f64 >= WHOLE * count(group, open) as f64;

        let is_alone = first.fit == Fit::Plain && slips[1..].iter().all(|it| it.fit > first.fit);
        // To say just which inputs are refused is telling too, where the facts cannot.
        let is_surer = first.fit != Fit::PickedTwice
            && self.explained.len() >= REJECTIONS_THAT_TELL
            && group.certainty < LIKELY;
        let is_telling =
            *outputs > 1 || ((is_alone || is_surer) && (first.is_common() || is_among(2)));
        is_telling && is_whole && !is_overruled
    }

    /// Whether its slips give many outputs and nearly all that they change, however they were picked.
    fn is_sharp(&self) -> bool {
        let Account { outputs, touched, .. } = self.first();
        *outputs >= SHARP_OUTPUTS.max(SHARP_OUTPUTS_PER_TOUCHED * touched.len())
    }

    /// Whether it may be believed on what other faults leave of a group. A picked slip fits any few.
    fn may_follow(&self) -> bool {
        self.first().slips[0].fit == Fit::Plain && self.touched.is_subset(&self.explained)
    }
}
