use super::*;
use crate::catalog::yudit::{FAMILY, MAP};
use crate::codec::yudit::{self, Format, Syntax};
use crate::pipeline::{Options, Value};

fn request(direction: Direction, entries: &str, input: &str) -> Request {
    let source = format!("SECTION=s\n{}", entries.replace(';', "\n"));
    let file = yudit::compile(source.as_bytes(), Syntax::Mys, Format::NtoN).unwrap().map.write();
    let options = Options::default().with(&MAP, Value::File(file.unwrap().into()));
    Request::new(&FAMILY.codecs[0], direction, options, input.into())
}

const CHAIN: &str = "'a -> 03B1; SECTION=t; 'b -> 0001";

#[test]
fn only_a_choice_that_the_document_leaves_open_is_a_departure() {
    let plain = "'a -> 03B1; 'b 'c 'd -> 03B2; 'c -> 03B3";
    for (entries, input, output, clause) in [
        (plain, "a-a", "α-α", Some("unmapped")),
        (plain, "a-a", "αα", Some("unmapped")),
        (plain, "a-a", "α\u{FFFD}α", Some("unmapped")),
        (plain, "a-a", r"α\x2dα", Some("unmapped")),
        (plain, "a-a", "α&#45;α", Some("unmapped")),
        (plain, "bca", "bγα", Some("unmapped")),
        (plain, "bca", "bcα", Some("unmapped")),
        (plain, "a-a", r"α\x2eα", None),
        (plain, "a-a", "αβα", None),
        (plain, "a-a", "α\0α", None),
        (plain, "a-a", "α-", None),
        (plain, "a-a", "α-a", None),
        (plain, "aa", "αα", None),
        (plain, "aa", "α", None),
        (CHAIN, "ab-", "β-", Some("unmapped")),
        (CHAIN, "ab-", "α-", None),
    ] {
        let found = Yudit.departure(&request(Direction::Decode, entries, input), output.as_bytes());
        assert_eq!(found.map(|found| found.clause), clause, "{entries}: {input} -> {output}");
    }
}

#[test]
fn a_wide_code_may_be_written_in_any_way_that_keeps_its_value() {
    let request = request(Direction::Encode, "ENCODE=1; 'a -> 3021; 'b -> 0041", "ab");
    let is_allowed = |output: &str| Yudit.departure(&request, output.as_bytes()).is_some();
    assert_eq!(
        ["0!A", "!0A\0", r"\u3021A", "!A", r"\u3022A"].map(is_allowed),
        [true, true, true, false, false]
    );
}

#[test]
fn an_input_stands_as_weakly_as_the_rules_that_it_meets() {
    let standing = |entries, input| Yudit.standing(&request(Direction::Decode, entries, input));
    let equal = "'a -> 03B1; 'b -> 03B2; 'b -> 03B3";
    assert_eq!(standing(equal, "a"), Standing::Covered);
    assert_eq!(standing(equal, "a-a"), Standing::Refusable("αα".into()));
    assert_eq!(standing(equal, "b"), Standing::Recommended);
    assert_eq!(standing(CHAIN, "ab"), Standing::Recommended);
    assert_eq!(standing("KEY_WIDTH=1; 3021 -> 4E9C", "0!"), Standing::Convention);
    assert_eq!(standing("'a -> D800", "a"), Standing::Convention);
}

#[test]
fn the_lists_of_levels_are_those_of_the_clause_file() {
    let book: toml::Table = include_str!("../../../../vectors/yudit/clauses.toml").parse().unwrap();
    let with_level = |level: &str| -> Vec<&str> {
        let clauses = book["clause"].as_array().unwrap().iter();
        let clauses = clauses.filter(|clause| clause["level"].as_str() == Some(level));
        clauses.map(|clause| clause["id"].as_str().unwrap()).collect()
    };
    assert!(CONVENTIONS.iter().all(|clause| with_level("convention").contains(clause)));
    // A map that breaks this one is refused, so no output rests on it.
    let mut recommended = with_level("recommended");
    recommended.retain(|&clause| clause != "sorted-keys");
    assert_eq!(recommended, RECOMMENDATIONS);
}

#[test]
fn varying_the_map_leaves_the_output_as_it_was() {
    let entries = "KEY_LENGTH=1; 'a -> 03B1 # alpha; 'b -> 03B2";
    let parts = Yudit.parts(&request(Direction::Decode, entries, "a"));
    let values: Vec<_> = parts.iter().map(|part| part.value.as_str()).collect();
    let (wide, unused) = ("with wide size fields", "with entries that do not match");
    assert_eq!(values, ["an NtoN map", "16-bit", wide, "with comments", unused, "61"]);
    for (part, expected) in parts.iter().zip(["α", "α", "α", "α", "α", "β"]) {
        let [(_, other)] = &part.others[..] else { panic!("{}", part.value) };
        assert_eq!(other.convert().unwrap(), expected.as_bytes());
    }
}
