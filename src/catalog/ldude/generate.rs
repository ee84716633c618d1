//! Labels that reach every reordering, in every legal letter case, and near misses.

use arbitrary::{Result, Unstructured};

use super::examine::sample::{Sample, TextForm, label_of, rests_on_repair};
use super::{CASE_SENSITIVE, CODE_POINTS};
use crate::catalog::generate::{near_miss, rarely, text};
use crate::codec::ldude::han::LOST_FROM_EXAMPLES;
use crate::codec::ldude::{CodePoint, DNS_LABEL_LIMIT, Flag, Variant};
use crate::pipeline::{Direction, Options, Value};

/// At six digits each, this many fit the 256 bytes that the draft's program has for a label.
const LONGEST: usize = 40;

/// The first code points of the reordered ranges and runs, and the first after them.
const EDGES: &[u32] = &[
    0x2D, 0x30, 0x3A, 0x40, 0x5B, 0x60, 0x7B, 0x80, 0xA0, 0xB0, 0xE0, 0x100, 0x12D, 0x130, 0x150,
    0x160, 0x166, 0x16B, 0x170, 0x300, 0x330, 0x370, 0x4E00, 0x5000, 0x5800, 0x5B00, 0x9FB0,
    0xAC00, 0xB000, 0xD7A4,
];

/// What a decoder must refuse, or would refuse at the start of a label.
pub(super) const TRAPS: &[&str] = &[
    "s", "-", "t", "l", "o", "0", "1", "wp", "twp", "tsssssss", "72ya", "ttssya", "_", "@", "[",
    "`", "{", ":", ".", "ussss", "\u{212A}", "\x12",
];

pub(super) fn options(u: &mut Unstructured<'_>, direction: Direction) -> Result<Options> {
    let mut options = Options::default();
    if u.arbitrary()? {
        options = options.with(&CODE_POINTS, Value::On);
    }
    if direction == Direction::Decode && rarely(u, 4)? {
        options = options.with(&CASE_SENSITIVE, Value::On);
    }
    Ok(options)
}

pub(super) fn input(
    u: &mut Unstructured<'_>,
    variant: Variant,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    let form = TextForm::of(options);
    let damage = if rarely(u, 3)? { Some(u.bytes(u.len().min(6))?) } else { None };
    let may_pass_dns_limit = rarely(u, 8)?;
    let mut code_points = code_points(u, variant)?;
    // No outside subject is judged on what rests on a convention of ours.
    code_points.retain(|each| !rests_on_repair(variant, each.character));
    if form == TextForm::Plain {
        code_points.retain(|each| !each.character.is_control() && !each.character.is_whitespace());
        code_points.retain(|each| each.character != '\u{FEFF}');
        for each in &mut code_points {
            *each = each.character.into();
        }
    }
    while !may_pass_dns_limit && label_of(variant, &code_points).len() > DNS_LABEL_LIMIT {
        code_points.pop();
    }
    let sound = form.input(variant, direction, &code_points);
    let Some(entropy) = damage.filter(|_| direction == Direction::Decode) else { return Ok(sound) };
    let mut damaged = damaged(&mut Unstructured::new(entropy), sound.trim_ascii_end())?;
    damaged.push(b'\n');
    let is_judged = Sample::read(variant, direction, options, &damaged)
        .is_some_and(|sample| !sample.rests_on_convention());
    Ok(if is_judged { damaged } else { sound })
}

/// The code points of one label, with any flags.
pub(crate) fn code_points(u: &mut Unstructured<'_>, variant: Variant) -> Result<Vec<CodePoint>> {
    let mut code_points = Vec::new();
    while code_points.len() < LONGEST && !u.is_empty() {
        let characters = match u.int_in_range(0..=9)? {
            0 => vec![u.int_in_range(b'a'..=b'z')?.into()],
            1 => vec!['-'],
            9 if rarely(u, 8)? => vec![*u.choose(&LOST_FROM_EXAMPLES)?],
            2 | 3 => text(u, 4)?.chars().collect(),
            _ => character(u, variant)?.into_iter().collect(),
        };
        for character in characters {
            let flag = if rarely(u, 6)? { Flag::Upper } else { Flag::Lower };
            code_points.push(CodePoint { character, flag });
        }
    }
    code_points.truncate(LONGEST);
    Ok(code_points)
}

fn character(u: &mut Unstructured<'_>, variant: Variant) -> Result<Option<char>> {
    let number = match u.int_in_range(0..=4)? {
        0 => u.int_in_range(0..=0x36F)?,
        1 => u.int_in_range(0x5000..=0x5AFF)?,
        2 => u.int_in_range(0x4E00..=0x9FAF)?,
        3 => u.int_in_range(0xAC00..=0xD7A3)?,
        _ => u.choose(EDGES)? - u.int_in_range(0..=1)?,
    };
    let character = char::from_u32(number);
    // Read as a reordered value, a number from U+5000 up gives a listed character.
    Ok(if u.arbitrary()? { character.and_then(|value| variant.restore(value)) } else { character })
}

/// Changes a label's letter case, or makes a near miss of it.
pub(crate) fn damaged(u: &mut Unstructured<'_>, label: &[u8]) -> Result<Vec<u8>> {
    let mut label = label.to_vec();
    let place = u.int_in_range(0..=label.len())?;
    match u.int_in_range(0..=4)? {
        0 => label
            .iter_mut()
            .skip(place)
            .filter(|digit| **digit >= b's')
            .for_each(u8::make_ascii_uppercase),
        1 => near_miss(u, &mut label)?,
        _ => drop(label.splice(place..place, u.choose(TRAPS)?.bytes())),
    }
    Ok(label)
}
