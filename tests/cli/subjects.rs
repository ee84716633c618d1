//! Outside programs: commands, `--impl` files and long-lived children, well and badly behaved.

use std::time::Duration;

use crate::support::{as_people_save, run, textpress};
use crate::{Folder, assert_has, reference, verdicts};

const ASCII: &str = "scsu/basics/ascii";
const RESERVED: &str = "scsu/reserved/0c";

fn with_impl(body: &str, filters: &[&str]) -> (i32, Vec<String>) {
    let folder = Folder::new();
    let file = folder.write("impl.toml", format!("version = 1\nname = 'mine'\n{body}"));
    verdicts(&[filters, &["--impl", &file]].concat())
}

/// A decoder that accepts most input, but does `refusal` on that of [`RESERVED`].
fn refusing(refusal: &str) -> String {
    format!("sh -c 'case $(cat) in A?B) {refusal};; *) echo;; esac'")
}

fn one(code: i32, verdict: &str) -> (i32, Vec<String>) {
    (code, vec![verdict.to_owned()])
}

#[test]
fn only_exit_1_is_a_rejection() {
    assert_eq!(verdicts(&[RESERVED, "--decoder", &refusing("exit 1")]), one(0, "passed"));
    for (command, how) in [
        ("sh -c 'exit 2'", "exit status: 2"),
        ("sh -c 'kill -9 $$'", "signal: 9"),
        ("yes", "--max-reply"),
    ] {
        let ran = textpress(&["check", RESERVED, "--decoder", command], "");
        assert_has(&ran.printed(), &["FAILED", "crashed", how]);
    }
}

#[test]
fn a_command_is_not_given_to_a_shell() {
    let folder = Folder::new();
    let command = format!("echo $(touch {0}); touch {0}", folder.path("touched"));
    assert_eq!(verdicts(&[ASCII, "--decoder", &command]), one(1, "failed"));
    assert_eq!(folder.names(), [""; 0]);
    textpress(&["check", "--decoder", "'open"], "").fails(2, &["quotation"]);
}

#[test]
fn a_hang_is_ended_with_its_children() {
    let folder = Folder::new();
    let script = folder.write("hang.sh", "sleep 600 & echo $! > \"$0.pid\"; wait");
    let ran = textpress(
        &[
            "check",
            RESERVED,
            "--decoder",
            &format!("sh {script}"),
            "--timeout",
            "1",
            "--start-timeout",
            "1",
        ],
        "",
    );
    assert_has(&ran.printed(), &["): timed out"]);
    let pid = std::fs::read_to_string(script + ".pid").unwrap();
    assert_gone(&pid);
}

fn assert_gone(pid: &str) {
    // Nobody need have reaped it yet.
    let is_gone = || {
        run("ps", &["-o", "stat=", "-p", pid.trim()], "")
            .printed()
            .trim()
            .chars()
            .next()
            .is_none_or(|state| state == 'Z')
    };
    assert!((0..100).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        is_gone()
    }));
}

#[test]
fn a_child_left_in_the_background_does_not_hold_the_answer_up() {
    assert_eq!(verdicts(&[ASCII, "--decoder", "sh -c 'sleep 600 & cat'"]), one(0, "passed"));
}

#[test]
fn a_command_that_cannot_start_is_reported_once() {
    for subject in
        [["--decoder", "no-such-program"], ["--server", "sh -c 'echo no-such-program >&2; exit 1'"]]
    {
        let ran = textpress(&[&["check", "scsu"], &subject[..]].concat(), "");
        ran.fails(2, &["cannot start", "no-such-program"]);
        assert_eq!((ran.stderr.lines().count(), ran.printed().lines().count()), (1, 1), "{ran:?}");
    }
}

#[test]
fn an_impl_file_says_what_a_rejection_is() {
    let exits_65 = &format!("[codec.scsu]\ndecode = \"{}\"", refusing("exit 65"));
    assert_eq!(with_impl(exits_65, &[RESERVED]), one(1, "failed"));
    assert_eq!(
        with_impl(&format!("reject-exit-codes = [65]\n{exits_65}"), &[RESERVED]),
        one(0, "passed")
    );
    let complains = &format!("[codec.scsu]\ndecode = \"{}\"", refusing("echo bad >&2"));
    assert_eq!(with_impl(complains, &[RESERVED]), one(0, "lenient"));
    assert_eq!(
        with_impl(&format!("stderr = 'reject'\n{complains}"), &[RESERVED]),
        one(0, "passed")
    );
}

