//! The inputs that `diff` tries before its random ones.

use super::sample::{Sample, TextForm, rests_on_repair, variant_of};
use crate::catalog::ldude::CODE_POINTS;
use crate::catalog::ldude::generate::TRAPS;
use crate::codec::ldude::han::LOST_FROM_EXAMPLES;
use crate::codec::ldude::{CodePoint, Variant};
use crate::pipeline::{Codec, Direction, Options, Request, Value};

/// Characters at which the number of digits changes, or that a rule names.
const BOUNDARIES: [char; 8] = ['a', '-', '`', 'p', 'P', 'ĭ', '힣', '\u{10FFFF}'];

/// This many neighbouring values fit the 256 bytes that the draft's program has for a label.
const SWEEP: usize = 200;

pub(super) fn inputs(codec: &'static Codec, direction: Direction) -> Vec<Request> {
    let blank = |options| Request::new(codec, direction, options, Vec::new());
    let [plain, list] =
        [Options::default(), Options::default().with(&CODE_POINTS, Value::On)].map(blank);
    let variant = variant_of(&plain);
    let mut requests = Vec::new();
    if direction == Direction::Decode {
        for label in TRAPS.iter().map(|trap| format!("b{trap}b\n")) {
            requests.extend([&plain, &list].map(|blank| blank.with_input(label.clone().into())));
        }
    } else {
        let numbers = ["u+110000\n", "u+100000061\n"];
        requests.extend(numbers.map(|number| list.with_input(number.into())));
    }
    for text in texts(variant) {
        let text = text.into_iter().filter(|&character| !rests_on_repair(variant, character));
        let text: Vec<_> = text.map(CodePoint::from).collect();
        let spelled = [&plain, &list].map(|blank| {
            blank.with_input(TextForm::of(&blank.options).input(variant, direction, &text))
        });
        let is_judged =
            |request: &Request| Sample::of(request).is_some_and(|it| !it.rests_on_convention());
        requests.extend(spelled.into_iter().filter(is_judged));
    }
    requests
}

fn texts(variant: Variant) -> Vec<Vec<char>> {
    let mut texts =
        Vec::from_iter(BOUNDARIES.iter().chain(&LOST_FROM_EXAMPLES).map(|&one| vec![one]));
    // Every character here takes six digits, which is the most.
    texts.extend((1..=4).map(|pairs| ['\u{10FFFF}', 'a'].repeat(pairs)));
    // Past the usual sizes of a buffer.
    texts.extend([150, 2000].map(|pairs| ['ж', 'a'].repeat(pairs)));
    if variant != Variant::Dude {
        // Random inputs would seldom meet one wrong entry of a table, so each entry comes once.
        let values = ('\0'..='\u{170}').chain('\u{2FF}'..='\u{330}').chain('\u{5000}'..='\u{5B00}');
        let moved = values.filter_map(|value| variant.restore(value));
        let moved =
            Vec::from_iter(moved.filter(|each| !each.is_control() && !each.is_whitespace()));
        texts.extend(moved.chunks(SWEEP).map(Vec::from));
        // One syllable with each leading consonant, vowel and trailing consonant.
        let syllables = |step, count| ('가'..).step_by(step).take(count).collect();
        texts.extend([syllables(588, 19), syllables(28, 21), syllables(1, 28)]);
        // The ends of the range of their values, and the two sides of the rotation.
        let ends = ['\u{AC00}', '\u{AFFF}', '\u{B000}', '\u{D7A3}'];
        texts.push(ends.into_iter().filter_map(|value| variant.restore(value)).collect());
    }
    texts.extend(BOUNDARIES.iter().flat_map(|&one| BOUNDARIES.map(|next| vec![one, next])));
    texts
}
