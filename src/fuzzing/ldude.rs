//! Fuzz properties of DUDE and LDUDE.

use std::fmt;
use std::ops::RangeInclusive;

use arbitrary::{Arbitrary, Result, Unstructured};

use super::recipe::{Recipe, seed};
use super::{Data, Target, requests};
use crate::catalog;
use crate::catalog::ldude::{CODE_POINTS, generate, list};
use crate::codec::Diagnostic;
use crate::codec::ldude::{
    self, CodePoint, Comparison, Decoder, Encoder, Error, Flag, Variant, twin,
};
use crate::codec::trace::Trace;
use crate::pipeline::{Direction, Options, Place, Request, Value};

pub(super) const TARGETS: &[Target] = &[
    target!("ldude_order", reorderings_equal_their_twins, texts),
    target!("ldude_base32", groups_round_trip, texts),
    target!("ldude_round_trip", texts_round_trip, texts),
    target!("ldude_decode", labels_are_judged_as_the_draft_says, || {
        seeds(Direction::Decode, |_| true)
    }),
    target!("ldude_code_points", lists_round_trip, || {
        seeds(Direction::Encode, |request| request.options.has(&CODE_POINTS))
    }),
];

const VARIANTS: [Variant; 3] = [Variant::Dude, Variant::Ldude, Variant::LdudeDraft];
/// Latin, Han and Hangul, each of which is reordered within itself.
const SCRIPTS: [RangeInclusive<u32>; 3] = [0x0000..=0x036F, 0x4E00..=0x9FAF, 0xAC00..=0xD7A3];

/// The twin searches 2,816 swaps for each Han character.
const MOST_REORDERED: usize = 16;
const LONGEST_LABEL: usize = 400;

/// The first setting is the variant, and the second the comparison.
fn seeds(direction: Direction, is_wanted: fn(&Request) -> bool) -> Vec<Vec<u8>> {
    let of_variant = |(variant, codec)| {
        requests(codec, direction).filter(is_wanted).map(move |request| {
            let line = request.input.strip_suffix(b"\n").unwrap_or(&request.input);
            seed(&[variant, request.has_option("case-sensitive").into()], line)
        })
    };
    (0..).zip(["dude", "ldude", "ldude-draft"]).flat_map(of_variant).collect()
}

fn texts() -> Vec<Vec<u8>> {
    seeds(Direction::Encode, |request| !request.options.has(&CODE_POINTS))
}

/// Code points to encode.
#[derive(Debug)]
pub struct Text {
    variant: Variant,
    piece: usize,
    code_points: CodePoints,
}

/// Prints as the draft writes them, with a capital `U` for the upper-case flag.
struct CodePoints(Vec<CodePoint>);

impl fmt::Debug for CodePoints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&CodePoint { character, flag }| {
            write!(f, "{}+{:04X} ", if flag == Flag::Upper { 'U' } else { 'u' }, character as u32)
        })
    }
}

impl Arbitrary<'_> for Text {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let (variant, piece) = (recipe.choose(&VARIANTS)?, recipe.piece()?);
        let mut code_points = match (recipe.is_generated, recipe.settings.arbitrary()?) {
            (true, true) => generate::code_points(&mut recipe.body, variant)?,
            (true, false) => spread(&mut recipe.body)?,
            (false, _) => {
                let text = String::from_utf8_lossy(recipe.body.take_rest());
                text.chars().map(CodePoint::from).collect()
            }
        };
        code_points.truncate(LONGEST_LABEL);
        Ok(Self { variant, piece, code_points: CodePoints(code_points) })
    }
}

