//! The three reorderings of the model, and their ways back.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::codec::ldude::Variant;
use crate::codec::ldude::han_frequency::BY_FREQUENCY;
use crate::codec::ldude::latin::{SWAPS, Swap};
use crate::pipeline::model::Operator::{Add, Subtract};
use crate::pipeline::model::{Id, Run, Words, at, character};

const FIRST_SYLLABLE: i64 = 0xAC00;
const SYLLABLES: i64 = 11172;
const END_OF_BLOCK: i64 = 0xD7AF;
const ROTATION: i64 = 0x400;
/// How far from its place a slip may take a Latin swap.
const REACH: i64 = 8;

/// The rules that move a listed character and a character in the list's places. On the way back
/// each undoes the other.
const HAN: [Id; 2] = ["han-list", "han-displaced"];

/// One of the three parts of a syllable.
struct Jamo {
    what: Words,
    count: i64,
    /// What it is multiplied by in a syllable's number, and its rank in the index.
    steps: [i64; 2],
}

const JAMO: [Jamo; 3] = [
    Jamo { what: "the rank of a leading consonant", count: 19, steps: [588, 1] },
    Jamo { what: "the rank of a vowel", count: 21, steps: [28, 19] },
    Jamo { what: "the rank of a trailing consonant", count: 28, steps: [1, 399] },
];

pub(super) fn reorder(run: &mut Run<'_>, variant: Variant, code: i64) -> Option<i64> {
    if variant == Variant::Dude {
        return Some(code);
    }
    let is_hangul = is_hangul(run, code);
    match code {
        0x1_0000.. => beyond_the_first_plane(run, variant, code, reorder),
        _ if is_hangul => reorder_syllable(run, variant, code),
        0x4E00..0x9FB0 => han(run, variant, HAN, code, Some(variant.reorder(character(code)?))),
        _ => Some(latin(run, code)),
    }
}

pub(super) fn restore(run: &mut Run<'_>, variant: Variant, value: i64) -> Option<i64> {
    if variant == Variant::Dude || !run.does("restored", "the way back from a value") {
        return Some(value);
    }
    let is_hangul = is_hangul(run, value);
    let what = if is_hangul { "the way back for Hangul" } else { "the way back for Han" };
    if run.way("restored", what, &["is the way there"]).is_some() {
        return character(value).map(|it| variant.reorder(it) as i64);
    }
    match value {
        0x1_0000.. => beyond_the_first_plane(run, variant, value, restore),
        _ if is_hangul => restore_syllable(run, variant, value),
        0x4E00..0x9FB0 => {
            han(run, variant, [HAN[1], HAN[0]], value, variant.restore(character(value)?))
        }
        _ => Some(latin(run, value)),
    }
}

