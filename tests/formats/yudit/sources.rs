//! The three source forms, through the library.

use textpress::codec::Diagnostic;
use textpress::codec::yudit::{self, Columns, Direction, Format, Map, Name, Syntax, Width};

use super::{file, kmap, mys, with_max_map};

fn table() -> Syntax {
    Syntax::Table(Columns::default())
}

fn compile(source: &str, syntax: Syntax, format: Format) -> Map {
    yudit::compile(source.as_bytes(), syntax, format).unwrap().map
}

/// The entries of the first section, as `.mys` lines.
fn entries(map: &Map) -> Vec<String> {
    let dump = map.to_mys();
    let lines = dump.split("\nSECTION=").nth(1).unwrap().lines().filter(|line| line.contains("->"));
    lines.map(|line| line.split(" #").next().unwrap().to_owned()).collect()
}

/// The files were made by mytool, from the same sources.
#[test]
fn sources_compile_to_the_bytes_that_mytool_makes() {
    let keys = r#"// prefixes
        "a=0x03B1", // alpha
        "ab=0x03B2",
        "abcd=0x03B4",
        "x=0x03BA 0x03C3",
        "0x31 0x20=0x00B9","#;
    let parts = r#""row+col",
        "begin row",
        "p=0x0410",
        "q=0x0430",
        "end row",
        "begin col",
        "0x30=0x0000",
        "0x31=0x0001",
        "0x32=0x0002",
        "end col","#;
    let lengths = "SECTION=in\nVALUE_WIDTH=2\nKEY_LENGTH=1\nVALUE_LENGTH=1\n\
                   'a 'b -> 00000041 00000301\n'a -> 0001F600";
    let twice = "0x41 0x0391\n0x42 0x0391\n0x43 0x0000\n0x00 0x0394";
    for (name, mut map) in [
        ("keys.kmap", kmap(keys)),
        ("parts.kmap", kmap(parts)),
        ("lengths", mys(lengths)),
        ("twice", compile(twice, table(), Format::Umap)),
    ] {
        (map.name, map.comment) = (Name::new(name), b"fixture".to_vec());
        assert_eq!(map.write().unwrap(), file(name.trim_end_matches(".kmap")), "{name}");
    }
}

