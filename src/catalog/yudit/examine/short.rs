//! The first inputs of `diff`: every short string over the few words of some small maps.

use crate::catalog::yudit::{MAP, UNMAPPED};
use crate::codec::yudit::{self, Format, Syntax};
use crate::pipeline::{Codec, Direction, Options, Request, Value};

/// A map as `.kmap` source, the bytes to decode with it, and the characters to encode.
const MAPS: [(Format, &[&str], &str, &str); 5] = [
    // Each side has keys that begin other keys.
    (Format::NtoN, &["a=α", "ab=β", "abca=αβα", "b=αβ", "c=γ"], "abc", "αβγ"),
    // The output is far longer than the input.
    (Format::NtoN, &["a=😀😀😀😀😀😀😀😀", "bbbbbbbbbbbbbbbbbbbb=b", "c=€"], "ac", "b€"),
    // The words are those at which UTF-8 and UTF-16 grow.
    (
        Format::NtoN,
        &["0x00=0x7F", "0x0A=0x800", "0x7F=0x10000"],
        "\0\n\x7F",
        "\x7F\u{800}\u{10000}",
    ),
    // The corners of a table with two rows.
    (Format::Umap, &["a=0x3B1", "b=0x3B3", "c=0x4B1", "d=0x4B3"], "ad", "αγұҳ"),
    // The middle of a table with three rows and columns, and the middle of each edge.
    (Format::Umap, &["a=0x2B2", "b=0x3B1", "c=0x3B2", "d=0x3B3", "e=0x4B2"], "ace", "ʲαβγҲ"),
];
const LONGEST: u32 = 3;
/// What is added to a key's word to step over a bound of its low byte, its high byte or its width.
const STEPS_ASIDE: [i32; 5] = [1, -1, 0x100, -0x100, 0x1_0000];

pub(super) fn inputs(codec: &'static Codec, direction: Direction) -> Vec<Request> {
    let mut requests = Vec::new();
    for length in 0..=LONGEST {
        for (format, entries, codes, characters) in MAPS {
            let source: String = entries.iter().map(|entry| format!("\"{entry}\",\n")).collect();
            let compiled = yudit::compile(source.as_bytes(), Syntax::Kmap, format);
            let file =
                compiled.and_then(|compiled| compiled.map.write()).expect("the maps are valid");
            let options = Options::default().with(&MAP, Value::File(file.into()));
            let words: Vec<char> =
                if direction == Direction::Decode { codes } else { characters }.chars().collect();
            if length == 1 {
                // A program that reads beyond a table often refuses, as it would if it were right.
                let passing = options.clone().with(&UNMAPPED, Value::Text("pass".to_owned()));
                let request = |input| Request::new(codec, direction, passing.clone(), input);
                requests.extend(near_misses(&words, direction).map(request));
            }
            for number in 0..words.len().pow(length) {
                let word = |place| words[number / words.len().pow(place) % words.len()];
                let input: String = (0..length).map(word).collect();
                requests.push(Request::new(codec, direction, options.clone(), input.into_bytes()));
            }
        }
    }
    requests
}

/// Inputs of one word that lies just beside the first or the last of `words`.
fn near_misses(words: &[char], direction: Direction) -> impl Iterator<Item = Vec<u8>> {
    let ends = [words[0], words[words.len() - 1]].into_iter();
    let beside =
        ends.flat_map(|end| STEPS_ASIDE.map(|step| u32::from(end).checked_add_signed(step)));
    beside.flatten().filter_map(move |word| match direction {
        Direction::Decode => u8::try_from(word).ok().map(|byte| vec![byte]),
        Direction::Encode => char::from_u32(word).map(|character| character.to_string().into()),
    })
}
