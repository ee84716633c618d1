//! A *model* is a format written as a plain program whose every step can be made to go wrong.
//!
//! A model passes each number, test and list through a [`Run`], at a *site* that names its clause.
//! It does not say how a site can go wrong. That is the same for every format: a number may be one
//! more, a test inverted, a list reversed. One such change at one site is a [`Slip`]. If a slip makes
//! the model give a subject's wrong answers and keep its right ones, the site's clause is the fault.
//!
//! A model must neither panic nor run on, whatever its sites give back.

mod fields;
mod slip;
#[cfg(test)]
mod tests;
mod twist;

pub(crate) use self::fields::{BitSource, Field};
use self::slip::{Change, Role, Term};
pub(crate) use self::slip::{Clue, Fit, Site, Slip, Visit, slips_at};

/// The row of every visit to a site that is no table.
pub(crate) const NO_ROW: i64 = i64::MIN;

/// No slip takes a number of up to 32 bits further from 0, so that a model can add such numbers.
const LARGEST: i64 = 1 << 34;

/// A model's input or result: bytes, code points or other numbers.
pub(crate) type Units = Vec<i64>;

pub(crate) fn units<T: Copy + Into<i64>>(items: &[T]) -> Units {
    items.iter().map(|&item| item.into()).collect()
}

pub(crate) fn code_points(text: &[u8]) -> Option<Units> {
    Some(str::from_utf8(text).ok()?.chars().map(|it| u32::from(it).into()).collect())
}

