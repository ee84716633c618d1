//! LDUDE against the draft's own program, and beside Punycode on real words.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;
use textpress::codec::ldude::{self, CodePoint, Comparison, Decoder, Encoder, Flag, Variant};

use crate::support::{Ran, TEXTPRESS, checkout, run, shared, udhr};

#[path = "../support/ldude_draft.rs"]
mod draft;

/// A folder that holds the draft's program, as `ldude` and as a library.
fn build() -> Option<TempDir> {
    let folder = TempDir::new().unwrap();
    run(shared("peers/build-ldude")?, &[folder.path().to_str().unwrap()], "").bytes();
    Some(folder)
}

fn assert_same_decoding(program: &mut draft::Program, label: &[u8], comparison: Comparison) {
    let (mut decoder, mut ours) =
        (Decoder::new(Variant::LdudeDraft).comparison(comparison), Vec::new());
    let result = decoder.push(label, &mut ours).and_then(|()| decoder.finish());
    let theirs = program.decode(&std::ffi::CString::new(label).unwrap(), comparison);
    let theirs =
        theirs.filter(|(numbers, _)| numbers.iter().all(|&each| char::from_u32(each).is_some()));
    let theirs = theirs.map(|(numbers, flags)| (numbers.to_vec(), flags.to_vec()));
    assert_eq!(result.ok().map(|()| draft::numbered(&ours)), theirs, "{}", label.escape_ascii());
}

#[test]
fn ldude_draft_equals_the_program_on_every_scalar_value() {
    let Some(folder) = build() else { return };
    let mut program = draft::Program::load(folder.path());
    for character in char::MIN..=char::MAX {
        let flag = [Flag::Lower, Flag::Upper][character as usize % 2];
        let code_points = [CodePoint { character, flag }];
        let [mut label, mut as_value] = [Vec::new(), Vec::new()];
        Encoder::new(Variant::LdudeDraft).push(code_points, &mut label);
        let (numbers, flags) = draft::numbered(&code_points);
        assert_eq!(label, program.encode(&numbers, &flags), "{character:?}");

        // DUDE spells every value, even one that the draft's encoder never makes.
        Encoder::new(Variant::Dude).push(code_points, &mut as_value);
        assert_same_decoding(&mut program, &as_value, Comparison::CaseInsensitive);
        if label != as_value {
            assert_same_decoding(&mut program, &label, Comparison::CaseInsensitive);
        }
    }
}

#[test]
fn ldude_draft_judges_random_labels_as_the_program_does() {
    let Some(folder) = build() else { return };
    let mut program = draft::Program::load(folder.path());
    let mut random = fastrand::Rng::with_seed(1);
    let bytes = b"abcdefghijkmnpqrstuvwxyz23456789stuvwxyz23456789--AKRSTXlo01@[";
    for _ in 0..50_000 {
        let label: Vec<u8> =
            (0..random.usize(..14)).map(|_| bytes[random.usize(..bytes.len())]).collect();
        assert_same_decoding(&mut program, &label, Comparison::CaseInsensitive);
        assert_same_decoding(&mut program, &label, Comparison::CaseSensitive);
    }
}

/// Runs textpress on the example file, with the draft's program on PATH.
fn on_the_program(folder: &Path, arguments: &[&str]) -> Ran {
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([folder.to_owned()].into_iter().chain(env::split_paths(&path)));
    let mut command = Command::new(TEXTPRESS);
    command.args(arguments).arg("--impl").arg(checkout("examples/ldude-draft.toml"));
    Ran::of(command.env("PATH", path.unwrap()), "")
}

fn with_verdict<'a>(report: &'a Value, verdict: &str) -> Vec<&'a str> {
    let cases = report["cases"].as_array().unwrap().iter();
    cases
        .filter(|case| case["verdict"] == verdict)
        .map(|case| case["id"].as_str().unwrap())
        .collect()
}

