//! `check`: selecting cases, verdicts, and the reports.

use assert_cmd::Command;

use crate::support::{Ran, TEXTPRESS, run, textpress};
use crate::{Folder, assert_has, reference, verdicts};

const LATIN: &str = "scsu/basics/latin-1";
const RESERVED: &str = "scsu/reserved/0c";
/// Writes what would act in a terminal, a page or XML.
const HOSTILE: &str = r#"printf '\033[2J</pre><script>alert(1)</script>]]>&\001'"#;

#[test]
fn the_reference_passes_from_any_folder() {
    let folder = Folder::new();
    let ran =
        Ran::of(Command::new(TEXTPRESS).args(["check", "scsu"]).current_dir(folder.path("")), "");
    assert_has(&ran.text(), &[" passed, 0 failed, 0 lenient, 0 known, 0 skipped"]);
}

#[test]
fn a_codec_id_selects_that_codec_alone_and_a_glob_selects_ids() {
    let list = |filter| textpress(&["vectors", "list", filter], "").text();
    assert!(list("SCSU").lines().all(|line| line.starts_with("scsu/")));
    assert_has(&list("scsu*/cut/unit"), &["scsu/cut/unit", "scsu-lines/cut/unit"]);
    textpress(&["check", "scsu", "scsv"], "")
        .fails(2, &["no case matches \"scsv\"", "did you mean scsu?"]);
}

#[test]
fn a_failure_shows_its_bytes_reason_rule_and_a_command_that_repeats_it() {
    // The tab and the line feed must survive in the command that is printed.
    let decoder =
        format!("sh -c \"LC_ALL=C tr '\\\\022' '\\\\023'\t|\n{}\"", reference("decode scsu"));
    let ran = textpress(&["check", "scsu/select/sc2", "--decoder", &decoder], "");
    assert_eq!(ran.code, Some(1));
    let report = ran.printed();
    assert_has(
        &report,
        &[
            "CAUSE 1 (1 case)",
            "FAILED scsu/select/sc2",
            "SC2 selects window 2",
            "rule      scn",
            "input     12 80",
        ],
    );
    assert_has(
        &report,
        &[
            "expected  D0 80",
            "actual    D8 80",
            "\n            ^^ first difference",
            "SC2: select window 2",
        ],
    );
    assert_has(
        &report,
        &["when      window 2 selected by SCn; then any byte of the active window"],
    );
    let repeat =
        report.lines().find_map(|line| line.strip_prefix("  repeat    textpress ")).unwrap();
    assert_eq!(run("sh", &["-c", &reference(repeat)], ""), ran);
}

#[test]
fn cells_that_wrap_are_one_line_though_the_cases_with_options_are_skipped() {
    let decoder = reference("decode diropql --overflow wrap");
    for command in [&["check"][..], &["diff", "--cases", "40"]] {
        let arguments = [command, &["diropql", "--decoder", &decoder, "--format", "json"]].concat();
        let report = textpress(&arguments, "").json();
        let causes = report["subjects"][0]["causes"].as_array().unwrap();
        let readings = Vec::from_iter(causes.iter().map(|it| it["failure"]["reading"].as_str()));
        assert_eq!(readings, [Some("wrap")], "{command:?}");
    }
}

#[test]
fn a_subject_that_always_crashes_is_given_no_slip() {
    let report =
        textpress(&["check", "scsu/select/*", "--decoder", "sh -c 'exit 3'"], "").printed();
    assert!(report.contains("only a guess") && !report.contains("as if"), "{report}");
}

#[test]
fn accepting_what_is_left_open_fails_only_when_strict() {
    assert_eq!(verdicts(&[RESERVED, "--decoder", "cat"]), (0, vec!["lenient".into()]));
    assert_eq!(verdicts(&[RESERVED, "--decoder", "cat", "--strict"]), (1, vec!["lenient".into()]));
    assert_eq!(verdicts(&["scsu", "--decoder", "cat"]).0, 1);
}

