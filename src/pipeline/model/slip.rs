//! One change at one site of a model, and all the changes that a site allows.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::twist::{Edit, Twist, shown};
use super::{Id, NO_ROW, Ways, Words};

/// A number of at most this many bits is given every other value in turn.
const FEW_BITS: u32 = 5;
/// Of one site, only so many rows get slips of their own, and so many values are exchanged.
const MOST_ROWS: usize = 40;
const MOST_EXCHANGED: usize = 8;

/// The bytes and characters that a program is likely to treat alike.
const CLASSES: [[i64; 2]; 6] =
    [[0, 0x1F], [0x20, 0x7F], [0, 0x7F], [0x80, i64::MAX], [0x100, i64::MAX], [0x1_0000, i64::MAX]];

/// How many of the latest numbers another may be mixed up with.
const IN_SCOPE: usize = 12;

/// A place in a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    /// It comes first, as it is the quicker to tell two sites apart.
    pub what: Words,
    pub clause: Id,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Of this many bits.
    Number(u32),
    /// An operator's two terms.
    Terms,
    Ways(Ways),
    List,
    Free,
}

/// One passing of a site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Visit {
    pub site: Site,
    pub(super) role: Role,
    pub(super) row: i64,
    /// The number, or the length of the list.
    pub(super) value: i64,
}

/// The first number of a result that a subject has otherwise.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clue {
    pub ours: i64,
    pub theirs: i64,
}

impl Clue {
    /// Past the end of our result, the number is -1.
    pub fn between(ours: &[i64], theirs: &[i64]) -> Option<Self> {
        let (ours, theirs) = (ours.iter().copied().chain([-1]), theirs.iter().copied());
        ours.zip(theirs)
            .find(|(one, other)| one != other)
            .map(|(ours, theirs)| Self { ours, theirs })
    }

    fn twists(self) -> [Twist; 3] {
        let more = self.theirs.wrapping_sub(self.ours);
        [Twist::Plus(more), Twist::Plus(more.wrapping_neg()), Twist::Xor(self.ours ^ self.theirs)]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Number(Twist),
    Way(Words),
    List(Edit),
    Free,
    /// The wrong variable: the number that another site last had, or this one the time before.
    Copied(Term, Site),
}

/// What a number is copied to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    Whole,
    First,
    Second,
}

/// How far a slip is made to fit the answers that it was found by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Plain,
    /// It has a number or a row that was picked from many.
    Picked,
    /// It has two such.
    PickedTwice,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slip {
    pub site: Site,
    /// The first and last row that it spoils, unless it spoils all.
    pub(super) rows: Option<[i64; 2]>,
    pub(super) change: Change,
    pub fit: Fit,
}

impl Slip {
    /// Of two that explain as much, the one with less of this is believed.
    pub fn doubt(&self) -> u8 {
        match self.change {
            Change::Free => u8::MAX,
            _ => self.fit as u8 + u8::from(!self.is_common()),
        }
    }

    /// Whether programmers often make it. The others are tried because they stand in for many slips.
    pub fn is_common(&self) -> bool {
        match self.change {
            Change::Number(twist) => twist.is_common(),
            Change::Copied(..) => false,
            Change::Way(_) | Change::List(_) | Change::Free => true,
        }
    }

    /// Whether both are the same mistake, though perhaps made in two places.
    pub fn is_like(&self, other: &Self) -> bool {
        let (one, two) = (self.site, other.site);
        self.change == other.change && (one.what == two.what || one.clause == two.clause)
    }
}

/// Such as `the start of a static window, for 5, is 0x2026`.
impl Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.site.what)?;
        match self.rows {
            None => {}
            Some([row, last]) if row == last => write!(f, ", for {},", shown(row))?,
            Some([first, i64::MAX]) => write!(f, ", from {} up,", shown(first))?,
            Some([first, last]) => write!(f, ", for {} to {},", shown(first), shown(last))?,
        }
        match self.change {
            Change::Number(twist) => write!(f, " {twist}"),
            Change::Way(way) => write!(f, " {way}"),
            Change::List(edit) => write!(f, " {edit}"),
            Change::Free => f.write_str(" is sometimes wrong"),
            Change::Copied(Term::Whole, from) if from == self.site => {
                f.write_str(" is as it was the time before")
            }
            Change::Copied(Term::Whole, from) => write!(f, " is mixed up with {}", from.what),
            Change::Copied(Term::First, from) => write!(f, " has {} as its first term", from.what),
            Change::Copied(Term::Second, from) => {
                write!(f, " has {} as its second term", from.what)
            }
        }
    }
}

