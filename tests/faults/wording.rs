//! What the report says of bugs that facts alone cannot explain.

use textpress::harness::{Report, Suite};

use crate::planted::Host;
use crate::{diropql, gsm0342, yudit};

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
fn a_field_that_is_ignored_is_found_by_leaving_it_out() {
    let report = check(gsm0342::hosts(), "HuffmanIdIgnored");
    assert_eq!(first_rules(&report), ["header-ids"]);
    assert!(report.to_string().contains("as if the extensions of type 3 are left out"), "{report}");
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
    assert_eq!(first_rules(&report.unwrap()), ["file-codebook"]);
}

#[test]
fn a_long_case_that_is_lenient_after_two_repeats_is_not_blamed_on_its_length() {
    assert_eq!(first_rules(&check(yudit::hosts(), "NeighbourOnly")), ["longest-match"]);
}
