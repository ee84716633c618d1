//! `encode`, `decode` and `map`, through the binary.

use std::fs;

use assert_cmd::Command;
use serde_json::json;
use textpress::codec::yudit::{self, Format, Map, MapType};

use super::{file, kmap, path};
use crate::support::{Ran, TEXTPRESS, as_people_save, textpress};

fn compile(arguments: &[&str], source: impl AsRef<[u8]>) -> Ran {
    textpress(&[&["map", "compile"], arguments].concat(), source)
}

#[test]
fn a_name_is_looked_up_where_yudit_looks() {
    let home = tempfile::tempdir().unwrap();
    let (own, listed) = (home.path().join(".yudit/data"), home.path().join("listed"));
    for (folder, name, result) in [
        (&own, "Zork.my", '1'),
        (&listed, "Zork.my", '2'),
        (&listed, "zork.my", '3'),
        (&listed, "Quux.MY", '4'),
    ] {
        fs::create_dir_all(folder).unwrap();
        fs::write(folder.join(name), kmap(&format!("\"a=0x3{result}\"")).write().unwrap()).unwrap();
    }
    let properties = format!("# paths\r\nyudit.datapath=/nowhere, {}\r\n", listed.display());
    fs::write(home.path().join(".yudit/yudit.properties"), properties).unwrap();
    let run = |arguments: &[&str]| {
        let mut command = Command::new(TEXTPRESS);
        Ran::of(command.args(arguments).env("HOME", home.path()).current_dir(home.path()), "a")
    };
    let decode = |map| run(&["decode", "yudit", "--map", map]);
    for (name, result) in
        [("Zork", "1"), ("ZORK.my", "1"), ("zork", "3"), ("quux", "4"), ("listed/Zork.my", "2")]
    {
        assert_eq!(decode(name).text(), result, "{name}");
    }
    decode("Quuz").fails(2, &["did you mean Quux?", ".yudit/data"]);
    decode("listed").fails(2, &["is not a file"]);
    decode("./Zork").fails(2, &["cannot read ./Zork"]);

    run(&["map", "compile", "quux", "-o", "fresh.my"]).text();
    assert_eq!(decode("fresh.my").text(), "4");
    decode("fresh").fails(2, &["did you mean fresh.my?"]);
    run(&["map", "compile", "Quux.kmap"]).fails(2, &["cannot read Quux.kmap"]);
    assert!(run(&["map", "info", "--map", "quux"]).text().contains("Quux.MY"));
}

#[test]
fn a_conversion_that_fails_says_where_and_what_would_help() {
    let decode = |map: &str, input| textpress(&["decode", "yudit", "--map", map], input);
    let ran = decode(&path("flat"), "abc z");
    ran.fails(1, &["byte 3", "0x20", "--unmapped"]);
    assert_eq!(ran.printed(), "αβ");
    decode(&path("header-huge-map-size"), "a").fails(1, &["huge-map-size.my: byte 56: MAP_SIZE"]);
    decode(&path("header-first-letter"), "a").fails(1, &["magic", "map compile"]);
    decode(&path("wide"), "!!\n").fails(1, &["byte 2: the map has no entry for 0x0a"]);
    textpress(&["map", "info"], "").fails(1, &["the file is empty"]);
    textpress(&["decode", "yudit"], "a").fails(2, &["--map"]);
}

#[test]
fn matches_and_offsets_survive_the_pieces_of_a_long_input() {
    let input = "abcd.abc.".repeat(40_000) + "!";
    let ran = textpress(&["decode", "yudit", "--map", &path("nested")], &input);
    ran.fails(1, &["byte 360000:"]);
    assert!(ran.printed() == "4.2c.".repeat(40_000));
}

#[test]
fn each_line_is_matched_alone() {
    let map = path("keys");
    let ran = textpress(
        &["encode", "yudit", "--map", &map, "--lines", "--hex", "--keep-going"],
        "α\r\nκ\r\nκσ\r\n",
    );
    ran.fails(1, &["line 2"]);
    assert_eq!(ran.printed(), "61\n\n78\n");
}

#[test]
fn text_and_sources_may_be_saved_in_any_way() {
    for (form, text) in as_people_save("αβγδ.") {
        assert_eq!(
            textpress(&["encode", "yudit", "--map", &path("nested")], text).bytes(),
            b"4.",
            "{form}"
        );
    }
    for source in [
        "// é\n\"é=0x3B1\", // c\n\n\"b=β\",\n",
        "# é\n0x41 0x391 # c\n\n0x42 0x392\n",
        "NAME=n\nCOMM=é\nSECTION=s\nCOMM=c\n\n'a -> 03B1 # c\n",
    ] {
        let clean = compile(&[], source).bytes();
        for (form, saved) in as_people_save(source) {
            assert_eq!(compile(&[], saved).bytes(), clean, "{form}: {source}");
        }
    }
    compile(&[], b"\"a=\xE9\",").fails(1, &["line 1, column 4", "--text-encoding"]);
    assert_eq!(
        compile(&["--text-encoding", "windows-1252"], b"\"a=\xE9\",").bytes(),
        compile(&[], "\"a=é\",").bytes()
    );
}

