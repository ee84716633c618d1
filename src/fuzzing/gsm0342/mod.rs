//! Fuzz properties of GSM 03.42.

mod case;
mod parameters;
mod stages;

pub use self::case::{Compression, Decompression};
use self::case::{messages, parameter_files, stage_messages, streams};
pub use self::stages::*;
use super::{Data, Target, inputs};
use crate::codec::gsm0342::{self, Charset, Error, Parameters, Settings, twin, ucs2};
use crate::codec::trace::Trace;
use crate::pipeline::Direction::{Decode, Encode};

pub(super) const TARGETS: &[Target] = &[
    target!("gsm0342_round_trip", messages_round_trip, messages),
    target!("gsm0342_decode", streams_decode_as_the_twin_does, streams),
    target!("gsm0342_parameter_file", accepted_files_lose_nothing, parameter_files),
    target!("gsm0342_header", headers_round_trip, || inputs("gsm0342-header", Decode, &[])),
    target!("gsm0342_charset", characters_round_trip, || inputs("gsm0342-charset", Encode, &[])),
    target!("gsm0342_punctuation", punctuation_round_trips, || {
        stage_messages("gsm0342-punctuation", "0c")
    }),
    target!("gsm0342_keywords", keywords_round_trip, || stage_messages("gsm0342-keywords", "8a41")),
    target!("gsm0342_ucs2", rows_round_trip, || inputs("gsm0342-ucs2", Encode, &[])),
    target!("gsm0342_groups", groups_round_trip, || stage_messages("gsm0342-groups", "09")),
    target!("gsm0342_huffman", the_tree_is_the_documents_list, || {
        stage_messages("gsm0342-huffman", "78")
    }),
    target!("gsm0342_footer", bits_round_trip, || inputs("gsm0342-footer", Encode, &[])),
];

const MAX_CHARACTERS: usize = 1 << 14;
/// Trying every mode is slow, so only messages of up to this many bytes are searched.
const LONGEST_SEARCHED: usize = 60;

fn limited(parameters: &Parameters) -> Settings<'_> {
    Settings { max_characters: MAX_CHARACTERS, ..Settings::new(parameters) }
}

/// Only punctuation processing changes a message, and a trace changes nothing.
pub fn messages_round_trip(input: &Compression) {
    let (settings, header) = (Settings::new(&input.sets.parameters), input.header.to_bytes());
    let (mode, message) = (input.mode(), &input.message[..]);
    let stream = settings.encode(&header, message);
    assert!(settings.encode_observed(&header, message, &mut Trace::with_limit(20)) == stream);
    let Some(mut values) = input.values() else { return assert!(stream.is_err()) };
    if let Some(set) = mode.punctuator {
        values = twin::restore_punctuation(set, &twin::strip_punctuation(set, &values));
    }
    assert!(decode_both_ways(&settings, &stream.unwrap()) == mode.charset.decode(&values));
    if message.len() <= LONGEST_SEARCHED {
        assert_best_is_no_longer(input, &settings);
    }
}

/// The best stream is lossless, and no longer than a lossless stream in the input's own mode.
fn assert_best_is_no_longer(input: &Compression, settings: &Settings<'_>) {
    let message = &input.message[..];
    let is_lossless =
        |stream: &[u8]| settings.decode(stream).is_ok_and(|decoded| decoded.as_bytes() == message);
    let best =
        settings.encode(&settings.best_header(message).unwrap().to_bytes(), message).unwrap();
    assert!(is_lossless(&best));
    if let Ok(text) = str::from_utf8(message)
        && let Ok(header) = settings.best_text_header(text)
    {
        let stream = settings.encode_with(&header, text).unwrap();
        assert_eq!(settings.decode(&stream).unwrap().as_str(), Some(text));
        assert!(best.len() <= stream.len());
    }
    let mut rival = input.header;
    // A keyword at the start moves the first row change.
    if input.mode().charset == Charset::Ucs2 && input.mode().dictionary.is_some() {
        rival = rival.with_ucs2_row(ucs2::first_row(str::from_utf8(message).unwrap()));
    }
    let rival = settings.encode(&rival.to_bytes(), message).unwrap();
    assert!(best.len() <= rival.len() || !is_lossless(&rival));
}

/// With a trace, the decoder runs one processor at a time: that is the twin.
fn decode_both_ways(
    settings: &Settings<'_>,
    stream: &[u8],
) -> std::result::Result<gsm0342::Message, Error> {
    let decoded = settings.decode(stream);
    assert_eq!(settings.decode_observed(stream, &mut Trace::with_limit(20)), decoded);
    decoded
}

/// Any stream gives the twin's message or error, and a valid one is refused only at a limit or for
/// a value that has no character.
pub fn streams_decode_as_the_twin_does(input: &Decompression) {
    match decode_both_ways(&limited(&input.sets.parameters), &input.stream) {
        Ok(_)
        | Err(
            Error::HeaderTooLong { .. }
            | Error::MessageTooLong { .. }
            | Error::UndefinedCharacter { .. },
        ) => {}
        Err(error) => assert!(!input.is_valid, "a valid stream was refused: {error}"),
    }
}

/// Whatever file is accepted, its modes can be used without loss.
pub fn accepted_files_lose_nothing(file: &Data) {
    let file = String::from_utf8_lossy(file);
    match Parameters::builtin().extended(&file) {
        Ok(parameters) => {
            let (settings, text) = (limited(&parameters), "Tea, ant: AB 12.");
            let stream =
                settings.encode(&settings.best_header(text).unwrap().to_bytes(), text).unwrap();
            assert_eq!(settings.decode(&stream).unwrap().as_bytes(), text.as_bytes());
        }
        Err(Error::InvalidParameters { line, .. }) => assert!(line <= file.split('\n').count()),
        Err(error) => panic!("{error}"),
    }
}
