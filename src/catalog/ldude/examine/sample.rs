//! Reads a request as the one label that it holds, and says whether the draft decides the result
//! for that label.

use super::groups::{self, Group};
use crate::catalog::ldude::{CASE_SENSITIVE, CODE_POINTS, list};
use crate::codec::ldude::base32::INITIAL_PREVIOUS;
use crate::codec::ldude::han::LOST_FROM_EXAMPLES;
use crate::codec::ldude::{
    CodePoint, Comparison, DNS_LABEL_LIMIT, Decoder, Encoder, Error, Flag, Variant,
};
use crate::pipeline::examiner::Standing;
use crate::pipeline::framing::{HEX, TEXT_ENCODING};
use crate::pipeline::{Direction, Options, Place, Request};

/// How the text side of a request is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextForm {
    Plain,
    /// As a list of code points, such as `u+4E2D U+0050`.
    List,
}

impl TextForm {
    pub fn of(options: &Options) -> Self {
        if options.has(&CODE_POINTS) { Self::List } else { Self::Plain }
    }

    /// The input that has a converter work on these code points.
    pub fn input(self, variant: Variant, direction: Direction, text: &[CodePoint]) -> Vec<u8> {
        let mut input = match (direction, self) {
            (Direction::Decode, _) => label_of(variant, text),
            (_, Self::List) => {
                Vec::from_iter(text.iter().map(CodePoint::to_string)).join(" ").into()
            }
            (_, Self::Plain) => String::from_iter(text.iter().map(|each| each.character)).into(),
        };
        input.push(b'\n');
        input
    }

    /// The code points of a text, unless it is malformed.
    pub fn read(self, text: &[u8]) -> Option<Vec<CodePoint>> {
        if self == Self::Plain {
            return Some(str::from_utf8(text).ok()?.chars().map(CodePoint::from).collect());
        }
        let mut code_points = Vec::new();
        list::Reader::default().read(text, Place::Last, &mut code_points).ok()?;
        let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        (words.count() == code_points.len()).then_some(code_points)
    }
}

pub(crate) fn label_of(variant: Variant, text: &[CodePoint]) -> Vec<u8> {
    let mut label = Vec::new();
    Encoder::new(variant).push(text.iter().copied(), &mut label);
    label
}

/// Whether another way to make the draft's order one to one could treat `character` otherwise.
pub(crate) fn rests_on_repair(variant: Variant, character: char) -> bool {
    let draft = Variant::LdudeDraft;
    let is_as_in_draft = variant.reorder(character) == draft.reorder(character)
        && draft.round_trip(character) == Some(character);
    variant == Variant::Ldude && !is_as_in_draft && !LOST_FROM_EXAMPLES.contains(&character)
}

pub(super) fn variant_of(request: &Request) -> Variant {
    match request.codec.id {
        "dude" => Variant::Dude,
        "ldude" => Variant::Ldude,
        _ => Variant::LdudeDraft,
    }
}

/// Both sides of one label.
pub(crate) struct Sample {
    pub variant: Variant,
    pub direction: Direction,
    pub form: TextForm,
    /// If the label is refused, these are the ones before the error.
    pub code_points: Vec<CodePoint>,
    pub label: Vec<u8>,
    pub comparison: Comparison,
    pub error: Option<Error>,
}

impl Sample {
    pub fn of(request: &Request) -> Option<Self> {
        Self::read(variant_of(request), request.direction, &request.options, &request.input)
    }

    /// It is `None` unless the input is one label, laid out as any program could be given it.
    pub fn read(
        variant: Variant,
        direction: Direction,
        options: &Options,
        input: &[u8],
    ) -> Option<Self> {
        if options.has(&HEX) || options.has(&TEXT_ENCODING) {
            return None;
        }
        let form = TextForm::of(options);
        let comparison = match options.has(&CASE_SENSITIVE) {
            true => Comparison::CaseSensitive,
            false => Comparison::CaseInsensitive,
        };
        let line = || input.strip_suffix(b"\n").filter(|line| is_one_line(line));
        let (mut code_points, mut error) = (Vec::new(), None);
        let label = if direction == Direction::Encode {
            code_points = form.read(if form == TextForm::List { input } else { line()? })?;
            label_of(variant, &code_points)
        } else {
            let (label, mut decoder) = (line()?, Decoder::new(variant).comparison(comparison));
            error = decoder.push(label, &mut code_points).and_then(|()| decoder.finish()).err();
            label.to_vec()
        };
        Some(Self { variant, direction, form, code_points, label, comparison, error })
    }

