//! Hostile sizes are refused by name, in a process that could not hold what they claim.

#![cfg(target_os = "linux")]

mod formats;
mod general;
mod table;

use crate::support::{Ran, run, textpress};
use crate::{Folder, reference};

const MIB: usize = 1 << 20;

/// Runs a shell command with 1.5 GB of address space; `textpress` in it is the binary.
fn capped(command: &str, input: impl AsRef<[u8]>) -> Ran {
    run(
        "sh",
        &["-c", &format!("ulimit -v 1500000; {}", command.replace("textpress", &reference("")))],
        input,
    )
}

/// A shell command that prints `letter` this many times.
fn repeated(letter: char, count: usize) -> String {
    format!("head -c {count} /dev/zero | tr '\\0' '{letter}'")
}

/// A TOML file or a map's source, with a comment at its end that brings it to `size` bytes.
fn padded(text: &str, size: usize) -> String {
    format!("{text}{}\n", "#".repeat(size - text.len() - 1))
}

#[test]
fn every_limit_may_be_none() {
    let folder = Folder::new();
    let map = capped(
        "textpress map compile --from mys --max-map none",
        formats::map_source("'a", "0041"),
    );
    let map = folder.write("a.my", map.bytes());
    let sets = folder.write("sets.toml", "version = 1");
    let gsm = format!(
        "--parameters '{sets}' --max-parameters none --max-header none --max-characters none"
    );
    let program = "--max-steps none --max-output none";
    let file =
        capped("textpress encode diropqlz --max-commands none --max-input none", "iio").text();
    let request =
        r#"{"version":1,"id":1,"codec":"scsu","direction":"decode","options":{},"input":"61"}"#;
    let subject = "--decoder cat --max-reply none --timeout none --start-timeout none";
    let case = folder.write("a.toml", general::case("input = 'a'\noutput = 'a'"));
    for (command, input, output) in [
        ("encode dude --max-line none".to_owned(), "a", "b\n"),
        ("explain dude --max-rows none --max-shown none --max-input none".to_owned(), "a", "00001"),
        (format!("decode yudit --map '{map}' --max-map none --max-match none"), "a", "A"),
        (format!("map info '{map}' --max-map none --max-match none"), "", "NtoN"),
        (format!("run {program} --max-commands none --max-input none"), &file, "\x02"),
        (format!("explain diropql --decode {program}"), "iio", "02"),
        ("decode rle --max-output none".to_owned(), "1", "\0\0"),
        (format!("encode gsm0342 --hex --best --max-modes none {gsm}"), "AAA", "788281"),
        (format!("decode gsm0342 --hex {gsm}"), "788281", "AAA"),
        ("serve --max-request none".to_owned(), request, r#""output":"61""#),
        (format!("check --vectors '{case}' {subject}"), "", "1 passed"),
    ] {
        crate::assert_has(&capped(&format!("textpress {command}"), input).text(), &[output]);
    }
    capped("textpress encode gsm0342 --huffman none", "").fails(2, &["a count"]);
}

#[test]
fn endless_input_is_refused() {
    capped("textpress encode bwt </dev/zero", "").fails(1, &["--max-input"]);
    capped("textpress explain scsu </dev/zero", "").fails(1, &["--max-input"]);
    capped("textpress encode dude </dev/zero", "").fails(1, &["line 1", "--max-line"]);
    capped("textpress serve </dev/zero", "").fails(1, &["--max-request"]);
}

#[test]
fn small_files_that_claim_much_are_refused() {
    let run_of_2_to_the_70 = "DIROPQLZ000000000A1^@s6000000RaF20s;U400000000000KfnM00000004j";
    capped("textpress run", run_of_2_to_the_70).fails(1, &["--max-commands"]);
    capped("textpress run", "ipq").fails(1, &["--max-steps"]);
    // An unoptimised build takes too long to print the default 256 MiB.
    capped("textpress run --max-output 1M", "ipoq").fails(1, &["--max-output"]);
    let map = [&b"YUDIT-NtoN  1.0\0"[..], &[0; 40], &[0xFF; 12]].concat();
    capped("textpress map info", map).fails(1, &["MAP_SIZE"]);
    capped("textpress decode gsm0342", vec![0x80; 100_000]).fails(1, &["--max-header"]);
}

#[test]
fn a_fixed_limit_names_no_flag() {
    let ran = textpress(&["check", "--impl", "/dev/zero"], "");
    ran.fails(1, &["/dev/zero passes the limit of 16777216 bytes\n"]);
}

#[test]
fn a_long_line_costs_one_line() {
    let ran = textpress(
        &["encode", "scsu", "--lines", "--hex", "--keep-going", "--max-line", "3"],
        format!("abc\n{}\nd", "a".repeat(9000)),
    );
    ran.fails(1, &["line 2", "--max-line"]);
    assert_eq!(ran.printed(), "616263\n\n64\n");
}

#[test]
fn a_vector_cannot_repeat_without_bound() {
    let case = "version = 1\n[[case]]\nid = 'a'\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'\noutput = ''\ninput = { text = 'ab', repeat = 9000000000000000000 }";
    let folder = Folder::new();
    capped(&format!("textpress check --vectors {}", folder.write("huge.toml", case)), "")
        .fails(1, &["limit"]);
}
