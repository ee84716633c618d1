//! The trace: one table for each reordering, and one for the differences.
//!
//! A text has one label, so the same steps describe both directions.

use std::ops::RangeInclusive;

use super::base32::{Block, Digit, INITIAL_PREVIOUS};
use super::code_point::HYPHEN;
use super::variant::{PRINTED, REPAIRED};
use super::{CodePoint, Error, Flag, Variant, han, hangul, latin};
use crate::codec::show;
use crate::codec::trace::{Observer, Step};

pub(super) fn reorderings(
    variant: Variant,
    code_points: &[CodePoint],
    observer: &mut impl Observer,
) {
    let Some(reading) = variant.reading() else { return };
    let mut stage = |name, range: RangeInclusive<u16>, explain: &dyn Fn(Step, u16) -> Step| {
        for &code_point in code_points.iter().filter(|each| each.character != HYPHEN) {
            let number = u16::try_from(code_point.character).ok();
            let Some(number) = number.filter(|number| range.contains(number)) else { continue };
            observer.record(|| {
                let value = variant.forward().apply(number.into());
                explain(step(name, code_point), number).field("reordered", hex(value))
            });
        }
    };
    stage("hangul", hangul::RANGE, &|step, number| hangul::explain(step, number, reading));
    stage("han", han::RANGE, &|step, number| {
        han::explain(step, number, reading, [&PRINTED, &REPAIRED])
    });
    stage("latin", latin::RANGE, &latin::explain);
}

pub(super) fn differences(
    variant: Variant,
    mut previous: u32,
    code_points: &[CodePoint],
    observer: &mut impl Observer,
) {
    let row = |code_point, [value, previous, difference, quintets, digits]: [&str; 5]| {
        step("base-32", code_point)
            .field("reordered", value)
            .field("previous", previous)
            .field("XOR", difference)
            .field("quintets", quintets)
            .field("digits", digits)
    };
    let mut is_first = previous == INITIAL_PREVIOUS;
    for &code_point in code_points {
        if code_point.character == HYPHEN {
            observer.record(|| row(code_point, ["", "", "", "", "-"]).under("hyphen"));
            continue;
        }
        let value = variant.forward().apply(code_point.character.into());
        observer.record(|| {
            let difference = previous ^ value;
            let mut block = Block::new();
            let end = block.write_group(0, difference, code_point.flag);
            let quintet = |&digit| format!("{:05b}", Digit::of(digit).quintet());
            let quintets = block.up_to(end).iter().map(quintet).collect::<Vec<_>>().join(" ");
            let digits = String::from_utf8_lossy(block.up_to(end));
            let difference = format!("{difference:X}");
            let step =
                row(code_point, [&hex(value), &hex(previous), &difference, &quintets, &digits]);
            let step = if code_point.flag == Flag::Upper { step.under("flag") } else { step };
            let step = step.under("difference").under("nybbles").under("alphabet");
            if is_first { step.under("initial-value") } else { step }
        });
        (previous, is_first) = (value, false);
    }
}

pub(super) fn refusal(error: &Error) -> Step {
    Step::new("base-32").field("refused", error).under(error.clause())
}

fn step(stage: &'static str, code_point: CodePoint) -> Step {
    let shown = Some(code_point.character).filter(|&character| show::is_visible(character));
    Step::new(stage).field("code point", code_point).field("character", String::from_iter(shown))
}

fn hex(number: u32) -> String {
    format!("{number:04X}")
}
