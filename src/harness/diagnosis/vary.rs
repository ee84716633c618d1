//! Varies one part of a small failing input at a time, to learn what the failure depends on.

use super::lab::Lab;
use super::shrink::{Change, Guard, SMALL, Units};
use crate::harness::Request;
use crate::harness::trial::Way;
use crate::pipeline::examiner::Part;

/// A part matters not at all only if at least this many other values fail too, and most of
/// those that were tried.
const FEWEST_FOR_ANY: usize = 2;

/// A larger input has too many parts to tell of.
pub(super) const LARGEST: usize = 4096;

/// What the failure at `failing` depends on, in words, if experiment shows that.
pub(super) fn condition(lab: &mut Lab<'_>, failing: usize, guard: &Guard) -> Option<String> {
    let trial = &lab.pool[failing].failure.as_ref()?.trial;
    if matches!(trial.way(), Way::Long | Way::After) || trial.request().input.len() > LARGEST {
        return None;
    }
    let request = trial.request().clone();
    let mut change = |request: Request| guard.change(lab, failing, request);
    let parts = request.examiner().parts(&request);
    if parts.is_empty() {
        return pattern(&request, change);
    }
    let words: String = parts.into_iter().map(|part| phrase(part, &mut change)).collect();
    // An experiment that was cut short proves nothing.
    lab.has_budget().then_some(words)
}

fn phrase(part: Part, mut change: impl FnMut(Request) -> Change) -> String {
    let (mut failing, mut passing) = (vec![part.value], 0);
    let others = part.others.len();
    for (value, request) in part.others {
        match change(request) {
            Change::Fails(_) if !failing.contains(&value) => failing.push(value),
            Change::Passes => passing += 1,
            _ => {}
        }
    }
    failing.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    let values = match &failing[..] {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => failing.concat(),
    };
    match part.noun {
        "" => format!("{}{values}", part.lead),
        noun if passing == 0
            && failing.len() > FEWEST_FOR_ANY
            && 3 * failing.len() > 2 * others =>
        {
            format!("{}any {noun}", part.lead)
        }
        noun => format!("{}{noun} {values}", part.lead),
    }
}

/// The input with a mark in the place of each byte or character that does not matter.
fn pattern(request: &Request, mut change: impl FnMut(Request) -> Change) -> Option<String> {
    let units = Units::of(request);
    if units.values.len() > SMALL {
        return None;
    }
    let is_free = |place: usize| {
        let value = units.values[place];
        let near = [value ^ 1, value ^ 2, value ^ 0x10].into_iter();
        let others = near.chain(units.ordinary().iter().copied()).filter(|&other| other != value);
        let results: Vec<_> = others
            .map(|other| {
                let mut values = units.values.clone();
                values[place] = other;
                change(request.with_input(units.write(&values)))
            })
            .collect();
        let failed = results.iter().filter(|result| matches!(result, Change::Fails(_))).count();
        failed >= FEWEST_FOR_ANY && !results.contains(&Change::Passes)
    };
    let free: Vec<_> = (0..units.values.len()).map(is_free).collect();
    let shown = units.values.iter().zip(&free).map(|(&value, free)| match (free, units.is_text) {
        (true, true) => "_".to_owned(),
        (true, false) => "__ ".to_owned(),
        (false, true) => char::from_u32(value).map(String::from).unwrap_or_default(),
        (false, false) => format!("{value:02X} "),
    });
    let shown: String = shown.collect();
    free.contains(&true).then(|| match units.is_text {
        true => format!("the input is \"{shown}\", with any character in the place of _"),
        false => format!("the input is {}, with any byte in the place of __", shown.trim_end()),
    })
}
