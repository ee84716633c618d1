//! The input layer: files as people save them, hex, encodings and lines.

use crate::assert_has;
use crate::support::{as_people_save, textpress};

#[test]
fn hex_is_read_in_any_spelling_and_written_in_one() {
    assert_eq!(textpress(&["encode", "SCSU", "--hex"], "мир").text(), "12bcb8c0\n");
    for (how, saved) in as_people_save("0x12, 0xBC,\n b8:C0 \n\n") {
        assert_eq!(textpress(&["decode", "scsu", "--hex"], saved).text(), "мир", "{how}");
    }
    textpress(&["decode", "scsu", "--hex"], "12 bg").fails(1, &["byte 4", "'g'"]);
}

#[test]
fn scsu_keeps_marks_and_line_ends() {
    for (encoding, file) in [
        ("utf-8", &b"\xEF\xBB\xBFa\r\n"[..]),
        ("utf-16le", b"\xFF\xFEa\0\r\0\n\0"),
        ("utf-16be", b"\xFE\xFF\0a\0\r\0\n"),
    ] {
        let encoded = textpress(&["encode", "scsu"], file).bytes();
        assert_eq!(encoded, b"\x0E\xFE\xFFa\r\n");
        assert_eq!(
            textpress(&["decode", "scsu", "--text-encoding", encoding], encoded).bytes(),
            file
        );
    }
}

#[test]
fn other_encodings_are_named_never_guessed() {
    textpress(&["encode", "scsu"], b"caf\xE9!").fails(1, &["byte 3", "--text-encoding"]);
    let encode = |name, bytes: &[u8]| {
        textpress(&["encode", "scsu", "--hex", "--text-encoding", name], bytes)
    };
    assert_eq!(encode("Latin1", b"\xE9\x80").text(), "e980\n");
    assert_eq!(encode("windows-1252", b"\x80").text(), "062c\n");
    assert_eq!(encode("utf-32be", b"\0\0\0A").text(), "41\n");
    encode("utf-16le", b"a\0\0\xD8b\0").fails(1, &["byte 2", "UTF-16LE"]);
    encode("utf-16le", b"a\0b").fails(1, &["byte 2"]);
    encode("ascii", b"a\xE9").fails(1, &["byte 1"]);
    textpress(&["encode", "scsu-lines"], b"a\0b\0\n\0").fails(0, &["warning", "UTF-16LE"]);
    textpress(&["encode", "dude"], b"a\0b\0").fails(0, &["warning", "UTF-16"]);
    textpress(&["encode", "dude"], b"\xFF\xFEa\0\n\0\0\xD8\n\0").fails(1, &["line 2: byte 6"]);
    encode("klingon", b"").fails(2, &["klingon"]);
    textpress(&["encode", "dude"], b"a\0b\0\n\0").fails(1, &["UTF-16LE", "--text-encoding"]);
}

#[test]
fn a_character_that_the_output_encoding_lacks_is_an_error() {
    let decode = |name| textpress(&["decode", "scsu", "--text-encoding", name], b"\xA5");
    assert_eq!(decode("windows-1252").bytes(), b"\xA5");
    for name in ["koi8-r", "ascii", "shift_jis"] {
        decode(name).fails(1, &["U+00A5"]);
    }
}

#[test]
fn characters_may_straddle_reads() {
    let text = "aж中😀".repeat(40_000);
    let encoded = textpress(&["encode", "scsu", "--hex"], &text).bytes();
    assert!(textpress(&["decode", "scsu", "--hex"], encoded).text() == text);
    textpress(&["encode", "scsu"], [text.as_bytes(), b"\xF0\x9F"].concat())
        .fails(1, &["byte 400000"]);
}

#[test]
fn output_line_n_belongs_to_input_line_n() {
    let lines = "41\n\n0c\nzz\n0a\n12 c2";
    let ran = textpress(&["decode", "scsu", "--lines", "--hex"], lines);
    ran.fails(1, &["line 3: byte 0"]);
    assert_eq!(ran.printed(), "A\n\n");
    let ran = textpress(&["decode", "scsu", "--lines", "--hex", "--keep-going"], lines);
    ran.fails(
        1,
        &["line 3:", "line 4:", "line 5: the result holds a line feed", "3 of 6 lines failed"],
    );
    assert_eq!(ran.printed(), "A\n\n\n\n\nт\n");
    let ran = textpress(
        &["encode", "scsu", "--lines", "--hex", "--keep-going"],
        b"\xD1\x82\n\xFF\n\xD1\x82\n",
    );
    ran.fails(1, &["line 2: byte 0"]);
    assert_eq!(ran.printed().lines().map(str::len).collect::<Vec<_>>(), [4, 0, 4]);
}

#[test]
fn a_lone_cr_in_a_message_is_kept_and_pointed_out() {
    let ran = textpress(&["encode", "gsm0342", "--lines", "--hex"], "a\rb\r\n");
    ran.fails(0, &["line 1", "CR"]);
    assert_eq!(textpress(&["decode", "gsm0342", "--hex"], ran.bytes()).text(), "a\rb");
}

#[test]
fn wrong_usage_is_named() {
    textpress(&["encode", "scus"], "").fails(2, &["did you mean scsu?"]);
    textpress(&["encode", "scsu", "--lossy"], "").fails(2, &["encode scsu takes no --lossy"]);
    textpress(&["encode", "scsu", "--lines"], "").fails(2, &["needs --hex"]);
    textpress(&["encode", "scsu", "--keep-going"], "").fails(2, &["needs --lines"]);
    textpress(&["encode", "scsu", "--max-input", "lots"], "").fails(2, &["a count"]);
    textpress(&["encode", "scsu", "no-such-file"], "").fails(2, &["no-such-file"]);
}

#[test]
fn explain_goes_up_to_the_fault() {
    let ran = textpress(&["explain", "scsu", "--decode", "--hex"], "12 c2 0c 41");
    ran.fails(1, &["byte 2"]);
    assert_has(&ran.printed(), &["SC2: select window 2", "U+0442 т", "reserved byte"]);
    assert!(!ran.printed().contains("U+0041"));
    let json = textpress(&["explain", "scsu", "--format", "json", "--max-rows", "2"], "мир").json();
    assert_eq!(
        (&json["steps"][0]["clause"], &json["omitted"], &json["output"]),
        (&"scn".into(), &2.into(), &"12bcb8c0".into())
    );
}
