//! Fuzz properties of DUDE and LDUDE.

use std::ops::RangeInclusive;

use arbitrary::{Result, Unstructured};

use super::{Target, inputs, rest};
use crate::catalog::ldude::{CODE_POINTS, generate, list};
use crate::catalog::{self, Direction, Options, Place, Value};
use crate::codec::Diagnostic;
use crate::codec::ldude::{
    self, CodePoint, Comparison, Decoder, Encoder, Error, Flag, Variant, twin,
};
use crate::codec::trace::Trace;

pub(super) const TARGETS: &[Target] = &[
    Target { name: "ldude_hangul", check: |u| reordering(u, 0xAC00..=0xD7A3), seeds: texts },
    Target { name: "ldude_han", check: |u| reordering(u, 0x4E00..=0x9FAF), seeds: texts },
    Target { name: "ldude_latin", check: |u| reordering(u, 0x0000..=0x036F), seeds: texts },
    Target { name: "ldude_base32", check: base32, seeds: labels },
    Target { name: "ldude_round_trip", check: round_trip, seeds: texts },
    Target { name: "ldude_decode", check: decode_any_bytes, seeds: labels },
    Target { name: "ldude_code_points", check: read_any_list, seeds: texts },
];

const VARIANTS: [Variant; 3] = [Variant::Dude, Variant::Ldude, Variant::LdudeDraft];

/// The twin searches 2,816 swaps for each Han character.
const MOST_REORDERED: usize = 16;
const LONGEST_LABEL: usize = 400;

fn texts() -> Vec<Vec<u8>> {
    inputs("ldude", Direction::Encode)
}

fn labels() -> Vec<Vec<u8>> {
    inputs("ldude-draft", Direction::Decode).iter().map(|line| line.trim_ascii().to_vec()).collect()
}

fn encode(code_points: &[CodePoint], variant: Variant, piece: usize) -> Vec<u8> {
    let (mut encoder, mut label) = (Encoder::new(variant), Vec::new());
    code_points.chunks(piece).for_each(|piece| encoder.push(piece.iter().copied(), &mut label));
    label
}

type Decoded = (Vec<CodePoint>, std::result::Result<(), Error>);

fn decode(mut decoder: Decoder, label: &[u8], piece: usize) -> Decoded {
    let mut code_points = Vec::new();
    let pushed = label.chunks(piece).try_for_each(|piece| decoder.push(piece, &mut code_points));
    (code_points, pushed.and_then(|()| decoder.finish()))
}

/// A reordering equals its twin, keeps to its range, and in `ldude` leads back.
fn reordering(u: &mut Unstructured<'_>, range: RangeInclusive<u32>) -> Result<()> {
    for _ in 0..MOST_REORDERED {
        let number = u.int_in_range(range.clone())?;
        let character = char::from_u32(number).unwrap();
        for variant in [Variant::Ldude, Variant::LdudeDraft] {
            let value = variant.reorder(character).into();
            assert!(range.contains(&value) && value == twin::reorder(number, variant));
            assert_eq!(
                variant.restore(character).map(u32::from),
                twin::restore_checked(number, variant)
            );
        }
        assert_eq!(Variant::Ldude.round_trip(character), Some(character));
    }
    Ok(())
}

/// With no reordering, any differences are spelled as the twin spells them, and read back.
fn base32(u: &mut Unstructured<'_>) -> Result<()> {
    let (mut number, mut code_points) = (0, Vec::new());
    while !u.is_empty() {
        number ^= u.int_in_range(0..=0x1F_FFFF)? >> u.int_in_range(0..=21)?;
        let flag = *u.choose(&[Flag::Lower, Flag::Upper])?;
        let character = char::from_u32(number).filter(|&character| character != '-');
        code_points.extend(character.map(|character| CodePoint { character, flag }));
    }
    let label = encode(&code_points, Variant::Dude, usize::MAX);
    assert_eq!(label, twin::encode(&code_points, Variant::Dude));
    let decoder = Decoder::new(Variant::Dude).comparison(Comparison::CaseSensitive);
    assert_eq!(decode(decoder, &label, usize::MAX), (code_points, Ok(())));
    Ok(())
}