#[test]
fn compile_sets_the_header_and_adds_machines_as_mytool_does() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("flat.kmap").display().to_string();
    fs::write(&source, "\"a=0x03B1\",\n\"bc=0x03B2\",\n").unwrap();
    let flat =
        |more: &[&str]| compile(&[&[&source, "--comment", "fixture"], more].concat(), "").bytes();
    assert_eq!(flat(&[]), file("flat"));
    assert_eq!(flat(&["--machines"]), file("flat-sm"));
    assert_eq!(flat(&["--name", "flat-cl", "--type", "clkmap"]), file("flat-cl"));
    assert_eq!(compile(&[&path("flat-sm")], "").bytes(), file("flat"));
}

#[test]
fn compile_takes_the_columns_of_a_table_and_changes_the_layout_of_a_map() {
    let umap = compile(&["--format", "umap", "--columns", "1,2", "--high"], "0x889F 0x3021 0x4E9C")
        .bytes();
    for (file, format, map_type) in [
        (compile(&[], &umap).bytes(), Format::Umap, None),
        (compile(&["--format", "NtoN"], &umap).bytes(), Format::NtoN, Some(MapType::FONTMAP)),
    ] {
        let map = Map::read(&file).unwrap();
        assert_eq!((map.format(), map.map_type()), (format, map_type));
        assert_eq!(yudit::encode(&map, "亜").unwrap(), b"\xB0\xA1");
    }
}

#[test]
fn compile_refuses_what_it_cannot_do_and_warns_of_what_may_surprise() {
    compile(&[], "\"a=1\",\n\"0x100=2\",").fails(1, &["line 2, column 2", "8-bit"]);
    compile(&["--format", "umap"], "0x41 0x1F600").fails(1, &["line 1, column 1", "--format nton"]);
    compile(&["--from", "mys"], "\"a=1\",").fails(1, &["SECTION="]);
    compile(&["--machines", "--max-map", "100"], "\"a=1\",").fails(1, &["100 bytes", "--max-map"]);
    compile(&["--max-map", "5"], "\"a=1\",").fails(1, &["5 bytes", "--max-map"]);
    compile(&["--format", "umap", "--machines"], "41 42").fails(2, &["no state machines"]);
    compile(&["--max-map", "150"], "\"a=1\",").fails(1, &["the compiled map", "--max-map"]);
    compile(&[], file("header-nton-one-space")).fails(1, &["the magic is"]);
    compile(&[], "{\"format\":\"UMAP\"}").fails(1, &["JSON", ".mys"]);
    compile(&["--format", "umap"], compile(&[], "0 0\n1 1").bytes())
        .fails(0, &["keys that give 0 are left out"]);
    compile(&["--columns", "1,1"], "41 42").fails(2, &["different"]);
    compile(&["--high"], "\"a=1\",").fails(2, &["for tables"]);
    compile(&["--name", &"n".repeat(32)], "41 42").fails(2, &["31 bytes"]);
    compile(&[], "\"\\==1\",").fails(0, &["warning", "line 1, column 2", "0x3D"]);
}

#[test]
fn dump_writes_source_or_json() {
    let dump = textpress(&["map", "dump", &path("ahead")], "").text();
    assert!(dump.contains("\n's / 'a -> 03C3 # sigma before a; a stays in the input\n"), "{dump}");
    assert_eq!(compile(&[], dump).bytes(), file("ahead"));

    let json = textpress(&["map", "dump", "--format", "json"], file("wide")).json();
    assert_eq!((&json["format"], &json["sections"][0]["key_bits"]), (&json!("UMAP"), &json!(16)));
    let entry = json!({ "key": [0x2121], "consumed": 1, "result": [0x3000], "comment": "" });
    assert_eq!(json["sections"][0]["entries"][1], entry);
}

