//! Charset tables in the shapes in which they are published.

use std::fs;

use textpress::codec::yudit::{self, Map};

use crate::support::{Ran, as_people_save, data, textpress};

fn sample(name: &str) -> String {
    fs::read_to_string(data("tables").join(name)).unwrap()
}

fn compile(flags: &[&str], source: impl AsRef<[u8]>) -> Ran {
    textpress(&[&["map", "compile"], flags].concat(), source)
}

fn map(flags: &[&str], source: &str) -> Map {
    Map::read(&compile(flags, source).bytes()).unwrap()
}

fn assert_both_ways(map: &Map, codes: &[u8], text: &str) {
    assert_eq!(yudit::decode(map, codes).unwrap(), text);
    assert_eq!(yudit::encode(map, text).unwrap(), codes);
}

#[test]
fn each_code_has_as_many_bytes_as_its_digits_spell() {
    assert_both_ways(&map(&[], &sample("mixed-size.txt")), b"\x41\xB1\x82\xA0", "Aｱあ");
    // As in GSM 03.38, a code of one byte begins one of two.
    let escaped = map(&[], "0x1B 0x00A0\n0x1B65 0x20AC\n0x65 0x0065");
    assert_both_ways(&escaped, b"e\x1Be\x1B", "e€\u{A0}");
    assert_both_ways(&map(&[], "0x8FB0A1 0x4E02"), b"\x8F\xB0\xA1", "丂");
    assert_both_ways(&map(&[], "0x41 0x0041\n0x81308130 0x0080"), b"A\x810\x810", "A\u{80}");
    assert_both_ways(&map(&[], "0x0041 0x0391\n0x42 0x0392"), b"\0AB", "ΑΒ");
    assert_both_ways(&map(&["--high"], "0x31 0xFF71\n0x3021 0x4E9C"), b"\xB1\xB0\xA1", "ｱ亜");

    let umap = compile(&["--format", "umap"], sample("mixed-size.txt"));
    umap.fails(1, &["line 3", "different sizes", "--format nton"]);
    compile(&[], "0x0000000041 0x0041").fails(1, &["at most 8 digits"]);
}

#[test]
fn a_table_with_unicode_first_needs_its_columns_named() {
    let grid: String =
        (0..40).map(|n| format!("0x{:04X} 0x{:04X}\n", 0x4E00 + n, 0x3021 + n)).collect();
    for source in [
        &sample("unicode-first.txt"),
        "U+4E9C 0x889F",
        "0x0041 0x41\n0xFF71 0xB1\n0x3042 0x82A0",
        "0x4E8D 0xD8A1",
        &grid,
    ] {
        compile(&[], source).fails(1, &["line 1", "--columns 1,0"]);
    }
    let source = sample("unicode-first.txt");
    assert_both_ways(&map(&["--columns", "1,0"], &source), b"Aab", "Ααβ");
    assert_both_ways(&map(&["--columns", "0,1"], &source), b"\x03\x91", "A");
}

#[test]
fn decimal_numbers_are_not_read_as_hexadecimal() {
    let bare: String = (128..160).map(|n| format!("{n} {}\n", n + 1000)).collect();
    for source in [&sample("decimal-index.txt"), "10\t0x0417\tЗ (ZE)", "128 0x20AC", &bare] {
        compile(&[], source).fails(1, &["decimal", "WHATWG"]);
    }
    assert_both_ways(&map(&[], "41 0x0391"), b"A", "Α");
}

#[test]
fn apples_direction_tags_are_passed_over() {
    assert_both_ways(&map(&[], &sample("direction-tag.txt")), b" A", " A");
    let both = map(&[], "0x20 <LR>+0x0020\n0xA0 <RL>+0x0020\n0x81 <RL>+0x05F2+0x05B7");
    assert_eq!(yudit::decode(&both, b" \xA0").unwrap(), "  ");
    assert_both_ways(&both, b" \x81", " \u{5F2}\u{5B7}");
}

const CHARMAP: &str = r"<code_set_name> OWN
<comment_char> %
CHARMAP
% a comment
<U0041>          /x41     A
%IRREVERSIBLE%<U0416> /x42
<U0416>          /x81/x40 ZHE
<U3400>..<U3402> /x82/xfd
<U0065><U0301>   /xe9
END CHARMAP
WIDTH
";

#[test]
fn a_glibc_charmap_is_read() {
    let map = map(&[], CHARMAP);
    assert_eq!(map.name.as_bytes(), b"OWN");
    assert_both_ways(&map, b"A\x81@\x82\xFD\x82\xFF\xE9", "AЖ\u{3400}\u{3402}e\u{301}");
    assert_eq!(yudit::decode(&map, b"B").unwrap(), "Ж");
    for (form, saved) in as_people_save(CHARMAP) {
        assert_eq!(compile(&[], saved).bytes(), map.write().unwrap(), "{form}");
    }
}

#[test]
fn an_icu_file_is_read_with_the_direction_of_each_line() {
    assert_both_ways(&map(&["--format", "umap"], &sample("icu-style.ucm")), b"\xC1", "Ж");
    let lines = r"<U0041> \x42 |3;<U0041> \x41 |0;<U00C0> \x41 |1;<UFF21> \x41 |4;<U00A1> \x1A |2";
    let map = map(&[], &format!("CHARMAP\n{}\nEND CHARMAP", lines.replace(';', "\n")));
    assert_eq!(yudit::decode(&map, b"AB").unwrap(), "AA");
    assert_eq!(yudit::encode(&map, "AＡ").unwrap(), b"AA");
    assert!(yudit::encode(&map, "À").is_err() && yudit::decode(&map, b"\x1A").is_err());
}

#[test]
fn a_charmap_that_cannot_be_read_is_refused_by_its_cause() {
    for (source, cause) in [
        (CHARMAP.replace("END CHARMAP\nWIDTH", ""), "`END CHARMAP`"),
        (CHARMAP.replace("/xfd", "/xfe"), "line 8, column 1"),
        (CHARMAP.replace("<U0041>", "<A>"), "found `<A>`, expected a character"),
        (CHARMAP.replace("/x41", "/d65"), "found `/d65`, expected a byte"),
        (format!("<icu:base> \"other\"\n{CHARMAP}"), "only adds to another"),
        (format!("<uconv_class> \"EBCDIC_STATEFUL\"\n{CHARMAP}"), "shift states"),
    ] {
        compile(&[], source).fails(1, &[cause]);
    }
    compile(&[], b"\x1F\x8B\x08").fails(1, &["gzip"]);
}