    pub fn characters(&self) -> impl Iterator<Item = char> + Clone {
        self.code_points.iter().map(|each| each.character)
    }

    /// Whether a capital stands where it is no flag.
    pub fn has_inner_capital(&self) -> bool {
        self.label.iter().any(|digit| matches!(digit, b'S'..=b'Z'))
    }

    pub fn rests_on_convention(&self) -> bool {
        let flag_would_change = |&CodePoint { character, flag }: &CodePoint| match flag {
            Flag::Upper => !character.to_uppercase().eq([character]),
            Flag::Lower => !character.to_lowercase().eq([character]),
        };
        let writes_text = (self.direction, self.form) == (Direction::Decode, TextForm::Plain)
            && self.error.as_ref().is_none_or(is_no_character);
        self.characters().any(|character| rests_on_repair(self.variant, character))
            || writes_text && self.code_points.iter().any(flag_would_change)
            || writes_text && !is_one_line(String::from_iter(self.characters()).as_bytes())
    }

    /// `output` is asked for the reference's output only if that is needed.
    pub fn standing(&self, output: impl FnOnce() -> Option<Vec<u8>>) -> Standing {
        let is_refusable = self.label.len() > DNS_LABEL_LIMIT
            || self.characters().any(|character| character > '\u{FFFF}')
            || self.has_inner_capital();
        let meaning = match &self.error {
            _ if self.rests_on_convention() => return Standing::Convention,
            Some(error) if is_no_character(error) => self.meaning_beyond_unicode(),
            None if is_refusable => output(),
            Some(_) | None => None,
        };
        meaning.map_or(Standing::Covered, Standing::Refusable)
    }

    /// What a decoder may write that, like the draft's, takes any number for a code point.
    /// Plain text has U+FFFD for a number above Unicode, and no one spelling for a surrogate.
    fn meaning_beyond_unicode(&self) -> Option<Vec<u8>> {
        let write = |Group { value, flag, .. }: Group| {
            let number = match value.map(|value| (value, groups::character(value))) {
                None => u128::from(b'-'),
                Some((_, Some(value))) => self.variant.restore(value)?.into(),
                Some((number, None)) => number,
            };
            match (self.form, flag, groups::character(number)) {
                (TextForm::List, Flag::Upper, _) => Some(format!("U+{number:04X}\n")),
                (TextForm::List, Flag::Lower, _) => Some(format!("u+{number:04X}\n")),
                (TextForm::Plain, _, Some(character)) => Some(character.to_string()),
                (TextForm::Plain, _, None) => (number > 0xFFFF).then(|| "\u{FFFD}".to_owned()),
            }
        };
        let text: String =
            groups::read(&self.label)?.into_iter().map(write).collect::<Option<_>>()?;
        Some(if self.form == TextForm::Plain { text + "\n" } else { text }.into())
    }
}

/// The label for a list that holds a number which is no character, as an encoder would write it
/// that takes any number. It is `None` if the request is anything else.
pub(super) fn label_beyond_unicode(request: &Request) -> Option<Vec<u8>> {
    let kind = request.convert().err()?.kind;
    if request.direction == Direction::Decode || !["surrogate", "out-of-range"].contains(&kind) {
        return None;
    }
    let (mut label, mut previous) = (Vec::new(), INITIAL_PREVIOUS.into());
    for word in str::from_utf8(&request.input).ok()?.split_ascii_whitespace() {
        let digits = word.strip_prefix(['u', 'U'])?.strip_prefix('+')?;
        let number = u128::from_str_radix(digits, 16).ok()?;
        let value = match groups::character(number) {
            Some('-') => {
                label.push(b'-');
                continue;
            }
            Some(character) => variant_of(request).reorder(character).into(),
            None => number,
        };
        let flag = if word.starts_with('U') { Flag::Upper } else { Flag::Lower };
        groups::write(previous ^ value, flag, &mut label);
        previous = value;
    }
    label.push(b'\n');
    Some(label)
}

fn is_no_character(error: &Error) -> bool {
    matches!(error, Error::Surrogate { .. } | Error::OutOfRange { .. } | Error::Overflow { .. })
}

/// Whether it is text that no common way to read a line would cut, trim or change.
fn is_one_line(line: &[u8]) -> bool {
    let ends_a_line = |character| matches!(character, '\0' | '\n'..='\r' | '\x1C'..='\x1E' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let is_trimmed =
        |character: char| character <= ' ' || character.is_whitespace() || character == '\u{FEFF}';
    str::from_utf8(line)
        .is_ok_and(|text| !text.contains(ends_a_line) && text.trim_matches(is_trimmed) == text)
}
