//! Whole charsets of mixed code sizes, through a compiled map and through glibc's `iconv`.

use std::fmt::Write;

use assert_cmd::Command;
use textpress::codec::yudit::{self, Map};

use crate::support::{Ran, textpress};

fn run(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    Ran::of(Command::new(program).args(arguments), input).bytes()
}

/// The digits of each code and of its character.
fn mappings(charmap: &str) -> Vec<(String, &str)> {
    let lines = charmap.lines().take_while(|&line| line != "END CHARMAP");
    let pairs = lines.filter_map(|line| line.strip_prefix("<U")?.split_once('>'));
    let code = |rest: &str| rest.split_whitespace().next().unwrap().replace("/x", "");
    pairs.map(|(character, rest)| (code(rest), character)).collect()
}

#[test]
fn whole_tables_and_charmaps_convert_as_iconv_does() {
    for (charset, least) in [("SHIFT_JIS", 7_000), ("EUC-JP", 13_000), ("GBK", 21_000)] {
        let charmap = run("zcat", &[&format!("/usr/share/i18n/charmaps/{charset}.gz")], b"");
        let charmap = String::from_utf8(charmap).unwrap();
        let mut mappings = mappings(&charmap);
        assert!(mappings.len() > least, "{charset}: {}", mappings.len());
        let mut table = String::new();
        mappings
            .iter()
            .for_each(|(code, character)| writeln!(table, "0x{code}\t0x{character}").unwrap());

        // Every code once, with those of different sizes next to each other.
        fastrand::Rng::with_seed(1).shuffle(&mut mappings);
        let digits: String = mappings.into_iter().map(|(code, _)| code).collect();
        let byte = |at: usize| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        let codes: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
        let text =
            String::from_utf8(run("iconv", &["-f", charset, "-t", "UTF-8"], &codes)).unwrap();
        let encoded = run("iconv", &["-f", "UTF-8", "-t", charset], text.as_bytes());

        for source in [&table, &charmap] {
            let map = Map::read(&textpress(&["map", "compile"], source).bytes()).unwrap();
            assert!(yudit::decode(&map, &codes).unwrap() == text, "{charset}");
            assert!(yudit::encode(&map, &text).unwrap() == encoded, "{charset}");
        }
    }
}
