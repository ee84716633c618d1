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

/// Each has the layout of the tool's dump of `ABCDEFGHIJKLMNOPQR`, or of a part of it.
#[test]
fn a_dump_is_refused_by_name() {
    let row = "41 42 43 44 45 46 47 48 49 4a 4b 4c 4d 4e 4f 50";
    let words = "4241 4443 4645 4847 4a49 4c4b 4e4d 504f";
    for (command, dump, name) in [
        ("od -A x -t x1", format!("000000 {row}\n000010 51 52\n000012\n"), "od, hexdump"),
        ("od -A x -t x1 -j 16", "000010 51 52\n000012\n".to_owned(), "od, hexdump"),
        ("od -A x -t x2 -j 15", "00000f 5150 0052\n000012\n".to_owned(), "od, hexdump"),
        ("od -t x1", format!("0000000 {row}\n0000020 51 52\n0000022\n"), "od, hexdump"),
        ("od -An -x", format!(" {words}\n 5251\n"), "od in words"),
        ("od -An -t x1, of a repeated row", format!(" {row}\n*\n"), "`*`"),
        ("hexdump", format!("0000000 {words}\n0000010 5251\n0000012\n"), "od, hexdump"),
        ("hexdump -C", "00000000  41 42     |AB|\n00000002\n".to_owned(), "od, hexdump"),
        ("xxd", "00000000: 4142     AB\n".to_owned(), "xxd"),
        ("xxd -s 16", "00000010: 5152     QR\n".to_owned(), "xxd"),
        ("tcpdump -x", "\t0x0000:  4142 4344\n".to_owned(), "tcpdump"),
        ("gdb x/2xb", "0x404010:\t0x41\t0x42\n".to_owned(), "gdb"),
        ("a wide gap", "0000   41 42\n".to_owned(), "offset"),
        ("a dash", "0000 - 41 42\n".to_owned(), "offset"),
    ] {
        for (how, saved) in as_people_save(&dump) {
            for flags in [&[][..], &["--lines"]] {
                let ran = textpress(&[&["decode", "scsu", "--hex"], flags].concat(), &saved);
                assert_eq!(ran.code, Some(1), "{command}, {how}");
                ran.fails(1, &["a dump by", name, "xxd -p"]);
            }
        }
    }
}

