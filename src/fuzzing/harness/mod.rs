//! Fuzz properties of the harness's own readers, and of whole conversions with any codec.

mod conversion;

use arbitrary::{Arbitrary, Result, Unstructured};

pub use self::conversion::*;
use super::recipe::{Recipe, seed};
use super::{Data, Target, inputs};
use crate::harness::outside::profile::Profile;
use crate::harness::outside::protocol;
use crate::harness::vectors::data::DataReader;
use crate::harness::vectors::{Expectation, file, save};
use crate::harness::{Answer, Request, Suite};
use crate::pipeline::{Direction, RunError, Value};

pub(super) const TARGETS: &[Target] = &[
    target!("harness_files", what_is_read_can_be_written, documents),
    target!("harness_input_layer", arrival_changes_nothing, || {
        [inputs("scsu", Direction::Encode, &[0]), inputs("scsu", Direction::Decode, &[1])].concat()
    }),
    target!("harness_request", conversions_agree, vectors),
];

/// Any bytes, to be read as one of the harness's own formats.
#[derive(Debug)]
pub enum Document {
    /// A file of cases.
    Vectors(Data),
    /// A file for `--impl`.
    Profile(Data),
    /// A request or a reply of the long-lived protocol.
    Line(Data),
}

impl Arbitrary<'_> for Document {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let kind = recipe.choose(&[Self::Vectors, Self::Profile, Self::Line])?;
        recipe.plain_data(0).map(kind)
    }
}

fn documents() -> Vec<Vec<u8>> {
    let kinds = (0..).zip([vector_files(), impl_files(), protocol_lines()]);
    kinds
        .flat_map(|(kind, texts)| texts.into_iter().map(move |text| seed(&[kind], &text)))
        .collect()
}

/// No reader panics, and what each accepts is sound.
pub fn what_is_read_can_be_written(input: &Document) {
    match input {
        Document::Vectors(text) => vector_file(text),
        Document::Profile(text) => impl_file(text),
        Document::Line(text) => protocol_line(text),
    }
}

fn vector_files() -> Vec<Vec<u8>> {
    Suite::built_in().cases.iter().step_by(10).map(|case| save::write(case).into_bytes()).collect()
}

/// Whatever is read can be saved, and reads back the same.
fn vector_file(text: &[u8]) {
    let open = |name: &str| Ok(name.as_bytes().to_vec());
    let read = |bytes: &[u8], limit| file::read("fuzz", bytes, &mut DataReader::new(&open, limit));
    for case in read(text, 1 << 16).unwrap_or_default() {
        let again = read(save::write(&case).as_bytes(), u64::MAX).unwrap().remove(0);
        let content = |request: &Request| (request.options.clone(), request.input.clone());
        assert_eq!(content(&again.request), content(&case.request));
        assert_eq!((&again.id, &again.expectation), (&case.id, &case.expectation));
    }
}

fn impl_files() -> Vec<Vec<u8>> {
    let every_key = r#"version = 1
name = "x"
timeout = 0.5
max-reply = 9
reject-exit-codes = [1, 65]
stderr = "reject"
serve = "python3 '{here}/a.py'"
[codec.scsu]
encode = "x -e {options} {input}"
decode = 'x "-d"'
implied = { best = true }
flags = { lossy = "-c" }
[[known-failure]]
cases = ["scsu/*"]
reason = "y"
"#;
    vec![every_key.into()]
}

/// A file that is accepted has a name and can be waited for.
fn impl_file(text: &[u8]) {
    if let Ok(profile) = Profile::parse(text) {
        assert!(!profile.name.is_empty());
        assert!(std::time::Instant::now().checked_add(profile.timeout).is_some());
    }
}

fn request_line(request: &Request) -> String {
    let word = |_: &str, value: &Value| {
        Ok::<_, RunError>(if let Value::Text(text) = value { Some(text.clone()) } else { None })
    };
    protocol::write_request(0, request, None, word).unwrap()
}

fn protocol_lines() -> Vec<Vec<u8>> {
    let suite = Suite::built_in();
    let lines = suite.cases.iter().step_by(20).flat_map(|case| {
        let answer = match &case.expectation {
            Expectation::Reject(refusal) => Answer::from(Err::<Vec<u8>, _>(&refusal.kind)),
            Expectation::Output(bytes) | Expectation::DecodesTo { decoded: bytes, .. } => {
                Answer::Output(bytes.clone())
            }
        };
        [request_line(&case.request), protocol::write_reply(Some(0), answer, &[])]
    });
    lines.map(String::into_bytes).collect()
}

/// Whatever is read can be written, and reads back the same.
fn protocol_line(line: &[u8]) {
    if let (_, Ok(question)) = protocol::read_request(line) {
        let request = question.request;
        let again = protocol::read_request(request_line(&request).as_bytes()).1.unwrap().request;
        assert_eq!((again.options, again.input), (request.options, request.input));
    }
    if let Ok((answer, abilities)) = protocol::read_reply(0, line) {
        assert_eq!(
            protocol::read_reply(
                0,
                protocol::write_reply(Some(0), answer.clone(), &abilities).as_bytes()
            ),
            Ok((answer, abilities))
        );
    }
}
