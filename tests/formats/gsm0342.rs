//! GSM 03.42: the flags of its own, warnings, limits and parameter files.

use std::fs;

use tempfile::NamedTempFile;
use textpress::codec::gsm0342::{
    self, Charset, Error, Header, Message, Parameters, Processor, Settings,
};

use crate::support::{Ran, as_people_save, checkout, textpress};

fn encode(flags: &[&str], message: impl AsRef<[u8]>) -> Ran {
    textpress(&[&["encode", "gsm0342", "--hex"], flags].concat(), message)
}

fn decode(flags: &[&str], hex: impl AsRef<[u8]>) -> Ran {
    textpress(&[&["decode", "gsm0342", "--hex"], flags].concat(), hex)
}

fn with_parameters(content: &[u8], flags: &[&str], message: &str) -> Ran {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, content).unwrap();
    encode(&[&["--parameters", file.path().to_str().unwrap()], flags].concat(), message)
}

#[test]
fn binary_data_is_told_from_text() {
    let binary = Header::default().with_charset(Charset::Binary).to_bytes();
    let stream = Settings::default().encode(&binary, b"abc").unwrap();
    assert_eq!(gsm0342::decode(&stream), Ok(Message::Binary(b"abc".into())));
    assert_eq!(Settings::default().encode(&[0x78], b"a\xFF"), Err(Error::NotText { offset: 1 }));
    let best = |message: &[u8]| gsm0342::decode(&gsm0342::encode_best(message).unwrap()).unwrap();
    assert_eq!(best(b"a\xFF"), Message::Binary(b"a\xFF".into()));
    // Binary data gives a stream of the same length here, and text wins.
    assert_eq!(best(b"```"), Message::Text("```".into()));
}

#[test]
fn every_character_of_ucs2_comes_back() {
    let text: String = ('\0'..='\u{FFFF}').collect();
    let stream = Settings::default().encode(&Header::default().with_ucs2_row(0).to_bytes(), &text);
    assert!(gsm0342::decode(&stream.unwrap()) == Ok(Message::Text(text)));
}

#[test]
fn a_program_can_tell_which_set_is_missing() {
    let missing = Error::MissingSet {
        processor: Processor::Huffman,
        id: 1,
        language: Header::GERMAN,
        name: Some("german".to_owned()),
        charset: Charset::Cp850,
    };
    assert_eq!(gsm0342::decode(&[0x00, 0x00]), Err(missing));
}

#[test]
fn a_character_outside_the_set_is_named_with_a_mode_that_holds_it() {
    for (text, named, charset) in [
        ("a`", "U+0060", "cp437"),
        ("Ûx", "U+00DB", "cp850"),
        ("áя", "U+00E1", "ucs2"),
        ("😀", "U+1F600", "binary"),
    ] {
        encode(&[], text).fails(1, &[named, &format!("--charset {charset}")]);
        assert_eq!(decode(&[], encode(&["--charset", charset], text).bytes()).text(), text);
    }
}

#[test]
fn punctuation_warns_exactly_when_the_text_changes() {
    for flags in [&["--language", "english", "--punctuation"][..], &["--header", "0C"]] {
        encode(flags, "ok. 5 left").fails(0, &["warning", "\"Ok.5 left.\""]);
        assert_eq!(encode(flags, "Fine, I see.").stderr, "");
    }
}

#[test]
fn what_is_missing_is_named() {
    decode(&[], "0000").fails(1, &["Huffman initialization 1", "german", "--parameters"]);
    decode(&[], "1800").fails(1, &["language 3 (french)", "--parameters"]);
    encode(&["--language", "german", "--huffman", "0", "--groups"], "a")
        .fails(1, &["character group 1"]);
    encode(&["--language", "german"], "a").fails(1, &["initialization 1", "use --huffman 0"]);
    encode(&["--language", "en", "--charset", "ucs2"], "a").fails(1, &["leave out --language"]);
    encode(&["--keywords", "--charset", "gsm"], "a").fails(1, &["keyword dictionary", "cp437"]);
    textpress(&["decode", "gsm0342-keywords"], "258:0111001100")
        .fails(1, &["entry 115", "--parameters"]);
}

