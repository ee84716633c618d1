//! The model of character group processing.

use super::Symbol;
use crate::codec::gsm0342::groups::Groups;
use crate::codec::gsm0342::token::TRANSITIONS;
use crate::pipeline::model::{Id, Run, Units, Words, at};

const TABLE: Id = "english-groups";
const SYMBOLS: Id = "groups-symbols";

/// A number for a pair of groups, such as 12 for the way from group 1 to group 2.
fn pair(from: i64, to: i64) -> i64 {
    10 * from + to
}

fn looked_up(run: &mut Run<'_>, what: Words, bits: u32, row: i64, value: i64) -> i64 {
    run.looked_up([TABLE, "groups-fold"], what, bits, row, value)
}

fn group_after(run: &mut Run<'_>, clause: Id, what: Words, group: i64) -> i64 {
    run.among(clause, what, group, &["is the base group"], [0])
}

/// The group that a transition is looked up from.
fn origin(run: &mut Run<'_>, group: i64) -> i64 {
    group_after(run, SYMBOLS, "the group that a transition leads from", group)
}

pub(super) fn fold(run: &mut Run<'_>, set: &Groups, symbols: Vec<Symbol>) -> Option<Vec<Symbol>> {
    let membership = |run: &mut Run<'_>, symbol: &Symbol| {
        at(&set.membership, symbol.number).map_or(0, |it| {
            looked_up(run, "the set of a character's groups", 3, symbol.number, it.into())
        })
    };
    let (mut output, mut current, mut is_held) = (Vec::new(), 0, false);
    for (place, symbol) in symbols.iter().enumerate() {
        let Some(base) = at(&set.fold, symbol.number) else {
            let is_early = is_held
                && run
                    .way("groups-keyword", "a keyword", &["overtakes a character that is held"])
                    .is_some();
            output.insert(output.len().saturating_sub(is_early.into()), symbol.clone());
            is_held = false;
            current = group_after(run, "groups-keyword", "the group after a keyword", current);
            continue;
        };
        let groups = membership(run, symbol);
        let (group, mut clause) = (i64::from(groups.trailing_zeros()), "groups-fold");
        let is_member = groups >> current & 1 == 1
            && (group == current || run.does(clause, "the preference for the current group"));
        if groups != 0 && !is_member {
            clause = if group == 0 { "groups-return" } else { "groups-change" };
            let needed = run.number(
                clause,
                "the number of characters that must follow",
                2,
                (group != 0).into(),
            );
            let following = symbols[place + 1..]
                .iter()
                .filter(|it| {
                    it.number < 256 || run.does("groups-keyword", "the end of a run at a keyword")
                })
                .take(8);
            let following = Vec::from_iter(following);
            let joins = |run: &mut Run<'_>, next: &Symbol| {
                let next = membership(run, next);
                let is_same = next >> group & 1 == 1
                    || (next != 0
                        && !run.does(clause, "the test that the next is of the same group"));
                is_same
                    && (next >> current & 1 == 0
                        || !run.does(
                            "groups-literal",
                            "the test that the next is not in the current group",
                        ))
            };
            let length = following.iter().take_while(|next| joins(run, next)).count() as i64;
            let what = if length >= needed { clause } else { "groups-literal" };
            if run.test(
                what,
                "the test for a change of group",
                following.len() as i64,
                length >= needed,
            ) {
                let symbol = at(set.transitions.get(origin(run, current) as usize)?, group)?;
                let symbol = run.entry(
                    SYMBOLS,
                    "the symbol of a transition",
                    2,
                    pair(current, group),
                    symbol.into(),
                );
                output.push(Symbol::bare(symbol));
                current =
                    run.among(clause, "the current group", group, &["stays as it was"], [current]);
            } else {
                clause = "groups-literal";
            }
        }
        let base = looked_up(run, "the base of a character", 8, symbol.number, base.into());
        let is_folded = run.test(
            clause,
            "the test that a character is folded",
            current,
            clause != "groups-literal",
        );
        is_held = clause == "groups-literal";
        let is_last = place + 1 == symbols.len();
        if !is_last || run.does(clause, "the sending of the last character") {
            output.push(Symbol::bare(if is_folded { base } else { symbol.number }));
        }
        current = group_after(run, "groups-fold", "the group after a character", current);
    }
    Some(output)
}

fn member(run: &mut Run<'_>, set: &Groups, group: i64, symbol: i64) -> Option<i64> {
    let group = run.entry("groups-fold", "the group that is used", 2, group, group);
    let group = usize::try_from(group).ok().filter(|&group| group < set.transitions.len())?;
    let member = at(set.unfold(group), symbol)?.into();
    Some(looked_up(run, "a member of a group", 8, member, member))
}

pub(super) fn unfold(run: &mut Run<'_>, set: &Groups, group: &mut i64, symbol: i64) -> Option<i64> {
    let member = member(run, set, *group, symbol)?;
    *group = group_after(run, "groups-fold", "the group after a character", *group);
    Some(member)
}

pub(super) fn after_keyword(
    run: &mut Run<'_>,
    set: &Groups,
    group: &mut i64,
    mut word: Units,
) -> Option<Units> {
    if run.way("groups-keyword", "a keyword's text", &["is taken from the current group"]).is_some()
    {
        word =
            word.into_iter().map(|value| member(run, set, *group, value)).collect::<Option<_>>()?;
    }
    *group = group_after(run, "groups-keyword", "the group after a keyword", *group);
    Some(word)
}

pub(super) fn target(run: &mut Run<'_>, set: &Groups, group: i64, symbol: i64) -> Option<i64> {
    let symbol = run.entry(SYMBOLS, "the symbol of a transition", 2, symbol, symbol);
    let symbol = u16::try_from(symbol).ok().filter(|it| TRANSITIONS.contains(it))?;
    let to = set.target(origin(run, group) as usize, symbol) as i64;
    let to = run.entry(SYMBOLS, "the group that a transition leads to", 2, pair(group, to), to);
    (0..set.transitions.len() as i64).contains(&to).then_some(to)
}