#[test]
fn an_encoder_is_judged_by_what_its_output_decodes_to() {
    let case = "scsu/encode/korean";
    assert_eq!(
        verdicts(&[case, "--encoder", &reference("encode scsu --best")]),
        (0, vec!["passed".into()])
    );
    assert_has(
        &textpress(&["check", case, "--encoder", "cat"], "").printed(),
        &["decodes to something else"],
    );
    assert_has(
        &textpress(&["check", case, "--encoder", r"printf '\014'"], "").printed(),
        &["not valid", "0C is reserved"],
    );
    assert!(
        !textpress(&["check", case, "--encoder", r"printf '\014'"], "")
            .printed()
            .contains("--lossy")
    );
}

#[test]
fn a_run_in_which_nothing_could_be_checked_is_no_success() {
    textpress(&["check", "scsu/lossy/*", "--decoder", "cat"], "")
        .fails(2, &["nothing was checked"]);
}

#[test]
fn the_json_report_has_its_fixed_fields() {
    let report = textpress(
        &["check", LATIN, RESERVED, "scsu/encode/empty", "--decoder", "cat", "--format", "json"],
        "",
    )
    .json();
    assert_eq!(
        report["summary"].to_string(),
        r#"{"passed":0,"failed":1,"lenient":1,"known":0,"skipped":1}"#
    );
    assert_eq!(
        (&report["cases"][0]["id"], &report["cases"][0]["verdict"]),
        (&LATIN.into(), &"failed".into())
    );
    assert_eq!(report["cases"][0]["failure"]["actual"], report["cases"][0]["failure"]["input"]);
}

#[test]
fn what_a_subject_writes_stays_text_in_every_report() {
    for command in [HOSTILE.to_owned(), format!("sh -c \"{HOSTILE} >&2; exit 3\"")] {
        for format in ["text", "junit", "html"] {
            let report = textpress(
                &["check", "scsu/basics/tab", "--decoder", &command, "--format", format],
                "",
            )
            .printed();
            assert_has(&report, &["alert(1)", r"\u{1b}[2J"]);
            assert!(!report.contains(['\u{1b}', '\u{1}']), "{format}");
            assert!(format == "text" || !report.contains("<script>alert"), "{format}");
        }
    }
}

#[test]
fn junit_counts_failures_and_skips() {
    let folder = Folder::new();
    let path = folder.path("report.xml");
    textpress(
        &[
            "check",
            LATIN,
            "scsu/basics/ascii",
            "scsu/encode/empty",
            "--decoder",
            "cat",
            "--format",
            "junit",
            "-o",
            &path,
        ],
        "",
    )
    .fails(1, &["1 passed, 1 failed"]);
    assert_has(
        &std::fs::read_to_string(path).unwrap(),
        &[r#"tests="3""#, r#"failures="1""#, "<skipped", LATIN],
    );
}

#[test]
fn colour_can_be_forced_and_no_color_wins() {
    let coloured = |no_color: &str| {
        let mut command = Command::new(TEXTPRESS);
        command.args(["check", LATIN]).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color);
        Ran::of(&mut command, "").text().contains('\u{1b}')
    };
    assert!(coloured("") && !coloured("1"));
}

#[test]
fn a_recommendation_is_lenient_but_excuses_no_corruption() {
    let with = |bytes: &str| {
        verdicts(&["scsu/encode/signature", "--encoder", &format!("printf '{bytes}'")])
    };
    assert_eq!(with(r"\016\376\377"), (0, vec!["passed".into()]));
    assert_eq!(with(r"\017\376\377"), (0, vec!["lenient".into()]));
    assert_eq!(with(r"\016\376\376"), (1, vec!["failed".into()]));
}