#[test]
fn what_is_reserved_is_not_called_missing() {
    for (stream, named) in [
        ("883200", "Huffman initialization 2"),
        ("fa4100", "keyword dictionary 1"),
        ("880100", "language 17"),
        ("f81400", "character set 4"),
    ] {
        let ran = decode(&[], stream);
        assert!(!ran.stderr.contains("missing"), "{}", ran.stderr);
        ran.fails(1, &[named, "reserved"]);
    }
    encode(&["--language", "en", "--huffman", "2"], "a").fails(1, &["reserved", "use --huffman 0"]);
    decode(&[], "88b1b03100").fails(1, &["Huffman initialization 257", "missing"]);
    decode(&[], "6800").fails(1, &["language 13 (hungarian)"]);
    decode(&[], "7000").fails(1, &["language 14 (polish)"]);
}

#[test]
fn best_can_keep_text_as_text() {
    let (settings, text) = (Settings::default(), "aдaдaдaдaдaд");
    let read = |header| settings.decode(&settings.encode_with(&header, text).unwrap()).unwrap();
    let (any, kept) =
        (read(settings.best_header(text).unwrap()), read(settings.best_text_header(text).unwrap()));
    assert_eq!((&any, &kept), (&Message::Binary(text.into()), &Message::Text(text.into())));
    assert_eq!((any.as_str(), kept.as_str()), (Some(text), Some(text)));
    assert_eq!(Message::Binary(vec![0xFF]).as_str(), None);
    encode(&["--best", "--keep-text"], "a😀").fails(1, &["U+1F600", "leave out --keep-text"]);
    encode(&["--keep-text"], "a").fails(2, &["needs --best"]);
}

#[test]
fn the_header_is_the_shortest_for_the_flags_and_exact_when_given() {
    let flags = ["--language", "English", "--charset", "cp437", "--groups"];
    assert_eq!(encode(&flags, "").text(), "0900\n");
    assert_eq!(encode(&["--header", "8ac1b1b040"], "").text(), "8ac1b1b04000\n");
}

#[test]
fn every_limit_can_be_lifted() {
    let settings =
        Settings::default().max_header(u64::MAX).max_characters(u64::MAX).max_modes(u64::MAX);
    let stream =
        settings.encode_with(&settings.best_header("Call me").unwrap(), "Call me").unwrap();
    assert_eq!(settings.decode(&stream).unwrap().as_str(), Some("Call me"));
    let none = ["--max-header", "none", "--max-characters", "none", "--max-parameters", "none"];
    let flags = [&none[..], &["--best", "--max-modes", "none"]].concat();
    assert_eq!(
        decode(&none, with_parameters(b"version = 1", &flags, "Call me").bytes()).text(),
        "Call me"
    );
}

#[test]
fn a_file_may_use_the_name_of_a_language_that_has_no_parameters() {
    let file = b"version = 1\n[[language]]\nid = 256\nnames = ['polish']\ndefaults = { charset = 'gsm' }\n\
                 [[language.huffman]]\nid = 0\nwithout-groups = [[266, 1], [258, 1], [257, 1], [256, 1]]";
    assert_eq!(with_parameters(file, &["--language", "polish"], "AAA").text(), "8080018281\n");
}

#[test]
fn undocumented_forms_of_version_1_stay_readable() {
    let file = b"version = 1\n[[language]]\nid = 0x100\ndefaults = ['gsm']\n[[language.huffman]]\nid = 0\n\
                 update = [{ characters = {} }]\nwithout-groups = [[266, 1, 'row'], [258, 1], [257, 1], [256, +1]]";
    assert_eq!(with_parameters(file, &["--language", "256"], "AAA").text(), "8080018281\n");
}

#[test]
fn options_that_disagree_are_wrong_usage() {
    encode(&["--best", "--groups"], "a").fails(2, &["--best", "--groups"]);
    encode(&["--header", "78", "--charset", "gsm"], "a").fails(2, &["--header", "--charset"]);
    encode(&["--header", "7800"], "a").fails(2, &["--header", "byte 1"]);
    encode(&["--header", "f8"], "a").fails(2, &["--header", "byte 1"]);
    encode(&["--language", "englsh"], "a").fails(2, &["did you mean english"]);
    textpress(&["encode", "gsm0342-groups", "--header", "08"], "a").fails(2, &["--header"]);
}

#[test]
fn each_line_has_its_own_header_and_tree() {
    let flags = ["--charset", "ucs2", "--lines"];
    let alone = |text| encode(&flags[..2], text).text();
    assert_eq!(encode(&flags, "да\n\n你\nда\n").text(), ["да", "", "你", "да"].map(alone).concat());
}

