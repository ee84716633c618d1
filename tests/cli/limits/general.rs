//! The limits of the input layer and of the harness, each from both sides.

use super::{MIB, capped, padded, repeated};
use crate::Folder;
use crate::support::Ran;

pub fn input() {
    // Every codec that holds its input, with a byte that it can read any number of.
    for (command, byte) in [
        ("decode diropql", 'i'),
        ("decode diropqlz", ' '),
        ("encode bwt", 'a'),
        ("encode mtf", 'i'),
        ("decode mtf", ' '),
        ("encode rle", '\u{1}'),
        ("encode huffman", ' '),
        ("encode base85 --hex", 'a'),
        ("decode base85", '0'),
        ("encode gsm0342", 'a'),
        ("decode gsm0342", 'x'),
        ("explain diropql --decode --format json", 'r'),
    ] {
        let run = |size| {
            capped(&format!("{} | textpress {command} >/dev/null", repeated(byte, size)), "")
        };
        // It may be invalid or pass another limit, but it must be held, and must not abort.
        let held = run(256 * MIB);
        assert!(matches!(held.code, Some(0 | 1)), "{command}: {held:?}");
        assert!(!held.stderr.contains("--max-input"), "{command}: {held:?}");
        run(256 * MIB + 1).fails(1, &["--max-input"]);
    }
}

pub fn line() {
    let encode = |size| capped("textpress encode dude", "a".repeat(size) + "\r\n");
    assert_eq!(encode(MIB).bytes().len(), MIB + 1);
    encode(MIB + 1).fails(1, &["--max-line"]);
}

pub fn rows() {
    // DUDE takes one step for each character.
    for (characters, omitted) in [(100_000, 0), (100_001, 1)] {
        let json = capped("textpress explain dude --format json", "a".repeat(characters)).json();
        assert_eq!(json["steps"].as_array().unwrap().len(), 100_000);
        assert_eq!(json["omitted"], omitted);
    }
}

pub fn shown() {
    let explain = |arguments: &str, input| {
        capped(&format!("textpress explain {arguments} --format json"), input)
    };
    for (size, omitted) in [(16 * MIB, 0), (16 * MIB + 1, 1)] {
        let json = explain("scsu --decode --max-rows 0", "a".repeat(size)).json();
        assert_eq!(json["output"].as_str().unwrap().len(), 32 * MIB);
        assert_eq!(json["omitted_output"], omitted);
    }

    // Far above it: a program that prints for ever, the largest input, and rows of the largest size.
    explain("diropql --decode", "ipoq".to_owned()).fails(1, &["--max-shown", "--max-output"]);
    let largest =
        format!("{} | textpress explain scsu --decode --format json", repeated('a', 256 * MIB));
    capped(&largest, "").fails(0, &["--max-shown"]);
    let folder = Folder::new();
    let source = super::formats::map_source("'a", &"4E2D ".repeat(1000));
    let map = folder.write("long.my", capped("textpress map compile --from mys", source).bytes());
    let ran = explain(&format!("yudit --decode --map '{map}'"), "a".repeat(100_000));
    assert!(ran.json()["omitted"].as_u64() > Some(0) && ran.stdout.len() < 64 * MIB);
}

/// Runs `check` on one case in which SCSU decodes `count` letters to themselves.
fn check_letters(count: usize, subject: &str) -> Ran {
    let letters = format!("{{ text = 'a', repeat = {count} }}");
    let folder = Folder::new();
    let file =
        folder.write("letters.toml", case(&format!("input = {letters}\noutput = {letters}")));
    capped(&format!("textpress check --vectors '{file}' {subject}"), "")
}

pub fn case(data: &str) -> String {
    let start =
        "version = 1\n[[case]]\nid = 'a'\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'";
    format!("{start}\n{data}\n")
}

