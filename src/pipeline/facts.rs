//! What the diagnosis knows of one input: the clauses that its conversion rests on, and the values
//! that each of them handles.
//!
//! A family only says which values a clause handles. They are sorted into classes here, the same
//! for every format, so that a slip which nobody has foreseen still has a class that predicts it.
//! A mask that loses bit 2 of a window's number fails just where that number [`Class::HasBit`] 2.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::codec::trace::Trace;

/// Up to here, each amount is a class of its own.
const FEW: u64 = 8;
/// The first size that does not fit a signed byte.
const SMALLEST_LIMIT: u64 = 128;

/// A clause that a conversion rests on, perhaps narrowed to one of its cases.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fact {
    pub clause: &'static str,
    /// A narrowed fact stands beside the plain one.
    pub detail: Option<Detail>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Detail {
    /// The clause applies as its text describes. The other details may be of inputs that only a
    /// wrong program would apply it to.
    Applies,
    /// A class, and which of the clause's values is in it.
    Value(Class, &'static str),
    /// Such as `a tag after a high surrogate`. Of details that fit alike, the last is taken.
    Words(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Class {
    Is(u64),
    AtLeast(u64),
    HasBit(u32),
}

pub(crate) type Facts = BTreeSet<Fact>;

/// A clause's facts stand together, the plain one first. Most comparisons end at the lengths or the
/// addresses of the two ids without reading them.
impl Ord for Fact {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_text = || match std::ptr::eq(self.clause, other.clause) {
            true => Ordering::Equal,
            false => self.clause.cmp(other.clause),
        };
        let by_length = self.clause.len().cmp(&other.clause.len());
        by_length.then_with(by_text).then_with(|| self.detail.cmp(&other.detail))
    }
}

impl PartialOrd for Fact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Fact {
    pub fn plain(clause: &'static str) -> Self {
        Self { clause, detail: None }
    }
}

/// Adds to some [`Facts`]. Each detail brings its clause's plain fact with it.
pub(crate) trait Note {
    /// Tells whether the fact is new.
    fn add(&mut self, fact: Fact) -> bool;

    fn plain(&mut self, clause: &'static str) {
        self.detailed(clause, Detail::Applies);
    }

    fn plain_if(&mut self, holds: bool, clause: &'static str) {
        if holds {
            self.plain(clause);
        }
    }

    fn narrowed(&mut self, clause: &'static str, detail: impl ToString) {
        self.detailed(clause, Detail::Words(detail.to_string()));
    }

    fn narrowed_if(&mut self, holds: bool, clause: &'static str, detail: impl ToString) {
        if holds {
            self.narrowed(clause, detail);
        }
    }

    /// A value that picks one row of a table, where a typo spoils that row alone.
    fn row(&mut self, clause: &'static str, what: &'static str, value: impl Into<u64>) {
        self.detailed(clause, Detail::Value(Class::Is(value.into()), what));
    }

    /// A value that is masked, shifted or split, where a slip loses or moves some of its bits.
    fn bits(&mut self, clause: &'static str, what: &'static str, value: impl Into<u64>) {
        let mut rest = value.into();
        if rest == 0 {
            self.row(clause, what, 0_u64);
        }
        self.magnitude(clause, what, rest);
        while rest != 0 {
            self.detailed(clause, Detail::Value(Class::HasBit(rest.trailing_zeros()), what));
            rest &= rest - 1;
        }
    }

    /// A number that is compared with a bound, which may be out by one or far too low.
    fn amount(&mut self, clause: &'static str, what: &'static str, value: impl TryInto<u64>) {
        let value = value.try_into().unwrap_or(u64::MAX);
        if value <= FEW || value.is_power_of_two() || value.wrapping_add(1).is_power_of_two() {
            self.row(clause, what, value);
        }
        for least in [7, 6, 5, 3].into_iter().filter(|&least| value >= least) {
            if !self.detailed(clause, Detail::Value(Class::AtLeast(least), what)) {
                break;
            }
        }
        self.magnitude(clause, what, value);
    }

    /// A size or an offset that only a type or a buffer limits. Classes of small ones would stand
    /// for no more than "a longer input".
    fn size(&mut self, clause: &'static str, what: &'static str, value: impl TryInto<u64>) {
        let value = value.try_into().unwrap_or(u64::MAX);
        self.magnitude(clause, what, value.min(1));
        self.powers(clause, what, value, SMALLEST_LIMIT.ilog2());
    }

    /// Two numbers that are added, where an OR would do as well unless they share a bit.
    fn sum(&mut self, clause: &'static str, what: &'static str, terms: [u32; 2]) {
        self.narrowed_if(terms[0] & terms[1] != 0, clause, format_args!("a carry in {what}"));
    }

    /// Each power of two that the value reaches.
    fn magnitude(&mut self, clause: &'static str, what: &'static str, value: u64) {
        self.powers(clause, what, value, 0);
    }

    /// Those below a known one are known too.
    fn powers(&mut self, clause: &'static str, what: &'static str, value: u64, lowest: u32) {
        for power in (lowest..u64::BITS - value.leading_zeros()).rev() {
            if !self.detailed(clause, Detail::Value(Class::AtLeast(1 << power), what)) {
                break;
            }
        }
    }

    fn detailed(&mut self, clause: &'static str, detail: Detail) -> bool {
        let is_new = self.add(Fact { clause, detail: Some(detail) });
        if is_new {
            self.add(Fact::plain(clause));
        }
        is_new
    }
}

impl Note for Facts {
    fn add(&mut self, fact: Fact) -> bool {
        self.insert(fact)
    }
}

/// The clauses that the steps name.
pub(crate) fn facts_of(trace: &Trace) -> Facts {
    trace.steps().iter().flat_map(|step| step.clauses()).copied().map(Fact::plain).collect()
}

#[cfg(test)]
mod tests {
    use super::Class::{AtLeast, HasBit, Is};
    use super::*;

    fn classes(note: impl Fn(&mut Facts)) -> Vec<Class> {
        let mut facts = Facts::new();
        note(&mut facts);
        assert_eq!(facts.pop_first(), Some(Fact::plain("rule")));
        let class = |fact: Fact| match fact.detail {
            Some(Detail::Value(class, "it")) => class,
            other => panic!("{other:?}"),
        };
        facts.into_iter().map(class).collect()
    }

    #[test]
    fn each_kind_of_value_has_the_classes_at_which_it_can_slip() {
        assert_eq!(classes(|it| it.row("rule", "it", 5_u8)), [Is(5)]);
        assert_eq!(
            classes(|it| it.bits("rule", "it", 5_u8)),
            [AtLeast(1), AtLeast(2), AtLeast(4), HasBit(0), HasBit(2)]
        );
        assert_eq!(
            classes(|it| it.amount("rule", "it", 3)),
            [Is(3), AtLeast(1), AtLeast(2), AtLeast(3)]
        );
        assert_eq!(
            classes(|it| it.size("rule", "it", 300)),
            [AtLeast(1), AtLeast(128), AtLeast(256)]
        );
    }

    #[test]
    fn a_larger_value_after_a_smaller_one_leaves_no_class_out() {
        let both =
            classes(|it| [130, 600].into_iter().for_each(|size| it.size("rule", "it", size)));
        assert_eq!(both, [1, 128, 256, 512].map(AtLeast));
    }
}