/// Code points from anywhere in the reordered scripts, and at differences of every size.
fn spread(u: &mut Unstructured<'_>) -> Result<Vec<CodePoint>> {
    let (mut number, mut code_points) = (0, Vec::new());
    while !u.is_empty() {
        number = match SCRIPTS.get(u.int_in_range(0..=5)?) {
            Some(script) => u.int_in_range(script.clone())?,
            None => number ^ u.int_in_range(0..=0x1F_FFFF)? >> u.int_in_range(0..=21)?,
        };
        let flag = *u.choose(&[Flag::Lower, Flag::Upper])?;
        let character = char::from_u32(number).filter(|&character| character != '-');
        code_points.extend(character.map(|character| CodePoint { character, flag }));
    }
    Ok(code_points)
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

/// A reordering equals its twin, keeps to its script, and in `ldude` leads back.
pub fn reorderings_equal_their_twins(input: &Text) {
    for &CodePoint { character, .. } in input.code_points.0.iter().take(MOST_REORDERED) {
        let number = u32::from(character);
        let script = SCRIPTS.into_iter().find(|script| script.contains(&number));
        for variant in [Variant::Ldude, Variant::LdudeDraft] {
            let value = variant.reorder(character).into();
            assert_eq!(value, twin::reorder(number, variant));
            assert!(script.as_ref().map_or(value == number, |script| script.contains(&value)));
            let restored = variant.restore(character).map(u32::from);
            assert_eq!(restored, twin::restore_checked(number, variant));
        }
        assert_eq!(Variant::Ldude.round_trip(character), Some(character));
    }
}

/// With no reordering, any differences and flags are spelled as the twin does, and read back.
pub fn groups_round_trip(input: &Text) {
    let mut code_points = input.code_points.0.clone();
    // A hyphen is no group, and cannot carry a flag.
    code_points.retain(|each| each.character != '-');
    let label = encode(&code_points, Variant::Dude, input.piece);
    assert_eq!(label, twin::encode(&code_points, Variant::Dude));
    let decoder = Decoder::new(Variant::Dude).comparison(Comparison::CaseSensitive);
    assert_eq!(decode(decoder, &label, input.piece), (code_points, Ok(())));
}

/// A text comes back as `Variant::round_trip` says it will, however the label's case is changed.
pub fn texts_round_trip(input: &Text) {
    let &Text { variant, piece, code_points: CodePoints(ref code_points) } = input;
    let label = encode(code_points, variant, piece);
    assert_eq!(label, twin::encode(code_points, variant));

    let text: String = code_points.iter().map(|each| each.character).collect();
    let expected: Option<String> = text.chars().map(|each| variant.round_trip(each)).collect();
    assert!(variant == Variant::LdudeDraft || expected.as_ref() == Some(&text));
    for label in [label.to_ascii_uppercase(), ldude::encode(&text, variant).into(), label] {
        assert_eq!(ldude::decode(label, variant).ok(), expected);
    }
}

/// Any bytes, to be decoded as a label.
#[derive(Debug)]
pub struct Label {
    variant: Variant,
    comparison: Comparison,
    piece: usize,
    label: Data,
}

impl Arbitrary<'_> for Label {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let variant = recipe.choose(&VARIANTS)?;
        Ok(Self {
            variant,
            comparison: recipe.choose(&[Comparison::CaseInsensitive, Comparison::CaseSensitive])?,
            piece: recipe.piece()?,
            label: recipe.data(LONGEST_LABEL, |u| {
                let mut damage = Unstructured::new(u.bytes(u.len().min(8))?);
                let valid = encode(&generate::code_points(u, variant)?, variant, usize::MAX);
                generate::damaged(&mut damage, &valid)
            })?,
        })
    }
}

/// The decoder accepts just what the draft's procedure does, in pieces of any size.
pub fn labels_are_judged_as_the_draft_says(input: &Label) {
    let &Label { variant, comparison, piece, ref label } = input;
    let label = &label[..label.len().min(LONGEST_LABEL)];
    let decoder = Decoder::new(variant).comparison(comparison);
    let whole = decode(decoder.clone(), label, usize::MAX);
    assert_eq!(decode(decoder.clone(), label, piece), whole);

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
pub fn lists_round_trip(bytes: &Data) {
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
}