/// Whether the subject `script` fails a case of `count` letters, which follows one of a single
/// letter. The failure is listed as known, so that no time goes on its diagnosis.
fn fails_second_case(count: usize, script: &str) -> bool {
    let folder = Folder::new();
    let letters = format!("{{ text = 'a', repeat = {count} }}");
    let second = case(&format!("input = {letters}\noutput = {letters}"));
    let second = second.replace("version = 1", "").replace("id = 'a'", "id = 'b'");
    let cases = folder.write("cases.toml", case("input = 'a'\noutput = 'a'") + &second);
    let subject = format!(
        "version = 1\nname = 'sh'\n[codec.scsu]\ndecode = 'sh {}'\n\
         [[known-failure]]\ncases = ['b']\nreason = 'a limit'",
        folder.write("subject.sh", script)
    );
    let subject = folder.write("subject.toml", subject);
    let command =
        format!("textpress check --jobs 1 --format json --vectors '{cases}' --impl '{subject}'");
    let report = capped(&command, "").json();
    assert_eq!(report["cases"][0]["verdict"], "passed");
    report["cases"][1]["verdict"] == "known"
}

pub fn timeout() {
    let is_late = |seconds| {
        let script =
            format!("t=$(cat); [ \"$t\" != aaaaaaa ] || sleep {seconds}; printf %s \"$t\"");
        fails_second_case(7, &script)
    };
    std::thread::scope(|scope| {
        scope.spawn(|| assert!(!is_late(8)));
        assert!(is_late(11));
    });
}

pub fn start_timeout() {
    // The first answer has 20 seconds more than the 10 of any other.
    let slow = |seconds| {
        let folder = Folder::new();
        let script = format!("if mkdir \"$0.started\" 2>/dev/null; then sleep {seconds}; fi; cat");
        check_letters(7, &format!("--jobs 1 --decoder 'sh {}'", folder.write("slow.sh", script)))
    };
    std::thread::scope(|scope| {
        scope.spawn(|| slow(27).bytes());
        let ran = slow(31);
        assert_ne!(ran.code, Some(0));
        crate::assert_has(&(ran.printed() + &ran.stderr), &["timeout"]);
    });
}

pub fn reply() {
    assert!(!fails_second_case(16 * MIB, "cat"));
    assert!(fails_second_case(16 * MIB + 1, "cat"));
}

pub fn request() {
    let letters = 32 * MIB - 100;
    let request = format!(
        r#"{{"version":1,"id":1,"codec":"scsu","direction":"decode","options":{{}},"input":"{}"}}"#,
        "61".repeat(letters)
    );
    let serve = |size: usize| {
        capped("textpress serve", request.clone() + &" ".repeat(size - request.len() - 1) + "\n")
    };
    assert_eq!(serve(64 * MIB).json()["output"].as_str().unwrap().len(), 2 * letters);
    serve(64 * MIB + 1).fails(1, &["--max-request"]);
}

pub fn vector_file() {
    check_letters(128 * MIB, "").bytes();
    check_letters(128 * MIB + 1, "").fails(1, &["limit of 268435456 bytes"]);

    let (folder, case) = (Folder::new(), case("input = 'a'\noutput = 'a'"));
    let check = |size| {
        let file = folder.write("large.toml", padded(&case, size));
        capped(&format!("textpress check --vectors '{file}'"), "")
    };
    // What the cap cannot hold must be refused by name.
    for size in [64, 128, 192, 256] {
        let ran = check(size * MIB);
        assert!(
            ran.code == Some(0) || ran.code == Some(1) && ran.stderr.contains("memory"),
            "{ran:?}"
        );
    }
    check(256 * MIB + 1).fails(1, &["limit of 268435456 bytes"]);
}

pub fn impl_file() {
    let folder = Folder::new();
    let check = |size| {
        let file = padded("version = 1\nname = 'cat'\n[codec.scsu]\ndecode = 'cat'\n", size);
        check_letters(1, &format!("--impl '{}'", folder.write("cat.toml", file)))
    };
    check(16 * MIB).bytes();
    check(16 * MIB + 1).fails(1, &["limit of 16777216 bytes"]);
}
