//! diropqlz against an independent model, files that others wrote, and other Base85 code.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use textpress::codec::diropql::huffman::{self, Codes};
use textpress::codec::diropql::mtf::{self, Alphabet};
use textpress::codec::diropql::{self, Interpreter, Overflow, bwt, diropqlz, rle};

use crate::support::{data, shared, textpress, udhr};

fn cases(path: &Path) -> Vec<Value> {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn the_model_agrees_at_every_stage() {
    let cases = cases(&data("diropql/stages.json"));
    assert_eq!(cases.len(), 24);
    for case in cases {
        let program = case["program"].as_str().unwrap().as_bytes();
        let printed = |overflow| {
            let mut output = Vec::new();
            Interpreter::new().overflow(overflow).run(program, &mut output).unwrap();
            hex(&output)
        };
        let file = diropqlz::encode(program).unwrap();
        let commands = diropqlz::decode(file.as_bytes()).unwrap();
        let transformed = bwt::encode(commands.as_str()).unwrap();
        let indexes = mtf::encode(&transformed.text[..], &Alphabet::diropqlz()).unwrap();
        let symbols = rle::encode(&indexes);
        let (codebook, bits) = huffman::encode(&symbols, Codes::Canonical);
        let mut lengths = codebook.lengths();
        lengths.resize(10, 0);
        let codewords =
            codebook.codewords().map(|(symbol, word)| (symbol.to_string(), word.to_string()));
        let ours = json!({
            "name": case["name"],
            "why": case["why"],
            "program": case["program"],
            "output_hex": printed(Overflow::Clamp),
            "output_hex_if_wrap": printed(Overflow::Wrap),
            "commands": commands,
            "bwt": str::from_utf8(&transformed.text).unwrap(),
            "bwt_index": transformed.index,
            "mtf": indexes,
            "rle": symbols,
            "code_lengths": lengths,
            "codebook": codewords.collect::<Value>(),
            "bits": bits.to_string(),
            "payload_bytes": bits.as_bytes().len(),
            "pad_bits": bits.len().next_multiple_of(8) - bits.len(),
            "container_hex": hex(&diropql::base85::decode(&file.as_bytes()[8..]).unwrap()),
            "dpqlz": file,
        });
        assert_eq!(ours, case);
    }
}

#[test]
fn files_that_others_wrote_run_or_are_refused_by_name() {
    let Some(path) = shared("cases/diropql/found.json") else { return };
    let cases = cases(&path);
    assert_eq!(cases.len(), 10);
    for case in cases {
        let [file, output] = ["dpqlz", "output"].map(|key| case[key].as_str().unwrap());
        let (strict, lenient) = (textpress(&["run"], file), textpress(&["run", "--lenient"], file));
        match case["deviations"][0].as_str() {
            None => {
                assert_eq!((&strict, strict.stderr.as_str()), (&lenient, ""));
                assert_eq!(strict.text(), output);
                let program = textpress(&["decode", "diropqlz"], file).text();
                assert_eq!(textpress(&["encode", "diropqlz"], program).text(), file);
            }
            Some(name @ "length-x64") => {
                strict.fails(1, &[name, "not stored"]);
                lenient.fails(1, &[name, "not stored"]);
            }
            Some(name) => {
                strict.fails(1, &[name, "--lenient"]);
                lenient.fails(0, &[name]);
                assert_eq!(lenient.text(), output);
            }
        }
    }
}

#[test]
fn the_base85_crate_writes_what_we_write() {
    let mut random = fastrand::Rng::with_seed(85);
    for length in 0..200 {
        let bytes: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
        assert_eq!(diropql::base85::encode(&bytes), base85::encode(&bytes));
    }
}

#[test]
fn python_fails_no_base85_case_and_is_lenient_on_two_tails() {
    let python = |function| {
        format!(
            "python3 -c 'import base64, sys; sys.stdout.buffer.write(base64.{function}(sys.stdin.buffer.read()))'"
        )
    };
    let (encoder, decoder) = (python("b85encode"), python("b85decode"));
    let check =
        ["check", "base85", "--encoder", &encoder, "--decoder", &decoder, "--format", "json"];
    let report = textpress(&check, "").json();
    let with = |verdict: &str| {
        let cases = report["cases"].as_array().unwrap().iter();
        cases
            .filter(|case| case["verdict"] == verdict)
            .map(|case| case["id"].clone())
            .collect::<Value>()
    };
    assert_eq!(with("failed"), json!([]));
    assert_eq!(
        with("lenient"),
        json!(["base85/decode/lone-character", "base85/decode/non-canonical-tail"])
    );
}

#[test]
fn a_program_of_20_mb_round_trips_and_prints_its_text() {
    let text = udhr().into_values().collect::<String>().into_bytes();
    let once = diropql::encode(&text);
    // Each copy starts on cells that no other has used.
    let copies = 20_000_000_usize.div_ceil(once.len());
    let program = (once + &"r".repeat(16)).repeat(copies);
    let file = textpress(&["encode", "diropqlz"], &program).bytes();
    assert!(textpress(&["decode", "diropqlz"], &file).text() == program);
    assert!(textpress(&["run"], &file).bytes() == text.repeat(copies));
}
