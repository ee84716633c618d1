//! What the harness must know of this family to judge an answer and to explain it.

mod facts;
mod groups;
mod model;
pub(super) mod sample;
mod short;
mod stages;

use self::sample::{Sample, TextForm};
use crate::codec::ldude::{CodePoint, Flag};
use crate::codec::show;
use crate::pipeline::examiner::{Departure, Difference, Examiner, Part, Rival, Standing};
use crate::pipeline::facts::{Facts, facts_of};
use crate::pipeline::framing::LINES;
use crate::pipeline::model::{Clue, Replay};
use crate::pipeline::{Codec, Direction, Request};

/// One character of each kind: unmoved and swapped Latin, a hyphen, another alphabet, Han, Hangul,
/// and one above U+FFFF.
const KINDS: [char; 8] = ['a', 'p', '-', 'č', 'ж', '的', '이', '😀'];

/// How many characters of a failing input are varied.
const MOST_PARTS: usize = 3;

const DRAFT_ORDER: Rival = Rival {
    id: "draft-order",
    words: "the order of the draft's program, which does not give back 1,875 characters \
            (the codec ldude-draft)",
    clause: "restored",
    could_give: |request, output| as_codec("ldude-draft", request).could_give(output),
};

const REPAIRED_ORDER: Rival = Rival {
    id: "repaired-order",
    words: "the order repaired so that every character comes back (the codec ldude)",
    clause: "draft-han",
    could_give: |request, output| as_codec("ldude", request).could_give(output),
};

fn as_codec(id: &str, request: &Request) -> Request {
    let codec = super::FAMILY.codecs.iter().find(|codec| codec.id == id);
    Request { codec: codec.expect("the rivals are codecs of this family"), ..request.clone() }
}

pub(super) struct Ldude;

impl Examiner for Ldude {
    fn standing(&self, request: &Request) -> Standing {
        match Sample::of(request) {
            Some(sample) => sample.standing(|| request.convert().ok()),
            None => sample::label_beyond_unicode(request)
                .map_or(Standing::Convention, Standing::Refusable),
        }
    }

    fn values(&self, request: &Request, output: &[u8]) -> Option<Vec<u8>> {
        let sample = Sample::of(request)?;
        match (request.direction, sample.form) {
            // The draft has no plain text, so nothing says that a capital there must be flagged.
            (Direction::Encode, TextForm::Plain) if sample.characters().any(char::is_uppercase) => {
                Some(output.trim_ascii_end().to_ascii_lowercase())
            }
            (Direction::Decode, TextForm::List) => {
                let list = TextForm::List.read(output)?;
                Some(TextForm::List.input(sample.variant, Direction::Encode, &list))
            }
            _ => None,
        }
    }

    fn departure(&self, request: &Request, output: &[u8]) -> Option<Departure> {
        let sample = Sample::of(request).filter(|sample| sample.form == TextForm::List)?;
        let expected = request.convert().ok()?;
        // Only the flags differ in case: `U+` in a list, and the last digit of a group.
        let drops_flags = sample.code_points.iter().any(|each| each.flag == Flag::Upper)
            && !request.same_output(output, &expected)
            && request.same_output(output, &expected.to_ascii_lowercase());
        drops_flags.then(|| Departure {
            clause: "flags-kept",
            words: "it leaves out the upper-case flags".to_owned(),
        })
    }

    fn facts(&self, request: &Request) -> Facts {
        Sample::of(request)
            .map_or_else(|| facts_of(&request.trace()), |sample| facts::of(&sample, request))
    }

    fn twins(&self) -> &'static [[&'static str; 2]] {
        // A wrong entry in a table of swaps also moves a character that should stay.
        &[
            ["latin-runs", "latin-letters"],
            ["latin-runs", "unmoved"],
            ["latin-letters", "unmoved"],
            ["han-list", "han-displaced"],
            ["han-list", "unmoved"],
        ]
    }

    fn parts(&self, request: &Request) -> Vec<Part> {
        let Some(sample) = Sample::of(request).filter(|sample| sample.error.is_none()) else {
            return Vec::new();
        };
        let Sample { variant, direction, form, ref code_points, .. } = sample;
        // The variants are spelled from code points, which do not keep a capital that is no flag.
        if code_points.len() > MOST_PARTS || sample.has_inner_capital() {
            return Vec::new();
        }
        let part = |(place, own): (usize, &CodePoint)| {
            let with = |character: char| {
                let mut text = code_points.clone();
                text[place].character = character;
                let input = form.input(variant, direction, &text);
                (show::character(character), request.with_input(input))
            };
            Part {
                lead: if place == 0 { "" } else { ", then " },
                noun: "character",
                value: show::character(own.character),
                others: KINDS.into_iter().filter(|&kind| kind != own.character).map(with).collect(),
            }
        };
        code_points.iter().enumerate().map(part).collect()
    }

    fn first_difference(&self, request: &Request, output: &[u8]) -> Option<Difference> {
        stages::first_difference(&Sample::of(request)?, output)
    }

    fn rivals(&self, codec: &Codec, _: Direction) -> &'static [Rival] {
        match codec.id {
            "ldude" => &[DRAFT_ORDER],
            "ldude-draft" => &[REPAIRED_ORDER],
            _ => &[],
        }
    }

    fn replay(&self, request: &Request, output: Option<&[u8]>) -> Option<Replay> {
        model::replay(Sample::of(request).filter(|_| !request.options.has(&LINES))?, output)
    }

    fn clue(&self, request: &Request, output: &[u8]) -> Option<Clue> {
        model::clue(&Sample::of(request)?, output)
    }

    fn short_inputs(&self, codec: &'static Codec, direction: Direction) -> Vec<Request> {
        short::inputs(codec, direction)
    }
}