#[test]
fn levels_and_leave_to_refuse_decide_the_verdict() {
    let folder = Folder::new();
    let clause = |level| {
        format!("[[clause]]\nid = '{level}'\nsection = 's'\ntext = 't'\nlevel = '{level}'\n")
    };
    let clauses = ["required", "recommended", "convention"].map(clause).concat();
    folder.write("clauses.toml", format!("version = 1\nfamily = 'scsu'\n{clauses}"));
    let cases = [
        "clauses = ['required']\ninput = 'a'\noutput = 'b'",
        "clauses = ['required', 'recommended']\ninput = 'a'\noutput = 'b'",
        "clauses = ['convention']\ninput = 'a'\noutput = 'b'",
        "clauses = ['convention']\ninput = 'a'\noutput = 'b'\nmay-reject = true",
        "input = 'x'\noutput = 'b'\nmay-reject = true",
        "input = 'a'\nreject = { kind = 'k', open = true, meaning = 'a' }",
        "input = 'a'\nreject = { kind = 'k', open = true, meaning = 'b' }",
        "input = 'a'\noutput = 'b'\nwide = true",
    ];
    let cases: String =
        (0..).zip(cases).map(|(id, case)| format!("[[case]]\nid = 'c{id}'\n{case}\n")).collect();
    folder.write(
        "cases.toml",
        format!("version = 1\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'\n{cases}"),
    );
    let script = folder.write("copy.sh", "read -r text; [ \"$text\" != x ] && printf %s \"$text\"");
    let check = |more: &[&str]| {
        verdicts(
            &[&["--vectors", &folder.path(""), "--decoder", &format!("sh {script}")], more]
                .concat(),
        )
        .1
    };
    assert_eq!(
        check(&[]),
        ["failed", "lenient", "skipped", "failed", "passed", "lenient", "failed", "skipped"]
    );
    assert_eq!(check(&["c7", "--wide"]), ["failed"]);
}

#[test]
fn cases_can_be_left_out() {
    textpress(&["check", "scsu/select/sc?", "--exclude", "*9"], "").fails(2, &["no case matches"]);
    assert_eq!(verdicts(&["scsu/select/sc?", "--exclude", "*0", "--exclude", "*7"]).1.len(), 6);
}

#[test]
fn one_flag_makes_the_list_of_known_failures_true() {
    let folder = Folder::new();
    let file = folder.path("mine.toml");
    let check = |subject: &[&str]| {
        textpress(
            &[&["check", "scsu/select/sc1", "scsu/basics/ascii", "scsu/basics/tab"], subject]
                .concat(),
            "",
        )
    };
    check(&["--decoder", "cat", "--save-known", &file]).fails(1, &["saved"]);
    assert_has(&check(&["--impl", &file]).text(), &["2 passed, 0 failed, 0 lenient, 1 known"]);

    let listed = "version = 1\n# My note.\nname = 'x'\n[codec.scsu]\ndecode = 'cat'\n\
                  [[known-failure]]\nreason = 'Mine.'\ncases = ['scsu/basics/a*', 'scsu/quote/*']\n";
    folder.write("mine.toml", listed);
    check(&["--impl", &file, "--save-known", &file]).fails(1, &["saved"]);
    assert_has(&check(&["--impl", &file]).text(), &["2 passed, 0 failed, 0 lenient, 1 known"]);
    assert_has(
        &std::fs::read_to_string(file).unwrap(),
        &["# My note.", "Mine.", "scsu/quote/*", "scsu/select/sc1"],
    );
}

#[test]
fn a_large_vector_file_is_read_in_parts() {
    let folder = Folder::new();
    let start = "version = 1\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'\n";
    // Each case holds a line that looks like the start of another.
    let text = format!("'''{}\n[[case]]\n'''", "a".repeat(500));
    let cases: String = (0..1000)
        .map(|id| format!("[[case]]\nid = 'c{id}'\ninput = {text}\noutput = {text}\n"))
        .collect();
    let file = folder.write("cases.toml", format!("{start}{cases}"));
    assert_has(&textpress(&["check", "--vectors", &file], "").text(), &["1000 passed"]);
    folder.write("cases.toml", format!("{start}{cases}oops"));
    assert_has(&textpress(&["check", "--vectors", &file], "").stderr, &["line 8005"]);
}

#[test]
#[ignore = "needs --release"]
fn a_wrong_answer_to_the_largest_case_does_not_abort_under_a_cap() {
    let folder = Folder::new();
    let case = "version = 1\n[[case]]\nid = 'a'\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'\n\
                input = { hex = '80', repeat = 268000000 }\nreject = { kind = 'none' }";
    let check = reference(&format!("check --vectors {}", folder.write("large.toml", case)));
    let ran = run("sh", &["-c", &format!("ulimit -v 1500000; exec {check}")], "");
    assert_eq!(ran.code, Some(1), "{}", ran.stderr);
}
