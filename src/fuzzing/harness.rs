//! Fuzz properties of the input layer, the catalog and the harness's own readers.

use std::io::Read;

use arbitrary::{Result, Unstructured};

use super::{Target, inputs, rest};
use crate::catalog::{
    self, Blame, Conversion, Direction, Fault, Options, Spelling, Value, framing,
};
use crate::harness::outside::profile::Profile;
use crate::harness::outside::protocol;
use crate::harness::vectors::data::DataReader;
use crate::harness::vectors::{Expectation, file};
use crate::harness::{Answer, Request, Suite};
use crate::input::{count, hex, text};

pub(super) const TARGETS: &[Target] = &[
    Target { name: "harness_vector_file", check: vector_file, seeds: vector_files },
    Target { name: "harness_impl_file", check: impl_file, seeds: impl_files },
    Target { name: "harness_protocol", check: protocol_line, seeds: protocol_lines },
    Target {
        name: "harness_input_layer",
        check: input_layer,
        seeds: || inputs("scsu", Direction::Encode),
    },
    Target { name: "harness_any_input", check: any_input, seeds: addressed_inputs },
    Target {
        name: "harness_generators",
        check: generated_inputs,
        seeds: || inputs("scsu", Direction::Decode),
    },
];

fn vector_files() -> Vec<Vec<u8>> {
    Suite::built_in().cases.iter().step_by(10).map(|case| file::write(case).into_bytes()).collect()
}

/// Whatever is read can be saved, and reads back the same.
fn vector_file(u: &mut Unstructured<'_>) -> Result<()> {
    let open = |name: &str| Ok(name.as_bytes().to_vec());
    let read = |bytes: &[u8], limit| file::read("fuzz", bytes, &mut DataReader::new(&open, limit));
    for case in read(rest(u), 1 << 16).unwrap_or_default() {
        let again = read(file::write(&case).as_bytes(), u64::MAX).unwrap().remove(0);
        let content = |request: &Request| (request.options.clone(), request.input.clone());
        assert_eq!(content(&again.request), content(&case.request));
        assert_eq!((again.id, again.expectation), (case.id, case.expectation));
    }
    Ok(())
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
fn impl_file(u: &mut Unstructured<'_>) -> Result<()> {
    if let Ok(profile) = Profile::parse(rest(u)) {
        assert!(!profile.name.is_empty());
        assert!(std::time::Instant::now().checked_add(profile.timeout).is_some());
    }
    Ok(())
}

fn request_line(request: &Request) -> String {
    let word = |_: &str, value: &Value| {
        Ok::<_, Fault>(if let Value::Text(text) = value { Some(text.clone()) } else { None })
    };
    protocol::write_request(0, request, word).unwrap()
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
        [request_line(&case.request), protocol::write_reply(Some(0), answer)]
    });
    lines.map(String::into_bytes).collect()
}

/// Whatever is read can be written, and reads back the same.
fn protocol_line(u: &mut Unstructured<'_>) -> Result<()> {
    let line = rest(u);
    if let (_, Ok(request)) = protocol::read_request(line) {
        let again = protocol::read_request(request_line(&request).as_bytes()).1.unwrap();
        assert_eq!((again.options, again.input), (request.options, request.input));
    }
    if let Ok(answer) = protocol::read_reply(0, line) {
        assert_eq!(
            protocol::read_reply(0, protocol::write_reply(Some(0), answer.clone()).as_bytes()),
            Ok(answer)
        );
    }
    Ok(())
}

/// Gives at most so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

/// How a file arrives does not change what it converts to.
fn input_layer(u: &mut Unstructured<'_>) -> Result<()> {
    let mut options = Options::default();
    for spec in [&framing::HEX, &framing::LINES, &framing::KEEP_GOING] {
        if u.arbitrary()? {
            options.set(spec.name, Value::On);
        }
    }
    if let Some(name) = u.choose(&[
        None,
        None,
        Some("utf-16"),
        Some("utf-16be"),
        Some("utf-32"),
        Some("latin1"),
        Some("shift_jis"),
    ])? {
        options.set(framing::TEXT_ENCODING.name, Value::Text(name.to_string()));
    }
    options.set(framing::MAX_LINE.name, Value::Text(u.int_in_range(0..=255)?.to_string()));
    let (direction, size) = (*u.choose(Direction::BOTH)?, u.int_in_range(1..=9)?);
    let (codec, bytes) = (catalog::find("scsu").unwrap(), rest(u));
    let run = |size| {
        let mut output = Vec::new();
        Conversion::new(codec, direction, &options)?
            .run(&mut Trickle(bytes, size), &mut output, &mut drop)
            .map(|()| output)
    };
    assert_eq!(run(size).ok(), run(usize::MAX).ok());
    assert_eq!(hex::parse(&hex::to_string(bytes)).as_deref(), Ok(bytes));
    if let Ok(document) = text::document(bytes) {
        assert!(!document.contains('\r'));
        assert!(
            count::parse(&document).is_none() || document.contains(|c: char| c.is_ascii_digit())
        );
    }
    Ok(())
}

/// Each vector's input, after the bytes with which [`any_input`] chooses its codec and direction.
fn addressed_inputs() -> Vec<Vec<u8>> {
    let addressed = |request: &Request| {
        let place = catalog::codecs().position(|codec| codec.id == request.codec.id)?;
        Some([&[place as u8, request.direction as u8], &request.input[..]].concat())
    };
    Suite::built_in().cases.iter().filter_map(|case| addressed(&case.request)).collect()
}

/// Reaches every notation that a stage reads: any bytes convert, or are refused as bad input.
fn any_input(u: &mut Unstructured<'_>) -> Result<()> {
    let codec = u.choose_iter(catalog::codecs().collect::<Vec<_>>())?;
    let direction = *u.choose(Direction::BOTH)?;
    let simplest = (codec.generator.options)(&mut Unstructured::new(&[]), direction)?;
    let request = limited(Request { codec, direction, options: simplest, input: rest(u).to_vec() });
    assert!(request.convert().err().is_none_or(|fault| fault.blame == Blame::Input));
    Ok(())
}

/// With every limit low enough for the fuzzer's budget of time and memory.
fn limited(mut request: Request) -> Request {
    let limits = request.codec.options.iter().filter(|spec| spec.name.starts_with("max-"));
    for limit in limits.filter(|spec| spec.directions.contains(&request.direction)) {
        request.options.set(limit.name, Value::Text("100k".to_owned()));
    }
    request
}

/// On every codec's generated inputs: watching changes nothing, and where encoders are judged
/// by decoding, our own output decodes.
fn generated_inputs(u: &mut Unstructured<'_>) -> Result<()> {
    let codec = u.choose_iter(catalog::codecs().collect::<Vec<_>>())?;
    let direction = *u.choose(Direction::BOTH)?;
    let options = (codec.generator.options)(u, direction)?;
    let input = (codec.generator.input)(u, direction, &options)?;
    let request = limited(Request { codec, direction, options, input });
    let (result, explanation) = (request.convert(), request.explain(50));
    assert_eq!(explanation.fault.map_or(Ok(explanation.output), Err), result, "{request:?}");
    match result {
        Ok(output) if direction == Direction::Encode && codec.spelling == Spelling::Free => {
            let back = request.reading_back(&output).convert();
            assert!(back.as_ref().err().is_none_or(Fault::is_ours), "{request:?}: {back:?}");
        }
        Ok(_) => {}
        Err(fault) => assert_eq!(fault.blame, Blame::Input, "{request:?}: {fault}"),
    }
    Ok(())
}