#[test]
fn limits_are_named_and_can_be_raised() {
    let long_header = format!("f8{}3000", "b0".repeat(300));
    decode(&[], &long_header).fails(1, &["256 octets", "--max-header"]);
    assert_eq!(decode(&["--max-header", "302"], &long_header).text(), "");
    for mode in [&[][..], &["--best"]] {
        encode(&[mode, &["--max-characters", "2"]].concat(), "abc").fails(1, &["--max-characters"]);
    }
    assert_eq!(decode(&["--max-characters", "11"], "8a41719a03").text(), "information");
    encode(&["--best", "--max-modes", "23"], "a").fails(1, &["--max-modes"]);
    assert_eq!(encode(&["--best", "--max-modes", "24"], "a").code, Some(0));
    with_parameters(b"version = 1", &["--max-parameters", "10"], "")
        .fails(1, &["--max-parameters"]);
    assert_eq!(with_parameters(b"version = 1", &["--max-parameters", "11"], "").text(), "7800\n");
}

#[test]
fn explain_shows_each_part_of_a_stream() {
    let explanation = textpress(&["explain", "gsm0342"], "AAA").text();
    for part in ["language 15", "1000001", "swap", "data bits", "7-bit packing"] {
        assert!(explanation.contains(part), "no {part:?} in {explanation}");
    }
}

#[test]
fn messages_are_read_however_they_were_saved() {
    let (flags, text) = (["--best", "--lines"], "Call me.\nGrüße\n");
    let clean = encode(&flags, text).text();
    for (how, saved) in as_people_save(text) {
        assert_eq!(encode(&flags, saved).text(), clean, "{how}");
    }
}

#[test]
fn the_manuals_parameter_file_works_however_it_was_saved() {
    let manual = fs::read_to_string(checkout("docs/gsm0342-parameters.md")).unwrap();
    let file = manual.split("```").find_map(|block| block.strip_prefix("toml\n")).unwrap();
    for (how, saved) in as_people_save(file) {
        let stream = with_parameters(
            &saved,
            &["--language", "telemetry", "--keywords"],
            "temperature=10 battery=100",
        );
        assert!(manual.contains(&format!("\n{}```", stream.text())), "{how}");
    }
    with_parameters(b"version = 1 # \xA3", &[], "").fails(1, &["UTF-8"]);
}

#[test]
fn a_built_in_set_can_be_replaced() {
    let english =
        fs::read_to_string(checkout("src/codec/gsm0342/parameters/english.toml")).unwrap();
    let stream = Settings::default().encode(&[0x8A, 0x41], "about").unwrap();
    let parameters =
        Parameters::builtin().extended(&english.replace("\"about\"", "\"abbey\"")).unwrap();
    assert_eq!(Settings::new(&parameters).decode(&stream).unwrap().as_bytes(), b"abbey");
}

#[test]
fn a_small_file_cannot_claim_huge_dictionaries() {
    let entries: Vec<_> = (100..300).map(|number| number.to_string().repeat(85)).collect();
    let mut file = "version = 1\n[[language]]\nid = 1\n".to_owned();
    file += &format!("[[language.keyword-group]]\nid = 1\nentries = {entries:?}\n");
    for id in 2..50 {
        file += &format!("[[language.dictionary]]\nid = {id}\nmatch = ['exact']\n");
        file += "threshold = 4\nkeyword-groups = [1]\n";
    }
    with_parameters(file.as_bytes(), &[], "").fails(1, &["dictionary 44", "limit of 2097152"]);
}

