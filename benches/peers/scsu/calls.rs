//! Calls in process: short strings, the 24 languages together, and each by itself.

use std::hint::black_box;

use textpress::codec::scsu::{self, Decoder, Encoder};

use super::Kernel;
use super::icu::{Icu, Way};
use crate::measure::{Bench, Job, race};

/// In characters.
pub const SHORT_LENGTHS: [usize; 3] = [8, 24, 80];
/// Each language gives about this many short strings, from all over its text.
const STRINGS_PER_LANGUAGE: usize = 100;

pub fn run(bench: &Bench, kernel: &Kernel, languages: &[(String, String)], mix: &str) {
    let mut icu = Icu::open();
    for (length, target) in SHORT_LENGTHS.into_iter().zip(kernel.short) {
        let strings: Vec<_> = languages.iter().flat_map(|(_, text)| cut(text, length)).collect();
        let what = format!("{}, strings of {length} characters", kernel.title);
        one_shot(bench, &mut icu, &what, &strings, [target; 2]);
        if length == SHORT_LENGTHS[0] {
            reused(bench, &mut icu, &what, &strings);
        }
    }
    let what = format!("{}, the 24 languages", kernel.title);
    one_shot(bench, &mut icu, &what, &[mix.to_owned()], kernel.all_languages);
    worst_language(bench, &mut icu, kernel, languages);
}

fn cut(text: &str, length: usize) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let strings = characters.chunks_exact(length);
    let step = strings.len().div_ceil(STRINGS_PER_LANGUAGE).max(1);
    strings.step_by(step).map(String::from_iter).collect()
}

/// What ICU makes of each text, which is what both sides decode. Each side must read the other's.
fn checked_streams(icu: &mut Icu, texts: &[String]) -> Vec<Vec<u8>> {
    let stream = |text: &String| {
        assert!(icu.convert(Way::Decode, &scsu::encode(text)) == text.as_bytes());
        let bytes = icu.convert(Way::Encode, text.as_bytes()).to_vec();
        assert!(scsu::decode(&bytes).as_ref() == Ok(text));
        bytes
    };
    texts.iter().map(stream).collect()
}

fn each<T, R>(items: &[T], mut call: impl FnMut(&T) -> R) {
    items.iter().for_each(|item| drop(black_box(call(item))));
}

/// `scsu::encode` and `scsu::decode`, which allocate and free each result. ICU does neither.
fn one_shot(bench: &Bench, icu: &mut Icu, what: &str, texts: &[String], targets: [f64; 2]) {
    let (streams, bytes) = (checked_streams(icu, texts), texts.iter().map(String::len).sum());
    bench.calls(
        &Job { name: &format!("SCSU encode, {what}"), peer: "ICU", bytes, target: targets[0] },
        || each(texts, |text| scsu::encode(text)),
        || each(texts, |text| icu.convert(Way::Encode, text.as_bytes()).len()),
    );
    bench.calls(
        &Job { name: &format!("SCSU decode, {what}"), peer: "ICU", bytes, target: targets[1] },
        || each(&streams, |stream| scsu::decode(stream)),
        || each(&streams, |stream| icu.convert(Way::Decode, stream).len()),
    );
}

/// One encoder or decoder, and one buffer, for all the texts: that is how ICU is always called.
fn reused(bench: &Bench, icu: &mut Icu, what: &str, texts: &[String]) {
    let (streams, bytes) = (checked_streams(icu, texts), texts.iter().map(String::len).sum());
    let (mut encoder, mut encoded) = (Encoder::default(), Vec::new());
    let mut encode = |text: &String| {
        encoded.clear();
        encoder.push(text, &mut encoded);
        encoder.finish(black_box(&mut encoded)).unwrap();
    };
    bench.calls(
        &Job { name: &format!("SCSU encode, {what}, reused"), peer: "ICU", bytes, target: 1.0 },
        || each(texts, &mut encode),
        || each(texts, |text| icu.convert(Way::Encode, text.as_bytes()).len()),
    );
    let (mut decoder, mut decoded) = (Decoder::default(), String::new());
    let mut decode = |stream: &Vec<u8>| {
        decoded.clear();
        decoder.push(stream, &mut decoded).unwrap();
        decoder.finish(black_box(&mut decoded)).unwrap();
    };
    bench.calls(
        &Job { name: &format!("SCSU decode, {what}, reused"), peer: "ICU", bytes, target: 1.0 },
        || each(&streams, &mut decode),
        || each(&streams, |stream| icu.convert(Way::Decode, stream).len()),
    );
    assert!(Some(&decoded) == texts.last() && encoded == scsu::encode(&decoded));
}

fn worst_language(bench: &Bench, icu: &mut Icu, kernel: &Kernel, languages: &[(String, String)]) {
    let mut worst = [(f64::MAX, ""); 2];
    for (name, text) in languages {
        let bytes = checked_streams(icu, std::slice::from_ref(text)).remove(0);
        assert!(charcode_decode(&bytes) == *text);
        assert!(scsu::decode(&charcode_encode(text)).as_ref() == Ok(text));
        let races = [
            [
                race(|| scsu::encode(text), || icu.convert(Way::Encode, text.as_bytes()).len()),
                race(|| scsu::encode(text), || charcode_encode(text)),
            ],
            [
                race(|| scsu::decode(&bytes), || icu.convert(Way::Decode, &bytes).len()),
                race(|| scsu::decode(&bytes), || charcode_decode(&bytes)),
            ],
        ];
        let ratios = races.map(|races| {
            let [icu, charcode] = races.map(|[ours, peer]| peer.div_duration_f64(ours));
            icu.min(charcode)
        });
        eprintln!("{}, {name}: encode {:.2}x, decode {:.2}x", kernel.title, ratios[0], ratios[1]);
        for (worst, ratio) in worst.iter_mut().zip(ratios).filter(|(worst, ratio)| *ratio < worst.0)
        {
            *worst = (ratio, name);
        }
    }
    for ((way, (ratio, name)), target) in
        ["encode", "decode"].into_iter().zip(worst).zip(kernel.worst_language)
    {
        let job = format!("SCSU {way}, {}, worst language against the faster peer", kernel.title);
        bench.figure(
            &job,
            &format!("{ratio:.2}x ({name})"),
            &format!("{target}x"),
            ratio >= target,
        );
    }
}

fn charcode_encode(text: &str) -> Vec<u8> {
    charcode::SCSU.encode(text).unwrap().0.into_owned()
}

fn charcode_decode(bytes: &[u8]) -> String {
    charcode::SCSU.decode(bytes).0.into_owned()
}