#[test]
fn info_points_out_duplicates_and_entries_that_do_not_come_back() {
    let info = textpress(&["map", "info", &path("dups")], "").text();
    let lines: Vec<String> =
        info.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for line in [
        "type kmap",
        "0 Section1 decode 8-bit 16-bit 6 none",
        "duplicate keys: 4",
        "0 'a -> 0102 'a -> 0101",
        "0 'c -> 0101 'a",
    ] {
        assert!(lines.iter().any(|found| found == line), "no {line:?} in {info}");
    }
    let json = textpress(&["map", "info", &path("dups"), "--format", "json"], "").json();
    assert_eq!(
        json["findings"][0],
        json!({ "kind": "duplicate-key", "section": 0, "entry": 1, "winner": 0 })
    );

    let many = kmap(&"\"a=1\",\n".repeat(12)).write().unwrap();
    assert!(textpress(&["map", "info"], &many).text().contains("and 12 more"));
    assert_eq!(textpress(&["map", "info", "--all"], &many).text().matches("->").count(), 44);
}

#[test]
fn info_fails_on_a_wrong_machine() {
    let mut file = file("flat-sm");
    file[234] = 1;
    let ran = textpress(&["map", "info"], file);
    assert_eq!(ran.code, Some(1));
    assert!(ran.printed().contains("wrong state machines: 1"));
}

#[test]
fn names_and_comments_cannot_steer_the_terminal_or_add_entries() {
    let mut map = kmap("\"a=1\", //\x1B[2J");
    (map.name, map.comment) =
        (yudit::Name::new("\x1B[2J\nSECTION=x"), b"\x9B2J\rSECTION=y".to_vec());
    for arguments in [&["map", "info"][..], &["map", "dump"]] {
        let printed = textpress(arguments, map.write().unwrap()).text();
        assert!(!printed.contains(['\x1B', '\u{9B}', '\r']), "{printed:?}");
        assert!(!printed.contains("\nSECTION=x"), "{printed:?}");
    }
}

#[test]
fn no_output_holds_a_character_that_reorders_or_hides_text() {
    const HIDDEN: &str = "\u{202E}\u{2066}\u{200B}\u{2028}\u{E0041}\u{9B}\x7F";
    let source = format!("NAME={HIDDEN}\nCOMM={HIDDEN}\nSECTION={HIDDEN}\nCOMM={HIDDEN}\n");
    let map = compile(&[], format!("{source}'a -> 202E #e\u{301}{HIDDEN}")).bytes();
    let run = |arguments: &[&str]| textpress(&[&["map"], arguments].concat(), &map);
    for command in ["info", "dump"] {
        for format in ["text", "json"] {
            let printed = run(&[command, "--format", format]).text();
            assert!(!printed.contains(|c| HIDDEN.contains(c)), "{command} {format}: {printed:?}");
        }
    }
    assert_eq!(run(&["dump", "--format", "json"]).json()["comment"], HIDDEN);
    let dump = run(&["dump"]).text();
    assert!(dump.contains("#e\u{301}\\u{202e}"), "{dump}");
    let again = Map::read(&compile(&[], dump).bytes()).unwrap();
    assert_eq!(yudit::decode(&again, b"a").unwrap(), "\u{202E}");
}

#[test]
fn a_limit_can_be_lifted() {
    let source = format!("\"{}=0x3B1\",", "a".repeat(1025));
    let folder = tempfile::tempdir().unwrap();
    let map = folder.path().join("long.my").display().to_string();
    compile(&["--machines", "--max-map", "none", "-o", &map], source).text();
    let none = ["--max-map", "none", "--max-match", "none"];
    let decode = |limits: &[&str]| {
        textpress(&[&["decode", "yudit", "--map", &map], limits].concat(), "a".repeat(1025))
    };
    decode(&[]).fails(1, &["1025 words", "--max-match"]);
    assert_eq!(decode(&none).text(), "α");
    assert!(
        textpress(&[&["map", "info", &map], &none[..]].concat(), "").text().contains("2050 states")
    );
}

/// Each byte of these keys is four bytes of input, since the other section has 32-bit keys.
#[cfg(target_os = "linux")]
#[test]
fn the_index_of_long_keys_stays_in_proportion_to_the_map() {
    let entry = |number| format!("{number:04X}{} -> 0041\n", "FF".repeat(998));
    let entries: String = (0..2000).map(entry).collect();
    let map = super::mys(&format!("SECTION=a\n{entries}SECTION=b\nKEY_WIDTH=2\n-> 0000"));
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, map.write().unwrap()).unwrap();
    // An eighth of the largest map, in less than an eighth of 1.5 GB.
    let script = r#"ulimit -v 150000 && exec "$0" decode yudit --unmapped pass --map "$1""#;
    let mut command = Command::new("sh");
    command.args(["-c", script, TEXTPRESS]).arg(file.path());
    assert_eq!(Ran::of(&mut command, "a").text(), "a");
}