#[test]
fn a_kmap_string_is_read_as_mytool_reads_it() {
    for (string, entry, warnings) in [
        (r#""a b  c=0x3B1 946 01663""#, "'a 'b 'c -> 03B1 03B2 03B3", 0),
        (r#""a1=b2 0X41""#, "'a '1 -> 0062 0032 0041", 0),
        (r#""\"\\\+\101\1\t=1""#, r#"'" '\ '+ 'A '\ '1 09 -> 0001"#, 0),
        ("\"a\tb=1\"", "'a 'b -> 0001", 0),
        (r#""//#=1", // "x=2""#, "'/ '/ '# -> 0001", 0),
        (r#"/* "x=2", */ "a=1" /* b */ , # c"#, "'a -> 0001", 0),
        (r#""1a=08""#, "01 'a -> 0000 0008", 1),
        (r#""a=0x??""#, "'a -> 0000 003F 003F", 1),
        ("\"a\u{A0}=1\"", "'a C2 A0 -> 0001", 1),
        (r#""1 0=1""#, "01 00 -> 0001", 1),
        (r#""a=0430""#, "'a -> 0118", 1),
        (r#""a=U+0430""#, "'a -> 0055 002B 0030 0034 0033 0030", 1),
        (r#""\n=\x41""#, "'n -> 0078 0034 0031", 1),
        (r#""a==1""#, "'a -> 0001", 1),
        (r#""\==1""#, "-> 0001", 3),
        (r#""a=1", "b=2""#, "'a -> 0001", 1),
    ] {
        let compiled = yudit::compile(string.as_bytes(), Syntax::Kmap, Format::NtoN).unwrap();
        assert_eq!(entries(&compiled.map), [entry], "{string}");
        assert_eq!(compiled.warnings.len(), warnings, "{string}: {:?}", compiled.warnings);
    }
}

#[test]
fn literal_text_is_bytes_in_a_key_and_characters_in_a_result() {
    assert_eq!(entries(&kmap(r#""é=é€""#)), ["C3 A9 -> 00E9 20AC"]);
}

#[test]
fn words_and_size_fields_are_widened_and_nothing_is_cut() {
    let (key, result) = ("k".repeat(300), "r".repeat(200));
    let map = kmap(&format!("\"s=0x1F600\",\n\"{key}={result}\","));
    let map = Map::read(&map.write().unwrap()).unwrap();
    assert_eq!(yudit::decode(&map, format!("s{key}").as_bytes()).unwrap(), format!("😀{result}"));
    assert_eq!(yudit::encode(&map, &format!("😀{result}")).unwrap(), format!("s{key}").as_bytes());

    let map = compile("0x0041 0x1F600\n0x8141 0x0042", table(), Format::NtoN);
    assert_eq!(map.local_width(Direction::Encode), Width::Bits16);
    assert_eq!(yudit::decode(&map, b"\0A\x81A").unwrap(), "😀B");

    let map = mys(&format!("SECTION=s\nVALUE_LENGTH=0\n'a -> {}", "0041".repeat(128)));
    assert_eq!(Map::read(&map.write().unwrap()).unwrap(), map);
}

#[test]
fn a_long_comment_is_shortened_between_characters_with_a_warning() {
    let source = format!("\"a=1\", //{}", "é".repeat(200));
    let compiled = yudit::compile(source.as_bytes(), Syntax::Kmap, Format::NtoN).unwrap();
    assert_eq!(compiled.map.sections()[0].entries()[0].comment(), "é".repeat(127).as_bytes());
    assert_eq!(compiled.warnings.len(), 1);
}

#[test]
fn of_equal_keys_the_first_written_wins() {
    let map = kmap("\"b=9\",\n\"a=3\",\n\"a=1\",\n\"a=2\",");
    assert_eq!(entries(&map), ["'a -> 0003", "'a -> 0001", "'a -> 0002", "'b -> 0009"]);
}

#[test]
fn a_table_has_comments_unused_codes_sequences_and_chosen_columns() {
    let source = "# head\n\n 41\tU+0391#c\n0x81 #UNDEFINED\n0X42 0x65+0x301 more\n\x1A";
    assert_eq!(entries(&compile(source, table(), Format::NtoN)), ["'A -> 0391", "'B -> 0065 0301"]);

    let columns = Columns::default().local(1).unicode(2).set_bits(0x8080);
    let map = compile("0x889F 0x3021 0x4E9C", Syntax::Table(columns), Format::Umap);
    assert_eq!(entries(&map), ["B0A1 -> 4E9C"]);
}

#[test]
fn a_table_that_may_be_misread_gets_a_warning() {
    let source = b"0x889F 0x3021 0x4E9C\n0x88A0 0x3022 0x5516\n0x88A1\n0x88A2 # not in use";
    let warnings = yudit::compile(source, table(), Format::NtoN).unwrap().warnings;
    let places: Vec<_> = warnings.iter().map(|warning| warning.position.to_string()).collect();
    assert_eq!(places, ["line 1, column 15", "line 3, column 1"]);
}

#[test]
fn words_of_another_size_than_was_written_get_a_warning() {
    for (syntax, source, places) in [
        (table(), "# padded\n0x0041 0x0391\n0x0042 0x0392", &["line 2, column 1"][..]),
        (table(), "0x8140 0x3000\n0x0041 0x41", &[]),
        (table(), "0x81+0x40 0x3000\n0x41 0x41", &[]),
        (Syntax::Mys, "SECTION=s\n'a -> 0041 0001F600\n'b -> 00410042", &["line 2, column 12"]),
        (Syntax::Mys, "SECTION=s\nVALUE_WIDTH=2\n'a -> 0001F600", &[]),
    ] {
        let warnings = yudit::compile(source.as_bytes(), syntax, Format::NtoN).unwrap().warnings;
        let found: Vec<_> = warnings.iter().map(|warning| warning.position.to_string()).collect();
        assert_eq!(found, places, "{source}");
    }
}

#[test]
fn warnings_beyond_a_hundred_are_only_counted() {
    let source = "\"a==1==2\",\n".repeat(130);
    let compiled = yudit::compile(source.as_bytes(), Syntax::Kmap, Format::NtoN).unwrap();
    assert_eq!((compiled.warnings.len(), compiled.omitted), (100, 30));
}

#[test]
fn a_source_is_refused_as_soon_as_its_map_must_pass_the_limit() {
    let parts = (0..99).map(|part| part.to_string()).collect::<Vec<_>>().join("+");
    for (syntax, source, line) in [
        (table(), "1 2\n".repeat(99), 51),
        (Syntax::Kmap, "\"a=1\"\n".repeat(99), 51),
        (Syntax::Kmap, format!("\"{parts}\""), 1),
        (Syntax::Mys, "SECTION=\n".repeat(99), 18),
        (Syntax::Mys, format!("SECTION=\n{}", "->\n".repeat(200)), 119),
    ] {
        let error =
            with_max_map(1000).compile(source.as_bytes(), syntax, Format::NtoN).unwrap_err();
        assert_eq!(error.kind(), "map-limit");
        assert!(error.to_string().starts_with(&format!("line {line},")), "{error}");
    }
}

#[test]
fn mys_takes_any_case_spacing_and_line_ending() {
    let clean = mys("NAME=n\nTYPE=1F\nSECTION=s\nENCODE=1\n'# / '' 'a -> 0041 0042\n-> 0043\n");
    for source in [
        "name = n \r\ntype=0x1f\r\n\r\n  Section= s\r\nencode = 01 # yes\r\n'#/''61->00410042\r\n->0043",
        "NAME=n\rTYPE=1F\rSECTION=s\rENCODE=1\r\t23 / 27 'a\t->\t00'A 00 42 \r -> 0043\r",
    ] {
        assert_eq!(mys(source), clean, "{source:?}");
    }
}

#[test]
fn errors_have_their_line_and_column() {
    let chain = |rest: &str| format!("\"x+y\",\n{rest}");
    let section = |rest: &str| format!("SECTION=s\n{rest}");
    let cases = [
        (Syntax::Kmap, String::new(), "line 1, column 1: found the end of the source"),
        (Syntax::Kmap, "\"a=1\",\r\n  b=2".into(), "line 2, column 3: found `b=2`"),
        (Syntax::Kmap, "\"é=1".into(), "line 1, column 5: found the end of the line"),
        (Syntax::Kmap, "\"a= \"".into(), "line 1, column 5: found nothing after `=`"),
        (Syntax::Kmap, "\"a\"".into(), "line 1, column 1: found a string with no `=`"),
        (Syntax::Kmap, "\"a 0x100=1\"".into(), "line 1, column 4: 0x100 does not fit 8-bit"),
        (Syntax::Kmap, "\"a=4294967296\"".into(), "line 1, column 4: 4294967296 does not fit 32"),
        (Syntax::Kmap, "\"\\400=1\"".into(), "line 1, column 2: found `\\400=1\"`"),
        (Syntax::Kmap, "\"a=\\351\"".into(), "line 1, column 4: the text of a result"),
        (Syntax::Kmap, "\"a=1\" /* open\n".into(), "line 1, column 7: found a comment that never"),
        (Syntax::Kmap, "\"x+x\"".into(), "line 1, column 1: found `\"x+x\"`"),
        (Syntax::Kmap, chain("\"a=1\""), "line 2, column 1: found an entry"),
        (Syntax::Kmap, chain("\"begin z\""), "line 2, column 1: found `\"begin`"),
        (Syntax::Kmap, chain("\"begin x\"\n\"end y\""), "line 3, column 1: found `\"end`"),
        (
            Syntax::Kmap,
            chain("\"begin x\"\n\"a=1\""),
            "line 3, column 6: found the end of the source",
        ),
        (
            Syntax::Kmap,
            chain("\"begin x\"\n\"a=1\"\n\"end x\"\n"),
            "line 5, column 1: found the end",
        ),
        (Syntax::Mys, "NAME=n".into(), "line 1, column 7: found the end of the source"),
        (Syntax::Mys, "'a -> 0041".into(), "line 1, column 1: found `'a`"),
        (Syntax::Mys, "ENCODE=1".into(), "line 1, column 1: found `ENCODE=1`"),
        (Syntax::Mys, section("KEY_WIDHT=1"), "line 2, column 1: found `KEY_WIDHT=1`"),
        (Syntax::Mys, section("KEY_WIDTH=3"), "line 2, column 11: found `3`"),
        (Syntax::Mys, section("KEY_WIDTH=1 2"), "line 2, column 13: found `2`"),
        (Syntax::Mys, section("'a -> 0041\nENCODE=1"), "line 3, column 1: found `ENCODE=1`"),
        (Syntax::Mys, section("'a -> 0041 1F600"), "line 2, column 12: found `1F600`"),
        (Syntax::Mys, section("'a -> 'b"), "line 2, column 7: found `'b`"),
        (Syntax::Mys, section("'a 0041"), "line 2, column 8: found the end of the line"),
        (Syntax::Mys, section("'a / 'b / 'c -> 0041"), "line 2, column 9: found `/`"),
        (Syntax::Mys, section("'a -> 0041 // c"), "line 2, column 12: found `//`"),
        (table(), "# nothing\n".into(), "line 2, column 1: found the end of the source"),
        (table(), "0x41 0x39G".into(), "line 1, column 6: found `0x39G`"),
        (table(), "0x41,0x391".into(), "line 1, column 5: found `,0x391`"),
        (table(), "0x41 0x100000000".into(), "line 1, column 6: 0x100000000 does not fit 32-bit"),
        (table(), "0x41 \x1B[2J".into(), "line 1, column 6: found `<U+001B>[2J`"),
        (table(), "0x41\u{A0}0x391".into(), "line 1, column 5: found `<U+00A0>0x391`"),
        (table(), "\u{FEFF}0x41 ?".into(), "line 1, column 6: found `?`"),
    ];
    for (syntax, source, start) in cases {
        let error = yudit::compile(source.as_bytes(), syntax, Format::NtoN).unwrap_err();
        assert!(error.to_string().starts_with(start), "{source:?}: {error}");
        assert!(error.offset().is_some_and(|offset| offset <= source.len() as u64));
    }
}

#[test]
fn what_a_umap_cannot_hold_is_refused() {
    for (syntax, source, message) in [
        (table(), "41 42\n 43 1F600", "line 2, column 2: a UMAP cannot hold a value above 0xFFFF"),
        (Syntax::Kmap, "\"ab=1\"", "line 1, column 1: a UMAP cannot hold a key or result that"),
        (Syntax::Mys, "SECTION=s\n/ 'a -> 0041", "line 2, column 1: a UMAP cannot hold look-ahead"),
        (Syntax::Mys, "SECTION=s\nSECTION=t", "section 1: a UMAP cannot hold a chain"),
        (Syntax::Mys, "SECTION=s\nKEY_WIDTH=2", "section 0: a UMAP cannot hold 32-bit local codes"),
        (
            Syntax::Mys,
            "SECTION=s\nENCODE=1",
            "section 0: a UMAP cannot hold a map that only encodes",
        ),
    ] {
        let error = yudit::compile(source.as_bytes(), syntax, Format::Umap).unwrap_err();
        assert!(error.to_string().starts_with(message), "{source:?}: {error}");
    }
}