#[test]
fn each_rule_of_a_parameter_file_is_checked() {
    let english =
        fs::read_to_string(checkout("src/codec/gsm0342/parameters/english.toml")).unwrap();
    let append = |table: &str| format!("{table}\n# Table B.1");
    let second_group = |entries| {
        format!("keyword-groups = [0, 1]\n[[language.keyword-group]]\nid = 1\nentries = {entries}")
    };
    let completion = |entries| {
        format!(
            "version = 1\n[[language]]\nid = 1\n[[language.keyword-group]]\nid = 0\n\
             recovered = {entries}"
        )
    };
    let edits: &[(&str, &str, &str)] = &[
        ("version = 1", "version = 2\nnovelty = 1", "version 2 is not known"),
        ("version = 1", "", "missing field `version`"),
        (
            "threshold = 4",
            "threshold = 256",
            "found the number 256, expected a number from 0 to 255",
        ),
        ("threshold = 4", "threshold = 4.0", "found a float"),
        ("\"lower\"", "\"Lower\"", "expected one of `exact`, `lower`"),
        ("[\"e\", 79]", "[\"e\"]", "found a list of 1, expected a list of 2"),
        ("threshold", "treshold", "unknown field `treshold`"),
        ("# Table B.1", &append("[[language]]\nid = 1"), "language 1: it is given twice"),
        ("\"en\"]", "\"DE\"]", "names language 0 already"),
        ("\"en\"]", "\"1st\"]", "is not a letter followed by"),
        ("\"cp437\"", "\"latin1\"", "is none of gsm, cp437"),
        ("\"cp437\"", "\"cp437\", row = 1", "only UCS2 has a `row`"),
        ("punctuator]]\nid = 1", "punctuator]]\nid = 0", "ID 0 stands for no punctuator"),
        ("separator = \" \"", "separator = \"ab\"", "is not one character"),
        ("separator = \" \"", "separator = \",\"", "no other attribute"),
        ("separator = \" \"", "separator = \"x\"", "two cases"),
        ("separator = \" \"", "separator = 256", "has no value 256"),
        ("separator = \" \"", "separator = \"€\"\ncharset = \"gsm\"", "more than one value"),
        ("dictionary]]\nid = 1", "dictionary]]\nid = 0", "ID 0 stands for no dictionary"),
        ("\"lower\", \"upper\", \"capitalized\", ", "", "needs one of exact"),
        ("max-partial = 46", "max-partial = 5", "which is 6"),
        ("keyword-groups = [0]", "keyword-groups = []", "no keyword groups"),
        ("keyword-groups = [0]", "keyword-groups = [0, 0]", "lists a group twice"),
        ("keyword-groups = [0]", "keyword-groups = [7]", "keyword-group 7 is missing"),
        ("keyword-groups = [0]", &second_group("[\"call\"]"), "is in both"),
        ("keyword-groups = [0]", &second_group("[\"upper\"]"), "against the lost entries"),
        ("keyword-groups = [0]", &second_group("[]"), "has no entries"),
        ("\"about\"", "\"\"", "an entry is empty"),
        ("\"about\"", "\"zebra\"", "\"afternoon\" must come before \"zebra\""),
        ("\"about\"", "\"afternoon\"", "\"afternoon\" is given twice"),
        ("\"about\"", "\"aя\"", "cannot be written in code page 437"),
        ("\"about\"", &format!("{:?}", "a".repeat(256)), "more than 255"),
        ("[115, 116]", "[115, 128]", "past the last, 127"),
        ("lost = [115, 116]", "recovered = []", "either `entries`"),
        (&english, &completion("[\"up\"]"), "where 2 are lost"),
        (&english, &completion("[\"up\", \"call\"]"), "\"call\" is given twice"),
        (&english, &completion("[]").replace("id = 0", "id = 9"), "no such group"),
        (&english, &completion("[]").replace("id = 1", "id = 3"), "needs `defaults`"),
        (
            "character-group]]\nid = 1",
            "character-group]]\nid = 0",
            "ID 0 stands for no character group",
        ),
        ("members = [", "members = [[], [], [], [], [], [],", "not 9"),
        ("XYZ", "XY", "group 1 has 31 members"),
        ("XYZ", "XYa", "at both position 6 and 31"),
        (", [260, 259, 0]]", "]", "3 rows of 3"),
        ("[260, 259, 0]", "[260, 260, 0]", "row 2 of `transitions` needs"),
        ("[260, 259, 0]", "[260, 261, 0]", "use different symbols"),
        ("[259, 10]", "[261, 10]", "character-group 1 uses {259, 260}"),
        ("huffman]]\nid = 0", "huffman]]\nid = 1", "huffman 1: it is given twice"),
        ("id = 0\ncharacter-group = 1", "id = 0", "need each other"),
        ("[\"e\", 79]", "[259, 79]", "has a transition symbol"),
        ("[\"e\", 79]", "[\"e\", 0]", "has no weight"),
        ("[\"e\", 79]", "[\"a\", 79]", "symbol 97 is given twice"),
        ("[\"e\", 79]", "[\"e\", 32102]", "add up to 32769"),
        ("[256, 3]", "[1, 3]", "control symbol 256 is missing"),
    ];
    for (from, to, reason) in edits {
        let error = Parameters::builtin().extended(&english.replacen(from, to, 1)).err();
        assert!(
            error.as_ref().is_some_and(|error| error.to_string().contains(reason)),
            "{reason}: {error:?}"
        );
    }
    let error = Parameters::builtin().extended("version = 1\n\n[[language]]\nid = -1\n");
    assert!(matches!(error, Err(Error::InvalidParameters { line: 4, .. })));
}