#[test]
fn hex_in_groups_is_not_taken_for_a_dump() {
    for (hex, text) in [
        (" 41 42 43\n 44\n", "ABCD"),
        ("414243 44 45\n464748\n", "ABCDEFGH"),
        ("00000000 41424344\n", "\0\0\0\0ABCD"),
        (" 4142 4344 \n", "ABCD"),
        ("0000 41\n", "\0\0A"),
        ("4142:4344\n", "ABCD"),
        ("  0x41, 0x42\n", "AB"),
    ] {
        assert_eq!(textpress(&["decode", "scsu", "--hex"], hex).text(), text);
    }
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
fn an_alias_means_what_its_standard_says() {
    // The bytes are those of glibc's iconv. With no text, they are not valid.
    let aliases: [(&str, &[u8], Option<&str>); 14] = [
        ("ANSI_X3.4-1968 us-ascii iso646-us", b"\x80", None),
        (
            "cp819 ibm819 csISOLatin1 iso-ir-100 iso_8859-1:1987 latin-1",
            b"\x80\xE9",
            Some("\u{80}é"),
        ),
        ("iso-8859-9 latin5 iso8859_9", b"\x80\xF0", Some("\u{80}ğ")),
        ("iso-8859-11", b"\x80\xA1", Some("\u{80}ก")),
        ("tis-620", b"\x80", None),
        ("cp1252 windows_1252 Windows1252", b"\x80", Some("€")),
        ("cp874 windows-874", b"\x80\xA1", Some("€ก")),
        ("cp932 shift-jis ShiftJIS sjis windows-31j", b"\x82\xA0", Some("あ")),
        ("euc_jp eucJP", b"\xA4\xA2", Some("あ")),
        ("cp949 uhc ms949", b"\x8C\x63", Some("똠")),
        ("cp936 ms936", b"\xD6\xD0", Some("中")),
        ("cp950", b"\xA4\xA4", Some("中")),
        ("latin-9 iso8859_15 iso8859_16", b"\xA4", Some("€")),
        ("koi8_r KOI8R", b"\xD6", Some("ж")),
    ];
    for (names, bytes, text) in aliases {
        for name in names.split(' ') {
            let encoded = textpress(&["encode", "scsu", "--text-encoding", name], bytes);
            let Some(text) = text else {
                encoded.fails(1, &["byte 0", "not valid"]);
                continue;
            };
            let encoded = encoded.bytes();
            assert_eq!(textpress(&["decode", "scsu"], &encoded).text(), text, "{name}");
            let written = textpress(&["decode", "scsu", "--text-encoding", name], &encoded);
            assert_eq!(written.bytes(), bytes, "{name}");
        }
    }
}

#[test]
fn utf_8_sig_drops_a_mark_and_writes_one() {
    let convert =
        |direction, input| textpress(&[direction, "scsu", "--text-encoding", "utf-8-sig"], input);
    assert_eq!(convert("encode", "\u{FEFF}a").text(), "a");
    assert_eq!(convert("encode", "a").text(), "a");
    assert_eq!(convert("decode", "a").text(), "\u{FEFF}a");
}

/// Each kind of encoding, with a text and its bytes as glibc's iconv writes them.
const ENCODED: [(&str, &str, &[u8]); 17] = [
    ("utf-8", "aж😀", b"a\xD0\xB6\xF0\x9F\x98\x80"),
    ("utf-16le", "a😀", b"a\0\x3D\xD8\0\xDE"),
    ("utf-16be", "a😀", b"\0a\xD8\x3D\xDE\0"),
    ("utf-32le", "a😀", b"a\0\0\0\0\xF6\x01\0"),
    ("utf-32be", "a😀", b"\0\0\0a\0\x01\xF6\0"),
    ("ascii", "abc", b"abc"),
    ("latin1", "aéé", b"a\xE9\xE9"),
    ("iso-8859-9", "ağé", b"a\xF0\xE9"),
    ("tis-620", "aกก", b"a\xA1\xA1"),
    ("windows-1251", "aжж", b"a\xE6\xE6"),
    ("shift_jis", "aあ", b"a\x82\xA0"),
    ("euc-jp", "aあ", b"a\xA4\xA2"),
    ("iso-2022-jp", "a日本", b"a\x1B$BF|K\\\x1B(B"),
    ("euc-kr", "a한", b"a\xC7\xD1"),
    ("gbk", "a中", b"a\xD6\xD0"),
    ("gb18030", "a中😀", b"a\xD6\xD0\x949\xFC6"),
    ("big5", "a中", b"a\xA4\xA4"),
];

#[test]
fn every_kind_of_encoding_spans_many_reads() {
    let repeated =
        ENCODED.map(|(name, text, bytes)| (name, text.repeat(70_000), bytes.repeat(70_000)));
    // One long run, in which a new encoder would shift out and in again.
    let run = [&b"\x1B$B"[..], &b"F|".repeat(200_000), b"\x1B(B"].concat();
    for (name, text, bytes) in
        repeated.into_iter().chain([("iso-2022-jp", "日".repeat(200_000), run)])
    {
        let encoded = textpress(&["encode", "scsu", "--text-encoding", name], &bytes).bytes();
        assert!(textpress(&["decode", "scsu"], &encoded).text() == text, "reading {name}");
        let written = textpress(&["decode", "scsu", "--text-encoding", name], &encoded).bytes();
        assert!(written == bytes, "writing {name}");
    }
}

#[test]
fn iso_2022_jp_returns_to_ascii_at_each_line_and_at_a_fault() {
    let decode = |flags: &[&str], hex| {
        textpress(
            &[&["decode", "scsu", "--hex", "--text-encoding", "iso-2022-jp"], flags].concat(),
            hex,
        )
    };
    let day = "\x1B$BF|\x1B(B";
    assert_eq!(decode(&[], "0e65e5 0c").printed(), day);
    let lines = decode(&["--lines", "--keep-going"], "0e65e5\n0e65e5 e9\n0e65e5\n");
    lines.fails(1, &["line 2: U+00E9"]);
    assert_eq!(lines.printed(), format!("{day}\n\n{day}\n"));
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
    let arguments = ["explain", "scsu", "--decode", "--format", "json", "--max-rows", "2"];
    let json = textpress(&arguments, b"\x12\xBC\xB8\xC0").json();
    assert_eq!(
        (&json["steps"][0]["clause"], &json["omitted"], &json["output"]),
        (&"scn".into(), &2.into(), &"d0bcd0b8d180".into())
    );
}

#[test]
fn a_step_names_every_rule_that_it_rests_on() {
    let json =
        textpress(&["explain", "scsu", "--decode", "--format", "json"], b"\x1F\x68\x80").json();
    let clauses = json["steps"][0]["clauses"].as_array().unwrap();
    assert!(clauses[0] == "sdn" && clauses.contains(&"offset-high".into()), "{clauses:?}");
}

#[test]
fn explain_says_how_much_it_left_out() {
    let arguments = ["explain", "scsu", "--decode", "--format", "json", "--max-shown", "3"];
    let ran = textpress(&arguments, "abcde");
    ran.fails(0, &["first 3 of the output's 5 bytes", "--max-shown"]);
    let json = ran.json();
    assert_eq!((&json["output"], &json["omitted_output"]), (&"616263".into(), &2.into()));
    assert_eq!(json["steps"], serde_json::json!([]));
    assert!(json["omitted"].as_u64() > Some(0));
}
