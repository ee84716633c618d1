//! `diff`: finding, shrinking, grouping and saving.

use crate::support::textpress;
use crate::{Folder, assert_has, reference, verdicts};

/// A decoder that reads SC2 as SC3, and as much wherever else the byte stands.
fn faulty(folder: &Folder) -> String {
    format!(
        "sh {}",
        folder.write(
            "faulty.sh",
            format!("LC_ALL=C tr '\\022' '\\023' | {}", reference("decode scsu"))
        )
    )
}

#[test]
fn every_codec_agrees_with_itself() {
    for line in textpress(&["codecs"], "").text().lines().skip(1) {
        let codec = line.split(' ').next().unwrap();
        let report = textpress(
            &["diff", codec, "--server", &reference("serve"), "--cases", "40", "--strict"],
            "",
        )
        .text();
        assert_has(&report, &["40 agreed, 0 disagreed"]);
    }
}

#[test]
fn another_legal_encoding_is_no_disagreement() {
    let report = textpress(
        &["diff", "scsu", "--encoder", &reference("encode scsu --best"), "--cases", "40"],
        "",
    )
    .text();
    assert_has(&report, &["40 agreed"]);
}

#[test]
fn a_fault_is_shrunk_saved_and_repeatable() {
    let folder = Folder::new();
    let (decoder, saved) = (faulty(&folder), folder.path("found"));
    let diff = |jobs| {
        textpress(
            &[
                "diff",
                "scsu",
                "--decoder",
                &decoder,
                "--cases",
                "24",
                "--save",
                &saved,
                "--format",
                "json",
                "-j",
                jobs,
            ],
            "",
        )
    };
    let ran = diff("2");
    assert_eq!(ran.code, Some(1));
    assert_eq!(ran.stdout, diff("1").stdout);
    let report = ran.json();
    let causes = report["subjects"][0]["causes"].as_array().unwrap();
    assert!(!causes.is_empty());
    for cause in causes {
        let input = cause["failure"]["input"].as_str().unwrap();
        assert!(input.contains("12") && input.len() <= 12, "{input}");
    }
    assert_eq!(verdicts(&["--vectors", &saved]), (0, vec!["passed".to_owned(); causes.len()]));
    assert_eq!(
        verdicts(&["--vectors", &saved, "--decoder", &decoder]),
        (1, vec!["failed".to_owned(); causes.len()])
    );
    textpress(&["vectors", "lint", "--vectors", &saved], "").fails(0, &["0 faults"]);
}

#[test]
fn wrong_usage_is_named() {
    textpress(&["diff", "scsu"], "").fails(2, &["needs a subject"]);
    textpress(&["diff", "scsu", "--decoder", "cat", "--hex"], "").fails(2, &["--hex"]);
    textpress(&["diff", "scsu", "--decoder", "cat", "--lossy", "--cases", "3"], "")
        .fails(2, &["nothing was compared"]);
    textpress(&["diff", "scsu", "--decoder", "no-such-program", "--cases", "3"], "")
        .fails(2, &["cannot start"]);
}

#[test]
fn an_interrupted_run_reports_what_it_has_found() {
    let folder = Folder::new();
    let script = "echo >> \"$0.count\"; [ $(wc -l < \"$0.count\") = 20 ] && kill -INT $PPID && sleep 600; echo wrong";
    let decoder = format!("sh {}", folder.write("slow.sh", script));
    let ran = textpress(&["diff", "scsu", "--decoder", &decoder, "--cases", "1e9", "-j", "1"], "");
    assert_eq!(ran.code, None);
    assert_has(&ran.printed(), &["CAUSE 1", "wrong output", "was interrupted", "0 agreed"]);
}

#[test]
fn a_saved_case_carries_its_map() {
    let folder = Folder::new();
    let map =
        folder.write("mine.my", std::fs::read(crate::support::data("yudit/byte.my")).unwrap());
    let decoder = "sh -c 'echo wrong' {map}";
    let saved = folder.path("found");
    assert_eq!(
        textpress(
            &[
                "diff",
                "yudit",
                "--map",
                &map,
                "--decoder",
                decoder,
                "--cases",
                "20",
                "--save",
                &saved
            ],
            ""
        )
        .code,
        Some(1)
    );
    std::fs::remove_file(map).unwrap();
    assert_eq!(verdicts(&["--vectors", &saved]).0, 0);
    assert_eq!(verdicts(&["--vectors", &saved, "--decoder", decoder]).0, 1);
}

#[test]
fn a_byte_that_is_misread_wherever_it_stands_is_one_cause() {
    let folder = Folder::new();
    let losing = folder.write("losing.sh", format!("tr -d '\\r' | {}", reference("decode scsu")));
    for (decoder, words) in [
        (faulty(&folder), "the byte 12, which is taken for 13"),
        (format!("sh {losing}"), "the byte 0D, which is lost"),
    ] {
        let report =
            textpress(&["diff", "scsu", "--decoder", &decoder, "--cases", "100"], "").printed();
        assert_has(&report, &["CAUSE 1", words]);
        assert!(!report.contains("CAUSE 2"), "{report}");
    }
}