/// Every slip that could change a run with these visits, in the order of the run. Those in one
/// inner list change it alike.
pub(crate) fn slips_at(visits: &[Visit], clues: &[Clue]) -> Vec<Vec<Slip>> {
    let copies = copies(visits);
    let mut visits: Vec<_> = visits.iter().copied().zip(0_usize..).collect();
    visits.sort_unstable();
    visits.dedup_by_key(|(visit, _)| *visit);
    let is_alike = |(one, _): &(Visit, usize), (other, _): &(Visit, usize)| {
        let are_numbers = matches!([one.role, other.role], [Role::Number(_), Role::Number(_)]);
        one.site == other.site && (are_numbers || one.role == other.role)
    };
    let mut sites: Vec<_> = visits.chunk_by(is_alike).collect();
    sites.sort_by_cached_key(|visits| visits.iter().map(|(_, place)| *place).min());
    let of_site = |visits: &[(Visit, usize)]| {
        slips_of(&Vec::from_iter(visits.iter().map(|(visit, _)| *visit)), clues)
    };
    sites.into_iter().flat_map(of_site).chain(copies.into_iter().map(|it| vec![it])).collect()
}

/// Each number in the place of each that follows it closely.
fn copies(visits: &[Visit]) -> Vec<Slip> {
    let (mut found, mut recent) = (BTreeSet::new(), Vec::<Site>::new());
    for &Visit { site, role, .. } in visits {
        match role {
            Role::Number(_) => {
                found.extend(recent.iter().map(|&from| (site, Term::Whole, from)));
                recent.retain(|&known| known != site);
                recent.insert(0, site);
                recent.truncate(IN_SCOPE);
            }
            Role::Terms => {
                found.extend(
                    recent
                        .iter()
                        .flat_map(|&from| [(site, Term::First, from), (site, Term::Second, from)]),
                );
            }
            Role::Ways(_) | Role::List | Role::Free => {}
        }
    }
    let slip = |(site, term, from)| Slip {
        site,
        rows: None,
        change: Change::Copied(term, from),
        fit: Fit::Picked,
    };
    found.into_iter().map(slip).collect()
}

/// The visits are all to one site.
fn slips_of(visits: &[Visit], clues: &[Clue]) -> Vec<Vec<Slip>> {
    let Visit { site, role, .. } = visits[0];
    let mut rows: Vec<_> = visits.iter().filter(|visit| visit.row != NO_ROW).collect();
    rows.dedup_by_key(|visit| visit.row);
    rows.truncate(MOST_ROWS);
    let slip =
        |row: Option<i64>, change, fit| Slip { site, rows: row.map(|it| [it; 2]), change, fit };
    let mut all = Vec::new();
    match role {
        Role::Ways(ways) => {
            all.extend(ways.iter().map(|&way| vec![slip(None, Change::Way(way), Fit::Plain)]));
            let single = rows.iter().map(|visit| [visit.row; 2]);
            let has =
                |[first, last]: &[i64; 2]| rows.iter().any(|it| (*first..=*last).contains(&it.row));
            for rows in single.chain(CLASSES.into_iter().filter(has)).map(Some) {
                let slip =
                    |&way| vec![Slip { site, rows, change: Change::Way(way), fit: Fit::Picked }];
                all.extend(ways.iter().map(slip));
            }
        }
        Role::Terms => {}
        Role::Free => all.push(vec![slip(None, Change::Free, Fit::Picked)]),
        Role::List => {
            let longest = visits.iter().map(|visit| visit.value).max().unwrap_or(0);
            let rows = rows.iter().map(|visit| (Some(visit.row), visit.value));
            for (row, length) in [(None, longest)].into_iter().chain(rows).filter(|it| it.1 > 0) {
                for edit in Edit::all(length as usize) {
                    let picks = usize::from(row.is_some())
                        + usize::from(matches!(edit, Edit::Exchanged(_)));
                    let fit = [Fit::Plain, Fit::Picked, Fit::PickedTwice][picks];
                    all.push(vec![slip(row, Change::List(edit), fit)]);
                }
            }
        }
        Role::Number(_) => {
            let twists = twists(visits, clues);
            all.extend(by_effect(visits, &twists).into_iter().map(|alike| {
                alike.into_iter().map(|(it, fit)| slip(None, Change::Number(it), fit)).collect()
            }));
            let is_small = rows.len() <= MOST_EXCHANGED;
            for visit in rows {
                let likely = twists.iter().filter(|(twist, fit)| {
                    *fit != Fit::Plain || matches!(twist, Twist::Plus(-3..=3) | Twist::Is(_))
                });
                let mut values: Vec<_> = likely.map(|(twist, _)| visit.after(*twist)).collect();
                values.extend(visit.typos().filter(|_| is_small));
                values.sort_unstable();
                values.dedup();
                all.extend(values.into_iter().filter(|&value| value != visit.value).map(|value| {
                    vec![slip(Some(visit.row), Change::Number(Twist::Is(value)), Fit::PickedTwice)]
                }));
            }
        }
    }
    all
}

