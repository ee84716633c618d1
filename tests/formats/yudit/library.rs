//! Maps, machines and streams, through the library.

use textpress::codec::Diagnostic;
use textpress::codec::trace::{Trace, Unobserved};
use textpress::codec::yudit::{self, Decoder, Format, Map, Name, Oddity, Settings, Unmapped};

use super::{file, kmap, mys, with_max_map};

#[test]
fn maps_from_mytool_are_written_back_byte_for_byte() {
    for name in
        ["ahead", "ahead-sm", "byte", "byte-n", "keys-sm", "lengths", "parts", "twice", "wide"]
    {
        assert_eq!(Map::read(&file(name)).unwrap().write().unwrap(), file(name), "{name}");
    }
}

#[test]
fn a_map_cut_anywhere_is_refused_at_a_place_inside_it() {
    for name in ["byte", "parts", "flat-sm"] {
        let file = file(name);
        for length in 0..file.len() {
            let error = Map::read(&file[..length]).unwrap_err();
            assert!(error.offset().unwrap() <= length as u64, "{name}: {error}");
        }
    }
}

#[test]
fn a_damaged_field_is_named_with_its_offset() {
    let message = |name| Map::read(&file(name)).unwrap_err().to_string();
    assert_eq!(
        message("sections-huge-code-size"),
        "byte 117: CODE_SIZE is 4294967295, which needs 17179869184 bytes, but the section has 15 left"
    );
    assert_eq!(message("entries-offset-past-end"), "byte 121: CODE_MAP is 4096, expected 0 to 7");
}

#[test]
fn sections_cannot_multiply_one_machine() {
    let mut map = mys(&format!("SECTION=a\n'a -> 0041\nSECTION=b\n{} -> 0041", "'a".repeat(9)));
    map.build_machines(&Settings::default()).unwrap();
    let mut file = map.write().unwrap();
    // The first section's data starts at 133. Its machine becomes the second's, of 18 states.
    let offset = file.len() - (4 + 18 * 64) - 133;
    file[113..117].copy_from_slice(&(offset as u32).to_be_bytes());
    assert!(Map::read(&file).unwrap_err().to_string().ends_with("overlaps another"));
}

#[test]
fn a_machine_announces_a_shorter_key_only_after_the_longer_has_failed() {
    let mut map = kmap("\"a=1\",\n\"abc=2\",");
    map.build_machines(&Settings::default()).unwrap();
    let walk = |input: &str| {
        let mut trace = Trace::with_limit(1);
        let _ = Settings::default().decode_observed(&map, input.as_bytes(), &mut trace);
        trace.steps()[0].fields().find(|(name, _)| *name == "machine").unwrap().1.to_owned()
    };
    assert_eq!(
        ["a", "ab", "abc", "ab.", "a.", "b"].map(walk),
        ["more", "more", "entry 1", "entry 0", "entry 0", "reject"]
    );
}

#[test]
fn settings_apply_to_plain_and_observed_conversions() {
    let map = Map::read(&file("flat")).unwrap();
    let settings = Settings::default().unmapped(Unmapped::Replace);
    assert_eq!(settings.decode(&map, b"a!bc").unwrap(), "α\u{FFFD}β");
    assert_eq!(settings.decode_observed(&map, b"a!bc", &mut Unobserved).unwrap(), "α\u{FFFD}β");
    assert_eq!(settings.encode(&map, "α!β").unwrap(), b"a?bc");
    assert_eq!(settings.encode_observed(&map, "α!β", &mut Unobserved).unwrap(), b"a?bc");
}

#[test]
fn machines_are_stripped_and_limited() {
    let mut map = Map::read(&file("flat-sm")).unwrap();
    map.strip_machines();
    assert_eq!(map.write().unwrap(), file("flat"));
    // Each direction needs four states.
    assert_eq!(
        map.clone().build_machines(&with_max_map(8 * 64 - 1)).unwrap_err().kind(),
        "machine-limit"
    );
    map.build_machines(&with_max_map(8 * 64)).unwrap();
    assert_eq!(map.write().unwrap(), file("flat-sm"));
}

#[test]
fn the_audit_finds_duplicates_and_entries_that_do_not_come_back() {
    let oddities = kmap("\"a=1\",\n\"a=2\",\n\"b=1\",").audit(&Settings::default()).unwrap();
    let expected = [
        Oddity::DuplicateKey { section: 0, entry: 1, winner: 0 },
        Oddity::NoRoundTrip { section: 0, entry: 2, returns: vec![0x61] },
        Oddity::DuplicateKey { section: 1, entry: 1, winner: 0 },
        Oddity::NoRoundTrip { section: 1, entry: 2, returns: vec![1] },
    ];
    assert_eq!(oddities, expected);
    assert_eq!(Map::read(&file("keys-sm")).unwrap().audit(&Settings::default()).unwrap(), []);
}

#[test]
fn the_audit_does_not_copy_a_long_result_for_each_entry_that_comes_back_as_it() {
    let map = kmap(&format!("\"{}=1\",\n\"b=1\",", "a".repeat(900)));
    let oddities = map.audit(&Settings::default()).unwrap();
    assert_eq!(oddities[0], Oddity::NoRoundTrip { section: 0, entry: 1, returns: vec![0x61; 33] });
}

#[test]
fn a_wrong_machine_is_reported_and_not_obeyed() {
    let mut file = file("flat-sm");
    // State 1, nibble 1: the match of `a` becomes that of `bc`.
    file[234] = 1;
    let map = Map::read(&file).unwrap();
    let oddities = map.audit(&Settings::default()).unwrap();
    assert_eq!(oddities, [Oddity::WrongMachine { section: 0, state: 1, nibble: 1 }]);
    assert_eq!(yudit::decode(&map, b"a").unwrap(), "α");
}

#[test]
fn a_umap_survives_the_other_format_with_its_word_size() {
    for name in ["byte", "twice", "wide", "apart"] {
        let nton = Map::read(&file(name)).unwrap().into_format(Format::NtoN).unwrap();
        let nton = Map::read(&nton.write().unwrap()).unwrap();
        assert_eq!(nton.into_format(Format::Umap).unwrap().write().unwrap(), file(name), "{name}");
    }
    let small_codes =
        mys("SECTION=s\nKEY_WIDTH=1\n0041 -> 0391").into_format(Format::Umap).unwrap();
    assert_eq!(yudit::decode(&small_codes, b"\0A").unwrap(), "Α");
}

#[test]
fn a_field_that_overflows_is_an_error_and_a_name_is_kept_short() {
    let mut map = Map::read(&file("byte")).unwrap();
    map.comment = vec![b'c'; 65_486];
    assert_eq!(map.write().unwrap_err().kind(), "field-overflow");
    assert_eq!(Name::new("é".repeat(20)).as_bytes(), "é".repeat(15).as_bytes());
}

#[test]
fn a_decoder_counts_offsets_across_pieces_and_starts_afresh_after_an_error() {
    let map = Map::read(&file("keys")).unwrap();
    let mut decoder = Decoder::new(&map, &Settings::default()).unwrap();
    for _ in 0..2 {
        let mut text = String::new();
        decoder.push(b"xab", &mut text).unwrap();
        decoder.push(b"c", &mut text).unwrap();
        let error = decoder.push(b"!a", &mut text).unwrap_err();
        assert_eq!(error.to_string(), "byte 3: the map has no entry for 0x63 ('c')");
        assert_eq!(text, "κσβ");
    }
}