/// A text comes back as `Variant::round_trip` says it will, however the label's case is changed.
fn round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    for variant in VARIANTS {
        let code_points = match str::from_utf8(bytes) {
            Ok(text) => text.chars().take(LONGEST_LABEL).map(CodePoint::from).collect(),
            Err(_) => generate::code_points(&mut Unstructured::new(bytes), variant)?,
        };
        let label = encode(&code_points, variant, 1 + bytes.len() % 50);
        assert_eq!(label, twin::encode(&code_points, variant));

        let text: String = code_points.iter().map(|each| each.character).collect();
        let expected: Option<String> = text.chars().map(|each| variant.round_trip(each)).collect();
        assert!(variant == Variant::LdudeDraft || expected.as_ref() == Some(&text));
        for label in [label.to_ascii_uppercase(), ldude::encode(&text, variant).into(), label] {
            assert_eq!(ldude::decode(label, variant).ok(), expected);
        }
    }
    Ok(())
}

/// The decoder accepts just what the draft's procedure does, in pieces of any size.
fn decode_any_bytes(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let bytes = &bytes[..bytes.len().min(LONGEST_LABEL)];
    for variant in VARIANTS {
        let mut entropy = Unstructured::new(bytes);
        let valid = generate::code_points(&mut Unstructured::new(bytes), variant)?;
        let damaged = generate::damaged(&mut entropy, &encode(&valid, variant, usize::MAX))?;
        for comparison in [Comparison::CaseInsensitive, Comparison::CaseSensitive] {
            judge_as_the_twin_does(bytes, variant, comparison);
            judge_as_the_twin_does(&damaged, variant, comparison);
        }
    }
    Ok(())
}

fn judge_as_the_twin_does(label: &[u8], variant: Variant, comparison: Comparison) {
    let decoder = Decoder::new(variant).comparison(comparison);
    let whole = decode(decoder.clone(), label, usize::MAX);
    assert_eq!(decode(decoder.clone(), label, 1 + label.len() % 7), whole);

    let mut traced = Vec::new();
    let _ = decoder.clone().push_observed(label, &mut traced, &mut Trace::with_limit(20));
    let (code_points, result) = whole;
    assert_eq!(traced, code_points);

    // An error lies in the group after the last good one, which has at most eight digits.
    let good = encode(&code_points, variant, usize::MAX).len() as u64;
    let offset = result.as_ref().err().and_then(Diagnostic::offset);
    assert!(offset.is_none_or(|offset| (good..good + 8).contains(&offset)));
    assert_eq!(result.ok().map(|()| code_points), twin::decode(label, variant, comparison));
}

/// A list is read alike in pieces of any size, and what is written for it reads the same.
fn read_any_list(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let read = |piece| {
        let (mut reader, mut code_points) = (list::Reader::default(), Vec::new());
        bytes
            .chunks(piece)
            .try_for_each(|piece| reader.read(piece, Place::Within, &mut code_points))?;
        reader.read(&[], Place::Last, &mut code_points).map(|()| code_points)
    };
    assert_eq!(read(1 + bytes.len() % 7), read(usize::MAX));
    if let Ok(code_points) = read(usize::MAX) {
        let options = Options::default().with(&CODE_POINTS, Value::On);
        let convert =
            |direction, input: &[u8]| catalog::find("ldude")?.convert(direction, &options, input);
        let label = convert(Direction::Encode, bytes).unwrap();
        assert_eq!(label.trim_ascii(), encode(&code_points, Variant::Ldude, usize::MAX));
        assert_eq!(
            convert(Direction::Encode, &convert(Direction::Decode, &label).unwrap()),
            Ok(label)
        );
    }
    Ok(())
}