#[test]
fn options_reach_a_command_only_through_placeholders() {
    let lossy = "scsu/lossy/cut-off";
    let decoding = |rest: &str| {
        with_impl(&format!("[codec.scsu]\ndecode = \"{}", reference(rest)), &[ASCII, lossy]).1
    };
    assert_eq!(decoding("decode scsu\""), ["passed", "skipped"]);
    assert_eq!(
        decoding("{direction} {codec} {options} {input} -o {output}\""),
        ["passed", "passed"]
    );
    assert_eq!(
        decoding("decode scsu {options}\"\nflags = { lossy = '--lossy --max-line 9' }"),
        ["passed", "passed"]
    );
    assert_eq!(decoding("decode scsu {options}\"\nflags = {}"), ["passed", "skipped"]);
    assert_eq!(decoding("decode scsu --lossy\"\nimplied = { lossy = true }"), ["passed", "passed"]);
}

#[test]
fn a_carried_file_reaches_a_command_by_its_path() {
    let report = textpress(
        &[
            "check",
            "yudit",
            "--decoder",
            &reference("decode yudit --map {map}"),
            "--format",
            "json",
        ],
        "",
    )
    .json();
    assert!(
        report["summary"]["passed"].as_u64() > Some(50) && report["summary"]["failed"] == 0,
        "{}",
        report["summary"]
    );
}

#[test]
fn a_known_failure_is_excused_until_it_passes() {
    let known = |case: &str| {
        with_impl(
            &format!(
                "[codec.scsu]\ndecode = 'cat'\n[[known-failure]]\ncases = ['{case}']\nreason = 'no windows yet'"
            ),
            &[case],
        )
    };
    assert_eq!(known("scsu/select/*1"), (0, vec!["known".to_owned(); 2]));
    assert_eq!(known(ASCII), one(1, "failed"));
}

#[test]
fn a_wrong_impl_file_says_where() {
    let folder = Folder::new();
    for (content, words) in [
        ("version = 2\nnew = 1", &["version 2"][..]),
        ("version = 1\nname = 'x'\ntimeot = 1", &["line 3", "timeot"]),
        ("version = 1\nname = 'x'\n[codec.scus]\ndecode = 'cat'", &["did you mean scsu?"]),
        ("version = 1\nname = 'x'", &["no command"]),
        ("version = 1\nname = 'x'\nserve = 'cat'\ntimeout = -1", &["time-out"]),
    ] {
        textpress(&["check", "--impl", &folder.write("impl.toml", content)], "").fails(2, words);
    }
}

#[test]
fn an_impl_file_is_read_however_it_was_saved() {
    let folder = Folder::new();
    for (how, saved) in as_people_save("version = 1\n\nname = 'é' \n[codec.SCSU]\ndecode = 'cat'\n")
    {
        assert_eq!(
            verdicts(&[ASCII, "--impl", &folder.write("impl.toml", saved)]),
            one(0, "passed"),
            "{how}"
        );
    }
}

#[test]
fn the_whole_suite_passes_through_serve() {
    let (code, verdicts) =
        verdicts(&["--server", &reference("serve"), "--timeout", "120", "--wide"]);
    assert_eq!(code, 0);
    assert!(verdicts.iter().all(|verdict| verdict == "passed"));
}

#[test]
fn serve_answers_every_line() {
    let requests = r#"{"id":1,"codec":"scsu","direction":"decode","input":"12C2"}

{"id":2,"codec":"scsu","direction":"decode","input":"410c"}
{"id":3,"codec":"zip","direction":"decode","input":""}
nonsense"#;
    let replies = textpress(&["serve"], requests).text();
    assert_eq!(replies.lines().count(), 4);
    assert_has(
        &replies,
        &[
            r#"{"id":1,"output":"d182"}"#,
            r#""kind":"reserved-byte","offset":1}"#,
            r#"{"id":3,"unsupported":true}"#,
            "malformed request",
        ],
    );
}

