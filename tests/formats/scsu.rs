//! SCSU: incremental use, the adapters, sizes, and the flags of its own.

use std::io::{self, ErrorKind, Read, Write};

use textpress::codec::scsu::{
    self, DecodeReader, Decoder, Dialect, Effort, EncodeWriter, Encoder, Error, OnError,
};

use crate::support::{as_people_save, textpress};

const MIXED: &str = "\u{FEFF}Grüße, мир! 今日はカレー。😀😁 αβγ\u{1}\u{E000}中文 한글 끝\nżółć 𐐀";

fn encode(mut encoder: Encoder, pieces: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    pieces.iter().for_each(|piece| encoder.push(piece, &mut bytes));
    encoder.finish(&mut bytes).unwrap();
    bytes
}

#[test]
fn every_scalar_value_comes_back() {
    let text: String = ('\0'..=char::MAX).collect();
    assert!(scsu::decode(&scsu::encode(&text)) == Ok(text));
}

#[test]
fn any_split_of_a_stream_decodes_alike() {
    let bytes = scsu::encode(MIXED);
    for split in 0..=bytes.len() {
        let (mut decoder, mut text) = (Decoder::default(), String::new());
        decoder.push(&bytes[..split], &mut text).unwrap();
        decoder.push(&bytes[split..], &mut text).unwrap();
        decoder.finish(&mut text).unwrap();
        assert_eq!(text, MIXED, "split at {split}");
    }
}

#[test]
fn any_split_of_a_text_encodes_alike() {
    let text = MIXED.repeat(3);
    let units: Vec<u16> = text.encode_utf16().collect();
    for dialect in [Dialect::Standard, Dialect::Lines] {
        let whole = encode(Encoder::new(dialect), &[&text]);
        for (split, _) in text.char_indices() {
            assert_eq!(encode(Encoder::new(dialect), &[&text[..split], &text[split..]]), whole);
        }
        for split in 0..units.len() {
            let (mut encoder, mut bytes) = (Encoder::new(dialect), Vec::new());
            encoder.push_utf16(&units[..split], &mut bytes).unwrap();
            encoder.push_utf16(&units[split..], &mut bytes).unwrap();
            encoder.finish(&mut bytes).unwrap();
            assert_eq!(bytes, whole, "split at unit {split}");
        }
    }
}

#[test]
fn the_search_is_smaller_and_ignores_how_text_is_split() {
    let line = format!("{MIXED}{}", "plain words ".repeat(80));
    let best = || Encoder::default().effort(Effort::Best);
    let text = line.repeat(70);
    let whole = encode(best(), &[&text]);
    assert_eq!(encode(best(), &[line.as_str(); 70]), whole);
    assert!(whole.len() < scsu::encode(&text).len());
    assert!(scsu::decode(&whole) == Ok(text));
}

#[test]
fn the_encoder_uses_windows_and_both_modes() {
    // One tag, or a tag and its arguments, then the least that each character can take.
    for (text, size) in
        [("привет мир", 11), ("αβγδεζ", 8), ("中文字中文字", 13), ("😀😁😂😃", 7), ("мир—мир", 9)]
    {
        assert_eq!(scsu::encode(text).len(), size, "{text}");
    }
}

#[test]
fn lone_surrogates_in_utf16_are_placed() {
    for (units, offset, found) in [
        (&[0x41, 0xDC00][..], 2, 0xDC00),
        (&[0xD83D, 0xDE00, 0xD800], 4, 0xD800),
        (&[0xD800, 0x41], 0, 0xD800),
    ] {
        assert_eq!(scsu::encode_utf16(units), Err(Error::LoneSurrogate { offset, found }));
    }
}

#[test]
fn an_encoder_holds_its_error_until_finish() {
    let (mut encoder, mut bytes) = (Encoder::default(), Vec::new());
    let error = Err(Error::LoneSurrogate { offset: 2, found: 0xDC00 });
    assert_eq!(encoder.push_utf16(&[0x61, 0xDC00, 0x62], &mut bytes), error);
    encoder.push("c", &mut bytes);
    assert_eq!((encoder.finish(&mut bytes), &bytes[..]), (error, &b"a"[..]));

    // Text between the halves of a pair parts them, whichever method takes it.
    encoder.push_utf16(&[0xD83D], &mut bytes).unwrap();
    encoder.push("d", &mut bytes);
    let error = Err(Error::LoneSurrogate { offset: 0, found: 0xD83D });
    assert_eq!(encoder.push_utf16(&[0xDE00], &mut bytes), error);
    assert_eq!((encoder.finish(&mut bytes), &bytes[..]), (error, &b"a"[..]));
}

#[test]
fn an_error_comes_after_the_good_text_and_stays() {
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    let error = Err(Error::ReservedByte { offset: 2, found: 0x0C });
    assert_eq!(decoder.push(b"ab\x0Ccd", &mut text), error);
    assert_eq!(decoder.push(b"e", &mut text), error);
    assert_eq!(decoder.finish(&mut text), error);
    assert_eq!(text, "ab");
}

