//! GSM 03.42 against a second model of the document, real messages, and outside character tables.

use std::fs;

use serde_json::Value;
use textpress::codec::gsm0342::{self, Settings};

use crate::support::{data, run, shared, textpress};

fn octets(hex: &Value) -> Vec<u8> {
    let hex = hex.as_str().unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn every_stream_of_the_second_model_agrees() {
    let file: Value =
        serde_json::from_slice(&fs::read(data("gsm0342/streams.json")).unwrap()).unwrap();
    let cases = file["cases"].as_array().unwrap();
    assert_eq!(cases.len(), 48);
    for case in cases {
        let repeated =
            |run: &Value| run[0].as_str().unwrap().repeat(run[1].as_u64().unwrap() as usize);
        let message = match (case["text"].as_str(), case["text_runs"].as_array()) {
            (Some(text), _) => text.into(),
            (_, Some(runs)) => runs.iter().map(repeated).collect::<String>().into(),
            _ => octets(&case["input_hex"]),
        };
        let (name, stream) = (&case["name"], octets(&case["stream"]));
        assert!(
            Settings::default().encode(&octets(&case["header"]), &message).unwrap() == stream,
            "{name}"
        );
        let restored = case["decodes_to"].as_str().map_or(&message[..], str::as_bytes);
        assert!(gsm0342::decode(&stream).unwrap().as_bytes() == restored, "{name}");
    }
}

#[test]
fn real_messages_come_back_from_their_best_streams_of_at_most_41_6_bytes() {
    let Some(path) = shared("corpora/sms/sms.txt") else { return };
    let corpus = fs::read_to_string(path).unwrap();
    let streams = textpress(&["encode", "gsm0342", "--best", "--lines", "--hex"], &corpus);
    assert_eq!(streams.stderr, "");
    let streams = streams.text();
    assert_eq!(streams.lines().count(), 2000);
    assert!(textpress(&["decode", "gsm0342", "--lines", "--hex"], &streams).text() == corpus);
    let total: usize = streams.lines().map(|hex| hex.len() / 2).sum();
    assert!(total <= 83_200, "{total} bytes");
}

#[test]
fn the_code_pages_are_those_of_iconv() {
    let values: Vec<_> = (0..=u8::MAX).collect();
    for page in ["cp437", "cp850"] {
        let ours = textpress(&["decode", "gsm0342-charset", "--charset", page], &values).text();
        assert_eq!(ours, run("iconv", &["-f", page, "-t", "UTF-8"], &values).text());
    }
}

#[test]
fn the_gsm_alphabet_is_that_of_perl() {
    let extension = b"\n\x14()/<=>@e".iter().flat_map(|&septet| [27, septet]);
    let values: Vec<u8> = (0..128).filter(|&value| value != 27).chain(extension).collect();
    let script = "print encode('UTF-8', decode('gsm0338', $_, Encode::FB_CROAK))";
    let theirs = run("perl", &["-MEncode", "-0777", "-ne", script], &values).text();
    assert_eq!(textpress(&["decode", "gsm0342-charset"], &values).text(), theirs);
}