#[test]
fn check_shows_that_the_program_decodes_d_f_and_g_wrongly() {
    let Some(folder) = build() else { return };
    let ran = on_the_program(folder.path(), &["check", "ldude", "--format", "json"]);
    let expected = ["d", "f", "g"].map(|name| format!("ldude/code-points/examples/{name}-decode"));
    assert_eq!(with_verdict(&ran.json(), "failed"), expected);
    assert_eq!(ran.code, Some(1));
    assert_eq!(blamed(&ran), ["restored"]);

    let ran = on_the_program(folder.path(), &["check", "ldude-draft", "--format", "json"]);
    let report = ran.json();
    assert_eq!(ran.code, Some(0), "{:?}", with_verdict(&report, "failed"));
    assert!(with_verdict(&report, "passed").len() > 100);
    assert_eq!(with_verdict(&report, "known"), ["ldude-draft/refusals/foreign-dot"]);
}

/// The rule that each cause blames first, in alphabetical order.
fn blamed(ran: &Ran) -> Vec<String> {
    let report = ran.json();
    let causes = report["subjects"][0]["causes"].as_array().unwrap().iter();
    let rule = |cause: &Value| cause["failure"]["clauses"][0].as_str().unwrap().to_owned();
    let failures = causes.filter(|cause| cause["verdict"] != "lenient");
    BTreeSet::from_iter(failures.map(rule)).into_iter().collect()
}

#[test]
fn diff_finds_the_draft_order_and_the_dropped_dot() {
    let Some(folder) = build() else { return };
    for (codec, rules) in
        [("ldude", &["foreign-character", "restored"][..]), ("ldude-draft", &["foreign-character"])]
    {
        let arguments = ["diff", codec, "--seed", "1", "--cases", "300", "--format", "json"];
        assert_eq!(blamed(&on_the_program(folder.path(), &arguments)), rules);
    }
}

/// A row of the manual's tables: how many characters the words have, and their total length in each encoding.
fn lengths<'a>(name: &str, words: impl IntoIterator<Item = &'a String>) -> String {
    let (mut count, mut dude, mut reordered, mut puny) = (0, 0, 0, 0);
    for word in words {
        count += word.chars().count();
        dude += ldude::encode(word, Variant::Dude).len();
        reordered += ldude::encode(word, Variant::Ldude).len();
        puny += punycode::encode(word).unwrap().len();
    }
    let saved = 100.0 * (1.0 - reordered as f64 / dude as f64);
    format!("| {name} | {count} | {dude} | {reordered} | {puny} | {saved:.0}% |")
}

/// The distinct words that are not all ASCII, in lower case, cut after every 16 characters.
fn words(text: &str) -> BTreeSet<String> {
    // Of what is no letter or digit, only combining and invisible characters are escaped.
    let is_mark =
        |each: char| !each.is_ascii() && !each.is_whitespace() && each.escape_debug().len() > 1;
    let text: Vec<char> = text.to_lowercase().chars().collect();
    let words = text.split(|&each| !each.is_alphanumeric() && !is_mark(each));
    words
        .flat_map(|word| word.chunks(16))
        .map(String::from_iter)
        .filter(|word| !word.is_ascii())
        .collect()
}

#[test]
fn the_manual_has_the_measured_label_lengths() {
    let example = |(text, name): (String, char)| lengths(&name.to_string(), [&text]);
    let mut rows: Vec<_> = draft::examples().into_iter().zip('A'..).map(example).collect();
    assert_eq!(rows.len(), 10);
    for (file, name) in [
        ("kor", "Korean"),
        ("cmn_hant", "Chinese, traditional"),
        ("cmn_hans", "Chinese, simplified"),
        ("jpn", "Japanese"),
        ("vie", "Vietnamese"),
        ("pol", "Polish"),
        ("tur", "Turkish"),
        ("fra", "French"),
        ("deu_1996", "German"),
        ("rus", "Russian"),
        ("arb", "Arabic"),
        ("hin", "Hindi"),
    ] {
        rows.push(lengths(name, &words(&udhr()[file])));
    }
    let manual = fs::read_to_string(checkout("docs/ldude.md")).unwrap();
    assert!(rows.iter().all(|row| manual.contains(row)), "expected:\n{}", rows.join("\n"));
}