impl Visit {
    fn bits(&self) -> u32 {
        if let Role::Number(bits) = self.role { bits } else { 0 }
    }

    /// A wide number with one hex digit wrong. No clue gives that where the output is only relative to it.
    fn typos(&self) -> impl Iterator<Item = i64> + use<> {
        let (value, digits) = (self.value, if self.bits() == 16 { 4 } else { 0 });
        (0..digits).flat_map(move |place| (1..16).map(move |wrong| value ^ wrong << (4 * place)))
    }

    fn after(&self, twist: Twist) -> i64 {
        twist.apply(self.value, self.bits())
    }
}

fn twists(visits: &[Visit], clues: &[Clue]) -> Vec<(Twist, Fit)> {
    let bits = visits.iter().map(Visit::bits).max().unwrap_or(0);
    let mut picked = Vec::from_iter(clues.iter().flat_map(|clue| clue.twists()));
    picked.extend(clues.iter().map(|clue| Twist::Is(clue.theirs)));
    if bits <= FEW_BITS {
        picked.extend((2..1 << bits).map(Twist::Is));
    }
    let mut pairs = Vec::new();
    if visits[0].row != NO_ROW {
        let values = Vec::from_iter(BTreeSet::from_iter(visits.iter().map(|visit| visit.value)));
        pairs.extend(clues.iter().map(|it| (it.ours.min(it.theirs), it.ours.max(it.theirs))));
        for &value in values.iter().take(MOST_ROWS) {
            pairs.extend([(value.wrapping_sub(1), value), (value, value.wrapping_add(1))]);
        }
        for (place, &value) in values.iter().enumerate().take(MOST_EXCHANGED) {
            pairs.extend(values[..place].iter().map(|&lower| (lower, value)));
        }
    }
    let usual = Twist::usual(bits).into_iter().map(|twist| (twist, Fit::Plain));
    let pairs =
        pairs.into_iter().map(|(one, other)| (Twist::Exchanged(one, other), Fit::PickedTwice));
    usual.chain(picked.into_iter().map(|twist| (twist, Fit::Picked))).chain(pairs).collect()
}

/// Groups the twists by what they make of the visits' values, and leaves out those that keep them.
fn by_effect(visits: &[Visit], twists: &[(Twist, Fit)]) -> Vec<Vec<(Twist, Fit)>> {
    let effect = |twist: Twist| Vec::from_iter(visits.iter().map(|visit| visit.after(twist)));
    let mut groups = vec![(effect(Twist::Plus(0)), Vec::new())];
    for &(twist, fit) in twists {
        let effect = effect(twist);
        match groups.iter_mut().find(|(known, _)| *known == effect) {
            Some((_, alike)) if alike.iter().any(|&(known, _)| known == twist) => {}
            Some((_, alike)) => alike.push((twist, fit)),
            None => groups.push((effect, vec![(twist, fit)])),
        }
    }
    groups.into_iter().skip(1).map(|(_, alike)| alike).collect()
}