/// A program that looks only at the low 16 bits moves these as `order` moves the first plane.
fn beyond_the_first_plane(
    run: &mut Run<'_>,
    variant: Variant,
    code: i64,
    order: fn(&mut Run<'_>, Variant, i64) -> Option<i64>,
) -> Option<i64> {
    const WAYS: [Words; 2] = ["is reordered as the first is", "is reordered into the first"];
    let Some(way) = run.way("unmoved", "each higher plane", &WAYS) else { return Some(code) };
    let moved = order(run, variant, code & 0xFFFF)?;
    Some(if way == 1 && moved != code & 0xFFFF { moved } else { code & !0xFFFF | moved })
}

fn is_hangul(run: &mut Run<'_>, code: i64) -> bool {
    if !(FIRST_SYLLABLE - 1..=END_OF_BLOCK).contains(&code) {
        return false;
    }
    let first = run.number("hangul-range", "the first syllable", 16, FIRST_SYLLABLE);
    let last = run.number("hangul-range", "the last syllable", 16, FIRST_SYLLABLE + SYLLABLES - 1);
    let last =
        run.among("hangul-range", "the last syllable", last, &["ends the block"], [END_OF_BLOCK]);
    run.test("hangul-range", "the test for a syllable", code >> 12, (first..=last).contains(&code))
}

fn unmoved(run: &mut Run<'_>, code: i64) -> i64 {
    if code < 0x370 {
        run.entry("unmoved", "the image of a character", 10, code, code)
    } else {
        code
    }
}

fn latin(run: &mut Run<'_>, code: i64) -> i64 {
    let is_near = |start: u16, len: u16| {
        (-REACH..i64::from(len) + REACH).contains(&code.wrapping_sub(start.into()))
    };
    let mut near =
        SWAPS.into_iter().filter(|it| is_near(it.first, it.len) || is_near(it.second, it.len));
    let moved = near.find_map(|Swap { first, second, len }| {
        let (clause, row) = (if len == 1 { "latin-letters" } else { "latin-runs" }, first.into());
        let length = run.entry(clause, "the length of a swap", 6, row, len.into());
        let second = run.entry(clause, "the other side of a swap", 10, row, second.into());
        let place =
            |start: i64| Some(code.wrapping_sub(start)).filter(|it| (0..length).contains(it));
        let moved = match (place(row), place(second)) {
            (Some(place), _) => run
                .test(clause, "the test for a swap", row, true)
                .then(|| second.wrapping_add(place)),
            (_, Some(place)) => {
                run.test(clause, "the test for a swap back", row, true).then(|| row + place)
            }
            _ => None,
        };
        Some(run.entry(clause, "the image of a character", 10, code, moved?))
    });
    moved.unwrap_or_else(|| unmoved(run, code))
}

/// The rank is that which the reference gives a syllable with no other jamo above 0.
fn rank(run: &mut Run<'_>, variant: Variant, jamo: &Jamo, number: i64) -> Option<i64> {
    let of = |variant: Variant| {
        let value = variant.reorder(character(FIRST_SYLLABLE + number * jamo.steps[0])?) as i64;
        Some(
            (value - FIRST_SYLLABLE + SYLLABLES - ROTATION) % SYLLABLES / jamo.steps[1]
                % jamo.count,
        )
    };
    let clause = if of(variant) == of(Variant::Ldude) { "hangul-ranks" } else { "draft-hangul" };
    let rank = run.among(clause, jamo.what, of(variant)?, &["is its own number"], [number]);
    Some(run.entry(clause, jamo.what, 5, number, rank))
}

/// What each rank is multiplied by.
fn strides(run: &mut Run<'_>) -> [i64; 3] {
    const WAYS: [&str; 2] = ["has the vowel lowest", "is that of Unicode"];
    let strides = run.among(
        "hangul-ranks",
        "the order of the ranks",
        [1, 19, 399],
        &WAYS,
        [[21, 1, 399], [588, 28, 1]],
    );
    [
        strides[0],
        run.number("hangul-ranks", "the step of a vowel's rank", 5, strides[1]),
        run.number("hangul-ranks", "the step of a trailing consonant's rank", 9, strides[2]),
    ]
}

fn rotate(
    run: &mut Run<'_>,
    index: i64,
    operator: crate::pipeline::model::Operator,
) -> Option<i64> {
    const RULE: &str = "hangul-rotation";
    let by = run.number(RULE, "the rotation", 12, ROTATION);
    let turned = run.join(RULE, "the rotated index", index, operator, by);
    let modulus = run.number(RULE, "the modulus", 14, SYLLABLES);
    let wraps = run.test(RULE, "the test that the index wraps round", turned, true);
    if wraps { turned.checked_rem_euclid(modulus) } else { Some(turned) }
}

fn reorder_syllable(run: &mut Run<'_>, variant: Variant, code: i64) -> Option<i64> {
    let number = run.number("hangul-range", "the number of a syllable", 14, code - FIRST_SYLLABLE);
    let mut index = 0_i64;
    for (jamo, stride) in JAMO.iter().zip(strides(run)) {
        let rank = rank(run, variant, jamo, (number / jamo.steps[0]).rem_euclid(jamo.count))?;
        index = index.wrapping_add(rank.wrapping_mul(stride));
    }
    let index = run.number("hangul-ranks", "the index of a syllable", 14, index);
    Some(FIRST_SYLLABLE.wrapping_add(rotate(run, index, Add)?))
}

fn restore_syllable(run: &mut Run<'_>, variant: Variant, value: i64) -> Option<i64> {
    let index = rotate(run, value - FIRST_SYLLABLE, Subtract)?;
    let mut rest = run.number("hangul-ranks", "the index of a syllable", 14, index);
    let mut by_stride = Vec::from_iter(JAMO.iter().zip(strides(run)));
    by_stride.sort_by_key(|(_, stride)| std::cmp::Reverse(*stride));
    let mut number = 0;
    for (jamo, stride) in by_stride {
        let wanted = rest.checked_div(stride)?;
        rest = rest.checked_rem(stride)?;
        let mut found = None;
        for own in 0..jamo.count {
            // Of two jamo with one rank, the draft's program gives the one whose rank it should be.
            if rank(run, variant, jamo, own)? == wanted
                && (found.is_none() || rank(run, Variant::Ldude, jamo, own)? == wanted)
            {
                found = Some(own);
            }
        }
        number += found? * jamo.steps[0];
    }
    Some(FIRST_SYLLABLE.wrapping_add(run.number(
        "hangul-range",
        "the number of a syllable",
        14,
        number,
    )))
}

/// The swaps are their own way back, except where `right`, the reference's image, says otherwise.
fn han(
    run: &mut Run<'_>,
    variant: Variant,
    [of_listed, of_placed]: [Id; 2],
    code: i64,
    right: Option<char>,
) -> Option<i64> {
    static ENTRIES: LazyLock<HashMap<i64, i64>> = LazyLock::new(|| {
        let entries = BY_FREQUENCY.iter().enumerate().rev();
        entries.map(|(entry, &code)| (code.into(), entry as i64)).collect()
    });
    let first = run.number("han-list", "the first place", 16, 0x5000);
    let length = run.number("han-list", "the length of the list", 13, BY_FREQUENCY.len() as i64);
    let listed = ENTRIES.get(&code).copied().filter(|&entry| entry < length);
    let listed =
        listed.filter(|_| run.test(of_listed, "the test for a listed character", code >> 12, true));
    let placed = Some(code.wrapping_sub(first)).filter(|entry| (0..length).contains(entry));
    let placed = placed.filter(|&entry| {
        run.test(of_placed, "the test for a place", code >> 8, true)
            && (![0, length - 1].contains(&entry)
                || run.test(of_placed, "the test for an outermost place", code, true))
    });
    let is_listed = match (listed, placed) {
        (Some(listed), Some(placed)) => {
            run.test("han-list", "the test that the entry is the earlier swap", 0, listed <= placed)
        }
        _ => listed.is_some(),
    };
    let image = match (listed, placed) {
        (Some(entry), _) if is_listed => first.wrapping_add(run.looked_up(
            ["han-list", of_listed],
            "the number of a character's entry",
            12,
            code,
            entry,
        )),
        (_, Some(entry)) => {
            let entry = run.number(of_placed, "the number of a place's entry", 12, entry);
            run.looked_up(
                ["han-list", of_placed],
                "the character of an entry",
                16,
                entry,
                at(&BY_FREQUENCY, entry)?.into(),
            )
        }
        _ => unmoved(run, code),
    };
    if right == Some(Variant::LdudeDraft.reorder(character(code)?)) {
        return Some(image);
    }
    match (variant, right) {
        (Variant::Ldude, Some(right)) if run.does("restored", "the repair of the order") => {
            Some(right as i64)
        }
        (Variant::Ldude, _) => Some(image),
        _ => {
            run.require("unique-value", "the test that a value is its character's", 0, false);
            Some(image)
        }
    }
}