#[test]
fn a_long_lived_child_that_misbehaves_costs_one_case() {
    let folder = Folder::new();
    for misdeed in [
        "sleep 600",
        "exit 3",
        "yes",
        "tr -d '\\n' </dev/zero",
        "echo '{\"id\":99,\"output\":\"\"}'; continue",
    ] {
        // The second of the three cases has the input 41 09 42.
        let script = format!(
            "while read -r line; do case $line in *410942*) {misdeed};; esac; echo \"$line\" | {}; done",
            reference("serve")
        );
        let server = format!("sh {}", folder.write("child.sh", script));
        let cases = [
            "scsu/basics/nul",
            "scsu/basics/tab",
            "scsu/basics/lf",
            "--jobs",
            "1",
            "--timeout",
            "3",
            "--max-reply",
            "1M",
        ];
        assert_eq!(
            verdicts(&[&cases[..], &["--server", &server]].concat()).1,
            ["passed", "failed", "passed"],
            "{misdeed}"
        );
    }
}

#[test]
fn a_child_that_never_answers_is_given_up() {
    textpress(
        &["check", "scsu", "--server", "sleep 600", "--timeout", "0.1", "--start-timeout", "0.1"],
        "",
    )
    .fails(2, &["flush"]);
}

#[test]
fn little_of_a_long_wrong_answer_is_kept() {
    let ran = textpress(
        &["check", ASCII, RESERVED, "--decoder", "head -c 3000000 /dev/zero", "--format", "json"],
        "",
    );
    assert!(ran.stdout.len() < 100_000);
    assert_has(&ran.printed(), &["far too long", r#""failed": 1"#, r#""lenient": 1"#]);
}

#[test]
fn what_weakens_a_run_is_pointed_out() {
    textpress(&["check", ASCII, "scsu/lossy/*", "--decoder", "cat"], "")
        .fails(0, &["cases with --lossy"]);
    textpress(&["check", "*/basics/ascii", "--decoder", "cat"], "").fails(1, &["several codecs"]);
    let folder = Folder::new();
    let stale = "version = 1\nname = 'x'\n[codec.scsu]\ndecode = 'cat'\n[[known-failure]]\ncases = ['gone']\nreason = 'y'";
    let idle = "version = 1\nname = 'idle'\n[codec.dude]\ndecode = 'cat'";
    let files = [folder.write("a.toml", stale), folder.write("b.toml", idle)];
    textpress(&["check", ASCII, "--impl", &files[0], "--impl", &files[1]], "")
        .fails(0, &["\"gone\" of x matches no case", "idle could be given none"]);
}

#[test]
fn a_kind_or_offset_that_is_reported_is_checked() {
    let folder = Folder::new();
    let server = |detail: &str| {
        let refuse = format!(r#"echo "{{\"id\":0,\"rejected\":\"no\"{detail}}}""#);
        let script = format!(
            "while read -r line; do case $line in *410c42*) {refuse};; *) echo \"$line\" | {};; esac; done",
            reference("serve")
        );
        format!("sh {}", folder.write("child.sh", script))
    };
    assert_eq!(verdicts(&[RESERVED, "--server", &server(r#",\"offset\":1"#)]), one(0, "passed"));
    assert_eq!(verdicts(&[RESERVED, "--server", &server(r#",\"offset\":2"#)]), one(1, "failed"));
    assert_eq!(
        verdicts(&[RESERVED, "--server", &server(r#",\"kind\":\"cut-off\""#)]),
        one(1, "failed")
    );
}

#[test]
fn rejections_count_only_from_a_subject_that_accepts_valid_input() {
    let dies =
        "sh -c 'echo \"Traceback (most recent call last):\" >&2; echo ImportError >&2; exit 1'";
    let ran = textpress(&["check", "scsu/reserved/*", "--decoder", dies], "");
    assert_eq!(ran.code, Some(1));
    assert_has(
        &ran.printed(),
        &["rejects all input", "printed a traceback", "The first: ImportError", " 0 passed"],
    );
    let report =
        textpress(&["check", "diropqlz", "--decoder", "false", "--format", "json"], "").json();
    let subject = &report["subjects"][0];
    assert_eq!(
        (&report["summary"]["passed"], subject["causes"].as_array().unwrap().len()),
        (&0.into(), 1)
    );
    assert!(
        subject["valid"]["failed"].as_u64() > Some(0)
            && subject["invalid"]["failed"].as_u64() > Some(0)
    );
}

#[test]
fn an_implied_option_skips_only_the_cases_whose_result_it_changes() {
    let wraps = format!(
        "[codec.diropql]\ndecode = \"{}\"\nimplied = {{ overflow = 'wrap' }}",
        reference("decode diropql --overflow wrap")
    );
    let (code, verdicts) = with_impl(&wraps, &["diropql/commands/*"]);
    let count = |verdict| verdicts.iter().filter(|given| *given == verdict).count();
    assert_eq!((code, count("passed") + count("skipped")), (0, verdicts.len()));
    assert!(count("skipped") > 0 && count("passed") > count("skipped"), "{verdicts:?}");
}

#[test]
fn the_reason_why_a_subject_will_not_run_is_named() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let script = folder.write("crlf.sh", "#!/usr/bin/env sh\r\ncat\r\n");
    std::fs::set_permissions(&script, std::fs::Permissions::from_mode(0o755)).unwrap();
    let banner = format!("sh -c \"echo Welcome; exec {}\"", reference("serve"));
    for (subject, words) in [
        (["--decoder", &script], "carriage return"),
        (["--decoder", "LANG=C cat"], "`LANG=C` in the command is plain text"),
        (["--decoder", "~/mine"], "`~` in the command is plain text"),
        (["--server", &banner], "it printed `Welcome`"),
    ] {
        textpress(&[&["check", ASCII], &subject[..]].concat(), "")
            .fails(2, &["cannot start", words]);
    }
    for (command, syntax) in [("cat | cat", "`|`"), ("cat 2>log", "`2>`")] {
        assert_has(
            &textpress(&["check", ASCII, "--decoder", command], "").printed(),
            &[syntax, "no shell"],
        );
    }
}

#[test]
fn a_slow_start_and_blank_lines_cost_no_case() {
    let server = format!("sh -c \"sleep 3; echo; exec {}\"", reference("serve"));
    assert_eq!(
        verdicts(&[ASCII, "--server", &server, "--timeout", "2", "--start-timeout", "none"]),
        one(0, "passed")
    );
}

#[test]
fn the_start_of_a_long_panic_is_kept() {
    let panics = "sh -c 'echo panicked at the start >&2; seq 1000 >&2; exit 101'";
    assert_has(
        &textpress(&["check", RESERVED, "--decoder", panics], "").printed(),
        &["panicked at the start", "999"],
    );
}

#[test]
fn a_subject_that_has_ended_is_not_held_up_by_a_child_that_keeps_writing() {
    let decoder = "sh -c 'cat; while :; do echo >&2; sleep 0.01; done &'";
    assert_eq!(verdicts(&[ASCII, "--decoder", decoder]), one(0, "passed"));
}

#[test]
fn every_signal_that_ends_a_run_ends_the_subject_and_leaves_no_draft() {
    for signal in ["HUP", "INT", "QUIT", "TERM"] {
        let folder = Folder::new();
        let script = folder.write(
            "hang.sh",
            format!("echo $$ > \"$0.pid\"; kill -{signal} $PPID; exec sleep 600"),
        );
        let check = reference(&format!(
            "check {ASCII} --decoder 'sh {script}' -o {}",
            folder.path("report")
        ));
        assert_eq!(
            run("sh", &["-c", &format!("ulimit -c 0; exec {check}")], "").code,
            None,
            "{signal}"
        );
        assert_eq!(folder.names(), ["hang.sh", "hang.sh.pid"], "{signal}");
        assert_gone(&std::fs::read_to_string(script + ".pid").unwrap());
    }
}
