//! What the report says of bugs that facts alone cannot explain.

use textpress::harness::{Report, Suite};

use crate::planted::Host;
use crate::{diropql, gsm0342, ldude, scsu, yudit};

/// The last host with a bug of this name, and the bug's place in it. For diropqlz that is the reader
/// if it has the bug.
fn find(hosts: Vec<Host>, bug: &str) -> (Host, usize) {
    let place = |host: &Host| host.bugs.iter().position(|(name, _)| name == bug);
    hosts.into_iter().rev().find_map(|host| place(&host).map(|place| (host, place))).unwrap()
}

fn check(hosts: Vec<Host>, bug: &str) -> Report {
    let (host, place) = find(hosts, bug);
    host.suite.clone().strict().check(&host.quick_with(&[place]))
}

fn first_rules(report: &Report) -> Vec<&str> {
    report.causes().filter_map(|cause| cause.clauses().next()).collect()
}

#[test]
fn a_reader_that_rejects_every_file_is_told_which_field_it_misreads() {
    let report = check(diropql::hosts(), "LengthLittleEndian");
    assert_eq!(first_rules(&report), ["header-length"]);
    assert!(report.to_string().contains("rightly once the length is little-endian"), "{report}");
}

#[test]
fn a_bug_that_a_model_can_have_too_is_told_in_words() {
    for (hosts, bug, rule, words) in [
        (scsu::hosts(), "StaticWindowTypo", "static-windows", "start, for 5, is 0x2026"),
        (scsu::hosts(), "EncoderExtendedLowByteFirst", "sdx", "its bytes in reverse order"),
        (ldude::hosts(), "RotatesByDecimal400", "hangul-rotation", "hex digits read as decimal"),
        (yudit::hosts(), "ColumnsFirst", "umap-index", "the index goes column by column"),
        (diropql::hosts(), "RunsOneTooLong", "rle-run", "the length of a run is 1 more"),
        (gsm0342::hosts(), "HuffmanIdIgnored", "header-ids", "Huffman initialization is ignored"),
    ] {
        let report = check(hosts, bug);
        assert_eq!(first_rules(&report), [rule]);
        let text = report.to_string();
        let is_told = |line: &str| line.trim_start().starts_with("as if") && line.ends_with(words);
        assert!(text.lines().any(is_told), "{text}");
    }
}

#[test]
fn an_encoder_that_writes_the_wrong_tag_is_blamed_for_the_one_that_it_meant() {
    assert_eq!(first_rules(&check(scsu::hosts(), "EncoderUdTagIsUc0"))[0], "udn");
}

#[test]
fn a_rule_that_nothing_bears_out_is_called_a_guess() {
    let report = check(diropql::hosts(), "LetterTakenAfterMove");
    assert!(report.to_string().contains("only a guess"), "{report}");
}

#[test]
fn a_writer_with_a_longer_code_is_not_said_to_follow_a_dialect() {
    let (host, place) = find(diropql::hosts(), "MergedWeightNotSummed");
    let report = Suite::built_in().strict().diff("diropqlz", 1, 1000, &host.quick_with(&[place]));
    let report = report.unwrap();
    assert_eq!(first_rules(&report), ["file-codebook"], "{report}");
}

#[test]
fn a_long_case_that_is_lenient_after_two_repeats_is_not_blamed_on_its_length() {
    assert_eq!(first_rules(&check(yudit::hosts(), "NeighbourOnly")), ["longest-match"]);
}
