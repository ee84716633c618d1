//! Puts every vector that an outside program can judge to that program.
//!
//! `witnesses/NAME.txt` lists the cases that one program confirms, and `vectors coverage` counts
//! them. A test here fails if a listed case is not confirmed. To write the lists anew, run
//! `TEXTPRESS_WITNESSES=update cargo test --test peers witnesses`.

mod programs;

use std::collections::BTreeSet;
use std::{env, fs};

use serde_json::Value;

use self::programs::Draft;
use crate::support::{checkout, shared, textpress};

/// What a program made of an input.
#[derive(Debug, PartialEq)]
enum Reply {
    Output(Vec<u8>),
    Refusal,
    /// It crashed or hung, which confirms nothing.
    Nothing,
}

/// A case of `vectors export`.
struct Case(Value);

impl Case {
    fn text(&self, key: &str) -> &str {
        self.0[key].as_str().unwrap()
    }

    fn option(&self, name: &str) -> &Value {
        &self.0["options"][name]
    }

    fn has_only_options(&self, names: &[&str]) -> bool {
        self.0["options"].as_object().unwrap().keys().all(|name| names.contains(&name.as_str()))
    }

    /// The bytes of the input or the expectation, with any stretched part at its full length.
    fn written_out(&self, hex: &Value, side: &str) -> Vec<u8> {
        let (bytes, stretch) = (bytes(hex), &self.0["stretch"]);
        let [start, end, count] = [&stretch[side][0], &stretch[side][1], &stretch["count"]]
            .map(|number| number.as_u64().unwrap_or(0) as usize);
        [&bytes[..start], &bytes[start..end].repeat(count), &bytes[end..]].concat()
    }

    /// Whether the program gives the very result that the case expects. That is more than passing
    /// `check`, where a case may allow other results too.
    fn is_confirmed_by(&self, convert: impl Fn(&str, &[u8]) -> Reply) -> bool {
        let (input, expected) = (self.written_out(&self.0["input"], "input"), &self.0["expect"]);
        let reply = convert(self.text("direction"), &input);
        match expected["type"].as_str().unwrap() {
            "output" => reply == Reply::Output(self.written_out(&expected["hex"], "expect")),
            "reject" => reply == Reply::Refusal,
            "decodes-to" => {
                let mut arguments = vec!["encode", self.text("codec")];
                arguments.extend(self.option("best").as_bool().map(|_| "--best"));
                let ours = textpress(&arguments, &input).bytes();
                let start = bytes(&expected["starts_with"]);
                matches!(reply, Reply::Output(theirs) if theirs.starts_with(&start))
                    && convert("decode", &ours)
                        == Reply::Output(self.written_out(&expected["hex"], "expect"))
            }
            other => panic!("{} expects {other}", self.text("id")),
        }
    }
}

fn bytes(hex: &Value) -> Vec<u8> {
    let hex = hex.as_str().unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

/// Asks a program about each case of `codecs` that has no option beyond `options`.
fn hear(
    name: &str,
    codecs: &[&str],
    options: &[&str],
    convert: impl Fn(&Case, &str, &[u8]) -> Reply,
) {
    let mut export = textpress(&[&["vectors", "export"], codecs].concat(), "").json();
    let cases = export["cases"].as_array_mut().unwrap().drain(..).map(Case);
    let cases: Vec<_> = cases.filter(|case| case.has_only_options(options)).collect();
    let (confirmed, others): (Vec<_>, Vec<_>) = cases
        .iter()
        .partition(|case| case.is_confirmed_by(|direction, input| convert(case, direction, input)));
    others.iter().for_each(|case| println!("{name} does not confirm {}", case.text("id")));
    let confirmed: BTreeSet<_> = confirmed.iter().map(|case| case.text("id")).collect();

    let path = checkout(&format!("witnesses/{name}.txt"));
    if env::var_os("TEXTPRESS_WITNESSES").is_some_and(|value| value == "update") {
        let lines: String = confirmed.iter().map(|id| format!("{id}\n")).collect();
        let heading =
            "# The cases that this program confirms. tests/peers/witnesses writes the list.";
        fs::write(&path, format!("{heading}\n{lines}")).unwrap();
    }
    let list = fs::read_to_string(path).unwrap();
    let listed: BTreeSet<_> = list.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(!listed.is_empty(), "{name} confirms nothing");
    let lost: Vec<_> = listed.difference(&confirmed).collect();
    assert!(lost.is_empty(), "{name} no longer confirms {lost:?}; see docs/development.md");
}

#[test]
fn icu() {
    hear("icu", &["scsu", "scsu-lines"], &["best"], programs::icu);
}

#[test]
fn uniconv() {
    hear("uniconv", &["yudit"], &["map", "unmapped"], programs::uniconv);
}

#[test]
fn python() {
    hear("python", &["base85"], &[], programs::python);
}

#[test]
fn iconv_and_perl() {
    hear("iconv-and-perl", &["gsm0342-charset"], &["charset"], programs::character_tables);
}

#[test]
fn the_drafts_program() {
    let Some(builder) = shared("peers/build-ldude") else { return };
    let draft = Draft::build(&builder);
    let convert =
        |case: &Case, direction: &str, input: &[u8]| draft.convert(case, direction, input);
    hear("ldude-draft", &["dude", "ldude", "ldude-draft"], &["code-points"], convert);
}

#[test]
fn dude_gives_the_examples_of_its_own_draft() {
    let Some(path) = shared("cases/dude/dude-02-examples.json") else { return };
    let file: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let examples = file["examples"].as_array().unwrap();
    assert_eq!(examples.len(), 18);
    for example in examples {
        let [list, label] = ["code_points", "label"].map(|key| example[key].as_str().unwrap());
        let encoded = textpress(&["encode", "dude", "--code-points"], list);
        let decoded = textpress(&["decode", "dude", "--code-points"], label);
        // Its code point is above U+10FFFF, which the draft lets an implementation refuse.
        if example["id"] == "M" {
            assert_eq!((encoded.code, decoded.code), (Some(1), Some(1)));
            continue;
        }
        assert_eq!(encoded.text().trim_end(), label);
        assert_eq!(programs::numbers(&decoded.text()), programs::numbers(list));
    }
}