pub(crate) fn character(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

/// The item at a place that a slip may have made anything.
pub(crate) fn at<T: Copy>(items: &[T], place: i64) -> Option<T> {
    items.get(usize::try_from(place).ok()?).copied()
}

/// It gives nothing where it cannot go on.
type Program = dyn Fn(&mut Run<'_>) -> Option<Units>;

/// A model, set up for one request and one subject's answer to it.
pub(crate) struct Replay {
    /// What the model gives if it does as the subject did. Nothing stands for a rejection.
    pub target: Option<Units>,
    pub program: Box<Program>,
}

impl Replay {
    /// There is none if `read` cannot read the subject's output.
    pub fn new(
        output: Option<&[u8]>,
        read: impl FnOnce(&[u8]) -> Option<Units>,
        program: impl Fn(&mut Run<'_>) -> Option<Units> + 'static,
    ) -> Option<Self> {
        let target = match output {
            Some(output) => Some(read(output)?),
            None => None,
        };
        Some(Self { target, program: Box::new(program) })
    }

    /// Runs it with a log.
    pub fn watch(&self, slips: &[Slip], most_work: u64) -> (Option<Units>, Log) {
        let mut run = Run::logged(slips, most_work);
        ((self.program)(&mut run), run.log.unwrap_or_default())
    }
}

/// What a watched run keeps.
#[derive(Default)]
pub(crate) struct Log {
    pub visits: Vec<Visit>,
    /// Each stage's codec id and values, in the order in which they were made.
    pub stages: Vec<(&'static str, String)>,
}

/// The wrong ways of one site, by name.
pub(crate) trait NamedWays: Copy + 'static {
    const ALL: &'static [Self];
    const WORDS: Ways;
}

/// Declares the enum `Way` for [`Run::named_way`], with the words for each of its variants.
macro_rules! ways {
    ($($name:ident = $words:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        enum Way {
            $($name),*
        }

        impl $crate::pipeline::model::NamedWays for Way {
            const ALL: &'static [Self] = &[$(Self::$name),*];
            const WORDS: $crate::pipeline::model::Ways = &[$($words),*];
        }
    };
}
pub(crate) use ways;

/// One run of a model, with some slips.
pub(crate) struct Run<'a> {
    slips: &'a [Slip],
    /// How many sites it has passed, and may pass.
    pub work: u64,
    most_work: u64,
    /// Whether a check has failed. The run goes on, as a program without that check would.
    pub objects: bool,
    /// The clause of the first check that has failed, of those that name one.
    pub objection: Option<Id>,
    pub log: Option<Log>,
    /// The latest number of each site that a slip copies from.
    sources: Vec<(Site, Option<i64>)>,
    /// The [`sieve_bit`] of each site that has a slip, is copied from or is logged. Nearly all other
    /// sites are passed with one test.
    sieve: u64,
}

/// Sorts sites by the length of their words, which is known when a model is compiled. "the index" has
/// bit 9, so a slip there costs nothing at "the window", which has bit 10.
fn sieve_bit(what: Words) -> u64 {
    1 << (what.len() % 64)
}

/// An operator on two numbers, for which a program may have another.
#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Or,
    Xor,
    /// The first number alone.
    First,
}

impl<'a> Run<'a> {
    pub fn new(slips: &'a [Slip], most_work: u64) -> Self {
        let sources = slips.iter().filter_map(|slip| match slip.change {
            Change::Copied(_, from) => Some((from, None)),
            _ => None,
        });
        let sources: Vec<_> = sources.collect();
        let sites = slips.iter().map(|slip| slip.site).chain(sources.iter().map(|it| it.0));
        let sieve = sites.fold(0, |sieve, site| sieve | sieve_bit(site.what));
        Self {
            slips,
            work: 0,
            most_work,
            objects: false,
            objection: None,
            log: None,
            sources,
            sieve,
        }
    }

    fn logged(slips: &'a [Slip], most_work: u64) -> Self {
        Self { log: Some(Log::default()), sieve: u64::MAX, ..Self::new(slips, most_work) }
    }

    /// Passes a site at which nothing can happen, and tells whether it was one.
    #[inline]
    fn passes_by(&mut self, what: Words) -> bool {
        let is_idle = self.sieve & sieve_bit(what) == 0;
        self.work += u64::from(is_idle);
        is_idle
    }

    /// A loop that a slip could make endless asks this in each round.
    pub fn may_go_on(&self) -> Option<()> {
        (self.work <= self.most_work).then_some(())
    }

    /// Counts work that passes no site.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work = self.work.saturating_add(work as u64);
        self.may_go_on()
    }

    fn changes(
        &mut self,
        site: Site,
        role: Role,
        [row, value]: [i64; 2],
    ) -> impl Iterator<Item = Change> + use<'a> {
        self.work += 1;
        if let Some(log) = &mut self.log {
            log.visits.push(Visit { site, role, row, value });
        }
        let is_here = move |it: &&Slip| {
            it.site == site && it.rows.is_none_or(|[first, last]| (first..=last).contains(&row))
        };
        self.slips.iter().filter(is_here).map(|slip| slip.change)
    }

    /// A number of this many bits, whether it is a constant or not. `what` is a noun.
    #[inline]
    pub fn number(&mut self, clause: Id, what: Words, bits: u32, value: i64) -> i64 {
        self.entry(clause, what, bits, NO_ROW, value)
    }

    /// A number that comes from a table, where a typo spoils one row alone.
    #[inline]
    pub fn entry(&mut self, clause: Id, what: Words, bits: u32, row: i64, value: i64) -> i64 {
        match self.passes_by(what) {
            true => value,
            false => self.changed_entry(Site { clause, what }, bits, row, value),
        }
    }

    fn changed_entry(&mut self, site: Site, bits: u32, row: i64, value: i64) -> i64 {
        let changes = self.changes(site, Role::Number(bits), [row, value]);
        let value = changes.fold(value, |value, change| match change {
            Change::Number(twist) if bits > 32 => twist.apply(value, bits),
            Change::Number(twist) => twist.apply(value, bits).clamp(-LARGEST, LARGEST),
            Change::Copied(Term::Whole, from) => self.latest(from).unwrap_or(value),
            _ => value,
        });
        self.sources.iter_mut().filter(|it| it.0 == site).for_each(|it| it.1 = Some(value));
        value
    }

    /// An [`entry`](Self::entry) of a table that is a clause by itself. A slip in every row is more
    /// likely one of the clause that uses the table.
    pub fn looked_up(
        &mut self,
        [table, user]: [Id; 2],
        what: Words,
        bits: u32,
        row: i64,
        value: i64,
    ) -> i64 {
        let value = self.number(user, what, bits, value);
        self.entry(table, what, bits, row, value)
    }

    fn latest(&self, site: Site) -> Option<i64> {
        Some(self.sources.iter().find(|it| it.0 == site)?.1?.clamp(-LARGEST, LARGEST))
    }

    /// Which of these wrong ways is taken, if any, for this row. Each way completes `what`.
    #[inline]
    pub fn way_for(&mut self, clause: Id, what: Words, row: i64, ways: Ways) -> Option<usize> {
        if self.passes_by(what) { None } else { self.taken_way(Site { clause, what }, row, ways) }
    }

    fn taken_way(&mut self, site: Site, row: i64, ways: Ways) -> Option<usize> {
        let mut changes = self.changes(site, Role::Ways(ways), [row, 0]);
        changes.find_map(|change| ways.iter().position(|&way| change == Change::Way(way)))
    }

    #[inline]
    pub fn way(&mut self, clause: Id, what: Words, ways: Ways) -> Option<usize> {
        self.way_for(clause, what, NO_ROW, ways)
    }

    #[inline]
    pub fn named_way<W: NamedWays>(&mut self, clause: Id, what: Words, row: i64) -> Option<W> {
        self.way_for(clause, what, row, W::WORDS).map(|way| W::ALL[way])
    }

    /// The right value, or the one at the place of the wrong way that is taken.
    #[inline]
    pub fn among<T: Copy, const N: usize>(
        &mut self,
        clause: Id,
        what: Words,
        right: T,
        ways: &'static [Words; N],
        others: [T; N],
    ) -> T {
        self.way(clause, what, ways).map_or(right, |way| others[way])
    }

    /// A test that is made on `row`.
    #[inline]
    pub fn test(&mut self, clause: Id, what: Words, row: i64, holds: bool) -> bool {
        let way = self.way_for(clause, what, row, &["holds", "fails", "is inverted"]);
        way.map_or(holds, |way| [true, false, !holds][way])
    }

    /// Whether a step is taken.
    #[inline]
    pub fn does(&mut self, clause: Id, what: Words) -> bool {
        self.way(clause, what, &["is left out"]).is_none()
    }

    /// Whether a number may be wrong in any way, so that the model takes the subject's for it.
    pub fn is_free(&mut self, clause: Id, what: Words) -> bool {
        self.changes(Site { clause, what }, Role::Free, [NO_ROW, 0]).any(|it| it == Change::Free)
    }

    /// A test without which a careful program refuses its input.
    #[inline]
    pub fn require(&mut self, clause: Id, what: Words, row: i64, holds: bool) {
        if !self.test(clause, what, row, holds) {
            (self.objects, self.objection) = (true, self.objection.or(Some(clause)));
        }
    }

    pub fn join(&mut self, clause: Id, what: Words, a: i64, operator: Operator, b: i64) -> i64 {
        const WAYS: [Words; 8] = [
            "is made by addition",
            "is made by subtraction",
            "is made by OR",
            "is made by XOR",
            "is only its first term",
            "is made by AND",
            "is made by subtraction the other way round",
            "is only its second term",
        ];
        let (mut a, mut b) = (a, b);
        for change in self.changes(Site { clause, what }, Role::Terms, [NO_ROW, 0]) {
            match change {
                Change::Copied(Term::First, from) => a = self.latest(from).unwrap_or(a),
                Change::Copied(Term::Second, from) => b = self.latest(from).unwrap_or(b),
                _ => {}
            }
        }
        let (sum, difference) = (a.wrapping_add(b), a.wrapping_sub(b));
        let all = [sum, difference, a | b, a ^ b, a, a & b, difference.wrapping_neg(), b];
        self.among(clause, what, all[operator as usize], &WAYS, all)
    }

    pub fn list<T: Clone>(&mut self, clause: Id, what: Words, items: &mut Vec<T>) {
        self.list_for(clause, what, NO_ROW, items);
    }

    /// A list that is one row of a table.
    pub fn list_for<T: Clone>(&mut self, clause: Id, what: Words, row: i64, items: &mut Vec<T>) {
        for change in self.changes(Site { clause, what }, Role::List, [row, items.len() as i64]) {
            if let Change::List(edit) = change {
                edit.apply(items);
            }
        }
    }

    /// One character or byte on its way in or out, which is added to `to`. Tells whether more follow.
    pub fn pass(&mut self, clause: Id, what: Words, unit: i64, to: &mut Units) -> bool {
        ways! {
            Dropped = "is dropped",
            Doubled = "is doubled",
            Ends = "ends the data",
            Refused = "is refused",
        }
        let way = self.named_way(clause, what, unit);
        let unit = self.number(clause, what, if unit < 256 { 8 } else { 21 }, unit);
        match way {
            Some(Way::Dropped | Way::Ends) => {}
            Some(Way::Doubled) => to.extend([unit, unit]),
            Some(Way::Refused) | None => to.push(unit),
        }
        self.objects |= way == Some(Way::Refused);
        way != Some(Way::Ends)
    }

    /// Characters or bytes on their way in or out. `each` is what one of them is called.
    pub fn text(&mut self, clause: Id, [what, each]: [Words; 2], text: &[i64]) -> Units {
        const WAYS: Ways = &[
            "is put in lower case",
            "is put in upper case",
            "is trimmed",
            "is trimmed at its end",
            "has LF for CR LF",
            "loses a U+FEFF at its start",
        ];
        let mut passed = Vec::with_capacity(text.len());
        let _ = text.iter().all(|&unit| self.pass(clause, each, unit, &mut passed));
        if let Some(way) = self.way(clause, what, WAYS) {
            let old = String::from_iter(passed.iter().filter_map(|&code| character(code)));
            let new = [
                old.to_lowercase(),
                old.to_uppercase(),
                old.trim().to_owned(),
                old.trim_end().to_owned(),
                old.replace("\r\n", "\n"),
                old.strip_prefix('\u{FEFF}').unwrap_or(&old).to_owned(),
            ];
            passed = code_points(new[way].as_bytes()).unwrap_or_default();
        }
        passed
    }

    /// Code points, which a program may take apart into the units of an encoding.
    pub fn characters(&mut self, clause: Id, what: Words, text: &[i64]) -> Units {
        let whole = || String::from_iter(text.iter().filter_map(|&code| character(code)));
        ways! {
            Utf8 = "is taken as UTF-8 bytes",
            Utf16 = "is taken as UTF-16 units",
        }
        match self.named_way(clause, what, NO_ROW) {
            None => text.to_vec(),
            Some(Way::Utf8) => units(whole().as_bytes()),
            Some(Way::Utf16) => whole().encode_utf16().map(i64::from).collect(),
        }
    }

    /// Notes the values that a stage has made.
    pub fn stage(&mut self, stage: &'static str, values: impl FnOnce() -> String) {
        if let Some(log) = &mut self.log {
            log.stages.push((stage, values()));
        }
    }
}

/// The id of a clause.
pub(crate) type Id = &'static str;
pub(crate) type Words = &'static str;
pub(crate) type Ways = &'static [Words];