#[test]
fn a_decoder_is_new_after_finish() {
    let mut decoder = Decoder::default();
    // A window, a moved window, a mode, half a tag, half a pair and an error are all left behind.
    for first in [&b"\x12\x9C"[..], b"\x18\x08", b"\x0F", b"\x0E\x4E", b"\x0E\xD8\x00", b"\x0C"] {
        let _ = decoder.push(first, &mut String::new());
        let _ = decoder.finish(&mut String::new());
        let mut text = String::new();
        decoder.push(b"\xE9\x01", &mut text).unwrap();
        let ended = decoder.finish(&mut text);
        assert_eq!((&*text, ended), ("é", Err(Error::CutOff { offset: 1, found: 1, expected: 2 })));
    }
}

#[test]
fn replacements_are_counted_for_each_stream() {
    let mut decoder = Decoder::default().on_error(OnError::Replace);
    for (stream, count) in [(&b"\x0C\x01"[..], 2), (b"\x0C", 1), (b"", 0)] {
        decoder.push(stream, &mut String::new()).unwrap();
        decoder.finish(&mut String::new()).unwrap();
        assert_eq!(decoder.replaced(), count);
    }
}

/// Moves one byte at a time, and is interrupted before each.
struct Awkward<T>(T, bool);

impl<T> Awkward<T> {
    fn turn(&mut self) -> io::Result<&mut T> {
        self.1 = !self.1;
        if self.1 { Err(ErrorKind::Interrupted.into()) } else { Ok(&mut self.0) }
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.turn()?.read(&mut buffer[..1])
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.turn()?.write(&buffer[..1])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_adapters_survive_short_and_interrupted_io() {
    let text = MIXED.repeat(4);
    let mut writer = EncodeWriter::new(Awkward(Vec::new(), false), Encoder::default());
    text.bytes().for_each(|byte| writer.write_all(&[byte]).unwrap());
    let bytes = writer.finish().unwrap().0;
    assert_eq!(bytes, scsu::encode(&text));
    let reader = DecodeReader::new(Awkward(&bytes[..], false), Decoder::default());
    assert_eq!(io::read_to_string(reader).unwrap(), text);
}

#[test]
fn the_adapters_report_bad_data() {
    let inner = |error: io::Error| error.downcast::<Error>().unwrap();
    let mut text = Vec::new();
    let error =
        DecodeReader::new(&b"ab\x0E"[..], Decoder::default()).read_to_end(&mut text).unwrap_err();
    assert_eq!(
        (&text[..], inner(error)),
        (&b"ab"[..], Error::CutOff { offset: 2, found: 1, expected: 3 })
    );

    let mut lossy =
        DecodeReader::new(&b"\x0C\x0C"[..], Decoder::default().on_error(OnError::Replace));
    assert_eq!(io::read_to_string(&mut lossy).unwrap(), "\u{FFFD}\u{FFFD}");
    assert_eq!(lossy.decoder().replaced(), 2);

    let writer = || EncodeWriter::new(Vec::new(), Encoder::default());
    assert_eq!(inner(writer().write_all(b"ab\xFFc").unwrap_err()), Error::NotUtf8 { offset: 2 });
    let mut cut = writer();
    cut.write_all(b"a\xC3").unwrap();
    assert_eq!(inner(cut.finish().unwrap_err()), Error::NotUtf8 { offset: 1 });
}

#[test]
fn a_dropped_writer_loses_nothing() {
    let mut bytes = Vec::new();
    EncodeWriter::new(&mut bytes, Encoder::default()).write_all(b"abc").unwrap();
    assert_eq!(bytes, b"abc");
}

#[test]
fn lossy_says_how_often() {
    textpress(&["decode", "scsu"], b"a\x0C").fails(1, &["byte 1", "--lossy"]);
    let ran = textpress(&["decode", "scsu", "--lossy"], b"a\x0C\x0Cb\x0E");
    assert!(ran.stderr.contains("3 faults"), "{}", ran.stderr);
    assert_eq!(ran.text(), "a\u{FFFD}\u{FFFD}b\u{FFFD}");
}

#[test]
fn dumps_are_read_however_they_were_saved() {
    let dump = "000000  18 194\n\n  000002 \n";
    for (how, saved) in as_people_save(dump) {
        assert_eq!(
            textpress(&["decode", "scsu-lines", "--od"], saved).text(),
            "0000000 066 004\n0000002\n",
            "{how}"
        );
    }
    assert_eq!(
        textpress(&["encode", "scsu-lines", "--od"], "Aé").text(),
        "0000000 065 233\n0000002\n"
    );
    textpress(&["decode", "scsu-lines", "--od"], "000000 65\n").fails(0, &["cut short"]);
    textpress(&["decode", "scsu-lines", "--od"], "000000 1\n*\nffffffffff\n")
        .fails(1, &["--max-input"]);
}
